import { RUN_CAUSES, type RunCause } from '../../run/diagnosis/failure.js';
import type { Sample } from './activity-sample.js';
import { MOST_BUCKETS, type PackedSketch, Sketch, type SketchData } from './quantile-sketch.js';
import type { Page } from './sample-page.js';

/** The runs that failed in one way. `constraint` is the index of a constraint or of a capacity. `NONE` stands for a policy that could not go on. */
export interface FailureCount {
  readonly constraint: number;
  readonly cause: RunCause;
  count: number;
  exampleRun: number;
}

/** A tally as plain data. */
export interface TallyData<Times = SketchData> {
  readonly runs: number;
  readonly successes: number;
  readonly unsafeRuns: number;
  readonly makespan: Times;
  /** The least slack of each of the validator's limits. Null if no run reached that limit. */
  readonly leastSlack: readonly (number | null)[];
  readonly failures: readonly Readonly<FailureCount>[];
  /** For uncertain duration i, the runs below its ordinary range are at 2i, and those above it at 2i + 1. */
  readonly outside: readonly number[];
  /** Those of them that failed. */
  readonly outsideAndFailed: readonly number[];
  // Shards of version 1 have none of the fields below.
  /** The runs that were over by the deadline, whatever else they broke. */
  readonly onTime?: number;
  /** The makespans of the runs that finished and failed. */
  readonly failedMakespan?: Times;
  readonly sample?: Sample;
  /** Since version 3. Of the runs that finished and broke a requirement other than the final deadline. */
  readonly brokeOtherMakespan?: Times;
  /**
   * Only in a forecast. The times of the finish and then of each milestone, and the runs in which it was on time. The
   * finish has times here only if they are elapsed time. Otherwise they are those of `makespan`.
   */
  readonly watched?: readonly { readonly times: Times; readonly met: number }[];
  /** Only in a forecast. For each activity, the runs in which it was critical. Its sample counts none. */
  readonly criticalRuns?: readonly number[];
  /** Only where risk events were drawn. */
  readonly riskEvents?: readonly RiskCount<Times>[];
}

/** What has been counted of one risk event. */
export interface RiskCount<Times = SketchData> {
  readonly occurred: number;
  /** The runs in which it occurred, and that failed. */
  readonly failed: number;
  /** Only in a forecast. The finish of every run, as it would have been without this event. */
  readonly finishWithout?: Times;
}

/** A tally on its way from one thread to another. */
export type PackedTally = TallyData<PackedSketch>;

/** The milestones share this many buckets, so that a plan with thousands of them needs little more memory. */
const MILESTONE_BUCKETS = { total: 2 ** 17, least: 256 };

/**
 * What has been counted of some runs. It holds only counts, minima, exact sums and whole runs, so that the tallies
 * of any split of the runs merge to the same bytes.
 */
export class Tally {
  runs = 0;
  successes = 0;
  unsafeRuns = 0;
  onTime = 0;
  readonly makespan = new Sketch();
  readonly failedMakespan = new Sketch();
  readonly brokeOtherMakespan = new Sketch();
  readonly sample: { pages: Page[]; critical: number[] } = { pages: [], critical: [] };
  readonly criticalRuns: number[] = [];
  readonly leastSlack: Float64Array;
  readonly outside: Float64Array;
  readonly outsideAndFailed: Float64Array;
  readonly watched: { readonly times: Sketch; met: number }[];
  /** By risk event. An entry is made when it is first needed. */
  private readonly riskEvents: { occurred: number; failed: number; finishWithout?: Sketch }[] = [];
  private readonly failures = new Map<number, FailureCount>();

  constructor(limitCount: number, linkCount: number, watchedCount = 0) {
    const share = Math.max(MILESTONE_BUCKETS.least, Math.floor(MILESTONE_BUCKETS.total / watchedCount));
    this.watched = Array.from({ length: watchedCount }, (_, at) => ({
      times: new Sketch(at === 0 ? MOST_BUCKETS : Math.min(MOST_BUCKETS, share)),
      met: 0,
    }));
    this.leastSlack = new Float64Array(limitCount).fill(Infinity);
    this.outside = new Float64Array(2 * linkCount);
    this.outsideAndFailed = new Float64Array(2 * linkCount);
  }

  countFailure(constraint: number, cause: RunCause, run: number, count = 1): void {
    const key = RUN_CAUSES.length * constraint + RUN_CAUSES.indexOf(cause);
    let known = this.failures.get(key);
    if (known === undefined)
      this.failures.set(key, (known = { constraint, cause, count: 0, exampleRun: run }));
    known.count += count;
    known.exampleRun = Math.min(known.exampleRun, run);
  }

  countRisk(event: number, occurred: number, failed: number): void {
    const count = (this.riskEvents[event] ??= { occurred: 0, failed: 0 });
    count.occurred += occurred;
    count.failed += failed;
  }

  /** The event must have been counted first. */
  finishWithout(event: number): Sketch {
    return (this.riskEvents[event].finishWithout ??= new Sketch());
  }

  noteSlack(slacks: ArrayLike<number | null>): void {
    const { leastSlack } = this;
    for (let limit = 0; limit < slacks.length; limit++) {
      leastSlack[limit] = Math.min(leastSlack[limit], slacks[limit] ?? Infinity);
    }
  }

  merge(other: TallyData | PackedTally): void {
    this.runs += other.runs;
    this.successes += other.successes;
    this.unsafeRuns += other.unsafeRuns;
    this.makespan.merge(other.makespan);
    this.onTime += other.onTime ?? 0;
    if (other.failedMakespan) this.failedMakespan.merge(other.failedMakespan);
    if (other.brokeOtherMakespan) this.brokeOtherMakespan.merge(other.brokeOtherMakespan);
    other.watched?.forEach(({ times, met }, at) => {
      this.watched[at].times.merge(times);
      this.watched[at].met += met;
    });
    other.riskEvents?.forEach(({ occurred, failed, finishWithout }, event) => {
      this.countRisk(event, occurred, failed);
      if (finishWithout) this.finishWithout(event).merge(finishWithout);
    });
    const { pages, critical } = this.sample;
    other.sample?.pages.forEach((page) => pages.push(page));
    other.sample?.critical.forEach((count, work) => (critical[work] = (critical[work] ?? 0) + count));
    other.criticalRuns?.forEach(
      (count, work) => (this.criticalRuns[work] = (this.criticalRuns[work] ?? 0) + count),
    );
    this.noteSlack(other.leastSlack);
    other.outside.forEach((count, side) => (this.outside[side] += count));
    other.outsideAndFailed.forEach((count, side) => (this.outsideAndFailed[side] += count));
    for (const { constraint, cause, exampleRun, count } of other.failures) {
      this.countFailure(constraint, cause, exampleRun, count);
    }
  }

  toJSON(): TallyData {
    return this.toData((sketch) => sketch.toJSON());
  }

  pack(): PackedTally {
    return this.toData((sketch) => sketch.pack());
  }

  private toData<Times>(dataOf: (sketch: Sketch) => Times): TallyData<Times> {
    return {
      runs: this.runs,
      successes: this.successes,
      unsafeRuns: this.unsafeRuns,
      makespan: dataOf(this.makespan),
      leastSlack: Array.from(this.leastSlack, (slack) => (slack === Infinity ? null : slack)),
      failures: Array.from(this.failures.values(), (failure) => ({ ...failure })).sort(
        (a, b) => b.count - a.count || a.constraint - b.constraint || (a.cause < b.cause ? -1 : 1),
      ),
      outside: Array.from(this.outside),
      outsideAndFailed: Array.from(this.outsideAndFailed),
      onTime: this.onTime,
      failedMakespan: dataOf(this.failedMakespan),
      sample: this.sample,
      brokeOtherMakespan: dataOf(this.brokeOtherMakespan),
      ...(this.criticalRuns.length > 0 && { criticalRuns: this.criticalRuns }),
      ...(this.riskEvents.length > 0 && {
        riskEvents: this.riskEvents.map(({ occurred, failed, finishWithout }) => ({
          occurred,
          failed,
          ...(finishWithout && { finishWithout: dataOf(finishWithout) }),
        })),
      }),
      ...(this.watched.length > 0 && {
        watched: this.watched.map(({ times, met }) => ({ times: dataOf(times), met })),
      }),
    };
  }
}
