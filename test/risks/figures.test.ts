// Chances, means and percentiles against arithmetic, and what a risk must leave unchanged.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { check, forecast, parsePlan, run, simulate } from '../../src/index.js';
import { onTimeFailures } from '../../src/report/answer-phrases.js';
import { seeded } from '../support/random-plans.js';
import { planOf } from '../support/scenarios.js';

const RUNS = 20_000;
const near = (value, expected, margin) => expect(Math.abs(value - expected)).toBeLessThan(margin);
/** Within four standard errors. */
const nearChance = (share, chance) => near(share, chance, 4 * Math.sqrt((chance * (1 - chance)) / RUNS));
const event = (result, name) => result.riskEvents.find((each) => each.name === name);
const boundsOf = (plan, name) => {
  const { min, max } = plan.constraints.find((each) => each.name === name);
  return [min, max];
};
const uniform = (name, min, max, more) => ({ name, min, max, contingent: true, ...more });
const DIG_POUR = [
  { name: 'dig', duration: 10 },
  { name: 'pour', duration: 5, after: ['dig'] },
];
const ROCK = { name: 'rock', chance: 0.1, adds: [20, 30, 40], to: ['dig'] };

describe.each([simulate, forecast].map((command) => [command.name, command]))('%s', (_, command) => {
  const figures = (fields) => command(planOf(fields), { runs: RUNS, force: true });

  test('a 10% risk leaves P80 alone, and adds a tenth of its impact to the mean', async () => {
    const result = await figures({ activities: DIG_POUR, risks: [ROCK] });
    expect(result.makespan.p80).toBe(15);
    near(result.makespan.p95, 45, 0.6);
    near(result.makespan.mean, 18, 0.3);
    nearChance(event(result, 'rock').occurred, 0.1);
  });

  test('a risk occurs once for all that it touches, and factors come before additions', async () => {
    const { curve, deadline } = await figures({
      deadline: 30,
      activities: DIG_POUR,
      risks: [
        { name: 'delay', chance: 0.25, adds: 1, to: ['dig', 'pour'] },
        { name: 'wet', chance: 0.5, multiplies: 2, to: ['dig', 'pour'] },
      ],
    });
    expect(curve.map(({ time }) => time)).toEqual([15, 17, 30, 32]);
    [3 / 8, 4 / 8, 7 / 8].forEach((chance, at) => nearChance(curve[at].finished / RUNS, chance));
    nearChance(deadline.rate, 7 / 8);
  });

  test('optional work that is not needed takes no time, and meets no risk', async () => {
    const result = await figures({
      activities: [{ name: 'rework', duration: 8, chance: 0.2 }],
      risks: [{ name: 'slow', chance: 0.5, adds: 2, to: ['rework'] }],
    });
    expect(result.curve.map(({ time }) => time)).toEqual([0, 8, 10]);
    nearChance(result.curve[0].finished / RUNS, 0.8);
    nearChance(event(result, 'rework').occurred, 0.2);
  });

  test('each attempt is drawn afresh, and a run that uses them up is played out and fails', async () => {
    const result = await figures({
      activities: [uniform('grasp', 2, 4, { retry: { chance: 0.5, times: 2 } })],
    });
    nearChance(result.successRate, 7 / 8);
    near(result.makespan.mean, 3 * 1.75, 0.08);
    // Three attempts of one length would pass 11.5 in 2% of runs, and three fresh ones do in 0.07%.
    expect(result.makespan.p99).toBeLessThan(11.2);
    expect(result.makespan.max).toBeLessThanOrEqual(12);
  });

  test('finished work carries no more risk', async () => {
    const progress = { now: 10, happened: { 'dig.start': 0, 'dig.end': 10 } };
    const result = await figures({ activities: DIG_POUR, risks: [ROCK], progress });
    expect([result.makespan.max, event(result, 'rock').occurred]).toEqual([15, 0]);
  });

  test('work that has outlasted its own duration has met the risk, and so has the work that shares it', async () => {
    const risks = [{ name: 'wet', chance: 0.001, multiplies: 2, to: ['dig', 'pour'] }];
    const result = await figures({
      activities: DIG_POUR,
      risks,
      progress: { now: 12, happened: { 'dig.start': 0 } },
    });
    expect([result.makespan.min, result.makespan.max, event(result, 'wet').occurred]).toEqual([30, 30, 1]);
  });

  test("running work follows Bayes's rule", async () => {
    const progress = { now: 10, happened: { 'dig.start': 0 } };
    const risks = [{ name: 'rock', chance: 0.5, adds: 10, to: ['dig'] }];
    const result = await figures({ activities: [uniform('dig', 5, 15)], risks, progress });
    // Without the risk, half of the durations have passed 10. With it, all have.
    nearChance(event(result, 'rock').occurred, 2 / 3);
    near(result.makespan.mean, (2 / 3) * 20 + (1 / 3) * 12.5, 0.15);
  });

  test('running work that is optional was needed, and work on its second attempt has used its first', async () => {
    const activities = [
      { name: 'rework', duration: 4, chance: 0.01 },
      { name: 'grasp', duration: 2, retry: { chance: 0.25, times: 2 } },
    ];
    const result = await figures({
      activities,
      progress: { now: 3, happened: { 'rework.start': 0, 'grasp.start': 0 } },
    });
    expect(result.riskEvents.map(({ occurred }) => occurred)).toEqual([1, 1]);
    nearChance(result.curve[0].finished / RUNS, 0.75);
    nearChance(result.successRate, 15 / 16);
  });
});

test('work that is known to be on its second attempt has the mean of two, without bias', async () => {
  const activities = [uniform('grasp', 100, 110, { retry: { chance: 0.5, times: 1 } })];
  const progress = { now: 150, happened: { 'grasp.start': 0 } };
  const { makespan } = await forecast(planOf({ activities, progress }), { runs: 100_000 });
  near(makespan.mean, 210, 0.04);
});

test('the bounds cover every case, and no more', () => {
  const plan = planOf({
    activities: [
      { name: 'dig', estimate: [8, 10, 20] },
      { name: 'rework', estimate: [5, 8, 15], chance: 0.2 },
      uniform('grasp', 2, 4, { retry: { chance: 0.1, times: 2 } }),
      uniform('dock', 2, 4, { retry: { chance: 0.1, times: 2 }, latency: [0, 1] }),
      { name: 'sure', duration: 10 },
      { name: 'spared', duration: 3 },
    ],
    risks: [
      ROCK,
      { name: 'wet', chance: 0.5, multiplies: [0.5, 1.1, 1.5], to: ['dig'] },
      { name: 'certain', chance: 1, adds: 5, to: ['sure'] },
      { name: 'closed', chance: 0, adds: 5, to: ['spared'] },
    ],
  });
  const all = ['dig', 'rework', 'grasp', 'dock', 'sure', 'spared'].map((name) => boundsOf(plan, name));
  expect(all.join(' ')).toBe('4,70 0,15 2,12 2,14 15,15 3,3');
});

test('the latency margin allows for the reports of failed attempts', () => {
  const plan = planOf({
    deadline: 22,
    activities: [
      uniform('grasp', 2, 4, { retry: { chance: 0.1, times: 2 } }),
      { name: 'lift', duration: 1, after: ['grasp'] },
    ],
  });
  // The deadline leaves 9 to spare. The last end need not be awaited, but each of the two failures must be.
  expect(check(plan, { margins: true }).latencyMargin).toBe(4.5);
});

test("a task list's Probability column is each task's chance", async () => {
  const plan = parsePlan(readFileSync(new URL('risk-probability.csv', import.meta.url)));
  const { planned, makespan } = await forecast(plan);
  expect([planned.makespan, makespan.p80]).toEqual([15, 15]);
  expect(makespan.p95).toBeGreaterThan(40);
});

const CALENDARS = {
  unit: 'd',
  start: '2026-03-02T08:00',
  calendar: { days: ['mon', 'tue', 'wed', 'thu', 'fri'] },
};

test('an impact counts in the calendar of its activity, and unneeded work does not wait for Monday', async () => {
  const activities = [
    { name: 'cure', duration: 2, calendar: 'elapsed' },
    { name: 'strip', duration: 3, after: ['cure'] },
    { name: 'patch', duration: 1, chance: 0.1, after: ['strip'] },
  ];
  const risks = [{ name: 'cold', chance: 0.1, adds: 5, to: ['cure'] }];
  const { planned, makespanDates } = await forecast(planOf({ ...CALENDARS, activities, risks }), {
    runs: 2000,
  });
  expect([planned.date, makespanDates.p50]).toEqual(['2026-03-06T17:00', '2026-03-06T17:00']);
  expect([makespanDates.p95, makespanDates.max]).toEqual(['2026-03-11T17:00', '2026-03-12T17:00']);
});

const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
const NAMES = ['a', 'b', 'c', 'd'];
const chance = whole(1, 9).map((tenths) => tenths / 10);
const activityOf = (name, at) =>
  fc
    .tuple(whole(0, 2), whole(1, 5), fc.subarray(NAMES.slice(0, at)), whole(0, 3), chance)
    .map(([shape, length, after, extra, chance]) => ({
      name,
      after,
      ...[
        { duration: length },
        { estimate: [length, length + 1, length + 4] },
        uniform(name, length, 2 * length),
      ][shape],
      ...[{}, {}, { chance }, { retry: { chance, times: 2 } }][extra],
    }));
const riskOf = (name) =>
  fc
    .tuple(
      chance,
      fc.subarray(NAMES, { minLength: 1 }),
      fc.constantFrom({ adds: [1, 2, 6] }, { multiplies: [0.8, 1.2, 2] }, { adds: 3 }),
    )
    .map(([chance, to, impact]) => ({ name, chance, to, ...impact }));
const riskyPlans = fc.record({
  activities: fc.tuple(...NAMES.map(activityOf)),
  risks: fc.tuple(riskOf('x'), riskOf('y')),
});

test('adding a risk, a chance or a retry changes no other duration', () =>
  fc.assert(
    fc.asyncProperty(riskyPlans, whole(0, 99), async (fields, number) => {
      const plain = fields.activities.map((each) => ({ ...each, chance: undefined, retry: undefined }));
      const before = await run(planOf({ activities: plain }), { run: number });
      const after = await run(planOf(fields), { run: number });
      const changed = after.riskEvents.flatMap(({ name, kind, to }) =>
        kind === 'optional work' ? [] : (to ?? name),
      );
      for (const [name, duration] of Object.entries(before.durations))
        if (!changed.includes(name) && after.durations[name] > 0)
          expect(after.durations[name]).toBe(duration);
    }),
    seeded(60),
  ));

test('p80Without is the P80 of the plan without that risk', () =>
  fc.assert(
    fc.asyncProperty(
      riskyPlans,
      fc.boolean(),
      fc.tuple(...NAMES.map(() => fc.constantFrom('FS', 'FF', 'SS'))),
      async (fields, hasCalendars, types) => {
        if (hasCalendars)
          fields = {
            ...CALENDARS,
            ...fields,
            activities: fields.activities.with(1, { ...fields.activities[1], calendar: 'elapsed' }),
          };
        const activities = fields.activities.map((each, at) => ({
          ...each,
          after: each.after.map((activity) => ({ activity, type: types[at] })),
        }));
        fields = { ...fields, activities };
        const result = await forecast(planOf(fields), { runs: 200 });
        const without = await forecast(planOf({ ...fields, risks: fields.risks.slice(1) }), { runs: 200 });
        near(event(result, 'x').p80Without, without.makespan.p80, 1e-4);
        const ranked = result.riskEvents.map(({ p80Without }) => p80Without);
        expect(ranked).toEqual(ranked.toSorted((a, b) => a - b));
      },
    ),
    seeded(60),
  ));

test('on a controllable plan, no run fails unless it uses up its attempts', () =>
  fc.assert(
    fc.asyncProperty(
      riskyPlans,
      fc.constantFrom('earliest', 'latest', 'random'),
      whole(0, 1),
      async (fields, policy, latency) => {
        const { makespan } = await simulate(planOf({ ...fields, latency }), { nature: 'max', runs: 1 });
        const plan = planOf({ ...fields, latency, deadline: makespan.max });
        const { controllable, failures, deadline } = await simulate(plan, { policy, runs: 200 });
        expect([controllable, deadline.rate]).toEqual([true, 1]);
        expect(failures.filter(({ cause }) => cause !== 'activity')).toEqual([]);
      },
    ),
    seeded(40),
  ));

test('both engines agree, and a replayed run tells of the attempts that it used up', async () => {
  const slippery = readFileSync('scenarios/bin-picking.yaml', 'utf8').replace(
    'chance: 0.1, times',
    'chance: 0.5, times',
  );
  const plan = parsePlan(slippery);
  const result = await simulate(plan, { runs: 100 });
  expect(await simulate(plan, { runs: 100, engine: 'reactive' })).toEqual(result);
  const [{ constraint, cause, exampleRun }] = result.failures;
  const { failure, riskEvents, trace, makespan } = await run(plan, { run: exampleRun });
  expect([constraint, cause, failure.cause]).toEqual(['grasp', 'activity', 'activity']);
  expect(riskEvents).toContainEqual({ name: 'grasp', kind: 'retry', attempts: 3, usedUp: true });
  expect(trace.find(({ link }) => link === 'grasp').reason).toContain('all 3 attempts failed');
  expect(makespan).toBeGreaterThan(0);
  expect((await run(plan, { run: exampleRun, durations: { grasp: 3 } })).success).toBe(true);
});

test('runs that used up their attempts are not said to have broken a requirement', async () => {
  const activities = [{ name: 'grasp', duration: 1, retry: { chance: 1, times: 1 } }];
  const result = await simulate(planOf({ deadline: 5, activities }), { runs: 10 });
  expect(onTimeFailures(result)).toBe(', but 10 of those had work that used up its attempts');
});

test('simulate says which risks go with failures', async () => {
  const risks = [ROCK, { name: 'harmless', chance: 0.5, adds: 1, to: ['pour'] }];
  const result = await simulate(planOf({ deadline: 20, activities: DIG_POUR, risks }), {
    force: true,
    runs: 2000,
  });
  const { runs, failures, excessFailures } = event(result, 'rock');
  expect([failures, excessFailures, result.runs - result.successes]).toEqual([runs, runs, runs]);
  expect(event(result, 'harmless').excessFailures).toBe(0);
});

describe('a policy that imagines', () => {
  const plan = planOf({
    activities: [...DIG_POUR, { name: 'look', duration: 12 }, { name: 'act', duration: 1, after: ['look'] }],
    risks: [{ name: 'wet', chance: 0.5, multiplies: 2, to: ['dig', 'pour'] }],
  });
  /** In one run, what it imagines at each time. */
  async function imagined(number) {
    const seen = new Map();
    const policy = (view) => {
      seen.set(
        view.now,
        Array.from({ length: 40 }, () => view.imagine()),
      );
      const [first] = view.enabled.toSorted((a, b) => a.earliest - b.earliest);
      return first && { event: first.event, at: first.earliest };
    };
    return { seen, isWet: (await run(plan, { policy, run: number })).riskEvents.length > 0 };
  }

  test('learns nothing of a risk before it shows, and all of it afterwards', async () => {
    const share = { true: [], false: [] };
    for (let number = 0; number < 20; number++) {
      const { seen, isWet } = await imagined(number);
      expect(seen.get(0).every(({ dig, pour }) => dig === 2 * pour)).toBe(true);
      share[isWet].push(...seen.get(0).map(({ dig }) => dig === 20));
      expect(new Set(seen.get(12).map(({ pour }) => pour))).toEqual(new Set([isWet ? 10 : 5]));
    }
    for (const draws of Object.values(share)) near(draws.filter(Boolean).length / draws.length, 0.5, 0.13);
  });
});

describe('a conflict', () => {
  const conflictOf = (deadline, risks, more) =>
    check(planOf({ deadline, activities: DIG_POUR, risks, ...more })).conflict;
  const slow = { name: 'slow', chance: 0.5, adds: 4, to: ['pour'] };

  test('names the risk that it needs, and says that the plan is controllable without it', () => {
    const { risks, explanation, fixes } = conflictOf(30, [ROCK, slow]);
    expect(risks).toEqual([{ name: 'rock', kind: 'risk', planPasses: true }]);
    expect(explanation.at(-1)).toBe(
      'This conflict depends on the risk "rock". Without it, the plan is controllable.',
    );
    expect(fixes.map(({ constraint, to }) => [constraint, to])).toEqual([['deadline', 59]]);
  });

  test('says if the plan would still have another', () => {
    const constraints = [{ from: 'pour.start', to: 'pour.end', max: 6 }];
    const { conflicts } = check(
      planOf({ deadline: 30, activities: DIG_POUR, risks: [ROCK, slow], constraints }),
      { all: true },
    );
    expect(conflicts.flatMap(({ risks }) => risks).map(({ planPasses }) => planPasses)).toContain(false);
  });

  test('says if removing one is not enough, or removing all', () => {
    expect(conflictOf(16, [ROCK, slow]).explanation.at(-1)).toMatch(
      /not enough\. With all of them removed, the plan is controllable/,
    );
    const activities = [uniform('dig', 5, 20)];
    const stubborn = conflictOf(16, [ROCK], { activities });
    expect([stubborn.risks, stubborn.explanation.at(-1)]).toEqual([
      undefined,
      expect.stringContaining('remains without it'),
    ]);
  });
});
