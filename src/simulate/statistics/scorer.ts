import type { BlockTimes } from '../../base/block/block-pass.js';
import type { ExposedWork } from '../../nature/risks/exposed-work.js';
import type { RiskDraws } from '../../nature/risks/risk-draws.js';
import type { Prepared, Ready } from '../../pipeline/prepare.js';
import { lastEventTime } from '../../plan/finish.js';
import { NONE } from '../../plan/network.js';
import { demandsOf } from '../../plan/resources/demands.js';
import { LoadSweep } from '../../plan/resources/overloads.js';
import { type Validator, validatorFor } from '../../plan/validator.js';
import { causeOf, wasUnsafe } from '../../run/diagnosis/cause.js';
import type { Cause, RunCause } from '../../run/diagnosis/failure.js';
import type { RehearsedTimes, RunTimes } from '../../run/virtual/batch-driver.js';
import { sampleSize, type Work, worksOf } from './activity-sample.js';
import { BindingChains } from './binding-chains.js';
import { finalDeadline } from './deadline.js';
import { countRiskEvents } from './risk-events.js';
import { pageOfOne, pagesOf } from './sample-page.js';
import { ordinaryRanges } from './tally-labels.js';
import { Tally } from './tally.js';

const NO_WORK: readonly ExposedWork[] = [];

/** Judges runs and counts them. Between calls of `score` its fields describe the last run. */
export class Scorer {
  readonly validator: Validator;
  success = false;
  cause: RunCause | null = null;
  /** In ticks. NaN if the run did not finish. */
  makespan = NaN;
  private keptRequirements = false;
  private usedUp = NO_WORK;
  private tally: Tally;
  private readonly ordinary: { ends: Int32Array; mins: Float64Array; maxes: Float64Array };
  /** The final deadline's constraint, or `NONE`. */
  private readonly deadline: number;
  private readonly loads: LoadSweep | undefined;
  private readonly works: readonly Work[];
  /** The runs before this one are kept whole, for the activities' figures. */
  readonly sampleSize: number;
  private chains: BindingChains | undefined;

  /** `risks` describes the outcome of the run that is being scored. */
  constructor(
    private readonly prepared: Prepared,
    private readonly risks?: RiskDraws,
  ) {
    this.validator = validatorFor(prepared.plan);
    this.tally = this.emptyTally();
    const { plan } = prepared;
    this.deadline = finalDeadline(plan);
    this.loads = plan.ignoresResources ? undefined : new LoadSweep(demandsOf(plan));
    this.works = worksOf(plan);
    this.sampleSize = this.works.length > 0 ? sampleSize(plan) : 0;
    const ranges = ordinaryRanges(prepared);
    this.ordinary = {
      ends: Int32Array.from(ranges, ({ end }) => end),
      mins: Float64Array.from(ranges, ({ min }) => min),
      maxes: Float64Array.from(ranges, ({ max }) => max),
    };
  }

  /** The runs that have failed since the last `take`. */
  get failures(): number {
    return this.tally.runs - this.tally.successes;
  }

  private emptyTally(): Tally {
    return new Tally(this.validator.limits.length, this.prepared.links.length);
  }

  score(run: number, outcome: Float64Array, played: RehearsedTimes): void {
    const { tally } = this;
    const prepared = this.prepared as Ready;
    const { times, error } = played;
    this.keptRequirements = this.validator.judge(times) && error === null;
    this.usedUp = error === null && this.risks ? this.risks.usedUp() : NO_WORK;
    this.success = this.keptRequirements && this.usedUp.length === 0;
    const cause = this.keptRequirements ? null : causeOf(prepared, outcome, played);
    this.cause = this.usedUp.length > 0 ? 'activity' : cause;
    this.makespan = error === null ? lastEventTime(prepared.plan.network, times) : NaN;

    tally.runs++;
    if (this.success) tally.successes++;
    if (error === null) {
      tally.makespan.add(this.makespan);
      if (this.makespan <= prepared.plan.network.max[this.deadline]) tally.onTime++;
      if (run < this.sampleSize) this.keep(run, played);
    }
    if (played.firstViolation && wasUnsafe(prepared, outcome, played)) tally.unsafeRuns++;
    if (!this.success) this.countFailure(run, cause, played);
    if (this.risks) countRiskEvents(tally, this.risks, this.success);
    this.countOutsideOrdinary(outcome);
  }

  /** Counts a run that is known to have succeeded with ordinary durations. The caller must keep it, if it is in the sample. */
  countSuccess(makespan: number): void {
    const { tally } = this;
    tally.runs++;
    tally.successes++;
    tally.makespan.add(makespan);
    if (this.deadline !== NONE && makespan <= this.prepared.plan.network.max[this.deadline]) tally.onTime++;
  }

  /** `cause` is that of the requirements that the run broke, if it broke any. */
  private countFailure(run: number, cause: Cause | null, { times, error }: RunTimes): void {
    const { tally, validator, usedUp } = this;
    if (error !== null) return tally.countFailure(NONE, cause!, run);
    const broken = this.brokenBounds(times);
    for (const requirement of broken) tally.countFailure(requirement, cause!, run);
    for (const { link } of usedUp) tally.countFailure(link.index, 'activity', run);
    tally.failedMakespan.add(this.makespan);
    const isOnlyLate =
      usedUp.length === 0 &&
      broken.length === 1 &&
      broken[0] === this.deadline &&
      validator.limits[validator.broken[0]].bound === 'max';
    if (!isOnlyLate) tally.brokeOtherMakespan.add(this.makespan);
  }

  /** What the last run failed by: the work that used up its attempts, and then what `brokenBounds` gives. */
  brokenRequirements(times: Float64Array): number[] {
    return [...this.usedUp.map(({ link }) => link.index), ...this.brokenBounds(times)];
  }

  /** The constraints that the last run broke, and then the capacities, which are numbered after them. */
  private brokenBounds(times: Float64Array): number[] {
    if (this.keptRequirements) return [];
    const { limits, broken, brokenCount } = this.validator;
    const found = new Set<number>();
    for (let at = 0; at < brokenCount; at++) found.add(limits[broken[at]].constraint);
    for (const { resource } of this.loads?.overloads(times) ?? [])
      found.add(this.prepared.plan.constraints.length + resource);
    return [...found];
  }

  /** Returns the tally of the runs scored so far, and starts an empty one. */
  take(): Tally {
    const { tally, validator } = this;
    tally.noteSlack(validator.leastSlack);
    validator.forget();
    this.tally = this.emptyTally();
    return tally;
  }

  /** Keeps the first runs of a block in the sample. They must have had no latency. */
  keepBlock(firstRun: number, makespans: readonly number[], block: BlockTimes): void {
    const times = new Float64Array(block.rows.length);
    this.tally.sample.pages.push(...pagesOf(firstRun, makespans, block));
    for (let lane = 0; lane < makespans.length; lane++) {
      block.readLane(lane, times);
      this.countCritical({ times, observed: times }, makespans[lane]);
    }
  }

  private keep(run: number, played: RehearsedTimes): void {
    const { makespan } = this;
    this.tally.sample.pages.push(pageOfOne(run, makespan, played.times.slice()));
    this.countCritical(played, makespan);
  }

  private countCritical(played: Pick<RehearsedTimes, 'times' | 'observed'>, makespan: number): void {
    const { works } = this;
    const { critical } = this.tally.sample;
    const chains = (this.chains ??= new BindingChains(this.prepared as Ready));
    chains.trace(played, makespan);
    while (critical.length < works.length) critical.push(0);
    const { reached } = chains;
    for (let at = 0; at < works.length; at++)
      critical[at] += reached[works[at].end] | (works[at].ownsStart ? reached[works[at].start] : 0);
  }

  /** Counts each uncertain duration that fell outside its ordinary range, for the result's `risks`. */
  private countOutsideOrdinary(outcome: Float64Array): void {
    const { tally } = this;
    const { ends, mins, maxes } = this.ordinary;
    for (let link = 0; link < ends.length; link++) {
      const duration = outcome[ends[link]];
      if (duration >= mins[link] && duration <= maxes[link]) continue;
      const side = 2 * link + (duration > maxes[link] ? 1 : 0);
      tally.outside[side]++;
      if (!this.success) tally.outsideAndFailed[side]++;
    }
  }
}
