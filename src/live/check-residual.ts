import { beyondAllBounds } from '../explain/latency-limits.js';
import { leastLoosening } from '../explain/loosen.js';
import { MeteredChecker, withinLimit, workOf } from '../explain/metered-checker.js';
import { residualPlan } from '../lower/residual.js';
import { type Prepared, prepareResidual, type Ready } from '../pipeline/prepare.js';
import { executedByDispatcher, forEachLowerBound, type Network, withOwnBounds } from '../plan/network.js';
import { type Plan, withNetwork } from '../plan/plan.js';
import { traitsOf } from '../plan/traits.js';
import { boundKey, type Journal } from './log/journal.js';

/** The work allowed for finding `safeUntil`: this many joins, plus the cost of this many checks of the plan. */
const WORK = 1e6;
const CHECKS = 12;

/** Whether the remaining plan of a live run can be guaranteed. Times are in ticks. */
export interface ResidualCheck {
  readonly isControllable: boolean;
  /**
   * For each link that is past its max: the latest end that keeps the guarantee. Infinity if it may end at any time.
   */
  readonly safeUntil: ReadonlyMap<number, number>;
  /** Compiles the remaining plan for those ends, or finds its conflict. */
  readonly prepared: () => Prepared;
}

/**
 * Checks the remaining plan, with the max of each overdue link raised just past the time that it has run, and that
 * of delayed retries to what they need. Observations that the current dispatcher awaits are still awaited.
 */
export function checkResidual(inForce: Ready, journal: Journal, now: number, tolerance = 0): ResidualCheck {
  const ordered = inForce.plan.stated;
  const { delays } = ordered.network;
  const awaited = Uint8Array.from(
    ordered.network.from,
    (_, link) => inForce.assumed.network.delays?.awaited?.[link] ?? 0,
  );
  const stretched = { ...withOwnBounds(ordered.network), delays: delays && { ...delays, awaited } };
  const overdue = journal.overdueLinks(now).map(({ link, start, max }) => {
    stretched.max[link] = max;
    return { link, start, since: start + journal.plan.network.max[link] };
  });
  for (const { link, max } of journal.delayedRetries(now, tolerance))
    stretched.max[link] = Math.max(stretched.max[link], max);
  // Once a link has overrun, its end cannot be predicted. So work that had a lead on it waits for the end itself.
  // A link that no command follows is not awaited, since that would only make the check stricter.
  const overdueEnds = new Set(overdue.map(({ link }) => stretched.to[link]));
  const isExecuted = executedByDispatcher(stretched, journal.linkInto);
  forEachLowerBound(stretched, (later, earlier, lag, index) => {
    const isLead = lag < 0 && ordered.constraints[index].dependency;
    if (isLead && overdueEnds.has(earlier) && !journal.has(later)) stretched.min[index] = 0;
    if ((isLead || lag >= 0) && overdueEnds.has(earlier) && isExecuted(later))
      awaited[journal.linkInto[earlier]] = 1;
  });
  const progress = journal.happened.size > 0 ? journal.progressAt(now) : undefined;
  const residual = residualPlan({ ...withNetwork(ordered, stretched), progress });

  // The residual plan drops the bounds that are already lost. Put back those not yet reported, since they are the risk
  // to report.
  const network = withOwnBounds(residual.network);
  for (const { constraint, bound } of residual.past?.lost ?? []) {
    const { name } = ordered.constraints[constraint];
    const isUnreported =
      !traitsOf(ordered.constraints[constraint]).isSynthetic &&
      !journal.broken.has(boundKey({ constraint: name, bound }));
    if (isUnreported) network[bound][constraint] = ordered.network[bound][constraint];
  }

  const isControllable = !new MeteredChecker('dynamic').refute(network);
  const safeUntil = new Map<number, number>();
  const checker = new MeteredChecker('dynamic', WORK + CHECKS * workOf(network));
  const reach = beyondAllBounds(network);
  for (const { link, start } of isControllable ? overdue.sort((a, b) => a.since - b.since) : []) {
    const more = withinLimit(() => findMaxIncrease(network, link, reach, checker));
    if (more === undefined) break;
    network.max[link] += more;
    safeUntil.set(link, more === reach ? Infinity : start + network.max[link]);
  }
  return {
    isControllable,
    safeUntil,
    prepared: () =>
      prepareResidual(withNetwork(residual, isControllable ? network : networkToExplain(residual, network))),
  };
}

/**
 * The network in which to look for a conflict. A conflict that names the late link is more useful than one that says
 * that time has passed. So the "not yet" constraints are dropped if the network fails without them too.
 */
function networkToExplain({ constraints }: Plan, network: Network): Network {
  const timeless = withOwnBounds(network);
  constraints.forEach(({ role }, index) => role === 'not yet' && (timeless.min[index] = -Infinity));
  return new MeteredChecker('dynamic').refute(timeless) ? timeless : network;
}

/** How far a link's max can rise, up to `reach`, with the network still controllable. */
function findMaxIncrease(network: Network, link: number, reach: number, checker: MeteredChecker): number {
  const widest = withOwnBounds(network);
  widest.max[link] += reach;
  // Under variable latency, the check may pass only while the link's min equals its max. The search skips that case.
  return reach - (leastLoosening(widest, link, 'max', { atMost: reach, suffices: true }, checker) ?? reach);
}
