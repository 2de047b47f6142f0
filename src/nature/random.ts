import seedrandom from 'seedrandom';

export type Random = () => number;
export type Seed = string | number;

export const DEFAULT_SEED = '1';

/** One stream for each seed, run and purpose, so that no result depends on the policy or on which runs came before. */
export function stream(
  seed: Seed,
  run: number,
  purpose: 'nature' | 'policy' | 'tuning' | 'stress' | 'generate',
): Random {
  return seedrandom.alea(`${run} ${purpose} ${seed}`);
}

/** The same, but seeded only if it is used. */
export function lazyStream(...key: Parameters<typeof stream>): Random {
  let random: Random | undefined;
  return () => (random ??= stream(...key))();
}
