import type { Command } from 'commander';
import { parseDuration } from '../../formats/numbers.js';
import { resolveOptions } from '../../node/job.js';
import { InputError } from '../../base/input-error.js';
import type { Plan } from '../../plan/plan.js';
import { methodWords } from '../../report/text/method-text.js';
import { runLines } from '../../report/text/run-text.js';
import type { Durations } from '../../nature/nature.js';
import { isReady } from '../../pipeline/prepare.js';
import { rehearseOnce, resultOf } from '../../run/run.js';
import { eachPlan } from '../each-plan.js';
import { collect, type SharedFlags, wholeNumber, withNature, withPolicy, withSharedFlags } from '../flags.js';
import { heading, prepareShowingProgress, rejectionLines, titleOf } from '../rehearsal.js';
import { checkOutputs } from '../paths.js';
import { filesNamedBy } from '../reading.js';
import { writeTimedPlan } from '../../formats/pddl/write.js';
import { writeAtomically } from '../../node/write-file.js';
import type { RunResult } from '../../run/run-events.js';
import { print, printWarning, printJson, style } from '../terminal.js';

interface Flags extends SharedFlags {
  readonly policy: string;
  readonly nature: string;
  readonly run: number;
  readonly duration?: readonly string[];
  readonly planOut?: string;
}

const EXAMPLES = `
Examples:
  rehearse run scenarios/rover.yaml
  rehearse run scenarios/rover.yaml --policy greedy --duration drive=40
  rehearse run plan.txt --domain domain.pddl --problem problem.pddl --spread 0.8,1,1.2 --plan-out run.txt`;

export function register(program: Command): void {
  const command = program
    .command('run')
    .description('simulate one run, and say what happened, when and why')
    .argument('<plan>', 'a plan file, or - for standard input')
    .option('--run <k>', 'which run of "rehearse simulate" to show, counting from 0', wholeNumber(0), 0)
    .option(
      '--duration <name=value>',
      'set one uncertain duration, as in drive=40. The value may be outside its bounds. Repeat the flag to set several',
      collect,
    )
    .option(
      '--plan-out <file>',
      'write the run of a PDDL plan as a timed plan, which a PDDL validator can check',
    );
  withSharedFlags(withNature(withPolicy(command)))
    .addHelpText('after', EXAMPLES)
    .action((path: string, flags: Flags) => eachPlan([path], flags, runOnce));
}

async function runOnce(plan: Plan, file: string, flags: Flags): Promise<boolean> {
  const { policy, nature, seed, run } = flags;
  await checkPlanOut(plan, file, flags);
  const options = { ...(await resolveOptions(plan, flags)), run, durations: parsePins(plan, flags.duration) };
  const prepared = prepareShowingProgress(plan, flags);
  const result = await resultOf(rehearseOnce(prepared, options));
  if (flags.json) printJson({ file, ...result });
  else if (!isReady(prepared)) print(rejectionLines(prepared, titleOf(plan, file)));
  else
    print([
      ...heading(titleOf(plan, file), methodWords(`Simulated run ${run}`, { policy, nature, seed })),
      ...runLines(prepared.plan, result, style),
    ]);
  if (flags.planOut !== undefined) await writePlanOut(flags.planOut, plan, result);
  return result.success;
}

async function checkPlanOut(plan: Plan, file: string, flags: Flags): Promise<void> {
  if (flags.planOut === undefined) return;
  if (!plan.constraints.some(({ action }) => action))
    throw new InputError('--plan-out writes a PDDL plan, and this plan has no PDDL actions');
  await checkOutputs([flags.planOut], [file, flags.policy, flags.nature, ...filesNamedBy(flags)]);
}

async function writePlanOut(path: string, plan: Plan, { times }: RunResult): Promise<void> {
  const text = writeTimedPlan(plan, times);
  if (text === undefined)
    printWarning(`${path} was not written, because the run did not finish every action`);
  else await writeAtomically(path, text);
}

function parsePins({ unit, calendar }: Plan, pins: readonly string[] = []): Durations {
  return Object.fromEntries(
    pins.map((pin) => {
      const split = pin.lastIndexOf('=');
      if (split < 1) throw new InputError(`--duration needs NAME=VALUE, as in drive=40, not "${pin}"`);
      const link = pin.slice(0, split).trim();
      return [
        link,
        parseDuration(pin.slice(split + 1).trim(), unit, `the duration of "${link}"`, undefined, calendar),
      ];
    }),
  );
}
