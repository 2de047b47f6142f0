import { type Command, Option } from 'commander';
import { check } from '../../check/check.js';
import { type Algorithm, ALGORITHMS } from '../../check/decide.js';
import { conflictLines } from '../../report/conflict-text.js';
import { stepsLines } from '../../report/steps-text.js';
import { eachPlan } from '../each-plan.js';
import { progressBar } from '../progress.js';
import { print, printJson, style } from '../terminal.js';

interface Flags {
  readonly algorithm: Algorithm;
  readonly steps?: boolean;
  readonly json?: boolean;
}

export function register(program: Command): void {
  program
    .command('check')
    .description('say whether a plan is controllable and, if not, why')
    .argument('<plan...>', 'plan files, or - for standard input')
    .addOption(new Option('--algorithm <name>', 'the checker').choices(ALGORITHMS).default('bucket'))
    .option('--steps', 'print each elimination')
    .option('--json', 'print one JSON object for each plan')
    .addHelpText('after', '\nExample:\n  rehearse check scenarios/kitchen.yaml')
    .action((files: string[], flags: Flags) =>
      eachPlan(files, flags, (plan, file) => {
        const bar = progressBar('checking');
        const result = check(plan, { ...flags, onProgress: bar.update });
        bar.clear();
        if (flags.json) printJson({ file, ...result });
        else {
          if (result.steps) print([...stepsLines(result.steps, style), '']);
          print(
            result.conflict ? conflictLines(plan, result.conflict, style) : [style.green('controllable')],
          );
        }
        return result.controllable;
      }),
    );
}
