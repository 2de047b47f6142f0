import type { Elimination } from '../../check/bucket-elimination.js';
import { PLAIN, tooMuch } from '../../check/edges.js';
import type { WorkMeter } from '../../check/work.js';
import { LIMITS } from '../../plan/limits.js';
import { NONE } from '../../plan/network.js';
import { buildAdjacency, type EdgeVisitor } from './adjacency.js';
import { linkStarts } from './dispatchable.js';
import { Frontier, RATION } from './frontier.js';
import type { NegativeEdges } from './negative-edges.js';

/**
 * The compiler's second sweep: a deadline on an event is also one on all that the event must wait for.
 * It starts from the plan's own edges. Those in the buckets assume shortest durations, and are too tight.
 */
export function listDeadlines(
  { graph, order }: Elimination,
  { first, last, target, weight }: NegativeEdges,
  work: WorkMeter,
  add: EdgeVisitor,
): void {
  const { edges, network, helperLinks, root, offset } = graph;
  const { eventCount } = network;
  const startOf = linkStarts(network);
  const own = buildAdjacency(graph.nodeCount, (addOwn) => {
    for (const edge of graph.initial) {
      if (edges.kind[edge] === PLAIN && edges.weight[edge] >= 0) {
        addOwn(edges.from[edge], edges.to[edge], edges.weight[edge]);
      }
    }
  });
  const frontier = new Frontier(order);
  const { pending, implied } = frontier;
  const offer = (node: number, sum: number): void => {
    if (sum >= 0) frontier.offer(node, sum);
  };
  let count = 0;

  for (let source = 0; source < eventCount; source++) {
    let ration: number = RATION.atStart;
    for (let edge = own.start[source]; edge < own.start[source + 1]; edge++) {
      offer(own.target[edge], own.weight[edge]);
    }
    // Here "implied" marks the source's past, where a deadline comes too late to matter.
    frontier.imply(source, 0);

    for (let node = frontier.next(); node !== NONE; node = frontier.next()) {
      const size = last[node] - first[node];
      if (implied[node] === Infinity) {
        for (let edge = first[node]; edge < last[node]; edge++)
          offer(target[edge], pending[node] + weight[edge]);
        work.spend(size);
        ration += RATION.perJoin;
        if (node >= eventCount) {
          const link = helperLinks[node - eventCount];
          const start = network.from[link];
          offer(root[start], pending[node] - network.min[link] - offset[start]);
        }
      } else if (size <= ration) {
        ration -= size;
        for (let edge = first[node]; edge < last[node]; edge++) frontier.imply(target[edge], 0);
      }
    }

    for (const node of frontier.touched) {
      if (node >= eventCount || startOf[node] !== NONE || implied[node] !== Infinity) continue;
      if (++count > LIMITS.edges) throw tooMuch('edges');
      add(source, node, pending[node]);
    }
    frontier.clear();
  }
}
