import FlatQueue from 'flatqueue';
import { NONE } from '../plan/network.js';
import type { DistanceGraph } from './distance-graph.js';
import { type Edges, isNegativeLoop, PLAIN, triangulate } from './edges.js';
import type { RemainingGraph } from './tightest-graph.js';
import { zeros } from './typed-arrays.js';
import type { WorkMeter } from './work.js';

export interface EliminationObserver {
  /** Called before the node's bucket is joined. */
  bucket(node: number, incoming: readonly number[], outgoing: readonly number[], graph: RemainingGraph): void;
  joined(first: number, second: number, kind: number, kept: boolean): void;
  /** Called before the edge is replaced by a tighter one. */
  dominated(edge: number): void;
}

/**
 * Bucket elimination as the paper describes it. A node's bucket is the set of edges into and out of it. Eliminating
 * the node replaces its bucket with the join of each incoming edge and each outgoing edge.
 */
export class Eliminator {
  readonly order: number[] = [];
  readonly buckets: number[][] = [];
  triangulations = 0;
  isUsualOrder = true;

  protected readonly edges: Edges;
  protected readonly eliminated: Uint8Array;
  /** The ready nodes, keyed by cost. An entry goes stale when its node's edges change, and is then skipped. */
  protected readonly ready = new FlatQueue<number>();
  protected readonly queuedCost: Float64Array;
  protected nodeCount: number;

  constructor(
    protected readonly graph: DistanceGraph,
    protected remaining: RemainingGraph,
    protected readonly work: WorkMeter,
    private readonly observer?: EliminationObserver,
  ) {
    this.edges = graph.edges;
    this.nodeCount = graph.nodeCount;
    this.eliminated = zeros(Uint8Array, remaining.inDegree.length);
    this.queuedCost = zeros(Float64Array, remaining.inDegree.length).fill(NONE);
  }

  /** Eliminates every node and returns null, or stops at a negative cycle and returns its edges. */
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
      if (this.canStopEarly()) break;
    }
    return this.order.length < this.nodeCount ? this.cycleOfNegativeEdges() : null;
  }

  /** Whether to stop while some nodes are still ready, because others never will be. The paper does not. */
  protected canStopEarly(): boolean {
    return false;
  }

  /** Takes the ready node whose elimination joins the fewest pairs, or returns `NONE` if no node is ready. */
  private nextNode(): number {
    while (this.ready.length > 0) {
      const cost = this.ready.peekValue();
      const node = this.ready.pop()!;
      if (!this.eliminated[node] && this.queuedCost[node] === cost) return node;
    }
    return NONE;
  }

  /** Updates a node's place in the queue. It is ready once no negative edge enters it (the canonical partial order). */
  protected requeue(node: number): void {
    const { inDegree, outDegree, negativeInDegree } = this.remaining;
    const cost = negativeInDegree[node] === 0 ? inDegree[node] * outDegree[node] : NONE;
    if (cost !== NONE && cost !== this.queuedCost[node]) this.ready.push(node, cost);
    this.queuedCost[node] = cost;
  }

  /** Eliminates one node. Returns a negative self-loop if its bucket produces one, and otherwise `NONE`. */
  protected eliminate(node: number): number {
    const { edges, remaining } = this;
    const incoming = remaining.edgesInto(node);
    const outgoing = remaining.edgesOutOf(node);
    this.observer?.bucket(node, incoming, outgoing, remaining);

    for (const edge of incoming) remaining.remove(edge);
    for (const edge of outgoing) remaining.remove(edge);
    const loop = this.joinProject(incoming, outgoing);
    if (loop !== NONE) {
      const rowsDone = incoming.indexOf(edges.first[loop]);
      this.triangulations += rowsDone * outgoing.length + outgoing.indexOf(edges.second[loop]) + 1;
      return loop;
    }

    this.triangulations += incoming.length * outgoing.length;
    this.eliminated[node] = 1;
    this.order.push(node);
    this.buckets.push(outgoing);
    for (const edge of incoming) this.requeue(edges.from[edge]);
    for (const edge of outgoing) this.requeue(edges.to[edge]);
    this.work.report(this.order.length, this.nodeCount);
    return NONE;
  }

  protected joinProject(incoming: readonly number[], outgoing: readonly number[]): number {
    const { edges, remaining, observer } = this;
    // Adding edges may reallocate these arrays. The old ones stay valid for the bucket's own edges.
    const { from, to, kind, weight } = edges;
    this.work.spend(incoming.length * outgoing.length);
    for (const first of incoming) {
      const source = from[first];
      for (let index = 0; index < outgoing.length; index++) {
        const second = outgoing[index];
        const sum = weight[first] + weight[second];
        if (source !== to[second]) {
          const joinedKind = triangulate(kind[first], kind[second], sum);
          const kept = remaining.addTightest(source, to[second], joinedKind, sum, first, second);
          observer?.joined(first, second, joinedKind, kept);
        } else if (isNegativeLoop(kind[first], kind[second], sum)) {
          return edges.join(first, second, PLAIN);
        }
      }
    }
    return NONE;
  }

  /** For each node, how many negative edges will still enter it once every node that can become ready is gone. */
  protected lastingBlockers(): Int32Array {
    const { edges, remaining } = this;
    const blockers = remaining.negativeInDegree.slice(0, this.nodeCount);
    const free: number[] = [];
    for (let node = 0; node < this.nodeCount; node++) {
      if (!this.eliminated[node] && blockers[node] === 0) free.push(node);
    }
    for (const node of free) {
      for (const edge of remaining.edgesOutOf(node)) {
        if (edges.weight[edge] < 0 && --blockers[edges.to[edge]] === 0) free.push(edges.to[edge]);
      }
    }
    return blockers;
  }

  /**
   * Finds a cycle among the nodes that can never be ready. A negative edge enters each of them from another, so
   * following such edges backwards must reach some node twice.
   */
  private cycleOfNegativeEdges(): number[] {
    const { edges } = this;
    const stepAt = new Map<number, number>();
    const walked: number[] = [];
    const blockers = this.lastingBlockers();
    const blocks = (edge: number): boolean => edges.weight[edge] < 0 && blockers[edges.from[edge]] > 0;
    let node = blockers.findIndex((count) => count > 0);
    while (!stepAt.has(node)) {
      stepAt.set(node, walked.length);
      const edge = this.remaining.edgesInto(node).find(blocks)!;
      walked.push(edge);
      node = edges.from[edge];
    }
    return walked.slice(stepAt.get(node)).reverse();
  }
}
