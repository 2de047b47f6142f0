import type { Command } from 'commander';
import { readBytes } from '../../node/files.js';
import { DEFAULT_SCHEDULE_LIMIT } from '../../pipeline/order-resources.js';
import { schedulePlan, writeOrderings } from '../../pipeline/schedule.js';
import { PLAIN, printable } from '../../report/text/layout.js';
import { scheduleLines } from '../../report/text/schedule-text.js';
import { eachFile } from '../each-plan.js';
import { checkEditedOutput, type EditingFlags, writeEdited } from '../edited-plan.js';
import { JSON_HELP, numberWhere, OVERWRITE_HELP, SEED_HELP, type SharedFlags } from '../flags.js';
import { readPlan } from '../reading.js';
import { interruptibly } from '../rehearsal.js';
import { print, printJson, style } from '../terminal.js';

interface Flags extends SharedFlags, EditingFlags {
  readonly limit: number;
}

const EXAMPLES = `
Examples:
  rehearse schedule scenarios/tower-crane.yaml
  rehearse schedule project.xml --spread 0.8,1,1.5 --out scheduled.yaml`;

export function register(program: Command): void {
  program
    .command('schedule')
    .description('add the orderings that keep every resource within its capacity')
    .argument('<plan>', 'a plan in any format, or - for standard input')
    .option(
      '--force',
      'if no orderings make the plan controllable, give those with which the most runs succeed',
    )
    .option('--seed <text>', SEED_HELP, '1')
    .option(
      '--limit <work>',
      'how long to search, in millions of steps. A higher limit may find a shorter schedule. Ctrl-C gives the best so far',
      numberWhere('a number above 0', (limit) => limit > 0 && limit < Infinity),
      DEFAULT_SCHEDULE_LIMIT,
    )
    .option(
      '--out <file>',
      'write the plan with its orderings to this file, or to standard output if it is -',
    )
    .option('--overwrite', OVERWRITE_HELP)
    .option('--json', JSON_HELP)
    .addHelpText('after', EXAMPLES)
    .action((file: string, flags: Flags) => eachFile([file], flags, () => scheduleFile(file, flags)));
}

async function scheduleFile(file: string, flags: Flags): Promise<boolean> {
  const { out, json, force = false, seed, limit } = flags;
  const bytes = await readBytes(file);
  // A schedule is asked for, so enforce the resources even in a task list, which ignores them by default.
  const plan = await readPlan(file, { resources: 'use', ...flags }, bytes);
  await checkEditedOutput(plan, file, flags);
  const answer = await interruptibly(
    'searching',
    (pacing) => schedulePlan(plan, { force, seed, limit, ...pacing }),
    'this is the best schedule found so far',
  );

  const { result } = answer;
  if (out === '-') process.stderr.write(`${scheduleLines(answer, force, PLAIN).join('\n')}\n`);
  else if (!json) print(scheduleLines(answer, force, style));
  const writes = out !== undefined && (force || result.scheduled === true);
  if (writes)
    await writeEdited(
      out,
      bytes,
      plan,
      (source, format) => writeOrderings(source, result.plan, format),
      flags.encoding,
    );
  if (json) printJson({ file, ...result, plan: undefined, ...(writes && { out }) });
  else if (writes && out !== '-') print(['', `Wrote ${printable(out)}`]);
  return result.scheduled === true;
}
