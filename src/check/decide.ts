import type { Network } from '../plan/network.js';
import { bucketElimination } from './bucket-elimination.js';
import { buildDistanceGraph } from './distance-graph.js';
import type { NegativeCycle } from './edges.js';
import { morris } from './morris.js';

export const ALGORITHMS = ['bucket', 'morris'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

/** Why the network is not controllable, or null when it is. */
export function findCycle(network: Network, algorithm: Algorithm = 'bucket'): NegativeCycle | null {
  const graph = buildDistanceGraph(network);
  return algorithm === 'morris' ? morris(graph) : bucketElimination(graph, { verdictOnly: true }).cycle;
}

export function isControllable(network: Network): boolean {
  return findCycle(network) === null;
}
