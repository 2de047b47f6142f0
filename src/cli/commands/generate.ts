import { Argument, type Command, Option } from 'commander';
import { type Format, FORMATS } from '../../formats/detect-format.js';
import { formatOfPath, formatPlan } from '../../formats/format-plan.js';
import { writeAtomically } from '../../node/write-file.js';
import { FAMILIES, generate } from '../../plan/generate/families.js';
import { stream } from '../../nature/random.js';
import { OUT_HELP, SEED_HELP, wholeNumber } from '../flags.js';
import { printWarning } from '../terminal.js';

interface Flags {
  readonly events: number;
  readonly seed: string;
  readonly to?: Format;
  readonly out?: string;
  readonly json?: boolean;
}

const FAMILY_HELP = `
Families (all but paper are controllable):
  paper      the random plans of Zhang and Williams's experiment, with two events for each activity
  lanes      five workers with constraints between them; a tenth of the events end uncertain durations
  chain      one uncertain activity after another, within a deadline
  wide       uncertain activities all in parallel, within a deadline
  hub        like lanes, with one deadline on every event
  gather     like wide, with a limit on how long each activity's end may precede the finish
  staggered  like gather, with those windows up to 100 apart
  dense      a constraint on half of all pairs of events, up to 250,000 pairs and 3,000 events

Example:
  rehearse generate lanes --events 1000 --seed 7 --out lanes.yaml`;

export function register(program: Command): void {
  program
    .command('generate')
    .description('make a random plan, for a test or a benchmark')
    .addArgument(new Argument('<family>', 'the kind of plan').choices(Object.keys(FAMILIES)))
    .option('--events <n>', 'how many events the plan has', wholeNumber(2), 100)
    .option('--seed <text>', SEED_HELP, '1')
    .addOption(
      new Option(
        '--to <format>',
        'the format to write. Without this flag the extension of --out decides, or else it is yaml',
      ).choices(FORMATS),
    )
    .option('--out <file>', OUT_HELP)
    .option('--json', 'the same as --to json')
    .addHelpText('after', FAMILY_HELP)
    .action(async (family: keyof typeof FAMILIES, { events, seed, to, out = '-', json }: Flags) => {
      const plan = generate(family, events, stream(seed, 0, 'generate'));
      const { text, warnings } = formatPlan(plan, to ?? (json ? 'json' : (formatOfPath(out) ?? 'yaml')));
      warnings.forEach(printWarning);
      if (out === '-') process.stdout.write(text);
      else await writeAtomically(out, text);
    });
}
