import type { Elimination } from '../../check/bucket-elimination.js';
import { tooMuch } from '../../check/edges.js';
import type { WorkMeter } from '../../check/work.js';
import { LIMITS } from '../../plan/limits.js';
import { NONE } from '../../plan/network.js';
import { linkStarts } from './dispatchable.js';
import { Frontier, RATION } from './frontier.js';

/**
 * What each node must wait for: its edges are at `first[node]` up to `last[node]`.
 * An edge to a helper is a wait, and any other is a delay.
 */
export interface NegativeEdges {
  readonly first: Int32Array;
  readonly last: Int32Array;
  readonly target: readonly number[];
  readonly weight: readonly number[];
}

/**
 * "No earlier than Y" normally copies Y's edges, which leaves the order within an instant free. Where Y has
 * more than this many it becomes a delay of 0 instead, or a barrier between two wide phases would be quadratic.
 */
const MOST_EDGES_COPIED = 64;

/** The compiler's first sweep: joins each bucket with the finished edges of the nodes eliminated after it. */
export function negativeEdges(
  { graph, order, buckets }: Elimination,
  work: WorkMeter,
  mostCopied = MOST_EDGES_COPIED,
): NegativeEdges {
  const { edges, network, helperLinks, nodeCount } = graph;
  const { eventCount } = network;
  const startOf = linkStarts(network);
  const executable = (node: number): boolean => node < eventCount && startOf[node] === NONE;
  /** The weight of a wait that lasts until the link's max: a wait for the observation itself. */
  const fullWait = Float64Array.from(helperLinks, (link) => network.min[link] - network.max[link]);

  const first = new Int32Array(nodeCount);
  const last = new Int32Array(nodeCount);
  const target: number[] = [];
  const weight: number[] = [];
  const frontier = new Frontier(order);
  const { pending, implied, impliedWait } = frontier;

  function isImplied(node: number): boolean {
    // A full wait must hold even if the link overruns, so only another full wait replaces it.
    if (node >= eventCount && pending[node] <= fullWait[node - eventCount]) {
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

  function sweep(source: number, bucket: readonly number[]): void {
    let ration: number = RATION.atStart;
    for (const edge of bucket) frontier.offer(edges.to[edge], edges.weight[edge]);
    first[source] = target.length;

    for (let node = frontier.next(); node !== NONE; node = frontier.next()) {
      const size = last[node] - first[node];
      const own = pending[node];
      let gathered = implied[node];
      if (own !== Infinity && !isImplied(node)) {
        if (own < 0 || (own === 0 && size > mostCopied && executable(source) && executable(node))) {
          target.push(node);
          weight.push(own);
          // A wait can be lifted at the helper's own time, so it counts as a delay of 0.
          gathered = Math.min(gathered, node < eventCount ? own : 0);
        } else {
          for (let edge = first[node]; edge < last[node]; edge++)
            frontier.offer(target[edge], own + weight[edge]);
          work.spend(size);
          ration += RATION.perJoin;
        }
      }
      if (gathered !== Infinity && size <= ration) {
        ration -= size;
        follow(node, gathered);
      }
    }
    last[source] = target.length;
    frontier.clear();
  }

  for (let rank = order.length - 1; rank >= 0; rank--) {
    sweep(order[rank], buckets[rank]);
    if (target.length > LIMITS.edges) throw tooMuch('edges');
    work.report(order.length - rank, order.length);
  }
  return { first, last, target, weight };
}
