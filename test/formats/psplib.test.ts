import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError, parsePlan, run } from '../../src/index.js';
import { corpusFolder, corpusPlan, describeCorpus } from '../support/corpus.js';

const STARS = '*'.repeat(72);
const SM = `${STARS}
projects                      :  1
RESOURCES
  - renewable                 :  1   R
  - nonrenewable              :  0   N
${STARS}
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      2      0        5        1        5
${STARS}
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          1           4
   3        1          1           4
   4        1          0
${STARS}
REQUESTS/DURATIONS:
jobnr. mode duration  R 1
-------------------------
  1      1     0       0
  2      1     5       2
  3      1     3       2
  4      1     0       0
${STARS}
RESOURCEAVAILABILITIES:
  R 1
    3
${STARS}
`;
const SCH = `2 1 0 0
0 1 2 1 2 [0] [0]
1 1 2 2 3 [-4] [5]
2 1 2 1 3 [-4] [3]
3 1 0
0 1 0 0
1 1 5 2
2 1 3 2
3 1 0 0
3
`.replaceAll(' ', '\t');

test.each([
  ['.sm', SM],
  ['.sch', SCH],
])('a %s file is read, with either kind of line end', async (_, text) => {
  for (const source of [text, text.replaceAll('\n', '\r\n')]) {
    expect((await run(parsePlan(source))).makespan).toBe(8);
    expect((await run(parsePlan(source, { resources: 'ignore' }))).makespan).toBe(5);
  }
});

test('a negative lag is a maximum the other way, and a release date holds the start back', async () => {
  expect((await run(parsePlan(SCH))).times).toMatchObject({ '2.start': 0, '1.start': 3 });
  expect((await run(parsePlan(SM.replace('2      0 ', '2      7 ')))).makespan).toBe(15);
});

test.each([
  [SM.replace('   2        1', '   2        3'), 'line 14: job 2 has 3 modes'],
  [SM.replace('0   N', '1   N'), 'line 5: it has resources that are used up'],
  [SM.replace('2   3', '2   9'), 'line 13: job 1 is followed by job 9, but the jobs are 1 to 4'],
  [SM.replace('5       2', '5       4'), 'line 22: "2" uses 4 of "R1", whose capacity is 3'],
  [SM.replace('5       2', '5       x'), 'line 22: expected a whole number, not "x"'],
  [SM.slice(0, SM.indexOf('RESOURCEAV')), 'it has no section "RESOURCE AVAILABILITIES"'],
  [SCH.replace('1\t1\t2\t2\t3\t[-4]', '1\t2\t2\t2\t3\t[-4 -2]'), 'line 3: job 1 has 2 modes'],
  [SCH.replace('\t[5]', ''), 'line 3: expected 7 numbers for job 1, its successors and their lags, not 6'],
  [SCH.slice(0, -2), 'line 9: it ends before the capacities'],
])('bad file %# is refused with its place and cause', (text, message) => {
  expect(() => parsePlan(text)).toThrow(InputError);
  expect(() => parsePlan(text)).toThrow(message);
});

describeCorpus('published projects', () => {
  const filesIn = (set) =>
    readdirSync(`${corpusFolder}/resources/${set}`).map((file) => `resources/${set}/${file}`);

  test('without its resources, each .sm file takes its MPM-Time', async () => {
    for (const file of filesIn('psplib')) {
      const text = readFileSync(`${corpusFolder}/${file}`, 'utf8');
      const stated = Number(/MPM-Time\s+(?:\d+\s+){5}(\d+)/.exec(text)[1]);
      expect([file, (await run(parsePlan(text, { resources: 'ignore' }))).makespan]).toEqual([file, stated]);
    }
  });

  test.each(['j10', 'j20', 'j30', 'ubo50', 'ubo100'])(
    'each file of %s has its jobs and five resources',
    (set) => {
      for (const { events, resources } of filesIn(set).map(corpusPlan)) {
        expect([events.length / 2 - 2, Object.keys(resources).length]).toEqual([Number(/\d+/.exec(set)), 5]);
      }
    },
  );
});
