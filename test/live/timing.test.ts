import fc from 'fast-check';
import { Subject } from 'rxjs';
import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { isControllable } from '../../src/check/decide.js';
import { dispatch, parsePlan, replay, run } from '../../src/index.js';
import { constructPlan } from '../../src/plan/construct/construct-plan.js';
import { toDraft } from '../../src/plan/construct/to-draft.js';
import { largerPlans, seeded, smallPlans } from '../support/random-plans.js';
import { scenario } from '../support/scenarios.js';
import { cell, play } from './robot.js';

const handover = scenario('robot-handover');

/** In whole seconds, jitter would be lost in the rounding. */
const finely = (plan) => constructPlan({ ...toDraft(plan), resolution: undefined });

const controllable = fc.oneof(smallPlans, largerPlans).filter((plan) => isControllable(plan.network));

test('with a punctual robot, a live run has the times of a rehearsed one', async () => {
  await fc.assert(
    fc.asyncProperty(controllable, fc.constantFrom('plan', 'extremes'), async (plan, nature) => {
      const { durations, times } = await run(plan, { nature });
      expect(play(plan, durations).result.times).toEqual(times);
    }),
    seeded(150),
  );
});

test('jitter within the tolerance breaks nothing, even at the very edge of every window', async () => {
  await fc.assert(
    fc.asyncProperty(
      controllable,
      fc.constantFrom('earliest', 'latest', 'midpoint', 'random'),
      fc.nat(),
      async (plan, policy, seed) => {
        const random = seedrandom.alea(String(seed));
        const few = () => Math.floor(random() * 5);
        const { durations } = await run(plan, { nature: 'extremes', seed });
        const { result, only } = play(finely(plan), durations, {
          policy,
          jitter: few,
          lag: few,
          tolerance: 400,
          speed: 10,
        });
        expect(result.success).toBe(true);
        expect(['overrun', 'missed', 'ignored', 'atRisk', 'broken'].flatMap(only)).toEqual([]);
      },
    ),
    seeded(150),
  );
});

test('a command is never sent before its time, at any speed', () => {
  const { only, result } = play(handover, { carry: 41, grip: 3 }, { speed: 4 });
  expect(result.times).toMatchObject({ 'reach.start': 35, 'carry.end': 41, 'back away.end': 48 });
  for (const { time, ms } of only('executed')) expect(ms).toBe(250 * time);
});

test("the clock follows the plan's unit", () => {
  const { only } = play(scenario('commute'), { 'wait for bus': 60, ride: 1200 });
  expect(only('executed').find(({ event }) => event === 'get ready.end')).toMatchObject({
    time: 25,
    ms: 1_500_000,
  });
});

test('an overrun is reported as soon as the tolerance has passed, and the run goes on', () => {
  const { only, result } = play(handover, { carry: 56, grip: 3 });
  expect(only('overrun')).toMatchObject([{ link: 'carry', time: 50, ms: 50_051 }]);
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
  [{ event: 'cary.end' }, /not an uncertain duration or the end of one.*did you mean "carry.end"/],
  [{ event: 'reach.end' }, /commanded by the dispatcher/],
  [{ event: 'grip.end' }, /has not started/],
  [{ event: 'carry.end', time: 99 }, /in the future/],
  [{ event: 'carry.end', time: -1 }, /its uncertain duration started at 0/],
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

describe('true results', () => {
  const valve = (more = '') =>
    parsePlan(`
unit: s
origin: go
events: [close valve]
activities: [{ name: move, min: 0.5, max: 1, contingent: true }]
constraints: [{ name: valve window, from: go, to: close valve, min: 1, max: 1.2 }, ${more}]`);

  test.each([
    ['earliest', 1],
    ['latest', 1.2],
  ])('under %s, a link at its max holds no command back', (policy, time) => {
    const { only, result } = play(
      valve('{ from: go, to: move.start, max: 0 }'),
      { move: 2 },
      { tolerance: 500, policy },
    );
    expect(only('executed').at(-1)).toMatchObject({
      event: 'close valve',
      time,
      sentAt: time,
      ms: 1000 * time,
    });
    expect(result.realMisses).toMatchObject([{ constraint: 'move', bound: 'max', by: 1 }]);
  });

  test('nor one that its end could have hurried, which still counts as punctual', () => {
    const plan = valve('{ from: move.end, to: close valve, max: 0.5 }, { from: go, to: move.start, max: 0 }');
    const { only, result } = play(plan, { move: 1.3 }, { tolerance: 500, policy: 'latest' });
    expect(only('executed').at(-1)).toMatchObject({ event: 'close valve', sentAt: 1.2 });
    expect(result.success).toBe(true);
  });

  test('a forgiven miss is in the result, with its size', () => {
    const { only, result } = play(
      valve(),
      { move: 0.6 },
      { tolerance: 500, jitter: (due) => (due === 1000 ? 450 : 0) },
    );
    expect(only('executed').at(-1)).toMatchObject({ time: 1, sentAt: 1.45 });
    expect(result).toMatchObject({ success: true, realMisses: [{ constraint: 'valve window', by: 0.25 }] });
  });

  test('no success misses a requirement by more than the tolerance, whatever the jitter', async () => {
    let forgiven = 0;
    await fc.assert(
      fc.asyncProperty(
        controllable,
        fc.constantFrom('earliest', 'latest'),
        fc.nat(),
        async (plan, policy, seed) => {
          const random = seedrandom.alea(String(seed));
          const { durations } = await run(plan, { nature: 'extremes', seed });
          const jitter = () => Math.floor(random() * 350);
          const lag = () => Math.floor(random() * 600) - 300;
          const { result, only } = play(finely(plan), durations, {
            policy,
            jitter,
            lag,
            tolerance: 300,
            extra: [[1e6, 'EOF']],
          });
          if (!result.success) return;
          const real = Object.fromEntries(
            [...only('executed'), ...only('observed')].map(({ event, ms }) => [event, ms / 1000]),
          );
          if (plan.origin) real[plan.origin] = result.times[plan.origin];
          for (const { name, from, to, min, max, contingent } of plan.constraints) {
            const by = Math.max(min - (real[to] - real[from]), real[to] - real[from] - max);
            if (contingent || by < 1e-6 || only('observed').some(({ event }) => event === plan.origin))
              continue;
            forgiven++;
            expect(by).toBeLessThan(0.300001);
            expect(result.realMisses).toContainEqual(
              expect.objectContaining({ constraint: name, by: expect.closeTo(by, 5) }),
            );
          }
        },
      ),
      seeded(120),
    );
    expect(forgiven).toBeGreaterThan(10);
  });

  test('a late report is blamed on the report', () => {
    const { result } = play(
      cell,
      { move: 2, press: 1 },
      { stamps: () => true, lag: ({ name }) => (name === 'move' ? 2000 : 0) },
    );
    expect(result.failure).toMatchObject({ cause: 'report', constraints: ['glue promptly'] });
    expect(result.failure.message).toMatch(/^The observation of "move" was late: it came 2 s after/);
  });

  test('a report a little ahead is held until its time', () => {
    const { only, result } = play(cell, { move: 2, press: 1 }, { stamps: () => true, lag: () => -100 });
    expect(only('observed')[0]).toMatchObject({ time: 2, ms: 2000 });
    expect([result.success, only('ignored'), only('overrun')]).toEqual([true, [], []]);
  });

  test('a coarse resolution does not put a report in the future', () => {
    const plan = parsePlan(`{ unit: s, resolution: 1, activities: [
      { name: carry, min: 1, max: 4, contingent: true }, { name: put, min: 0, max: 1, after: [carry] }] }`);
    const { result } = play(
      plan,
      {},
      {
        extra: [
          [2700, { event: 'carry', time: 2.6 }],
          [2701, 'EOF'],
        ],
      },
    );
    expect(result).toMatchObject({ success: true, durations: { carry: 3 } });
  });

  test('an answer given at once to the first command is taken', async () => {
    const plan = parsePlan('activities: [{ name: ping, min: 0, max: 60, contingent: true }]');
    const reports = new Subject();
    const { result } = await new Promise((done) =>
      dispatch(plan, reports).subscribe((event) => {
        if (event.type === 'executed') reports.next({ event: 'ping' });
        if (event.type === 'finished') done(event);
      }),
    );
    expect(result.success).toBe(true);
  });
});

describe('a true start time', () => {
  const started = (time, ms = 1000 * time) => [ms, { event: 'move.start', time }];

  test("moves the link's max, and the result's times", () => {
    const { only, result } = play(cell, { move: 3.5, press: 1 }, { extra: [started(1)] });
    expect(result).toMatchObject({ success: true, times: { 'move.start': 1 }, durations: { move: 2.5 } });
    expect([only('overrun'), only('atRisk')]).toEqual([[], []]);
  });

  test('moves what must follow it', () => {
    const { result } = play(
      cell,
      { move: 2, press: 1 },
      { extra: [[2300, { event: 'glue.start', time: 2.3 }]] },
    );
    expect(result.times).toMatchObject({ 'glue.start': 2.3, 'glue.end': 3.3 });
  });

  test('warns at once if it takes the guarantee away, and is blamed', () => {
    const { only, result } = play(cell, { move: 5.5, press: 2 }, { extra: [started(2.5)] });
    expect(only('atRisk')[0]).toMatchObject({
      ms: 2500,
      conflict: { constraints: expect.arrayContaining(['cycle']) },
    });
    expect(result.failure).toMatchObject({
      cause: 'activity',
      message: expect.stringMatching(/"move.start" really happened at 2.5/),
    });
  });

  test('breaks nothing by jitter', () => {
    const { result } = play(
      cell,
      { move: 2, press: 1 },
      { extra: [[3010, { event: 'glue.end', time: 3.004 }]] },
    );
    expect(result).toMatchObject({
      success: true,
      realMisses: [{ constraint: 'press after glue', by: 0.004 }],
    });
  });

  test.each([
    [{ event: 'glue.start', time: 1 }, /has not been commanded/],
    [{ event: 'move.start', time: -1 }, /it was commanded at 0/],
    [{ event: 'go', time: 1 }, /it is the origin/],
  ])('%j is ignored', (line, reason) => {
    expect(play(cell, { move: 2, press: 1 }, { extra: [[1000, line]] }).only('ignored')[0].reason).toMatch(
      reason,
    );
  });
});

describe('the time to start at', () => {
  test('holds the first command until then', () => {
    const { log, only } = play(cell, { move: 2, press: 1 }, { startAt: new Date(5000) });
    expect(log[0].startedAt).toBe('1970-01-01T00:00:05.000Z');
    expect(only('executed')[0]).toMatchObject({ time: 0, sentAt: 0, ms: 5000 });
  });

  test('may be past, and the deadline still counts from it', () => {
    const { only, result } = play(cell, { move: 3, press: 2 }, { from: 2500, startAt: 0 });
    expect(result).toMatchObject({ success: false, times: { go: 0, 'move.start': 2.5 } });
    expect(only('atRisk')[0].ms).toBe(2500);
  });
});

describe('replay refuses', () => {
  const { log } = play(handover, { carry: 25, grip: 3 });
  test.each([
    ['another plan', () => replay(scenario('rover'), log), /does not fit/],
    ['another policy', () => replay(handover, log, { policy: 'latest' }), /would execute/],
    ['half a log', () => replay(handover, log.slice(0, 4)), /ends before the run does/],
    ['a later version', () => replay(handover, [{ ...log[0], version: 3 }]), /version 3/],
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
