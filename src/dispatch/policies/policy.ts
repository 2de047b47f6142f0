/** What a policy knows when it is asked. Times are in the plan's unit. */
export interface PolicyView {
  readonly now: number;
  /** The events with nothing outstanding that they must follow, the soonest first. */
  readonly enabled: readonly { readonly event: string; readonly earliest: number; readonly latest: number }[];
  /** The least `latest`: act by then, unless an observation comes first. May be Infinity. */
  readonly deadline: number;
  /** The past only. */
  readonly timeOf: (event: string) => number | undefined;
  /** Seeded, and apart from nature's stream. */
  readonly random: () => number;
}

/** Says what to execute next and when, or null to wait for the next observation. */
export type Policy = (view: PolicyView) => { readonly event: string; readonly at: number } | null;

export const POLICY_NAMES = ['earliest', 'latest', 'midpoint', 'random', 'greedy', 'fixed'] as const;
export type PolicyName = (typeof POLICY_NAMES)[number];

/** Whatever the `policy` option takes. */
export type PolicyChoice = PolicyName | Policy;

/** What a comparison plays unless told otherwise. */
export const DEFAULT_POLICIES: readonly PolicyName[] = ['earliest', 'greedy', 'fixed'];
