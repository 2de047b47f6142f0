import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsePlan } from '../../src/index.js';
import { progressIn } from '../../src/live/log/read-log.js';
import { play } from '../live/robot.js';
import { seeded } from '../support/random-plans.js';

const planWith = (more = '', deadline = 15) =>
  parsePlan(`
deadline: ${deadline}
${more}
activities:
  - { name: grasp, min: 2, max: 4, contingent: true, retry: { chance: 0.1, times: 2 } }
  - { name: lift, duration: 1, after: [grasp] }`);
const fails = (more) => ({ event: 'grasp', status: 'failed', ...more });

function script(lines, options, plan = planWith()) {
  const run = play(plan, {}, { extra: lines.map(([second, line]) => [1000 * second, line]), ...options });
  const sent = run
    .only('executed')
    .filter(({ event }) => event.endsWith('.start'))
    .map(({ event, ms, attempt = 1 }) => `${event} #${attempt} at ${ms / 1000}`);
  return { ...run, sent };
}

test('work with a retry is tried again without being asked, and the guarantee holds throughout', () =>
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: 1, max: 4 }), { maxLength: 2 }),
      fc.integer({ min: 2, max: 4 }),
      fc.constantFrom(0, 1),
      (failures, last, latency) => {
        let now = 0;
        const lines = failures.map((length) => [(now += length + latency), fails()]);
        lines.push([now + last + latency, { event: 'grasp', time: now + last }]);
        const { sent, log, result } = script(lines, {}, planWith(`latency: ${latency}`));
        const starts = [0, ...lines.slice(0, -1).map(([second]) => second)];
        expect(sent.slice(0, -1)).toEqual(starts.map((second, at) => `grasp.start #${at + 1} at ${second}`));
        expect(log.filter(({ type }) => ['failed', 'atRisk', 'overrun', 'ignored'].includes(type))).toEqual(
          [],
        );
        expect([result.success, result.times['grasp.start']]).toEqual([true, 0]);
      },
    ),
    seeded(40),
  ));

test('after its last attempt it has failed like any other work', () => {
  const { sent, only, result } = script([
    [1, fails()],
    [2, fails()],
    [3, fails()],
    [4, 'EOF'],
  ]);
  expect(sent).toHaveLength(3);
  expect(only('failed')).toMatchObject([{ attempt: 3, held: expect.arrayContaining(['lift.start']) }]);
  expect(result.failure.cause).toBe('activity');
});

test('a failure that is delivered twice, or a completion of the failed attempt, is ignored', () => {
  const stale = [
    fails({ time: 3 }),
    fails({ attempt: 1 }),
    { event: 'grasp', attempt: 1 },
    { event: 'grasp', time: 2.5 },
  ];
  const { sent, only } = script([[3, fails({ time: 3 })], ...stale.map((line) => [4, line]), [6, 'grasp']]);
  expect(sent).toEqual(['grasp.start #1 at 0', 'grasp.start #2 at 3', 'lift.start #1 at 6']);
  expect(only('ignored')).toHaveLength(stale.length);
});

test('the next attempt waits for the end of a pause, and nothing completes it meanwhile', () => {
  const { sent, result } = script([
    [1, { type: 'pause' }],
    [2, fails()],
    [3, 'grasp'],
    [5, { type: 'continue' }],
    [8, 'grasp'],
  ]);
  expect(sent).toEqual(['grasp.start #1 at 0', 'grasp.start #2 at 5', 'lift.start #1 at 8']);
  expect(result.success).toBe(true);
});

test.each([
  [
    'a long pause',
    [
      [1, { type: 'pause' }],
      [2, fails()],
      [9, { type: 'continue' }],
    ],
  ],
  ['an attempt that ran too long', [[9, fails()]]],
])('after %s, the attempts that are left are checked against the deadline', (_, lines) => {
  const riskTimes = (deadline) =>
    script([...lines, [11, 'grasp']], {}, planWith('', deadline))
      .only('atRisk')
      .map(({ time }) => time);
  // Two attempts of 4 from time 9, and then the lift, need until 18.
  expect([riskTimes(17), riskTimes(18)]).toEqual([[9], []]);
});

test('work with a lead on a delayed retry does not start as if that were about to end', () => {
  const plan = parsePlan(`
deadline: 30
activities:
  - { name: grasp, min: 2, max: 4, contingent: true, retry: { chance: 0.1, times: 1 } }
  - { name: lift, duration: 1, after: [{ activity: grasp, lag: -1 }] }`);
  const lines = [
    [1, { type: 'pause' }],
    [2, fails()],
    [7, { type: 'continue' }],
    [11, 'grasp'],
  ];
  expect(script(lines, {}, plan).sent.at(-1)).toBe('lift.start #1 at 11');
});

test('under ack each attempt must be confirmed, and one that is not is never repeated unasked', () => {
  const { sent, only } = script(
    [
      [0.1, { event: 'grasp.start' }],
      [2, fails()],
      [9, 'EOF'],
    ],
    { ack: 1 },
  );
  expect(sent).toEqual(['grasp.start #1 at 0', 'grasp.start #2 at 2']);
  expect(only('failed')).toMatchObject([{ attempt: 2, unconfirmed: true }]);
});

test('a log that is cut between a failure and its retry resumes with that retry', () => {
  const { log } = script([
    [3, fails()],
    [6, 'grasp'],
  ]);
  const resume = log.slice(0, log.findIndex(({ type }) => type === 'retried') + 1);
  const { sent, result } = script([[7, 'grasp']], { resume, from: 4000 });
  expect([sent, result.success]).toEqual([['grasp.start #2 at 4', 'lift.start #1 at 7'], true]);
  expect(progressIn(log).happened['grasp.start']).toBe(0);
});
