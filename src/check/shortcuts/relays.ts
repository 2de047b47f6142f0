import { type Edges, PLAIN } from '../edges.js';
import type { RemainingGraph } from '../tightest-graph.js';

/**
 * A node that stands for "`shift` before" a hub, and takes over its edges instead of their being joined. Every path
 * through it weighs what it did, but fewer of its edges out are negative, so nodes that the hub held up become ready.
 * Those are cheap to eliminate, and then the relay is relayed in its turn, until it holds nothing up.
 */
export interface Relay {
  readonly node: number;
  readonly shift: number;
}

export interface Handover {
  readonly shift: number;
  /** The edges in that weigh at least the shift. The others would turn negative, so the hub keeps them. */
  readonly incoming: readonly number[];
  readonly outgoing: readonly number[];
}

/** The longest shift that leaves the hub no edge in, or else the shortest that frees a node. Null if none would help. */
export function planHandover({ weight }: Edges, remaining: RemainingGraph, hub: number): Handover | null {
  const [incoming, outgoing] = [remaining.edgesInto(hub), remaining.edgesOutOf(hub)];
  const lightestIn = incoming.reduce((least, edge) => Math.min(least, weight[edge]), Infinity);
  const leastHold = outgoing.reduce(
    (least, edge) => (weight[edge] < 0 ? Math.min(least, -weight[edge]) : least),
    Infinity,
  );
  const shift = Math.max(lightestIn, leastHold);
  const movable = incoming.filter((edge) => weight[edge] >= shift);
  return shift < Infinity && 2 * movable.length >= incoming.length
    ? { shift, incoming: movable, outgoing }
    : null;
}

/** Moves the edges in and copies the edges out. They keep their parents, so a cycle still unwinds to its constraints. */
export function handOver(edges: Edges, remaining: RemainingGraph, handover: Handover, relay: number): void {
  const { from, to, kind, weight, first, second } = edges;
  const { shift, incoming, outgoing } = handover;
  for (const edge of incoming) {
    remaining.remove(edge);
    remaining.addTightest(from[edge], relay, kind[edge], weight[edge] - shift, first[edge], second[edge]);
  }
  for (const edge of outgoing) {
    const shifted = weight[edge] + shift;
    remaining.addTightest(
      relay,
      to[edge],
      shifted < 0 ? kind[edge] : PLAIN,
      shifted,
      first[edge],
      second[edge],
    );
  }
}
