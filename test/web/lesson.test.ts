import { expect, test } from 'vitest';
import { parsePlan, repair } from '../../src/index.js';
import { DIALS, dinnerSource } from '../../src/web/lesson/dinner.js';
import { playLesson } from '../../src/web/lesson/kitchen.js';
import { LEAST_REPAIR, STEPS } from '../../src/web/lesson/steps.js';

test.each(STEPS)(
  'in "$title", the runs bear out the verdicts at each end of each dial',
  async ({ start, dials, goals }) => {
    const untouched = await playLesson(start, dials);
    expect(goals.some((isMet) => isMet(untouched))).toBe(false);
    for (const dial of dials) {
      for (const value of DIALS[dial].range) {
        const { verdicts, successes } = await playLesson({ ...start, bake: 21, [dial]: value }, []);
        expect(successes.dynamic.every(Boolean)).toBe(verdicts.dynamic);
        expect(successes.known.every(Boolean)).toBe(verdicts.known);
        if (!verdicts.strong) expect(successes.strong).toContain(false);
      }
    }
  },
);

test("the lesson's least repair is the library's", async () => {
  expect(
    await repair(parsePlan(dinnerSource(STEPS.find(({ tag }) => tag === 'Repair').start).text)),
  ).toMatchObject({
    cost: LEAST_REPAIR,
    optimal: true,
  });
});

test.each([
  ['Late news', { late: 6 }, 6],
  ['Late news', { late: 10 }, 6],
  ['Foresight', { notice: 3 }, 8],
  ['Repair', { patience: 12 }, 8],
])('in "%s" with %o, reacting does as well as the best timetable', async (step, dials, best) => {
  const { start } = STEPS.find(({ tag }) => tag === step);
  const { successes } = await playLesson({ ...start, ...dials }, []);
  expect(successes.dynamic.filter(Boolean)).toHaveLength(best);
});

test.each([
  // Served at 30, and allowed from 34 to 39.
  ['Timetable', { bake: 34 }, { event: 'serve', at: 30, earliest: 34, latest: 39 }],
  ['Timetable', { bake: 22 }, { event: 'serve', at: 30, earliest: 22, latest: 27 }],
  // Called at 22, and allowed from 12 to 17.
  ['Repair', { bake: 22 }, { event: 'call guests', at: 22, earliest: 12, latest: 17 }],
  ['Repair', { bake: 27 }, { event: 'call guests', at: 25, earliest: 17, latest: 22 }],
])('in "%s" with %o, the requirement is about the action', async (step, dials, row) => {
  const { start } = STEPS.find(({ tag }) => tag === step);
  const { recording } = await playLesson({ ...start, ...dials }, []);
  expect(recording.rows.find(({ kind }) => kind === 'limit')).toMatchObject(row);
});
