import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { command, rehearse, root, scratch, shell } from '../support/cli.js';

const plan = join(root, 'scenarios/robot-handover.yaml');

// A busy machine makes a real clock late, so these tests ask for nothing that depends on punctuality.
test('a child process plays the robot, and the log replays to the same result', async () => {
  const robot = spawn(process.execPath, [join(root, 'scenarios/live/robot.mjs')]);
  await once(robot.stderr, 'data');
  const dispatcher = spawn(process.execPath, [command, 'dispatch', plan, '--speed', '50']);
  dispatcher.stdin.write('nonsense\n{"event":\n\n');
  dispatcher.stdout.pipe(robot.stdin);
  robot.stdout.pipe(dispatcher.stdin);
  let log = '';
  dispatcher.stdout.on('data', (chunk) => (log += chunk));
  const [status] = await once(dispatcher, 'close');

  const lines = log.trim().split('\n');
  const entries = lines.map((line) => JSON.parse(line));
  expect(entries[0]).toMatchObject({ type: 'started', version: 1, speed: 50, tolerance: 50 });
  expect(entries.filter(({ type }) => type === 'ignored')).toHaveLength(2);
  expect(Object.keys(entries.at(-1).result.times)).toHaveLength(9);
  const replayed = rehearse(['dispatch', plan, '--replay', 'log.jsonl'], {
    cwd: scratch({ 'log.jsonl': log }),
  });
  expect(replayed).toMatchObject({ status, stdout: `${lines.at(-1)}\n` });
});

test('the library example runs', () => {
  const { stdout, status } = spawnSync(process.execPath, ['scenarios/live/handover.mjs', '50'], {
    cwd: root,
    encoding: 'utf8',
  });
  expect(status).toBe(0);
  expect(stdout).toMatch(/observed carry\.end[^]*executed back away\.end/);
});

test('a log stored in version 1 still replays', () => {
  const log = 'test/release/c0d0c08/log-v1.jsonl';
  const { result } = JSON.parse(readFileSync(join(root, log), 'utf8').trim().split('\n').at(-1));
  expect(
    rehearse(['dispatch', 'test/release/c0d0c08/plan-v1.yaml', '--replay', log]).json()[0].result,
  ).toMatchObject({
    success: result.success,
    times: result.times,
  });
});

test('with no reports it says what overran, and then that the input ended', () => {
  const { status, stderr, json } = rehearse(['dispatch', plan, '--speed', '1000'], { input: '' });
  expect(json().filter(({ type }) => type === 'overrun')).toMatchObject([{ link: 'carry' }]);
  expect(stderr).toMatch(/the observations ended with "carry" still running/);
  expect(status).toBe(2);
});

test('a plan that is not controllable gets no command', () => {
  const { status, stderr, json } = rehearse(['dispatch', 'scenarios/kitchen.yaml'], { input: '' });
  expect(json().map(({ type }) => type)).toEqual(['started', 'rejected', 'finished']);
  expect(stderr).toMatch(/kitchen\.yaml:\d+ +warn/);
  expect(status).toBe(1);
});

test('a robot that closes the pipe ends the run quietly, and not as a success', () => {
  const { stdout, stderr } = shell(
    `rehearse dispatch '${plan}' --speed 100 </dev/null | true; echo \${PIPESTATUS[0]}`,
  );
  expect({ stdout, stderr }).toEqual({ stdout: '1\n', stderr: '' });
});
