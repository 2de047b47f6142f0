// This folder decides whether a simple temporal network with uncertainty (STNU) is dynamically controllable.
//
// The input is a network with bounds in whole ticks and no observation delays. It becomes a labelled distance graph
// (distance-graph.ts), which bucket elimination or Morris's algorithm searches for a semi-reducible negative cycle.
// The output is that cycle, or null if the network is controllable. Every derived edge records its two parents, so a
// cycle can be traced back to the constraints that cause it (extract-conflict.ts).
//
// "The paper" is Zhang and Williams, "Bucket Elimination Algorithm for Dynamic Controllability Checking of Simple
// Temporal Networks with Uncertainty". A "link" is a contingent link: a duration that nature chooses.

import type { Stnu } from '../plan/network.js';
import { bucketElimination } from './bucket-elimination.js';
import { buildDistanceGraph } from './distance-graph.js';
import type { NegativeCycle } from './edges.js';
import { morris } from './morris.js';

export const ALGORITHMS = ['bucket', 'morris'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

/**
 * Returns a negative cycle that shows why the network is not controllable, or null if it is controllable. It is the
 * cycle of the usual order of elimination, so a caller may act on which one it is.
 */
export function findCycle(network: Stnu, algorithm: Algorithm = 'bucket'): NegativeCycle | null {
  const graph = buildDistanceGraph(network);
  if (algorithm === 'morris') return morris(graph);
  const { cycle, isUsualOrder } = bucketElimination(graph, { anyOrder: true });
  return cycle && !isUsualOrder ? bucketElimination(graph).cycle : cycle;
}

export function isControllable(network: Stnu): boolean {
  return bucketElimination(buildDistanceGraph(network), { anyOrder: true }).cycle === null;
}
