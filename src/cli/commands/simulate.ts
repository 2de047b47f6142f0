import { type Command, Option } from 'commander';
import { pointerToForecast } from '../../forecast/differences.js';
import { resolveOptions } from '../../node/job.js';
import { describeShard } from '../../node/shards.js';
import { tallyRuns } from '../../node/simulate-with-workers.js';
import { type Write, writeCsvFile } from '../../node/write-file.js';
import { isReady } from '../../pipeline/prepare.js';
import { caveatsOf } from '../../report/answer-phrases.js';
import { callSheet } from '../../report/call-sheet.js';
import { runsHeader } from '../../report/runs-csv.js';
import { printable } from '../../report/text/layout.js';
import { type Engine, ENGINES } from '../../simulate/batch.js';
import type { Statistics } from '../../simulate/simulate-result.js';
import { DEFAULT_RUNS, shardRange, simulateResult } from '../../simulate/simulate.js';
import { eachPlan } from '../each-plan.js';
import { type SharedFlags, wholeNumber, withNature, withPolicy, withSharedFlags } from '../flags.js';
import { checkOutputs } from '../paths.js';
import { printPolicyNotes } from '../policy-notes.js';
import { filesNamedBy, sourceOf } from '../reading.js';
import { interruptibly, prepareShowingProgress, rejectionLines, titleOf } from '../rehearsal.js';
import { ReportFile, type ReportFlags, withReportFlags } from '../report-file.js';
import {
  callSheetOption,
  minSuccessOption,
  passes,
  percentilesOption,
  type RunsFlags,
  shardOption,
  simulationLines,
  workersOption,
} from '../simulation-output.js';
import { printJson, printNote, printSection } from '../terminal.js';

interface Flags extends SharedFlags, ReportFlags, RunsFlags {
  readonly policy: string;
  readonly nature: string;
  readonly engine: Engine;
}

const EXAMPLES = `
Examples:
  rehearse simulate scenarios/rover.yaml
  rehearse simulate scenarios/kitchen.yaml --force --runs 50000 --report kitchen.html`;

export function register(program: Command): void {
  const command = program
    .command('simulate')
    .description(
      "give a plan's chance of success, by Monte Carlo simulation of a dispatcher that carries it out",
    )
    .argument('<plan...>', 'plan files, or - for standard input')
    .option('--runs <n>', 'how many runs to simulate', wholeNumber(1), DEFAULT_RUNS);
  withSharedFlags(withNature(withPolicy(command)))
    .addOption(minSuccessOption())
    .addOption(percentilesOption())
    .option('--csv <file>', 'write a CSV file with a row for each run')
    .addOption(callSheetOption());
  withReportFlags(command)
    .addOption(
      new Option(
        '--engine <name>',
        'how the runs are made. Both engines give the same result. The batch engine is faster, and the reactive one uses the event loop of "rehearse run"',
      )
        .choices(ENGINES)
        .default('batch'),
    )
    .addOption(workersOption())
    .addOption(shardOption())
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], flags: Flags) => {
      await checkOutputs(
        [flags.csv, flags.callSheet, flags.report],
        [...files, flags.policy, flags.nature, ...filesNamedBy(flags)],
      );
      if (flags.csv === undefined) await simulateAll(files, flags);
      else await writeCsvFile(flags.csv, (write) => simulateAll(files, flags, write));
    });
}

async function simulateAll(files: readonly string[], flags: Flags, write?: Write): Promise<void> {
  const place = { ...(flags.shard ?? { index: 1, count: 1 }), totalRuns: flags.runs };
  const range = shardRange(place);
  const report = await ReportFile.open(flags);
  const sheets: { file: string; activities: Statistics['activities'] }[] = [];
  const { percentiles } = flags;
  let headed = false;

  await eachPlan(files, flags, async (plan, file) => {
    const resolved = await resolveOptions(plan, flags);
    const prepared = prepareShowingProgress(plan, flags);
    const layout = files.length > 1 ? { file } : {};
    if (!headed) await write?.(runsHeader(prepared, layout));
    headed = true;

    const tally = await interruptibly('rehearsing', (pacing) =>
      tallyRuns(prepared, range, { ...flags, ...pacing }, resolved, write && { layout, write }),
    );
    const result = {
      ...simulateResult(prepared, { ...resolved, percentiles }, tally, range.to - range.from),
      nature: flags.nature,
    };
    report.add(sourceOf(file, flags), {
      prepared,
      result,
      options: resolved,
      policies: [resolved.policy],
      firstRun: range.from,
    });
    if (flags.callSheet !== undefined && result.runs > 0)
      sheets.push({ file, activities: result.activities });
    const caveats = result.runs > 0 ? caveatsOf(prepared.plan) : [];
    const pointer = pointerToForecast(plan, isReady(prepared));
    if (flags.json) {
      if (pointer) printNote(`${file}: ${pointer}`);
      if (caveats.length > 0) printNote(`${file}: ${caveats.join(' ')}`);
      printJson({
        file,
        ...result,
        shard: flags.shard && (await describeShard(prepared, place, flags, tally)),
      });
    } else {
      const title = titleOf(plan, file, files);
      printSection(
        isReady(prepared)
          ? [
              ...simulationLines(title, sourceOf(file, flags), result, caveats),
              ...(pointer ? ['', printable(pointer)] : []),
            ]
          : rejectionLines(prepared, title, pointer),
      );
    }
    await printPolicyNotes(prepared, resolved, result, !flags.json);
    return passes(result, flags.minSuccess);
  });
  if (sheets.length > 0) await writeCsvFile(flags.callSheet!, callSheet(sheets));
  await report.write();
}
