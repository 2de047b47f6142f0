import { counted, exact, grouped, measured, percent, rounded } from '../../base/words.js';
import type {
  ActivityStatistics,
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
import { allowances, finishAt, momentWords, type PlanTime, roundedUp, shortDate } from '../moments.js';
import { rateWords, twoPlaces } from '../number-phrases.js';
import { type PlanSource, type Replay, replayCommand } from '../replay-command.js';
import { leftOut, noteLines, paragraphs, printable, type Style, table } from './layout.js';
import { riskFailureLines } from './risk-text.js';

const BAR_COLUMNS = 40;
const MOST_SLACK = 5;
const MOST_FAILURES = 8;
const MOST_RISKS = 5;
const MOST_DRIVERS = 5;
const NO_GUARANTEE = 'That is no guarantee: the plan is not controllable.';

/** The text of a simulation's result. It needs no plan, so that merged shards read the same. */
export function simulateLines(source: PlanSource, result: SimulateResult, style: Style): string[] {
  const { runs, makespan, unit } = result;
  if (runs === 0) return ['No run finished.'];
  const paint = isGoodNews(result) ? style.green : style.red;
  const [own] = byPolicy(result);
  const [headline, counts] = successWords(own);
  const inUnit = unit ? `, in ${printable(unit)}` : '';
  const figures = Object.entries(makespan ?? {}).map(
    ([name, value]) =>
      `${name} ${(name === 'mean' || (name === 'min' && value !== makespan!.max) ? rounded : roundedUp)(value as number)}`,
  );
  return paragraphs([
    finishLines(result, style),
    [
      `${paint(style.bold(`${headline}:`))} ${counts}`,
      ...successRemarks(own),
      ...(result.controllable || !isGoodNews(result) ? forceLines(result) : [NO_GUARANTEE]),
    ],
    noteLines(result.notes),
    driverLines(result, style),
    failureGroupLines({ ...result, ...source }, style, 'Failures:', MOST_FAILURES),
    riskFailureLines(result, style),
    riskLines(result, style),
    makespan && makespan.min < makespan.max
      ? [`Makespan${inUnit}: ${figures.join(', ')}`, ...histogramLines(result.histogram, style)]
      : [],
    slackLines(result, inUnit, style),
  ]);
}

/** Says what the dispatcher planned for in a forced rehearsal. Empty if it planned for the plan's own bounds. */
export function forceLines({ controllable, force, guards }: Result): string[] {
  if (controllable)
    return guards
      ? ['Some durations can pass their bounds, and the dispatcher allowed for that as far as it could.']
      : [];
  if (!force) return [];
  if (guards?.length)
    return [
      'The plan is not controllable, so the dispatcher assumed narrower ranges for the durations in conflict,',
      'chosen so that as many runs as possible succeed.',
    ];
  return [
    guards
      ? 'The plan is not controllable, and no durations were found that meet every requirement.'
      : 'The plan is not controllable.',
    'The dispatcher planned only for dependencies, durations, minimum waits and capacities.',
  ];
}

export function failureGroupLines(
  result: Statistics & Replay,
  style: Style,
  title: string,
  most: number,
): string[] {
  const { failures } = result;
  if (failures.length === 0) return [];
  const rows = failures
    .slice(0, most)
    .map(({ count, constraint, cause, exampleRun }) => [
      grouped(count),
      constraint === null ? '(the policy could not go on)' : style.bold(printable(constraint)),
      isUsedUp({ cause }) ? 'no attempt succeeded' : cause,
      replayCommand(result, exampleRun),
    ]);
  return [
    title,
    ...table([['runs', 'broken', 'cause', 'replay one'].map(style.dim), ...rows], 'r'),
    ...leftOut(failures.length - rows.length, '  ', style),
  ];
}

function riskLines({ risks }: Statistics, style: Style): string[] {
  if (risks.length === 0) return [];
  const rows = risks
    .slice(0, MOST_RISKS)
    .map(({ link, side, threshold, runs, failures }) => [
      style.bold(printable(link)),
      `${side === 'long' ? 'over' : 'under'} ${measured(threshold)}`,
      grouped(runs),
      grouped(failures),
    ]);
  return [
    'Durations that go with failure:',
    ...table([['', 'took', 'runs', 'failed'].map(style.dim), ...rows], 'llrr'),
  ];
}

function histogramLines(bins: Statistics['histogram'], style: Style): string[] {
  if (bins.length < 2) return [];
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

function slackLines({ slack }: Statistics, inUnit: string, style: Style): string[] {
  if (slack.length === 0) return [];
  const rows = slack
    .slice(0, MOST_SLACK)
    .map(({ constraint, bound, limit, least }) => [
      least < 0 ? style.red(rounded(least)) : rounded(least),
      style.bold(printable(constraint)),
      style.dim(`${bound} ${exact(limit)}`),
    ]);
  return [`Least slack in any run${inUnit}:`, ...table(rows, 'r')];
}

/** The median finish, the chance of meeting the deadline, and the times to allow. */
function finishLines(result: SimulateResult, style: Style): string[] {
  const { makespan, deadline, unit } = result;
  if (!makespan) return [];
  const at = (moment: PlanTime): string => style.bold(printable(momentWords(moment, unit)));
  const isCertain = makespan.min === makespan.max;
  const rows = [[isCertain ? 'Finish' : 'Median finish', at(finishAt(result, 'p50'))]];
  if (deadline) {
    const rate = rateWords(deadline.rate, canFail(result));
    const met = `met in ${style.bold(rate)} of ${rate === 'all' ? 'these ' : ''}runs${onTimeFailures(result)}`;
    rows.push(['Deadline', `${printable(momentWords(deadline, unit, exact))}, ${met}`]);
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
  const sample = activityRuns < runs ? `, over ${counted(activityRuns, 'run')}` : '';
  return [
    `What drives the finish${sample}:`,
    ...table([head, ...rows], 'lrrrrr'),
    ...(activities.length > shown.length
      ? [style.dim(`  --call-sheet FILE lists all ${grouped(activities.length)}`)]
      : []),
  ];
}
