import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { POLICY_NAMES } from '../../src/dispatch/policies/policy.js';
import { prepare } from '../../src/pipeline/prepare.js';
import { rehearseOnce, resultOf } from '../../src/run/run.js';
import { batchDriver } from '../../src/run/virtual/batch-driver.js';
import { compare, run, simulate, stress } from '../../src/index.js';
import { typicalOutcome } from '../../src/nature/links.js';
import { lazyStream } from '../../src/nature/random.js';
import { latePlans, reactiveDrafts } from '../support/late-plans.js';
import { largerPlans, seeded } from '../support/random-plans.js';
import { planOf, scenario } from '../support/scenarios.js';

const rover = scenario('rover');
const soonest = ({ enabled: [next] }) => (next ? { event: next.event, at: next.earliest } : null);

test('no policy sees the future: outcomes that agree up to a time give the same decisions up to then', async () => {
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(largerPlans, fc.nat(), fc.integer({ min: 1, max: 6 }), async (plan, pick, longer) => {
      const links = plan.constraints.filter(({ contingent }) => contingent);
      fc.pre(links.length > 0);
      const link = links[pick % links.length];
      const views = [];
      const spy = (view) => {
        const { now, enabled, deadline, timeOf } = view;
        const seen = { enabled, deadline, running: view.running, past: plan.events.map(timeOf) };
        views.push({ time: now, ...seen, draw: view.random(), future: view.imagine() });
        return soonest(view);
      };
      const prepared = prepare(plan, { force: true });
      for (const policy of [POLICY_NAMES[pick % POLICY_NAMES.length], spy]) {
        const first = await resultOf(rehearseOnce(prepared, { policy }));
        const firstViews = views.splice(0);
        const durations = { [link.name]: first.durations[link.name] + longer };
        const second = await resultOf(rehearseOnce(prepared, { policy, durations }));
        const before = (entries) => entries.filter(({ time }) => time < first.times[link.to]);
        expect(before(second.trace)).toEqual(before(first.trace));
        expect(before(views.splice(0))).toEqual(before(firstViews));
        compared += before(first.trace).length;
      }
    }),
    seeded(100),
  );
  expect(compared).toBeGreaterThan(300);
});

test('under latency no policy learns of an end before its report can have come', () => {
  let hidden = 0;
  fc.assert(
    fc.property(latePlans(reactiveDrafts), fc.nat(), fc.nat(), (plan, pick, run) => {
      const prepared = prepare(plan, { force: true });
      const link = prepared.links[pick % prepared.links.length];
      const play = (duration) => {
        const views = [];
        const spy = (view) => {
          const { now, enabled, running, timeOf, imagine } = view;
          views.push({ now, enabled, running, past: plan.events.map(timeOf), future: imagine() });
          // Dawdling has it asked at many times.
          return enabled[0] ? { event: enabled[0].event, at: enabled[0].earliest + 2 } : null;
        };
        const outcome = typicalOutcome(plan, prepared.links).with(link.end, duration);
        const { times } = batchDriver(prepared, spy)(outcome, lazyStream('1', run, 'policy'));
        return { views, end: times[link.end] };
      };
      const short = play(link.min);
      const long = play(link.max);
      const observedAt = short.end + (plan.network.delays?.least[link.index] ?? 0);
      const before = ({ views }) => views.filter(({ now }) => now < observedAt);
      expect(before(long)).toEqual(before(short));
      hidden += before(short).filter(({ now }) => now >= short.end).length;
    }),
    seeded(60),
  );
  expect(hidden).toBeGreaterThan(10);
});

describe.each(['batch', 'reactive'])('under the %s engine, a policy that', (engine) => {
  const throws = () => {
    throw new Error('out of cheese');
  };
  test.each([
    ['throws', throws, /threw Error: out of cheese/],
    ['returns nothing', () => undefined, /returned undefined instead of/],
    ['returns nonsense', () => ({ event: 'drive.start', at: 'noon' }), /instead of \{ event, at \}/],
    ['is async', async () => null, /returned a promise/],
    ['misspells an event', () => ({ event: 'drive.strat', at: 0 }), /did you mean "drive.start"/],
    ['acts for nature', () => ({ event: 'drive.end', at: 30 }), /nature decides/],
    ['repeats itself', () => ({ event: 'drive.start', at: 0 }), /already happened/],
    ['acts in the past', () => ({ event: 'drive.start', at: -1 }), /in the past/],
    ['waits for nothing', () => null, /no uncertain duration was running/],
  ])('%s ends its run with a message', async (_, policy, message) => {
    const { failures, runs, makespan } = await simulate(rover, { policy, engine, runs: 3 });
    expect({ runs, makespan }).toEqual({ runs: 3, makespan: null });
    expect(failures).toEqual([{ constraint: null, cause: 'policy', count: 3, exampleRun: 0 }]);
    expect((await run(rover, { policy })).failure.message).toMatch(message);
  });
});

describe('baselines', () => {
  test('greedy fails where the plan needs a wait that it does not state', async () => {
    const { failure } = await run(rover, { policy: 'greedy', durations: { drive: 40 } });
    expect(failure).toMatchObject({ cause: 'policy', constraints: ['drill still warm'] });
    expect(failure.broken[0]).toMatchObject({ actual: 35, limit: 18, by: 17 });
  });

  test('fixed always succeeds on a strongly controllable plan, and not on another', async () => {
    const options = { policy: 'fixed', nature: 'extremes', runs: 300 };
    expect((await simulate(scenario('satellite-pass'), options)).successes).toBe(300);
    expect((await simulate(rover, options)).successes).toBeLessThan(300);
  });
});

describe('compare', () => {
  test('gives each policy what simulate does, and pairs their runs', async () => {
    const policies = ['earliest', 'greedy', soonest];
    const [first, greedy, same] = (await compare(rover, { policies, runs: 400, seed: 'x' })).policies;
    const alone = await simulate(rover, { policy: 'greedy', runs: 400, seed: 'x' });
    expect(greedy).toMatchObject({
      successes: alone.successes,
      makespan: alone.makespan,
      failures: alone.failures,
    });
    expect(first.difference).toBeNull();
    const { mean, interval } = greedy.difference.success;
    expect(mean).toBeCloseTo(alone.successRate - 1, 10);
    expect(interval[0] < mean && mean < interval[1] && interval[1] < 0).toBe(true);
    expect(same.difference.makespan).toEqual({ mean: 0, interval: [0, 0] });
  });
});

describe('stress', () => {
  const relay = (count) =>
    planOf({
      origin: 'go',
      activities: Array.from({ length: count }, (_, leg) => ({
        name: `leg ${leg}`,
        min: 1,
        max: 3,
        contingent: true,
        after: leg > 0 ? [`leg ${leg - 1}`] : [],
      })),
      constraints: [{ name: 'due', from: 'go', to: `leg ${count - 1}.end`, max: 3 * count }],
    });
  const lateStart = (view) => (view.now === 0 ? { event: 'leg 0.start', at: 0.25 } : soonest(view));

  test.each([14, 40])('catches a policy that fails only when %i links all run long', async (count) => {
    const plan = relay(count);
    const policy = (view) => (view.timeOf('leg 0.start') === undefined ? lateStart(view) : soonest(view));
    expect((await simulate(plan, { policy, runs: 1000 })).successes).toBe(1000);
    const { broken, durations, unusual } = await stress(plan, { policy });
    expect({ broken, unusual: unusual.length }).toEqual({ broken: true, unusual: count });
    expect((await run(plan, { policy, durations })).failure.constraints).toEqual(['due']);
  });

  test('shrinks to the durations that matter', async () => {
    const policy = (view) => {
      const slow = view.timeOf('leg 2.end') - view.timeOf('leg 2.start') > 2.9;
      return slow && view.enabled[0] ? { event: view.enabled[0].event, at: 99 } : soonest(view);
    };
    expect((await stress(relay(6), { policy })).unusual).toEqual(['leg 2']);
  });

  test('says what it tried on a policy that holds', async () => {
    const result = await stress(rover, { policy: 'latest', runs: 500 });
    expect(result).toMatchObject({
      broken: false,
      durations: null,
      tried: { corners: 16, allCorners: true },
    });
  });
});
