import type { Conflict } from '../../explain/conflict.js';
import type { Overbooking } from '../../plan/resources/overbooking.js';

export type Cause = 'nature' | 'policy' | 'plan';

/**
 * The causes that a rehearsal can give. `activity` means that work used up its attempts.
 * @internal
 */
export const RUN_CAUSES = ['nature', 'policy', 'plan', 'activity'] as const;
/** @internal */
export type RunCause = (typeof RUN_CAUSES)[number];

/** A bound that a run missed, and `by` how much. */
export interface Miss {
  readonly constraint: string;
  readonly bound: 'min' | 'max';
  readonly limit: number;
  /** The time from the constraint's `from` to its `to` in this run. */
  readonly actual: number;
  readonly by: number;
}

export interface BrokenConstraint extends Miss {
  readonly message: string;
}

/** An uncertain duration that fell outside its bounds. */
export interface Breach {
  readonly link: string;
  readonly duration: number;
  readonly min: number;
  readonly max: number;
  readonly knownAt: number;
}

/** A decision of the policy that fell outside its window. */
export interface UnsafeDecision {
  /** Null, as is `at`, if the policy chose to wait. */
  readonly event: string | null;
  readonly at: number | null;
  readonly decidedAt: number;
  /** The window it had. `earliest` is null if the event was not enabled, and `deadline` if there was none. */
  readonly earliest: number | null;
  readonly deadline: number | null;
  readonly message: string;
}

/** Why a run failed. Times are in the plan's unit. */
export interface Failure {
  readonly constraints: readonly string[];
  /**
   * `activity` means that work used up its attempts or, in a live run, that it failed or began late. `report` (a message
   * was late) and `stopped` occur only in a live run.
   */
  readonly cause: Cause | 'report' | 'activity' | 'stopped';
  /** The cause, in the plan's words. */
  readonly message: string;
  readonly broken: readonly BrokenConstraint[];
  /** The first moment at which each resource was over its capacity. Absent if none was. */
  readonly overbooked?: readonly Overbooking[];
  /** The links that nature took outside their bounds, in the order that this became known. */
  readonly breaches: readonly Breach[];
  /** For `nature`, the conflict that its durations create, if they do. For `plan`, the plan's own. */
  readonly conflict: Conflict | null;
}
