import type { Bound } from '../plan/network.js';
import type { RiskLabel } from '../plan/risks.js';
import type { Property } from './metered-checker.js';

/** One bound moved, in the plan's unit. */
export interface Change {
  readonly constraint: string;
  readonly bound: Bound;
  readonly from: number;
  readonly to: number;
  /** The same as dates, for a bound that counts from the origin of a plan with a `start`. */
  readonly dates?: { readonly from: string; readonly to: string };
}

/** The least move of one bound that removes a conflict. */
export interface Fix extends Change {
  readonly cost: number;
  /** With this change alone, the whole plan passes the check. Null where finding out was too much work. */
  readonly planPasses: boolean | null;
}

/** A sum over the plan's bounds that ought to be at least 0, and is `-shortfall`. */
export interface Inequality {
  readonly terms: readonly {
    readonly constraint: string;
    readonly bound: Bound;
    readonly coefficient: number;
    readonly value: number;
  }[];
  readonly shortfall: number;
  /** What latency adds to the sum, where it has a part. */
  readonly latency?: number;
  /** Null for the cycle's own sum. For a side condition, the link whose end cannot be waited for. */
  readonly link: string | null;
}

/** The cause of a conflict that would go away if every end were observed at once. */
export interface LatencyCause {
  /** The conflict's uncertain durations whose ends are reported late. */
  readonly links: readonly string[];
  /** The largest latency for those durations that removes the conflict. Null if that could not be settled. */
  readonly wouldDo: number | null;
  readonly planPasses: boolean | null;
}

/** A risk, optional work or a retry that a conflict needs. */
export interface ConflictRisk extends RiskLabel {
  /** With this alone removed, the whole plan passes the check. Null where that could not be settled. */
  readonly planPasses: boolean | null;
}

/** Constraints that are not controllable by themselves, with why, and what to do about it. */
export interface Conflict {
  readonly constraints: readonly string[];
  /** Dropping any one of them makes the others controllable. False where that was too much work to settle. */
  readonly minimal: boolean;
  /**
   * - `inconsistent`: no durations within the links' bounds leave a schedule.
   * - `durations`: some do, but those in `durations` do not, even if known beforehand.
   * - `foresight`: something must be timed before a duration that it depends on is known.
   */
  readonly kind: 'inconsistent' | 'durations' | 'foresight';
  /** For the kind `durations`, what nature picks, by link. */
  readonly durations: Readonly<Record<string, number>> | null;
  /** Sentences, in order. One that starts with two spaces is a step under the sentence before. */
  readonly explanation: readonly string[];
  /** The conflict stands for as long as every one of these misses. */
  readonly inequalities: readonly Inequality[];
  /** Those that make the whole plan pass come first, then the cheapest. */
  readonly fixes: readonly Fix[];
  /** False where a limit on work left out some fixes or side conditions. */
  readonly complete: boolean;
  /** Present only if the conflict is due to latency. Its `kind` is then `foresight`. */
  readonly latency?: LatencyCause;
  /** Present only if the conflict would go away without some of the plan's risks, optional work or retries. */
  readonly risks?: readonly ConflictRisk[];
  /** Present only if resources are the cause. If `proved` is false, no orderings were found, but none are ruled out. */
  readonly shortage?: {
    readonly proved: boolean;
    readonly resources: readonly {
      readonly resource: string;
      readonly capacity: number;
      readonly activities: readonly string[];
      /** A capacity that suffices: with every listed resource at its `enough`, there is a schedule. */
      readonly enough: number;
    }[];
  };
}

/**
 * A result's `controllable`. It is null where no schedule was found and none is ruled out. The type leaves null
 * out, so that code written before plans had resources still compiles.
 * @internal
 */
export function verdictOf(conflict: Conflict | null): boolean {
  return (conflict?.shortage?.proved === false ? null : conflict === null) as boolean;
}

/** @internal */
export interface FoundConflict {
  readonly members: readonly number[];
  readonly minimal: boolean;
  readonly property: Property;
  /** The plan has no schedule whatever the durations, be it through these constraints or others. */
  readonly planInconsistent?: boolean;
  /** The plan has a conflict that shares nothing with this one, so no fix here can make it pass. */
  readonly hasOtherConflict?: boolean;
}
