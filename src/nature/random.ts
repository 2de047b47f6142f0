import seedrandom from 'seedrandom';

export interface Random {
  (): number;
  /** Set on a lazy stream, so that its user can open another of the same run. */
  readonly key?: readonly [seed: Seed, run: number, purpose: string];
}

export type Seed = string | number;

export const DEFAULT_SEED = '1';

/** One stream for each seed, run and purpose, so that no result depends on the policy or on which runs came before. */
export function stream(
  seed: Seed,
  run: number,
  purpose: 'nature' | 'overrun' | 'policy' | 'tuning' | 'stress' | 'generate' | 'imagine' | 'adaptive',
): Random {
  return seedrandom.alea(`${run} ${purpose} ${seed}`);
}

/** The state in which a stream begins: Alea's three numbers, and then its carry. */
export function streamState(...[seed, run, purpose]: Parameters<typeof stream>): number[] {
  const { s0, s1, s2, c } = seedrandom.alea(`${run} ${purpose} ${seed}`, { state: true }).state();
  return [s0, s1, s2, c];
}

/** Like `stream`, but seeded only when its first number is drawn. Most policies never draw one. */
export function lazyStream(...key: Parameters<typeof stream>): Random {
  let random: Random | undefined;
  const draw = (): number => (random ??= stream(...key))();
  draw.key = key;
  return draw;
}
