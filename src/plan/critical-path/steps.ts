import { buildAdjacency } from '../../base/adjacency.js';
import { asWritten } from '../as-written.js';
import type { WorkClock } from '../dates/work-clock.js';
import type { Plan } from '../plan.js';
import { plannedLength } from '../risks.js';
import { isWork, traitsOf } from '../traits.js';
import type { Timeline } from './timeline.js';

/** `to` comes at least `gap` after `from`, in the working time of `clock`. */
export interface Step {
  readonly from: number;
  readonly to: number;
  readonly gap: number;
  readonly clock: WorkClock | null;
  /**
   * `work` and `lag` come from the min of a duration and of any other constraint. `drag` and `limit` come from their
   * max, and point backwards. So a `drag` delays a start when its finish is held back.
   */
  readonly kind: 'work' | 'lag' | 'drag' | 'limit';
  /** The index of its constraint, or `NONE` for an ordering that the caller added. */
  readonly constraint: number;
}

/** The steps of a plan's constraints as the author wrote them, with each uncertain duration at its most likely. */
export function stepsOf(plan: Plan, timeline: Timeline): Step[] {
  const { constraints, network } = plan;
  const steps: Step[] = [];
  constraints.forEach((derived, constraint) => {
    const written = asWritten(derived);
    const { calendar, role } = written;
    const from = network.from[constraint];
    const to = network.to[constraint];
    const hasStarted = plan.progress?.happened[written.from] !== undefined;
    const likely = written.contingent ? plannedLength(written, hasStarted) : undefined;
    // The method keeps work in one piece, so a finish that waits moves the start.
    const waits = role === 'finish waits';
    const min = likely ?? written.min;
    const max = waits ? 0 : (likely ?? written.max);
    // No event is placed before the origin in any case. The deadline bounds the late times by other means.
    if (role === 'deadline' || (written.kind === 'origin' && min === 0 && !traitsOf(written).isSynthetic))
      return;
    const clock = timeline.clockOf(calendar);
    const isOfWork = isWork(written);
    if (min > -Infinity) {
      const gap = timeline.lengthOf(min, calendar);
      steps.push({ from, to, gap, clock, kind: isOfWork ? 'work' : 'lag', constraint });
    }
    if (max < Infinity) {
      const gap = -timeline.lengthOf(max, calendar);
      steps.push({ from: to, to: from, gap, clock, kind: isOfWork || waits ? 'drag' : 'limit', constraint });
    }
  });
  return steps;
}

/**
 * Steps in the order in which to apply them. A "node" is the events of one piece of work, or an event that belongs to
 * none. Nodes are numbered so that each comes after those that it depends on, as far as that is possible.
 */
export interface Sweep {
  /** Node by node, the steps that place it. Then come the steps that lead back to an earlier node, last node first. */
  readonly steps: readonly Step[];
  /** Where each node's steps begin. The last entry is where those that lead back begin. */
  readonly firstStep: Int32Array;
  readonly nodeOf: Int32Array;
  /** Whether applying each step once satisfies them all. Otherwise the sweep is repeated until nothing moves. */
  readonly settlesAtOnce: boolean;
}

export function sweepOf({ constraints, network }: Plan, steps: readonly Step[]): Sweep {
  const isOfActivity = ({ constraint }: Step): boolean =>
    constraints[constraint]?.kind === 'activity' || constraints[constraint]?.role === 'finish waits';
  const { nodeOf, nodeCount } = nodesOf(network.eventCount, steps, isOfActivity);
  const forward: Step[] = [];
  const back: Step[] = [];
  const inner: Step[] = [];
  let settlesAtOnce = true;
  for (const step of steps) {
    const from = nodeOf[step.from];
    const to = nodeOf[step.to];
    if (from < to) forward.push(step);
    else (from > to ? back : inner).push(step);
    if (from > to || (from === to && !isOfActivity(step))) settlesAtOnce = false;
  }
  // Within a node, a finish first drags the start along, and the work then runs forward from that start.
  const isDrag = ({ kind }: Step): boolean => kind === 'drag';
  const drags = inner.filter(isDrag).reverse();
  const placing = forward.concat(
    drags,
    inner.filter((step) => !isDrag(step)),
  );
  const { start, target: order } = buildAdjacency(nodeCount, (add) =>
    placing.forEach(({ to }, at) => add(nodeOf[to], at, 0)),
  );
  // A pull backwards passes through the work on its way, so a long chain of them needs only one sweep.
  const pulls = back.length > 0 ? [...drags, ...back].sort((a, b) => nodeOf[b.from] - nodeOf[a.from]) : [];
  return {
    steps: placing.map((_, at) => placing[order[at]]).concat(pulls),
    // The graph's targets are steps, and it has counted those as nodes too.
    firstStep: start.subarray(0, nodeCount + 1),
    nodeOf,
    settlesAtOnce,
  };
}

function nodesOf(
  eventCount: number,
  steps: readonly Step[],
  joins: (step: Step) => boolean,
): { nodeOf: Int32Array; nodeCount: number } {
  const leaders = new Int32Array(eventCount).map((_, event) => event);
  const leaderOf = (event: number): number => {
    while (leaders[event] !== event) event = leaders[event] = leaders[leaders[event]];
    return event;
  };
  for (const step of steps) if (joins(step)) leaders[leaderOf(step.from)] = leaderOf(step.to);
  const followers = buildAdjacency(eventCount, (add) => {
    for (const step of steps) {
      const from = leaderOf(step.from);
      const to = leaderOf(step.to);
      if (step.kind !== 'drag' && step.kind !== 'limit' && from !== to) add(from, to, 0);
    }
  });
  const waiting = new Int32Array(eventCount);
  followers.target.forEach((to) => waiting[to]++);
  const ranks = new Int32Array(eventCount).fill(-1);
  // The top of this stack holds the nodes that wait for nothing. All the others lie below, in case a cycle blocks them.
  const all = [...leaders.keys()].filter((event) => leaderOf(event) === event).reverse();
  const ready = [...all, ...all.filter((event) => waiting[event] === 0)];
  for (let rank = 0; ready.length > 0;) {
    const event = ready.pop()!;
    if (ranks[event] >= 0) continue;
    ranks[event] = rank++;
    for (let edge = followers.start[event]; edge < followers.start[event + 1]; edge++)
      if (--waiting[followers.target[edge]] === 0) ready.push(followers.target[edge]);
  }
  return { nodeOf: ranks.map((_, event) => ranks[leaderOf(event)]), nodeCount: all.length };
}
