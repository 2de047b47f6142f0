import { constants } from 'node:os';
import { createInterface } from 'node:readline';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { Observable, tap } from 'rxjs';
import { InputError } from '../../base/input-error.js';
import { BUILT_IN_POLICIES } from '../../dispatch/policies/policy.js';
import { dispatchLines } from '../../live/dispatch.js';
import type { DispatchEvent } from '../../live/events.js';
import { quoteSome } from '../../live/log/live-result.js';
import { replayToEnd } from '../../live/replay.js';
import { DEFAULT_TOLERANCE } from '../../live/run-settings.js';
import { displayName } from '../../node/files.js';
import { loadLog } from '../../node/logs.js';
import { resolvePolicy } from '../../node/user-modules.js';
import type { Prepared } from '../../pipeline/prepare.js';
import type { Plan } from '../../plan/plan.js';
import { conflictLines } from '../../report/text/conflict-text.js';
import { resultOf } from '../../run/run.js';
import { eachPlan } from '../each-plan.js';
import { numberWhere, POLICY_HELP, type SharedFlags, withSharedFlags } from '../flags.js';
import { overridesOf } from '../reading.js';
import { prepareShowingProgress } from '../rehearsal.js';
import { EXIT, printError, printJson, printWarning, raiseExit, style } from '../terminal.js';

interface Flags extends SharedFlags {
  readonly policy?: string;
  readonly speed?: number;
  readonly tolerance?: number;
  readonly replay?: string;
  readonly resume?: string;
  readonly startAt?: Date;
  readonly paused?: boolean;
  readonly ack?: number;
  readonly strict?: boolean;
}

const NOT_DISPATCHED =
  'The plan was not dispatched. "rehearse repair" finds the cheapest fix, and --force goes on anyway.';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const EXAMPLES = `
Each "executed" line on standard output is the command to do that event now.
Send one message on each line of standard input:
  {"event":"drive"}                        the activity has ended (the bare name, drive, also works)
  {"event":"drive","status":"failed"}      the activity has failed
  {"event":"drive.start","time":3.2}       the event really happened at this time
  {"event":"drive","attempt":2}            the message applies only to this attempt
  {"type":"retry","event":"drive"}         try a failed activity again
  {"type":"pause"}, {"type":"continue"}    start no new work between these two messages
  {"type":"amend","plan":"TEXT"}           go on with another plan
  {"type":"abort"}                         stop the run

Examples:
  rehearse dispatch scenarios/robot-handover.yaml --speed 10 | tee log.jsonl
  rehearse dispatch scenarios/glue-cell.yaml --strict --ack 0.5 | tee -i log.jsonl
  rehearse dispatch scenarios/robot-handover.yaml --resume log.jsonl | tee -a log.jsonl
  rehearse dispatch scenarios/robot-handover.yaml --replay log.jsonl`;

export function register(program: Command): void {
  const command = program
    .command('dispatch')
    .description('carry a plan out on a real clock, reading observations and writing commands as JSON Lines')
    .argument('<plan>', 'a plan file')
    .option(
      '--speed <factor>',
      'run this many times faster than real time. A plan with no unit of time counts in seconds (default: 1)',
      numberWhere('above 0', (speed) => speed > 0 && speed < Infinity),
    )
    .option(
      '--tolerance <ms>',
      `how far a command or an observation may be off and still count as on time, in real milliseconds (default: ${DEFAULT_TOLERANCE})`,
      numberWhere('0 or more', (ms) => ms >= 0 && ms < Infinity),
    )
    .option(
      '--start-at <time>',
      'the clock time of time 0, past or future, as in 2026-03-02T08:00:00Z, or 08:00 for today (default: now)',
      parseStartTime,
    )
    .option(
      '--ack <time>',
      "require each activity's start to be confirmed within this time, in the plan's unit. An activity that is not confirmed has failed",
      numberWhere('above 0', (time) => time > 0 && time < Infinity),
    )
    .option(
      '--strict',
      'count a message as a completion only if it has "status": "done", instead of guessing from its other fields',
    )
    .option(
      '--paused',
      'start or resume in a pause. No new work is commanded until the message {"type":"continue"}',
    )
    .option('--resume <log>', 'carry on an interrupted run from its log, for example after a restart')
    .addOption(
      new Option(
        '--replay <log>',
        'check the run in a log against the plan again, and print its result. Nothing is commanded',
      ).conflicts(['resume', 'startAt', 'paused', 'ack', 'strict']),
    )
    .option('--policy <name>', `${POLICY_HELP} (default: earliest)`);
  withSharedFlags(command, 'print errors as JSON too. The log is always JSON')
    .addHelpText('after', EXAMPLES)
    .action((path: string, flags: Flags) => {
      if (flags.resume === '-' || (path === '-' && (flags.replay ?? '-') === '-')) {
        throw new InputError(
          `standard input carries the observations, so the ${path === '-' ? 'plan' : 'log'} must be a file`,
        );
      }
      return eachPlan([path], flags, (plan) =>
        flags.replay ? replayLog(plan, flags.replay, flags) : dispatchLive(plan, flags),
      );
    });
}

/** Parses the value of --start-at. A time with no zone is in local time. */
function parseStartTime(text: string): Date {
  const now = new Date();
  const today = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
  const [, day = today, clock, zone = ''] =
    /^(?:(\d{4}-\d\d-\d\d)[T ])?(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?$/.exec(text.trim()) ?? [];
  const date = new Date(`${day}T${clock}${zone}`);
  // Check the day as well, because `Date` accepts 30 February as a day in March.
  if (clock && !Number.isNaN(date.getTime()) && new Date(day).toISOString().startsWith(day)) return date;
  throw new InvalidArgumentError(
    'It must be a date and time, as in 2026-03-02T08:00:00Z, or a time today, as in 08:00.',
  );
}

async function dispatchLive(plan: Plan, flags: Flags): Promise<boolean> {
  const stop = new AbortController();
  let prepared: Prepared;
  const events = dispatchLines(plan, linesOnInput(), {
    ...flags,
    policy: flags.policy === undefined ? undefined : await resolvePolicy(flags.policy),
    resume: flags.resume === undefined ? undefined : await loadLog(flags.resume),
    file: flags.resume && displayName(flags.resume),
    reading: await overridesOf(flags),
    signal: stop.signal,
    prepare: (whole, settings) => (prepared = prepareShowingProgress(whole, settings ?? {})),
  });
  let hasFinished = false;
  const log = (event: DispatchEvent): void => {
    hasFinished = event.type === 'finished';
    if (event.type === 'notice') printWarning(event.reason);
    else if (event.type !== 'decided') printJson(event);
    if (event.type === 'rejected')
      process.stderr.write(
        `${[...conflictLines(prepared.plan, event.conflict, style), '', NOT_DISPATCHED].join('\n')}\n`,
      );
  };
  // The handler stays until the run is over. A wrapper may pass a signal on twice, and that must not cut a safe stop short.
  const stopOn = (signal: NodeJS.Signals): void => {
    raiseExit(128 + constants.signals[signal]);
    stop.abort();
  };
  for (const signal of SIGNALS) process.on(signal, stopOn);
  // If the reader closes the pipe, exit with a failing status, since the run did not finish.
  process.stdout.once('error', () => {
    const failSafe = plan.constraints.filter(({ failSafe }) => failSafe).map(({ name }) => name);
    if (failSafe.length > 0)
      printError(`standard output was closed, so ${quoteSome(failSafe)} may have been left running`);
    process.exit(EXIT.no);
  });
  try {
    return (await resultOf(events.pipe(tap(log)))).success;
  } catch (error) {
    // After the "finished" line, errors go only to standard error, even with --json, so that it stays the last line.
    if (!hasFinished || !(error instanceof InputError)) throw error;
    printError(error.file === undefined ? `${plan.file}: ${error.message}` : error.message);
    raiseExit(EXIT.badInput);
    return false;
  } finally {
    for (const signal of SIGNALS) process.off(signal, stopOn);
    // The other process may keep its end of the pipe open, which would keep this one alive.
    process.stdin.destroy();
  }
}

function linesOnInput(): Observable<unknown> {
  return new Observable((subscriber) => {
    const input = createInterface({ input: process.stdin });
    input.on('line', (text) => {
      const line = text.trim();
      if (line !== '') subscriber.next(line.startsWith('{') ? parseMessage(line) : line);
    });
    input.on('error', () => subscriber.complete());
    input.on('close', () => subscriber.complete());
  });
}

function parseMessage(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return { unreadable: line };
  }
}

async function replayLog(plan: Plan, path: string, flags: Flags): Promise<boolean> {
  const policy = BUILT_IN_POLICIES.find((name) => name === flags.policy);
  const finished = replayToEnd(plan, await loadLog(path), { file: displayName(path), policy });
  printJson(finished);
  return finished.result.success;
}
