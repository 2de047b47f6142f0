import { type Command, Option } from 'commander';
import {
  ALGORITHMS,
  type Answer,
  type CheckOptions,
  checkOrdered,
  type CheckResult,
} from '../../pipeline/check-ordered.js';
import type { Plan } from '../../plan/plan.js';
import { checkLines } from '../../report/text/check-text.js';
import { printable } from '../../report/text/layout.js';
import { addedOrderingsLines } from '../../report/text/schedule-text.js';
import { eachPlan } from '../each-plan.js';
import { JSON_HELP } from '../flags.js';
import { printJson, printSection, progressBar, style } from '../terminal.js';

type Flags = CheckOptions & { readonly json?: boolean };

const EXAMPLES = `
Examples:
  rehearse check scenarios/kitchen.yaml
  rehearse check scenarios/rover.yaml --margins --strong`;

export function register(program: Command): void {
  program
    .command('check')
    .description('say whether a plan is controllable and, if not, why')
    .argument('<plan...>', 'plan files, or - for standard input')
    .option('--all', 'list several conflicts, no two of which share a constraint, instead of only the first')
    .option(
      '--margins',
      'show how far each max can move while the plan stays controllable: up for an uncertain duration, and down for a requirement',
    )
    .option(
      '--strong',
      'look for one fixed timetable that works for every outcome, and exit with status 1 if there is none',
    )
    .option('--float', "show the critical path, and each activity's dates and float")
    .addOption(
      new Option(
        '--algorithm <name>',
        "the algorithm that decides: bucket elimination, or Morris's. Both give the same verdict",
      )
        .choices(ALGORITHMS)
        .default('bucket'),
    )
    .option(
      '--steps',
      'print each step of bucket elimination, with the edges that it adds. It needs --algorithm bucket',
    )
    .option('--json', JSON_HELP)
    .addHelpText('after', EXAMPLES)
    .action((files: string[], flags: Flags, command: Command) => {
      if (flags.steps && flags.algorithm !== 'bucket')
        command.error('error: --steps needs --algorithm bucket');
      return eachPlan(files, flags, async (plan, file) => {
        const bar = progressBar('checking');
        try {
          const { plan: residual, result } = await checkLazily(plan, { ...flags, onProgress: bar.update });
          bar.clear();
          const heading = files.length > 1 ? [style.bold(printable(file))] : [];
          if (flags.json) printJson({ file, ...result });
          else
            printSection([
              ...heading,
              ...(await checkLines(residual, result, style)),
              ...addedOrderingsLines(result.orderings),
            ]);
          return (result.strong ?? result).controllable;
        } finally {
          bar.clear();
        }
      });
    });
}

/**
 * Checks a plan. It loads the scheduler only for a plan with resources, since loading it takes longer than most
 * checks.
 */
async function checkLazily(plan: Plan, options: CheckOptions): Promise<Answer<CheckResult>> {
  if (!plan.resources) return checkOrdered({ plan, orderings: [], shortage: null }, options);
  return (await import('../../pipeline/check.js')).checkPlan(plan, options);
}
