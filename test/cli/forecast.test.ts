import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rehearse, scratch } from '../support/cli.js';

const files = {
  'tasks.csv': `ID,Task,Predecessors,Duration (days)
1,Dig <b>,,10
2,Dug,1,0
3,Pour,2SS+1,6
4,Cure,3;1FF,4
`,
  'ranges.csv': 'Task,Min,Likely,Max\n*,90%,100%,150%\nPour,5,6,12\n',
};
const PLAN = [
  'tasks.csv',
  '--ranges',
  'ranges.csv',
  '--start',
  '2026-03-02',
  '--calendar',
  'mon-fri',
  '--deadline',
  '2026-04-02',
];

test('workers and shards change no byte of a forecast', () => {
  const cwd = scratch(files);
  const json = (...more: string[]): string =>
    rehearse(['forecast', ...PLAN, '--runs', '300', '--percentiles', '70', '--json', ...more], { cwd })
      .stdout;
  const whole = json('--workers', '1');
  expect(JSON.parse(whole)).toMatchObject({
    version: 1,
    runs: 300,
    planned: { makespan: 21, date: '2026-03-30T17:00' },
  });
  for (const workers of ['1', '3']) expect(json('--workers', workers, '--csv', `${workers}.csv`)).toBe(whole);
  expect(readFileSync(join(cwd, '3.csv'), 'utf8')).toBe(readFileSync(join(cwd, '1.csv'), 'utf8'));

  const shards = ['2/2', '1/2'].map((shard) => json('--shard', shard));
  const merge = (input: string) => rehearse(['merge', '-', '--json'], { input });
  expect(merge(shards.join('')).stdout).toBe(whole);
  expect(merge(shards[0]).stderr).toContain('shard 1/2 of tasks.csv is missing');

  writeFileSync(join(cwd, 'ranges.csv'), '*,90%,100%,160%');
  expect(merge(shards[0] + json('--shard', '1/2')).stderr).toContain('is of a different plan');
});

test('it leads with the answer, writes each file, and fails only a bar that was asked for', () => {
  const cwd = scratch(files);
  const outputs = [
    '--report',
    'r.html',
    '--figures',
    'figures',
    '--csv',
    'runs.csv',
    '--call-sheet',
    'sheet.csv',
  ];
  const { status, stdout } = rehearse(['forecast', ...PLAN, '--runs', '200', ...outputs], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /^.*\n.*\n\nThere is an 80% chance of finishing by .*\n\nPlanned finish +Mon 2026-03-30\nP50 .*\nP80 .*\nP95 .*\nDeadline +Thu 2026-04-02 +met in \d\d% of runs\n/,
  );
  const read = (name: string): string => readFileSync(join(cwd, name), 'utf8');
  expect(read('r.html')).toContain('30 Mar 2026');
  expect(read('r.html')).not.toContain('<b>');
  expect(readdirSync(join(cwd, 'figures'))).toEqual(['finish.svg', 'gantt.svg', 'tornado.svg']);
  expect(read('runs.csv').trim().split('\n')).toHaveLength(201);
  expect(read('sheet.csv').trim().split('\n')).toHaveLength(5);
  expect(rehearse(['forecast', ...PLAN, '--runs', '200', '--min-success', '0.99'], { cwd }).status).toBe(1);
});

test('a schedule with no dependencies leads with that', () => {
  const input = 'activities: [{ name: a, duration: 3 }, { name: b, duration: 4 }]';
  const { stdout } = rehearse(['forecast', '-', '--spread', '0.9,1,1.4', '--runs', '10'], { input });
  expect(stdout.split('\n')[3]).toContain('This schedule has no dependencies');
});

test('simulate points to forecast for a plan that it refuses', () => {
  const { status, stdout } = rehearse(['simulate', ...PLAN], { cwd: scratch(files) });
  expect(status).toBe(1);
  expect(stdout).toContain('"rehearse forecast" gives');
});

test('it says how to get dates only if the plan counts in days or weeks, and has none', () => {
  const isAdvised = (head: string): boolean =>
    rehearse(['forecast', '-', '--runs', '10'], {
      input: `${head}\nactivities: [{ name: dig, estimate: [1, 2, 4] }]`,
    }).stdout.includes('For dates, add --start');
  expect(['unit: days', 'unit: h', 'unit: w\nstart: 2026-03-02'].map(isAdvised)).toEqual([
    true,
    false,
    false,
  ]);
});
