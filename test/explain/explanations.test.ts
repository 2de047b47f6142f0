import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ALGORITHMS } from '../../src/check/decide.js';
import { check } from '../../src/pipeline/check.js';
import { constructPlan } from '../../src/plan/construct/construct-plan.js';
import { drafts, scheduledDrafts, seeded } from '../support/random-plans.js';
import { changed, nestedLoops, planOf, tangledDrafts } from '../support/tangled-plans.js';

test('each step of an explanation follows from the one before, by the constraint that it names', () => {
  const plans = fc.oneof(
    drafts(),
    scheduledDrafts({ events: 8 }),
    tangledDrafts({ links: 3, requirements: 6, spread: 6 }),
  );
  let steps = 0;
  fc.assert(
    fc.property(
      plans.map((draft) => planOf(draft.constraints)),
      (plan) => {
        const { conflict, strong } = check(plan, { strong: true });
        let [event, time, durations] = [];
        let start;
        for (const sentence of [conflict, strong.conflict].flatMap((each) => each?.explanation ?? [])) {
          expect(sentence).not.toMatch(/undefined|NaN|Infinity/);
          if (/^If |^This is a contradiction/.test(sentence)) {
            durations = new Map(
              [...sentence.matchAll(/"(\w+)" takes (\d+)/g)].map(([, link, ticks]) => [link, +ticks]),
            );
          }
          start = /ounting from "(\w+)":$/.exec(sentence)?.[1] ?? start;
          if (sentence.endsWith(':')) [event, time] = [start, 0];
          const step = /^ {2}"(\w+)" is at (\S+) or (later|earlier), (?:because|as) (?:"(\w+)")?/.exec(
            sentence,
          );
          if (!step) continue;
          const [, next, at, sense, name] = step;
          if (name !== undefined) {
            const { from, to, ...bounds } = plan.constraints.find((each) => each.name === name);
            const [min, max] = [bounds.min, bounds.max].map((bound) => durations?.get(name) ?? bound);
            const gaps = [
              ...(from === event && to === next ? [sense === 'later' ? min : max] : []),
              ...(to === event && from === next ? [sense === 'later' ? -max : -min] : []),
            ];
            expect(
              gaps.map((gap) => time + gap),
              sentence,
            ).toContain(+at);
            steps++;
          }
          [event, time] = [next, +at];
        }
      },
    ),
    seeded(1500),
  );
  expect(steps).toBeGreaterThan(3000);
});

test('a case that builds on another is told after it', () => {
  const { explanation } = check(planOf(nestedLoops(2))).conflict;
  expect(explanation).toContainEqual(expect.stringContaining('as shown above, counting from "A1"'));
});

describe('a conflict too long to walk', () => {
  test.each(ALGORITHMS)('has its exponential cycle counted rather than listed, from %s', (algorithm) => {
    const { inequalities, constraints, minimal } = check(planOf(nestedLoops(22)), { algorithm }).conflict;
    expect([constraints.length, minimal, inequalities[0].shortfall]).toEqual([44, true, 1]);
    expect(inequalities[0].terms[0]).toMatchObject({ constraint: 'link 1', coefficient: 2 ** 21 });
  });

  test('says that it may not be minimal when that is too much work to settle', () => {
    const chain = Array.from({ length: 3000 }, (_, at) => ({
      from: `e${at}`,
      to: `e${at + 1}`,
      min: 0,
      max: 1,
      contingent: true,
    }));
    const { conflict } = check(
      constructPlan({ constraints: [...chain, { from: 'X', to: 'e3000', min: 1, max: 3000 }] }),
    );
    expect([conflict.constraints.length, conflict.minimal]).toEqual([3001, false]);
  });

  test('is shown minimal if it is one ring, is told briefly, and has a fix that works', () => {
    const chain = Array.from({ length: 3000 }, (_, at) => ({
      from: `e${at}`,
      to: `e${at + 1}`,
      min: 1,
      max: 2,
      contingent: true,
    }));
    const constraints = [...chain, { name: 'deadline', from: 'e0', to: 'e3000', max: 5999 }];
    const { minimal, complete, explanation, fixes } = check(constructPlan({ constraints })).conflict;
    expect([minimal, complete, explanation.length < 20]).toEqual([true, false, true]);
    expect(fixes[0]).toMatchObject({ constraint: 'deadline', to: 6000, planPasses: true });
    expect(check(constructPlan({ constraints: changed(constraints, [fixes[0]]) })).controllable).toBe(true);
  });
});

test('margins that would take many minutes are refused at once', () => {
  const constraints = Array.from({ length: 20_000 }, (_, at) => ({
    from: `e${at}`,
    to: `e${at + 1}`,
    min: 1,
    max: 2,
  }));
  expect(() => check(constructPlan({ constraints }), { margins: true })).toThrow(
    'controllable, but too large for margins',
  );
});
