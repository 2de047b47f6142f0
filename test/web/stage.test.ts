import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check } from '../../src/explain/check.js';
import { POLICY_NAMES } from '../../src/dispatch/policies/policy.js';
import { run } from '../../src/execute/run.js';
import { drawTimeline } from '../../src/web/draw/scene.js';
import { markup } from '../../src/report/charts/markup.js';
import { Stage } from '../../src/web/worker/stage.js';
import { largerPlans, seeded, smallPlans } from '../support/random-plans.js';

const plans = fc.oneof(smallPlans, largerPlans);
const gestures = fc.infiniteStream(fc.noBias(fc.nat(99)));

/** Uses every control at random, and tries to end links whether or not that is allowed. */
function playOut(stage, plan, choices, asNature) {
  for (let turns = 0; turns < 5000; turns++) {
    const scene = stage.scene();
    if (scene.result) {
      expect(markup`${drawTimeline(plan, scene)}`.source).not.toMatch(/NaN|Infinity/);
      return scene.result;
    }
    const choice = choices.next().value;
    if (choice < 40) stage.step();
    else if (choice < 70) stage.advance((choice - 39) / 20);
    else if (asNature) stage.endLink(scene.links[choice % scene.links.length]?.end ?? 0);
  }
  throw new Error('the run did not end');
}

test('however its clock is turned, a run is the one that the library gives', async () => {
  const settings = fc.record({
    policy: fc.constantFrom(...POLICY_NAMES),
    run: fc.nat(50),
    force: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(plans, settings, gestures, async (plan, chosen, choices) => {
      const options = { ...chosen, nature: 'plan', seed: 'a' };
      expect(playOut(new Stage(plan, options), plan, choices, false)).toEqual(await run(plan, options));
    }),
    seeded(120),
  );
});

test('a user who is nature cannot beat a safe policy on a controllable plan, nor leave the bounds', () => {
  const safe = fc.constantFrom('earliest', 'latest', 'midpoint', 'random');
  let endedEarly = 0;
  fc.assert(
    fc.property(plans, safe, gestures, (plan, policy, choices) => {
      fc.pre(check(plan).controllable);
      const stage = new Stage(plan, { policy, nature: 'user', seed: '1', run: 0, force: false });
      const { times } = playOut(stage, plan, choices, true);
      for (const { from, to, min, max, contingent } of plan.constraints) {
        expect(times[to] - times[from]).toBeGreaterThanOrEqual(min);
        expect(times[to] - times[from]).toBeLessThanOrEqual(max);
        if (contingent && times[to] - times[from] < max) endedEarly++;
      }
    }),
    seeded(350),
  );
  expect(endedEarly).toBeGreaterThan(100);
});

test('the clock stops for each choice, so every link can be ended at its min', () => {
  fc.assert(
    fc.property(plans, (plan) => {
      const stage = new Stage(plan, { policy: 'earliest', nature: 'user', seed: '1', run: 0, force: true });
      let scene = stage.scene();
      while (!scene.result) {
        const link = scene.yourMove && scene.links.find(({ earliest }) => earliest <= scene.now);
        scene = (link ? stage.endLink(link.end) : stage.advance(100)).scene();
      }
      const links = plan.constraints.filter(({ contingent }) => contingent);
      expect(scene.result.durations).toEqual(Object.fromEntries(links.map(({ name, min }) => [name, min])));
    }),
    seeded(100),
  );
});
