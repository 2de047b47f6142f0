import { InputError } from '../base/input-error.js';
import { unlessThrown } from '../base/unless-thrown.js';
import { bucketElimination } from '../check/bucket-elimination.js';
import { buildDistanceGraph } from '../check/distance-graph.js';
import type { NegativeCycle } from '../check/edges.js';
import { lower } from '../lower/latency.js';
import { LinkForest } from '../plan/link-forest.js';
import type { Network, Stnu } from '../plan/network.js';
import { type Refutation, refutationOf, strongRefutation } from './refutation.js';
import { worstCases } from './strong/timetable.js';

/** The kind of controllability asked about. */
export type Property = 'dynamic' | 'strong';

/** About how many joins lie between two reports of progress. */
const WORK_PER_REPORT = 2 ** 20;

class OutOfWork extends Error {}

/** What setting up one check costs, in joins of edges. */
export function workOf({ eventCount, from }: Network): number {
  return 10 * (eventCount + from.length) + 200;
}

/** The result of `job`, or undefined if a `MeteredChecker` ran out of work in it. */
export function withinLimit<Result>(job: () => Result): Result | undefined {
  return unlessThrown(OutOfWork, job);
}

/** Checks one network after another within a budget. It counts work and not time, so that results repeat. */
export class MeteredChecker {
  spent = 0;

  constructor(
    private readonly property: Property,
    private readonly allowance = Infinity,
    private readonly onSpend?: (spent: number) => void,
    private readonly anyOrder = false,
  ) {}

  get isSpent(): boolean {
    return this.spent > this.allowance;
  }

  spend(work: number): void {
    this.spent += work;
    if (this.isSpent) throw new OutOfWork();
    this.onSpend?.(this.spent);
  }

  /** The result of `job`, or undefined if it needs more than `most` of the allowance. */
  share<Result>(most: number, job: (checker: MeteredChecker) => Result): Result | undefined {
    const allowance = Math.min(most, this.allowance - this.spent);
    const onSpend = (spent: number): void => this.onSpend?.(this.spent + spent);
    const limited = new MeteredChecker(this.property, allowance, onSpend, this.anyOrder);
    const result = withinLimit(() => job(limited));
    this.spend(limited.spent);
    return result;
  }

  /** Returns why the network is not controllable, or null if it is. */
  refute(network: Network): Refutation | null {
    this.spend(workOf(network));
    if (this.property === 'strong') {
      const forest = new LinkForest(network);
      const cycle = this.findCycle(worstCases(network, forest));
      return cycle && strongRefutation(network, forest, cycle);
    }
    const lowered = lower(network);
    const cycle = this.findCycle(lowered.stnu);
    return cycle && refutationOf(lowered, cycle);
  }

  private findCycle(network: Stnu): NegativeCycle | null {
    const before = this.spent;
    try {
      const onProgress = (): void => this.spend(WORK_PER_REPORT);
      const options = { onProgress, anyOrder: this.anyOrder };
      const { cycle, triangulations } = bucketElimination(buildDistanceGraph(network), options);
      this.spent = before + triangulations;
      return cycle;
    } catch (error) {
      // A variant that is too large to check counts as running out of work, so that the plan itself keeps its verdict.
      if (error instanceof InputError && this.allowance !== Infinity) this.spend(Infinity);
      throw error;
    }
  }
}

/**
 * A checker that eliminates in any order, which is much faster on a plan with a hub. It is for explanations, where any
 * conflict will do. A search whose choices follow from the cycles needs the usual order.
 */
export function quickChecker(property: Property, allowance = Infinity): MeteredChecker {
  return new MeteredChecker(property, allowance, undefined, true);
}
