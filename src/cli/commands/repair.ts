import { type Command, Option } from 'commander';
import { readBytes } from '../../node/files.js';
import { InputError } from '../../plan/input-error.js';
import { applyChanges } from '../../repair/rewrite/apply-changes.js';
import { SCOPES } from '../../repair/movable-bounds.js';
import { DEFAULT_LIMIT, repair, type RepairOptions } from '../../repair/repair.js';
import { repairLines } from '../../report/text/repair-text.js';
import { PLAIN, printable } from '../../report/text/layout.js';
import { checkEditedOutput, writeEdited } from '../edited-plan.js';
import { numberWhere } from '../flags.js';
import { progressBar } from '../progress.js';
import { type ReadingFlags, readPlan } from '../reading.js';
import { EXIT, print, printJson, raiseExit, style } from '../terminal.js';

interface Flags extends RepairOptions, ReadingFlags {
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  rehearse repair scenarios/operating-theatre.yaml
  rehearse repair scenarios/kitchen.yaml --only requirements --out kitchen.yaml`;

export function register(program: Command): void {
  program
    .command('repair')
    .description('find the cheapest change of bounds that makes a plan controllable')
    .argument('<plan>', 'a plan in any format, or - for standard input')
    .addOption(new Option('--only <kind>', 'only widen requirements, or only narrow links').choices(SCOPES))
    .option(
      '--limit <work>',
      'the most work to search for, in millions of steps',
      numberWhere('a number above 0', (limit) => limit > 0),
      DEFAULT_LIMIT,
    )
    .option('--out <file>', 'write the repaired plan to a file, or with - to standard output')
    .option('--overwrite', 'let --out replace the plan itself')
    .option('--json', 'print one JSON object')
    .addHelpText('after', EXAMPLES)
    .action(async (file: string, flags: Flags, command: Command) => {
      if (flags.out === '-' && flags.json)
        command.error('error: --json and --out - both need standard output');
      try {
        await repairFile(file, flags);
      } catch (error) {
        if (flags.json && error instanceof InputError) printJson({ file, error: error.message });
        throw error;
      }
    });
}

async function repairFile(file: string, flags: Flags): Promise<void> {
  const { out, json } = flags;
  const bytes = await readBytes(file);
  const plan = await readPlan(file, flags, bytes);
  await checkEditedOutput(plan, file, flags);
  const bar = progressBar('searching');
  const result = await repair(plan, { ...flags, onProgress: bar.update }).finally(bar.clear);
  raiseExit(result.repaired ? EXIT.yes : EXIT.no);

  if (out === '-') process.stderr.write(`${repairLines(plan, result, flags, PLAIN).join('\n')}\n`);
  else if (!json) print(repairLines(plan, result, flags, style));
  const writes = out !== undefined && result.repaired;
  if (writes)
    await writeEdited(out, bytes, plan, (text, format) => applyChanges(text, plan, result.changes, format));
  if (json) printJson({ file, ...result, ...(writes && { out }) });
  else if (writes && out !== '-') print(['', `Wrote ${printable(out)}`]);
}
