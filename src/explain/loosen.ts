import type { Bound, Network } from '../plan/network.js';
import { boundDates } from '../plan/dates/bound-dates.js';
import type { Plan } from '../plan/plan.js';
import { toUnits } from '../plan/time.js';
import type { Change } from './conflict.js';
import type { BoundSum } from '../check/extract-conflict.js';
import type { MeteredChecker } from './metered-checker.js';

/**
 * Jumping from cycle to cycle usually ends in a step or two. A bisection step after this many limits the worst case.
 */
const STEPS_BETWEEN_HALVINGS = 3;

/** Which way a bound moves to help: a requirement widens and a link narrows. */
export function looser({ contingent }: Network, constraint: number, bound: Bound): 1 | -1 {
  return (bound === 'max') === (contingent[constraint] === 1) ? -1 : 1;
}

/** How many ticks a bound may be loosened by, while the other stays put. */
export function roomToLoosen({ constraints, network }: Plan, constraint: number, bound: Bound): number {
  const { fixed, contingent, kind, exposure } = constraints[constraint];
  if (fixed || exposure) return 0;
  if (contingent) return network.max[constraint] - network.min[constraint];
  return kind === 'activity' && bound === 'min' ? Math.max(0, network.min[constraint]) : Infinity;
}

/**
 * Ranks bounds whose moves cost the same. The lowest rank moves: first a deadline, then other requirements, and last
 * what nature decides.
 */
export function reluctance({ constraints }: Plan, constraint: number, bound: Bound): number {
  const { contingent, kind } = constraints[constraint];
  if (contingent) return bound === 'max' ? 4 : 5;
  return (kind === 'activity' ? 2 : 0) + (bound === 'max' ? 0 : 1);
}

export function changeOf(plan: Plan, constraint: number, bound: Bound, ticks: number): Change {
  const { network, tick } = plan;
  const { name, [bound]: from } = plan.constraints[constraint].begun?.stated ?? plan.constraints[constraint];
  const to = toUnits(network[bound][constraint] + looser(network, constraint, bound) * ticks, tick);
  const dateOf = boundDates(plan, plan.constraints[constraint], bound);
  return {
    constraint: name,
    bound,
    from,
    to,
    ...(dateOf && { dates: { from: dateOf(from), to: dateOf(to) } }),
  };
}

/** Converts a cost to the plan's unit, without the floating-point noise that a price such as 0.1 leaves. */
export function costInUnits({ tick }: Plan, pricedTicks: number): number {
  const cost = toUnits(pricedTicks, tick);
  return Number.isInteger(pricedTicks) ? cost : Number(cost.toPrecision(15));
}

interface MoveRange {
  /** No smaller move is enough. */
  readonly atLeast?: number;
  readonly atMost: number;
  /** `atMost` is known to be enough. */
  readonly suffices?: boolean;
}

/** The fewest ticks by which one bound must be loosened for the network to pass, or null. The bound is put back. */
export function leastLoosening(
  network: Network,
  constraint: number,
  bound: Bound,
  { atLeast = 0, atMost, suffices = false }: MoveRange,
  checker: MeteredChecker,
): number | null {
  const original = network[bound][constraint];
  const direction = looser(network, constraint, bound);
  const ticksToBreak = ({ terms, value }: BoundSum): number => {
    const term = terms.find((term) => term.constraint === constraint && term.bound === bound);
    const gain = direction * (term?.coefficient ?? 0);
    return gain > 0 ? Math.ceil(-value / gain) : Infinity;
  };

  let [low, high] = [atLeast, atMost];
  try {
    for (let step = 1; low <= high && low !== Infinity; step++) {
      if (suffices && low === high) return low;
      const halve = suffices && step % (STEPS_BETWEEN_HALVINGS + 1) === 0;
      const ticks = halve ? low + Math.floor((high - low) / 2) : low;
      network[bound][constraint] = original + direction * ticks;
      const sums = checker.refute(network)?.sums(checker);
      // The network fails for as long as every sum stays negative, so no smaller move can be enough.
      if (sums) low = ticks + sums.reduce((least, sum) => Math.min(least, ticksToBreak(sum)), Infinity);
      else [high, suffices] = [ticks, true];
    }
    return null;
  } finally {
    network[bound][constraint] = original;
  }
}
