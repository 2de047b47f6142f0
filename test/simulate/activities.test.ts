import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { parsePlan } from '../../src/formats/parse-plan.js';
import { drivers } from '../../src/report/answer-phrases.js';
import { simulate } from '../../src/simulate/simulate.js';
import { correlation, criticalPath, drawPert, percentile } from '../oracles/critical-path-runs.js';
import { planOf } from '../support/scenarios.js';

function project(seed, size) {
  const random = seedrandom.alea(String(seed));
  const whole = (below) => Math.floor(random() * below);
  const tasks = Array.from({ length: size }, (_, at) => {
    const [min, quarter] = [whole(6), whole(3)];
    const earlier = new Set(Array.from({ length: at && whole(3) }, () => whole(at)));
    const ties = [...earlier].map((task) => ({
      task,
      type: random() < 0.25 ? 'SS' : 'FS',
      lag: whole(2) * whole(3),
    }));
    return { name: `t${at}`, estimate: [min, min + quarter * whole(5), min + 4 * quarter], ties };
  });
  const activities = tasks.map(({ name, estimate, ties }) => ({
    ...{ name, estimate },
    after: ties.map(({ task, ...tie }) => ({ activity: `t${task}`, ...tie })),
  }));
  return { tasks, activities, random };
}

describe('on precedence networks', () => {
  test.each([
    ['alone', () => ({})],
    ['with an origin', () => ({ origin: 't0.start' })],
    [
      'forced to meet a deadline',
      (runs) => ({
        deadline: Math.ceil(
          percentile(
            runs.map(({ makespan }) => makespan),
            60,
          ),
        ),
      }),
    ],
  ])('%s, every figure is that of the critical path method on the same durations', async (kind, more) => {
    for (let seed = 0; seed < (kind.startsWith('forced') ? 3 : 25); seed++) {
      const { tasks, activities, random } = project(seed, 3 + (seed % 12));
      const draw = ({ estimate: [min, , max] }) => min + Math.floor(random() * (max - min + 1));
      const runs = Array.from({ length: 60 }, () => criticalPath(tasks, tasks.map(draw)));
      const nature = ({ name, run }) => runs[run].durations[name.slice(1)];
      const keys = more(runs);
      const options = { nature, runs: 60, force: true, percentiles: [35] };
      const result = await simulate(planOf({ activities, ...keys }), options);

      const makespans = runs.map(({ makespan }) => makespan);
      for (const percent of [35, 50, 80, 95])
        expect(result.makespan[`p${percent}`]).toBe(percentile(makespans, percent));
      if (keys.deadline)
        expect(result.deadline.met).toBe(makespans.filter((time) => time <= keys.deadline).length);
      const expected = tasks.map(({ name }, at) => {
        const column = (field) => runs.map((run) => run[field][at]);
        const spread = (field) =>
          Object.fromEntries([10, 50, 90].map((p) => [`p${p}`, percentile(column(field), p)]));
        return {
          ...{ name, start: spread('starts'), end: spread('ends') },
          // The origin's activity cannot slip, so the method's float says nothing of it.
          criticality:
            keys.origin && at === 0 ? expect.any(Number) : column('critical').filter(Boolean).length / 60,
          sensitivity: expect.closeTo(correlation(column('durations'), makespans), 9),
        };
      });
      expect(result.activities, `seed ${seed}`).toEqual(expected);
    }
  });

  test('its own draws agree with an independent Monte Carlo', async () => {
    const { tasks, activities, random } = project(3, 30);
    const draw = ({ estimate }) => (estimate[0] === estimate[2] ? estimate[0] : drawPert(estimate, random));
    const runs = Array.from({ length: 6000 }, () => criticalPath(tasks, tasks.map(draw)));
    const result = await simulate(planOf({ activities }));
    for (const percent of [50, 80, 95]) {
      const within = runs.filter(({ makespan }) => makespan <= result.makespan[`p${percent}`]).length;
      expect(Math.abs(within / 6000 - percent / 100)).toBeLessThan(0.025);
    }
    const shares = tasks.map((_, at) => runs.filter(({ critical }) => critical[at]).length / 6000);
    expect(shares.some((share) => share > 0.1 && share < 0.9)).toBe(true);
    result.activities.forEach(({ criticality }, at) =>
      expect(Math.abs(criticality - shares[at])).toBeLessThan(0.03),
    );
  });
});

const TASKS = `
activities:
  - { name: long, estimate: [8, 9, 10] }
  - { name: short, estimate: [1, 2, 3] }`;
const LAST = '\n  - { name: last, duration: 4, after: [long, short] }';

test.each([
  ['a late report', `latency: 2${TASKS}${LAST}`, [1, 0, 1]],
  ['a report of uncertain lateness', `latency: [1, 2]${TASKS}${LAST}`, [1, 0, 1]],
  ['no report', `latency: inf${TASKS}${LAST}`, [1, 0, 1]],
  [
    'a lead',
    `${TASKS}\n  - { name: last, duration: 4, after: [{ activity: long, lag: -1 }, short] }`,
    [1, 0, 1],
  ],
  [
    'a finish that waits',
    `${TASKS}\n  - { name: last, estimate: [1, 2, 3], after: [{ activity: long, type: FF, lag: 1 }] }`,
    [1, 0, 1],
  ],
  [
    'a bound that is met exactly',
    `origin: go${TASKS}${LAST}\nconstraints: [{ from: go, to: short.start, max: 0 }]`,
    [1, 0, 1],
  ],
  [
    'a resumed plan',
    `progress: { now: 5, happened: { short.start: 0, short.end: 2, long.start: 1 } }${TASKS}${LAST}`,
    [1, 0, 1],
  ],
  [
    'links that share a start',
    'constraints:\n  - { from: a, to: b, min: 5, max: 6, contingent: true }\n  - { from: a, to: c, min: 1, max: 2, contingent: true }',
    [1, 0],
  ],
])('criticality follows the chain through %s', async (_, text, expected) => {
  const { activities } = await simulate(parsePlan(text), { runs: 200 });
  expect(activities.map(({ criticality }) => criticality)).toEqual(expected);
});

test('times are dates in a plan with a start, and a milestone starts when it ends', async () => {
  const plan = planOf({
    ...{ unit: 'd', start: '2026-03-02T08:00', deadline: '2026-03-13' },
    calendar: { days: ['mon', 'tue', 'wed', 'thu', 'fri'], hours: ['08:00-16:00'] },
    activities: [
      { name: 'a', duration: 5 },
      { name: 'done', duration: 0, after: ['a'] },
      { name: 'b', duration: 1.5, after: ['done'] },
    ],
  });
  const { activities, makespanDates, deadline } = await simulate(plan, { runs: 3 });
  expect(activities.map(({ startDate, endDate }) => [startDate.p50, endDate.p90])).toEqual([
    ['2026-03-02T08:00', '2026-03-06T16:00'],
    ['2026-03-06T16:00', '2026-03-06T16:00'],
    ['2026-03-09T08:00', '2026-03-10T12:00'],
  ]);
  expect(makespanDates.p80).toBe('2026-03-10T12:00');
  expect(deadline).toEqual({ time: 10, date: '2026-03-13T16:00', met: 3, rate: 1 });
});

test("a makespan leaves out the deadline's marker", async () => {
  const plan = parsePlan(
    'deadline: 50\nactivities: [{ name: a, duration: 5 }]\nconstraints: [{ from: start, to: a.start, max: 0 }]',
  );
  expect((await simulate(plan, { runs: 2, policy: 'latest' })).makespan.max).toBe(5);
});

test.each([
  ['the last event', 'last.end', 20],
  ['an earlier event', 'long.end', undefined],
])('a max from the origin to %s', async (_, to, time) => {
  const plan = parsePlan(`origin: go${TASKS}${LAST}\nconstraints: [{ from: go, to: ${to}, max: 20 }]`);
  expect((await simulate(plan, { runs: 2 })).deadline?.time).toBe(time);
});

test('the curve and the histogram tell the failed runs apart', async () => {
  const nature = ({ name, run }) => (name === 'long' ? run + 1 : 1);
  const { curve, histogram } = await simulate(parsePlan(`deadline: 14${TASKS}${LAST}`), { runs: 20, nature });
  expect(curve).toEqual(
    Array.from({ length: 20 }, (_, run) => ({
      time: run + 5,
      finished: run + 1,
      succeeded: Math.min(10, run + 1),
    })),
  );
  expect(histogram.filter(({ failures }) => failures > 0)[0]).toEqual({
    from: 14,
    to: 16,
    count: 2,
    failures: 1,
  });
});

test.each([[[0]], [[101]], [['80']], [80]])('percentiles %j are refused', async (percentiles) => {
  await expect(simulate(parsePlan(TASKS), { percentiles })).rejects.toThrow(/percentiles must be/);
});

test("a percentile's clock time is rounded up", async () => {
  const plan = parsePlan('unit: min\nstart: "08:00"\nactivities: [{ name: a, duration: 5.2 }]');
  expect((await simulate(plan, { runs: 1 })).makespanDates.p80).toBe('08:06');
});

test('an activity that only shares the luck of a critical one is not named as a driver', async () => {
  const result = await simulate(
    parsePlan(`correlations: [{ among: [long, short], coefficient: 0.8 }]${TASKS}`),
    { runs: 500 },
  );
  expect(result.activities[1].sensitivity).toBeGreaterThan(0.7);
  expect(drivers(result).map(({ name }) => name)).toEqual(['long']);
});
