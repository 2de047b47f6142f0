import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { rateInterval } from '../../src/simulate/statistics/intervals.js';
import { Sketch } from '../../src/simulate/statistics/quantile-sketch.js';

function sketchOf(values) {
  const sketch = new Sketch();
  for (const value of values) sketch.add(value);
  return sketch.toJSON();
}

test.each([1000, 2 ** 30, 2 ** 52])(
  'values up to %d merge to the same bytes however they are split',
  (most) => {
    const random = seedrandom.alea(String(most));
    const values = Array.from({ length: 60_000 }, () => Math.floor(random() * most));
    const whole = sketchOf(values);
    const merged = new Sketch();
    for (const [from, to] of [
      [40_000, 60_000],
      [0, 7],
      [7, 7],
      [7, 40_000],
    ])
      merged.merge(sketchOf(values.slice(from, to)));
    expect(JSON.stringify(merged)).toBe(JSON.stringify(whole));
    expect(whole.sum).toBe(String(values.reduce((sum, value) => sum + BigInt(value), 0n)));
    expect(whole.buckets.length).toBeLessThanOrEqual(16_384);

    let below = 0;
    const [median] = whole.buckets.find(([, count]) => (below += count) >= 30_000);
    expect(Math.abs(median / values.sort((a, b) => a - b)[29_999] - 1)).toBeLessThan(0.001);
  },
);

test("the success rate's interval is Wilson's", () => {
  const [low, high] = rateInterval(81, 263);
  expect([low.toFixed(4), high.toFixed(4)]).toEqual(['0.2553', '0.3662']);
  expect(rateInterval(0, 20)[1]).toBeCloseTo(0.1611, 4);
});
