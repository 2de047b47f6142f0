import {
  type Adjacency,
  buildAdjacency,
  depthFirst,
  forEachEdge,
  positions,
  reversed,
} from '../../../base/adjacency.js';
import { NONE } from '../../../plan/network.js';
import { arcsAt, LagGraph, mirror } from '../lag-graph.js';
import type { Problem } from '../problem.js';

/** A plan with known durations. An activity of fixed length is one node, which has the index of its first event. */
export interface Project {
  readonly nodes: Int32Array;
  /** By event: it comes `offset` after `nodeOf`. */
  readonly nodeOf: Int32Array;
  readonly offset: Float64Array;
  /** Each event's earliest time, if resources are ignored. */
  readonly earliest: Float64Array;
  /** The node that stays at 0, or `NONE`. An arc into it is a deadline. */
  readonly origin: number;
  readonly arcs: Adjacency;
  /** The nodes that have happened already. */
  readonly pinned: readonly number[];
  /** For each node, those that a list must have before it. */
  readonly prerequisites: Adjacency;
  /** The arcs that a list need not follow: those on a cycle whose lag is not positive. */
  readonly backArcs: Adjacency;
  /** By event, a number for its strong component. Every arc but a deadline leads to the same or a higher number. */
  readonly componentOf: Int32Array;
  /** 1 for a node on a cycle of arcs. Only a maximum lag can make such a cycle. */
  readonly isOnCycle: Uint8Array;
  readonly jobs: readonly { readonly start: number; readonly end: number; readonly length: number }[];
}

/**
 * Builds the project for `durations`, which are indexed by constraint. `backwards` reverses time, and leaves deadlines
 * out. Each of the `rigid` jobs is held to its shortest length, so that it is one node.
 */
export function projectOf(
  problem: Problem,
  durations: Float64Array,
  backwards: boolean,
  rigid: Iterable<number> = [],
): Project {
  const { network, origin, activities } = problem;
  const { eventCount, from, to, min, max, contingent } = network;
  const lengthOf = (index: number): number => (contingent[index] ? durations[index] : min[index]);
  const nodeOf = Int32Array.from({ length: eventCount }, (_, event) => event);
  const offset = new Float64Array(eventCount);
  for (const { index } of activities) {
    if (!contingent[index] && min[index] !== max[index]) continue;
    const [first, last] = backwards ? [to[index], from[index]] : [from[index], to[index]];
    nodeOf[last] = first;
    offset[last] = lengthOf(index);
  }
  for (const job of rigid) {
    const { index, start, end } = problem.jobs[job];
    for (const event of [to[index], end]) {
      nodeOf[event] = start;
      offset[event] = lengthOf(index);
    }
  }

  const forwards = arcsAt(network, durations);
  const lags = backwards ? forwards.filter((arc) => arc.to !== origin).map(mirror) : forwards;
  const fixed = backwards ? NONE : origin;
  const arcs = buildAdjacency(eventCount, (add) => {
    for (const { from, to, lag } of lags) {
      if (nodeOf[from] !== nodeOf[to]) add(nodeOf[from], nodeOf[to], offset[from] + lag - offset[to]);
    }
  });
  const pushes = buildAdjacency(eventCount, (add) =>
    forEachEdge(arcs, (source, target, lag) => target !== fixed && add(source, target, lag)),
  );
  const inTurn = depthFirst(pushes).order.toReversed();
  const rank = positions(inTurn);
  const component = depthFirst(reversed(pushes), inTurn).tree.map((root) => rank[root]);
  const isOnCycle = new Uint8Array(eventCount);
  const prerequisites = buildAdjacency(eventCount, (add) =>
    forEachEdge(pushes, (source, target, lag) => {
      if (component[source] === component[target]) isOnCycle[source] = 1;
      if (component[source] !== component[target] || lag > 0) add(target, source, lag);
    }),
  );
  const backArcs = buildAdjacency(eventCount, (add) =>
    forEachEdge(pushes, (source, target, lag) => {
      if (component[source] === component[target] && lag <= 0) add(source, target, lag);
    }),
  );
  const earliest = new LagGraph(eventCount, lags).times;
  return {
    nodeOf,
    offset,
    earliest,
    arcs,
    prerequisites,
    backArcs,
    componentOf: nodeOf.map((node) => component[node]),
    isOnCycle,
    origin: fixed,
    nodes: nodeOf.filter((node, event) => node === event),
    pinned: lags
      .filter(
        ({ from, to, lag }) => to === fixed && earliest[from] + lag === 0 && earliest[from] <= problem.now,
      )
      .map(({ from }) => nodeOf[from]),
    jobs: problem.jobs.map(({ start, end, index }) => ({
      start: backwards ? end : start,
      end: backwards ? start : end,
      // Reserve at least one tick: a job that takes 0 at these durations may take longer in a run, so it must be
      // ordered.
      length: Math.max(1, lengthOf(index)),
    })),
  };
}

/** Whether the prerequisites form a cycle, so that no list can follow them. Only a rigid job can cause that. */
export function hasPositiveCycle({ prerequisites }: Project): boolean {
  const place = positions(depthFirst(prerequisites).order);
  let isFound = false;
  forEachEdge(prerequisites, (node, prerequisite) => (isFound ||= place[prerequisite] > place[node]));
  return isFound;
}
