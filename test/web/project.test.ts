import { expect, test } from 'vitest';
import { forecast } from '../../src/forecast/forecast.js';
import { parsePlan } from '../../src/formats/parse-plan.js';
import { ownRangeRows, rangesText, withEstimate } from '../../src/web/project/tables.js';
import { deserialise, serialise } from '../../src/web/store/source.js';
import { read } from '../../src/web/worker/checked.js';
import { companionKind, openFile } from '../../src/web/worker/open-file.js';
import { estimateProject, finishForecast, projectReport } from '../../src/web/worker/project/jobs.js';
import { readProject } from '../../src/web/worker/project/read-project.js';
import { activity, primavera } from '../formats/project/files.js';
import { styled, workbook } from '../formats/table/xlsx/workbooks.js';

const LIST = { file: 'a.csv', text: 'ID,Task,Duration (days),Predecessors\nC1,Dig,10,\nC2,Pour,5,C1\n' };
const UNDER_WAY = {
  file: 'a.yaml',
  text: `unit: d
origin: go
activities: [{ name: dig, duration: 10 }, { name: pour, estimate: [4, 5, 8], after: [dig] }]
progress: { now: 4, happened: { go: 0, dig.start: 0 } }`,
};
const XER = { file: 'a.xer', text: primavera([activity(1, 2), activity(2, 3)], []) };

test('a source is stored as version 1 unless it needs version 2, and both are read whole', () => {
  for (const [reading, version] of [
    [{ spread: '1,1,2' }, 1],
    [{ spread: '1,1,2', start: '2026-03-02', ranges: 'C1,1,2,3' }, 2],
  ] as const) {
    const json = serialise({ ...LIST, reading });
    expect([JSON.parse(json).version, deserialise(json)]).toEqual([version, { ...LIST, reading }]);
  }
});

test.each([LIST, XER])('$file gives the same plan whether or not its reading is reused', (source) => {
  for (const reading of [
    {},
    { spread: '0.9,1,2' },
    { start: '2026-03-02' },
    { start: '2026-03-02', ranges: '*,1,2,3' },
  ])
    expect(readProject({ ...source, reading }).plan).toEqual(read({ ...source, reading }));
});

test.each([
  [LIST, ['9d', '10d', '14d']],
  [UNDER_WAY, ['5.4d', '6d', '8.4d']],
  [XER, ['1.8d', '2d', '2.8d']],
])('the grey figures of source %#, written as ranges, change no forecast', async (source, first) => {
  const spread = '0.9,1,1.4';
  const { tasks } = (await estimateProject({ ...source, reading: { spread } })).project;
  expect(tasks[0].estimates).toEqual(first);
  const ranges = rangesText(tasks.map(({ key, estimates }) => [key, ...estimates]));
  const [bySpread, byRanges] = await Promise.all(
    [{ spread }, { ranges }].map((reading) => forecast(read({ ...source, reading }), { runs: 50 })),
  );
  expect(byRanges.makespan).toEqual(bySpread.makespan);
});

test('an emptied estimate goes back to its group, and the others of its row stay', async () => {
  const ranges = 'ID or name,Optimistic,Most likely,Pessimistic\nC*,90%,100%,150%\nC1,7d,10d,30d';
  const { tasks } = (await estimateProject({ ...LIST, reading: { ranges } })).project;
  const task = { key: 'C1', inherited: tasks[0].estimates };
  const rows = withEstimate(ownRangeRows(ranges), task, 2, '', 'd');
  expect(rows[1]).toEqual(['C1', '7d', '10d', '15d']);
  expect(withEstimate(rows, task, 0, '', 'd')).toEqual([rows[0]]);
});

test.each([
  ['Dig,1,2,3\n', 'ranges'],
  ['Risk,Probability,Activities,Delay\nRock,10%,C1,5d\n', 'risks'],
  ['ID,Task,Min,Likely,Max,Predecessors,Probability\nC1,Dig,1,2,3,,50%\nC2,Pour,1,2,3,C1,\n', undefined],
  ['Risk,Probability,Activities,Min,Most likely,Max\nRock,30%,C1,,6d,\n', 'risks'],
  ['Paint,1,2,3\n', undefined],
])('a dropped %j is taken for %s', (text, kind) => {
  expect(companionKind('b.csv', Buffer.from(text), LIST)).toBe(kind);
});

const HEADER = ['ID', 'Task', 'Duration', 'Predecessors'];
const WEEKS_AND_DAYS = [HEADER, [1, 'Dig', styled(5, 2), ''], [2, 'Pour', styled(4, 3), 1]];

test('a dropped workbook keeps its name, and gives the plan, unit and notes that the command reads', () => {
  const bytes = workbook({ Notes: [['Read me']], Plan: WEEKS_AND_DAYS });
  const plan = read(openFile('site.xlsx', bytes).source);
  expect(plan).toMatchObject({ unit: 'd', notes: [expect.stringContaining('site.xlsx: sheet "Plan"')] });
  expect({ ...plan, reader: 0 }).toEqual({ ...parsePlan(bytes, { file: 'site.xlsx' }), reader: 0 });
});

test("the command in the page's report names the chosen sheet, and the tables as they are saved", async () => {
  const { source } = openFile(
    'site.xlsx',
    workbook({ North: WEEKS_AND_DAYS, South: WEEKS_AND_DAYS }),
    'South',
  );
  await estimateProject({ ...source, reading: { ranges: 'Dig,5,10,20\nPaint,1,2,3' } });
  await finishForecast(undefined);
  const report = projectReport();
  expect(report).toContain('forecast site.xlsx --sheet South --ranges site-ranges.csv');
  expect(report).not.toMatch(/[^-]ranges\.csv/);
});
