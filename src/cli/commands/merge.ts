import type { Command } from 'commander';
import { describePlace, InputError } from '../../base/input-error.js';
import type { ForecastResult } from '../../forecast/forecast-result.js';
import {
  type ForecastShardResult,
  mergeForecastShards,
  readForecastShard,
} from '../../forecast/forecast-shards.js';
import { decodeText } from '../../formats/decode-text.js';
import { displayName, readBytes } from '../../node/files.js';
import { writeCsvFile } from '../../node/write-file.js';
import { callSheet } from '../../report/call-sheet.js';
import { printable } from '../../report/text/layout.js';
import { mergeShards } from '../../simulate/shards/merge.js';
import { commandOf, parseShardLine, readShard, type ShardResult } from '../../simulate/shards/shard.js';
import type { SimulateResult } from '../../simulate/simulate-result.js';
import { JSON_HELP } from '../flags.js';
import { checkOutputs } from '../paths.js';
import {
  callSheetOption,
  forecastPasses,
  forecastSection,
  minSuccessOption,
  passes,
  percentilesOption,
  simulationLines,
} from '../simulation-output.js';
import { EXIT, printJson, printSection, raiseExit } from '../terminal.js';

interface Flags {
  readonly json?: boolean;
  readonly minSuccess?: number;
  readonly percentiles?: readonly number[];
  readonly callSheet?: string;
}

const EXAMPLE = `
Example:
  rehearse simulate plan.yaml --shard 1/2 --json > 1.json
  rehearse simulate plan.yaml --shard 2/2 --json > 2.json
  rehearse merge 1.json 2.json`;

export function register(program: Command): void {
  program
    .command('merge')
    .description('join the shards of a simulation or a forecast into one result')
    .argument('<result...>', 'files that hold the output of --shard with --json, or - for standard input')
    .addOption(minSuccessOption())
    .addOption(percentilesOption())
    .addOption(callSheetOption())
    .option('--json', JSON_HELP)
    .addHelpText('after', EXAMPLE)
    .action(merge);
}

async function merge(paths: string[], flags: Flags): Promise<void> {
  await checkOutputs([flags.callSheet], paths);
  const simulations: ShardResult[] = [];
  const forecasts: ForecastShardResult[] = [];
  for (const path of paths) {
    const file = displayName(path);
    const lines = decodeText(await readBytes(path), file).split('\n');
    if (lines.every((text) => text.trim() === ''))
      throw new InputError('it is empty; that shard has not finished', { file });
    for (const [at, text] of lines.entries()) {
      if (text.trim() === '') continue;
      const place = { file, line: at + 1 };
      const line = parseShardLine(text, place);
      if (commandOf(line) === 'forecast') forecasts.push(readForecastShard(line, place));
      else simulations.push(readShard(line, place));
    }
  }
  if (simulations.length > 0 && forecasts.length > 0) {
    const other = describePlace(simulations[0].place);
    throw new InputError(
      `mismatched shard: it is of a forecast, and ${other} is of a simulation`,
      forecasts[0].place,
    );
  }
  const results =
    forecasts.length > 0 ? printForecasts(forecasts, flags) : printSimulations(simulations, flags);
  if (flags.callSheet !== undefined) await writeCsvFile(flags.callSheet, callSheet(results));
}

function printForecasts(
  shards: readonly ForecastShardResult[],
  flags: Flags,
): (ForecastResult & { file: string })[] {
  const results = mergeForecastShards(shards, flags.percentiles);
  const percentiles = [flags, ...shards.map(({ shard }) => shard)].flatMap((each) => each.percentiles ?? []);
  for (const result of results) {
    if (flags.json) printJson(result);
    else printSection(forecastSection(result.file, result, { percentiles }));
    raiseExit(forecastPasses(result, flags.minSuccess) ? EXIT.yes : EXIT.no);
  }
  return results;
}

function printSimulations(
  shards: readonly ShardResult[],
  flags: Flags,
): (SimulateResult & { file: string })[] {
  const results = mergeShards(shards, flags.percentiles);
  for (const result of results) {
    const { file, conflict, runs } = result;
    if (flags.json) printJson(result);
    else if (runs > 0 || !conflict) printSection(simulationLines(file, { file }, result));
    else
      printSection(
        [`${file}: not controllable, so it was not dispatched`, ...conflict.explanation].map(printable),
      );
    raiseExit(passes(result, flags.minSuccess) ? EXIT.yes : EXIT.no);
  }
  return results;
}
