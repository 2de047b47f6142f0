import { expect, test } from 'vitest';
import { isControllable } from '../../src/check/decide.js';
import { strongTimetable } from '../../src/explain/strong/timetable.js';
import { generate } from '../../src/plan/generate/families.js';
import { stream } from '../../src/nature/random.js';

const make = (family, events, seed) => generate(family, events, stream(seed, 0, 'generate'));
const linkCount = (plan) => plan.constraints.filter(({ contingent }) => contingent).length;

test.each(['lanes', 'chain', 'wide', 'hub', 'gather', 'staggered', 'dense'])(
  '%s plans have the size asked for and are controllable',
  (family) => {
    for (let events = 2; events < 120; events += 3) {
      const plan = make(family, events, events);
      expect([plan.events.length, isControllable(plan.network)]).toEqual([events, true]);
    }
  },
);

test('a seed decides the plan', () => {
  expect(make('lanes', 50, 'a')).toEqual(make('lanes', 50, 'a'));
  expect(make('lanes', 50, 'a')).not.toEqual(make('lanes', 50, 'b'));
});

test('a tenth of the events of lanes end links, and no fixed timetable works', () => {
  const plan = make('lanes', 3000, 1);
  expect(Math.abs(linkCount(plan) - 300)).toBeLessThan(45);
  expect(strongTimetable(plan.network)).toBeNull();
});

test("paper plans have the paper's density, and its share of controllable ones", () => {
  const plans = Array.from({ length: 1500 }, (_, seed) => make('paper', 20, seed));
  const mean = (value) => plans.reduce((sum, plan) => sum + value(plan), 0) / plans.length;
  // 45 pairs of activities, four pairs of events each, one in 40 chosen.
  expect(Math.abs(mean((plan) => plan.constraints.length - linkCount(plan)) - 4.5)).toBeLessThan(0.2);
  expect(Math.abs(mean((plan) => Number(isControllable(plan.network))) - 0.56)).toBeLessThan(0.06);
});
