import type { Distribution } from '../plan/distribution.js';
import type { Constraint } from '../plan/plan.js';
import { MAX_TOTAL_TICKS, type Tick, toTicks, toUnits } from '../plan/time.js';
import { normalBetween, type Quantile } from './normal.js';
import { pertDraw, pertFrom } from './pert.js';
import type { Random } from './random.js';

/** A link's durations, in ticks. */
export interface Sampler {
  readonly draw: (random: Random) => number;
  readonly quantile: Quantile;
  /** The median. */
  readonly typical: number;
}

export function uniformTicks(min: number, max: number, random: Random): number {
  return min + Math.floor(random() * (max - min + 1));
}

/** The durations of a link as its author stated it, given that it lasts at least `elapsed` ticks. */
export function samplerFor(link: Constraint, tick: Tick, elapsed = 0): Sampler {
  const { min, max, distribution } = link.begun?.stated ?? link;
  if (!distribution || distribution.type === 'uniform') {
    const [from, to] = [min, max].map((bound) => Math.max(elapsed, toTicks(bound, tick)));
    return {
      draw: (random) => uniformTicks(from, to, random),
      quantile: (share) => Math.min(to, from + Math.floor(share * (to - from + 1))),
      typical: from + Math.floor((to - from) / 2),
    };
  }

  const bounds = distribution.truncate === false ? [0, Infinity] : [min, max];
  const [low, high] = bounds.map((bound) => Math.max(bound, toUnits(elapsed, tick)));
  const [lowTicks, highTicks] = [toTicks(low, tick), Math.min(toTicks(high, tick), MAX_TOTAL_TICKS)];
  const inTicks = (units: number): number => Math.min(highTicks, Math.max(lowTicks, toTicks(units, tick)));
  let inUnits: Quantile | undefined;
  const quantile: Quantile = (share) =>
    inTicks((inUnits ??= quantileOf(distribution, { min, max, low, high }))(share));

  if (distribution.type !== 'pert' || low > min)
    return { draw: (random) => quantile(random()), quantile, typical: quantile(0.5) };
  const peak = placeOf(distribution.mode, min, max);
  return {
    draw: (random) => inTicks(min + pertDraw(peak, random) * (max - min)),
    quantile,
    // The usual approximation to a PERT distribution's median.
    typical: inTicks((min + 6 * distribution.mode + max) / 8),
  };
}

/** From 0 at `min` to 1 at `max`. */
export const placeOf = (value: number, min: number, max: number): number =>
  max > min ? Math.min(1, Math.max(0, (value - min) / (max - min))) : 0;

/** The part from `low` to `high` of the distribution of a link from `min` to `max`. */
function quantileOf(
  distribution: Exclude<Distribution, { type: 'uniform' }>,
  { min, max, low, high }: Record<'min' | 'max' | 'low' | 'high', number>,
): Quantile {
  switch (distribution.type) {
    case 'triangular':
      return triangularFrom(min, distribution.mode, max, low);
    case 'pert': {
      const place = pertFrom(placeOf(distribution.mode, min, max), placeOf(low, min, max));
      return (share) => min + place(share) * (max - min);
    }
    case 'normal':
      return normalBetween(distribution.mean, distribution.sd, low, high);
    case 'lognormal': {
      const { mu, sigma, shift = 0 } = distribution;
      const logOf = (bound: number): number => Math.log(Math.max(0, bound - shift));
      const exponent = normalBetween(mu, sigma, logOf(low), logOf(high));
      return (share) => shift + Math.exp(exponent(share));
    }
    case 'empirical': {
      const within = distribution.samples
        .filter((sample) => sample >= low && sample <= high)
        .sort((a, b) => a - b);
      // Where the bounds exclude every sample, the caller moves the draw to the nearest bound.
      const samples = within.length > 0 ? within : distribution.samples;
      return (share) => samples[Math.min(samples.length - 1, Math.floor(share * samples.length))];
    }
  }
}

function triangularFrom(min: number, mode: number, max: number, low: number): Quantile {
  if (low >= max) return () => max;
  const span = max - min;
  const peak = Math.min(max, Math.max(min, mode));
  const rising = (low - min) ** 2 / (span * (peak - min));
  const passed = low <= min ? 0 : low < peak ? rising : 1 - (max - low) ** 2 / (span * (max - peak));
  return (shareOfRest) => {
    const share = passed + shareOfRest * (1 - passed);
    return share * span < peak - min
      ? min + Math.sqrt(share * span * (peak - min))
      : max - Math.sqrt((1 - share) * span * (max - peak));
  };
}
