import FlatQueue from 'flatqueue';
import { NONE } from '../plan/network.js';
import type { DistanceGraph } from './distance-graph.js';
import { type Edges, LOWER, type NegativeCycle, PLAIN, triangulate, UPPER } from './edges.js';
import { zeros } from './typed-arrays.js';
import { TightestGraph } from './tightest-graph.js';
import { type Progress, WorkMeter } from './work.js';

const LARGE_BUCKET = 1 << 16;

export interface EliminationObserver {
  /** Before the node's bucket is joined. */
  bucket(node: number, incoming: readonly number[], outgoing: readonly number[], graph: TightestGraph): void;
  joined(first: number, second: number, kind: number, kept: boolean): void;
  /** Before the edge gives way to a tighter one. */
  dominated(edge: number): void;
}

export interface Elimination {
  readonly graph: DistanceGraph;
  /** Null when the plan is controllable. */
  readonly cycle: NegativeCycle | null;
  /** The nodes eliminated, first to last. */
  readonly order: readonly number[];
  /** The edges that left `order[i]` when it was eliminated. They all lead to later nodes. */
  readonly buckets: readonly (readonly number[])[];
  /** Pairs of edges joined or tested for a cycle. */
  readonly triangulations: number;
}

/** Zhang and Williams's check of dynamic controllability. With no links it checks an STN's consistency. */
export function bucketElimination(
  graph: DistanceGraph,
  { observer, onProgress }: { observer?: EliminationObserver; onProgress?: Progress } = {},
): Elimination {
  const eliminator = new Eliminator(graph, new WorkMeter(onProgress), observer);
  const path = eliminator.run();
  const { order, buckets, triangulations } = eliminator;
  return { graph, cycle: path && { edges: graph.edges, path }, order, buckets, triangulations };
}

class Eliminator {
  readonly order: number[] = [];
  readonly buckets: number[][] = [];
  triangulations = 0;

  private readonly edges: Edges;
  private readonly remaining: TightestGraph;
  private readonly eliminated: Uint8Array;
  /** Ready nodes by cost. An entry goes stale when its node's edges change, and is then skipped. */
  private readonly ready = new FlatQueue<number>();
  private readonly queuedCost: Float64Array;

  constructor(
    private readonly graph: DistanceGraph,
    private readonly work: WorkMeter,
    private readonly observer?: EliminationObserver,
  ) {
    this.edges = graph.edges;
    this.remaining = new TightestGraph(graph.edges, graph.nodeCount);
    this.eliminated = zeros(Uint8Array, graph.nodeCount);
    this.queuedCost = zeros(Float64Array, graph.nodeCount).fill(NONE);
  }

  /** Eliminates every node, or returns a negative cycle. */
  run(): number[] | null {
    const { edges, graph, observer, remaining } = this;
    const { from, to, kind, weight, first, second } = edges;
    for (const edge of graph.initial) {
      if (from[edge] !== to[edge]) {
        remaining.addTightest(from[edge], to[edge], kind[edge], weight[edge], first[edge], second[edge]);
      } else if (weight[edge] < 0) {
        return [edge];
      }
    }
    if (observer) remaining.onDominated = (edge) => observer.dominated(edge);
    for (let node = 0; node < graph.nodeCount; node++) this.requeue(node);

    for (let node = this.nextNode(); node !== NONE; node = this.nextNode()) {
      const loop = this.eliminate(node);
      if (loop !== NONE) return [loop];
    }
    return this.order.length < graph.nodeCount ? this.cycleOfNegativeEdges() : null;
  }

  /** The ready node whose elimination joins the fewest pairs. */
  private nextNode(): number {
    while (this.ready.length > 0) {
      const cost = this.ready.peekValue();
      const node = this.ready.pop()!;
      if (!this.eliminated[node] && this.queuedCost[node] === cost) return node;
    }
    return NONE;
  }

  /** A node is ready once no negative edge enters it: the canonical partial order. */
  private requeue(node: number): void {
    const { inDegree, outDegree, negativeInDegree } = this.remaining;
    const cost = negativeInDegree[node] === 0 ? inDegree[node] * outDegree[node] : NONE;
    if (cost !== NONE && cost !== this.queuedCost[node]) this.ready.push(node, cost);
    this.queuedCost[node] = cost;
  }

  /** Returns a negative loop if the node's bucket holds one. */
  private eliminate(node: number): number {
    const { edges, remaining } = this;
    const incoming = remaining.edgesInto(node);
    const outgoing = remaining.edgesOutOf(node);
    this.work.spend(incoming.length * outgoing.length);
    if (incoming.length * outgoing.length > LARGE_BUCKET)
      this.work.foresee(this.workAhead(incoming, outgoing));
    this.observer?.bucket(node, incoming, outgoing, remaining);

    for (const edge of incoming) remaining.remove(edge);
    for (const edge of outgoing) remaining.remove(edge);
    const loop = this.joinProject(incoming, outgoing);
    if (loop !== NONE) return loop;

    this.eliminated[node] = 1;
    this.order.push(node);
    this.buckets.push(outgoing);
    for (const edge of incoming) this.requeue(edges.from[edge]);
    for (const edge of outgoing) this.requeue(edges.to[edge]);
    this.work.report(this.order.length, this.graph.nodeCount);
    return NONE;
  }

  /** The k nodes on both sides of a bucket are left all joined to each other, which any order needs k³/3 to undo. */
  private workAhead(incoming: readonly number[], outgoing: readonly number[]): number {
    const { from, to } = this.edges;
    const sources = new Set(incoming.map((edge) => from[edge]));
    const both = outgoing.filter((edge) => sources.delete(to[edge])).length;
    return (both - 1) ** 3 / 3;
  }

  private joinProject(incoming: readonly number[], outgoing: readonly number[]): number {
    const { edges, remaining, observer } = this;
    // Adding edges may replace these arrays, but the bucket's own edges are the same in the old ones.
    const { from, to, kind, weight } = edges;
    for (const first of incoming) {
      const source = from[first];
      for (let index = 0; index < outgoing.length; index++) {
        const second = outgoing[index];
        const sum = weight[first] + weight[second];
        if (source !== to[second]) {
          const joinedKind = triangulate(kind[first], kind[second], sum);
          const kept = remaining.addTightest(source, to[second], joinedKind, sum, first, second);
          observer?.joined(first, second, joinedKind, kept);
        } else if (sum < 0 && !(kind[first] === LOWER && kind[second] === UPPER)) {
          // The exception is one link both shortest and longest, which nature cannot make it.
          this.triangulations += index + 1;
          return edges.join(first, second, PLAIN);
        }
      }
      this.triangulations += outgoing.length;
    }
    return NONE;
  }

  /** With no node ready, a negative edge enters each one, so walking those backwards must come round. */
  private cycleOfNegativeEdges(): number[] {
    const { from, weight } = this.edges;
    const stepAt = new Map<number, number>();
    const walked: number[] = [];
    let node = this.eliminated.indexOf(0);
    while (!stepAt.has(node)) {
      stepAt.set(node, walked.length);
      const edge = this.remaining.edgesInto(node).find((entering) => weight[entering] < 0)!;
      walked.push(edge);
      node = from[edge];
    }
    return walked.slice(stepAt.get(node)).reverse();
  }
}
