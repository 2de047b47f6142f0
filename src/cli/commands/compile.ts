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
    .description("write a plan's dispatchable network: its delays, waits and deadlines")
    .argument('<plan>', 'a plan file, or - for standard input')
    .addOption(
      new Option('--to <format>', 'by default json, or what the name of --out says').choices([
        'json',
        'graphml',
      ]),
    )
    .option('--out <file>', 'write to a file instead of standard output')
    .option('--force', 'compile it for the durations that simulate --force plans for')
    .option('--json', 'print a conflict or an error as JSON too')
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
        printWarning(atPlace(whole, 'no durations would make it work, so there is nothing to compile'));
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
            ? 'the plan is not controllable, so this holds only while each uncertain duration keeps to the narrower bounds given here'
            : 'the plan is not controllable, so this keeps its dependencies and durations, and may miss its other requirements',
        ),
      );
    if (prepared.lowered.latency)
      printWarning(atPlace(plan, "under latency, a link's end here is when its report is acted on"));
    for (const warning of warnings) printWarning(atPlace(plan, warning));
    if (out === undefined) process.stdout.write(text);
    else await writeAtomically(out, text);
    return true;
  });
}
