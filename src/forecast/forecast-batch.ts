import { countOf } from '../base/block/lanes.js';
import { hashedDraws } from '../nature/hashed-draws.js';
import type { BlockDraws } from '../nature/outcome-block.js';
import { riskDrawsOf } from '../nature/outcomes.js';
import { sampleSize, type Work, worksOf } from '../simulate/statistics/activity-sample.js';
import { pagesOf } from '../simulate/statistics/sample-page.js';
import { Tally } from '../simulate/statistics/tally.js';
import type { PreparedForecast } from './prepare-forecast.js';
import { RiskRanking } from './risk-ranking.js';
import { type SampledRows, sampledRows } from './sample-columns.js';
import { type ScheduleBlock, scheduleBlockFor } from './schedule-block.js';
import type { ForecastLabels } from './summarise-forecast.js';

export const emptyTally = ({ milestones }: ForecastLabels): Tally => new Tally(0, 0, milestones.length + 1);

/** Plays and counts any range of one forecast's runs, a block at a time. During `afterRun`, its fields describe that run. */
export class ForecastBatch {
  readonly outcome: Float64Array;
  /** A moment. */
  finish = 0;
  success = false;
  private tally: Tally;
  private readonly block: ScheduleBlock;
  private readonly draw: BlockDraws;
  private readonly ranking: RiskRanking | undefined;
  private readonly works: readonly Work[];
  /** For each activity, its start and its end, or -1 where that event being a driver would not make it critical. */
  private readonly criticalBy: Int32Array;
  private readonly sampleSize: number;
  private readonly sampled: SampledRows;
  private readonly watchesLateEvent: boolean;
  private readonly rounding: number;

  constructor(private readonly prepared: PreparedForecast) {
    const { plan, stated, links, basis, labels, scheduler } = prepared;
    this.outcome = new Float64Array(plan.events.length);
    this.block = scheduleBlockFor(prepared);
    this.draw = hashedDraws(plan, links, basis.seed, this.block.outcomes);
    const risks = riskDrawsOf(plan, links, basis.seed);
    this.ranking = risks && new RiskRanking(prepared, risks, this.block);
    this.tally = emptyTally(labels);
    this.works = worksOf(stated);
    this.sampleSize = this.works.length > 0 ? sampleSize(plan) : 0;
    this.sampled = sampledRows(this.works, labels.legend.works!, this.block);
    this.watchesLateEvent = prepared.milestoneEvents.some((event) => this.block.lateEvents.has(event));
    const planned = scheduler.run();
    this.rounding = planned.rounding;
    // Nothing can move the past, so it drives nothing.
    const unlessKnown = (event: number): number => (planned.isKnown(event) ? -1 : event);
    this.criticalBy = new Int32Array(2 * this.works.length);
    this.works.forEach(({ start, end, ownsStart }, at) => {
      this.criticalBy[2 * at] = ownsStart ? unlessKnown(start) : -1;
      this.criticalBy[2 * at + 1] = unlessKnown(end);
    });
  }

  /** Plays the runs from `from` up to `to`. */
  play(from: number, to: number, afterRun?: (run: number) => void): void {
    const { block, ranking, tally } = this;
    const { outcomes } = block;
    for (let first = from; first < to; first += outcomes.lanes) {
      const count = Math.min(outcomes.lanes, to - first);
      this.draw(first, count);
      ranking?.apply(first, count);
      const marks = block.run(count);
      this.countCritical(marks);
      ranking?.rank(marks, tally);
      const kept = Math.min(count, this.sampleSize - first);
      block.useFloat(this.watchesLateEvent ? count : kept);
      if (kept > 0) this.keep(first, kept);
      for (let lane = 0; lane < count; lane++) {
        this.score(lane);
        if (!afterRun) continue;
        outcomes.read(lane, this.outcome);
        afterRun(first + lane);
      }
    }
    ranking?.flush(tally);
  }

  /** Returns the tally of the runs played so far, and starts an empty one. */
  take(): Tally {
    const { tally } = this;
    this.tally = emptyTally(this.prepared.labels);
    return tally;
  }

  private countCritical(marks: Int32Array): void {
    const { criticalBy } = this;
    const { criticalRuns } = this.tally;
    while (criticalRuns.length < this.works.length) criticalRuns.push(0);
    for (let at = 0; at < criticalRuns.length; at++) {
      const start = criticalBy[2 * at];
      const end = criticalBy[2 * at + 1];
      const lanes = (start < 0 ? 0 : marks[start]) | (end < 0 ? 0 : marks[end]);
      if (lanes !== 0) criticalRuns[at] += countOf(lanes);
    }
  }

  private score(lane: number): void {
    const { tally, block, ranking } = this;
    const { labels, milestoneEvents, clock } = this.prepared;
    const finish = block.finishes[lane];
    let success = this.watch(0, finish, labels.deadline) && !((ranking?.usedUp ?? 0) & (1 << lane));
    for (let at = 0; at < milestoneEvents.length; at++) {
      const { due, finished } = labels.milestones[at];
      // A date that has already been missed is no failure of the remaining plan.
      if (!this.watch(at + 1, block.times.timeOf(milestoneEvents[at], lane), due) && !finished)
        success = false;
    }
    const makespan = clock.ticksOf(finish);
    tally.runs++;
    tally.makespan.add(makespan);
    if (success) tally.successes++;
    else tally.failedMakespan.add(makespan);
    ranking?.count(lane, finish, success, tally);
    this.finish = finish;
    this.success = success;
  }

  /** Counts the moment of the finish or of a milestone, and returns whether it was on time. */
  private watch(at: number, moment: number, due = Infinity): boolean {
    const watched = this.tally.watched[at];
    const isMet = moment <= due + this.rounding;
    // Unless moments are elapsed time, those of the finish are the makespans, which are counted anyway.
    if (at > 0 || this.prepared.labels.isElapsed) watched.times.add(Math.ceil(moment));
    if (isMet) watched.met++;
    return isMet;
  }

  /** Keeps the first `count` runs of the block in the sample. */
  private keep(first: number, count: number): void {
    const makespans = Array.from(this.block.finishes.subarray(0, count), this.prepared.clock.ticksOf);
    this.tally.sample.pages.push(...pagesOf(first, makespans, this.sampled.times, this.sampled.added));
  }
}
