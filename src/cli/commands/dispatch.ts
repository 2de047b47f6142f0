import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { filter, from, map, type Observable, tap } from 'rxjs';
import { decodeText } from '../../formats/decode-text.js';
import { displayName, readBytes } from '../../node/files.js';
import { resolvePolicy } from '../../node/user-modules.js';
import { InputError } from '../../plan/input-error.js';
import type { Plan } from '../../plan/plan.js';
import { DEFAULT_TOLERANCE, dispatchPrepared } from '../../execute/live/dispatch.js';
import type { DispatchEvent } from '../../execute/live/events.js';
import { replay } from '../../execute/live/replay.js';
import { resultOf } from '../../execute/run.js';
import { eachPlan } from '../each-plan.js';
import { numberWhere, POLICY_HELP, type SharedFlags, withSharedFlags } from '../flags.js';
import { prepareShowingProgress, rejectionLines, titleOf } from '../rehearsal.js';
import { EXIT, printJson } from '../terminal.js';

interface Flags extends SharedFlags {
  readonly policy?: string;
  readonly speed: number;
  readonly tolerance: number;
  readonly replay?: string;
}

const EXAMPLES = `
Report each link's end on standard input, a line each: {"event":"drive.end"}, or just drive.end.
Each "executed" line on standard output is the command to do that event now.

Examples:
  rehearse dispatch scenarios/robot-handover.yaml --speed 10 | tee log.jsonl
  rehearse dispatch scenarios/robot-handover.yaml --replay log.jsonl`;

export function register(program: Command): void {
  const command = program
    .command('dispatch')
    .description('execute a plan on a real clock: observations in, commands out, as JSON Lines')
    .argument('<plan>', 'a plan file')
    .option(
      '--speed <factor>',
      'how many times faster than real time',
      numberWhere('above 0', (speed) => speed > 0 && speed < Infinity),
      1,
    )
    .option(
      '--tolerance <ms>',
      'the timer jitter to forgive, in real milliseconds',
      numberWhere('0 or more', (ms) => ms >= 0 && ms < Infinity),
      DEFAULT_TOLERANCE,
    )
    .option('--replay <log>', 'play a log through the dispatcher again, and print its result')
    .option('--policy <name>', `${POLICY_HELP} (default: earliest)`);
  withSharedFlags(command, 'print errors as JSON too')
    .addHelpText('after', EXAMPLES)
    .action((path: string, flags: Flags) => {
      if (path === '-' && (flags.replay ?? '-') === '-') {
        throw new InputError('standard input carries the observations, so the plan must be a file');
      }
      return eachPlan([path], flags, (plan) =>
        flags.replay ? replayLog(plan, flags.replay, flags) : live(plan, flags),
      );
    });
}

async function live(plan: Plan, flags: Flags): Promise<boolean> {
  const options = { ...flags, policy: await resolvePolicy(flags.policy) };
  const prepared = prepareShowingProgress(plan, flags);
  const log = (event: DispatchEvent): void => {
    if (event.type !== 'decided') printJson(event);
    if (event.type === 'rejected')
      process.stderr.write(`${rejectionLines(prepared, titleOf(plan, plan.file ?? '')).join('\n')}\n`);
  };
  // If the robot closes the pipe we exit quietly, and that must not look like success.
  process.stdout.once('error', () => process.exit(EXIT.no));
  try {
    return (await resultOf(dispatchPrepared(prepared, reportsOnInput(), options).pipe(tap(log)))).success;
  } finally {
    // The robot may keep its end of the pipe open.
    process.stdin.destroy();
  }
}

function reportsOnInput(): Observable<unknown> {
  const lines = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
  return from(lines).pipe(
    map((line) => line.trim()),
    filter((line) => line !== ''),
    map((line) => (line.startsWith('{') ? (parsed(line) ?? { unreadable: line }) : line)),
  );
}

async function replayLog(plan: Plan, path: string, flags: Flags): Promise<boolean> {
  const file = displayName(path);
  const lines = decodeText(await readBytes(path), file).split('\n');
  const log = lines.map((text, index) => {
    const entry = text.trim() ? parsed(text) : {};
    if (entry === undefined)
      throw new InputError('this is not a whole line of JSON', { file, line: index + 1 });
    return entry as DispatchEvent;
  });
  const result = replay(plan, log, {
    file,
    policy: flags.policy ? await resolvePolicy(flags.policy) : undefined,
  });
  const state =
    result.makespan !== null ? 'completed' : result.failure?.cause === 'plan' ? 'rejected' : 'failed';
  printJson({ type: 'finished', state, result });
  return result.success;
}

function parsed(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
