import { type Command, Option } from 'commander';
import { forecastWarnings } from '../../forecast/differences.js';
import { emptyTally } from '../../forecast/forecast-batch.js';
import type { ForecastResult } from '../../forecast/forecast-result.js';
import { forecastChoicesOf, prepareForecast } from '../../forecast/prepare-forecast.js';
import { summariseForecast } from '../../forecast/summarise-forecast.js';
import { forecastPlayer } from '../../node/job.js';
import { describeForecastShard } from '../../node/shards.js';
import { tallyOnThreads } from '../../node/share-runs.js';
import { type Write, writeCsvFile } from '../../node/write-file.js';
import { nothingUncertain } from '../../report/answer-phrases.js';
import { callSheet } from '../../report/call-sheet.js';
import { noDependenciesWarning } from '../../report/forecast-phrases.js';
import { forecastHeader } from '../../report/runs-csv.js';
import { DEFAULT_RUNS, shardRange } from '../../simulate/simulate.js';
import { eachFile } from '../each-plan.js';
import { JSON_HELP, SEED_HELP, type SharedFlags, wholeNumber } from '../flags.js';
import { checkOutputs } from '../paths.js';
import { readPlan, filesNamedBy } from '../reading.js';
import { interruptibly, titleOf } from '../rehearsal.js';
import { ReportFile, type ReportFlags, withReportFlags } from '../report-file.js';
import {
  callSheetOption,
  forecastPasses,
  forecastSection,
  minSuccessOption,
  percentilesOption,
  type RunsFlags,
  shardOption,
  workersOption,
} from '../simulation-output.js';
import { printJson, printNote, printSection } from '../terminal.js';

type Flags = SharedFlags & ReportFlags & RunsFlags;

const EXAMPLES = `
Examples:
  rehearse forecast scenarios/house-extension.yaml
  rehearse forecast schedule.xer --spread 0.9,1,1.4 --ranges ranges.csv --report risk.html`;

export function register(program: Command): void {
  const command = program
    .command('forecast')
    .description("give a project's P50 and P80 finish, by Monte Carlo simulation of its critical path")
    .argument('<plan...>', 'plan files, or - for standard input')
    .option('--runs <n>', 'how many runs to simulate', wholeNumber(1), DEFAULT_RUNS)
    .option('--seed <text>', SEED_HELP, '1')
    .option('--json', JSON_HELP)
    .addOption(
      minSuccessOption(
        'exit with status 1 unless this share of the runs meets the deadline and every due date, as in 0.8 (default: 0)',
      ),
    )
    .addOption(percentilesOption())
    .option('--csv <file>', 'write a CSV file with a row for each run')
    .addOption(callSheetOption());
  withReportFlags(command)
    .addOption(workersOption())
    .addOption(shardOption())
    // A command line that was written for `simulate` may have this flag, which a forecast never needs.
    .addOption(new Option('--force').hideHelp())
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], flags: Flags) => {
      await checkOutputs([flags.csv, flags.callSheet, flags.report], [...files, ...filesNamedBy(flags)]);
      if (flags.csv === undefined) await forecastAll(files, flags);
      else await writeCsvFile(flags.csv, (write) => forecastAll(files, flags, write));
    });
}

async function forecastAll(files: readonly string[], flags: Flags, write?: Write): Promise<void> {
  const place = { ...(flags.shard ?? { index: 1, count: 1 }), totalRuns: flags.runs };
  const range = shardRange(place);
  const report = await ReportFile.open(flags);
  const sheets: { file: string; activities: ForecastResult['activities'] }[] = [];
  const { percentiles, workers } = flags;
  let headed = false;

  await eachFile(files, flags, async (file) => {
    const plan = await readPlan(file, flags, undefined, forecastWarnings);
    const prepared = prepareForecast(plan, flags.seed);
    const layout = write && (files.length > 1 ? { file } : {});
    if (layout && !headed) await write(forecastHeader(prepared, layout));
    headed = true;

    const job = { choices: forecastChoicesOf(prepared), options: {}, layout };
    const here = { player: forecastPlayer(prepared, layout), tally: emptyTally(prepared.labels), write };
    const tally = await interruptibly('forecasting', (pacing) =>
      tallyOnThreads(job, range, { workers, joinsIn: true, ...pacing }, here),
    );
    const result = summariseForecast(prepared.basis, prepared.labels, tally, {
      percentiles,
      runsWanted: range.to - range.from,
    });
    const caveats = nothingUncertain(prepared.plan);
    if (result.runs > 0) {
      report.addForecast({ plan, result, percentiles, caveats });
      if (flags.callSheet !== undefined) sheets.push({ file, activities: result.activities });
    }
    if (flags.json) {
      const said = [...noDependenciesWarning(result), ...caveats];
      if (said.length > 0) printNote(`${file}: ${said.join(' ')}`);
      printJson({
        file,
        ...result,
        shard: flags.shard && describeForecastShard(prepared, place, percentiles, tally),
      });
    } else printSection(forecastSection(titleOf(plan, file, files), result, { caveats, percentiles }));
    return forecastPasses(result, flags.minSuccess);
  });
  if (sheets.length > 0) await writeCsvFile(flags.callSheet!, callSheet(sheets));
  await report.write();
}
