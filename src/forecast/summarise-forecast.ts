// Turns a forecast's tally into its result. The figures that a simulation has too come from the same code. A forecast
// also counts in moments, because only they can be dated where activities have calendars of their own.
import type { Side } from '../plan/dates/dates.js';
import { toUnits } from '../plan/time.js';
import type { ActivityStatistics, DeadlineChance, Makespan, Spread } from '../simulate/simulate-result.js';
import { type Figures, figuresOf, NO_SAMPLE, type Work } from '../simulate/statistics/activity-sample.js';
import { curveOf, histogramOf, makespanOf, percentilesOf } from '../simulate/statistics/makespans.js';
import { mapSpread } from '../simulate/statistics/spread.js';
import { mapValues } from '../simulate/statistics/summarise.js';
import type { TallyLabels } from '../simulate/statistics/tally-labels.js';
import type { RiskCount, TallyData } from '../simulate/statistics/tally.js';
import { type Clock, clockOf } from './clock.js';
import type { ForecastBasis, ForecastResult, MilestoneForecast, RiskForecast } from './forecast-result.js';
import type { MilestoneLabel } from './milestones.js';

/** What a forecast's tally stands for. It is plain JSON data, so that shards merge without their plan. */
export interface ForecastLabels {
  /** Its `works` give the columns of the sample, as sample-columns.ts describes them. */
  readonly legend: TallyLabels;
  /** Whether a moment is the real seconds since the plan's start. Otherwise it is a time in ticks. */
  readonly isElapsed: boolean;
  /** A moment. */
  readonly deadline?: number;
  readonly milestones: readonly MilestoneLabel[];
}

interface Asked {
  readonly percentiles?: readonly number[];
  /** Replaces the tally's sample, when a shard has already computed the activities' figures. */
  readonly figures?: Figures;
  readonly runsWanted?: number;
}

export function summariseForecast(
  basis: ForecastBasis,
  labels: ForecastLabels,
  tally: TallyData,
  { percentiles = [], figures, runsWanted = 0 }: Asked,
): ForecastResult {
  const { tick, works = [], scale } = labels.legend;
  const { runs, successes, failedMakespan, sample = NO_SAMPLE } = tally;
  const clock = clockOf(labels);
  const reader = new MomentReader(labels, clock, runs);
  const makespan = makespanOf(tally.makespan, tick, percentiles);
  const [finish, ...watched] = tally.watched!;
  const moments = makespanOf(
    labels.isElapsed ? finish.times : tally.makespan,
    { step: 1, divisor: 1 },
    percentiles,
  );
  figures ??= figuresOf(works, sample);
  return {
    ...basis,
    runs,
    successes,
    successRate: runs > 0 ? successes / runs : null,
    makespan,
    ...(moments &&
      scale?.start !== undefined && {
        makespanDates: mapValues(moments, (moment) => clock.dateNotBefore(moment)!),
      }),
    deadline: reader.chance(labels.deadline, finish.met),
    histogram: histogramOf(tally.makespan, failedMakespan, tick),
    curve: curveOf(tally.makespan, failedMakespan, tick),
    activities: figures.activities.map((activity, at) =>
      reader.activity(works[at], activity, (tally.criticalRuns?.[at] ?? 0) / runs),
    ),
    activityRuns: figures.runs,
    milestones: moments
      ? labels.milestones.map((label, at) => reader.milestone(label, watched[at], moments))
      : [],
    ...(tally.riskEvents && { riskEvents: reader.rankedRisks(tally.riskEvents) }),
    ...(runs < runsWanted && { interrupted: true }),
  };
}

/** Restates figures that are in moments as times in the plan's unit, and as dates. */
class MomentReader {
  private readonly isDated: boolean;

  constructor(
    private readonly labels: ForecastLabels,
    private readonly clock: Clock,
    private readonly runs: number,
  ) {
    this.isDated = labels.legend.scale?.start !== undefined;
  }

  chance(due: number | undefined, met: number, side?: Side): DeadlineChance | null {
    if (due === undefined || this.runs === 0) return null;
    const date = this.clock.dateOf(due, side);
    return { time: this.timeOf(due), ...(date !== undefined && { date }), met, rate: met / this.runs };
  }

  activity(
    { name, id }: Work,
    { sensitivity, start, end }: Figures['activities'][number],
    criticality: number,
  ): ActivityStatistics {
    // A milestone is dated as a finish, so that one on Friday evening is not shown as starting on Monday morning.
    const startSide = start.p50 === end.p50 ? 'finish' : 'start';
    const dates = (moments: Spread<number>, side?: Side): Spread<string> =>
      mapSpread(moments, (moment) => this.clock.dateOf(moment, side)!);
    return {
      name,
      ...(id !== undefined && { id }),
      criticality,
      sensitivity,
      start: mapSpread(start, (moment) => this.timeOf(moment)),
      end: mapSpread(end, (moment) => this.timeOf(moment)),
      ...(this.isDated && { startDate: dates(start, startSide), endDate: dates(end) }),
    };
  }

  milestone(
    { name, id, atStart, finished, side, planned, due }: MilestoneLabel,
    { times, met }: NonNullable<TallyData['watched']>[number],
    finish: Makespan,
  ): MilestoneForecast {
    // Where many milestones share the memory, a percentile may be rounded up. None is later than the finish's own.
    const [median, high] = percentilesOf(times, [50, 80]);
    const p50 = Math.min(median, finish.p50);
    const p80 = Math.min(high, finish.p80);
    const dateOf = (moment: number): string | undefined =>
      side === 'start' || moment === planned
        ? this.clock.dateOf(moment, side)
        : this.clock.dateNotBefore(moment);
    return {
      name,
      ...(id !== undefined && { id }),
      ...(atStart && { atStart }),
      ...(finished && { finished }),
      planned: this.timeOf(planned),
      p50: this.timeOf(p50),
      p80: this.timeOf(p80),
      ...(this.isDated && { plannedDate: dateOf(planned), p50Date: dateOf(p50), p80Date: dateOf(p80) }),
      deadline: this.chance(due, met, side),
    };
  }

  rankedRisks(counts: readonly RiskCount[]): RiskForecast[] {
    const ranked = counts
      .map(({ occurred, finishWithout }, event) => ({
        label: this.labels.legend.riskEvents![event],
        occurred: occurred / this.runs,
        moment: finishWithout ? percentilesOf(finishWithout, [80])[0] : Number.MAX_VALUE,
        total: Number(finishWithout?.sum ?? 0),
      }))
      // Of two that leave the same P80, the one whose removal gains more on average comes first.
      .sort((a, b) => a.moment - b.moment || a.total - b.total);
    return ranked.map(({ label, occurred, moment }) => {
      if (moment === Number.MAX_VALUE) return { ...label, occurred, p80Without: null };
      const date = this.clock.dateNotBefore(moment);
      return { ...label, occurred, p80Without: this.timeOf(moment), ...(date && { p80WithoutDate: date }) };
    });
  }

  private timeOf(moment: number): number {
    return toUnits(this.clock.ticksOf(moment), this.labels.legend.tick);
  }
}
