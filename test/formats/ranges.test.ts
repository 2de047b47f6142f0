import { describe, expect, test } from 'vitest';
import { check, parsePlan, type ParseOptions } from '../../src/index.js';
import { asWritten } from '../../src/plan/as-written.js';

const TASKS = `ID,Task,Predecessors,Duration (days)
A10,Dig,,10
A20,Pour,A10,4
B10,Pour,A20,6
M1,Done,B10,0
`;

function boundsOf(options: ParseOptions, text = TASKS): number[][] {
  const { constraints } = parsePlan(text, options);
  return constraints.filter(({ kind }) => kind === 'activity').map(({ min, max }) => [min, max]);
}

describe('ranges', () => {
  test('a later row wins, the spread covers the others, and a pattern leaves milestones alone', () => {
    expect(
      boundsOf({ ranges: 'A*,90%,100%,150%\ndig,1w,10,3w', spread: [0.5, 1, 2], calendar: 'mon-fri' }),
    ).toEqual([
      [5, 15],
      [3.6, 6],
      [3, 12],
      [0, 0],
    ]);
    expect(boundsOf({ ranges: '*,1,2,3\nB10,100%,100%,100%', spread: [0.5, 1, 2] }).slice(1)).toEqual([
      [1, 3],
      [6, 6],
      [0, 0],
    ]);
  });

  test.each([
    'Pour,50%,100%,150%',
    'What,a,b,c\n# a comment\nPour,50 %,100 %,150 %',
    '\ufeffRanges for May\r\nActivity ID;Activity Name;Max %;Min %;Most likely %\r\nA10;Dig;;;\r\n;Pour;150,0;50;100\r\n',
  ])('a name that tasks share matches them all: %j', (ranges) => {
    expect(boundsOf({ ranges })).toEqual([
      [10, 10],
      [2, 6],
      [3, 9],
      [0, 0],
    ]);
  });

  test('only the remaining duration varies', () => {
    const plan = `
activities:
  - { name: a, duration: 2 }
  - { name: b, duration: 10, after: a }
progress: { now: 6, happened: { a.start: 0, a.end: 2, b.start: 2 } }`;
    expect(boundsOf({ ranges: '*,50%,100%,200%' }, plan)).toEqual([
      [2, 2],
      [7, 16],
    ]);
    expect(parsePlan(plan, { ranges: 'b,1,2,3' }).warnings).toEqual([
      'for work under way, the ranges give the time that remains: "b"',
    ]);
  });

  test('percentages leave its own range to work that has outlasted its most likely duration', () => {
    const plan =
      'activities: [{ name: a, estimate: [5, 8, 20] }]\nprogress: { now: 10, happened: { a.start: 0 } }';
    expect(boundsOf({ ranges: '*,90%,100%,150%' }, plan)).toEqual([[5, 20]]);
  });

  test('elapsed time is for an activity that counts it', () => {
    const tasks = TASKS.replace('Dig,,10', 'Dig,,10ed');
    const read = (ranges: string) => parsePlan(tasks, { ranges, start: '2026-03-02', calendar: 'mon-fri' });
    for (const ranges of ['Dig,12eh,1ed,1ew', 'Dig,12h,1d,1w'])
      expect(asWritten(read(ranges).constraints[0])).toMatchObject({ min: 0.5, max: 7 });
    expect(() => read('A*,1ed,2ed,3ed')).toThrow(/is elapsed time, but "Pour.*" counts working time/);
  });

  test('percentages that can only shorten the work get a warning', () => {
    const { warnings } = parsePlan(TASKS, { ranges: 'ID,Min %,Likely %,Max %\nA10,0.9,1,1.4' });
    expect(warnings).toEqual([expect.stringContaining('"A10" is under 100%')]);
  });

  test('a row that matches nothing gets a warning', () => {
    const { warnings } = parsePlan(TASKS, { ranges: 'A10,1,2,3\nDigg,1,2,3', rangesFile: 'r.csv' });
    expect(warnings).toEqual([expect.stringMatching(/^r\.csv:2: "Digg" matches no activity.*"Dig"/)]);
  });

  test.each([
    ['A10,1,2,3\nZ,3,2,1', /^r\.csv:2: the estimates of "Z", 3, 2, 1, must be in order/],
    ['A10,1,2,3\nA20,1,2', /^r\.csv:2: "A20" has no pessimistic estimate/],
    [
      'A10,1,2,3\nA20,1,soon,3',
      /^r\.csv:2: the most likely estimate of "A20" is "soon", which is not a number/,
    ],
    ['A10,0%,+10%,+130%', /^r\.csv:1: "A10" has the estimate "\+10%"; a percentage is of the whole/],
    ['A10,-1,0,3', /^r\.csv:1: the optimistic estimate of "A10" must be finite, and not negative/],
    ['A10,1,2,3,4', /^r\.csv:1: "A10" has more than three estimates/],
    [',1,2,3', /^r\.csv:1: this row has no ID or name/],
    ['A10,50%,3,4', /^r\.csv:1: the estimates of "A10", 50%, 3, 4, must be in order/],
    ['', /^r\.csv: it holds no ranges/],
  ])('%j is refused with its file and line', (ranges, message) => {
    expect(() => parsePlan(TASKS, { ranges, rangesFile: 'r.csv', file: 'plan.csv' })).toThrow(message);
  });
});

describe('a given start and calendar', () => {
  const finishOf = (text: string, options: ParseOptions): string | undefined =>
    check(parsePlan(text, options), { float: true }).floats!.at(-1)!.earlyFinishDate;

  test('date a task list as its own rows would', () => {
    const given = finishOf(TASKS, { start: '2026-03-02', calendar: 'mon-fri' });
    expect(given).toBe('2026-03-27T17:00');
    expect(finishOf(`start,2020-01-01\n${TASKS}`, { start: '2026-03-02', calendar: 'Monday-Friday' })).toBe(
      given,
    );
  });

  test("replace a plan's working days, and keep its holidays", () => {
    const plan = 'unit: d\ncalendar: { holidays: [2026-03-03] }\nactivities: [{ name: a, duration: 5 }]';
    expect(finishOf(plan, { start: '2026-03-02', calendar: 'mon-sat' })).toBe('2026-03-07T17:00');
  });

  test('a start with no calendar gets a note that names the flag', () => {
    expect(parsePlan(TASKS, { start: '2026-03-02' }).notes!.join()).toContain('--calendar mon-fri');
  });

  test('are refused by name if they make no sense', () => {
    expect(() => parsePlan(TASKS, { start: 'March' })).toThrow('--start is "March", which is not a date');
    expect(() => parsePlan(TASKS, { calendar: 'weekly' })).toThrow('--calendar is "weekly"');
  });
});

test('work that finished at another time than planned breaks nothing, if its duration was meant to vary', () => {
  const text = 'activities: [{ name: dig, duration: 10 }, { name: pour, duration: 5, after: [dig] }]';
  const progress = { now: 11, happened: { 'dig.start': 0, 'dig.end': 11 } };
  const brokenWith = (options) => check(parsePlan(text, { progress, ...options })).broken;
  expect([{}, { spread: [0.9, 1, 1.4] }, { ranges: 'dig,9,10,14' }].map(brokenWith)).toEqual([
    ['dig'],
    [],
    [],
  ]);
});
