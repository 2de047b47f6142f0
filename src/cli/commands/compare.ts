import type { Command } from 'commander';
import {
  DEFAULT_PDDL_POLICIES,
  DEFAULT_POLICIES,
  type PolicyChoice,
} from '../../dispatch/policies/policy.js';
import { resolveNature } from '../../node/natures.js';
import { shareRuns } from '../../node/share-runs.js';
import { resolvePolicy } from '../../node/user-modules.js';
import { writeCsvFile } from '../../node/write-file.js';
import { choicesOf, isReady, type Ready } from '../../pipeline/prepare.js';
import {
  compareCsv,
  compareLines,
  leftOutLine,
  overallLines,
  planRows,
} from '../../report/text/compare-text.js';
import { methodWords, simulatedRuns } from '../../report/text/method-text.js';
import { comparePrepared, type CompareResult } from '../../simulate/compare/compare.js';
import { DEFAULT_RUNS } from '../../simulate/simulate.js';
import { eachPlan } from '../each-plan.js';
import {
  collect,
  POLICY_HELP,
  type SharedFlags,
  wholeNumber,
  withNature,
  withSharedFlags,
} from '../flags.js';
import { checkOutputs, plansIn } from '../paths.js';
import { printPolicyNotes } from '../policy-notes.js';
import { filesNamedBy, sourceOf } from '../reading.js';
import { heading, interruptibly, prepareShowingProgress, rejectionLines, titleOf } from '../rehearsal.js';
import { ReportFile, type ReportFlags, withReportFlags } from '../report-file.js';
import { minSuccessOption, passes, workersOption } from '../simulation-output.js';
import { printJson, printSection, style } from '../terminal.js';

interface Flags extends SharedFlags, ReportFlags {
  readonly policy?: readonly string[];
  readonly nature: string;
  readonly runs: number;
  readonly workers?: number;
  readonly csv?: string;
  readonly minSuccess?: number;
}

const EXAMPLE = `
Examples:
  rehearse compare scenarios/rover.yaml --policy earliest --policy latest --policy greedy
  rehearse compare scenarios --force --policy earliest --policy mine.py --csv results.csv`;

/** More plans than this get a row each, in place of a section. */
const MOST_IN_FULL = 3;

export function register(program: Command): void {
  const command = program
    .command('compare')
    .description('simulate several policies on the same outcomes, and compare them')
    .argument('<plan...>', 'plan files, folders of them, or - for standard input')
    .option(
      '--policy <name>',
      `${POLICY_HELP}. Repeat the flag for each policy. The others are measured against the first (default: ${DEFAULT_POLICIES.join(', ')}; with --domain, ${DEFAULT_PDDL_POLICIES.join(', ')})`,
      collect,
    )
    .option('--runs <n>', 'how many runs to simulate for each policy', wholeNumber(1), DEFAULT_RUNS);
  withSharedFlags(withNature(command))
    .addOption(minSuccessOption())
    .option('--csv <file>', 'write a CSV file with a row for each plan and policy');
  withReportFlags(command).addOption(workersOption()).addHelpText('after', EXAMPLE).action(compareAll);
}

async function compareAll(paths: string[], flags: Flags): Promise<void> {
  const { seed, runs, force, workers, nature } = flags;
  const names = (
    flags.policy ?? (flags.domain === undefined ? DEFAULT_POLICIES : DEFAULT_PDDL_POLICIES)
  ).flatMap((name) => (/^[a-z,]+$/.test(name) ? name.split(',') : name));
  const files = await plansIn(paths, [flags.csv, nature]);
  await checkOutputs([flags.csv, flags.report], [...files, ...names, nature, ...filesNamedBy(flags)]);
  const policies: PolicyChoice[] = [];
  for (const name of names) policies.push(await resolvePolicy(name));
  const results: (CompareResult & { file: string })[] = [];
  const report = await ReportFile.open(flags);
  const inFull = files.length <= MOST_IN_FULL && !flags.json;

  await eachPlan(files, flags, async (plan, file) => {
    const options = { policies, seed, runs, force, nature: await resolveNature(plan, nature) };
    const prepared = prepareShowingProgress(plan, flags);
    const label = files.length > 1 ? `plan ${results.length + 1} of ${files.length}` : 'rehearsing';
    const compared = await interruptibly(label, (pacing) =>
      comparePrepared(prepared, options, (playHere, take) => {
        // Starting threads for each of many quick plans would only slow them.
        const sharing = { ...pacing, workers, onlyIfLong: files.length > 1 };
        const job = { choices: choicesOf(prepared as Ready), options: { nature, seed }, policies: names };
        return shareRuns(job, { from: 0, to: runs }, sharing, ({ from, to }) => playHere(from, to), take);
      }),
    );
    const result = { file, ...compared, nature };
    results.push(result);
    report.add(sourceOf(file, flags), { prepared, result, options, policies });

    const title = titleOf(plan, file, files);
    if (flags.json) printJson(result);
    else if (inFull && isReady(prepared))
      printSection([
        ...heading(title, methodOf(result)),
        ...compareLines(sourceOf(file, flags), result, style),
      ]);
    else if (files.length === 1) printSection(rejectionLines(prepared, title));
    for (const one of result.policies) await printPolicyNotes(prepared, options, one, inFull);
    return (
      isReady(prepared) && result.policies.every((one) => passes({ ...result, ...one }, flags.minSuccess))
    );
  });

  if (files.length > 1 && !flags.json) printSummary(results, flags, !inFull);
  if (flags.csv !== undefined && results.length > 0) await writeCsvFile(flags.csv, compareCsv(results));
  await report.write();
}

function methodOf({ runs, nature, seed }: Pick<Flags, 'runs' | 'nature' | 'seed'>): string {
  return methodWords(`${simulatedRuns(runs)} of each policy, on the same outcomes`, { nature, seed });
}

function printSummary(
  results: readonly (CompareResult & { file: string })[],
  flags: Flags,
  withRows: boolean,
): void {
  const played = results.filter(({ runs }) => runs > 0);
  const leftOut = results.filter(({ policies }) => policies.length === 0).map(({ file }) => file);
  if (withRows && played.length > 0)
    printSection([...heading('Each plan', methodOf(flags)), ...planRows(played, style)]);
  if (played.length > 1) printSection(overallLines(played, style));
  if (leftOut.length > 0) printSection([leftOutLine(leftOut)]);
}
