// The `live` folder executes a plan against a real clock.
//
// Input: a plan, and a stream of reports and instructions. Output: a stream of `DispatchEvent`s, which is both the
// commands and the log.
//
//   intake/            parses each line, and turns a report into a log entry
//   LiveLoop           does what is due next, in order of priority, and otherwise sleeps
//   Session            applies each entry to the journal, the controller and the statechart
//   LiveController     steps the same `Controller` that a rehearsal uses
//   Interlock          says whether an event may go now, given failures, a pause and the true times
//   ExecutionMonitor   checks the remaining plan, and writes warnings and answers to amendments
//   log/               the `Journal` of what has happened, amendments and the result
//
// Invariant: the run's facts change only through a log entry, in `Session.apply`. Resuming applies the old log in the
// same way, so anything that must survive a restart has to be an entry.
//
// A new instruction needs a `Request` in `intake/lines.ts` and a branch in `LiveLoop.takeLine`. Its entry needs a type
// in `events.ts`, and a case in `Journal.enter` or `Session.apply`.

import {
  asyncScheduler,
  from,
  Observable,
  type ObservableInput,
  type SchedulerLike,
  type Subscriber,
} from 'rxjs';
import { InputError } from '../base/input-error.js';
import { isReady, prepare } from '../pipeline/prepare.js';
import { originOf, piecesOfWork } from '../plan/activities.js';
import { requireIntact } from '../plan/intact.js';
import type { Plan } from '../plan/plan.js';
import { rejectedRun } from '../run/run.js';
import { PlanClock } from './clock.js';
import type { DispatchEvent, Finished, Instruction, Observation } from './events.js';
import { type CheckCosts, ExecutionMonitor, noticesFor } from './execution-monitor.js';
import { parseRequest } from './intake/lines.js';
import { LiveLoop } from './live-loop.js';
import { Journal } from './log/journal.js';
import { quoteSome } from './log/live-result.js';
import { followLog } from './log/read-log.js';
import { type DispatchOptions, type InternalOptions, runSettingsOf } from './run-settings.js';
import { refuseCalendar, Session } from './session.js';

// These estimate the cost of checking the remaining plan, until one such check has been timed. It takes at most about
// this many times as long as the first check, and at most this many milliseconds for each constraint.
const RECHECK_FACTOR = 6;
const MS_PER_CONSTRAINT = 0.5;

/**
 * A monotonic scheduler that starts at the wall clock's time. RxJS's own follows the wall clock, which can be set
 * back.
 */
function steadyScheduler(): SchedulerLike {
  const offset = Date.now() - performance.now();
  return { now: () => offset + performance.now(), schedule: asyncScheduler.schedule.bind(asyncScheduler) };
}

/** Executes the plan against a real clock, which starts on subscription. */
export function dispatch(
  plan: Plan,
  observations: ObservableInput<Observation | Instruction>,
  options: DispatchOptions = {},
): Observable<DispatchEvent> {
  return dispatchLines(plan, from(observations), options);
}

/** @internal */
export function dispatchLines(
  plan: Plan,
  lines: Observable<unknown>,
  options: InternalOptions,
): Observable<DispatchEvent> {
  requireIntact(plan);
  refuseCalendar(plan);
  const settings = runSettingsOf(plan, options);
  const timer = settings.scheduler ?? steadyScheduler();
  const began = timer.now();
  const prepared = (settings.prepare ?? prepare)(plan, { force: settings.force });
  const took = timer.now() - began;
  const recheck = Math.min(RECHECK_FACTOR * took, MS_PER_CONSTRAINT * plan.constraints.length + 10);
  // An amendment may also need its resources ordered or its assumed bounds tuned, as the plan did.
  const amend = plan.resources || settings.force ? Math.max(recheck, took) : recheck;

  return new Observable((subscriber) => {
    const scheduler = settings.scheduler ?? steadyScheduler();
    if (!isReady(prepared)) {
      subscriber.next(settings.header(scheduler.now()));
      const leftRunning = new Journal(plan).leftRunning();
      for (const entry of rejectedRun(prepared.conflict))
        subscriber.next(entry.type === 'finished' ? { ...entry, leftRunning } : entry);
      return subscriber.complete();
    }
    const clock = new PlanClock(plan, settings.speed, scheduler);
    const session = new Session(plan, prepared, settings, clock, (entry) => subscriber.next(entry));
    startRun(session, { recheck, amend }, lines, subscriber);
  });
}

/** Replays any log that is being resumed, connects the input and the abort signal, and starts the clock. */
function startRun(
  session: Session,
  costs: CheckCosts,
  lines: Observable<unknown>,
  subscriber: Subscriber<DispatchEvent>,
): void {
  const { settings, clock } = session;
  const { resume: log, signal } = settings;
  session.liveController.decide();
  if (log) followLog(log, settings.file, (entry) => session.apply(entry));
  const monitor = new ExecutionMonitor(session, costs);
  const loop = new LiveLoop(session, monitor, subscriber);
  const notices = noticesFor(session.prepared);

  // Subscribe before the first command, which may be answered at once. Input is queued until the clock has started.
  let queued: (() => void)[] | null = [];
  let isPauseQueued = false;
  const whenStarted = (action: () => void): void => {
    if (queued) queued.push(action);
    else action();
  };
  const stop = (): void => whenStarted(() => loop.stop('signal'));
  signal?.addEventListener('abort', stop);
  subscriber.add(() => signal?.removeEventListener('abort', stop));
  subscriber.add(
    lines.subscribe({
      next: (line) => {
        isPauseQueued ||= queued !== null && parseRequest(line).kind === 'pause';
        whenStarted(() => loop.receive(line));
      },
      error: (error) =>
        whenStarted(() => loop.stop('error', error ?? new InputError('the observations failed'))),
      complete: () => whenStarted(() => loop.endInput()),
    }),
  );

  // The start is scheduled, so that the caller's other synchronous work cannot delay the first commands.
  const start = (): void => {
    const { journal } = session;
    const isUnderWay = journal.happened.size > 0;
    clock.start(settings.startAt, isUnderWay ? journal.units(journal.now) : undefined);
    // Time 0 is when the origin is commanded. If that starts work, the clock has to wait for the pause to end.
    clock.isStopped =
      (settings.paused === true || journal.isPaused || isPauseQueued) &&
      !isUnderWay &&
      originStartsWork(journal.plan);
    if (log) session.write(resumedEntry(session));
    else subscriber.next(settings.header(clock.zero));
    if (signal?.aborted) return loop.finish('signal');
    // A fail-safe command also records an abort, so a log that was cut before its last line stays aborted too.
    if (log?.some((entry) => entry && (entry as Finished).stoppedBy === 'abort')) return loop.finish('abort');
    if (settings.paused && !journal.isPaused) loop.pause();
    if (isUnderWay && log) session.liveController.behindSince = session.controller.state.now;
    session.needsRecheck ||= journal.entries.some(({ type }) => type === 'overrun');
    monitor.announcePlan(notices);

    // In a new run, the commands at time 0 come before any report. In a resumed run the queued reports come first,
    // because they may affect the commands that are due. So does a pause.
    const takesInputFirst = isUnderWay || log !== undefined || isPauseQueued;
    const waiting = queued!;
    queued = null;
    if (!takesInputFirst) loop.open();
    for (const action of waiting) action();
    if (takesInputFirst) loop.open();
  };
  subscriber.add(clock.scheduler.schedule(start));
}

function originStartsWork(plan: Plan): boolean {
  const origin = originOf(plan);
  return piecesOfWork(plan).some(({ start }) => start === origin);
}

function resumedEntry({ journal, clock, time, settings }: Session): DispatchEvent {
  const running = journal.running();
  const reason =
    running.length > 0
      ? `waiting for an observation of ${quoteSome(running)}`
      : 'no uncertain duration is running';
  return {
    type: 'resumed',
    time,
    reason,
    startedAt: new Date(clock.zero).toISOString(),
    running,
    ...settings.safeguards,
  };
}
