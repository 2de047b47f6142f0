import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { applyChanges, check, formatPlan, parsePlan, repair, run, simulate } from '../../src/index.js';
import { deadlineOf } from '../../src/plan/activities.js';
import { datesOf } from '../../src/plan/dates/dates.js';
import { parseLocalTime } from '../../src/plan/dates/local-time.js';
import { root } from '../support/cli.js';
import { seeded } from '../support/random-plans.js';

const EVERY_KEY = `
unit: d
start: 2026-03-02T08:00
calendar:
  hours: { mon: [08:00-12:00, 13:00-17:00], tue: 08:00-16:00, fri: 08:00-12:00 }
  holidays: [2026-04-03]
  exceptions: { 2026-03-07: [09:00-11:00] }
deadline: 2026-05-01T11:00
latency: [0, 1h]
resources: { crane: 1, "a: b": 2 }
activities:
  - { name: survey, id: "007", duration: 2 }
  - { name: dig, estimate: [2, 4, 8], after: [survey], uses: { crane: 1, "a: b": 0.5 }, latency: inf }
  - { name: pour, estimate: [2, 3, 6], distribution: triangular, after: [{ activity: dig, type: SS, lag: 1 }] }
  - { name: wash, duration: 4h, after: [{ activity: pour, type: FF }, { activity: survey, lag: -1 }] }
constraints:
  - { to: pour.start, min: 2026-03-09 }
correlations:
  - { among: [dig, pour], coefficient: 0.7 }
progress: { now: 2026-03-03, happened: { survey.start: 0 } }
`;

const essence = (plan) =>
  JSON.stringify(plan, (key, value) =>
    ['line', 'warnings', 'notes', 'reader'].includes(key) ? undefined : value,
  );

test.each(['yaml', 'json'])('every key survives %s', (format) => {
  const plan = parsePlan(EVERY_KEY);
  const { text, warnings } = formatPlan(plan, format);
  const back = parsePlan(text);
  expect(warnings).toEqual([]);
  expect(JSON.parse(essence(back))).toEqual(JSON.parse(essence(plan)));
});

test.each(['graphml', 'plain', 'heatlab', 'dc-checking'])(
  '%s warns of each key that it cannot hold',
  (format) => {
    const warnings = formatPlan(parsePlan(EVERY_KEY), format).warnings.join('\n');
    for (const key of ['start date', 'calendar', 'correlations', 'latency', 'progress', 'resources'])
      expect(warnings).toContain(key);
  },
);

describe('the JSON Schema', () => {
  const schema = JSON.parse(readFileSync(join(root, 'dist/plan.schema.json'), 'utf8'));
  const isValid = new Ajv({ allowUnionTypes: true }).compile(schema);
  const scenarios = readdirSync(join(root, 'scenarios')).filter((file) => file.endsWith('.yaml'));

  test('takes every key, what we write, and the scenarios', () => {
    const texts = [EVERY_KEY, formatPlan(parsePlan(EVERY_KEY), 'json').text];
    for (const text of [
      ...texts,
      ...scenarios.map((file) => readFileSync(join(root, 'scenarios', file), 'utf8')),
    ]) {
      expect(isValid(parse(text)) || isValid.errors).toBe(true);
    }
  });

  test.each([
    'activites: []',
    'activities: [{ min: 1 }]',
    'activities: [{ name: a, estimate: [1, 2] }]',
    'activities: [{ name: a, after: [{ activity: a, type: XX }] }]',
    'constraints: [{ from: a, to: b, min: 0, max: 1, contingent: true, distribution: gauss }]',
  ])('refuses %s, as the reader does', (text) => {
    expect(isValid(parse(text))).toBe(false);
    expect(() => parsePlan(text)).toThrow();
  });

  test('may be named in a plan', () => {
    expect(parsePlan('{ "$schema": "plan.schema.json", "events": ["a"] }').events).toEqual(['a']);
  });
});

describe('ties', () => {
  const timesOf = async (first, second, tie, durations) => {
    const text = `activities: [{ name: a, ${first} }, { name: b, ${second}, after: [{ activity: a, ${tie} }] }]`;
    const { times } = await run(parsePlan(text), { durations });
    return [times['b.start'], times['b.end']];
  };

  test.each([
    ['type: FS, lag: 2', [12, 15]],
    ['lag: -2', [8, 11]],
    ['type: SS, lag: 1', [1, 4]],
    ['type: FF, lag: 1', [8, 11]],
    ['type: SF, lag: 5', [2, 5]],
  ])('between exact durations, %s moves the whole activity', async (tie, expected) => {
    expect(await timesOf('duration: 10', 'duration: 3', tie)).toEqual(expected);
  });

  test.each([
    ['duration: 10', 'estimate: [2, 3, 6]', 'type: FF', { b: 4 }, [0, 10]],
    ['estimate: [5, 6, 20]', 'duration: 3', 'type: FF, lag: 1', { a: 6 }, [0, 7]],
    ['duration: 10', 'estimate: [2, 3, 6]', 'type: SF, lag: 3', { b: 5 }, [0, 5]],
  ])(
    'after %s, the finish of %s waits under %s, and its start does not',
    async (first, second, tie, durations, expected) => {
      expect(await timesOf(first, second, tie, durations)).toEqual(expected);
    },
  );

  test('work that is tied to a start which the critical path would hold back gets a warning', () => {
    const text = `activities:
      - { name: dig, duration: 20 }
      - { name: inspect, duration: 2, after: [{ activity: dig, type: FF }] }
      - { name: write, duration: 10, after: [{ activity: inspect, type: SS }] }`;
    expect(parsePlan(text).warnings).toEqual([]);
    expect(parsePlan(text, { spread: [0.9, 1, 1.5] }).warnings.join()).toMatch(
      /^line 3: "inspect" starts as soon as it can/,
    );
  });

  test('a lead on uncertain work gets a warning', () => {
    const text =
      'activities: [{ name: a, estimate: [1, 2, 9] }, { name: b, after: [{ activity: a, lag: -1 }] }]';
    expect(parsePlan(text).warnings.join()).toMatch(/"b after a \(FS-1\)" is a lead on uncertain work/);
  });
});

test.each([
  ['activities: [{ name: a, duration: 3 }, { name: b, estimate: [1, 2, 4] }]', 4],
  ['events: [start, finish]\nconstraints: [{ from: finish, to: start, min: 4 }]', 4],
  ['constraints: [{ from: start, to: finish, min: 1, max: 4, contingent: true }]', 4],
  ['activities: [{ name: a, min: -4, max: -4 }]', 4],
])('every event of %j comes by the deadline', (text, least) => {
  const verdicts = [least, least - 0.001].map(
    (deadline) => check(parsePlan(text, { deadline })).controllable,
  );
  expect(verdicts).toEqual([true, false]);
});

describe('dates', () => {
  const scale = 'unit: d\nstart: 2026-03-02T08:00\ncalendar: { holidays: [2026-03-04] }\nevents: [a]\n';

  test.each([
    ['2026-03-02T12:30', 0.5],
    ['2026-03-06', 4],
    ['2026-03-08T10:00', 4],
    ['2026-03-09 10:00', 4.25],
    ['17:00', 1],
    ['1w', 5],
    ['2h', 0.25],
  ])('a deadline of %s is %d working days', (deadline, days) => {
    expect(deadlineOf(parsePlan(scale, { deadline })).max).toBe(days);
  });

  test('work finishes on Friday evening and starts on Monday morning', () => {
    const dates = datesOf(parsePlan(scale));
    expect([dates.dateOf(4, 'finish'), dates.dateOf(4, 'start'), dates.dateOf(0, 'finish')]).toEqual([
      '2026-03-06T17:00',
      '2026-03-09T08:00',
      '2026-03-02T08:00',
    ]);
  });

  test('a start that is only a clock time gives clock times', () => {
    const plan = parsePlan('unit: min\nstart: 22:00\nevents: [a]\ndeadline: 01:30');
    expect([deadlineOf(plan).max, datesOf(plan).dateOf(210)]).toEqual([210, '01:30+1d']);
  });

  test('agree with counting the working minutes one by one', () => {
    const plan = parsePlan(
      EVERY_KEY.replace('unit: d', 'unit: min').replace(/activities:[^]*/, 'events: [a]'),
    );
    const [dates, minutes] = [datesOf(plan), []];
    for (
      const at = new Date('2026-03-02T08:00Z');
      at < new Date('2026-04-08');
      at.setUTCMinutes(at.getUTCMinutes() + 1)
    ) {
      const [text, minute] = [at.toISOString().slice(0, 16), 60 * at.getUTCHours() + at.getUTCMinutes()];
      const periods =
        plan.calendar.exceptions[text.slice(0, 10)] ?? plan.calendar.week[(at.getUTCDay() + 6) % 7];
      if (periods.some(([from, to]) => from <= minute && minute < to)) minutes.push(text);
    }
    fc.assert(
      fc.property(fc.noBias(fc.nat(minutes.length / 30 - 1)), (halfHours) => {
        const time = 30 * halfHours;
        expect(dates.dateOf(time, 'start')).toBe(minutes[time]);
        expect(dates.timeOf(parseLocalTime(dates.dateOf(time, 'finish')))).toBe(time);
      }),
      seeded(300),
    );
  });
});

test.each([
  ['deadline: 2026-05-01\nevents: [a]', /line 1: .*the plan has no start date/],
  ['unit: d\nstart: 2026-02-30\nevents: [a]', /line 2: "start" is "2026-02-30", which is not a date/],
  ['unit: d\nstart: 2026-03-02T08:00Z\nevents: [a]', /no zone/],
  ['start: 2026-03-02\nevents: [a]', /needs a unit of time/],
  [
    'unit: d\nstart: 2026-03-02\nconstraints: [{ from: a, to: b, max: 2026-03-05 }]',
    /a date cannot count from "a"/,
  ],
  ['calendar: { hours: [22:00-06:00] }\nevents: [a]', /split a night shift/],
  ['calendar: { days: [] }\nevents: [a]', /no working time/],
  ['activities: [{ name: a, estimate: [4, 2, 8] }]', /must be in order/],
  ['activities: [{ name: a, duration: 2, max: 3 }]', /leave out min and max/],
  ['activities: [{ name: a, duration: -2 }]', /not negative/],
  ['activities: [{ name: a, duration: 2, latency: 1 }]', /has a latency but is not an uncertain duration/],
  ['latency: [3, 1]\nevents: [a]', /line 1: the latency is 3 to 1/],
  [
    'activities: [{ name: a, duration: 2 }, { name: b }]\ncorrelations: [{ among: [a, b], coefficient: 0.5 }]',
    /line 2: .*not uncertain/,
  ],
  [
    'resources: { crane: 1 }\nactivities: [{ name: a, uses: { crane: 2 } }]',
    /line 2: "a" uses 2 of "crane", whose capacity is 1/,
  ],
  ['resources: { crane: 1 }\nactivities: [{ name: a, uses: crame }]', /did you mean "crane"/],
])('%j is refused', (text, message) => {
  expect(() => parsePlan(text)).toThrow(message);
});

test('a spread leaves alone what is uncertain already, and what is past', () => {
  const text = `activities: [{ name: a, duration: 10 }, { name: b, duration: 10 }, { name: c, estimate: [1, 2, 3] }, { name: d, duration: 0 }]
progress: { now: 4, happened: { a.start: 0 } }`;
  const bounds = parsePlan(text, { spread: [0.5, 1, 2] }).constraints.map(({ min, max }) => [min, max]);
  expect(bounds).toEqual([
    [7, 16],
    [5, 20],
    [1, 3],
    [0, 0],
  ]);
});

test.each([
  [
    '{ name: a, estimate: [2, 4, 8], cost: 0.5 }',
    '{ name: a, estimate: [2, 4, 5], cost: 0.5 }',
    '2026-03-06',
  ],
  ['{ name: a, duration: 8, cost: 0.5 }', '{ name: a, min: 5, cost: 0.5, max: 8 }', '2026-03-06'],
  ['{ name: a, duration: 8 }', '{ name: a, duration: 8 }', '2026-03-11T17:00'],
])("a repair of %s keeps the author's spelling", async (before, after, deadline) => {
  const text = (activity, date) =>
    `unit: d\nstart: 2026-03-02\ncalendar: {}\ndeadline: ${date} # agreed\nactivities:\n  - ${activity}\n`;
  const source = text(before, '2026-03-06');
  const plan = parsePlan(source);
  expect(applyChanges(source, plan, (await repair(plan)).changes).text).toBe(text(after, deadline));
});

test('a deadline does not change the finish of a project with a lead', async () => {
  const text = `activities:
    - { name: design, estimate: [8, 10, 15] }
    - { name: build, estimate: [8, 10, 15], after: [{ activity: design, lag: -2 }] }`;
  const { makespan } = await simulate(parsePlan(text), { runs: 500 });
  const forced = await simulate(parsePlan(text, { deadline: makespan.p80.toFixed(6) }), {
    runs: 500,
    force: true,
  });
  expect(forced).toMatchObject({ makespan, guards: null, failures: [{ constraint: 'deadline' }] });
  expect(forced.successRate).toBeCloseTo(0.8, 1);
});

test('a change to a date is given in dates', () => {
  const text =
    'unit: d\nstart: 2026-03-02\ncalendar: {}\ndeadline: 2026-03-06\nactivities: [{ name: a, duration: 8 }]';
  expect(check(parsePlan(text)).conflict.fixes[0].dates).toEqual({
    from: '2026-03-06T17:00',
    to: '2026-03-11T17:00',
  });
});
