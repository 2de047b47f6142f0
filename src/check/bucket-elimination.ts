import type { Network } from '../plan/network.js';
import { buildDistanceGraph, type DistanceGraph } from './distance-graph.js';
import type { NegativeCycle } from './edges.js';
import { type EliminationObserver, Eliminator } from './eliminator.js';
import { extractConflict } from './extract-conflict.js';
import { FastEliminator } from './shortcuts/fast-eliminator.js';
import type { Relay } from './shortcuts/relays.js';
import { type Thresholds, USUAL_THRESHOLDS } from './shortcuts/thresholds.js';
import { TightestGraph } from './tightest-graph.js';
import { type Progress, WorkMeter } from './work.js';

export interface Elimination {
  readonly graph: DistanceGraph;
  /** Null when the plan is controllable. */
  readonly cycle: NegativeCycle | null;
  /** The nodes eliminated, first to last. Any from `graph.nodeCount` up are relays. */
  readonly order: readonly number[];
  /** The edges that left `order[i]` when it was eliminated. They all lead to later nodes. */
  readonly buckets: readonly (readonly number[])[];
  /** By the node that each took over from. */
  readonly relays: ReadonlyMap<number, Relay>;
  /** Pairs of edges joined or tested for a cycle. */
  readonly triangulations: number;
}

export interface EliminationOptions {
  /** Sees every move of the paper's algorithm, which then takes no shortcut. */
  readonly observer?: EliminationObserver;
  readonly onProgress?: Progress;
  /** The buckets will not be compiled, so any order will do unless there is a conflict. */
  readonly verdictOnly?: boolean;
  readonly thresholds?: Thresholds;
}

/** Zhang and Williams's check of dynamic controllability. With no links it checks an STN's consistency. */
export function bucketElimination(
  graph: DistanceGraph,
  { observer, onProgress, verdictOnly, thresholds = USUAL_THRESHOLDS }: EliminationOptions = {},
): Elimination {
  const work = new WorkMeter(onProgress);
  if (observer) {
    const remaining = new TightestGraph(graph.edges, graph.nodeCount);
    return resultOf(graph, new Eliminator(graph, remaining, work, observer), new Map());
  }

  const eager = verdictOnly && { ...thresholds, isAffordable: () => false };
  const eliminator = new FastEliminator(graph, work, eager || thresholds);
  const elimination = resultOf(graph, eliminator, eliminator.relays);
  const { cycle } = elimination;
  if (!cycle || !eliminator.hasStrayed) return elimination;
  if (verdictOnly) return bucketElimination(graph, { onProgress, thresholds });

  // A cycle through relays names the right constraints, but its side conditions need the paper's own derivation.
  const withoutRelays = { thresholds: { ...thresholds, leastHubPairs: Infinity } };
  const suspects = buildDistanceGraph(boundOnlyBy(graph.network, extractConflict(cycle)));
  const derived = bucketElimination(suspects, withoutRelays).cycle;
  if (!derived) throw new Error('a cycle found through relays is not there without them');
  return { ...elimination, cycle: derived };
}

function resultOf(graph: DistanceGraph, eliminator: Eliminator, relays: Elimination['relays']): Elimination {
  const path = eliminator.run();
  const { order, buckets, triangulations } = eliminator;
  return { graph, cycle: path && { edges: graph.edges, path }, order, buckets, relays, triangulations };
}

/** The other constraints keep their indices, and say nothing. */
function boundOnlyBy(network: Network, constraints: readonly number[]): Network {
  const min = network.min.map(() => -Infinity);
  const max = network.max.map(() => Infinity);
  const contingent = network.contingent.map(() => 0);
  for (const kept of constraints) {
    [min[kept], max[kept], contingent[kept]] = [
      network.min[kept],
      network.max[kept],
      network.contingent[kept],
    ];
  }
  return { ...network, min, max, contingent };
}
