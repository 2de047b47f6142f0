import { type Bound, emptyNetwork, linkIntoEachEvent, type Network, NONE } from '../network.js';

/** What is known at one moment, in ticks by event. */
export interface Facts {
  readonly now: number;
  /** NaN for what has not happened, or has not been heard of. */
  readonly times: Float64Array;
  /** Where an end is only known to lie between two times: the earlier. */
  readonly soonest?: Float64Array;
}

export interface LostBound {
  readonly constraint: number;
  readonly bound: Bound;
}

export interface RestNetwork {
  /** The same events and constraints, then one constraint from `anchor` to each of `tied`. */
  readonly network: Network;
  /** The first event to have happened, or `NONE`. */
  readonly anchor: number;
  /** The past events, each pinned, and the dispatcher's other deeds, each at `now` or later. */
  readonly tied: readonly number[];
  /** The bounds that can no longer be met. They are left out of the rest. */
  readonly lost: readonly LostBound[];
  /** The links that have run past their max. Each is taken to end now. */
  readonly overdue: readonly number[];
}

/** The bounds that are broken whatever happens next. */
export function lostBounds(network: Network, { now, times, soonest = times }: Facts): LostBound[] {
  const { from, to, min, max, contingent, lags } = network;
  const linkInto = lags && linkIntoEachEvent(network);
  // An end that has not been heard of may have come already.
  const lagOf = (event: number): number =>
    !linkInto || linkInto[event] === NONE ? 0 : lags.most[linkInto[event]];
  const ownEarliest = (event: number): number =>
    Number.isNaN(times[event]) ? now - lagOf(event) : soonest[event];
  const { finish = NONE } = network;
  let last = 0;
  for (let event = 0; finish !== NONE && event < times.length; event++) {
    if (event !== finish) last = Math.max(last, ownEarliest(event));
  }
  const earliest = (event: number): number => (event === finish ? last : ownEarliest(event));
  const lost: LostBound[] = [];
  for (let constraint = 0; constraint < from.length; constraint++) {
    if (contingent[constraint]) continue;
    const [first, second] = [from[constraint], to[constraint]];
    if (times[second] - earliest(first) < min[constraint]) lost.push({ constraint, bound: 'min' });
    if (earliest(second) - times[first] > max[constraint]) lost.push({ constraint, bound: 'max' });
  }
  return lost;
}

/** What remains of a network, as a network of the same kind. */
export function restNetwork(whole: Network, facts: Facts): RestNetwork {
  const { now, times, soonest = times } = facts;
  const isPast = (event: number): boolean => !Number.isNaN(times[event]);
  const linkInto = linkIntoEachEvent(whole);
  let anchor = NONE;
  for (let event = 0; event < whole.eventCount; event++) {
    if (isPast(event) && linkInto[event] === NONE && !(times[anchor] <= times[event])) anchor = event;
  }
  if (anchor === NONE) return { network: whole, anchor, tied: [], lost: [], overdue: [] };

  const tied = [...times.keys()].filter(
    (event) => event !== anchor && (isPast(event) || (linkInto[event] === NONE && event !== whole.finish)),
  );
  const own = whole.from.length;
  const network = emptyNetwork(whole.eventCount, own + tied.length);
  const { from, to, min, max, contingent } = network;
  for (const field of ['from', 'to', 'min', 'max', 'contingent'] as const) network[field].set(whole[field]);
  const [least, most] = [0, 1].map(() => new Float64Array(from.length));
  least.set(whole.lags?.least ?? []);
  most.set(whole.lags?.most ?? []);

  const overdue: number[] = [];
  for (let index = 0; index < own; index++) {
    if (!isPast(from[index])) continue;
    if (isPast(to[index])) {
      [min[index], max[index], contingent[index], least[index], most[index]] = [-Infinity, Infinity, 0, 0, 0];
    } else if (contingent[index]) {
      min[index] = Math.max(min[index], now - most[index] - times[from[index]]);
      if (min[index] > max[index]) overdue.push(index);
      max[index] = Math.max(min[index], max[index]);
    }
  }
  const lost = lostBounds(whole, facts);
  for (const { constraint, bound } of lost)
    network[bound][constraint] = bound === 'min' ? -Infinity : Infinity;

  tied.forEach((event, place) => {
    const index = own + place;
    [from[index], to[index]] = [anchor, event];
    min[index] = Math.max(0, (isPast(event) ? soonest[event] : now) - times[anchor]);
    max[index] = isPast(event) ? times[event] - times[anchor] : Infinity;
    // A time that is known only roughly is one that nature picks and never tells.
    if (isPast(event) && min[index] < max[index])
      [contingent[index], least[index], most[index]] = [1, Infinity, Infinity];
  });
  const lags = most.some((lag) => lag > 0) ? { ...whole.lags, least, most } : undefined;
  return { network: { ...network, lags, finish: whole.finish }, anchor, tied, lost, overdue };
}
