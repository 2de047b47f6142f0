export const NATURE_NAMES = ['plan', 'uniform', 'min', 'max', 'extremes', 'typical'] as const;

/** Durations in the plan's unit, by link name. */
export type Durations = Readonly<Record<string, number>>;

/** Gives a link's duration in one run, in the plan's unit. It is called for each link in the plan's order. */
export type NatureFunction = (link: {
  readonly name: string;
  readonly from: string;
  readonly to: string;
  readonly min: number;
  readonly max: number;
  readonly run: number;
  /** Seeded, and apart from the policy's stream. */
  readonly random: () => number;
}) => number;

/** A built-in name, a function, or recorded outcomes that the runs take in turn. */
export type Nature =
  (typeof NATURE_NAMES)[number] | `overrun:${number}` | NatureFunction | readonly Durations[];
