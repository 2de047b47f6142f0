import { type Command, Option } from 'commander';
import { readBytes } from '../../node/files.js';
import { DEFAULT_LIMIT, repairedText, repairPlan, SCOPES } from '../../pipeline/repair.js';
import { PLAIN, printable, type Style } from '../../report/text/layout.js';
import { repairLines } from '../../report/text/repair-text.js';
import { addedOrderingsLines } from '../../report/text/schedule-text.js';
import type { RepairOptions } from '../../search/repair/repair.js';
import { eachFile } from '../each-plan.js';
import { checkEditedOutput, type EditingFlags, writeEdited } from '../edited-plan.js';
import { JSON_HELP, numberWhere, OVERWRITE_HELP } from '../flags.js';
import { type ReadingFlags, readPlan } from '../reading.js';
import { print, printJson, progressBar, style } from '../terminal.js';

type Flags = RepairOptions & ReadingFlags & EditingFlags;

const EXAMPLES = `
Examples:
  rehearse repair scenarios/operating-theatre.yaml
  rehearse repair scenarios/kitchen.yaml --only requirements --out kitchen.yaml`;

export function register(program: Command): void {
  program
    .command('repair')
    .description('find the cheapest change of bounds that makes a plan controllable')
    .argument('<plan>', 'a plan in any format, or - for standard input')
    .addOption(
      new Option(
        '--only <kind>',
        'change only one kind of bound: "requirements" widens requirements, and "links" narrows uncertain durations',
      ).choices(SCOPES),
    )
    .option(
      '--limit <work>',
      'how long to search, in millions of steps. A higher limit may find a cheaper repair',
      numberWhere('a number above 0', (limit) => limit > 0),
      DEFAULT_LIMIT,
    )
    .option('--out <file>', 'write the repaired plan to this file, or to standard output if it is -')
    .option('--overwrite', OVERWRITE_HELP)
    .option('--json', JSON_HELP)
    .addHelpText('after', EXAMPLES)
    .action((file: string, flags: Flags) => eachFile([file], flags, () => repairFile(file, flags)));
}

async function repairFile(file: string, flags: Flags): Promise<boolean> {
  const { out, json } = flags;
  const bytes = await readBytes(file);
  const plan = await readPlan(file, flags, bytes);
  await checkEditedOutput(plan, file, flags);
  const bar = progressBar('searching');
  const answer = await repairPlan(plan, { ...flags, onProgress: bar.update }).finally(bar.clear);
  const { result } = answer;
  const { repaired } = result;

  const lines = (look: Style): string[] => [
    ...repairLines(answer.plan, result, flags, look),
    ...addedOrderingsLines(result.orderings),
  ];
  if (out === '-') process.stderr.write(`${lines(PLAIN).join('\n')}\n`);
  else if (!json) print(lines(style));
  const writes = out !== undefined && repaired;
  if (writes)
    await writeEdited(
      out,
      bytes,
      plan,
      (source, format) => repairedText(source, plan, answer, format),
      flags.encoding,
    );
  if (json) printJson({ file, ...result, ...(writes && { out }) });
  else if (writes && out !== '-') print(['', `Wrote ${printable(out)}`]);
  return repaired;
}
