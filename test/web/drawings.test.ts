import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check } from '../../src/explain/check.js';
import { markup } from '../../src/report/charts/markup.js';
import { drawNetwork } from '../../src/web/draw/network.js';
import { slideBody } from '../../src/web/draw/slide.js';
import { layOutNetwork } from '../../src/web/worker/network-layout.js';
import { Walkthrough } from '../../src/web/worker/walkthrough.js';
import { largerPlans, seeded, smallPlans } from '../support/random-plans.js';

const plans = fc.oneof(smallPlans, largerPlans);

test("the slides agree with the checker's own record, and a cycle unwinds to a negative sum", () => {
  fc.assert(
    fc.property(plans, (plan) => {
      const { controllable, steps } = check(plan, { steps: true });
      const walkthrough = new Walkthrough(plan);
      const spell = ({ from, to, weight, label }) => `${from} ${to} ${weight} ${label?.case} ${label?.link}`;
      steps.eliminations.forEach(({ node, ready, incoming, outgoing }, at) => {
        const { nodes, edges } = walkthrough.slide(2 * at + 1);
        if (nodes.length < steps.nodes.length) return;
        const shownReady = nodes.filter(({ state }) => state === 'ready' || state === 'chosen');
        expect(shownReady.map(({ name }) => name).sort()).toEqual(ready.toSorted());
        const touching = edges.filter(({ from, to }) => from === node || to === node);
        expect(touching.map(spell).sort()).toEqual([...incoming, ...outgoing].map(spell).sort());
      });

      const last = walkthrough.slide(Infinity);
      expect(markup`${slideBody(plan, last)}`.source).not.toMatch(/NaN|undefined/);
      expect(last.unwound === undefined).toBe(controllable);
      if (controllable) return;
      const { terms, total } = last.unwound;
      const values = terms.map((term) => term.coefficient * plan.constraints[term.constraint][term.bound]);
      expect(values.reduce((sum, value) => sum + value, 0)).toBe(total);
      expect(total).toBeLessThan(0);
    }),
    seeded(300),
  );
});

test('a small network of any shape is drawn whole, with its conflict', () => {
  fc.assert(
    fc.property(plans, (plan) => {
      const conflict = check(plan).conflict?.constraints ?? [];
      const layout = layOutNetwork(plan, conflict);
      expect(layout?.scope).toBe('plan');
      const { source } = drawNetwork(plan, layout, conflict);
      expect(source).not.toMatch(/NaN|undefined|Infinity/);
      expect(source.match(/class="edge \w+ conflict"/g) ?? []).toHaveLength(conflict.length);
    }),
    seeded(150),
  );
});
