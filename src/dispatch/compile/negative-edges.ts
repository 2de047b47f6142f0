import type { Elimination } from '../../check/bucket-elimination.js';
import { tooMuch } from '../../check/edges.js';
import type { WorkMeter } from '../../check/work.js';
import { LIMITS } from '../../base/limits.js';
import { NONE } from '../../plan/network.js';
import { linkStarts } from './dispatchable.js';
import { Frontier, PRUNING_BUDGET } from './frontier.js';

export interface SharingThresholds {
  /**
   * "No earlier than Y" normally copies Y's edges, which leaves the order within an instant free. If Y has more edges
   * than this, it becomes a delay of 0 instead. Otherwise a barrier between two wide phases would take quadratically
   * many edges.
   */
  readonly mostCopied: number;
  /**
   * A longer list of edges is joined once, and shared by every node that reaches it. Otherwise many events that all
   * wait for the same many others would take quadratically many edges.
   */
  readonly mostJoined: number;
}

/** A non-negative edge to a node with more than `mostJoined` edges. Joining it is left to a gate. */
interface DeferredEdge {
  readonly node: number;
  readonly weight: number;
}

/**
 * What each node must wait for. Its edges are at `first[node]` up to `last[node]`, and those of its gate also apply.
 * An edge to a helper node is a wait, and any other is a delay.
 *
 * A gate holds the edges that result from a set of deferred edges, and all nodes with that same set share it. Gates
 * are numbered after the nodes. A gate's edges are computed only when it is first opened.
 */
export interface NegativeEdges {
  readonly first: Int32Array;
  readonly last: Int32Array;
  readonly target: readonly number[];
  readonly weight: readonly number[];
  /** Opens the node's gate and returns it, or `NONE`. */
  gateOf(node: number): number;
  /** A position in the elimination order. All the edges of this node or gate lead to later positions. */
  rankOf(list: number): number;
}

/** The compiler's first sweep: joins each bucket with the finished edges of the nodes eliminated after it. */
export function negativeEdges(
  { graph, order, buckets, relays }: Elimination,
  work: WorkMeter,
  { mostCopied, mostJoined }: SharingThresholds,
): NegativeEdges {
  const { edges, network, helperLinks, nodeCount } = graph;
  const { eventCount } = network;
  const startOf = linkStarts(network);
  const executable = (node: number): boolean => node < eventCount && startOf[node] === NONE;
  /** The weight of a wait that lasts until the link's max: a wait for the observation itself. */
  const fullWait = Float64Array.from(helperLinks, (link) => network.min[link] - network.max[link]);

  const first = new Int32Array(2 * order.length).fill(NONE);
  const last = new Int32Array(2 * order.length);
  const target: number[] = [];
  const weight: number[] = [];
  const found = { target, weight };
  const gates = new Int32Array(order.length).fill(NONE);
  const deferredEdgesOf = new Map<number, readonly DeferredEdge[]>();
  const gateByKey = new Map<string, number>();
  const frontier = new Frontier(order);
  const { pending, implied, impliedWait } = frontier;

  function isImplied(node: number): boolean {
    // A full wait must hold even if the link overruns, so only another full wait replaces it.
    if (node >= eventCount && node < nodeCount && pending[node] <= fullWait[node - eventCount]) {
      return impliedWait[node] <= pending[node];
    }
    return Math.min(implied[node], impliedWait[node]) <= pending[node];
  }

  function follow(node: number, gathered: number): void {
    for (let edge = first[node]; edge < last[node]; edge++) {
      const next = target[edge];
      const sum = gathered + weight[edge];
      if (next < eventCount) {
        frontier.imply(next, sum);
      } else {
        const full = fullWait[next - eventCount];
        frontier.imply(next, gathered);
        impliedWait[next] = Math.min(impliedWait[next], weight[edge] <= full ? sum : Math.max(sum, full + 1));
      }
    }
  }

  function offerDeferred(gate: number, from: number): void {
    for (const { node, weight } of deferredEdgesOf.get(gate)!) frontier.offer(node, from + weight);
  }

  /** Empties the frontier into the edge list of a node or a gate. Returns the edges that a node defers to its gate. */
  function sweep(source: number): DeferredEdge[] {
    const deferred: DeferredEdge[] = [];
    let budget: number = PRUNING_BUDGET.atStart;
    first[source] = target.length;

    for (let node = frontier.next(); node !== NONE; node = frontier.next()) {
      const size = last[node] - first[node];
      const own = pending[node];
      let gathered = implied[node];
      if (own !== Infinity && !isImplied(node)) {
        const relay = relays.size > 0 ? relays.get(node) : undefined;
        if (own < 0 || (own === 0 && size > mostCopied && executable(source) && executable(node))) {
          target.push(node);
          weight.push(own);
          // A wait can be lifted at the helper's own time, so it counts as a delay of 0.
          gathered = Math.min(gathered, node < eventCount ? own : 0);
        } else if (relay && own >= relay.shift) {
          frontier.offer(relay.node, own - relay.shift);
        } else if (size > mostJoined && source < order.length) {
          deferred.push({ node, weight: own });
        } else {
          frontier.offerEach(found, first[node], last[node], own, -Infinity);
          if (gates[node] !== NONE) offerDeferred(gates[node], own);
          work.spend(size);
          budget += PRUNING_BUDGET.perJoin;
        }
      }
      if (gathered !== Infinity && size <= budget) {
        budget -= size;
        follow(node, gathered);
      }
    }
    last[source] = target.length;
    frontier.clear();
    if (target.length > LIMITS.edges) throw tooMuch('edges');
    return deferred;
  }

  function gateFor(deferred: readonly DeferredEdge[]): number {
    const key = deferred.map(({ node, weight }) => `${node} ${weight}`).join();
    const gate = gateByKey.get(key) ?? order.length + deferredEdgesOf.size;
    gateByKey.set(key, gate);
    deferredEdgesOf.set(gate, deferred);
    return gate;
  }

  function open(gate: number): number {
    if (gate === NONE || first[gate] !== NONE) return gate;
    offerDeferred(gate, 0);
    sweep(gate);
    return gate;
  }

  for (let rank = order.length - 1; rank >= 0; rank--) {
    for (const edge of buckets[rank]) frontier.offer(edges.to[edge], edges.weight[edge]);
    const deferred = sweep(order[rank]);
    if (deferred.length > 0) gates[order[rank]] = gateFor(deferred);
    work.report(order.length - rank, order.length);
  }
  const needed = [...new Set(gates.filter((gate, node) => gate !== NONE && executable(node)))];
  needed.forEach((gate, done) => {
    open(gate);
    work.extrapolate(done + 1, needed.length, target.length);
  });

  const gateOf = (node: number): number => open(gates[node]);
  const rankOf = (list: number): number => frontier.rank[deferredEdgesOf.get(list)?.[0].node ?? list];
  return { first, last, target, weight, gateOf, rankOf };
}
