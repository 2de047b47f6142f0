import { type Command, Option } from 'commander';
import { check } from '../../pipeline/check.js';
import { type Format, FORMATS } from '../../formats/detect-format.js';
import { formatOfPath, formatPlan } from '../../formats/format-plan.js';
import { parseDuration } from '../../formats/numbers.js';
import { writeAtomically } from '../../node/write-file.js';
import { constructPlan } from '../../plan/construct/construct-plan.js';
import { atPlace, InputError } from '../../base/input-error.js';
import type { Plan } from '../../plan/plan.js';
import { toDraft } from '../../plan/construct/to-draft.js';
import { listed } from '../../base/words.js';
import { eachPlan } from '../each-plan.js';
import { checkEditedOutput } from '../edited-plan.js';
import { OUT_HELP, OVERWRITE_HELP } from '../flags.js';
import { printJson, printWarning } from '../terminal.js';

interface Options {
  readonly to?: Format;
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly resolution?: string;
  readonly json?: boolean;
}

export function register(program: Command): void {
  program
    .command('convert')
    .description('write a plan in another format')
    .argument('<plan>', 'a plan in any format, or - for standard input')
    .addOption(
      new Option(
        '--to <format>',
        'the format to write. Without this flag the extension of --out decides',
      ).choices(FORMATS),
    )
    .option('--out <file>', OUT_HELP)
    .option('--overwrite', OVERWRITE_HELP)
    .option(
      '--resolution <tick>',
      'round every bound to a multiple of this time before writing. A warning says if that changes the verdict',
    )
    .option(
      '--json',
      'print one JSON object that holds the warnings. It holds the converted plan too, unless that goes to --out',
    )
    .addHelpText('after', '\nExample:\n  rehearse convert plan.yaml --to graphml --out plan.stnu')
    .action(convert);
}

async function convert(path: string, options: Options): Promise<void> {
  const out = options.out === '-' ? undefined : options.out;
  const format = options.to ?? formatOfPath(out ?? '');
  if (!format) throw new InputError(`say which format to write: --to ${listed(FORMATS, 'or')}`);

  await eachPlan([path], options, async (original, file) => {
    await checkEditedOutput(original, path, { ...options, out });
    const plan = options.resolution === undefined ? original : rounded(original, options.resolution);
    const { text, warnings } = formatPlan(plan, format);
    const roundings = plan === original ? [] : [...plan.warnings, ...changeOfVerdict(original, plan)];
    [...roundings, ...warnings.map((warning) => atPlace(plan, warning))].forEach(printWarning);
    if (out !== undefined) await writeAtomically(out, text);
    if (options.json)
      printJson({ file, format, warnings: [...roundings, ...warnings], ...(out ? { out } : { text }) });
    else if (out === undefined) process.stdout.write(text);
    return true;
  });
}

function changeOfVerdict(original: Plan, plan: Plan): string[] {
  const controllable = check(plan).controllable;
  if (controllable === check(original).controllable) return [];
  return [atPlace(plan, `rounding changes the verdict to ${controllable ? '' : 'not '}controllable`)];
}

function rounded(plan: Plan, tick: string): Plan {
  return constructPlan({
    ...toDraft(plan),
    file: plan.file,
    resolution: parseDuration(tick, plan.unit, '--resolution', undefined, plan.calendar),
  });
}
