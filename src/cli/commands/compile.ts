import { type Command, Option } from 'commander';
import { atPlace } from '../../base/input-error.js';
import { compiledGraphml, describeCompiled } from '../../dispatch/compile/export-network.js';
import { verdictOf } from '../../explain/conflict.js';
import { formatOfPath } from '../../formats/format-plan.js';
import { writeAtomically } from '../../node/write-file.js';
import { isReady } from '../../pipeline/prepare.js';
import { withNetwork } from '../../plan/plan.js';
import { conflictLines } from '../../report/text/conflict-text.js';
import { printable } from '../../report/text/layout.js';
import { describeRehearsal } from '../../simulate/statistics/tally-labels.js';
import { eachPlan } from '../each-plan.js';
import { OUT_HELP } from '../flags.js';
import { checkOutputs } from '../paths.js';
import { filesNamedBy, type ReadingFlags } from '../reading.js';
import { prepareShowingProgress } from '../rehearsal.js';
import { print, printJson, printWarning, style } from '../terminal.js';

interface Flags extends ReadingFlags {
  readonly to?: 'json' | 'graphml';
  readonly out?: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

export function register(program: Command): void {
  program
    .command('compile')
    .description('write the delays, waits and deadlines that a dispatcher of your own must follow')
    .argument('<plan>', 'a plan file, or - for standard input')
    .addOption(
      new Option(
        '--to <format>',
        'the format to write. Without this flag the extension of --out decides, or else it is json',
      ).choices(['json', 'graphml']),
    )
    .option('--out <file>', OUT_HELP)
    .option(
      '--force',
      'compile a plan that cannot be guaranteed, for the assumed bounds that "rehearse simulate" would use with --force. The JSON lists them as "guards"',
    )
    .option('--json', 'print a conflict or an error as JSON instead of text')
    .addHelpText(
      'after',
      '\nExample:\n  rehearse compile scenarios/robot-handover.yaml --to graphml --out handover.stnu',
    )
    .action(compile);
}

async function compile(path: string, flags: Flags): Promise<void> {
  const out = flags.out === '-' ? undefined : flags.out;
  await checkOutputs([out], [path, ...filesNamedBy(flags)]);
  await eachPlan([path], flags, async (whole, file) => {
    const prepared = prepareShowingProgress(whole, flags);
    const { conflict } = prepared;
    const verdict = { file, version: 1, controllable: verdictOf(conflict), conflict };
    if (!isReady(prepared) || prepared.assumed.basis === 'hopeless') {
      if (flags.json) printJson(verdict);
      else print(conflictLines(prepared.plan, conflict!, style));
      if (flags.force)
        printWarning(atPlace(whole, 'no durations would make the plan work, so there is nothing to compile'));
      return false;
    }
    const plan = withNetwork(prepared.plan, prepared.lowered.stnu);
    // Absent unless they were tuned, so that a network stored without them keeps its form.
    const tuned = describeRehearsal(prepared, {}).guards ?? undefined;
    const { unit = null, origin = null } = plan;
    const { text, warnings } =
      (flags.to ?? formatOfPath(out ?? '')) === 'graphml'
        ? compiledGraphml(plan, prepared.compiled)
        : {
            text: `${printable(JSON.stringify({ ...verdict, unit, origin, guards: tuned, ...describeCompiled(plan, prepared.compiled) }))}\n`,
            warnings: [],
          };
    if (conflict)
      printWarning(
        atPlace(
          plan,
          tuned
            ? 'the plan is not controllable, so this network is safe only while each uncertain duration stays within the assumed bounds that it gives'
            : 'the plan is not controllable, so this network keeps its dependencies and durations, and may miss its other requirements',
        ),
      );
    if (prepared.lowered.latency)
      printWarning(
        atPlace(
          plan,
          'the plan has a latency, so in this network an uncertain duration ends when its observation is acted on',
        ),
      );
    for (const warning of warnings) printWarning(atPlace(plan, warning));
    if (out === undefined) process.stdout.write(text);
    else await writeAtomically(out, text);
    return true;
  });
}
