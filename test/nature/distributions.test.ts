import { describe, expect, test } from 'vitest';
import { describeLinks } from '../../src/nature/links.js';
import { outcomesOf } from '../../src/nature/outcomes.js';
import { stream } from '../../src/nature/random.js';
import { planOf } from '../support/scenarios.js';

const COUNT = 20_000;
/** Kolmogorov's statistic passes this once in a thousand times by chance. */
const CRITICAL = 1.95 / Math.sqrt(COUNT);

function draws(link, nature = 'plan') {
  const plan = planOf({ activities: [{ name: 'a', contingent: true, ...link }] });
  const links = describeLinks(plan);
  const fill = outcomesOf(plan, links, { nature, seed: 1 });
  const outcome = new Float64Array(2);
  return Array.from({ length: COUNT }, (_, run) => {
    fill(run, outcome);
    return outcome[links[0].end] / 1e6;
  });
}

/** The greatest gap between the samples' distribution and a density's, integrated numerically from `low` to `high`. */
function gap(samples, density, low, high) {
  const steps = 20_000;
  const width = (high - low) / steps;
  const below = [0];
  for (let step = 0; step < steps; step++) below.push(below[step] + density(low + (step + 0.5) * width));
  const share = (x) => below[Math.min(steps, Math.round((x - low) / width))] / below[steps];
  return samples
    .toSorted((a, b) => a - b)
    .reduce((worst, x, rank) => Math.max(worst, Math.abs(share(x) - (rank + 0.5) / COUNT)), 0);
}

const bell = (mean, sd) => (x) => Math.exp(-(((x - mean) / sd) ** 2) / 2);
const logBell = (mu, sigma, shift) => (x) =>
  x > shift ? bell(mu, sigma)(Math.log(x - shift)) / (x - shift) : 0;

describe('samples fit', () => {
  test.each([
    ['uniform', { type: 'uniform' }, () => 1],
    ['triangular', { type: 'triangular', mode: 12 }, (x) => (x < 12 ? (x - 10) / 2 : (20 - x) / 8)],
    ['triangular at its min', { type: 'triangular', mode: 10 }, (x) => 20 - x],
    ['pert', { type: 'pert', mode: 13 }, (x) => (x - 10) ** 1.2 * (20 - x) ** 2.8],
    ['normal', { type: 'normal', mean: 12, sd: 4 }, bell(12, 4)],
    ['a far tail of a normal', { type: 'normal', mean: 0, sd: 1.2 }, bell(0, 1.2)],
    ['lognormal', { type: 'lognormal', mu: 1.5, sigma: 0.8, shift: 9 }, logBell(1.5, 0.8, 9)],
  ])('%s, truncated to the bounds', (_, distribution, density) => {
    const samples = draws({ min: 10, max: 20, distribution });
    expect(samples.every((x) => x >= 10 && x <= 20)).toBe(true);
    expect(gap(samples, density, 10, 20)).toBeLessThan(CRITICAL);
  });

  test.each([
    ['above', 0, 100.0624],
    ['below', 300, 199.9376],
  ])('a normal whose bounds are 40 deviations %s its mean', (_, mean, expected) => {
    const samples = draws({ min: 100, max: 200, distribution: { type: 'normal', mean, sd: 2.5 } });
    expect(Math.abs(samples.reduce((a, b) => a + b) / COUNT - expected)).toBeLessThan(0.0015);
  });

  test.each([
    ['a lognormal far in its tail', { type: 'lognormal', mu: Math.log(10) - 80, sigma: 2 }, (x) => x ** -21],
    ['a normal far wider than its bounds', { type: 'normal', mean: 12, sd: 1e18 }, () => 1],
  ])('%s', (_, distribution, density) => {
    expect(gap(draws({ min: 10, max: 20, distribution }), density, 10, 20)).toBeLessThan(CRITICAL);
  });

  test('a normal with tails, which stop at 0', () => {
    const samples = draws({
      min: 2,
      max: 6,
      distribution: { type: 'normal', mean: 4, sd: 3, truncate: false },
    });
    expect(Math.min(...samples)).toBeGreaterThanOrEqual(0);
    expect(gap(samples, bell(4, 3), 0, 30)).toBeLessThan(CRITICAL);
  });

  test('and do not fit a slightly different density', () => {
    const samples = draws({ min: 10, max: 20, distribution: { type: 'normal', mean: 12, sd: 4 } });
    expect(gap(samples, bell(12.6, 4), 10, 20)).toBeGreaterThan(CRITICAL);
  });

  test('empirical', () => {
    const samples = draws({ min: 1, max: 5, distribution: { type: 'empirical', samples: [1, 2, 2, 4] } });
    expect(new Set(samples)).toEqual(new Set([1, 2, 4]));
    expect(samples.filter((x) => x === 2).length / COUNT).toBeCloseTo(0.5, 1);
  });
});

test('the shortcuts of a PERT draw change none, whatever its peak', () => {
  const modes = [0, 0.001, 1 / 128, 0.3, 0.5, 0.77, 0.999, 1];
  const plan = planOf({
    activities: modes.map((mode) => ({ name: `at ${mode}`, estimate: [2, 2 + mode, 3] })),
  });
  const links = describeLinks(plan);
  const fill = outcomesOf(plan, links, { seed: 1 });
  const outcome = new Float64Array(plan.events.length);
  for (let run = 0; run < 5000; run++) {
    const random = stream(1, run, 'nature');
    const plain = links.map(({ constraint }) => {
      const peak = constraint.distribution.mode - 2;
      const density = (x) => x ** (4 * peak) * (1 - x) ** (4 - 4 * peak);
      let x = random();
      while (random() * density(peak) > density(x)) x = random();
      return Math.round((2 + x) * 1e6);
    });
    fill(run, outcome);
    if (links.some(({ end }, at) => outcome[end] !== plain[at])) expect.fail(`run ${run} differs`);
  }
});

test('thousands of estimates are PERT too', () => {
  const plan = planOf({
    activities: Array.from({ length: 2500 }, (_, at) => ({ name: `t${at}`, estimate: [10, 13, 20] })),
  });
  const links = describeLinks(plan);
  const fill = outcomesOf(plan, links, { seed: 1 });
  const outcome = new Float64Array(plan.events.length);
  const samples = Array.from({ length: COUNT / links.length }, (_, run) => {
    fill(run, outcome);
    return links.map(({ end }) => outcome[end] / 1e6);
  }).flat();
  expect(gap(samples, (x) => (x - 10) ** 1.2 * (20 - x) ** 2.8, 10, 20)).toBeLessThan(CRITICAL);
  expect(samples.reduce((sum, x) => sum + x) / COUNT).toBeCloseTo((10 + 4 * 13 + 20) / 6, 1);
});

describe('natures', () => {
  const link = { min: 10, max: 20, distribution: { type: 'triangular', mode: 12 } };

  test.each([
    ['min', [10]],
    ['max', [20]],
    ['extremes', [10, 20]],
  ])('%s', (nature, values) => {
    expect(new Set(draws(link, nature))).toEqual(new Set(values));
  });

  test('uniform ignores the distribution', () => {
    expect(gap(draws(link, 'uniform'), () => 1, 10, 20)).toBeLessThan(CRITICAL);
  });

  test('overrun passes the max as often as asked', () => {
    const share = draws(link, 'overrun:0.2').filter((x) => x > 20).length / COUNT;
    expect(Math.abs(share - 0.2)).toBeLessThan(0.01);
  });

  test('recorded durations are taken in turn', () => {
    expect(draws(link, [{ a: 11 }, { 'a.end': 25 }]).slice(0, 3)).toEqual([11, 25, 11]);
  });

  test("a user's function is given the link and the run", () => {
    expect(draws(link, ({ max, run }) => max + run).slice(0, 2)).toEqual([20, 21]);
  });

  test.each([
    ['unifrom', /did you mean "uniform"/],
    ['overrun:2', /probability from 0 to 1/],
    [() => -1, /run 0: the duration of "a" must be a number, 0 or more, not -1/],
    [[{ b: 1 }], /"b" is not an uncertain duration/],
  ])('%s is refused', (nature, message) => {
    expect(() => draws(link, nature)).toThrow(message);
  });
});
