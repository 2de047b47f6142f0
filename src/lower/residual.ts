import { InputError } from '../base/input-error.js';
import { NONE } from '../base/none.js';
import { exact, measured, withUnit } from '../base/words.js';
import { originOf } from '../plan/activities.js';
import { executedByDispatcher, type Network, removeBound, withRequirements } from '../plan/network.js';
import { type Constraint, type Facts, type Plan, type ViolatedBound, withNetwork } from '../plan/plan.js';
import { factsOf, violatedBounds } from '../plan/progress.js';
import { toUnits } from '../plan/time.js';
import { lower, UndecidableLatency } from './latency.js';

/**
 * What remains of a plan to be checked or dispatched. That is all of it, unless it has `progress`. Its events and
 * constraints keep their indices, and further constraints pin what has happened.
 */
export interface Residual extends Plan {
  /** The plan before its progress was applied. */
  readonly stated: Plan;
}

/** Applies a plan's progress. Refuses a link that is past its max, and latencies that cannot be decided. */
export function residualPlan(stated: Plan & { stated?: never }): Residual {
  const plan = { ...(stated.progress ? afterProgress(stated) : stated), stated };
  try {
    lower(plan.network);
  } catch (error) {
    if (!(error instanceof UndecidableLatency)) throw error;
    const later = plan.constraints[error.link];
    const earlier = plan.constraints[error.earlier];
    const reason =
      `"${later.name}" starts at the end of "${earlier.name}", so observing its end would reveal the earlier end too, and such ` +
      'latencies cannot be checked exactly; give both the same fixed latency, or start it from an event of its own';
    throw new InputError(reason, { file: plan.file, line: later.line });
  }
  return plan;
}

/** Returns a test for the events whose times no dispatcher can change: the origin, and those that have happened. */
export function fixedInTime(plan: Plan): (event: number) => boolean {
  const origin = originOf(plan);
  return (event) => event === origin || (plan.past?.times[event] ?? NaN) >= 0;
}

function afterProgress(plan: Plan): Plan {
  const { file, unit, events, tick } = plan;
  const facts = factsOf(plan);
  const { now, times } = facts;
  const { network, anchor, pinned, lost, overdue } = residualNetwork(plan.network, facts);
  const ranFor = (link: number): number => now - times[network.from[link]];
  for (const link of overdue) {
    const { name, max, line } = plan.constraints[link];
    const run = withUnit(measured(toUnits(ranFor(link), tick), max), unit);
    const reason = `"${name}" has run for ${run}, past its max of ${exact(max)}; give it a new max before anything can be guaranteed`;
    throw new InputError(reason, { file, line });
  }

  const own = withNetwork(plan, network).constraints.map((constraint, index): Constraint => {
    const stated = plan.constraints[index];
    if (!stated.contingent || Number.isNaN(ranFor(index))) return constraint;
    const contingent = network.contingent[index] === 1;
    const ticks = contingent
      ? Math.max(0, ranFor(index) - (network.delays?.most[index] ?? 0))
      : times[network.to[index]] - times[network.from[index]];
    const distribution = contingent ? stated.distribution : undefined;
    return { ...constraint, contingent, distribution, begun: { stated, elapsed: toUnits(ticks, tick) } };
  });
  const taken = new Set(own.map(({ name }) => name));
  const added = pinned.map((event, place): Constraint => {
    const index = own.length + place;
    const isPast = !Number.isNaN(times[event]);
    let name = `${events[event]} ${isPast ? 'has happened' : 'is still to come'}`;
    while (taken.has(name)) name += ' (progress)';
    return {
      name,
      from: events[anchor],
      to: events[event],
      min: toUnits(network.min[index], tick),
      max: toUnits(network.max[index], tick),
      contingent: network.contingent[index] === 1,
      cost: 1,
      fixed: true,
      kind: 'origin',
      role: isPast ? 'fact' : 'not yet',
      line: plan.progress!.line,
    };
  });
  const happened = [anchor, ...pinned.filter((event) => !Number.isNaN(times[event]))].sort(
    (a, b) => times[a] - times[b],
  );
  return { ...plan, constraints: [...own, ...added], network, past: { now, times, happened, lost } };
}

interface ResidualNetwork {
  /** The same events and constraints, then one constraint from `anchor` to each of `pinned`. */
  readonly network: Network;
  /** The first event to have happened, or `NONE`. */
  readonly anchor: number;
  /** The past events, each fixed at its time, and the events still to be executed, each at `now` or later. */
  readonly pinned: readonly number[];
  /** The bounds that can no longer be met. They are left out. */
  readonly lost: readonly ViolatedBound[];
  /** The links that have run past their max. Each is taken to end now. */
  readonly overdue: readonly number[];
}

/** Applies progress to a network alone, for callers that try many variants of one plan. */
export function residualNetwork(whole: Network, facts: Facts): ResidualNetwork {
  const { now, times, soonest = times } = facts;
  const isPast = (event: number): boolean => !Number.isNaN(times[event]);
  const isExecuted = executedByDispatcher(whole);
  let anchor = NONE;
  for (let event = 0; event < whole.eventCount; event++) {
    if (isPast(event) && isExecuted(event) && !(times[anchor] <= times[event])) anchor = event;
  }
  if (anchor === NONE) return { network: whole, anchor, pinned: [], lost: [], overdue: [] };

  const pinned = [...times.keys()].filter(
    (event) => event !== anchor && (isPast(event) || isExecuted(event)),
  );
  const pins = pinned.map((event) => ({
    from: anchor,
    to: event,
    min: Math.max(0, (isPast(event) ? soonest[event] : now) - times[anchor]),
    max: isPast(event) ? times[event] - times[anchor] : Infinity,
  }));
  const network = withRequirements(whole, pins);
  const { from, to, min, max, contingent } = network;
  const { least = min.map(() => 0), most = min.map(() => 0) } = network.delays ?? {};

  const overdue: number[] = [];
  for (let index = 0; index < whole.from.length; index++) {
    if (!isPast(from[index])) continue;
    if (isPast(to[index])) {
      min[index] = -Infinity;
      max[index] = Infinity;
      contingent[index] = least[index] = most[index] = 0;
    } else if (contingent[index]) {
      min[index] = Math.max(min[index], now - most[index] - times[from[index]]);
      if (min[index] > max[index]) overdue.push(index);
      max[index] = Math.max(min[index], max[index]);
    }
  }
  const lost = violatedBounds(whole, facts);
  for (const { constraint, bound } of lost) removeBound(network, constraint, bound);

  // A time that is known only roughly becomes a contingent link that is never observed.
  for (let index = whole.from.length; index < from.length; index++) {
    if (!isPast(to[index]) || min[index] === max[index]) continue;
    contingent[index] = 1;
    least[index] = most[index] = Infinity;
  }
  const delays = most.some((delay) => delay > 0) ? { ...network.delays, least, most } : undefined;
  return { network: { ...network, delays }, anchor, pinned, lost, overdue };
}
