import { counted, exact, namedUpTo, percent, rounded, withUnit } from '../../base/words.js';
import type { ForecastResult } from '../../forecast/forecast-result.js';
import { countsInDays } from '../../plan/dates/units.js';
import {
  comingMilestones,
  everyDateRemark,
  healthWords,
  milestoneName,
  milestoneTimes,
  noDependenciesWarning,
  percentileFinishes,
  plannedFinish,
  shareOfRuns,
} from '../forecast-phrases.js';
import {
  datedWords,
  dateUnit,
  daysBetween,
  finishAt,
  type PlanTime,
  roundedUp,
  shortDate,
} from '../moments.js';
import { leftOut, noteLines, paragraphs, printable, type Style, table } from './layout.js';
import { rankedRiskLines } from './risk-text.js';
import { driverLines } from './simulate-text.js';

const MOST_MILESTONES = 8;
const MOST_NAMED = 2;

export interface ForecastContext {
  /** What a reader must know about the plan before trusting any chance. */
  readonly caveats?: readonly string[];
  readonly percentiles?: readonly number[];
}

/** The text of a forecast. It needs no plan, so that merged shards read the same. */
export function forecastLines(
  result: ForecastResult,
  { caveats = [], percentiles }: ForecastContext,
  style: Style,
): string[] {
  if (!result.makespan) return ['No run finished.'];
  return paragraphs([
    [...noDependenciesWarning(result), ...caveats].map((line) => style.yellow(printable(line))),
    [
      ...finishLines(result, percentiles, style),
      ...everyDateRemark(result),
      ...adviceOnDates(result).map(style.dim),
    ],
    noteLines(result.notes),
    milestoneLines(result, style),
    rankedRiskLines(result, style),
    driverLines({ ...result, unit: dateUnit(result) ?? null }, style),
    healthLines(result, style),
  ]);
}

/** Whoever plans in days or weeks usually wants dates, and may think that a column of start dates gave them. */
function adviceOnDates(result: ForecastResult): string[] {
  const wantsDates = !plannedFinish(result).date && countsInDays(result.unit);
  return wantsDates
    ? ['The plan has no start date. For dates, add --start YYYY-MM-DD --calendar mon-fri.']
    : [];
}

function finishLines(
  result: ForecastResult,
  percentiles: readonly number[] | undefined,
  style: Style,
): string[] {
  const { makespan, deadline, unit } = result;
  const planned = plannedFinish(result);
  const unitOfDates = dateUnit(result);
  const when = (moment: PlanTime, say = roundedUp): string =>
    printable(moment.date ? datedWords(moment, unitOfDates) : withUnit(say(moment.time), unit ?? undefined));
  const slip = (moment: PlanTime): string => {
    const days = unitOfDates === 'd' ? daysBetween(planned, moment) : undefined;
    const gap = days ?? moment.time - planned.time;
    if (gap === 0) return 'as planned';
    const length =
      days === undefined
        ? withUnit(rounded(Math.abs(gap)), unit ?? undefined)
        : counted(Math.abs(gap), 'day');
    return `${printable(length)} ${gap > 0 ? 'later' : 'sooner'}`;
  };
  const isCertain = makespan!.min === makespan!.max && makespan!.min === planned.time;
  const rows = [
    ['Planned finish', when(planned)],
    ...(isCertain ? [] : percentileFinishes(result, percentiles)).map((finish) => [
      finish.name === 'P50' ? 'P50 (median)' : finish.name,
      style.bold(when(finish)),
      `${slip(finish)}${style.dim(`; ${finish.name.slice(1)}% of runs finish by then`)}`,
    ]),
  ];
  if (deadline)
    rows.push(['Deadline', when(deadline, exact), `met in ${style.bold(shareOfRuns(deadline.rate))}`]);
  const answer = isCertain
    ? `Every run finishes as planned.`
    : `There is an 80% chance of finishing by ${style.bold(when(finishAt(result, 'p80')))}.`;
  return [answer, '', ...table(rows, '', '')];
}

function milestoneLines(result: ForecastResult, style: Style): string[] {
  const coming = comingMilestones(result);
  if (coming.length === 0) return [];
  const shown = coming.slice(0, MOST_MILESTONES).sort((a, b) => a.planned - b.planned);
  const unit = dateUnit(result);
  const when = (moment: PlanTime): string => (moment.date ? shortDate(moment, unit) : roundedUp(moment.time));
  const rows = shown.map((milestone) => [
    style.bold(printable(milestoneName(milestone))),
    ...milestoneTimes(milestone).map(when),
    ...(milestone.deadline ? [when(milestone.deadline), percent(milestone.deadline.rate, 0)] : []),
  ]);
  const head = [
    '',
    'planned',
    'P50',
    'P80',
    ...(shown.some(({ deadline }) => deadline) ? ['due', 'runs on time'] : []),
  ];
  return [
    'Milestones:',
    ...table([head.map(style.dim), ...rows], 'lrrrrr'),
    ...leftOut(coming.length - shown.length, '  ', style),
  ];
}

function healthLines({ health }: ForecastResult, style: Style): string[] {
  const findings = health.filter(({ check }) => check !== 'no dependencies');
  if (findings.length === 0) return [];
  const lines = findings.map(
    (found) =>
      `  ${healthWords(found).finding}: ${style.dim(printable(namedUpTo(MOST_NAMED, found.activities)))}`,
  );
  return ['What weakens this forecast:', ...lines];
}
