import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { shellCommand } from '../../src/report/replay-command.js';
import { command, rehearse, root, scratch, shell } from '../support/cli.js';

function folder(files) {
  const cwd = scratch(files);
  for (const name of ['rover', 'kitchen'])
    cpSync(join(root, `scenarios/${name}.yaml`), join(cwd, `${name}.yaml`));
  return { cwd, read: (name) => readFileSync(join(cwd, name), 'utf8') };
}

describe('a closed pipe', () => {
  test.each([
    ['check rover.yaml rover.yaml kitchen.yaml', 1],
    ['simulate rover.yaml rover.yaml kitchen.yaml --runs 100', 1],
    ['check rover.yaml missing.yaml 2>&1', 2],
    ['check rover.yaml rover.yaml', 0],
  ])('leaves the status of %s at %i', (line, status) => {
    expect(shell(`rehearse ${line} | true; exit \${PIPESTATUS[0]}`, folder()).status).toBe(status);
  });

  test('does not keep a file from being written', () => {
    const { cwd, read } = folder();
    shell('rehearse simulate rover.yaml --runs 100 --report r.html --csv r.csv | true', { cwd });
    expect(read('r.html')).toContain('</html>');
    expect(read('r.csv').trim().split('\n')).toHaveLength(101);
  });
});

test.each([
  '--out /dev/stdout >> log',
  '--out /dev/stderr 2>> log',
  '--out /dev/fd/3 3>> log',
  '--out log >> log',
  '--out /dev/stdout | cat >> log',
  '--out >(cat >> log); wait $!',
])('%s adds to what the file held', (rest) => {
  const { cwd, read } = folder({ log: 'before\n' });
  expect(shell(`rehearse convert rover.yaml --to yaml ${rest}`, { cwd }).status).toBe(0);
  expect(read('log')).toMatch(/^before\nversion: 1\n/);
});

test('rows and the summary both reach a redirected standard output', () => {
  const { cwd, read } = folder({ log: 'before\n' });
  shell('rehearse simulate rover.yaml --runs 3 --csv /dev/stdout >> log', { cwd });
  expect(read('log')).toMatch(/^before\n\ufeff?run,[^]*3 of 3 runs/);
});

describe.each([
  ['--out', (name) => ['convert', 'rover.yaml', '--to', 'yaml', '--out', name]],
  ['--csv', (name) => ['simulate', 'rover.yaml', '--runs', '3', '--csv', name]],
])('%s', (_, writing) => {
  test("keeps a file's mode", () => {
    const { cwd, read } = folder({ old: '' });
    chmodSync(join(cwd, 'old'), 0o666);
    rehearse(writing('old'), { cwd });
    expect([statSync(join(cwd, 'old')).mode & 0o777, read('old')]).toEqual([
      0o666,
      expect.stringContaining('drive'),
    ]);
  });

  test('makes the target of a dangling link, and refuses a ring of links', () => {
    const { cwd, read } = folder();
    for (const [link, target] of [
      ['first', 'second'],
      ['second', 'target'],
      ['ring', 'ring'],
    ])
      symlinkSync(target, join(cwd, link));
    rehearse(writing('first'), { cwd });
    expect([lstatSync(join(cwd, 'first')).isSymbolicLink(), read('target')]).toEqual([
      true,
      expect.stringContaining('drive'),
    ]);
    expect(rehearse(writing('ring'), { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('ring: cannot write'),
    });
  });

  test('takes the longest name that the system does', () => {
    const { cwd, read } = folder();
    rehearse(writing('n'.repeat(255)), { cwd });
    expect(read('n'.repeat(255))).toContain('drive');
  });
});

test.each(['SIGTERM', 'SIGHUP', 'SIGKILL'])('%s leaves no file behind', async (signal) => {
  const { cwd } = folder({
    'tell.mjs': 'export default ({ min, run }) => (run === 500 && console.error("running"), min);',
  });
  const before = readdirSync(cwd);
  const args = [
    'simulate',
    'rover.yaml',
    '--runs',
    '1000000000',
    '--workers',
    '1',
    '--nature',
    'tell.mjs',
    '--csv',
    'runs.csv',
  ];
  const child = spawn(process.execPath, [command, ...args], { cwd });
  await once(child.stderr, 'data');
  child.kill(signal);
  await once(child, 'exit');
  expect(readdirSync(cwd)).toEqual(before);
});

test("a user's module can neither keep the command alive nor end it with success", () => {
  const { cwd } = folder({
    'timer.mjs': 'setInterval(() => {}, 1000); export default ({ min }) => min;',
    'quit.mjs': 'export default () => process.exit(0);',
  });
  const status = (nature) =>
    rehearse(['run', 'rover.yaml', '--nature', nature], { cwd, timeout: 60_000 }).status;
  expect([status('timer.mjs'), status('quit.mjs')]).toEqual([0, 2]);
});

test('a command to paste uses the quotes that every shell takes, where there are any', () => {
  const words = [
    'my plan.yaml',
    'C:\\plans\\a.yaml',
    "cook's=5",
    '0.8,1,1.5',
    '@a',
    '$HOME',
    'a"b',
    'ends\\',
  ];
  expect(shellCommand(words.slice(0, 5))).toBe(
    `rehearse "my plan.yaml" "C:\\plans\\a.yaml" "cook's=5" "0.8,1,1.5" "@a"`,
  );
  expect(shell(shellCommand(words).replace('rehearse', "printf '%s\\n'")).stdout).toBe(
    `${words.join('\n')}\n`,
  );
});

test.each([
  ['22.11.0', 2],
  ['21.7.0', 2],
  ['20.18.3', 2],
  ['22.12.0', 0],
])('the scripts on Node %s exit with %i', (version, status) => {
  const script = `Object.defineProperty(process.versions, "node", { value: "${version}" }); await import("./scripts/node-version.js")`;
  const result = shell(`node --input-type=module -e '${script}'`, { cwd: root });
  expect([result.status, result.stderr.includes(version)]).toEqual([status, status !== 0]);
});
