import { describe, expect, test } from 'vitest';
import { parsePlan } from '../../../src/formats/parse-plan.js';
import { check } from '../../../src/pipeline/check.js';
import { refusal } from '../samples.js';
import { datesOf, FULL_XML, hours, link, microsoft, standard, task } from './files.js';

const warningsOf = (text) => parsePlan(text).warnings.join('\n');
const afterThreeDays = (more, settings = {}) => microsoft([task(1, 3), task(2, 2, more)], settings);

describe('links', () => {
  test.each([
    [link(1, 'FS', 1), '03-06 08:00 to 03-09 17:00'],
    [link(1, 'FS', -1), '03-04 08:00 to 03-05 17:00'],
    [link(1, 'SS', 2), '03-04 08:00 to 03-05 17:00'],
    [link(1, 'FF', 0), '03-03 08:00 to 03-04 17:00'],
    [link(1, 'SF', 4), '03-04 08:00 to 03-05 17:00'],
    [{ ...link(1), LinkLag: 50, LagFormat: 19 }, '03-06 13:00 to 03-10 12:00'],
    [{ ...link(1), LinkLag: 7 * 24 * 600, LagFormat: 8 }, '03-12 08:00 to 03-13 17:00'],
  ])('%j', (PredecessorLink, dates) => {
    expect(datesOf(afterThreeDays({ PredecessorLink }))[2]).toContain(dates);
  });

  test('pass through an inactive task', () => {
    const tasks = [
      task(1, 1),
      task(2, 5, { Active: 0, PredecessorLink: link(1) }),
      task(3, 1, { PredecessorLink: link(2) }),
    ];
    expect(datesOf(microsoft(tasks))).toEqual({
      1: '03-02 08:00 to 03-02 17:00, float 0',
      3: '03-03 08:00 to 03-03 17:00, float 0',
    });
  });

  test('a milestone keeps the finish of its predecessor, or its own date', () => {
    const on = (ConstraintDate) => ({ ConstraintType: 4, ConstraintDate });
    const tasks = [
      task(1, 5),
      task(2, 0, { PredecessorLink: link(1) }),
      task(3, 0, on('2026-03-09T08:00:00')),
      task(4, 0, on('2026-03-06T17:00:00')),
    ];
    expect(datesOf(microsoft(tasks))).toMatchObject({
      2: '03-06 17:00 to 03-06 17:00, float 0',
      3: '03-09 08:00 to 03-09 08:00, float 0',
      4: '03-06 17:00 to 03-06 17:00, float 0',
    });
  });
});

describe('dates', () => {
  test.each([
    [2, '03-10T08:00', '03-10 08:00 to 03-11 17:00, float 0'],
    [3, '03-10T17:00', '03-09 08:00 to 03-10 17:00, float 0'],
    [4, '03-07T08:00', '03-09 08:00 to 03-10 17:00, float 0'],
    [5, '03-02T13:00', '03-02 08:00 to 03-03 17:00, float 4'],
    [6, '03-10T17:00', '03-09 08:00 to 03-10 17:00, float 0'],
    [7, '03-03T17:00', '03-02 08:00 to 03-03 17:00, float 0'],
    [2, '02-26T08:00', '02-26 08:00 to 02-27 17:00, float 0'],
  ])('constraint %i on %s', (ConstraintType, date, dates) => {
    const text = afterThreeDays({ ConstraintType, ConstraintDate: `2026-${date}:00` });
    expect(datesOf(text)[2]).toBe(dates);
    expect(datesOf(text)[1]).toContain('03-02 08:00 to 03-04 17:00');
  });

  test('a missed deadline gives negative float', () => {
    const text = afterThreeDays({ PredecessorLink: link(1), Deadline: '2026-03-05T17:00:00' });
    expect(Object.values(datesOf(text))).toEqual([
      '03-02 08:00 to 03-04 17:00, float -8',
      '03-05 08:00 to 03-06 17:00, float -8',
    ]);
    expect(check(parsePlan(text)).conflict.constraints).toContain(
      't2 finishes no later than 2026-03-05T17:00',
    );
  });

  test('a constraint wins over a link, unless the project says otherwise', () => {
    const fixed = { PredecessorLink: link(1), ConstraintType: 2, ConstraintDate: '2026-03-04T08:00:00' };
    expect(Object.values(datesOf(afterThreeDays(fixed)))).toEqual([
      '03-02 08:00 to 03-04 17:00, float -8',
      '03-04 08:00 to 03-05 17:00, float 0',
    ]);
    expect(check(parsePlan(afterThreeDays(fixed))).controllable).toBe(false);
    expect(datesOf(afterThreeDays(fixed, { HonorConstraints: 0 }))[2]).toBe(
      '03-05 08:00 to 03-06 17:00, float -8',
    );
  });

  test('a manual task keeps its start, and only a link that this breaks is dropped', () => {
    const manual = (day) =>
      afterThreeDays({ PredecessorLink: link(1), Manual: 1, Start: `2026-03-${day}T08:00:00` });
    const isLinked = (text) => parsePlan(text).constraints.some(({ name }) => name === 't2 after t1');
    expect(datesOf(manual('03'))[2]).toContain('03-03 08:00');
    expect(datesOf(manual('10'))[2]).toContain('03-10 08:00');
    expect([isLinked(manual('03')), isLinked(manual('05'))]).toEqual([false, true]);
    expect([warningsOf(manual('03')), warningsOf(manual('05'))]).toEqual([
      expect.stringContaining('overrides a dependency'),
      '',
    ]);
  });

  test('as late as possible uses up the total float, and takes what follows along', () => {
    const tasks = [task(1, 10), task(2, 2, { ConstraintType: 1 }), task(3, 1, { PredecessorLink: link(2) })];
    expect(datesOf(microsoft(tasks))).toMatchObject({
      2: '03-11 08:00 to 03-12 17:00, float 0',
      3: '03-13 08:00 to 03-13 17:00, float 0',
    });
  });

  test('a split task keeps its pause, which a spread leaves alone', () => {
    const split = afterThreeDays({ Start: '2026-03-02T08:00:00', Finish: '2026-03-10T17:00:00' });
    expect(datesOf(split)[2]).toBe('03-02 08:00 to 03-10 17:00, float 0');
    const { constraints } = parsePlan(split, { spread: [0.5, 1, 2] });
    expect(constraints.find(({ id }) => id === '2')).toMatchObject({ min: 40 + 8, max: 40 + 32 });
  });

  test('stored ones are compared, and never used', () => {
    const stale = afterThreeDays({ Start: '2026-07-01T08:00:00', Finish: '2026-07-02T17:00:00' });
    expect(datesOf(stale)).toEqual(datesOf(afterThreeDays({})));
    expect(warningsOf(stale)).toContain('"t2" (2026-03-03T17:00, not 2026-07-02T17:00)');
    expect(warningsOf(afterThreeDays({ Finish: '2026-03-03T17:00:00' }))).toBe('');
  });
});

describe('calendars', () => {
  const holidays = (Exception, to = '2026-05-31') => {
    const TimePeriod = { FromDate: '2026-03-02T00:00:00', ToDate: `${to}T23:59:00` };
    const Calendar = standard({ Exceptions: { Exception: { TimePeriod, DayWorking: 0, ...Exception } } });
    return Object.keys(
      parsePlan(microsoft([task(1, 1)], { Calendars: { Calendar } })).calendar.exceptions,
    ).join(' ');
  };

  test.each([
    [{ Type: 1 }, '2026-03-03', '2026-03-02 2026-03-03'],
    [{ Type: 7, Period: 2 }, '2026-03-06', '2026-03-02 2026-03-04 2026-03-06'],
    [{ Type: 6, Period: 2, DaysOfWeek: 2 + 32 }, '2026-03-22', '2026-03-02 2026-03-06 2026-03-16 2026-03-20'],
    [{ Type: 4, MonthDay: 31 }, '2026-04-30', '2026-03-31 2026-04-30'],
    [{ Type: 5, Period: 2, MonthItem: 8, MonthPosition: 4 }, '2026-05-31', '2026-03-27 2026-05-29'],
    [{ Type: 2, Month: 11, MonthDay: 24 }, '2027-12-31', '2026-12-24 2027-12-24'],
    [{ Type: 3, Month: 10, MonthItem: 7, MonthPosition: 3 }, '2027-12-31', '2026-11-26 2027-11-25'],
  ])('the exception %j recurs', (exception, to, days) => {
    expect(holidays(exception, to)).toBe(days);
  });

  test('a derived one keeps what it does not change, and a work week holds between its dates', () => {
    const TimePeriod = { FromDate: '2026-03-09T00:00:00', ToDate: '2026-03-15T23:59:00' };
    const derived = {
      ...{ UID: 2, BaseCalendarUID: 1, WeekDays: { WeekDay: { DayType: 7, ...hours('16:00-00:00') } } },
      WorkWeeks: { WorkWeek: { TimePeriod, WeekDays: { WeekDay: { DayType: 2, DayWorking: 0 } } } },
    };
    const text = microsoft([task(1, 6), task(2, 1, { PredecessorLink: link(1) })], {
      CalendarUID: 2,
      Calendars: { Calendar: [standard(), derived] },
    });
    expect(Object.values(datesOf(text))).toEqual([
      '03-02 08:00 to 03-08 00:00, float 0',
      '03-10 08:00 to 03-10 17:00, float 0',
    ]);
  });

  test('a second one is kept only if it differs', () => {
    const second = (more) =>
      afterThreeDays(
        { CalendarUID: 2 },
        { Calendars: { Calendar: [standard(), standard({ UID: 2, Name: 'Other', ...more })] } },
      );
    expect(parsePlan(second({})).calendars).toBeUndefined();
    const saturdays = second({ WeekDays: { WeekDay: { DayType: 7, DayWorking: 1 } } });
    expect(Object.keys(parsePlan(saturdays).calendars)).toEqual(['Other']);
  });

  test('elapsed work goes on through nights and weekends', () => {
    const text = afterThreeDays({ PredecessorLink: link(1), Duration: 'PT72H0M0S', DurationFormat: 8 });
    expect(datesOf(text)[2]).toBe('03-04 17:00 to 03-07 17:00, float 0');
  });
});

describe('progress', () => {
  test('is the facts up to the status date, and a spread changes only what is left', () => {
    const plan = parsePlan(FULL_XML, { spread: [0.5, 1, 2] });
    expect(plan.progress).toEqual({ now: 24, happened: { 't1.start': 0, 't1.end': 16, 't3.start': 16 } });
    const links = plan.constraints.filter(({ contingent }) => contingent);
    expect(links.map(({ name, min, max }) => `${name} ${min} ${max}`)).toEqual([
      't3 20 56',
      't4 4 16',
      't5 4 16',
    ]);
    expect(check(plan)).toMatchObject({ controllable: true, broken: [] });
    expect(plan.warnings).toEqual([]);
  });

  test('late work stays before the status date, with a warning', () => {
    const text = afterThreeDays(
      { ActualStart: '2026-03-09T08:00:00', ActualFinish: '2026-03-09T17:00:00' },
      { StatusDate: '2026-03-10T17:00:00' },
    );
    expect(Object.values(datesOf(text))).toEqual([
      '03-02 08:00 to 03-04 17:00, float 24',
      '03-09 08:00 to 03-09 17:00, float 0',
    ]);
    expect(warningsOf(text)).toMatch(/before the status date.*"t1"/);
    expect(check(parsePlan(text, { spread: [0.5, 1, 2] })).controllable).toBe(true);
  });

  test('a lag counts from when a summary really finished', () => {
    const done = { OutlineLevel: 2, ActualStart: '2026-03-02T08:00:00', ActualFinish: '2026-03-02T17:00:00' };
    const text = microsoft(
      [task(1, 1), task(2, 1, done), task(3, 1, { PredecessorLink: link(1, 'FS', 3) })],
      { StatusDate: '2026-03-04T17:00:00' },
    );
    expect(datesOf(text)[3]).toContain('03-06 08:00');
  });
});

test('resources are known, and constrain nothing unless asked', () => {
  const plan = parsePlan(FULL_XML);
  expect(plan).toMatchObject({ resources: { crane: 2 }, ignoresResources: true });
  expect(plan.constraints.find(({ id }) => id === '4')).toMatchObject({ uses: { crane: 1 }, lane: 't2' });
  expect(parsePlan(FULL_XML, { resources: 'use' }).ignoresResources).toBe(false);
});

test.each([
  [{ ConstraintType: 4 }, 'a constraint with no date'],
  [{ LevelingDelay: 4800 }, 'levelling delays'],
  [{ PercentComplete: 50 }, 'no actual start'],
  [{ IsSubproject: 1 }, 'inserted project'],
  [{ CalendarUID: 9 }, 'a calendar that is not in the file'],
  [{ Duration: undefined }, 'takes no time'],
  [{ PredecessorLink: link(9) }, 'not in the file'],
])('warns of %j', (more, warning) => {
  expect(parsePlan(afterThreeDays(more)).warnings).toEqual([expect.stringMatching(`${warning}.*"t2"`)]);
});

test.each([
  [afterThreeDays({ Duration: '2 days' }), /^plan:\d+: "Duration" is "2 days"; write a duration as PT8H0M0S/],
  [afterThreeDays({ Deadline: '03/09/2026' }), '"Deadline" is "03/09/2026"'],
  [afterThreeDays({ UID: 1, OutlineLevel: 2 }), 'the UID "1" is already used'],
  [afterThreeDays({ PredecessorLink: { ...link(1), Type: 7 } }), '"Type" is "7"'],
  [FULL_XML.slice(0, -200), 'not valid XML'],
  [microsoft([]), 'the project has no tasks'],
  ['<Project Sdk="Microsoft.NET.Sdk"/>', 'neither GraphML nor a Microsoft Project file'],
  ['<?xml version="1.0"?><!-- <a> --><APIBusinessObjects/>', 'Export > Primavera PM (XER)'],
  ['MPX,Microsoft Project for Windows,4.0,ANSI\n10,$,1', 'save it as XML'],
])('refusal %#', (text, message) => {
  expect(refusal(text)).toMatch(message);
});
