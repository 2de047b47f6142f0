import fc from 'fast-check';
import { expect, test } from 'vitest';
import { floatsOf } from '../../src/explain/floats.js';
import { parsePlan } from '../../src/formats/parse-plan.js';
import { check } from '../../src/pipeline/check.js';
import { constructPlan } from '../../src/plan/construct/construct-plan.js';
import { floatsLines } from '../../src/report/text/check-text.js';
import { PLAIN } from '../../src/report/text/layout.js';
import { criticalPath } from '../oracles/textbook-floats.js';
import { drafts, seeded } from '../support/random-plans.js';

const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
const brief = (yaml) =>
  floatsOf(parsePlan(yaml)).map(
    (one) => `${one.activity} ${one.earlyStart}-${one.earlyFinish} ${one.totalFloat}`,
  );

test('agrees with the textbook method, whatever the ties, the order of the rows and the deadline', () => {
  const tie = fc.tuple(whole(0, 99), fc.constantFrom('FS', 'SS', 'FF', 'SF'), whole(-3, 4));
  const task = fc.record({
    duration: whole(0, 6),
    uncertain: fc.boolean(),
    place: whole(0, 99),
    ties: fc.array(tie, { maxLength: 3 }),
  });
  const deadlines = fc.option(whole(0, 30), { nil: undefined, freq: 2 });
  const property = fc.property(
    fc.array(task, { minLength: 1, maxLength: 12 }),
    deadlines,
    (rows, deadline) => {
      const tasks = rows.map((row, at) => ({
        ...row,
        ties: at ? row.ties.map(([earlier, ...rest]) => [earlier % at, ...rest]) : [],
      }));
      const activities = tasks.map(({ duration, uncertain, ties, place }, at) => ({
        ...{ name: `${at}`, place },
        ...(uncertain ? { estimate: [duration / 2, duration, duration + 3] } : { duration }),
        after: ties.map(([earlier, type, lag]) => ({ activity: `${earlier}`, type, lag })),
      }));
      const floats = floatsOf(
        constructPlan({ activities: activities.sort((a, b) => a.place - b.place), deadline }),
      );
      expect(floats.sort((a, b) => a.activity - b.activity)).toMatchObject(criticalPath(tasks, deadline));
    },
  );
  fc.assert(property, seeded(500));
}, 60_000);

test('answers for any controllable plan, and with no negative float', () => {
  const property = fc.property(drafts(), (draft) => {
    const { controllable, floats } = check(constructPlan(draft), { float: true });
    if (controllable) expect(floats.filter(({ totalFloat }) => !(totalFloat >= 0))).toEqual([]);
  });
  fc.assert(property, seeded(500));
}, 60_000);

test('a long chain of mixed ties is followed, with its rows in reverse', () => {
  const tasks = Array.from({ length: 3000 }, (_, at) => ({
    duration: 1 + (at % 7),
    ties: [
      [at - 1, ['FS', 'FF', 'SS', 'SF'][at % 4], 5],
      [at - 50, 'SS', 0],
    ].filter(([earlier]) => earlier >= 0),
  }));
  const activities = tasks.map(({ duration, ties }, at) => ({
    ...{ name: `${at}`, duration },
    after: ties.map(([earlier, type, lag]) => ({ activity: `${earlier}`, type, lag })),
  }));
  expect(floatsOf(constructPlan({ activities: activities.reverse() }))[0]).toMatchObject(
    criticalPath(tasks).at(-1),
  );
}, 60_000);

const CHAIN =
  'activities: [{ name: a, duration: 4 }, { name: b, estimate: [2, 3, 9], after: [a] }, { name: c, duration: 2 }]\n';

test('an upper bound that is kept moves a start, and one that cannot be gives negative float', () => {
  expect(brief(`${CHAIN}constraints: [{ from: c.end, to: b.start, max: 1 }]`)).toEqual([
    'a 0-4 0',
    'b 4-7 0',
    'c 1-3 4',
  ]);
  expect(brief(`${CHAIN}constraints: [{ from: a.start, to: b.end, max: 5 }]`)).toEqual([
    'a 0-4 -2',
    'b 4-7 -2',
    'c 0-2 5',
  ]);
});

test('with progress, the rest starts now, and a link that has passed its mode ends now', () => {
  const progress = (now) =>
    `${CHAIN}progress: { now: ${now}, happened: { a.start: 0, a.end: 4, b.start: 5 } }`;
  expect(brief(progress(6))).toEqual(['a 0-4 0', 'b 5-8 0', 'c 6-8 0']);
  expect(brief(progress(10))).toEqual(['a 0-4 0', 'b 5-10 2', 'c 10-12 0']);
  expect(brief(`${progress(10)}\ndeadline: 9`)).toEqual(['a 0-4 0', 'b 5-10 -1', 'c 10-12 -3']);
  expect(floatsOf(parsePlan(progress(6)))[0]).toMatchObject({ finished: true, critical: false });
});

test('a plan with no activities lists the constraints that take time', () => {
  expect(brief('from,to,min,max,contingent\nA,B,2,6,yes\nB,C,3\nA,C,5')).toEqual([
    'A to B 0-4 0',
    'B to C 4-7 0',
    'A to C 0-5 2',
  ]);
});

test('a ring of orderings has no floats', () => {
  expect(
    floatsOf(
      parsePlan('activities: [{ name: a, duration: 1, after: [b] }, { name: b, duration: 1, after: [a] }]'),
    ),
  ).toBeNull();
});

test('the text leads with the finish, and then the critical path', () => {
  const plan = parsePlan(`${CHAIN}unit: d\ndeadline: 6`);
  expect(floatsLines(plan, floatsOf(plan), PLAIN)).toEqual([
    'If each uncertain duration takes its most likely time, the work finishes at 7 d, 1 d after the deadline.',
    '',
    'The critical path, with float in days:',
    '     start  finish  latest finish  float',
    '  a      0       4              3     -1',
    '  b      4       7              6     -1',
    '',
    'Off the critical path:',
    '     start  finish  latest finish  float',
    '  c      0       2              6      4',
  ]);
});
