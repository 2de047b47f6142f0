/** How nature picks a link's duration, in the plan's unit. */
export type Distribution = (
  | { readonly type: 'uniform' }
  | { readonly type: 'triangular'; readonly mode: number }
  | { readonly type: 'pert'; readonly mode: number }
  | { readonly type: 'normal'; readonly mean: number; readonly sd: number }
  | { readonly type: 'lognormal'; readonly mu: number; readonly sigma: number; readonly shift?: number }
  | { readonly type: 'empirical'; readonly samples: readonly number[] }
) & {
  /** `false` lets draws leave the link's bounds, though never go below 0. */
  readonly truncate?: boolean;
};

/** A standard normal draw lies within this of 0 with probability 0.999. */
const CENTRAL_DEVIATIONS = 3.2905267314919;

/** The central 99.9% of a distribution that has no bounds of its own. */
export function centralRange(distribution: Distribution): Range | undefined {
  const range = (at: (deviations: number) => number): Range => ({
    min: Math.max(0, at(-CENTRAL_DEVIATIONS)),
    max: Math.max(0, at(CENTRAL_DEVIATIONS)),
  });
  if (distribution.type === 'normal') return range((z) => distribution.mean + z * distribution.sd);
  if (distribution.type !== 'lognormal') return undefined;
  return range((z) => (distribution.shift ?? 0) + Math.exp(distribution.mu + z * distribution.sigma));
}

interface Range {
  readonly min: number;
  readonly max: number;
}

/** The distribution of a link whose bounds were rounded: what lay within them is moved to stay so. */
export function refitted(distribution: Distribution, before: Range, after: Range): Distribution {
  if (before.min === after.min && before.max === after.max) return distribution;
  const move = (value: number): number =>
    value < before.min || value > before.max ? value : Math.min(Math.max(value, after.min), after.max);
  if ('mode' in distribution) return { ...distribution, mode: move(distribution.mode) };
  if (distribution.type !== 'empirical' || distribution.truncate === false) return distribution;
  return { ...distribution, samples: distribution.samples.map(move) };
}

/** Why `distribution` cannot describe a link from `min` to `max`, if it cannot. */
export function distributionProblem(
  distribution: Distribution,
  min: number,
  max: number,
): string | undefined {
  switch (distribution.type) {
    case 'uniform':
      return undefined;
    case 'triangular':
    case 'pert':
      return distribution.mode >= min && distribution.mode <= max
        ? undefined
        : `its mode, ${distribution.mode}, is outside its bounds, ${min} to ${max}`;
    case 'normal':
      return distribution.sd >= 0 ? undefined : `its sd, ${distribution.sd}, is negative`;
    case 'lognormal':
      return distribution.sigma >= 0 ? undefined : `its sigma, ${distribution.sigma}, is negative`;
    case 'empirical': {
      const { samples, truncate } = distribution;
      if (samples.length === 0) return 'it has no samples';
      if (samples.some((sample) => sample < 0)) return 'it has a negative sample';
      if (samples.includes(Infinity)) return 'it has an infinite sample';
      return truncate === false || samples.some((sample) => sample >= min && sample <= max)
        ? undefined
        : `none of its samples is within its bounds, ${min} to ${max}`;
    }
  }
}
