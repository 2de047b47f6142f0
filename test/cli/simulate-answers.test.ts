import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rehearse, root, scratch, shell } from '../support/cli.js';

const house = readFileSync(join(root, 'scenarios/house-extension.yaml'), 'utf8');

test('a refusal is short, and its command gives a time that keeps its chance as a deadline', () => {
  const cwd = scratch({ 'my plan.yaml': house });
  const refusal = rehearse(['simulate', 'my plan.yaml', '--runs', '500', '--percentiles', '90'], { cwd });
  const lines = refusal.stdout.trim().split('\n');
  expect(refusal.status).toBe(1);
  expect(lines.length).toBeLessThanOrEqual(8);
  const { stdout } = shell(lines.at(-1), { cwd });
  expect(stdout).toMatch(
    /succeeded.*\n.*not controllable.*\n\nMedian finish +\w{3} 2026-[^]*90% chance[^]*What drives the finish/,
  );
  const [, deadline] = /80% chance .*\(([\d.]+) d\)/.exec(stdout);
  const kept = JSON.parse(shell(`${lines.at(-1)} --deadline ${deadline} --json`, { cwd }).stdout);
  expect(kept.deadline.rate).toBeGreaterThanOrEqual(0.8);
  expect(kept.deadline.rate).toBeLessThan(0.81);
});

test('workers and shards change no byte of the percentiles, the activities or the call sheet', () => {
  const cwd = scratch({ 'plan.yaml': house.replace(/^deadline.*/m, 'deadline: 200') });
  const sheet = () => readFileSync(join(cwd, 'sheet.csv'), 'utf8');
  // With 10,500 runs the first of two shards lacks some of the kept runs, and with 21,000 it has them all.
  for (const runs of ['10500', '21000']) {
    const flags = ['simulate', 'plan.yaml', '--runs', runs, '--percentiles', 'P70,99.9', '--json'];
    const whole = rehearse([...flags, '--workers', '2', '--call-sheet', 'sheet.csv'], { cwd });
    const rows = sheet();
    const input = ['2/2', '1/2']
      .map((shard) => rehearse([...flags, '--shard', shard], { cwd }).stdout)
      .join('');
    expect(rehearse(['merge', '-', '--json', '--call-sheet', 'sheet.csv'], { cwd, input }).stdout).toBe(
      whole.stdout,
    );
    expect(sheet()).toBe(rows);
    expect(whole.json()).toMatchObject([{ activityRuns: 10_000, makespan: { 'p99.9': expect.any(Number) } }]);
    expect(rows).toMatch(/^name,criticality,sensitivity,start_date_p10,.*\nsurvey,1,0,2026-03-02 08:00,/);
  }
});

test('shards of plans that differ only in a later key do not merge', () => {
  const shard = (input, place) =>
    rehearse(['simulate', '-', '--deadline', '200', '--runs', '4', '--json', '--shard', place], { input })
      .stdout;
  const first = shard(house, '1/2');
  for (const edit of [
    ['coefficient: 0.5', 'coefficient: 0.6'],
    ['2026-04-06', '2026-04-07'],
    ['unit: d', 'unit: d\nlatency: 1'],
  ]) {
    const { status, stderr } = rehearse(['merge', '-'], {
      input: first + shard(house.replace(...edit), '2/2'),
    });
    expect([status, stderr]).toEqual([2, expect.stringContaining('is of a different plan')]);
  }
});

test('a stored shard merges with a new one', () => {
  const cwd = join(root, 'test/release/c0d0c08');
  const [stored] = readFileSync(join(cwd, 'shards.jsonl'), 'utf8').split('\n');
  const fresh = rehearse(['simulate', 'commute.yaml', '--runs', '2000', '--shard', '2/2', '--json'], {
    cwd,
  }).stdout;
  expect(rehearse(['merge', '-', '--json'], { input: `${stored}\n${fresh}` }).json()).toMatchObject([
    { ...JSON.parse(readFileSync(join(cwd, 'merged.json'), 'utf8')), activities: [], deadline: null },
  ]);
});

test('a plan with nothing uncertain says so first, and its advice works', () => {
  const ranges = 'name,min,max,after\nDig,2,8,\nPour,2,6,Dig\n';
  const firstLines = (input, ...flags) =>
    rehearse(['simulate', '-', '--runs', '9', ...flags], { input }).stdout.split('\n\n')[1];
  expect(firstLines(ranges)).toMatch(/^Nothing is uncertain[^]*best case[^]*"contingent" to true/);
  expect(firstLines('name,min,max,after,contingent\nDig,2,8,,true\n')).toMatch(/^100% succeeded/);
  const exact = 'activities: [{ name: a, duration: 3 }]';
  expect(firstLines(exact)).toMatch(/^Nothing is uncertain[^]*--spread 0.8,1,1.5/);
  expect(firstLines(exact, '--spread', '0.8,1,1.5')).toMatch(/^100% succeeded/);
});

test('a rare failure is given as a rate, with its interval', () => {
  const cwd = scratch({
    'plan.yaml': 'deadline: 2\nactivities: [{ name: a, estimate: [1, 1, 2] }]',
    'rare.mjs': 'export default ({ run }) => (run < 2 ? 3 : 1);',
  });
  const { stdout } = rehearse(['simulate', 'plan.yaml', '--nature', 'rare.mjs', '--runs', '200000'], { cwd });
  expect(stdout).toContain('(95% interval 99.996% to 99.9997%)');
  expect(stdout).toContain('The failure rate is 1.0e-5, about 1 in 100,000 (95% interval 2.7e-6 to 3.6e-5).');
});

test('a forced failure is not passed off as unavoidable, and nor are forced windows as safe', () => {
  const forced = ['scenarios/house-extension.yaml', '--force'];
  expect(rehearse(['run', ...forced, '--nature', 'max']).stdout).toContain(
    'It does not show that every policy would fail in this run.',
  );
  const caution = 'a policy with no unsafe runs can still cause failures';
  expect(rehearse(['compare', ...forced, '--runs', '10']).stdout).toContain(caution);
  expect(rehearse(['compare', 'scenarios/rover.yaml', '--force', '--runs', '10']).stdout).not.toContain(
    caution,
  );
});
