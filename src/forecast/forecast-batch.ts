import { type Outcomes, outcomesOf } from '../nature/outcomes.js';
import type { RiskDraws } from '../nature/risks/risk-draws.js';
import type { CriticalPath } from '../plan/critical-path/critical-path.js';
import { ROW_HEAD, sampleSize, type Work, worksOf } from '../simulate/statistics/activity-sample.js';
import { countRiskEvents } from '../simulate/statistics/risk-events.js';
import { Tally } from '../simulate/statistics/tally.js';
import type { PreparedForecast } from './prepare-forecast.js';
import { columnsOf, type ForecastLabels } from './summarise-forecast.js';

export const emptyTally = ({ milestones }: ForecastLabels): Tally => new Tally(0, 0, milestones.length + 1);

/** Plays and counts any range of one forecast's runs. Between runs, its fields describe the last one. */
export class ForecastBatch {
  readonly outcome: Float64Array;
  /** A moment. */
  finish = 0;
  success = false;
  private tally: Tally;
  private readonly outcomes: Outcomes;
  private readonly works: readonly Work[];
  private readonly sampleSize: number;

  constructor(private readonly prepared: PreparedForecast) {
    const { plan, stated, links, basis, labels } = prepared;
    this.outcome = new Float64Array(plan.events.length);
    this.outcomes = outcomesOf(plan, links, { seed: basis.seed });
    this.tally = emptyTally(labels);
    this.works = worksOf(stated);
    this.sampleSize = this.works.length > 0 ? sampleSize(plan) : 0;
  }

  /** Plays the runs from `from` up to `to`. */
  play(from: number, to: number, afterRun?: (run: number) => void): void {
    for (let run = from; run < to; run++) {
      this.outcomes(run, this.outcome);
      this.score(run, this.prepared.scheduler.run(this.outcome));
      if (this.outcomes.risks) this.rankRisks(this.outcomes.risks);
      afterRun?.(run);
    }
  }

  /** Returns the tally of the runs played so far, and starts an empty one. */
  take(): Tally {
    const { tally } = this;
    this.tally = emptyTally(this.prepared.labels);
    return tally;
  }

  private score(run: number, pass: CriticalPath): void {
    const { tally } = this;
    const { labels, milestoneEvents } = this.prepared;
    const { times, finish, rounding } = pass;
    const watch = (at: number, moment: number, due = Infinity): boolean => {
      const isMet = moment <= due + rounding;
      tally.watched[at].times.add(Math.ceil(moment));
      if (isMet) tally.watched[at].met++;
      return isMet;
    };
    let success = watch(0, finish, labels.deadline) && !this.outcomes.risks?.usedUp().length;
    for (let at = 0; at < milestoneEvents.length; at++) {
      const { due, finished } = labels.milestones[at];
      // A date that has already been missed is no failure of the remaining plan.
      if (!watch(at + 1, times[milestoneEvents[at]], due) && !finished) success = false;
    }
    const makespan = pass.timeline.ticksOf(finish);
    tally.runs++;
    tally.makespan.add(makespan);
    if (success) tally.successes++;
    else tally.failedMakespan.add(makespan);
    if (run < this.sampleSize) this.keep(run, makespan, pass);
    this.finish = finish;
    this.success = success;
  }

  private rankRisks(risks: RiskDraws): void {
    const { tally, outcome, prepared } = this;
    countRiskEvents(tally, risks, this.success);
    for (const event of prepared.ranked) {
      let { finish } = this;
      if (risks.occurred(risks.events[event])) {
        const without = outcome.slice();
        risks.remove(risks.events[event], without);
        ({ finish } = prepared.scheduler.run(without));
      }
      tally.finishWithout(event).add(Math.ceil(finish));
    }
  }

  /** Keeps this run in the sample, and counts the activities that were critical in it. */
  private keep(run: number, makespan: number, pass: CriticalPath): void {
    const { times } = pass;
    const { works, outcome } = this;
    const { rows, critical } = this.tally.sample;
    const marks = this.prepared.scheduler.markDrivers();
    const row = new Float64Array(ROW_HEAD + columnsOf(works.length).start);
    row[0] = run;
    row[1] = makespan;
    for (let at = 0; at < works.length; at++) {
      const { start, done, end, ownsStart } = works[at];
      const columns = columnsOf(at);
      row[ROW_HEAD + columns.start] = times[start];
      row[ROW_HEAD + columns.done] = times[start] + outcome[done];
      row[ROW_HEAD + columns.end] = times[end];
      // Nothing can move the past, so it drives nothing.
      const isCritical =
        (marks[end] && !pass.isKnown(end)) || (ownsStart && marks[start] && !pass.isKnown(start));
      critical[at] = (critical[at] ?? 0) + (isCritical ? 1 : 0);
    }
    rows.push(row);
  }
}
