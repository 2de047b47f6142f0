// Turns a tally into the figures of a result. A tally holds counts by index and times in ticks. Its labels give the
// names, the unit and the dates. No plan is needed, so merged shards are summarised by the same code as a single
// simulation.
import { type Dates, datesOf, type Side } from '../../plan/dates/dates.js';
import { NONE } from '../../plan/network.js';
import { toUnits } from '../../plan/time.js';
import type {
  ActivityStatistics,
  FailureGroup,
  LinkRisk,
  Slack,
  Spread,
  Statistics,
} from '../simulate-result.js';
import { type Figures, figuresOf, NO_SAMPLE } from './activity-sample.js';
import { rateInterval } from './intervals.js';
import { allowUntilOf, curveOf, histogramOf, makespanOf } from './makespans.js';
import { excessFailures, riskFiguresOf } from './risk-events.js';
import { mapSpread } from './spread.js';
import type { TallyLabels } from './tally-labels.js';
import type { TallyData } from './tally.js';

const MOST_LISTED = 10;

/** `figures` replaces the tally's sample when a shard has already computed the activities' figures. */
export function summarise(
  labels: TallyLabels,
  tally: TallyData,
  { percentiles = [], figures }: { percentiles?: readonly number[]; figures?: Figures } = {},
): Statistics {
  const { tick, works = [], scale = {}, constraints, capacities = [] } = labels;
  const { runs, successes, unsafeRuns, failedMakespan, brokeOtherMakespan, sample } = tally;
  const dates = datesOf(scale);
  const makespan = makespanOf(tally.makespan, tick, percentiles);
  const allowUntil = brokeOtherMakespan && allowUntilOf(tally, brokeOtherMakespan, tick, percentiles);
  figures ??= figuresOf(works, sample ?? NO_SAMPLE);
  return {
    runs,
    successes,
    successRate: runs > 0 ? successes / runs : null,
    interval: runs > 0 ? rateInterval(successes, runs) : null,
    failureRate: runs > 0 ? (runs - successes) / runs : null,
    failureInterval: runs > 0 ? rateInterval(runs - successes, runs) : null,
    unsafeRuns,
    makespan,
    ...(dates && makespan && { makespanDates: mapValues(makespan, (time) => dates.dateNotBefore(time)) }),
    deadline: deadlineChance(labels, tally, dates),
    ...(allowUntil && { allowUntil }),
    ...(allowUntil &&
      dates && { allowUntilDates: mapValues(allowUntil, (time) => dates.dateNotBefore(time)) }),
    histogram: histogramOf(tally.makespan, failedMakespan, tick),
    curve: curveOf(tally.makespan, failedMakespan, tick),
    activities: activityStatistics(labels, figures, dates),
    activityRuns: figures.runs,
    slack: leastSlack(labels, tally),
    failures: tally.failures.map(({ constraint: index, ...group }) => ({
      constraint: index === NONE ? null : (constraints[index] ?? capacities[index - constraints.length]),
      ...(group as Omit<FailureGroup, 'constraint'>),
    })),
    risks: risksOf(labels, tally),
    ...(tally.riskEvents && { riskEvents: riskFiguresOf(labels, tally) }),
  };
}

type Mapped<Times, Value> = { [Key in keyof Times]: Value | Extract<Times[Key], null> };

/** Changes each time in a record. A null stays null. */
export function mapValues<Times extends object, Value>(
  times: Times,
  change: (time: number) => Value,
): Mapped<Times, Value> {
  const changed = Object.entries(times).map(([key, time]) => [
    key,
    time === null ? null : change(time as number),
  ]);
  return Object.fromEntries(changed) as Mapped<Times, Value>;
}

function deadlineChance(
  { deadline, tick }: TallyLabels,
  tally: TallyData,
  dates?: Dates,
): Statistics['deadline'] {
  const { runs, onTime } = tally;
  if (deadline === undefined || onTime === undefined || runs === 0) return null;
  const time = toUnits(deadline, tick);
  return { time, ...(dates && { date: dates.dateOf(time) }), met: onTime, rate: onTime / runs };
}

function activityStatistics(
  { works, tick }: TallyLabels,
  figures: Figures,
  dates?: Dates,
): ActivityStatistics[] {
  const inUnits = (ticks: Spread<number>): Spread<number> => mapSpread(ticks, (time) => toUnits(time, tick));
  return figures.activities.map((ticks, at) => {
    const { criticality, sensitivity } = ticks;
    const { name, id } = works![at];
    const start = inUnits(ticks.start);
    const end = inUnits(ticks.end);
    // A milestone is dated as a finish, so that one on Friday evening is not shown as starting on Monday morning.
    const side: Side = start.p50 === end.p50 ? 'finish' : 'start';
    return {
      name,
      ...(id !== undefined && { id }),
      criticality,
      sensitivity,
      start,
      end,
      ...(dates && {
        startDate: mapSpread(start, (time) => dates.dateOf(time, side)),
        endDate: mapSpread(end, (time) => dates.dateOf(time)),
      }),
    };
  });
}

function leastSlack({ constraints, limits, tick }: TallyLabels, tally: TallyData): Slack[] {
  const ranked = limits
    .flatMap(([constraint, bound, allowed, structural], limit) => {
      const least = tally.leastSlack[limit];
      if (least === null || (structural && least >= 0)) return [];
      // An event that starts exactly at its minimum was placed there on purpose. It is no close call, so it is
      // listed last.
      return [{ constraint, bound, allowed, least, chosen: allowed <= 0 && least === 0 }];
    })
    .sort((a, b) => Number(a.chosen) - Number(b.chosen) || a.least - b.least);

  const listed = new Map<number, Slack>();
  for (const { constraint: index, bound, allowed, least } of ranked) {
    if (listed.size === MOST_LISTED) break;
    if (listed.has(index)) continue;
    const limit = toUnits(bound === 'max' ? allowed : -allowed, tick);
    listed.set(index, { constraint: constraints[index], bound, limit, least: toUnits(least, tick) });
  }
  return [...listed.values()];
}

function risksOf({ ordinary }: TallyLabels, tally: TallyData): LinkRisk[] {
  return tally.outside
    .flatMap((runs, index): LinkRisk[] => {
      const failures = tally.outsideAndFailed[index];
      const excess = excessFailures(tally, runs, failures);
      if (excess === 0) return [];
      const { link, min, max } = ordinary[index >> 1];
      const long = index % 2 === 1;
      return [
        {
          link,
          side: long ? 'long' : 'short',
          threshold: long ? max : min,
          runs,
          failures,
          excessFailures: excess,
        },
      ];
    })
    .sort((a, b) => b.excessFailures - a.excessFailures)
    .slice(0, MOST_LISTED);
}
