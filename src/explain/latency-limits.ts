import { ifDecidable } from '../lower/latency.js';
import { type Residual, residualNetwork } from '../lower/residual.js';
import { linksOf, type Network, subnetwork, withOwnBounds } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import { factsOf } from '../plan/progress.js';
import { mayOverbook } from '../plan/resources/demands.js';
import { toTicks, toUnits } from '../plan/time.js';
import type { FoundConflict, LatencyCause } from './conflict.js';
import { quickChecker, withinLimit, workOf } from './metered-checker.js';

/** Halving down to a tick takes no more checks than this. */
const MOST_HALVINGS = 60;

/**
 * The largest latency, for the links that have none of their own, at which the plan is controllable.
 * Null if any will do, and undefined if none will or it cannot be decided.
 */
export function latencyMargin({ stated, network, tick }: Residual): number | null | undefined {
  const facts = stated.progress && factsOf(stated);
  const checker = quickChecker('dynamic');
  // What progress says of a running link depends on the latency. So each latency is tried on the stated plan.
  const passes = (ticks: number): boolean => {
    const variant = withDelays(withOwnBounds(stated.network), (delay, link) =>
      stated.constraints[link].latency === undefined ? ticks : delay,
    );
    // A retry starts only once its failure has been reported, so a longer latency also lengthens retried work.
    stated.constraints.forEach(({ exposure, latency }, link) => {
      if (!exposure?.retry || exposure.chance === 0 || latency !== undefined) return;
      variant.max[link] += exposure.retry.times * (ticks - toTicks(exposure.reportDelay, tick));
    });
    return !checker.refute(facts ? residualNetwork(variant, facts).network : variant);
  };
  const ticks = ifDecidable(() => largestThat(passes, beyondAllBounds(network) + (facts?.now ?? 0)));
  return typeof ticks === 'number' ? toUnits(ticks, tick) : ticks;
}

/** Finds how short the latencies must be to remove a conflict that is due to latency. */
export function latencyCause(plan: Plan, { members }: FoundConflict, allowance: number): LatencyCause {
  const { constraints, network } = plan;
  const isLate = (link: number): boolean =>
    network.delays!.most[link] > 0 && constraints[link].role !== 'fact';
  const late = new Set(members.filter((member) => network.contingent[member] && isLate(member)));
  const capped = (ticks: number): Network =>
    withDelays(network, (delay, link) => (late.has(link) ? Math.min(delay, ticks) : delay));

  const part = subnetwork(network, members);
  const checker = quickChecker('dynamic', allowance + MOST_HALVINGS * workOf(part) + 3 * workOf(network));
  const passes = (ticks: number): boolean =>
    !checker.refute(
      withDelays(part, (delay, member) => (late.has(members[member]) ? Math.min(delay, ticks) : delay)),
    );
  const settle = <Result>(job: () => Result): NonNullable<Result> | null =>
    withinLimit(() => ifDecidable(job)) ?? null;
  const ticks = settle(() => largestThat(passes, beyondAllBounds(part)));
  return {
    links: [...late].map((link) => constraints[link].name),
    wouldDo: ticks === null ? null : toUnits(ticks, plan.tick),
    planPasses: ticks === null || mayOverbook(plan) ? null : settle(() => !checker.refute(capped(ticks))),
  };
}

/**
 * A number of ticks that exceeds the length of any path. A plan that survives a change of this size survives any
 * change.
 */
export function beyondAllBounds({ min, max, delays }: Network): number {
  const size = (bounds: Float64Array): number =>
    bounds.reduce((sum, bound) => (Number.isFinite(bound) ? sum + Math.abs(bound) : sum), 0);
  return size(min) + size(max) + (delays ? 2 * size(delays.most) : 0) + 1;
}

function withDelays(network: Network, change: (delay: number, link: number) => number): Network {
  const [least, most] = [network.delays?.least, network.delays?.most].map((delays) => {
    const changed = new Float64Array(network.from.length);
    for (const link of linksOf(network)) changed[link] = change(delays?.[link] ?? 0, link);
    return changed;
  });
  return { ...network, delays: { least, most } };
}

/**
 * Bisects for the largest number of ticks that passes. Returns null if even `beyond` passes, and undefined if even 0
 * fails.
 */
function largestThat(passes: (ticks: number) => boolean, beyond: number): number | null | undefined {
  if (!passes(0)) return undefined;
  if (passes(beyond)) return null;
  let enough = 0;
  let tooMuch = beyond;
  while (tooMuch - enough > 1) {
    const middle = enough + Math.floor((tooMuch - enough) / 2);
    if (passes(middle)) enough = middle;
    else tooMuch = middle;
  }
  return enough;
}
