// The sampler of `forecast`: its distributions, its tails, and the independence of its runs and of its durations.
import { expect, test } from 'vitest';
import { hashedDraws } from '../../src/nature/hashed-draws.js';
import { hashedStreams } from '../../src/nature/hashed.js';
import { describeLinks } from '../../src/nature/links.js';
import { OutcomeBlock } from '../../src/nature/outcome-block.js';
import { planOf } from '../support/scenarios.js';

/** For each activity, its durations in the first runs, in the plan's unit. */
function draws(fields, runs, seed = 1) {
  const plan = planOf(fields);
  const links = describeLinks(plan);
  const block = new OutcomeBlock(plan, links);
  const draw = hashedDraws(plan, links, seed, block);
  const columns = links.map(() => new Float64Array(runs));
  for (let run = 0; run < runs; run += block.lanes) {
    draw(run, block.lanes);
    columns.forEach((column, at) =>
      column.set(block.cells.subarray(block.rowOf[links[at].end]).subarray(0, block.lanes), run),
    );
  }
  return columns.map((column) => column.map((ticks) => ticks / plan.tick.divisor));
}

const uniform = (name) => ({ name, min: 0, max: 1, contingent: true });
/** The distribution function of a PERT from 0 to 1 whose two beta parameters are whole: a tail of a binomial. */
const pertShare = (mode) => (x) =>
  [1, 5, 10, 10, 5, 1].reduce(
    (sum, ways, k) => (k > 4 * mode ? sum + ways * x ** k * (1 - x) ** (5 - k) : sum),
    0,
  );

const RUNS = 2 ** 18;

test.each([
  ['a uniform', uniform('a'), (x) => x],
  ...[0, 0.25, 0.5, 1].map((mode) => [
    `a PERT at ${mode}`,
    { name: 'a', estimate: [0, mode, 1] },
    pertShare(mode),
  ]),
  ['a triangular', { ...uniform('a'), distribution: { type: 'triangular', mode: 1 } }, (x) => x * x],
])('%s duration has its distribution, far into both tails', (_, activity, shareBelow) => {
  const [durations] = draws({ activities: [activity] }, RUNS);
  const shares = durations.sort().map(shareBelow);
  // The critical value of Kolmogorov and Smirnov's test, at 0.1%.
  expect(shares.reduce((most, share, at) => Math.max(most, Math.abs(share - at / RUNS)), 0)).toBeLessThan(
    1.95 / Math.sqrt(RUNS),
  );
  for (const tail of [1e-2, 1e-3, 1e-4]) {
    for (const count of [
      shares.filter((share) => share < tail).length,
      shares.filter((share) => share > 1 - tail).length,
    ])
      expect(Math.abs(count - tail * RUNS)).toBeLessThan(4 * Math.sqrt(tail * RUNS));
  }
});

/** How many standard deviations the counts of pairs, in a grid of 16 by 16, are from what independence gives. */
function dependence(xs, ys) {
  const counts = new Float64Array(256);
  const cell = (share) => Math.min(15, Math.floor(16 * share));
  ys.forEach((y, at) => counts[16 * cell(xs[at]) + cell(y)]++);
  const expected = ys.length / 256;
  return (
    Math.abs(counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0) - 255) /
    Math.sqrt(510)
  );
}

test('runs, durations and seeds are independent of each other', () => {
  const fields = { activities: Array.from({ length: 12 }, (_, at) => uniform(`task ${at}`)) };
  const columns = draws(fields, 2 ** 14);
  const pairs = [
    ...[1, 2, 31, 32, 1024].map((lag) => [columns[0], columns[0].subarray(lag)]),
    ...columns.flatMap((column, at) => columns.slice(0, at).map((other) => [column, other])),
    [columns[0], draws(fields, 2 ** 14, 2)[0]],
  ];
  expect(Math.max(...pairs.map(([xs, ys]) => dependence(xs, ys)))).toBeLessThan(4);
});

test("a stream's numbers are independent within a run, between runs and between purposes", () => {
  const numbers = (purpose, skipped) => {
    const streamOf = hashedStreams(1, purpose);
    return Float64Array.from({ length: 2 ** 14 }, (_, run) =>
      Array.from({ length: skipped + 1 }, streamOf(run)).at(-1),
    );
  };
  const first = numbers('risk a', 0);
  for (const other of [numbers('risk a', 1), numbers('risk a', 2), numbers('risk b', 0), first.subarray(1)])
    expect(dependence(first, other)).toBeLessThan(4);
});

test('adding a task changes no other draw, and a correlation is kept', () => {
  const [a, b] = draws({ activities: [uniform('a'), uniform('b')] }, 64);
  expect(draws({ activities: [uniform('new'), uniform('a'), uniform('b')] }, 64).slice(1)).toEqual([a, b]);
  const correlations = [{ among: ['a', 'b'], coefficient: 0.6 }];
  const [xs, ys] = draws({ activities: [uniform('a'), uniform('b')], correlations }, 2 ** 14);
  expect(xs.reduce((sum, x, at) => sum + 12 * (x - 0.5) * (ys[at] - 0.5), 0) / xs.length).toBeCloseTo(0.6, 1);
});
