// The terminal's words for risks, optional work and retries: in one run, in a simulation and in a forecast.
import { namedUpTo } from '../../base/words.js';
import type { ForecastResult } from '../../forecast/forecast-result.js';
import type { Plan } from '../../plan/plan.js';
import { failedWords, impactWords } from '../../run/narration/risk-story.js';
import type { RiskOccurrence, RunResult } from '../../run/run-events.js';
import type { Statistics } from '../../simulate/simulate-result.js';
import { dateUnit, roundedUp, shortDate } from '../moments.js';
import { occurrenceWords, rankedRisks, riskFailures } from '../risk-phrases.js';
import { leftOut, printable, type Style, table } from './layout.js';

const MOST_LISTED = 10;
const MOST_NAMED = 3;

export function occurrenceLines({ unit }: Plan, { riskEvents }: RunResult, style: Style): string[] {
  if (!riskEvents) return [];
  if (riskEvents.length === 0)
    return ['No risk occurred, no optional work was needed, and no attempt failed.'];
  const story = (each: RiskOccurrence): string => {
    const { kind, to = [], attempts = 1, usedUp } = each;
    if (kind === 'risk') return `occurred: ${impactWords(each, unit)} on ${namedUpTo(MOST_NAMED, to)}`;
    if (kind === 'optional work') return 'was needed';
    return usedUp ? failedWords(attempts) : `was retried, and succeeded at attempt ${attempts}`;
  };
  const rows = riskEvents.map((each) => [style.bold(printable(each.name)), printable(story(each))]);
  return ['What went wrong in this run:', ...shortTable(rows, '', style)];
}

export function riskFailureLines(result: Statistics, style: Style): string[] {
  const events = riskFailures(result);
  if (events.length === 0) return [];
  const hasFailures = result.successes < result.runs;
  const head = ['', 'occurred', ...(hasFailures ? ['failed with it', 'failed without it'] : [])];
  const rows = events.map(({ name, occurred, rateWith, rateWithout, goesWithFailure }) => [
    style.bold(printable(name)),
    occurred,
    ...(hasFailures ? [goesWithFailure ? style.red(rateWith) : rateWith, rateWithout] : []),
  ]);
  const title = events[0].goesWithFailure ? 'Risks, with those that go with a failure first' : 'Risks';
  return [`${title}, as shares of runs:`, ...shortTable(rows, 'lrrr', style, head)];
}

export function rankedRiskLines(result: ForecastResult, style: Style): string[] {
  const unit = dateUnit(result);
  const rows = rankedRisks(result).map(({ name, occurred, without, gainWords }) => [
    style.bold(printable(name)),
    occurrenceWords(occurred),
    without.date ? shortDate(without, unit) : roundedUp(without.time),
    printable(gainWords),
  ]);
  if (rows.length === 0) return [];
  const head = ['', 'occurred', 'P80 without it', ''];
  return [
    'Risks, ranked by how much sooner the P80 would be without each:',
    ...shortTable(rows, 'lrrl', style, head),
  ];
}

function shortTable(rows: readonly string[][], alignments: string, style: Style, head?: string[]): string[] {
  const shown = [
    ...(head ? [head.map((cell) => cell && style.dim(cell))] : []),
    ...rows.slice(0, MOST_LISTED),
  ];
  return [...table(shown, alignments), ...leftOut(rows.length - MOST_LISTED, '  ', style)];
}
