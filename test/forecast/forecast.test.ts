import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { forecastWarnings, pointerToForecast } from '../../src/forecast/differences.js';
import { ForecastBatch } from '../../src/forecast/forecast-batch.js';
import { scheduleBlockFor } from '../../src/forecast/schedule-block.js';
import { namedDurations } from '../../src/nature/links.js';
import type { Durations } from '../../src/nature/nature.js';
import { BlockPath } from '../../src/plan/critical-path/block-path.js';
import { CriticalPath } from '../../src/plan/critical-path/critical-path.js';
import { prepareForecast } from '../../src/forecast/prepare-forecast.js';
import { type Levelling, schedulerFor } from '../../src/forecast/scheduler.js';
import { forecast, parsePlan, type Plan, simulate } from '../../src/index.js';
import { outcomesOf } from '../../src/nature/outcomes.js';
import { stream } from '../../src/nature/random.js';
import { activitiesOf } from '../../src/plan/activities.js';
import { constructPlan } from '../../src/plan/construct/construct-plan.js';
import { ELAPSED } from '../../src/plan/dates/calendar.js';
import type { ActivityDraft, Dependency, PlanDraft } from '../../src/plan/draft.js';
import { choose, KERNELS } from '../support/kernels.js';

const SPREAD = { spread: [0.9, 1, 1.4] } as const;
const schedule = (name: string): Plan => parsePlan(readFileSync(new URL(name, import.meta.url)), SPREAD);
const { calendar } = parsePlan('unit: d\ncalendar: { holidays: [2026-03-10] }\nevents: [a]');
const DATED = { unit: 'd', start: '2026-03-02', calendar };

/** Twelve activities, each after up to two earlier ones. `isPlain` keeps to what a dispatcher can do too. */
function randomProject(seed: number, isPlain: boolean): PlanDraft & { activities: ActivityDraft[] } {
  const random = stream(seed, 0, 'generate');
  const below = (count: number): number => Math.floor(random() * count);
  const dependency = (at: number): Dependency => ({
    activity: `t${below(at)}`,
    type: (['FS', 'SS', 'FS', 'FF', 'SF'] as const)[below(isPlain ? 3 : 5)],
    lag: below(3) - (isPlain ? 0 : below(4)),
  });
  const activities = Array.from({ length: 12 }, (_, at): ActivityDraft => {
    const days = 1 + below(6);
    const after = Array.from({ length: at && below(3) }, () => dependency(at));
    return {
      name: `t${at}`,
      ...(below(4) === 0 && at > 1 ? { duration: days } : { estimate: [days / 2, days, 3 * days] }),
      after: after.filter(
        (each, place) => after.findIndex(({ activity }) => activity === each.activity) === place,
      ),
      ...(!isPlain && { uses: { crew: below(3), crane: below(2) } }),
      ...(!isPlain && seed % 2 === 0 && below(3) === 0 && { calendar: ELAPSED }),
    };
  });
  return { ...DATED, activities };
}

/** The durations of each run of a forecast. */
function durationsOf(plan: Plan, { runs, seed }: { runs: number; seed: number }): Durations[] {
  const prepared = prepareForecast(plan, String(seed));
  const batch = new ForecastBatch(prepared);
  const all: Durations[] = [];
  batch.play(0, runs, () => all.push(namedDurations(prepared.plan, prepared.links, batch.outcome)));
  return all;
}

describe('forecast', () => {
  test.each(KERNELS)(
    'gives in blocks the times and the drivers that it gives one run at a time, in %s',
    (kernel) => {
      const six = parsePlan(
        'unit: d\ncalendar: { days: [mon, tue, wed, thu, fri, sat], hours: [07:30-15:00] }\nevents: [a]',
      ).calendar!;
      for (let seed = 0; seed < 60 * Number(process.env.PROPERTY_SCALE ?? 1); seed++) {
        const random = stream(seed, 1, 'generate');
        const draft = randomProject(seed, false);
        const sometimes = <Value>(value: Value): Value | undefined => (random() < 0.15 ? value : undefined);
        const activities = draft.activities.map((each) => ({
          ...each,
          uses: undefined,
          calendar: each.calendar ?? (seed % 2 ? undefined : sometimes('six')),
          usesFloat: sometimes(seed % 4 < 2 ? ('free' as const) : ('total' as const)),
          chance: sometimes(0.5),
          ...(each.duration &&
            sometimes({ duration: 0, side: seed % 8 < 4 ? ('start' as const) : ('finish' as const) })),
        }));
        const progress = seed % 3 ? undefined : { now: 0.25, happened: { 't0.start': 0 } };
        const plan = constructPlan({
          ...draft,
          activities,
          calendars: { six },
          progress,
          deadline: sometimes(40),
        });
        const prepared = prepareForecast(plan, '1');
        const block = scheduleBlockFor(prepared);
        choose(kernel, block.outcomes);
        const pass = new CriticalPath(prepared.stated);
        expect(BlockPath.suits(pass)).toBe(true);
        const outcomes = outcomesOf(prepared.plan, prepared.links, { seed });
        const all = Array.from({ length: 7 }, () => new Float64Array(plan.events.length));
        all.forEach((outcome, lane) => {
          outcomes(lane, outcome);
          // These runs go beyond the calendars' tables.
          if (lane >= 5) outcome.forEach((ticks, end) => (outcome[end] = 60 * ticks));
          block.outcomes.write(lane, outcome);
        });
        const marks = block.run(all.length);
        block.useFloat(all.length);
        all.forEach((outcome, lane) => {
          pass.run(outcome);
          const drivers = pass.markDrivers();
          const inBlock = pass.tasks.map(({ start, end }) => [
            block.times.timeOf(start, lane),
            block.times.timeOf(end, lane),
            ((marks[start] | marks[end]) >> lane) & 1,
          ]);
          const alone = pass.tasks.map(({ start, end }) => [
            pass.times[start],
            pass.times[end],
            drivers[start] | drivers[end],
          ]);
          expect([block.finishes[lane], inBlock], `plan ${seed}, run ${lane}`).toEqual([pass.finish, alone]);
        });
      }
    },
  );

  test('agrees with simulate on the same durations, wherever both mean the same', async () => {
    for (let seed = 0; seed < 12; seed++) {
      const plan = constructPlan({
        ...randomProject(seed, true),
        deadline: seed === 1 ? 25 : undefined,
        correlations: seed % 2 ? [{ among: ['t0', 't1'], coefficient: 0.6 }] : undefined,
        progress: seed % 3 ? undefined : { now: 0.75, happened: { 't0.start': 0 } },
      });
      const options = { runs: 200, seed, percentiles: [70] };
      const ours = await forecast(plan, options);
      const theirs = await simulate(plan, { ...options, force: true, nature: durationsOf(plan, options) });
      for (const key of ['makespan', 'makespanDates', 'deadline', 'histogram', 'curve', 'successes'] as const)
        expect(ours[key], `${key} of plan ${seed}`).toEqual(theirs[key]);
      expect(ours.activities, `plan ${seed}`).toEqual(theirs.activities);
      expect(pointerToForecast(plan, true)).toBeUndefined();
    }
  });

  test.each([
    ['ff-then-ss.xer', '2026-10-01', 1243, 'does not delay its start'],
    ['lead-p80.xer', '2026-09-07', 1080, 'the lead'],
  ])(
    '%s has the P80 of the critical path, and simulate says why it differs',
    async (file, day, hours, why) => {
      const plan = schedule(file);
      const { makespan, makespanDates, planned } = await forecast(plan, { percentiles: [76, 84] });
      // The day is from 1,000 runs of another program, and the hours from 200,000 sums of the same distributions.
      expect(makespanDates!.p76.slice(0, 10) <= day && day <= makespanDates!.p84).toBe(true);
      expect(Math.abs(makespan!.p80 - hours)).toBeLessThan(4);
      expect(planned.date! < makespanDates!.p80).toBe(true);
      expect(pointerToForecast(plan, true)).toContain(why);
      expect(plan.warnings).not.toEqual([]);
      expect(forecastWarnings(plan)).toEqual([]);
    },
  );

  test.each([undefined, ELAPSED])(
    'work past its max ends at the status date, with a note (calendar %s)',
    async (calendar) => {
      const activities = [
        { name: 'dig', estimate: [4, 5, 8], calendar, uses: { crew: 1 } },
        { name: 'fence', duration: 6 },
        { name: 'sweep', duration: 1, uses: { crew: 1 } },
        { name: 'pour', estimate: [4, 5, 12], after: ['dig', 'fence'] },
      ] as const;
      const progress = { now: 10, happened: { 'dig.start': 0, 'fence.start': 0 } };
      const correlations = [{ among: ['dig', 'pour'], coefficient: 0.5 }];
      const plan = constructPlan({ ...DATED, activities, progress, correlations, resources: { crew: 1 } });
      const { planned, makespan, notes } = await forecast(plan, { runs: 2000 });
      expect(planned.makespan).toBe(15);
      expect(makespan!.mean).toBeCloseTo(10 + (4 + 4 * 5 + 12) / 6, 0);
      expect(notes![0]).toMatch(/^"dig" and "fence" have used up .* optimistic/);
    },
  );

  test('a date that has passed is counted as missed, and only a broken dependency is said to be left out', async () => {
    const plan = parsePlan(`deadline: 2
activities: [{ name: a, duration: 1 }, { name: b, duration: 9, after: [a] }]
progress: { now: 4, happened: { a.start: 0, a.end: 3, b.start: 2 } }`);
    expect((await forecast(plan, { runs: 5 })).deadline!.rate).toBe(0);
    expect(forecastWarnings(plan)).toEqual([
      'line 3: "b after a" is already broken, so the forecast leaves it out',
    ]);
  });

  test('a deadline that cannot be guaranteed gets its chance', async () => {
    const { deadline, runs } = await forecast(schedule('must-finish-by.xer'), { runs: 500 });
    expect(runs).toBe(500);
    expect(deadline!.rate).toBeLessThan(1);
  });

  test("a finish on a day when the plan's own calendar rests keeps its date", async () => {
    const activities = [{ name: 'cure', estimate: [5.2, 5.5, 5.6], calendar: ELAPSED } as const];
    const { planned, makespanDates, deadline } = await forecast(
      constructPlan({ ...DATED, activities, deadline: 5 }),
      { runs: 50 },
    );
    expect(planned).toEqual({ makespan: 5, date: '2026-03-07T12:00' });
    expect(makespanDates!.p80).toMatch(/^2026-03-07/);
    expect(deadline).toMatchObject({ date: '2026-03-06T17:00', met: 0 });
  });

  test('work drives the finish through the end of a milestone that waits for its calendar', async () => {
    const activities: ActivityDraft[] = [
      { name: 'cure', estimate: [5.2, 5.5, 5.6], calendar: ELAPSED },
      { name: 'ready', duration: 0, side: 'start', after: [{ activity: 'cure', type: 'FF' }] },
    ];
    const risks = [{ name: 'cold', chance: 0.5, adds: 7, to: ['cure'] }];
    const result = await forecast(constructPlan({ ...DATED, activities, risks }), { runs: 50 });
    expect(result.activities.map(({ criticality }) => criticality)).toEqual([1, 1]);
    expect([result.makespan!.p80, result.riskEvents![0].p80Without]).toEqual([9, 5]);
  });

  test('says that weekends count, in a plan with a start and no calendar', async () => {
    const notesOn = async (calendar?: string): Promise<readonly string[] | undefined> =>
      (
        await forecast(
          parsePlan('activities: [{ name: a, duration: 9 }]', { start: '2026-03-02', calendar }),
          { runs: 1 },
        )
      ).notes;
    expect(await notesOn()).toEqual([expect.stringContaining('--calendar mon-fri')]);
    expect(await notesOn('mon-fri')).toBeUndefined();
  });

  test('gives each milestone and due date its percentiles and its chance', async () => {
    const plan = parsePlan(`
origin: go
activities:
  - { name: dig, min: 0, max: 10, contingent: true }
  - { name: dug, duration: 0, after: dig }
  - { name: pour, duration: 2, after: dug }
constraints:
  - { from: go, to: pour.end, max: 5 }`);
    const { milestones, makespan, successRate } = await forecast(plan);
    expect(milestones).toEqual([
      { name: 'dug', planned: 5, p50: expect.closeTo(5, 0), p80: expect.closeTo(8, 0), deadline: null },
      expect.objectContaining({ name: 'pour', planned: 7, p80: makespan!.p80 }),
    ]);
    expect(milestones[1].deadline).toMatchObject({ time: 5, rate: expect.closeTo(0.3, 1) });
    expect(successRate).toBe(milestones[1].deadline!.rate);
  });

  test('lists what weakens a schedule', async () => {
    const plan = parsePlan(`
unit: d
origin: go
activities:
  - { name: a, duration: 5 }
  - { name: b, duration: 50, after: [{ activity: a, lag: -1 }] }
  - { name: loose, duration: 3 }
constraints:
  - { from: go, to: loose.end, max: 2 }`);
    expect((await forecast(plan, { runs: 1 })).health).toEqual([
      { check: 'no predecessor', activities: ['loose'] },
      { check: 'no successor', activities: ['loose'] },
      { check: 'lead', activities: ['b'] },
      { check: 'due date', activities: ['loose'] },
      { check: 'negative float', activities: ['loose'] },
      { check: 'long task', activities: ['b'] },
    ]);
  });

  test.each([
    ['latency: 1', 'latency'],
    ['constraints: [{ name: warm, from: a.end, to: b.start, max: 1 }]', '"warm" is a maximum lag'],
    ['constraints: [{ name: warm, from: b.start, to: a.end, min: -1 }]', '"warm" is a maximum lag'],
  ])('refuses %s, and points to simulate', async (more, reason) => {
    const plan = parsePlan(
      `activities: [{ name: a, estimate: [1, 2, 3] }, { name: b, duration: 1, after: a }]\n${more}`,
    );
    await expect(forecast(plan)).rejects.toThrow(new RegExp(`${reason}.*rehearse simulate`));
    expect(pointerToForecast(plan, false)).toBeUndefined();
  });
});

describe('a forecast with resources', () => {
  test('keeps within capacity, and keeps every plain dependency, in every run of either method', () => {
    const resources = { crew: 3, crane: 1 };
    for (let seed = 0; seed < 7; seed++) {
      const draft = randomProject(seed, false);
      const progress = seed % 3 ? undefined : { now: 0.25, happened: { 't0.start': 0 } };
      const plan = constructPlan({ ...draft, resources, progress });
      const prepared = prepareForecast(plan, '1');
      const outcomes = outcomesOf(prepared.plan, prepared.links, { seed });
      const outcome = new Float64Array(plan.events.length);
      const activities = activitiesOf(plan);
      // With no orderings at all, nearly every run has to fall back on the priority rule.
      const methods: Levelling[] = [
        prepared.levelling!,
        { method: 'priority' },
        { method: 'orderings', orderings: [] },
      ];
      const faults: string[] = [];
      for (const scheduler of methods.map((method) => schedulerFor(plan, method))) {
        for (let run = 0; run < 40; run++) {
          outcomes(run, outcome);
          const { times } = scheduler.run(outcome);
          for (const [at, { name, start, end }] of activities.entries()) {
            if (!(times[start] < times[end])) faults.push(`${name} takes no time`);
            for (const [resource, capacity] of Object.entries(resources)) {
              const load = activities.reduce((sum, other, place) => {
                const isRunning = times[other.start] <= times[start] && times[start] < times[other.end];
                return sum + (isRunning ? draft.activities[place].uses![resource] : 0);
              }, 0);
              if (load > capacity) faults.push(`${resource} at the start of ${name}`);
            }
            for (const { activity, type, lag } of draft.activities[at].after as Required<Dependency>[]) {
              const earlier = activities[Number(activity.slice(1))];
              if (type === 'FS' && lag >= 0 && times[start] < times[earlier.end])
                faults.push(`${name} is early`);
            }
          }
        }
      }
      expect(faults, `plan ${seed}`).toEqual([]);
    }
  });

  test('gives a free unit to whichever activity is waiting, where that beats any fixed order', async () => {
    const plan = parsePlan(`
resources: { crane: 1 }
activities:
  - { name: a, min: 0, max: 20, contingent: true }
  - { name: b, min: 0, max: 20, contingent: true }
  - { name: lift a, duration: 10, after: a, uses: { crane: 1 } }
  - { name: lift b, duration: 10, after: b, uses: { crane: 1 } }`);
    const { resourceMethod, notes, makespan, activities } = await forecast(plan, { runs: 2000 });
    expect(resourceMethod).toBe('priority');
    expect(notes![0]).toContain('earliest late finish');
    expect(makespan!.p80).toBeLessThan((await simulate(plan, { runs: 2000 })).makespan!.p80);
    // In three runs of four the second lift waits for the first, so both are critical.
    expect(activities[2].criticality + activities[3].criticality).toBeCloseTo(1.75, 1);
  });

  test('keeps the crane idle for urgent work, where durations are known', async () => {
    const plan = parsePlan(`
resources: { crane: 1 }
activities:
  - { name: long lift, duration: 10, uses: { crane: 1 } }
  - { name: rig, duration: 1 }
  - { name: short lift, duration: 1, after: rig, uses: { crane: 1 } }
  - { name: fit, duration: 20, after: short lift }`);
    expect(await forecast(plan, { runs: 1 })).toMatchObject({
      resourceMethod: 'orderings',
      planned: { makespan: 22 },
    });
  });
});
