import { NONE } from '../../plan/network.js';
import { positions } from '../../base/adjacency.js';
import { RankQueue } from '../../base/rank-queue.js';

export interface EdgeList {
  readonly target: readonly number[];
  readonly weight: readonly number[];
}

/**
 * The nodes that a sweep from one source has yet to settle. They are taken in elimination order, so each is settled
 * once. A node has a `pending` distance, which the sweep must deal with, or an `implied` one, which follows from the
 * edges already kept, or both.
 */
export class Frontier {
  readonly pending: Float64Array;
  readonly implied: Float64Array;
  readonly impliedWait: Float64Array;
  readonly touched: number[] = [];
  readonly rank: Int32Array;

  private readonly queue: RankQueue;
  private readonly queued: Uint8Array;
  private readonly isTouched: Uint8Array;
  private pendingCount = 0;

  constructor(private readonly order: readonly number[]) {
    this.rank = positions(order);
    this.pending = new Float64Array(order.length).fill(Infinity);
    this.implied = this.pending.slice();
    this.impliedWait = this.pending.slice();
    this.queue = new RankQueue(order.length);
    this.queued = new Uint8Array(order.length);
    this.isTouched = new Uint8Array(order.length);
  }

  /** Offers the targets of the edges from `first` up to `last`, from `distance`. It skips any sum below `least`. */
  offerEach(
    { target, weight }: EdgeList,
    first: number,
    last: number,
    distance: number,
    least: number,
  ): void {
    const { pending } = this;
    for (let edge = first; edge < last; edge++) {
      const sum = distance + weight[edge];
      // Most offers fail, so the test is repeated here, where it needs no call.
      if (sum < pending[target[edge]] && sum >= least) this.offer(target[edge], sum);
    }
  }

  offer(node: number, weight: number): void {
    if (weight >= this.pending[node]) return;
    if (!this.queued[node] || this.pending[node] === Infinity) this.pendingCount++;
    this.pending[node] = weight;
    this.enqueue(node);
  }

  imply(node: number, weight: number): void {
    if (weight >= this.implied[node]) return;
    if (!this.queued[node] && this.pending[node] !== Infinity) this.pendingCount++;
    this.implied[node] = weight;
    this.enqueue(node);
  }

  /** The next target, or `NONE` once only implied edges are left. */
  next(): number {
    if (this.pendingCount === 0) return NONE;
    const node = this.order[this.queue.take()];
    this.queued[node] = 0;
    if (this.pending[node] !== Infinity) this.pendingCount--;
    return node;
  }

  clear(): void {
    for (let node = this.touched.pop(); node !== undefined; node = this.touched.pop()) {
      this.pending[node] = this.implied[node] = this.impliedWait[node] = Infinity;
      if (this.queued[node]) this.queue.delete(this.rank[node]);
      this.queued[node] = this.isTouched[node] = 0;
    }
  }

  private enqueue(node: number): void {
    if (!this.queued[node]) this.queue.add(this.rank[node]);
    if (!this.isTouched[node]) this.touched.push(node);
    this.queued[node] = this.isTouched[node] = 1;
  }
}

/**
 * How many implied edges a sweep may follow: some at the start, and more for each join. Following them only prunes, so
 * it is safe to stop. Without a budget, one edge to the origin would take every sweep through the whole past.
 */
export const PRUNING_BUDGET = { atStart: 96, perJoin: 12 } as const;
