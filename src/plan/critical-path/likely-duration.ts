import type { Constraint } from '../plan.js';

/** A link's mode. Uniform and empirical ones have no clear mode, and take their median. */
export function likelyDuration({ distribution = { type: 'uniform' }, min, max }: Constraint): number {
  const within = (value: number): number =>
    distribution.truncate === false ? Math.max(0, value) : Math.min(Math.max(value, min), max);
  switch (distribution.type) {
    case 'uniform':
      return (min + max) / 2;
    case 'triangular':
    case 'pert':
      return within(distribution.mode);
    case 'normal':
      return within(distribution.mean);
    case 'lognormal':
      return within((distribution.shift ?? 0) + Math.exp(distribution.mu - distribution.sigma ** 2));
    case 'empirical': {
      const samples = distribution.samples
        .filter((sample) => within(sample) === sample)
        .sort((a, b) => a - b);
      return samples[Math.floor(samples.length / 2)] ?? min;
    }
  }
}
