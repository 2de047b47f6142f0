import type { Stnu } from '../plan/network.js';
import { buildDistanceGraph, type DistanceGraph } from './distance-graph.js';
import type { NegativeCycle } from './edges.js';
import { type EliminationObserver, Eliminator } from './eliminator.js';
import { extractConflict } from './extract-conflict.js';
import { FastEliminator } from './shortcuts/fast-eliminator.js';
import type { Relay } from './shortcuts/relays.js';
import { type Thresholds, DEFAULT_THRESHOLDS } from './shortcuts/thresholds.js';
import { TightestGraph } from './tightest-graph.js';
import { type Progress, WorkMeter } from './work.js';

/** The result of bucket elimination. If there is no cycle, the buckets can be compiled for dispatch. */
export interface Elimination {
  readonly graph: DistanceGraph;
  /** The negative cycle that was found, or null if the network is controllable. */
  readonly cycle: NegativeCycle | null;
  /** The nodes in the order of their elimination. Nodes numbered from `graph.nodeCount` up are relays. */
  readonly order: readonly number[];
  /** The edges that left `order[i]` when it was eliminated. They all lead to later nodes. */
  readonly buckets: readonly (readonly number[])[];
  /** The relays that were added, keyed by the hub whose edges each took over. */
  readonly relays: ReadonlyMap<number, Relay>;
  /** How many pairs of edges were joined or tested for a cycle. */
  readonly triangulations: number;
  /** False if `anyOrder` has changed the result. Such buckets would compile to rules that break ties differently. */
  readonly isUsualOrder: boolean;
}

interface EliminationOptions {
  /** Receives every step of the paper's algorithm. With an observer, no shortcut is taken. */
  readonly observer?: EliminationObserver;
  readonly onProgress?: Progress;
  /**
   * Relays every hub, which is faster. The usual order relays only where it must, because the order decides which of
   * several cycles is found, and how a compiled plan breaks ties. Seeded results depend on both.
   */
  readonly anyOrder?: boolean;
  readonly thresholds?: Thresholds;
}

/**
 * Checks dynamic controllability by Zhang and Williams's algorithm. Without contingent links, it checks the
 * consistency of a simple temporal network.
 */
export function bucketElimination(
  graph: DistanceGraph,
  { observer, onProgress, anyOrder = false, thresholds = DEFAULT_THRESHOLDS }: EliminationOptions = {},
): Elimination {
  const work = new WorkMeter(onProgress);
  if (observer) {
    const remaining = new TightestGraph(graph.edges, graph.nodeCount);
    return resultOf(graph, new Eliminator(graph, remaining, work, observer), new Map());
  }

  const eliminator = new FastEliminator(graph, work, thresholds, anyOrder);
  const elimination = resultOf(graph, eliminator, eliminator.relays);
  const { cycle } = elimination;
  if (!cycle || !eliminator.hasChangedOrder) return elimination;

  // A cycle through relays names the right constraints, but its side conditions need the paper's own derivation. So
  // check those constraints again, alone and without relays.
  const withoutRelays = { thresholds: { ...thresholds, leastHubPairs: Infinity } };
  const suspects = buildDistanceGraph(keepOnly(graph.network, extractConflict(cycle)));
  const derived = bucketElimination(suspects, withoutRelays).cycle;
  if (!derived) throw new Error('a cycle found through relays is not there without them');
  return { ...elimination, cycle: derived };
}

function resultOf(graph: DistanceGraph, eliminator: Eliminator, relays: Elimination['relays']): Elimination {
  const path = eliminator.run();
  const { order, buckets, triangulations, isUsualOrder } = eliminator;
  const cycle = path && { edges: graph.edges, path };
  return { graph, cycle, order, buckets, relays, triangulations, isUsualOrder };
}

/** Returns a network in which all but the given constraints are unbounded. Every constraint keeps its index. */
function keepOnly(network: Stnu, constraints: readonly number[]): Stnu {
  const min = network.min.map(() => -Infinity);
  const max = network.max.map(() => Infinity);
  const contingent = network.contingent.map(() => 0);
  for (const kept of constraints) {
    min[kept] = network.min[kept];
    max[kept] = network.max[kept];
    contingent[kept] = network.contingent[kept];
  }
  return { ...network, min, max, contingent };
}
