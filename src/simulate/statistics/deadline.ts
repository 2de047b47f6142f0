import { deadlineOf, originOf } from '../../plan/activities.js';
import type { Plan } from '../../plan/plan.js';

/**
 * When the whole plan must be over, in ticks: its `deadline`, or else a max from the origin to the one event that
 * follows all others. Infinity if there is none, or if the plan's progress has already passed it.
 */
export function finalDeadline(plan: Plan): number {
  const { constraints, network } = plan;
  const { from, to, min, max, contingent } = network;
  const stated = deadlineOf(plan);
  if (stated) return max[constraints.indexOf(stated)];

  const origin = originOf(plan);
  const isFollowed = new Uint8Array(network.eventCount);
  for (const event of plan.past?.happened ?? []) isFollowed[event] = 1;
  for (let index = 0; index < from.length; index++) {
    if (min[index] >= 0) isFollowed[from[index]] = 1;
    else if (max[index] <= 0) isFollowed[to[index]] = 1;
  }
  const last = isFollowed.indexOf(0);
  if (last !== isFollowed.lastIndexOf(0)) return Infinity;
  const isDeadline = (index: number): boolean =>
    from[index] === origin &&
    to[index] === last &&
    !contingent[index] &&
    constraints[index].kind === 'constraint';
  return max.reduce((least, bound, index) => (isDeadline(index) ? Math.min(least, bound) : least), Infinity);
}
