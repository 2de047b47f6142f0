import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { command, rehearse, root, scratch, shell } from '../support/cli.js';

const rover = join(root, 'scenarios/rover.yaml');
const lively = [rover, '--nature', 'overrun:0.1', '--policy', 'random', '--seed', 'a b', '--runs', '600'];

test('the engine and the workers change no byte of the result or of the rows', () => {
  const cwd = scratch();
  const outputs = [
    ['--workers', '1'],
    ['--workers', '3'],
    ['--engine', 'reactive', '--workers', '2'],
  ].map((flags) => {
    const { stdout, status } = rehearse(['simulate', ...lively, ...flags, '--json', '--csv', 'runs.csv'], {
      cwd,
    });
    return { status, stdout, rows: readFileSync(join(cwd, 'runs.csv'), 'utf8') };
  });
  expect(outputs[0].status).toBe(1);
  expect(outputs[0].rows.split('\n')).toHaveLength(602);
  expect(outputs[1]).toEqual(outputs[0]);
  expect(outputs[2]).toEqual(outputs[0]);
  expect(readdirSync(cwd)).toEqual(['runs.csv']);
});

test('the rows of --csv serve as recorded durations', () => {
  const cwd = scratch();
  const flags = ['simulate', rover, '--runs', '50', '--json'];
  const [first] = rehearse([...flags, '--nature', 'overrun:0.3', '--csv', 'runs.csv'], { cwd }).json();
  const [again] = rehearse([...flags, '--nature', 'runs.csv', '--seed', 'other'], { cwd }).json();
  expect(again).toEqual({ ...first, nature: 'runs.csv', seed: 'other' });
});

test('the command printed beside a failure replays it, whatever the names hold', () => {
  const cwd = scratch({ "it's a $plan.yaml": readFileSync(rover) });
  const { stdout } = rehearse(['simulate', "it's a $plan.yaml", ...lively.slice(1)], { cwd });
  const replayed = JSON.parse(shell(`${/rehearse run .*/.exec(stdout)[0]} --json`, { cwd }).stdout);
  expect(stdout).toMatch(
    new RegExp(
      `"${replayed.failure.constraints[0]}" because .* outside its bounds. To see one: rehearse run`,
    ),
  );
});

test('exit status: the highest of all plans, with --min-success as the bar', () => {
  const status = (...args) => rehearse(['simulate', '--runs', '300', ...args]).status;
  expect(status('scenarios/rover.yaml')).toBe(0);
  expect(status('scenarios/kitchen.yaml', '--min-success', '0')).toBe(1);
  expect(status('scenarios/kitchen.yaml', '--force')).toBe(1);
  expect(status('scenarios/kitchen.yaml', '--force', '--min-success', '0.2')).toBe(0);
  const several = rehearse(['simulate', 'missing.yaml', 'scenarios/rover.yaml', '--json', '--runs', '5']);
  expect(several.status).toBe(2);
  expect(several.json()).toMatchObject([{ file: 'missing.yaml', error: expect.any(String) }, { runs: 5 }]);
});

test.each(['1', '2'])('Ctrl-C with %s workers reports the runs finished so far', async (workers) => {
  const cwd = scratch({
    'slow.mjs': `export default ({ run, max, random }) => {
      if (run === 2000) console.error('under way');
      return max * (0.7 + 0.35 * random());
    };`,
  });
  const flags = ['simulate', rover, '--json', '--nature', 'slow.mjs'];
  const child = spawn(
    process.execPath,
    [command, ...flags, '--runs', '1e12', '--workers', workers, '--csv', 'runs.csv'],
    { cwd },
  );
  let stdout = '';
  child.stdout.on('data', (chunk) => (stdout += chunk));
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  expect((await once(child, 'close'))[0]).toBe(130);
  const { interrupted, ...partial } = JSON.parse(stdout);
  expect(interrupted).toBe(true);
  expect(partial).toEqual(rehearse([...flags, '--runs', String(partial.runs)], { cwd }).json()[0]);
  expect(readFileSync(join(cwd, 'runs.csv'), 'utf8').split('\n')).toHaveLength(partial.runs + 2);
});

describe('files of your own', () => {
  const body = '({ enabled: [next] }) => (next ? { event: next.event, at: next.earliest } : null)';
  test.each([
    ['mine.ts', `const policy: unknown = ${body};\nexport default policy;`],
    ['mine.mjs', `export default ${body};`],
    ['mine.js', `export default ${body};`],
    ['old.js', `module.exports = ${body};`],
  ])('%s is a policy, on workers too', (name, source) => {
    const cwd = scratch({ [name]: source });
    const flags = ['simulate', rover, '--runs', '40', '--json'];
    const result = rehearse([...flags, '--policy', name, '--workers', '2'], { cwd });
    expect(result.stderr).toBe('');
    expect(result.json()[0]).toEqual({ ...rehearse(flags).json()[0], policy: name });
  });

  test('a module is a nature, and a spreadsheet is one too', () => {
    const cwd = scratch({
      'slow.mjs': 'export default ({ max }) => max;',
      'log.csv': '\ufeffField trial\r\ndrive;drill\r\n30,5;900s\r\n',
    });
    const durations = (nature) =>
      rehearse(['run', rover, '--nature', nature, '--json'], { cwd }).json()[0].durations;
    expect(durations('slow.mjs')).toEqual({ drive: 40, drill: 25, analyse: 30, uplink: 10 });
    expect(durations('log.csv')).toMatchObject({ drive: 30.5, drill: 15 });
  });

  test.each([
    [['--policy', 'none.ts'], /none\.ts: cannot read it: no such file/],
    [['--policy', 'broken.ts'], /broken\.ts:2: cannot load the policy/],
    [['--policy', 'named.mjs'], /named\.mjs: its default export must be the policy/],
    [['--policy', 'lattest'], /did you mean "latest"/],
    [['--nature', 'typo.csv'], /typo\.csv:1: "drve" is not an uncertain duration.*did you mean "drive"/],
    [['--nature', 'negative.csv'], /negative\.csv:3: the duration of "drive" must be a number, 0 or more/],
    [['--nature', 'late.mjs', '--workers', '2'], /nature's function failed in run 7/],
    [['--runs', '0'], /--runs.*whole number, 1 or more/],
    [['--shard', '3/2'], /--shard.*I from 1 to N/],
    [['--min-success', '95'], /from 0 to 1/],
    [['--csv', 'plan.yaml'], /plan\.yaml: it is also an input/],
    [['--csv', 'no/such/folder.csv'], /folder\.csv: cannot write it/],
  ])('%j is refused clearly', (flags, message) => {
    const cwd = scratch({
      'plan.yaml': readFileSync(rover),
      'broken.ts': 'const a = 1;\nexport default (;',
      'named.mjs': 'export const policy = () => null;',
      'typo.csv': 'drill,drve\n12,20\n',
      'negative.csv': 'drive\n20\n-3\n',
      'late.mjs': 'export default ({ run, min }) => (run >= 7 ? NaN : min);',
    });
    const { status, stdout, stderr } = rehearse(['simulate', 'plan.yaml', ...flags], { cwd });
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toMatch(message);
    expect(stderr.trim().split('\n')).toHaveLength(1);
  });
});

test("a plan's text cannot drive the terminal or a spreadsheet", () => {
  const name = '=1+1\u001b[2J';
  const plan = { name, unit: name, activities: [{ name, min: 1, max: 2, contingent: true }] };
  plan.constraints = [{ name: `${name}!`, from: `${name}.start`, to: `${name}.end`, max: 2 }];
  const cwd = scratch({ 'plan.json': JSON.stringify(plan) });
  for (const args of [['run'], ['simulate', '--csv', 'runs.csv'], ['compare']]) {
    const { stdout, status } = spawnSync(
      process.execPath,
      [command, ...args, 'plan.json', '--nature', 'overrun:1'],
      { cwd, encoding: 'utf8' },
    );
    expect(status).toBe(1);
    expect(stdout).toContain('=1+1\\u001b[2J');
    expect(stdout).not.toContain('\u001b[2J');
  }
  expect(readFileSync(join(cwd, 'runs.csv'), 'utf8')).not.toMatch(/(^|,)"?=/m);
});

test('a long project that counts in hours has its finishes as dates', () => {
  const file = join(root, 'test/formats/project/schedules/shutdown-calendar.xer');
  const { stdout } = rehearse(['simulate', file, '--runs', '200', '--spread', '0.9,1,3']);
  expect(stdout).toContain('Median finish  Fri 2026-04-10');
  expect(stdout).toContain('Finish dates: earliest 2026-04-03, P50 2026-04-10, P80 2026-04-15');
});
