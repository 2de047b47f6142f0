import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rehearse, root, scratch } from '../support/cli.js';

const crane = readFileSync(join(root, 'scenarios/tower-crane.yaml'), 'utf8');

test('--out adds the orderings to the file as it was, and narration still knows what they are for', () => {
  const cwd = scratch({ 'in.yaml': crane });
  const { status, json } = rehearse(['schedule', 'in.yaml', '--json', '--out', 'out.yaml'], { cwd });
  expect([status, json()]).toMatchObject([
    0,
    [{ scheduled: true, conflict: null, orderings: { length: 2 } }],
  ]);
  expect(readFileSync(join(cwd, 'out.yaml'), 'utf8').startsWith(crane)).toBe(true);
  expect(rehearse(['run', 'out.yaml'], { cwd }).stdout).toContain('waited for the crane');
});

test('with no schedule the status is 1, and only --force writes a plan', () => {
  const cwd = scratch({ 'in.yaml': crane });
  const args = ['schedule', 'in.yaml', '--deadline', '250', '--out', 'out.yaml'];
  expect(rehearse(args, { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('2 for "crane"'),
  });
  expect(existsSync(join(cwd, 'out.yaml'))).toBe(false);
  expect(rehearse([...args, '--force'], { cwd }).status).toBe(1);
  expect(rehearse(['schedule', 'out.yaml', '--json'], { cwd }).json()[0].orderings).toEqual([]);
});

test('a task list is warned about by other commands, and levelled by this one', () => {
  const cwd = scratch({ 'tasks.csv': 'Task,Duration,Predecessors,Resources\nDig,2,,Ann\nPaint,3,,Ann\n' });
  expect(rehearse(['check', 'tasks.csv'], { cwd }).stderr).toContain('"Ann" (needs 2, has 1) is overbooked');
  expect(rehearse(['schedule', 'tasks.csv', '--out', 'out.yaml'], { cwd }).status).toBe(0);
  expect(rehearse(['run', 'out.yaml', '--json'], { cwd }).json()[0].makespan).toBe(5);
});
