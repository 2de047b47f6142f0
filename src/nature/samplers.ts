import erfc from '@stdlib/math-base-special-erfc';
import erfcinv from '@stdlib/math-base-special-erfcinv';
import type { Distribution } from '../plan/distribution.js';
import type { Constraint } from '../plan/plan.js';
import { MAX_TOTAL_TICKS, type Tick, toTicks } from '../plan/time.js';
import type { Random } from './random.js';

/** A link's durations, in ticks. */
export interface Sampler {
  readonly draw: (random: Random) => number;
  /** The median. */
  readonly typical: number;
}

type Quantile = (share: number) => number;

export function uniformTicks(min: number, max: number, random: Random): number {
  return min + Math.floor(random() * (max - min + 1));
}

export function samplerFor({ min, max, distribution }: Constraint, tick: Tick): Sampler {
  const truncated = distribution?.truncate !== false;
  const [low, high] = truncated ? [min, max] : [0, Infinity];
  const [lowTicks, highTicks] = [toTicks(low, tick), Math.min(toTicks(high, tick), MAX_TOTAL_TICKS)];
  const inTicks = (units: number): number => Math.min(highTicks, Math.max(lowTicks, toTicks(units, tick)));

  if (!distribution || distribution.type === 'uniform') {
    const [from, to] = [toTicks(min, tick), toTicks(max, tick)];
    return { draw: (random) => uniformTicks(from, to, random), typical: from + Math.floor((to - from) / 2) };
  }
  if (distribution.type === 'pert') {
    const draw = pert(min, distribution.mode, max);
    // The usual approximation to a PERT distribution's median.
    return {
      draw: (random) => inTicks(draw(random)),
      typical: inTicks((min + 6 * distribution.mode + max) / 8),
    };
  }
  const quantile =
    distribution.type === 'triangular'
      ? triangular(min, distribution.mode, max)
      : unboundedQuantile(distribution, low, high);
  return { draw: (random) => inTicks(quantile(random())), typical: inTicks(quantile(0.5)) };
}

function unboundedQuantile(
  distribution: Extract<Distribution, { type: 'normal' | 'lognormal' | 'empirical' }>,
  low: number,
  high: number,
): Quantile {
  if (distribution.type === 'normal') return normalBetween(distribution.mean, distribution.sd, low, high);
  if (distribution.type === 'lognormal') {
    const { mu, sigma, shift = 0 } = distribution;
    const logOf = (bound: number): number => Math.log(Math.max(0, bound - shift));
    const exponent = normalBetween(mu, sigma, logOf(low), logOf(high));
    return (share) => shift + Math.exp(exponent(share));
  }
  const within = distribution.samples
    .filter((sample) => sample >= low && sample <= high)
    .sort((a, b) => a - b);
  // Bounds narrowed in code can exclude every sample; the caller then moves the draw to the nearest bound.
  const samples = within.length > 0 ? within : distribution.samples;
  return (share) => samples[Math.floor(share * samples.length)];
}

function triangular(min: number, mode: number, max: number): Quantile {
  const span = max - min;
  const peak = Math.min(max, Math.max(min, mode));
  return (share) =>
    share * span < peak - min
      ? min + Math.sqrt(share * span * (peak - min))
      : max - Math.sqrt((1 - share) * span * (max - peak));
}

/** By rejection under the peak of its beta density, which accepts at least one try in five. */
function pert(min: number, mode: number, max: number): (random: Random) => number {
  const peak = max > min ? Math.min(1, Math.max(0, (mode - min) / (max - min))) : 0;
  const density = (x: number): number => x ** (4 * peak) * (1 - x) ** (4 - 4 * peak);
  const top = density(peak);
  return (random) => {
    for (;;) {
      const x = random();
      if (random() * top <= density(x)) return min + x * (max - min);
    }
  };
}

/** Inverts the distribution function, so that a narrow slice of a far tail costs no more than any other. */
function normalBetween(mean: number, sd: number, low: number, high: number): Quantile {
  const nearest = Math.min(high, Math.max(low, mean));
  // Doubles resolve a tail only where its probability is small, so the upper one is measured from above.
  const side = low > mean ? -1 : 1;
  const twiceTail = (x: number): number => erfc((side * (mean - x)) / (sd * Math.SQRT2));
  const [from, to] = [twiceTail(low), twiceTail(high)];
  if (sd === 0 || !(Math.abs(to - from) > 0)) return () => nearest;
  return (share) => mean - side * sd * Math.SQRT2 * erfcinv(from + share * (to - from));
}
