import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bucketElimination } from '../../src/check/bucket-elimination.js';
import { findCycle } from '../../src/check/decide.js';
import { buildDistanceGraph } from '../../src/check/distance-graph.js';
import { extractConflict, negativeSums } from '../../src/check/extract-conflict.js';
import { check } from '../../src/index.js';
import { stream } from '../../src/nature/random.js';
import { prepare } from '../../src/pipeline/prepare.js';
import { generate } from '../../src/plan/generate/families.js';
import { emptyNetwork, withOwnBounds } from '../../src/plan/network.js';
import { withNetwork } from '../../src/plan/plan.js';
import { largerPlans, seeded } from '../support/random-plans.js';
import { eliminateWith, FORCED } from './forced-shortcuts.js';
import { rendezvousPlans } from './rendezvous-plans.js';

const generated = (family, events) => generate(family, events, stream(1, 0, 'generate'));

/** All that anything reads from an elimination, without the edges' own numbers. */
function trace({ graph: { edges }, order, buckets, triangulations, cycle }) {
  const describeEdge = (edge) => `${edges.to[edge]} ${edges.kind[edge]} ${edges.weight[edge]}`;
  return {
    order,
    triangulations,
    buckets: buckets.map((bucket) => bucket.map(describeEdge).join()),
    conflict: cycle && [extractConflict(cycle), negativeSums(cycle)],
  };
}

describe('the dense core', () => {
  test('makes the very moves of the plain elimination, whenever it is entered', () => {
    fc.assert(
      fc.property(fc.oneof(largerPlans, rendezvousPlans), fc.nat(30), ({ network }, size) => {
        const thresholds = { ...FORCED.none, isDense: (_, nodes) => nodes <= size };
        const inCore = bucketElimination(buildDistanceGraph(network), { thresholds });
        expect(trace(inCore)).toEqual(trace(eliminateWith('none', network)));
      }),
      seeded(1500),
    );
  });

  test.each(['dense', 'gather', 'staggered'])('does so on a %s plan, where it skips most joins', (family) => {
    const { network } = generated(family, 90);
    expect(trace(eliminateWith('dense core', network))).toEqual(trace(eliminateWith('none', network)));
  });
});

describe('looking for a loop before joining', () => {
  test('finds the one that joining would', () => {
    const thresholds = { ...FORCED.none, leastHubPairs: 1, isHub: () => false };
    fc.assert(
      fc.property(largerPlans, ({ network }) => {
        const looking = bucketElimination(buildDistanceGraph(network), { thresholds });
        expect(trace(looking)).toEqual(trace(eliminateWith('none', network)));
      }),
      seeded(400),
    );
  });

  test('answers a wide project that misses its deadline, which is too large to join', () => {
    // Event 0 is the origin and event 1 the finish. Each task takes 5 to 15, and all are due by 10.
    const tasks = 20_000;
    const network = emptyNetwork(2 + 2 * tasks, 1 + 3 * tasks);
    const rows = Array.from({ length: tasks }, (_, task) => 2 + 2 * task).flatMap((start) => [
      [0, start, 0, Infinity, 0],
      [start, start + 1, 5, 15, 1],
      [start + 1, 1, 0, Infinity, 0],
    ]);
    [...rows, [0, 1, -Infinity, 10, 0]].forEach((row, index) =>
      ['from', 'to', 'min', 'max', 'contingent'].forEach((field, at) => (network[field][index] = row[at])),
    );
    expect(extractConflict(findCycle(network))).toHaveLength(4);
  });
});

describe('relays', () => {
  test('are really used when the tests force them', () => {
    const plans = fc.sample(fc.oneof(largerPlans, rendezvousPlans), seeded(200));
    const relayed = plans.filter(({ network }) => eliminateWith('relays', network).relays.size > 0);
    expect(relayed.length).toBeGreaterThan(plans.length / 3);
  });

  test.each(['gather', 'staggered'])('check a %s plan in a few joins an event', (family) => {
    const { controllable, triangulations, order } = check(generated(family, 4000));
    expect(controllable).toBe(true);
    expect(new Set(order).size).toBe(4000);
    expect(triangulations / 4000).toBeLessThan(20);
  });

  test('leave the order and the conflict to the plain elimination, where that is affordable', () => {
    const { network } = generated('gather', 120);
    const tight = withOwnBounds(network);
    for (let index = 3; index < tight.max.length; index += 30) tight.max[index] = tight.min[index];
    for (const each of [network, tight]) {
      expect(trace(bucketElimination(buildDistanceGraph(each)))).toEqual(trace(eliminateWith('none', each)));
    }
    expect(extractConflict(findCycle(tight))).toEqual(extractConflict(eliminateWith('none', tight).cycle));
  });

  test('in any order, say truly whether the result is that of the usual order', () => {
    const seen = new Set();
    fc.assert(
      fc.property(fc.oneof(largerPlans, rendezvousPlans), fc.nat(300), ({ network }, most) => {
        const thresholds = { ...FORCED.relays, isAffordable: (joins) => joins < most };
        const [usual, quick] = [false, true].map((anyOrder) =>
          bucketElimination(buildDistanceGraph(network), { thresholds, anyOrder }),
        );
        seen.add(quick.isUsualOrder);
        expect(quick.cycle === null).toBe(usual.cycle === null);
        if (quick.isUsualOrder) expect(trace(quick)).toEqual(trace(usual));
      }),
      seeded(400),
    );
    expect(seen.size).toBe(2);
  });

  test.each(['gather', 'staggered'])('explain a conflict in a %s plan in a few joins an event', (family) => {
    const plan = generated(family, 1000);
    const network = withOwnBounds(plan.network);
    network.max[750] = network.min[750];
    const closed = withNetwork(plan, network);
    const { conflict, triangulations } = check(closed);
    expect(triangulations / 1000).toBeLessThan(30);
    expect(conflict).toMatchObject({ minimal: true, complete: true, kind: 'foresight' });
    expect(conflict.constraints).toContain(plan.constraints[750].name);
    expect(conflict.fixes.map(({ planPasses }) => planPasses)).not.toContain(null);
    expect(prepare(closed).conflict).toEqual(conflict);
  });

  test('lead to the conflict in a rendezvous too large for the plain elimination', () => {
    const plan = generated('gather', 6000);
    const network = withOwnBounds(plan.network);
    // Two activities whose ends must each be exactly 30 before the finish, which no one can arrange.
    const windows = [300, 3000];
    for (const window of windows) network.min[window] = network.max[window] = 30e6;
    const { conflict } = check(withNetwork(plan, network));
    expect(conflict.minimal).toBe(true);
    const names = windows.map((window) => plan.constraints[window].name);
    expect(conflict.constraints.some((name) => names.includes(name))).toBe(true);
  });

  test('are left out of the steps', () => {
    const plan = generated('gather', 70);
    const { steps, triangulations } = check(plan, { steps: true });
    expect(triangulations).toBe(eliminateWith('none', plan.network).triangulations);
    expect(steps.eliminations.map(({ node }) => node).toSorted()).toEqual(steps.nodes.toSorted());
  });
});
