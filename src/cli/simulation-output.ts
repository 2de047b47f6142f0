import { InvalidArgumentError, Option } from 'commander';
import type { ForecastResult } from '../forecast/forecast-result.js';
import type { PlanSource } from '../report/replay-command.js';
import { type ForecastContext, forecastLines } from '../report/text/forecast-text.js';
import { printable } from '../report/text/layout.js';
import { methodWords, simulatedRuns } from '../report/text/method-text.js';
import { simulateLines } from '../report/text/simulate-text.js';
import type { SimulateResult } from '../simulate/simulate-result.js';
import { numberWhere, wholeNumber } from './flags.js';
import { heading } from './rehearsal.js';
import { style } from './terminal.js';

/** The flags that `simulate` and `forecast` share. */
export interface RunsFlags {
  readonly runs: number;
  readonly workers?: number;
  readonly shard?: { readonly index: number; readonly count: number };
  readonly percentiles?: readonly number[];
  readonly csv?: string;
  readonly callSheet?: string;
  readonly minSuccess?: number;
}

export function workersOption(): Option {
  return new Option(
    '--workers <n>',
    'how many threads to use. This changes only the speed (default: one for each core, if the work is long)',
  ).argParser(wholeNumber(1));
}

export function shardOption(): Option {
  return new Option(
    '--shard <i/n>',
    'make only part i of n of the runs, as in 3/8. Save each part with --json, and join them with "rehearse merge"',
  ).argParser((text) => {
    const [index, count] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).slice(1).map(Number);
    if (index >= 1 && index <= count) return { index, count };
    throw new InvalidArgumentError('It must be I/N with I from 1 to N, such as 3/8.');
  });
}

export function minSuccessOption(
  help = 'exit with status 0 if at least this share of the runs succeeds, as in 0.95 (default: 1, or 0 for a forecast)',
): Option {
  return new Option('--min-success <p>', help).argParser(
    numberWhere('a share from 0 to 1, such as 0.95', (share) => share >= 0 && share <= 1),
  );
}

export function percentilesOption(): Option {
  return new Option(
    '--percentiles <list>',
    'also give the finish at these percentiles. For example, 70,85 adds P70 and P85',
  ).argParser((text, earlier: number[] = []) => {
    const percents = text.split(',').map((part) => Number(part.trim().replace(/^p|%$/gi, '')));
    if (percents.every((percent) => percent > 0 && percent <= 100)) return [...earlier, ...percents];
    throw new InvalidArgumentError('It must be numbers above 0 and up to 100, such as 70,85.');
  });
}

export function callSheetOption(): Option {
  return new Option(
    '--call-sheet <file>',
    'write a CSV file with a row for each activity: its P10, P50 and P90 start and end, its criticality and its sensitivity',
  );
}

export function passes({ controllable, force, successRate }: SimulateResult, minSuccess = 1): boolean {
  // A shard can have no runs, and then none has failed.
  return (controllable || force) && (successRate ?? 1) >= minSuccess;
}

export function simulationLines(
  title: string,
  source: PlanSource,
  result: SimulateResult,
  caveats: readonly string[] = [],
): string[] {
  return [
    ...heading(title, methodWords(simulatedRuns(result.runs), result)),
    ...(caveats.length > 0 ? [...caveats.map((line) => style.yellow(printable(line))), ''] : []),
    ...simulateLines(source, result, style),
  ];
}

export function forecastSection(title: string, result: ForecastResult, context: ForecastContext): string[] {
  return [
    ...heading(
      title,
      methodWords(`${simulatedRuns(result.runs)} of the critical path`, { seed: result.seed }),
    ),
    ...forecastLines(result, context, style),
  ];
}

/** A forecast is an answer whatever its dates, so it fails only a bar that was asked for. */
export function forecastPasses({ successRate }: ForecastResult, minSuccess = 0): boolean {
  return (successRate ?? 1) >= minSuccess;
}
