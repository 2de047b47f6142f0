import fc from 'fast-check';
import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { check, observeRun, parsePlan, run, simulate } from '../../src/index.js';
import { rangeOf } from '../../src/plan/construct/latencies.js';
import { latePlans, reactiveDrafts } from '../support/late-plans.js';
import { scheduledDrafts, seeded } from '../support/random-plans.js';
import { CELL, play } from '../live/robot.js';

const anyLate = latePlans(fc.oneof(reactiveDrafts, scheduledDrafts({ events: 10 })));
const controllable = anyLate.filter((plan) => check(plan).controllable);
const policies = fc.constantFrom('earliest', 'latest', 'midpoint', 'random', 'greedy', 'fixed');
const safePolicies = fc.constantFrom('earliest', 'latest', 'random');
const latencyOf = (plan, link) => rangeOf(link.latency ?? plan.latency);

test('a run is the run that simulate plays, in true times', async () => {
  await fc.assert(
    fc.asyncProperty(controllable, policies, fc.nat(), async (plan, policy, seed) => {
      const options = { policy, seed, nature: 'overrun:0.2' };
      const { success, makespan, times, durations, trace } = await run(plan, options);
      expect(await simulate(plan, { ...options, runs: 1 })).toMatchObject({
        successes: Number(success),
        makespan: { max: makespan },
      });
      for (const link of plan.constraints.filter(({ contingent }) => contingent)) {
        const { time, heardAt = time } = trace.find(
          (entry) => entry.type === 'observed' && entry.link === link.name,
        );
        const [least, most] = latencyOf(plan, link);
        expect([time, time - times[link.from]]).toEqual([times[link.to], durations[link.name]]);
        if (most < Infinity) expect(heardAt - time >= least && heardAt - time <= most).toBe(true);
        expect(trace.some((entry) => entry.type === 'overrun' && entry.link === link.name)).toBe(
          durations[link.name] > link.max,
        );
      }
    }),
    seeded(100),
  );
});

test('no policy acts on a report before it comes', async () => {
  let differed = 0;
  await fc.assert(
    fc.asyncProperty(controllable, policies, fc.nat(), async (plan, policy, seed) => {
      const links = plan.constraints.filter(({ contingent }) => contingent);
      const link = links[seed % links.length];
      if (!link) return;
      const runs = await Promise.all(
        [link.min, link.max].map((took) => run(plan, { policy, seed, durations: { [link.name]: took } })),
      );
      // The two runs can be told apart only by a report that comes in one and not then in the other, or says otherwise.
      const reports = runs.map(({ trace }) =>
        trace.filter(({ type, reason }) => type === 'observed' && !/never/.test(reason)),
      );
      const telling = reports.flatMap((some, at) =>
        some.filter(
          ({ event, time }) => !reports[1 - at].some((other) => other.event === event && other.time === time),
        ),
      );
      const known = Math.min(...telling.map(({ time, heardAt = time }) => heardAt));
      const [first, second] = runs.map(({ trace }) =>
        trace
          .filter(({ type, time }) => type === 'executed' && time < known)
          .map(({ event, time }) => [event, time])
          .sort(),
      );
      expect(first).toEqual(second);
      differed += known > runs[0].times[link.to] && link.min < link.max;
    }),
    seeded(200),
  );
  expect(differed).toBeGreaterThan(25);
});

test('live, a robot that keeps to its latencies never fails, and is never warned', async () => {
  await fc.assert(
    fc.asyncProperty(controllable, safePolicies, fc.nat(), async (plan, policy, seed) => {
      const random = seedrandom.alea(String(seed));
      const { durations } = await run(plan, { seed });
      const stamps = (link) => latencyOf(plan, link)[0] === latencyOf(plan, link)[1];
      const lag = (link) => {
        const [least, most] = latencyOf(plan, link);
        const soonest = stamps(link) ? 0 : least;
        return most === Infinity ? most : 1000 * (soonest + Math.floor(random() * (most - soonest + 1)));
      };
      const { result, only } = play(plan, durations, { policy, stamps, lag });
      expect(['overrun', 'missed', 'ignored', 'atRisk', 'broken'].flatMap(only)).toEqual([]);
      expect(result.success).toBe(true);
      // The dispatcher knows some ends only roughly, so the robot's own times are judged too.
      const timeOf = (event) => {
        const link = plan.constraints.find(({ contingent, to }) => contingent && to === event);
        return link ? timeOf(link.from) + durations[link.name] : result.times[event];
      };
      expect(
        plan.constraints.filter(
          ({ from, to, min, max }) => timeOf(to) - timeOf(from) < min || timeOf(to) - timeOf(from) > max,
        ),
      ).toEqual([]);
    }),
    seeded(200),
  );
});

describe('live, what follows a link', () => {
  test.each([[0.2], [[0.1, 0.3]]])('waits for its report past its max, with a latency of %j', (latency) => {
    const { commands, only } = play(parsePlan(CELL, { latency }), {}, { extra: [[20_000, 'EOF']] });
    expect([commands, only('notice')]).toEqual([['go', 'move.start'], []]);
    expect(only('overrun')[0].ms).toBe(3051 + 1000 * rangeOf(latency)[1]);
  });

  test('is named in a notice where it cannot wait, and is still held by a failure', () => {
    const plan = parsePlan(CELL.replace('max: 0.5', 'max: 2').replace('max: 8', 'max: 6'), { latency: 0.5 });
    const { only, commands } = play(
      plan,
      {},
      {
        extra: [
          [2000, { event: 'move', status: 'failed' }],
          [9000, 'EOF'],
        ],
      },
    );
    expect(only('notice')[0].reason).toMatch(/^"glue.start" may be commanded before the observation/);
    expect(commands).toEqual(['go', 'move.start']);
  });
});

test("a rehearsal's statechart follows the run, and a failed one is not completed", () => {
  const events = [];
  observeRun(parsePlan(CELL), { durations: { move: 7.5 } }).subscribe((event) => events.push(event));
  expect([...new Set(events.flatMap(({ status }) => status ?? []))]).toEqual(['onTrack', 'atRisk', 'broken']);
  expect(events.at(-1).state).toBe('failed');
});

test('a run goes on from a plan in progress', async () => {
  const plan = parsePlan(CELL, { progress: { now: 2, happened: { 'move.start': 0 } } });
  const { trace, times } = await run(plan, { durations: { move: 2.5, press: 1 } });
  expect(trace[0]).toMatchObject({ event: 'move.end', reason: 'took 2.5 s, within 1 to 3' });
  expect(times).toMatchObject({ go: 0, 'move.start': 0, 'press.end': 4.5 });
});

test("narration quotes a plan's own bound exactly, and a name of several words", async () => {
  const plan = parsePlan(`{ origin: Z, deadline: 9, constraints: [{ from: Z, to: A, min: 1, max: 1 },
    { from: Z, to: wait for bus, min: 1.0001, max: 1.0001 }, { from: wait for bus, to: ride, min: 1, max: 1 }] }`);
  const { trace, makespan } = await run(plan, { policy: 'latest' });
  expect(trace.map(({ reason }) => reason)).toEqual(
    expect.arrayContaining(['1.0001 after Z', '1 after "wait for bus"']),
  );
  expect(makespan).toBe(2.0001);
});
