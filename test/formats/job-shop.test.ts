import { expect, test } from 'vitest';
import { parsePlanLazily } from '../../src/formats/parse-plan-lazily.js';
import { parsePlan } from '../../src/formats/parse-plan.js';
import { isImported } from '../../src/formats/readers.js';
import { run } from '../../src/index.js';
import { JOB_SHOPS } from './job-shops.js';
import { refusal } from './samples.js';

const {
  'JSPLIB job shop': JSPLIB,
  'OR-Library job shop': OR_LIBRARY,
  'Taillard job shop': TAILLARD,
} = JOB_SHOPS;

test.each([
  ...Object.entries(JOB_SHOPS),
  ['shop with tabs and CRLF', JSPLIB.replace(/ +/g, '\t').replaceAll('\n', '\r\n')],
  ['shop in two tables with no headings', '2 3\n3 2 2\n4 1 3\n1 2 3\n2 1 3'],
])('a %s is read', async (_, text) => {
  const plan = parsePlan(text);
  expect([plan.notes, plan.warnings]).toEqual([['read as a job shop: 2 jobs on 3 machines'], []]);
  expect(isImported(plan)).toBe(true);
  expect(await parsePlanLazily(text, {})).toEqual(plan);
  expect(await run(plan)).toMatchObject({ makespan: 10, times: { 'J1-2.start': 4, 'J2-3.start': 5 } });
  expect((await run(parsePlan(text, { resources: 'ignore' }))).makespan).toBe(8);
});

test.each([OR_LIBRARY, TAILLARD])('--project chooses among the shops of a file', (text) => {
  const both = text + text.replace(/\b4\b/, '40');
  expect(refusal(both, 'shop')).toBe('shop: it holds 2 job shops; give --project a number from 1 to 2');
  const durationIn = (project: string) =>
    parsePlan(both, { project }).constraints.find(({ name }) => name === 'J2-1').max;
  expect(['1', '2'].map(durationIn)).toEqual([4, 40]);
  expect(() => parsePlan(both, { project: '3' })).toThrow('a number from 1 to 2');
});

test('a job that skips a machine is read, with a warning', () => {
  expect(parsePlan(JSPLIB.replace('  2 3\n', '\n'), { file: 'shop' }).warnings).toEqual([
    'shop:5: job 2 has 2 operations, and the shop has 3 machines; check that the line is whole',
  ]);
});

test.each([
  [JSPLIB.replace('1 4', '1 x'), ':5: expected a whole number, not "x"'],
  [JSPLIB.replace('1 4', '1 -4'), ':5: expected a whole number, not "-4"'],
  [JSPLIB.replace('1 4', '3 4'), ':5: there is no machine 3; the machines are 0 to 2'],
  [
    JSPLIB.replace('1 4', '1'),
    ':5: expected pairs of a machine and a duration for job 2, but found 5 numbers',
  ],
  [JSPLIB.replace('2 3', '3 3'), ':5: expected one line for each of 3 jobs, but found 2 lines'],
  [`${JSPLIB}0 1 1 1 2 1\n`, ':6: expected one line for each of 2 jobs, but found 3 lines'],
  ['0 3', ':1: expected the numbers of jobs and of machines, each at least 1'],
  [TAILLARD.replace(' 4 1 3', ' 4 1'), ':5: expected 3 durations for job 2, not 2'],
  [TAILLARD.replace(' 2 1 3', ' 2 1 4'), ':8: there is no machine 4; the machines are 1 to 3'],
  [TAILLARD.split('\n')[0], ': it has no line with the numbers of jobs and of machines'],
])('bad file %# is refused with its place and cause', (text, message) => {
  expect(refusal(text, 'shop')).toBe(`shop${message}`);
});

test('a collection may open with prose', () => {
  const bar = ' +++++++++++++++++++++++++++++';
  const text = `This file holds 1 instance.\n\n${bar}\n\n instance tiny\n\n${bar}\n Two jobs\n 2 2\n 0 3 1 2\n 1 4 0 1\n`;
  expect(parsePlan(text).notes).toEqual(['read as a job shop: 2 jobs on 2 machines']);
});
