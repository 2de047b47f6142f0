import { type Bound, NONE, subnetwork } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import { toUnits } from '../plan/time.js';
import type { NegativeCycle } from './edges.js';
import { explain } from './explain.js';
import { extractConflict, type BoundSum } from './extract-conflict.js';
import { findFixes } from './fixes.js';
import { Judge, type Property, withinLimit, workOf } from './judge.js';
import { minimise } from './minimise.js';
import { classify, withoutNature } from './outcomes.js';

/** One bound moved, in the plan's unit. */
export interface Change {
  readonly constraint: string;
  readonly bound: Bound;
  readonly from: number;
  readonly to: number;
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
  /** Null for the cycle's own sum. For a side condition, the link whose end cannot be waited for. */
  readonly link: string | null;
}

/** Constraints that are not controllable by themselves, with why, and what to do about it. */
export interface Conflict {
  readonly constraints: readonly string[];
  /** Dropping any one of them makes the rest controllable. False where that was too much work to settle. */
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
}

/** The work allowed for each part of a description, beyond a few checks of the conflict itself. */
const WORK = 3e6;

/** @internal */
export function describeConflict(plan: Plan, cycle: NegativeCycle): Conflict {
  return describeMembers(plan, firstConflict(plan, extractConflict(cycle), 'dynamic'));
}

/** @internal */
export interface FoundConflict {
  readonly members: readonly number[];
  readonly minimal: boolean;
  readonly property: Property;
  /** The plan has no schedule whatever the durations, be it through these constraints or others. */
  readonly planInconsistent?: boolean;
  /** The plan has a conflict that shares nothing with this one, so no fix here can make it pass. */
  readonly hasRival?: boolean;
}

/**
 * Minimises `suspects`, unless the plan is inconsistent: the author should hear of that first.
 * @internal
 */
export function firstConflict(
  { network }: Plan,
  suspects: readonly number[],
  property: Property,
): FoundConflict {
  const judge = new Judge('dynamic', WORK + 2 * workOf(network));
  const outright = network.contingent.includes(1) && withinLimit(() => judge.refute(withoutNature(network)));
  const found = minimise(
    network,
    outright ? outright.constraints() : suspects,
    new Judge(property, WORK + 3 * workOf(network)),
  );
  return { ...found, property, planInconsistent: Boolean(outright) };
}

/** @internal */
export function describeMembers(plan: Plan, found: FoundConflict): Conflict {
  const { members, minimal, property } = found;
  const part = subnetwork(plan.network, members);
  const allowance = WORK + 3 * workOf(part);
  const refutation = new Judge(property).refute(part)!;
  const sums = withinLimit(() => refutation.sums(new Judge(property, allowance)));
  const failure = classify(part, refutation, new Judge('dynamic', allowance));
  const { fixes, complete } = findFixes(plan, found, sums, allowance);

  const nameOf = (member: number): string => plan.constraints[members[member]].name;
  const inequality = ({ terms, value, link }: BoundSum): Inequality => ({
    terms: terms.map(({ constraint, bound, coefficient }) => ({
      constraint: nameOf(constraint),
      bound,
      coefficient,
      value: plan.constraints[members[constraint]][bound],
    })),
    shortfall: toUnits(-value, plan.tick),
    link: link === NONE ? null : nameOf(link),
  });
  const durations = [...failure.durations].map(
    ([link, ticks]) => [nameOf(link), toUnits(ticks, plan.tick)] as const,
  );
  return {
    constraints: members.map((_, member) => nameOf(member)),
    minimal,
    kind: failure.kind,
    durations: failure.kind === 'durations' ? Object.fromEntries(durations) : null,
    explanation: explain(plan, found, failure),
    inequalities: (sums ?? [refutation.cycleSum()]).map(inequality),
    fixes,
    complete,
  };
}
