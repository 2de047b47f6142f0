import type { Command } from 'commander';
import { resolvePolicy } from '../../node/user-modules.js';
import type { Plan } from '../../plan/plan.js';
import { methodWords } from '../../report/text/method-text.js';
import { stressLines } from '../../report/text/stress-text.js';
import { stressPrepared } from '../../simulate/stress/stress.js';
import { eachPlan } from '../each-plan.js';
import { type SharedFlags, wholeNumber, withPolicy, withSharedFlags } from '../flags.js';
import { sourceOf } from '../reading.js';
import { heading, interruptibly, prepareShowingProgress, rejectionLines, titleOf } from '../rehearsal.js';
import { print, printJson, style } from '../terminal.js';

interface Flags extends SharedFlags {
  readonly policy: string;
  readonly runs?: number;
}

export function register(program: Command): void {
  const command = program
    .command('stress')
    .description('search for durations, within their bounds, that make a policy fail')
    .argument('<plan>', 'a plan file, or - for standard input')
    .option(
      '--runs <n>',
      'the most outcomes to try (default: 40000, and fewer for a plan of over 100 events)',
      wholeNumber(1),
    );
  withSharedFlags(withPolicy(command))
    .addHelpText('after', '\nExample:\n  rehearse stress scenarios/rover.yaml --policy greedy')
    .action((path: string, flags: Flags) => eachPlan([path], flags, search));
}

async function search(plan: Plan, file: string, flags: Flags): Promise<boolean> {
  const { seed, runs, force = false } = flags;
  const policy = await resolvePolicy(flags.policy);
  const prepared = prepareShowingProgress(plan, flags);
  const result = await interruptibly('searching', (pacing) =>
    stressPrepared(prepared, { policy, seed, runs, force, ...pacing }),
  );
  const rejected = result.conflict !== null && !force;
  if (flags.json) printJson({ file, ...result });
  else if (rejected) print(rejectionLines(prepared, titleOf(plan, file)));
  else
    print([
      ...heading(titleOf(plan, file), methodWords('A search for durations that make a run fail', flags)),
      ...stressLines(prepared.plan, sourceOf(file, flags), result, force, style),
    ]);
  return !rejected && !result.broken;
}
