import { counted, exact, grouped, listed, measured, percent, rounded, withUnit } from '../../base/words.js';
import { countsInDays } from '../../plan/dates/units.js';
import type {
  ActivityStatistics,
  FailureGroup,
  Guard,
  RunFigures,
  SimulateResult,
  Statistics,
} from '../../simulate/simulate-result.js';
import {
  byPolicy,
  canFail,
  drivers,
  isGoodNews,
  isUsedUp,
  onTimeFailures,
  type Result,
  successRemarks,
  successWords,
} from '../answer-phrases.js';
import { percentileFinishes } from '../forecast-phrases.js';
import {
  allowances,
  datedWords,
  dateUnit,
  finishAt,
  momentWords,
  type PlanTime,
  roundedUp,
  shortDate,
  type Unit,
  unitName,
} from '../moments.js';
import { rateWords, twoPlaces } from '../number-phrases.js';
import { type PlanSource, type Replay, replayCommand } from '../replay-command.js';
import { CAUSES } from './failure-text.js';
import { leftOut, noteLines, paragraphs, printable, type Style, table } from './layout.js';
import { riskFailureLines } from './risk-text.js';

/** The name of the constraint that a plan's `deadline` adds. */
const DEADLINE = 'deadline';
const BAR_COLUMNS = 40;
const MOST_BARS = 8;
const MOST_SLACK = 3;
/** More assumed ranges than this would bury the answer. The result's `guards` has them all. */
const MOST_ASSUMED = 3;
const MOST_FAILURES = 5;
const MOST_RISKS = 3;
const MOST_DRIVERS = 5;

/**
 * The text of a simulation's result: the chance of success and the times to allow, and then the detail. It needs no
 * plan, so that merged shards read the same.
 */
export function simulateLines(source: PlanSource, result: SimulateResult, style: Style): string[] {
  if (result.runs === 0) return ['No run finished.'];
  const paint = isGoodNews(result) ? style.green : style.red;
  const [own] = byPolicy(result);
  const [headline, counts] = successWords(own);
  return paragraphs([
    [
      `${paint(style.bold(`${headline}:`))} ${counts}`,
      ...successRemarks(own),
      ...(result.controllable || !isGoodNews(result) ? forceLines(result) : [noGuarantee(result)]),
    ],
    finishLines(result, style),
    noteLines(result.notes),
    failureGroupLines({ ...result, ...source }, style, 'Failures:', MOST_FAILURES),
    riskFailureLines(result, style),
    riskLines(result, style),
    driverLines({ ...result, unit: dateUnit(result) ?? null }, style),
    totalDurationLines(result, style),
    slackLines(result, style),
  ]);
}

/** Says why a good chance is still no guarantee, for a plan that is not controllable. */
function noGuarantee({ failures }: Statistics): string {
  return failures.length > 0 && failures.every(({ constraint }) => constraint === DEADLINE)
    ? 'The plan is not controllable: the deadline is missed if enough tasks run long.'
    : 'The plan is not controllable: some durations within their bounds make it fail.';
}

/** Says what the dispatcher planned for in a forced rehearsal. Empty if it planned for the plan's own bounds. */
export function forceLines({ controllable, force, guards, unit }: Result): string[] {
  if (controllable)
    return guards
      ? ['Some durations can pass their bounds, and the dispatcher allowed for that as far as it could.']
      : [];
  if (!force) return [];
  if (guards?.length)
    return [
      'The plan is not controllable, so the dispatcher assumed narrower ranges for some uncertain durations.',
      ...(guards.length <= MOST_ASSUMED ? [assumedRanges(guards, unit)] : []),
      'Durations were still drawn from their full ranges, so a run can fail.',
    ];
  return [
    guards
      ? 'The plan is not controllable, and no durations were found that meet every requirement.'
      : 'The plan is not controllable.',
    'The dispatcher planned only for dependencies, durations, minimum waits and capacities.',
  ];
}

function assumedRanges(guards: readonly Guard[], unit: string | null): string {
  const ranges = guards.map(
    ({ link, min, max }) => `${measured(min)} to ${withUnit(measured(max), unit ?? undefined)} for "${link}"`,
  );
  return printable(`Its ranges, narrowed or not, were ${listed(ranges)}.`);
}

export function failureGroupLines(
  result: Statistics & Replay,
  style: Style,
  title: string,
  most: number,
): string[] {
  const { failures } = result;
  if (failures.length === 0) return [];
  const lines = failures
    .slice(0, most)
    .map(
      (group) => `  ${failureWords(group, style)}. To see one: ${replayCommand(result, group.exampleRun)}`,
    );
  return [title, ...lines, ...leftOut(failures.length - lines.length, '  ', style)];
}

/** `1,174 runs missed the deadline`, with the cause unless it is that the plan is not controllable. */
function failureWords({ count, constraint, cause }: FailureGroup, style: Style): string {
  const runs = counted(count, 'run');
  if (constraint === null) return `${runs} stopped because the policy could not go on`;
  const name = `"${style.bold(printable(constraint))}"`;
  if (isUsedUp({ cause })) return `${runs} failed because ${name} used up its attempts`;
  const broke = constraint === DEADLINE ? 'missed the deadline' : `broke ${name}`;
  return `${runs} ${broke}${cause === 'plan' ? '' : ` because ${CAUSES[cause]}`}`;
}

function riskLines({ risks }: Statistics, style: Style): string[] {
  if (risks.length === 0) return [];
  const shown = risks.slice(0, MOST_RISKS);
  const rows = shown.map(({ link, side, threshold, runs, failures }) => [
    style.bold(printable(link)),
    `${side === 'long' ? 'over' : 'under'} ${measured(threshold)}`,
    grouped(runs),
    grouped(failures),
  ]);
  return [
    'Durations that go with a failure:',
    ...table([['', 'took', 'in runs', 'of which failed'].map(style.dim), ...rows], 'llrr'),
  ];
}

function totalDurationLines(result: SimulateResult, style: Style): string[] {
  const { makespan, allowUntil, histogram, unit } = result;
  if (!makespan || makespan.min === makespan.max) return [];
  const asked = Object.keys(allowUntil ?? {}).map((name) => Number(name.slice(1)));
  const percentiles = percentileFinishes(result, asked);
  const title = `Total duration${inUnit(unit)}:`;
  const bars = histogramLines(histogram, style);
  if (isInWholeDays(result) && result.makespanDates) {
    // A result does not hold the length of a working day, so the bars stay in the plan's unit.
    const dates = [
      { name: 'earliest', ...finishAt(result, 'min') },
      ...percentiles,
      { name: 'latest', ...finishAt(result, 'max') },
    ].map((finish) => `${finish.name} ${shortDate(finish, dateUnit(result))}`);
    return [`Finish dates: ${dates.join(', ')}`, ...(bars.length > 0 ? ['', title, ...bars] : [])];
  }
  const figures = [
    `shortest ${rounded(makespan.min)}`,
    `mean ${rounded(makespan.mean)}`,
    ...percentiles.map(({ name, time }) => `${name} ${roundedUp(time)}`),
    `longest ${roundedUp(makespan.max)}`,
  ];
  return [`${title} ${figures.join(', ')}`, ...bars];
}

/** A long project that counts in hours is given in whole days, with no clock time and no count of hours. */
const isInWholeDays = (result: SimulateResult): boolean =>
  dateUnit(result) !== result.unit && !countsInDays(result.unit);

const inUnit = (unit: Unit): string => (unit ? ` (${printable(unitName(unit))})` : '');

/** A bar for each bin. Neighbouring bins are joined if there would be too many bars. */
function histogramLines(all: Statistics['histogram'], style: Style): string[] {
  if (all.length < 2) return [];
  const size = Math.ceil(all.length / MOST_BARS);
  const bins = Array.from({ length: Math.ceil(all.length / size) }, (_, index) => {
    const joined = all.slice(index * size, (index + 1) * size);
    const count = joined.reduce((sum, bin) => sum + bin.count, 0);
    return { from: joined[0].from, to: joined.at(-1)!.to, count };
  });
  const tallest = Math.max(...bins.map(({ count }) => count));
  const bar = (count: number): string =>
    count === 0 ? '' : '█'.repeat(Math.round((count / tallest) * BAR_COLUMNS)) || '▏';
  return table(
    bins.map(({ from, to, count }) => [
      `${exact(from)} to ${exact(to)}`,
      `${style.cyan(bar(count))} ${style.dim(grouped(count))}`,
    ]),
    'r',
  );
}

function slackLines({ slack, unit }: SimulateResult, style: Style): string[] {
  if (slack.length === 0) return [];
  const rows = slack
    .slice(0, MOST_SLACK)
    .map(({ constraint, bound, limit, least }) => [
      least < 0 ? style.red(rounded(least)) : rounded(least),
      style.bold(printable(constraint)),
      style.dim(`${bound} ${exact(limit)}`),
    ]);
  return [`Least time to spare in any run${inUnit(unit)}:`, ...table(rows, 'r')];
}

/** The median finish, the chance of meeting the deadline, and the times to allow. */
function finishLines(result: SimulateResult, style: Style): string[] {
  const { makespan, deadline, unit } = result;
  if (!makespan) return [];
  const unitOfDates = dateUnit(result);
  const when = (moment: PlanTime, say = roundedUp): string =>
    printable(
      isInWholeDays(result) && moment.date ? datedWords(moment, unitOfDates) : momentWords(moment, unit, say),
    );
  const at = (moment: PlanTime): string => style.bold(when(moment));
  const isCertain = makespan.min === makespan.max;
  const rows = [[isCertain ? 'Finish' : 'Median finish', at(finishAt(result, 'p50'))]];
  if (deadline) {
    const rate = rateWords(deadline.rate, canFail(result));
    const met = `met in ${style.bold(rate)} of ${rate === 'all' ? 'these ' : ''}runs${onTimeFailures(result)}`;
    rows.push(['Deadline', `${when(deadline, exact)}, ${met}`]);
  }
  for (const allowance of isCertain ? [] : allowances(result))
    rows.push([`${allowance.chance} chance`, `allow until ${at(allowance)}`]);
  return table(rows, '', '');
}

export function driverLines(result: RunFigures & Pick<SimulateResult, 'unit'>, style: Style): string[] {
  const { activities, activityRuns, runs, makespan, unit } = result;
  const shown = drivers(result).slice(0, MOST_DRIVERS);
  if (shown.length === 0 || makespan!.min === makespan!.max) return [];
  const when = (activity: ActivityStatistics, side: 'start' | 'end', figure: 'p50' | 'p90'): string => {
    const moment = { time: activity[side][figure], date: activity[`${side}Date`]?.[figure] };
    const isMilestone = activity.start.p50 === activity.end.p50;
    if (!moment.date) return roundedUp(moment.time);
    return shortDate(moment, unit, side === 'end' || isMilestone ? 'finish' : 'start');
  };
  const rows = shown.map((activity) => [
    style.bold(printable(activity.name)),
    percent(activity.criticality, 0),
    twoPlaces(activity.sensitivity),
    when(activity, 'start', 'p50'),
    when(activity, 'end', 'p50'),
    when(activity, 'end', 'p90'),
  ]);
  const head = ['', 'critical', 'sensitivity', 'median start', 'median end', '90% end by'].map(style.dim);
  const more =
    activities.length > shown.length
      ? ` --call-sheet FILE lists all ${grouped(activities.length)} tasks.`
      : '';
  const sample = activityRuns < runs ? `, over ${counted(activityRuns, 'run')}` : '';
  return [
    `What drives the finish${sample}:`,
    ...table([head, ...rows], 'lrrrrr'),
    style.dim(
      '  Critical is the share of runs in which a task is on the critical path. Sensitivity is how closely',
    ),
    style.dim(`  the finish follows its duration, from -1 to 1.${more}`),
  ];
}
