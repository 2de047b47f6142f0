import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { command, rehearse, scratch } from '../support/cli.js';

const SHEET = 'name,from,to,min,max,contingent\nbake,in,out,20,35.4,yes\nlimit,in,out,,35.2,\n';
const convert = (cwd, ...args) => rehearse(['convert', 'plan.csv', ...args], { cwd });

test('writes the plan to standard output, and what is lost to standard error', () => {
  const { status, stdout, stderr } = rehearse(['convert', '-', '--to', 'graphml'], { input: SHEET });
  expect(status).toBe(0);
  expect(stderr).toMatch(/no place for constraint names[^]*multiplied by 10\n/);
  expect(rehearse(['check', '-'], { input: stdout }).status).toBe(1);
});

test('takes the format from the name of --out, or asks for it', () => {
  const cwd = scratch({ 'plan.csv': SHEET });
  expect(convert(cwd, '--out', 'plan.yml', '--json').json()).toEqual([
    { file: 'plan.csv', format: 'yaml', warnings: [], out: 'plan.yml' },
  ]);
  expect(readFileSync(join(cwd, 'plan.yml'), 'utf8')).toContain(
    '- { name: limit, from: in, to: out, max: 35.2 }',
  );
  expect(convert(cwd, '--out', 'plan.txt')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--to'),
  });
  expect(readdirSync(cwd)).toEqual(['plan.csv', 'plan.yml']);
});

test('replaces its input only when asked, by whatever path', () => {
  const cwd = scratch({ 'plan.csv': SHEET });
  symlinkSync('plan.csv', join(cwd, 'alias.csv'));
  for (const out of ['./plan.csv', 'alias.csv']) {
    const { status, stderr } = convert(cwd, '--to', 'yaml', '--out', out);
    expect([status, stderr]).toEqual([2, expect.stringContaining('--overwrite')]);
  }
  expect(readFileSync(join(cwd, 'plan.csv'), 'utf8')).toBe(SHEET);
  expect(convert(cwd, '--to', 'yaml', '--out', 'plan.csv', '--overwrite').status).toBe(0);
  expect(readFileSync(join(cwd, 'plan.csv'), 'utf8')).toMatch(/^version: 1/);
});

test('says when --resolution changes the verdict', () => {
  const { stdout, stderr } = convert(scratch({ 'plan.csv': SHEET }), '--to', 'csv', '--resolution', '1');
  expect(stdout).toContain('bake,in,out,20,35,yes');
  expect(stderr).toContain('rounding changes the verdict to controllable');
});

test('a closed pipe is quiet', () => {
  const rows = Array.from({ length: 5000 }, (_, index) => `a,e${index},1\n`);
  const cwd = scratch({ 'plan.csv': `from,to,max\n${rows.join('')}` });
  const script = '{ "$0" "$1" convert plan.csv --to yaml; echo "status $?" >&2; } | head -1';
  const { stdout, stderr } = spawnSync('sh', ['-c', script, process.execPath, command], {
    cwd,
    encoding: 'utf8',
  });
  expect([stdout, stderr]).toEqual(['version: 1\n', 'status 0\n']);
});
