import { type Subscriber, Subscription } from 'rxjs';
import { InputError } from '../base/input-error.js';
import { activitiesOf } from '../plan/activities.js';
import { decidedEntry } from '../run/narration/entries.js';
import type { ClockReading } from './clock.js';
import { dueRestart, failSafeCommand, sendCommand, sendRestart, writeFinish } from './commands.js';
import type { DispatchEvent, Failed, StoppedBy } from './events.js';
import type { ExecutionMonitor } from './execution-monitor.js';
import { Inbox } from './intake/inbox.js';
import { parseRequest } from './intake/lines.js';
import type { FailSafeEnd } from './interlock.js';
import { liveResult, quoteSome } from './log/live-result.js';
import type { Session } from './session.js';

/** How long an overrun's warning may wait for idle time in which to compute its `safeUntil`, in real milliseconds. */
const OVERRUN_WARNING_DELAY_MS = 250;

/** Does whatever is due on the clock, the most urgent first, and sleeps until more is. Times are in ticks. */
export class LiveLoop {
  private readonly inbox: Inbox;
  private readonly lines: { line: unknown; arrival: ClockReading }[] = [];
  /** The amendments and retries that are waiting for idle time in which to be checked. */
  private amendments: ({ readonly plan: unknown } | { readonly failure: Failed })[] = [];
  /** Set by `continue`: the remaining plan must be checked before any new work is commanded. */
  private isCheckUrgent = false;
  private sleep = Subscription.EMPTY;
  private isAdvancing = false;
  private inputEnded = false;
  private requestedStop?: { readonly stoppedBy: StoppedBy; readonly error?: unknown };
  /**
   * When the loop was opened. Nothing is overdue until the tolerance after this, so that equipment has time to report.
   */
  private openedAt = -Infinity;
  private lastAnnounced = '';

  constructor(
    private readonly session: Session,
    private readonly monitor: ExecutionMonitor,
    private readonly subscriber: Subscriber<DispatchEvent>,
  ) {
    this.inbox = new Inbox(session);
    subscriber.add(() => this.sleep.unsubscribe());
  }

  /** Starts the loop. Lines that were received before now have been queued. */
  open(): void {
    this.openedAt = this.session.clock.now().ticks;
    this.advance();
  }

  receive(line: unknown): void {
    this.lines.push({ line, arrival: this.session.clock.now() });
    this.advance();
  }

  endInput(): void {
    this.inputEnded = true;
    this.advance();
  }

  /**
   * Stops the run before any further command. A subscriber may ask for this while it is being given a command, so the
   * stop waits until that command is in the journal. Otherwise a heater that had just been started would be left on.
   */
  stop(stoppedBy: StoppedBy, error?: unknown): void {
    this.requestedStop ??= { stoppedBy, error };
    this.advance();
  }

  /** Writes the `finished` entry and ends the stream, with `error` if one is given. */
  finish(stoppedBy?: StoppedBy, error?: unknown): void {
    const { session, subscriber } = this;
    const { journal, prepared, controller, statechart } = session;
    if (statechart.isOver) return;
    // The policy is not asked after these commands, because it may be what stopped the run.
    for (const activity of session.interlock.failSafeEnds()) {
      const command = failSafeCommand(session, activity, stoppedBy ?? 'error');
      subscriber.next(command);
      journal.enter(command);
    }
    this.amendments.splice(0).forEach(() => session.notify('refused', 'the run ended first'));
    journal.now = Math.max(journal.now, session.clock.now().ticks);
    const policyError = stoppedBy ? null : controller.error;
    const firstViolation = session.policyViolation;
    const result = liveResult(journal, prepared, { firstViolation, error: policyError, stoppedBy });
    const isAborted = !journal.isComplete && (stoppedBy === 'abort' || stoppedBy === 'signal');
    const state = statechart.end(
      isAborted ? { type: 'aborted' } : { type: 'ended', success: result.success },
    );
    const time = journal.units(journal.now);
    subscriber.next({
      type: 'finished',
      time,
      state,
      ...(stoppedBy && { stoppedBy }),
      leftRunning: journal.leftRunning(),
      result,
    });
    if (error === undefined) subscriber.complete();
    else subscriber.error(error);
  }

  /**
   * Takes steps until nothing is due, and then sets a timer. A subscriber may answer a command at once, so this guards
   * against re-entry.
   */
  private advance(): void {
    if (this.isAdvancing || this.openedAt === -Infinity) return;
    const { clock } = this.session;
    this.isAdvancing = true;
    this.sleep.unsubscribe();
    let wakeAt: number | undefined;
    try {
      while (wakeAt === undefined && !this.subscriber.closed) wakeAt = this.step(clock.now().ticks);
    } catch (error) {
      this.finish('error', error);
    }
    this.isAdvancing = false;
    this.session.liveController.behindSince = Infinity;
    if (wakeAt !== undefined && wakeAt !== Infinity)
      this.sleep = clock.scheduler.schedule(() => this.advance(), clock.sleepUntil(wakeAt));
  }

  /** The first tick at which `time` is more than the tolerance ago. */
  private overdueAt(time: number): number {
    return Math.max(time, this.openedAt) + this.session.tolerance.ticks + 1;
  }

  /**
   * Does the most urgent thing that is due, and returns undefined. If nothing is due, it returns the time to wake at.
   * The branches are in order of priority. Input comes before commands, because a report can cancel a command.
   */
  private step(now: number): number | undefined {
    if (this.announceDecision()) return;
    const { session, inbox, monitor } = this;
    const { journal, liveController, controller, interlock, tolerance } = session;
    const hasPassed = (time: number): boolean => this.overdueAt(time) <= now;
    const { at } = controller.decision;
    // A command that can still count as punctual goes before any observation that comes after its time.
    const observeUntil = at + tolerance.ticks < now ? now : Math.min(now, at);

    const failSafe = interlock.nextFailSafeEnd;
    const cutShort = interlock.nextCutShort;
    const unconfirmed = this.nextUnconfirmed();
    const restart = dueRestart(session);

    if (journal.requirements.nextTime === -Infinity) monitor.reportBoundChange(now);
    else if (journal.isComplete && this.lines.length === 0) this.finish();
    else if (cutShort) this.fail(cutShort.name, 'it was ended early, as it is fail-safe');
    else if (unconfirmed.overdueAt <= (this.lines[0]?.arrival.ticks ?? now))
      this.fail(unconfirmed.start, 'its start was not confirmed in time', { unconfirmed: true });
    else if (this.lines.length > 0) this.takeLine();
    else if (inbox.nextTime <= now) inbox.takeNext();
    else if (journal.awaitsOnlyFinish) writeFinish(session);
    else if (this.requestedStop) this.finish(this.requestedStop.stoppedBy, this.requestedStop.error);
    else if (liveController.nextObservationTime <= observeUntil) liveController.observeNext();
    else if (failSafe && failSafe.by <= now && !this.goesBefore(failSafe, now))
      session.write(failSafeCommand(session, failSafe));
    else if (this.isCheckUrgent && this.canCheckFirst(now)) this.recheck(now, hasPassed);
    else if (restart !== undefined) sendRestart(session, restart);
    else if (at <= now) sendCommand(session, hasPassed);
    else if (controller.error && journal.failures.size === 0) this.finish();
    else if (hasPassed(journal.maxima.nextTime) && monitor.nextEndIsNeverReported) this.assumeNext(now);
    else return this.stepWhileIdle(now, hasPassed);
  }

  /**
   * May the decided command go before a fail-safe end that is due? Both go at once, so only their order is at stake. New
   * work never goes before an end that is overdue.
   */
  private goesBefore({ end, by }: FailSafeEnd, now: number): boolean {
    const { journal, controller, interlock, tolerance } = this.session;
    const { event, at } = controller.decision;
    if (at > now || journal.failures.has(end)) return false;
    return interlock.endsRunningWork(event) || (at <= by && now <= by + tolerance.ticks);
  }

  /** Can the check that follows a `continue` be made now? The origin, and any end that is due, go first. */
  private canCheckFirst(now: number): boolean {
    const { controller, interlock } = this.session;
    const { event, at } = controller.decision;
    return at > now || !(event === controller.state.dispatchable.origin || interlock.endsRunningWork(event));
  }

  private recheck(now: number, hasPassed: (time: number) => boolean): void {
    this.isCheckUrgent = false;
    this.monitor.recheck(now, hasPassed);
  }

  /** The start whose acknowledgement is due first. After a restart, the equipment has the whole time again. */
  private nextUnconfirmed(): { start: string; overdueAt: number } {
    const { journal, settings } = this.session;
    const [first] = journal.unconfirmed;
    if (!first) return { start: '', overdueAt: Infinity };
    const due = Math.max(journal.ticks(first[1]), this.openedAt + journal.ticks(settings.ack ?? 0));
    return { start: first[0], overdueAt: this.overdueAt(due) };
  }

  /** The second half of `step`, for when no input or command is due: amendments, checks and warnings. */
  private stepWhileIdle(now: number, hasPassed: (time: number) => boolean): number | undefined {
    const { session, monitor } = this;
    const { journal, liveController, controller, clock } = session;
    const { requirements, maxima } = journal;
    const due = Math.min(
      controller.decision.at,
      liveController.nextObservationTime,
      this.inbox.nextTime,
      session.interlock.nextFailSafeEnd?.by ?? Infinity,
      this.nextUnconfirmed().overdueAt,
    );
    const overruns = hasPassed(maxima.nextTime);
    // A check blocks the dispatcher, so it needs enough idle time before the next thing that is due. It also waits
    // while a link is within the tolerance of its max, because its report may yet prove punctual.
    const idleMs = overruns || maxima.nextTime >= now ? clock.millisecondsUntil(due) : 0;
    const warnAt = this.overdueAt(maxima.nextTime) + (overruns ? clock.ticksIn(OVERRUN_WARNING_DELAY_MS) : 0);
    session.needsRecheck ||= overruns || hasPassed(monitor.riskAt);
    const riskAt = session.needsRecheck ? Infinity : this.overdueAt(monitor.riskAt);

    if (this.amendments.length > 0 && idleMs > monitor.costs.amend) this.amend(now);
    else if (session.needsRecheck && idleMs > monitor.costs.recheck) this.recheck(now, hasPassed);
    else if (warnAt <= now) monitor.reportMaxReached(now);
    else if (hasPassed(requirements.nextTime)) monitor.reportBoundChange(now);
    else if (this.inputEnded && (Math.min(due, warnAt) === Infinity || this.needsInput))
      this.finishWithoutInput();
    else return Math.min(due, warnAt, this.overdueAt(requirements.nextTime), riskAt);
  }

  /** Emits `decided` if the decision or the status has changed. Returns whether it did. */
  private announceDecision(): boolean {
    const { journal, controller, statechart } = this.session;
    const { state, decision, next } = controller;
    const summary = [state.happened, decision.event, decision.at, statechart.status].join();
    if (summary === this.lastAnnounced || journal.isComplete || next === 'fail') return false;
    this.lastAnnounced = summary;
    statechart.send({ type: 'decided', at: decision.at });
    this.subscriber.next(decidedEntry(journal.plan, controller, statechart.status));
    return true;
  }

  /** Assumes the end of a link that is never reported, and releases the reports that were waiting for that end. */
  private assumeNext(now: number): void {
    const { plan, maxima } = this.session.journal;
    const end = plan.events[maxima.bounds[maxima.next].later];
    this.monitor.reportMaxReached(now);
    this.inbox.release(end);
  }

  private takeLine(): void {
    const { session, inbox } = this;
    const { line, arrival } = this.lines.shift()!;
    const request = parseRequest(line, session.settings.strict);
    switch (request.kind) {
      case 'abort':
        return this.finish('abort');
      case 'pause':
        return this.pause();
      case 'continue':
        return this.continue();
      case 'unusable':
        return session.notify('ignored', request.reason);
      case 'amend':
        this.amendments.push({ plan: request.plan });
        return;
      case 'retry': {
        const failure = inbox.failureToRetry(request.name, request.attempt);
        if (typeof failure === 'string') session.notify('ignored', failure);
        else this.amendments.push({ failure });
        return;
      }
      default:
        return this.watchForFailure(request.name, () => inbox.take(request, arrival));
    }
  }

  pause(): void {
    const { session } = this;
    if (session.journal.isPaused) return session.notify('ignored', 'the run is already paused');
    session.write({
      type: 'paused',
      time: session.time,
      reason: 'no new work is commanded until "continue"',
    });
  }

  private continue(): void {
    const { session } = this;
    const { journal, clock } = session;
    if (!journal.isPaused) return session.notify('ignored', 'the run is not paused');
    const entry = { type: 'continued', time: session.time, reason: 'new work is commanded again' } as const;
    const wasStopped = clock.isStopped;
    if (wasStopped) clock.release();
    session.write(wasStopped ? { ...entry, startedAt: new Date(clock.zero).toISOString() } : entry);
    this.isCheckUrgent = !wasStopped;
  }

  private fail(...failure: Parameters<Inbox['fail']>): void {
    this.watchForFailure(failure[0], () => this.inbox.fail(...failure));
  }

  /** Refuses the queued amendments if `action` logs a failure. They would retry work that their author did not know had failed. */
  private watchForFailure(name: string, action: () => void): void {
    const { failures } = this.session.journal;
    const failuresBefore = failures.size;
    action();
    if (failures.size === failuresBefore) return;
    const outdated = this.amendments.filter((amendment) => 'plan' in amendment);
    this.amendments = this.amendments.filter((amendment) => 'failure' in amendment);
    outdated.forEach(() => this.session.notify('refused', `"${name}" failed after this amendment was sent`));
  }

  private amend(now: number): void {
    const { session, monitor } = this;
    const next = this.amendments.shift()!;
    if ('failure' in next && ![...session.journal.failures.values()].includes(next.failure))
      return session.notify('ignored', `"${next.failure.activity}" is already being tried again`);
    if (!('plan' in next ? monitor.amend(next.plan, now) : monitor.retry(next.failure, now))) return;
    this.inbox.reloadPlan();
    monitor.announcePlan('plan' in next ? undefined : []);
  }

  /** Would the run need a line that it has not received? Lines that have arrived are dealt with first. */
  private get needsInput(): boolean {
    const { journal, interlock, settings } = this.session;
    if (this.inbox.nextTime < Infinity || this.amendments.length > 0) return false;
    const needsAck =
      settings.ack !== undefined && activitiesOf(journal.plan).some(({ start }) => !journal.has(start));
    return needsAck || journal.unconfirmed.size > 0 || interlock.needsInput;
  }

  /** Ends a run that cannot go on because its input has ended. */
  private finishWithoutInput(): void {
    const { journal } = this.session;
    if (journal.failures.size > 0) return this.finish('end of input');
    const running = journal.running();
    const when = running.length > 0 ? `with ${quoteSome(running)} still running` : 'before the run did';
    this.finish('end of input', new InputError(`the observations ended ${when}`));
  }
}
