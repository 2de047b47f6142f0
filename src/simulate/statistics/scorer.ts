import { NONE } from '../../plan/network.js';
import { type Cause, causeOf, wasUnsafe } from '../../execute/diagnosis/cause.js';
import type { Played } from '../../execute/virtual/batch-driver.js';
import { ordinaryRange } from '../../nature/links.js';
import type { Prepared } from '../../execute/prepare.js';
import { Tally } from './tally.js';
import { Validator } from '../../plan/validator.js';

/** Judges runs and counts them. Between calls of `score` its fields describe the last run. */
export class Scorer {
  readonly validator: Validator;
  success = false;
  cause: Cause | null = null;
  /** In ticks. NaN if the run did not finish. */
  makespan = NaN;
  private tally: Tally;
  private readonly ordinary: { end: number; min: number; max: number }[];

  constructor(private readonly prepared: Prepared) {
    this.validator = new Validator(prepared.plan.network);
    this.tally = this.emptyTally();
    const { links, guards } = prepared;
    this.ordinary = guards ? links.map((link) => ({ end: link.end, ...ordinaryRange(link, guards) })) : [];
  }

  private emptyTally(): Tally {
    return new Tally(this.validator.limits.length, this.prepared.links.length);
  }

  score(run: number, outcome: Float64Array, played: Played): void {
    const { prepared, tally } = this;
    const { times, error } = played;
    this.success = this.validator.judge(times) && error === null;
    this.cause = this.success ? null : causeOf(prepared, outcome, played);
    this.makespan = error === null ? latestOf(times) : NaN;

    tally.runs++;
    if (this.success) tally.successes++;
    if (error === null) tally.makespan.add(this.makespan);
    if (played.firstMisstep && wasUnsafe(prepared, outcome, played)) tally.unsafeRuns++;
    if (this.cause) {
      const broken = error === null ? this.brokenConstraints() : [NONE];
      for (const constraint of broken) tally.countFailure(constraint, this.cause, run);
    }
    this.countUnusual(outcome);
  }

  brokenConstraints(): number[] {
    const { limits, broken, brokenCount } = this.validator;
    const constraints: number[] = [];
    for (let index = 0; index < brokenCount; index++) {
      const { constraint } = limits[broken[index]];
      if (constraints.at(-1) !== constraint) constraints.push(constraint);
    }
    return constraints;
  }

  /** Hands over all that has been counted, and starts afresh. */
  take(): Tally {
    const { tally, validator } = this;
    tally.noteSlack(validator.leastSlack);
    validator.forget();
    this.tally = this.emptyTally();
    return tally;
  }

  private countUnusual(outcome: Float64Array): void {
    const { ordinary, tally } = this;
    for (let link = 0; link < ordinary.length; link++) {
      const { end, min, max } = ordinary[link];
      if (outcome[end] >= min && outcome[end] <= max) continue;
      const side = 2 * link + (outcome[end] > max ? 1 : 0);
      tally.outside[side]++;
      if (!this.success) tally.outsideAndFailed[side]++;
    }
  }
}

function latestOf(times: Float64Array): number {
  let latest = 0;
  for (let event = 0; event < times.length; event++) if (times[event] > latest) latest = times[event];
  return latest;
}
