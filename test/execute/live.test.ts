import fc from 'fast-check';
import { Subject, VirtualTimeScheduler } from 'rxjs';
import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { isControllable } from '../../src/check/decide.js';
import { dispatch, replay, run } from '../../src/index.js';
import { largerPlans, seeded, smallPlans } from '../support/random-plans.js';
import { scenario } from '../support/scenarios.js';

const handover = scenario('robot-handover');

/**
 * Dispatches in virtual milliseconds, to a robot that takes `durations` seconds and `lag()` more milliseconds.
 * `extra` are further reports, as [millisecond, report]. Our own timers fire `jitter(dueAt)` late.
 */
function play(plan, durations, { extra = [], lag = () => 0, jitter = () => 0, ...options } = {}) {
  const clock = new VirtualTimeScheduler();
  const scheduler = {
    now: () => clock.now(),
    schedule: (work, delay = 0) => clock.schedule(work, delay + jitter(clock.now() + delay)),
  };
  const reports = new Subject();
  const [log, clocked] = [[], []];
  const began = (event) => {
    for (const { name, from, to, contingent } of plan.constraints) {
      if (!contingent || from !== event || !(name in durations)) continue;
      const report = () => (reports.next({ event: to }), began(to));
      clock.schedule(report, (1000 * durations[name]) / (options.speed ?? 1) + lag());
    }
  };
  dispatch(plan, reports, { ...options, scheduler }).subscribe((event) => {
    log.push(event);
    clocked.push({ ...event, sentAt: clock.now() });
    if (event.type === 'executed') began(event.event);
  });
  for (const [at, report] of extra) clock.schedule(() => reports.next(report), at);
  clock.flush();
  const { result } = log.at(-1);
  if (result)
    expect(replay(plan, JSON.parse(JSON.stringify(log)), { policy: options.policy })).toEqual(result);
  return { log, result, only: (type) => clocked.filter((event) => event.type === type) };
}

const controllable = fc.oneof(smallPlans, largerPlans).filter((plan) => isControllable(plan.network));

test('with a punctual robot, a live run has the times of a rehearsed one', async () => {
  await fc.assert(
    fc.asyncProperty(controllable, fc.constantFrom('plan', 'extremes'), async (plan, nature) => {
      const { durations, times } = await run(plan, { nature });
      expect(play(plan, durations).result.times).toEqual(times);
    }),
    seeded(300),
  );
});

test('jitter within the tolerance breaks nothing, even at the very edge of every window', async () => {
  await fc.assert(
    fc.asyncProperty(
      controllable,
      fc.constantFrom('earliest', 'latest', 'random'),
      fc.nat(),
      async (plan, policy, seed) => {
        const random = seedrandom.alea(String(seed));
        const few = () => Math.floor(random() * 5);
        const { durations } = await run(plan, { nature: 'extremes', seed });
        const { result, only } = play(plan, durations, {
          policy,
          jitter: few,
          lag: few,
          tolerance: 400,
          speed: 10,
        });
        expect([result.success, only('overrun'), only('missed'), only('ignored')]).toEqual([
          true,
          [],
          [],
          [],
        ]);
      },
    ),
    seeded(300),
  );
});

test('a command is never sent before its time, at any speed', () => {
  const { only, result } = play(handover, { carry: 41, grip: 3 }, { speed: 4 });
  expect(result.times).toMatchObject({ 'reach.start': 35, 'carry.end': 41, 'back away.end': 48 });
  for (const { time, sentAt } of only('executed')) expect(sentAt).toBe(250 * time);
});

test("the clock follows the plan's unit", () => {
  const { only } = play(scenario('commute'), { 'wait for bus': 60, ride: 1200 });
  expect(only('executed').find(({ event }) => event === 'get ready.end')).toMatchObject({
    time: 25,
    sentAt: 1_500_000,
  });
});

test('an overrun is reported as soon as the tolerance has passed, and the run goes on', () => {
  const { only, result } = play(handover, { carry: 56, grip: 3 });
  expect(only('overrun')).toMatchObject([{ link: 'carry', time: 50, sentAt: 50_051 }]);
  expect(result.failure).toMatchObject({ cause: 'nature', breaches: [{ link: 'carry', duration: 56 }] });
});

test('a dispatcher that is itself late says so, and stamps the true time', () => {
  const jitter = (dueAt) => (dueAt === 31_000 ? 9000 : 0);
  const { only, result } = play(handover, { carry: 25, grip: 3 }, { jitter });
  expect(only('missed')[0]).toMatchObject({ event: 'reach.end', time: 40, latest: 33 });
  expect(result.success).toBe(false);
  const times = only('executed').map(({ time }) => time);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
});

test('a report that comes late keeps its own time, but nothing is scheduled in the past', () => {
  const { only } = play(handover, { grip: 3 }, { extra: [[27_000, { event: 'carry', time: 25 }]] });
  expect(only('observed')[0]).toMatchObject({ time: 25, heardAt: 27 });
  expect(only('executed').find(({ event }) => event === 'reach.start').time).toBe(27);
});

test.each([
  [{ event: 'cary.end' }, /not a link or the end of one.*did you mean "carry.end"/],
  [{ event: 'reach.end' }, /dispatcher's to execute/],
  [{ event: 'grip.end' }, /has not started/],
  [{ event: 'carry.end', time: 99 }, /in the future/],
  [{ event: 'carry.end', time: -1 }, /its link started at 0/],
  [{ event: 'carry.end', time: 'soon' }, /must be a number/],
  [null, /not an observation/],
])('%j is ignored with a reason', (report, reason) => {
  const { only, result } = play(handover, { carry: 25, grip: 3 }, { extra: [[5000, report]] });
  expect(only('ignored')).toMatchObject([{ time: 5, reason: expect.stringMatching(reason) }]);
  expect(result).toEqual(play(handover, { carry: 25, grip: 3 }).result);
});

test('a repeated report is ignored', () => {
  const { only, result } = play(
    handover,
    { carry: 25, grip: 3 },
    { extra: [[26_000, { event: 'carry.end' }]] },
  );
  expect(only('ignored')[0].reason).toBe('"carry.end" was already observed, at 25');
  expect(result.success).toBe(true);
});

describe('replay refuses', () => {
  const { log } = play(handover, { carry: 25, grip: 3 });
  test.each([
    ['another plan', () => replay(scenario('rover'), log), /does not fit/],
    ['another policy', () => replay(handover, log, { policy: 'latest' }), /would execute/],
    ['half a log', () => replay(handover, log.slice(0, 8)), /ends before the run does/],
    ['a later version', () => replay(handover, [{ ...log[0], version: 2 }]), /version 2/],
    [
      'a time that was changed',
      () =>
        replay(
          handover,
          log.with(
            log.findLastIndex(({ type }) => type === 'executed'),
            { ...log.findLast(({ type }) => type === 'executed'), time: 99 },
          ),
        ),
      /another time/,
    ],
  ])('%s', (_, attempt, message) => {
    expect(attempt).toThrow(message);
  });
});

test("a log replays from its own decisions, whatever today's policies would do", () => {
  const { log, result } = play(handover, { carry: 25, grip: 3 }, { policy: 'latest' });
  for (const policy of ['earliest', './mine.js'])
    expect(replay(handover, log.with(0, { ...log[0], policy }))).toEqual(result);
});
