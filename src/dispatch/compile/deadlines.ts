import FlatQueue from 'flatqueue';
import type { Elimination } from '../../check/bucket-elimination.js';
import { PLAIN, tooMuch } from '../../check/edges.js';
import type { WorkMeter } from '../../check/work.js';
import { LIMITS } from '../../base/limits.js';
import { NONE } from '../../plan/network.js';
import { buildAdjacency, type EdgeVisitor } from '../../base/adjacency.js';
import { linkStarts } from './dispatchable.js';
import { Frontier, PRUNING_BUDGET } from './frontier.js';
import type { NegativeEdges } from './negative-edges.js';

/**
 * The compiler's second sweep, which lists the deadlines. A deadline on an event is also one on everything that the
 * event must wait for. The sweep starts from the plan's own edges, because those in the buckets assume the shortest
 * durations and are too tight.
 *
 * At a list of more than `mostJoined` edges, the sweep stops and adds one deadline on a junction. Each junction is
 * then swept once, for all the sources that reach it. Junctions are numbered after the events, each before those that
 * it leads to.
 */
export function listDeadlines(
  { graph, order }: Elimination,
  negative: NegativeEdges,
  work: WorkMeter,
  mostJoined: number,
  add: EdgeVisitor,
): void {
  const { edges, network, helperLinks, root, offset } = graph;
  const { first, last, target } = negative;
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
  /** By list of edges: the sources that reach it, and the largest distance at which any of them does. */
  const junctions = new Map<number, { sources: Map<number, number>; reach: number }>();
  const unswept = new FlatQueue<number>();
  let count = 0;

  function join(list: number, from: number): void {
    frontier.offerEach(negative, first[list], last[list], from, 0);
    work.spend(last[list] - first[list]);
  }

  function joinOrStop(list: number, from: number, source: number, base: number): void {
    if (last[list] - first[list] <= mostJoined) return join(list, from);
    if (!junctions.has(list)) {
      junctions.set(list, { sources: new Map(), reach: 0 });
      unswept.push(list, negative.rankOf(list));
    }
    const junction = junctions.get(list)!;
    if (!junction.sources.has(source)) count++;
    junction.sources.set(source, Math.min(from - base, junction.sources.get(source) ?? Infinity));
    junction.reach = Math.max(junction.reach, from);
  }

  /**
   * Empties the frontier, and adds a deadline from `source` to each event that needs one. Distances count from `base`.
   */
  function sweep(source: number, base: number): void {
    let budget: number = PRUNING_BUDGET.atStart;
    for (let node = frontier.next(); node !== NONE; node = frontier.next()) {
      const size = last[node] - first[node];
      if (implied[node] === Infinity) {
        const gate = negative.gateOf(node);
        joinOrStop(node, pending[node], source, base);
        if (gate !== NONE) joinOrStop(gate, pending[node], source, base);
        budget += PRUNING_BUDGET.perJoin;
        if (node >= eventCount) {
          const link = helperLinks[node - eventCount];
          const start = network.from[link];
          offer(root[start], pending[node] - network.min[link] - offset[start]);
        }
      } else if (size <= budget) {
        budget -= size;
        for (let edge = first[node]; edge < last[node]; edge++) frontier.imply(target[edge], 0);
      }
    }

    for (const node of frontier.touched) {
      if (node >= eventCount || startOf[node] !== NONE || implied[node] !== Infinity) continue;
      count++;
      add(source, node, pending[node] - base);
    }
    frontier.clear();
    if (count > LIMITS.edges) throw tooMuch('edges');
  }

  for (let source = 0; source < eventCount; source++) {
    for (let edge = own.start[source]; edge < own.start[source + 1]; edge++) {
      offer(own.target[edge], own.weight[edge]);
    }
    // In this sweep "implied" marks the events that precede the source. A deadline on those would come too late to
    // matter.
    frontier.imply(source, 0);
    sweep(source, 0);
  }
  // A junction is swept at its largest distance. A nearer source so gets some deadlines on its own past, which do no
  // harm.
  for (let junction = eventCount; unswept.length > 0; junction++) {
    const list = unswept.pop()!;
    const { sources, reach } = junctions.get(list)!;
    sources.forEach((lag, source) => add(source, junction, lag));
    join(list, reach);
    sweep(junction, reach);
    work.extrapolate(junction - eventCount + 1, junctions.size, count);
  }
}
