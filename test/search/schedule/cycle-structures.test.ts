import { expect, test } from 'vitest';
import { stream } from '../../../src/nature/random.js';
import { schedule } from '../../../src/pipeline/schedule.js';
import { constructPlan } from '../../../src/plan/construct/construct-plan.js';
import { run } from '../../../src/run/run.js';
import { overbooks } from './projects.js';

/**
 * Batches of activities that share a crew. Each batch is cut from a timetable that keeps the crew busy, and its
 * activities must stay near their places in it. So each has a schedule, but few.
 */
function batches(count: number, size: number, play: number) {
  const random = stream(1, 0, 'generate');
  const below = (bound: number) => Math.floor(random() * bound);
  const draft = { resolution: 1, resources: { crew: 3 }, activities: [], constraints: [] };
  for (let batch = 0; batch < count; batch++) {
    const free = [0, 0, 0];
    const starts = [];
    for (let place = 0; place < size; place++) {
      const duration = 1 + below(9);
      starts.push(free[place % 3]);
      free[place % 3] += duration;
      draft.activities.push({ name: `${batch}-${place}`, duration, uses: { crew: 1 } });
      if (place === 0) continue;
      const other = below(place);
      const lag = starts[place] - starts[other];
      const [from, to] = [other, place].map((each) => `${batch}-${each}.start`);
      draft.constraints.push({ from, to, min: lag - below(play), max: lag + below(play) });
    }
  }
  return draft;
}

// A search of the whole plan finds nothing within this limit.
test('batches that maximum lags bind tightly are each scheduled alone', async () => {
  const draft = batches(8, 15, 3);
  const { scheduled, plan } = await schedule(constructPlan(draft), { limit: 15 });
  const { success, times } = await run(plan);
  expect([scheduled, success, overbooks(draft, times)]).toEqual([true, true, false]);
});

// A search of the whole plan proves nothing within this limit.
test('a batch that has no schedule alone proves that the plan has none', async () => {
  const draft = batches(8, 15, 3);
  draft.activities.find(({ name }) => name === '6-5').duration += 3;
  const { scheduled, conflict } = await schedule(constructPlan(draft), { limit: 15 });
  expect([scheduled, conflict.shortage.proved]).toEqual([false, true]);
  const blamed = conflict.shortage.resources[0].activities;
  expect(new Set(blamed.map((name) => name.split('-')[0]))).toEqual(new Set(['6']));

  const alone = {
    ...draft,
    activities: draft.activities.filter(({ name }) => name.startsWith('6-')),
    constraints: draft.constraints.filter(({ from }) => from.startsWith('6-')),
  };
  expect((await schedule(constructPlan(alone), { limit: 15 })).scheduled).toBe(false);
});
