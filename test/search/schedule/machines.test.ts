import { expect, test } from 'vitest';
import { schedule } from '../../../src/pipeline/schedule.js';
import { constructPlan } from '../../../src/plan/construct/construct-plan.js';
import { run } from '../../../src/run/run.js';
import { overbooks } from './projects.js';

const SIZE = 15;
const OPTIMUM = 1231;

/** Taillard's generator of whole numbers from `least` to `most`. */
function generator(seed: number) {
  return (least: number, most: number) =>
    least + Math.floor(((seed = (seed * 16807) % 2147483647) / 2147483647) * (most - least + 1));
}

/** Taillard's first job shop, made from its published seeds. `change` may edit each activity, and the draft. */
function firstShop(change: (activity, place) => unknown = () => {}) {
  const drawDuration = generator(840612802);
  const drawMachine = generator(398197754);
  const draft = { origin: 'go', resolution: 1, resources: {}, activities: [], constraints: [] };
  for (let job = 0; job < SIZE; job++) {
    const route = [...Array(SIZE).keys()];
    for (let step = 0; step < SIZE; step++) {
      const other = drawMachine(step, SIZE - 1);
      [route[step], route[other]] = [route[other], route[step]];
      const after = step > 0 ? [`${job}-${step - 1}`] : [];
      const uses = { [`M${route[step]}`]: 1 };
      const activity = { name: `${job}-${step}`, duration: drawDuration(1, 99), after, uses };
      change(activity, { job, step, machine: route[step], draft });
      for (const resource of Object.keys(uses)) draft.resources[resource] ??= 1;
      draft.activities.push(activity);
    }
  }
  return draft;
}

// None of these changes lengthens the shortest schedule by much. The genetic search alone ends 6% or more above it,
// even with 25 times the work.
test.each([
  ['a tight deadline', (_, { draft }) => (draft.deadline = 1290)],
  [
    'maximum lags',
    ({ name, after }, { step, draft }) => {
      if (step % 5 === 4) draft.constraints.push({ from: `${after[0]}.end`, to: `${name}.start`, max: 100 });
    },
  ],
  [
    'a second machine for each activity, and a crew that is seldom short',
    ({ uses }, { machine, draft }) => {
      Object.assign(uses, { [`fixture ${machine}`]: 1, crew: 1 });
      draft.resources.crew = 13;
    },
  ],
  [
    'release times, lags and uncertain durations',
    (activity, { job, step }) => {
      const { duration, after } = activity;
      Object.assign(activity, {
        duration: undefined,
        min: duration - 1,
        max: duration + 1,
        contingent: true,
      });
      activity.after = [step === 0 ? { activity: 'go', lag: job } : { activity: after[0], lag: 1 }];
    },
  ],
])('a job shop with %s is scheduled near its optimum, on little work', async (_, change) => {
  const draft = firstShop(change);
  const { scheduled, plan } = await schedule(constructPlan(draft), { limit: 6 });
  const { success, makespan, times } = await run(plan);
  expect([scheduled, success, overbooks(draft, times)]).toEqual([true, true, false]);
  expect(makespan).toBeLessThan(1.05 * OPTIMUM);
});

test('the orderings of a job shop depend only on the seed', async () => {
  const plan = constructPlan(firstShop());
  const orderingsWith = async (seed) => (await schedule(plan, { seed, limit: 1 })).orderings;
  const first = await orderingsWith('a');
  expect(await orderingsWith('a')).toEqual(first);
  expect(await orderingsWith('b')).not.toEqual(first);
});
