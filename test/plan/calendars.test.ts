import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { floatsOf } from '../../src/explain/floats.js';
import { formatPlan } from '../../src/formats/format-plan.js';
import { parsePlan } from '../../src/formats/parse-plan.js';
import { refuseCalendar } from '../../src/live/session.js';
import { check } from '../../src/pipeline/check.js';
import { repair, repairedText, repairPlan } from '../../src/pipeline/repair.js';
import { CriticalPath } from '../../src/plan/critical-path/critical-path.js';
import { applyChanges } from '../../src/search/repair/rewrite/apply-changes.js';
import { scheduleByMinutes } from '../oracles/minute-by-minute.js';
import { seeded } from '../support/random-plans.js';

const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
const MONDAY = Date.UTC(2026, 2, 2);
/** Random plans start two weeks in, so that a lead never reaches back before minute 0. */
const FIRST = 14 * 1440;
const RUNS = 60;
const dateOf = (minute) => new Date(MONDAY + 60_000 * minute).toISOString().slice(0, 16);
const ALWAYS = { days: [0, 1, 2, 3, 4, 5, 6], hours: [[0, 24]], holidays: [] };

const calendars = fc.record({
  days: fc.subarray(ALWAYS.days, { minLength: 3 }),
  hours: fc.constantFrom(
    [[8, 16]],
    [
      [7, 12],
      [13, 18],
    ],
    [
      [0, 6],
      [22, 24],
    ],
    [[0, 24]],
  ),
  holidays: fc.uniqueArray(whole(14, 30), { maxLength: 4 }),
});
const dependencies = fc.record({
  earlier: whole(0, 99),
  type: fc.constantFrom('FS', 'FS', 'SS', 'FF', 'SF'),
  lag: fc.oneof(
    fc.constant(0),
    whole(-4, 12).map((count) => 120 * count),
    whole(1, 500),
  ),
  calendar: whole(0, 3),
});
const tasks = fc.record({
  duration: fc.oneof(
    whole(1, 8).map((count) => 240 * count),
    whole(1, 900),
  ),
  calendar: whole(0, 3),
  after: fc.array(dependencies, { maxLength: 3 }),
});
/** Calendar 0 is the plan's own, and 3 is `elapsed`. */
const schedules = fc
  .tuple(
    fc.tuple(calendars, calendars, calendars),
    fc.array(tasks, { minLength: 1, maxLength: 7, size: 'max' }),
  )
  .map(([own, rows]) => ({
    all: [...own, ALWAYS],
    rows: rows.map((row, at) => ({
      ...row,
      after: at === 0 ? [] : row.after.map((each) => ({ ...each, earlier: each.earlier % at })),
    })),
  }));

function textOf({ all, rows }, more = {}) {
  const written = ({ days, hours, holidays }) => ({
    days: days.map((day) => ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'][day]),
    hours: hours.map(([from, to]) => `${from}:00-${to}:00`),
    holidays: holidays.map((day) => dateOf(1440 * day).slice(0, 10)),
  });
  const names = [undefined, 'one', 'two', 'elapsed'];
  const activities = rows.map(({ duration, calendar, after }, at) => ({
    name: `t${at}`,
    duration: `${duration}min`,
    calendar: names[calendar],
    after: after.map(({ earlier, type, lag, calendar }) => ({
      activity: `t${earlier}`,
      type,
      lag: `${lag}min`,
      calendar: names[calendar],
    })),
  }));
  return JSON.stringify({
    unit: 'h',
    start: dateOf(FIRST),
    calendar: written(all[0]),
    calendars: { one: written(all[1]), two: written(all[2]) },
    activities: activities.reverse(),
    ...more,
  });
}

function expected({ all, rows }) {
  const resolve = (each) => ({ ...each, calendar: all[each.calendar] });
  return scheduleByMinutes(
    rows.map((row) => ({ ...resolve(row), after: row.after.map(resolve) })),
    FIRST,
  );
}

const isMixed = (plan) => new CriticalPath(plan).timeline.isReal;
const datesOf = (plan) =>
  floatsOf(plan).map((one) => `${one.earlyStartDate} ${one.earlyFinishDate}`.replaceAll('2026-', ''));

describe('on random schedules', () => {
  test('the dates and floats are those of walking the clock minute by minute', () => {
    const property = fc.property(schedules, (schedule) => {
      const plan = parsePlan(textOf(schedule));
      fc.pre(isMixed(plan));
      expect(floatsOf(plan).reverse()).toMatchObject(
        expected(schedule).map(({ start, finish, float }) => ({
          earlyStartDate: dateOf(start),
          earlyFinishDate: dateOf(finish),
          totalFloat: expect.closeTo(float / 60, 4),
        })),
      );
    });
    fc.assert(property, seeded(2 * RUNS));
  }, 60_000);

  test('the network has the same early times, and meets a deadline exactly when the dates do', () => {
    const property = fc.property(schedules, (schedule) => {
      const plan = parsePlan(textOf(schedule));
      fc.pre(isMixed(plan));
      const constraints = plan.constraints.map((each) => ({
        ...each,
        calendar: undefined,
        written: undefined,
      }));
      const timesOf = (one) => floatsOf(one).map(({ earlyStart, earlyFinish }) => [earlyStart, earlyFinish]);
      expect(timesOf({ ...plan, constraints })).toEqual(timesOf(plan));
      const last = Math.max(...expected(schedule).map(({ finish }) => finish));
      const verdict = (minute) =>
        check(parsePlan(textOf(schedule), { deadline: dateOf(minute) })).controllable;
      expect([verdict(last), verdict(last - 1)]).toEqual([true, false]);
    });
    fc.assert(property, seeded(RUNS));
  }, 60_000);

  test('a run at the longest durations is the schedule of those durations, before and after conversion', () => {
    const property = fc.property(schedules, (schedule) => {
      const read = parsePlan(textOf(schedule), { spread: [0.5, 1, 2] });
      fc.pre(isMixed(read));
      const plan = parsePlan(formatPlan(read, 'yaml').text);
      const outcome = new Float64Array(plan.events.length);
      plan.network.to.forEach(
        (end, index) => plan.network.contingent[index] && (outcome[end] = plan.network.max[index]),
      );
      const pass = new CriticalPath(plan);
      pass.run(outcome);
      const rows = schedule.rows.map((row) => ({ ...row, duration: 2 * row.duration }));
      expect(pass.tasks.map(({ end }) => pass.timeline.dateOf(pass.times[end])).reverse()).toEqual(
        expected({ ...schedule, rows }).map(({ finish }) => dateOf(finish)),
      );
    });
    fc.assert(property, seeded(RUNS));
  }, 60_000);
});

const SITE = `unit: d
start: 2026-03-02
calendar: { days: [mon, tue, wed, thu, fri] }
calendars:
  daily: { days: [mon, tue, wed, thu, fri, sat, sun] }
activities:
  - { name: pour, duration: 4 }
  - { name: cure, duration: 2, calendar: daily, after: [pour] }
`;
const STRIP = '  - { name: strip, duration: 1, after: [{ activity: cure, lag: 48h, calendar: elapsed }] }\n';

test('work ends on a Saturday, and a lag runs through the weekend', () => {
  expect(datesOf(parsePlan(SITE + STRIP))).toEqual([
    '03-02T08:00 03-05T17:00',
    '03-06T08:00 03-07T17:00',
    '03-10T08:00 03-10T17:00',
  ]);
});

test.each([
  ['deadline: 2026-03-06', false],
  ['deadline: 2026-03-07', true],
  ['deadline: 5', false],
  ['constraints: [{ to: cure.end, max: 2026-03-06 }]', false],
  ['constraints: [{ to: cure.end, max: 2026-03-07 }]', true],
  ['constraints: [{ to: cure.start, min: 2026-03-07 }]\ndeadline: 2026-03-07', false],
  ['constraints: [{ to: cure.start, min: 2026-03-07 }]\ndeadline: 2026-03-08', true],
])("a date on the plan's weekend is kept apart from Friday: %s", (more, controllable) => {
  const plan = parsePlan(SITE + more);
  for (const each of [plan, ...['yaml', 'json'].map((format) => parsePlan(formatPlan(plan, format).text))])
    expect(check(each).controllable).toBe(controllable);
});

test.each([
  'deadline: 2026-03-04',
  'deadline: 2026-03-06',
  'constraints: [{ to: cure.end, max: 2026-03-04 }]',
  'constraints: [{ to: cure.end, max: 2026-03-06 }]',
  'constraints: [{ to: cure.start, min: 2026-03-17 }, { to: cure.end, max: 2026-03-11, fixed: true }]',
])('a repair that moves a date across a weekend is written as a plan that passes: %s', async (more) => {
  const text = SITE.replaceAll(/duration: \d/g, '$&, fixed: true') + more;
  const plan = parsePlan(text);
  const { changes } = await repair(plan);
  expect(changes).toHaveLength(1);
  expect(check(parsePlan(applyChanges(text, plan, changes).text)).controllable).toBe(true);
});

test('a start that only waits for its calendar keeps its date, and leaves no negative float', () => {
  const more = '  - { name: strip, duration: 1, after: [cure] }\n';
  const plan = parsePlan(`${SITE + more}constraints: [{ to: strip.start, max: 2026-03-06 }]`);
  expect(check(plan).controllable).toBe(true);
  expect(floatsOf(plan).map(({ totalFloat }) => totalFloat)).toEqual([1, 1, 0]);
});

test('progress on a weekend keeps its dates, and only what remains is spread', () => {
  const text = `${SITE}progress: { now: 2026-03-08T08:00, happened: { pour.start: 0, pour.end: 4, cure.start: 2026-03-07T08:00 } }`;
  const plan = parsePlan(text, { spread: [1, 2, 3] });
  for (const each of [plan, parsePlan(formatPlan(plan, 'yaml').text)])
    expect(datesOf(each)[1]).toBe('03-07T08:00 03-09T17:00');
});

test('work that is as late as possible is held back, but is not blamed for a missed deadline', () => {
  const text = `${SITE}  - { name: order, duration: 1, usesFloat: free }\n  - { name: fit, duration: 1, after: [order, cure] }\n`;
  expect(parsePlan(text).constraints.find(({ name }) => name === 'order.start not before start').min).toBe(4);
  expect(check(parsePlan(text, { deadline: 5 })).conflict.constraints).toContain('pour');
});

test('only an uncertain plan is warned that its runs are approximate', () => {
  expect(parsePlan(SITE).warnings).toEqual([]);
  expect(parsePlan(SITE, { spread: [1, 1, 2] }).warnings).toEqual([
    expect.stringMatching(/"cure".*approximate/),
  ]);
});

test('a format with no calendars says so', () => {
  expect(formatPlan(parsePlan(SITE), 'graphml').warnings.join()).toContain('the calendars of activities');
});

test.each([
  [SITE.replace('calendar: daily', 'calendar: dayly'), /"cure" has the unknown calendar "dayly".*"daily"/],
  [SITE.replace(/daily: .*/, 'daily: { days: [] }'), 'the calendar "daily" has no working time'],
  [SITE.replaceAll('daily', 'elapsed'), '"elapsed" is built in'],
  [SITE.replace('start: 2026-03-02\n', ''), 'needs a unit of time and a start date'],
  [SITE.replace('duration: 2', 'duration: 1e7'), 'past the year 9999'],
])('refusal %#', (text, message) => {
  expect(() => parsePlan(text)).toThrow(message);
});

test('a live run refuses a calendar by name', () => {
  const plan = parsePlan(SITE.replace(/^calendar: .*\n/m, ''));
  expect(() => refuseCalendar(plan)).toThrow('"cure" has the "calendar" "daily"');
});

test('tasks can be held back one by one, or ordered, to take turns', () => {
  const plan = parsePlan(`${SITE}  - { name: paint, duration: 1 }\n`);
  const pass = new CriticalPath(plan);
  const [, cure, paint] = pass.tasks;
  pass.begin();
  expect(pass.nodeCount).toBe(new Set(pass.nodeOf).size);
  for (let node = 0; node < pass.nodeCount; node++) pass.place(node);
  pass.place(pass.nodeOf[paint.start], pass.times[cure.end]);
  pass.end();
  const ordered = new CriticalPath(plan, { orderings: [{ from: cure.end, to: paint.start }] });
  ordered.run();
  expect(pass.timeline.dateOf(pass.finish)).toBe('2026-03-09T17:00');
  expect(ordered.times).toEqual(pass.times);
  expect(ordered.tasks.map(({ end }) => ordered.markDrivers()[end])).toEqual([1, 1, 1]);
});

test('a finish that is given as a day is the close of that day, so elapsed work may start that evening', () => {
  const plan = parsePlan(`
    unit: d
    start: 2026-03-02
    calendar: { days: [mon, tue, wed, thu, fri] }
    activities:
      - { name: pour, duration: 2 }
      - { name: cure, duration: 3, calendar: elapsed, after: [pour] }
    progress:
      now: 2026-03-04
      happened: { pour.start: 2026-03-02, pour.end: 2026-03-03, cure.start: 2026-03-03T17:00 }`);
  expect(check(plan).broken).toEqual([]);
  expect(floatsOf(plan).map(({ earlyFinishDate }) => earlyFinishDate)).toEqual([
    '2026-03-03T17:00',
    '2026-03-06T17:00',
  ]);
});

test('a repair warns exactly when the plan that it writes still fails', async () => {
  const warned = [];
  for (const [arrives, due] of [
    [10, 11],
    [9, 9],
    [10, 10],
    [12, 12],
    [5, 6],
  ]) {
    const day = (number) => `2026-03-${String(number).padStart(2, '0')}`;
    const text = `
      unit: d
      start: 2026-03-02
      calendar: { days: [mon, tue, wed, thu, fri] }
      calendars: { daily: { days: [mon, tue, wed, thu, fri, sat, sun] } }
      activities:
        - { name: pour, duration: 4, fixed: true }
        - { name: cure, duration: 2, calendar: daily, after: [pour], fixed: true }
      constraints:
        - { name: arrives, to: pour.start, min: ${day(arrives)} }
        - { name: due, to: cure.end, max: ${day(due)}, fixed: true }`;
    const plan = parsePlan(text);
    const answer = await repairPlan(plan, {});
    if (!answer.result.repaired) continue;
    const written = repairedText(text, plan, answer);
    warned.push(written.warnings.some((warning) => warning.includes('still not controllable')));
    expect(warned.at(-1)).toBe(!check(parsePlan(written.text)).controllable);
  }
  expect(warned).toContain(true);
});

test('the tick is coarse enough to keep a long wait for a calendar exact', () => {
  const text = `
    unit: ms
    start: 2026-03-02
    calendars: { sundays: { days: [sun] } }
    activities:
      - { name: t0, duration: 1 }`.concat(
    ...Array.from(
      { length: 20 },
      (_, at) => `
      - { name: wait${at}, duration: 1, calendar: sundays, after: [t${at}] }
      - { name: t${at + 1}, duration: 24h, after: [wait${at}] }`,
    ),
  );
  // The durations add up to 20 days, but the plan takes 20 weeks, which is over 2^53 millionths of a millisecond.
  const { tick, network } = parsePlan(text);
  const bounds = [...network.min, ...network.max].filter(Number.isFinite);
  expect(tick).toEqual({ step: 1, divisor: 100_000 });
  expect(bounds.reduce((total, bound) => total + Math.abs(bound))).toBeLessThanOrEqual(2 ** 52);
  expect(() => parsePlan(`${text}\n    resolution: 0.000001`)).toThrow('too fine');
});
