import { type Bound, subnetwork, withOwnBounds } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import { mayOverbook } from '../plan/resources/demands.js';
import type { Fix, FoundConflict } from './conflict.js';
import type { BoundSum } from '../check/extract-conflict.js';
import { quickChecker, withinLimit, workOf } from './metered-checker.js';
import { changeOf, costInUnits, leastLoosening, looser, reluctance, roomToLoosen } from './loosen.js';

interface Move {
  /** The constraint's place in the conflict, and in the plan. */
  readonly member: number;
  readonly constraint: number;
  readonly bound: Bound;
  readonly ticks: number;
}

/** For each bound of a conflict, the least move that removes it, tried on the conflict and then on the plan. */
export function findFixes(
  plan: Plan,
  { members, property, hasOtherConflict }: FoundConflict,
  sums: readonly BoundSum[] | undefined,
  allowance: number,
): { fixes: Fix[]; complete: boolean } {
  if (!sums) return { fixes: [], complete: false };
  const price = ({ constraint, ticks }: Move): number => plan.constraints[constraint].cost * ticks;
  const byPrice = (a: Move, b: Move): number =>
    price(a) - price(b) ||
    reluctance(plan, a.constraint, a.bound) - reluctance(plan, b.constraint, b.bound) ||
    a.constraint - b.constraint;

  const part = subnetwork(plan.network, members);
  const partChecker = quickChecker(property, allowance);
  const verified: Move[] = [];
  const complete = withinLimit(() => {
    for (const move of candidateMoves(plan, members, sums).sort(byPrice)) {
      const range = { atLeast: move.ticks, atMost: roomToLoosen(plan, move.constraint, move.bound) };
      const ticks = leastLoosening(part, move.member, move.bound, range, partChecker);
      if (ticks !== null) verified.push({ ...move, ticks });
    }
    return true;
  });

  const whole = withOwnBounds(plan.network);
  const wholeChecker = quickChecker(property, allowance + 3 * workOf(whole));
  // Remember the other conflicts that turn up. A move outside one of them cannot make the plan pass, so it needs no
  // check.
  const otherConflicts: Set<number>[] = [];
  const planPasses = ({ constraint, bound, ticks }: Move): boolean | null => {
    if (members.length === plan.constraints.length) return true;
    if (hasOtherConflict || otherConflicts.some((other) => !other.has(constraint))) return false;
    whole[bound][constraint] += looser(whole, constraint, bound) * ticks;
    const refutation = withinLimit(() => wholeChecker.refute(whole));
    whole[bound][constraint] = plan.network[bound][constraint];
    if (refutation) otherConflicts.push(new Set(refutation.constraints()));
    return refutation === undefined ? null : refutation === null;
  };

  // The scheduler is not run again for a fix. So if resources are contended, it is unknown whether the whole plan
  // passes.
  const isContended = mayOverbook(plan);
  const unlessContended = (passes: boolean | null): boolean | null => (passes && isContended ? null : passes);
  const fixes = verified.sort(byPrice).map((move) => ({
    ...changeOf(plan, move.constraint, move.bound, move.ticks),
    cost: costInUnits(plan, price(move)),
    planPasses: unlessContended(planPasses(move)),
  }));
  return {
    fixes: [true, false, null].flatMap((passes) => fixes.filter((fix) => fix.planPasses === passes)),
    complete: complete ?? false,
  };
}

/** The bounds that have room to bring one of the sums up to 0, each with the least move that does so. */
function candidateMoves(plan: Plan, members: readonly number[], sums: readonly BoundSum[]): Move[] {
  const moves = { min: new Map<number, Move>(), max: new Map<number, Move>() };
  for (const { terms, value } of sums) {
    for (const { constraint: member, bound, coefficient } of terms) {
      const constraint = members[member];
      const ticks = Math.ceil(-value / (coefficient * looser(plan.network, constraint, bound)));
      if (ticks > 0 && ticks <= (moves[bound].get(member)?.ticks ?? roomToLoosen(plan, constraint, bound))) {
        moves[bound].set(member, { member, constraint, bound, ticks });
      }
    }
  }
  return [...moves.min.values(), ...moves.max.values()];
}
