import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rehearse, root, scratch } from '../support/cli.js';

const kitchen = readFileSync(join(root, 'scenarios/kitchen.yaml'), 'utf8');
const mended = kitchen.replace('min: 5, max: 10', 'min: 0, max: 10');

test('--json gives the result, and --out the same file but for one number', () => {
  const windows = (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
  const cwd = scratch({ 'in.yaml': windows(kitchen) });
  const { status, json } = rehearse(['repair', 'in.yaml', '--json', '--out', 'out.yaml'], { cwd });
  const changes = [{ constraint: 'warn', bound: 'min', from: 5, to: 0 }];
  expect([status, json()]).toEqual([
    0,
    [{ file: 'in.yaml', repaired: true, cost: 5, optimal: true, changes, obstacle: null, out: 'out.yaml' }],
  ]);
  expect(readFileSync(join(cwd, 'out.yaml'), 'utf8')).toBe(windows(mended));
});

test('the plan itself is replaced only when asked', () => {
  const cwd = scratch({ 'in.yaml': kitchen });
  const refused = rehearse(['repair', 'in.yaml', '--out', './in.yaml'], { cwd });
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('--overwrite')]);
  expect(readFileSync(join(cwd, 'in.yaml'), 'utf8')).toBe(kitchen);
  expect(rehearse(['repair', 'in.yaml', '--out', 'in.yaml', '--overwrite'], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, 'in.yaml'), 'utf8')).toBe(mended);
});

test('in a pipe, the plan goes to standard output and the account to standard error', () => {
  const { status, stdout, stderr } = rehearse(['repair', '-', '--out', '-'], { input: kitchen });
  expect([status, stdout]).toEqual([0, mended]);
  expect(stderr).toContain('<stdin>:15  lower the min of "warn" from 5 to 0');
});

test('the name of --out picks the format', () => {
  const out = join(scratch(), 'out.stnu');
  expect(rehearse(['repair', 'scenarios/kitchen.yaml', '--out', out]).status).toBe(0);
  expect(readFileSync(out, 'utf8')).toContain('<graphml');
  expect(rehearse(['check', out]).status).toBe(0);
});

test('with no repair, it names what may not move, writes nothing and exits 1', () => {
  const cwd = scratch({ 'in.yaml': kitchen.replace('name: warn,', 'name: warn, fixed: true,') });
  const { status, stdout } = rehearse(['repair', 'in.yaml', '--only', 'requirements', '--out', 'out.yaml'], {
    cwd,
  });
  expect([status, existsSync(join(cwd, 'out.yaml'))]).toEqual([1, false]);
  expect(stdout).toContain('Marked as fixed: "warn"');
  expect(stdout).toContain('Ruled out by --only requirements: "bake"');
});

test('a search cut short says so', () => {
  const { status, stdout } = rehearse(['repair', 'scenarios/operating-theatre.yaml', '--limit', '0.001']);
  expect([status, stdout]).toEqual([0, expect.stringContaining('a cheaper repair may exist')]);
});

test('bad input exits 2', () => {
  const missing = rehearse(['repair', 'absent.yaml', '--json']);
  expect([missing.status, missing.json()]).toEqual([
    2,
    [{ file: 'absent.yaml', error: expect.stringContaining('no such file') }],
  ]);
  expect(rehearse(['repair', 'scenarios/kitchen.yaml', '--limit', 'lots']).status).toBe(2);
});

test('a task list is repaired into a plan of ours, and is never written over', () => {
  const list = 'Task,Duration,Predecessors,Owner\ndig,4,,Site\npour,3,dig,Site\n';
  const cwd = scratch({ 'tasks.csv': list });
  const repairTo = (...out) => rehearse(['repair', 'tasks.csv', '--deadline', '6', '--out', ...out], { cwd });
  expect([repairTo('tasks.csv', '--overwrite').status, repairTo('fixed.xlsx').status]).toEqual([2, 2]);
  expect(readFileSync(join(cwd, 'tasks.csv'), 'utf8')).toBe(list);
  expect(repairTo('-').stdout).toContain('deadline: 7');
});
