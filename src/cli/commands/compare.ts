import type { Command } from 'commander';
import { DEFAULT_POLICIES } from '../../dispatch/policies/policy.js';
import { writeAtomically } from '../../node/write-file.js';
import { resolveNature } from '../../node/natures.js';
import { resolvePolicy } from '../../node/user-modules.js';
import { compareCsv, compareLines, overallLines } from '../../report/text/compare-text.js';
import { comparePrepared, type CompareResult } from '../../simulate/compare/compare.js';
import { isDispatched } from '../../execute/prepare.js';
import { DEFAULT_RUNS } from '../../simulate/simulate.js';
import { grouped } from '../../plan/words.js';
import { eachPlan } from '../each-plan.js';
import {
  collect,
  POLICY_HELP,
  type SharedFlags,
  wholeNumber,
  withNature,
  withSharedFlags,
} from '../flags.js';
import { checkOutputs } from '../outputs.js';
import { sourceOf } from '../reading.js';
import { heading, interruptibly, prepareShowingProgress, rejectionLines, titleOf } from '../rehearsal.js';
import { ReportFile } from '../report-file.js';
import { minSuccessOption, passes } from '../simulation-output.js';
import { printJson, printSection, style } from '../terminal.js';

interface Flags extends SharedFlags {
  readonly policy?: readonly string[];
  readonly nature: string;
  readonly runs: number;
  readonly csv?: string;
  readonly report?: string;
  readonly minSuccess?: number;
}

const EXAMPLE = `
The first policy is the one that the others are measured against.

Example:
  rehearse compare scenarios/rover.yaml --policy earliest --policy latest --policy greedy`;

export function register(program: Command): void {
  const command = program
    .command('compare')
    .description('rehearse several policies on the same outcomes')
    .argument('<plan...>', 'plan files, or - for standard input')
    .option('--policy <name>', `${POLICY_HELP}; repeat it (default: ${DEFAULT_POLICIES.join(', ')})`, collect)
    .option('--runs <n>', 'how many runs for each policy', wholeNumber(1), DEFAULT_RUNS);
  withSharedFlags(withNature(command))
    .addOption(minSuccessOption())
    .option('--csv <file>', 'write a row for each plan and policy')
    .option('--report <file>', 'write a self-contained HTML report')
    .addHelpText('after', EXAMPLE)
    .action(compareAll);
}

async function compareAll(files: string[], flags: Flags): Promise<void> {
  const { seed, runs, force } = flags;
  const names = (flags.policy ?? DEFAULT_POLICIES).flatMap((name) =>
    /^[a-z,]+$/.test(name) ? name.split(',') : name,
  );
  await checkOutputs([flags.csv, flags.report], [...files, ...names, flags.nature]);
  const policies = await Promise.all(names.map(resolvePolicy));
  const results: (CompareResult & { file: string })[] = [];
  const report = new ReportFile(flags.report);

  await eachPlan(files, flags, async (plan, file) => {
    const options = { policies, seed, runs, force, nature: await resolveNature(plan, flags.nature) };
    const prepared = prepareShowingProgress(plan, flags);
    const compared = await interruptibly('rehearsing', (pacing) =>
      comparePrepared(prepared, { ...options, ...pacing }),
    );
    const result = { file, ...compared, nature: flags.nature };
    results.push(result);
    report.add(sourceOf(file, flags), { prepared, result, options, policies });
    const title = titleOf(plan, file, files);
    const settings = { runs: grouped(result.runs), nature: flags.nature, seed };
    if (flags.json) printJson(result);
    else if (!isDispatched(prepared)) printSection(rejectionLines(prepared, title));
    else printSection([...heading(title, settings), ...compareLines(sourceOf(file, flags), result, style)]);
    return (
      isDispatched(prepared) &&
      result.policies.every((one) => passes({ ...result, ...one }, flags.minSuccess))
    );
  });

  const played = results.filter((result) => result.runs > 0);
  if (played.length > 1 && !flags.json) printSection(overallLines(played, style));
  if (flags.csv !== undefined && results.length > 0) await writeAtomically(flags.csv, compareCsv(results));
  await report.write();
}
