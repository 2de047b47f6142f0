import { expect, test } from 'vitest';
import { parsePlan } from '../../../src/index.js';
import { cell, play } from './robot.js';

test('a failure that is heard of after the next step began holds what follows that step', () => {
  const plan = parsePlan(`
activities:
  - { name: a, duration: 1 }
  - { name: b, duration: 2, after: [a] }
  - { name: c, duration: 2, after: [b] }
`);
  const extra = [
    [1200, { event: 'a', status: 'failed' }],
    [9000, 'EOF'],
  ];
  const { commands, only } = play(plan, {}, { extra });
  expect(commands).toEqual(['a.start', 'a.end', 'b.start']);
  expect(only('failed')[0].held).toEqual(['b.end', 'c.start', 'c.end']);
});

test('a link that is within its bounds by its stamps is not charged with the jitter of its start', () => {
  const plan = parsePlan(`
origin: go
activities:
  - { name: move, min: 1, max: 3, contingent: true }
  - { name: glue, min: 1, after: [move] }
constraints:
  - { from: go, to: move.start, min: 1 }
  - { from: move.start, to: glue.start, max: 3 }
`);
  const robot = { jitter: () => 20, stamps: () => true };
  const { result, only } = play(plan, { move: 2.99 }, robot);
  expect([result.success, result.realMisses, only('overrun')]).toEqual([true, [], []]);
  expect(play(plan, { move: 3.01 }, robot).result.success).toBe(false);
});

test.each([
  [{ result: { success: false } }, false],
  [{ result: { error: 'jam' } }, false],
  [{ data: { status: 'failed' } }, false],
  [{ goal_status: 'ABORTED' }, false],
  [{ is_error: true }, false],
  [{ isSuccess: false }, false],
  [{ exit_code: 1 }, false],
  [{ result: { success: true, error: '' }, exit_code: 0, battery: { status: 'charging' } }, true],
])('a report with %j is a completion: %s', (fields, isDone) => {
  const extra = [
    [2000, { event: 'move', ...fields }],
    [2100, { type: 'abort' }],
  ];
  expect(play(cell, {}, { extra }).commands.includes('glue.start')).toBe(isDone);
});

test('an overrun under variable latency is not called safe for ever where a deadline is near', () => {
  const plan = parsePlan(`
origin: go
activities: [{ name: move, min: 3, max: 4, contingent: true, latency: [0, 1] }]
constraints: [{ name: cycle, from: go, to: move.end, max: 5 }]
`);
  const [{ safeUntil }] = play(plan, {}, { extra: [[9000, 'EOF']] }).only('overrun');
  expect(safeUntil > 4 && safeUntil <= 5).toBe(true);
});

test.each(['0', '0.5', '[0.5, 1]'])(
  'a last link that overruns ends the run, at a latency of %s',
  (latency) => {
    const plan = parsePlan(`
deadline: 24
latency: ${latency}
activities: [{ name: move, min: 2, max: 4, contingent: true }]
`);
    for (const policy of ['earliest', 'latest']) {
      const { result, commands } = play(
        plan,
        { move: policy === 'latest' ? 3 : 8 },
        { policy, stamps: () => true, lag: () => 600 },
      );
      expect([result?.success, commands.at(-1)]).toEqual([true, 'finish']);
    }
  },
);
