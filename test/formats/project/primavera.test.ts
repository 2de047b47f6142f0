import { describe, expect, test } from 'vitest';
import { parsePlan } from '../../../src/formats/parse-plan.js';
import { check } from '../../../src/pipeline/check.js';
import { refusal } from '../samples.js';
import { activity, calendarData, datesOf, FULL_XER, primavera, project, relation } from './files.js';

test('a start milestone is on Monday morning, and a finish milestone on Friday evening', () => {
  const tasks = [
    activity(1, 5),
    activity(2, 0, { task_type: 'TT_Mile' }),
    activity(3, 0, { task_type: 'TT_FinMile' }),
    activity(4, 9, { task_type: 'TT_LOE' }),
  ];
  expect(datesOf(primavera(tasks, [relation(1, 2), relation(1, 3), relation(4, 1)]))).toEqual({
    1: '03-02 08:00 to 03-06 17:00, float 0',
    2: '03-09 08:00 to 03-09 08:00, float 0',
    3: '03-06 17:00 to 03-06 17:00, float 0',
  });
});

test.each([
  ['CS_MSOA', '03-10 08:00', '03-10 08:00 to 03-11 17:00, float 0'],
  ['CS_MSOB', '03-04 08:00', '03-05 08:00 to 03-06 17:00, float -8'],
  ['CS_MSO', '03-04 08:00', '03-05 08:00 to 03-06 17:00, float -8'],
  ['CS_MEOA', '03-10 17:00', '03-09 08:00 to 03-10 17:00, float 0'],
  ['CS_MEOB', '03-05 17:00', '03-05 08:00 to 03-06 17:00, float -8'],
  ['CS_MEO', '03-10 17:00', '03-09 08:00 to 03-10 17:00, float 0'],
  ['CS_MANDSTART', '03-04 08:00', '03-04 08:00 to 03-05 17:00, float 0'],
  ['CS_MANDFIN', '03-05 17:00', '03-04 08:00 to 03-05 17:00, float 0'],
])('%s on %s', (type, date, dates) => {
  for (const suffix of ['', '2']) {
    const constraint = { [`cstr_type${suffix}`]: type, [`cstr_date${suffix}`]: `2026-${date}` };
    expect(datesOf(primavera([activity(1, 3), activity(2, 2, constraint)], [relation(1, 2)]))[2]).toBe(dates);
  }
});

describe('progress', () => {
  const updated = (tasks, relations, override = 'N') =>
    primavera(tasks, relations, {
      PROJECT: [project({ last_recalc_date: '2026-03-09 08:00' })],
      SCHEDOPTIONS: [{ proj_id: 1, sched_progress_override: override }],
    });
  const started = { act_start_date: '2026-03-03 08:00' };
  const finished = { ...started, act_end_date: '2026-03-04 17:00' };

  test('what is left runs from the data date, and only that is spread', () => {
    const text = updated(
      [activity(1, 0, finished), activity(2, 2, started), activity(3, 1)],
      [relation(2, 3, 'SS', 5)],
    );
    expect(datesOf(text)).toEqual({
      1: '03-03 08:00 to 03-04 17:00, float 0',
      2: '03-03 08:00 to 03-10 17:00, float 0',
      3: '03-10 08:00 to 03-10 17:00, float 0',
    });
    const plan = parsePlan(text, { spread: [0.5, 1, 2] });
    expect(plan.progress).toEqual({ now: 40, happened: { 't1.start': 8, 't1.end': 24, 't2.start': 8 } });
    expect(plan.constraints.find(({ name }) => name === 't2')).toMatchObject({ min: 32 + 8, max: 32 + 32 });
    expect(check(plan)).toMatchObject({ controllable: true, broken: [] });
  });

  test.each([
    ['N', '03-12 08:00 to 03-13 17:00', '03-12 08:00'],
    ['Y', '03-03 08:00 to 03-10 17:00', '03-09 08:00'],
  ])('work out of sequence, with progress override %s', (override, running, afterFinished) => {
    const tasks = [activity(1, 3), activity(2, 2, started), activity(3, 0, finished), activity(4, 1)];
    const text = updated(tasks, [relation(1, 2), relation(1, 3), relation(3, 4)], override);
    expect(datesOf(text)[2]).toContain(running);
    expect(datesOf(text)[4]).toContain(afterFinished);
    expect(check(parsePlan(text))).toMatchObject({ controllable: true, broken: [] });
  });

  test('work may have begun before the planned start', () => {
    const text = primavera([activity(1, 1, { act_start_date: '2026-02-26 08:00' }), activity(2, 1)]);
    expect(Object.values(datesOf(text))).toEqual([
      '02-26 08:00 to 03-02 17:00, float 0',
      '03-02 08:00 to 03-02 17:00, float 0',
    ]);
  });
});

describe('calendars', () => {
  const base = {
    clndr_id: 1,
    clndr_name: 'Standard',
    clndr_data: calendarData(undefined, '(0||0(d|46084)())'),
  };

  test('inherit holidays, and an exception may add work', () => {
    const saturday = '(0||0(d|46088)((0||0(s|8:00 AM|f|4:00 PM)())))';
    const CALENDAR = [base, { clndr_id: 2, base_clndr_id: 1, clndr_data: calendarData(undefined, saturday) }];
    const text = primavera([activity(1, 5, { clndr_id: 2 })], [], { CALENDAR });
    expect(datesOf(text)[1]).toBe('03-02 08:00 to 03-07 16:00, float 0');
    expect(parsePlan(text).warnings).toEqual([]);
  });

  test('a second one is honoured', () => {
    const CALENDAR = [
      { ...base, clndr_data: calendarData() },
      { clndr_id: 2, clndr_name: 'Curing', clndr_data: calendarData([1, 2, 3, 4, 5, 6, 7]) },
    ];
    const text = primavera([activity(1, 7, { clndr_id: 2 }), activity(2, 1)], [relation(1, 2)], { CALENDAR });
    expect(datesOf(text)[2]).toContain('03-09 08:00');
    expect(datesOf(text)[1]).toBe('03-02 08:00 to 03-08 17:00, float 0');
    expect(parsePlan(text).warnings).toEqual([]);
  });
});

describe('several projects', () => {
  const two = (export_flag) =>
    primavera(
      [activity(1, 1), activity(2, 3, { proj_id: 2, early_end_date: '2026-03-04 17:00' })],
      [relation(2, 1, 'FS', 1)],
      {
        PROJECT: [project(), project({ proj_id: 2, proj_short_name: 'Roads', export_flag })],
      },
    );

  test('need a choice, unless only one was exported', () => {
    expect(refusal(two('Y'))).toBe(
      'plan: it holds 2 projects; choose one with --project "P1" (1 task) or "Roads" (1 task)',
    );
    expect(Object.keys(datesOf(two('Y'), { project: 'roads' }))).toEqual(['2']);
    expect(() => parsePlan(two('Y'), { project: 'Raods' })).toThrow('it has no project "Raods"');
    expect(parsePlan(two('N')).warnings[0]).toContain('--project chooses "Roads"');
  });

  test('a link from another is a date, with a warning', () => {
    expect(datesOf(two('Y'), { project: 'P1' })).toEqual({ 1: '03-06 08:00 to 03-06 17:00, float 0' });
    expect(parsePlan(two('Y'), { project: 'P1' }).warnings).toEqual([
      expect.stringContaining('on another project'),
    ]);
  });
});

test('keeps lanes, resources and the date that the project must finish by', () => {
  const plan = parsePlan(FULL_XER);
  expect(plan).toMatchObject({ resources: { crane: 1 }, ignoresResources: true, warnings: [] });
  expect(plan.constraints.find(({ id }) => id === '3').lane).toBe('Civil');
  expect(plan.constraints.find(({ id }) => id === '4').uses).toEqual({ crane: 0.5 });
  expect(plan.constraints.find(({ name }) => name === 'deadline').max).toBe(64 * 8);
});

test('reads a decimal comma and a doubled quotation mark', () => {
  const { constraints } = parsePlan(
    primavera([activity(1, 0, { remain_drtn_hr_cnt: '7,5', task_name: '6"" pipe' })]),
  );
  expect(constraints[0]).toMatchObject({ name: '6" pipe', min: 7.5 });
});

test.each([
  [FULL_XER.slice(0, FULL_XER.indexOf('%T\tTASKPRED')), 'it is cut short'],
  [FULL_XER.replace('PR_SS', 'PR_XX'), /^plan:\d+: "pred_type" is "PR_XX"/],
  [FULL_XER.replace('CS_MSOA', 'CS_SOON'), '"cstr_type" is "CS_SOON"'],
  [FULL_XER.replace('t4', 't\n4'), 'broken in two'],
  [FULL_XER.replace('2026-03-03 17:00', '2026-03-01 17:00'), 'before its actual start'],
  [FULL_XER.replaceAll('\t', ','), 'tabs have been removed'],
  [primavera([activity(1, -1)]), 'which is negative'],
])('refusal %#', (text, message) => {
  expect(refusal(text)).toMatch(message);
});
