import { InputError } from '../base/input-error.js';
import type { Controller, WindowViolation } from '../dispatch/controller.js';
import { Statechart } from '../dispatch/dispatcher-machine.js';
import { lazyStream } from '../nature/random.js';
import { isReady, prepare, type Prepared, type Ready } from '../pipeline/prepare.js';
import { inOtherCalendars } from '../plan/critical-path/timeline.js';
import { realEventCount } from '../plan/finish.js';
import { withOwnBounds } from '../plan/network.js';
import { type Plan, withNetwork } from '../plan/plan.js';
import type { PlanClock } from './clock.js';
import type { DispatchEvent } from './events.js';
import type { Interlock } from './interlock.js';
import { type ControllerSettings, LiveController } from './live-controller.js';
import { amendedJournal, type AmendmentRequest, isAmendment } from './log/amendment.js';
import { Journal } from './log/journal.js';
import type { RunSettings } from './run-settings.js';

const EVENTS_PER_RECHECK = 100;

/** An amendment that has been read and checked, and is not yet in force. */
export interface Amendment {
  readonly journal: Journal;
  readonly prepared: Prepared;
}

/**
 * The state of a live run. Its facts change only by applying a log entry, whether a new one or one from a log being
 * resumed.
 */
export class Session {
  readonly statechart = new Statechart();
  journal: Journal;
  liveController: LiveController;
  /** Has anything happened that the compiled plan does not allow for? */
  needsRecheck = false;
  private readonly controllerSettings: ControllerSettings;
  /** The windows that had closed when the remaining plan was compiled again without its broken bounds, by event. */
  private readonly closedWindows = new Map<number, number>();
  private observationsWhileAtRisk = 0;
  /**
   * When something unforeseen made the compiled windows invalid. The policy is not blamed for leaving them after that.
   */
  private windowsInvalidFrom = Infinity;

  constructor(
    plan: Plan,
    /** The plan in force, as it was prepared at the start or at the last amendment. */
    public prepared: Ready,
    readonly settings: RunSettings,
    readonly clock: PlanClock,
    private readonly emit: (entry: DispatchEvent) => void,
  ) {
    const random = lazyStream(settings.seed, 0, 'policy');
    this.controllerSettings = {
      policy: settings.policy ?? 'earliest',
      random,
      tolerance: () => this.tolerance.ticks,
    };
    this.journal = new Journal(plan);
    this.liveController = new LiveController(prepared, this.journal, this.controllerSettings);
  }

  /** The timer jitter to forgive, in ticks and in the plan's unit. */
  get tolerance(): { readonly ticks: number; readonly units: number } {
    const { clock, settings } = this;
    return { ticks: clock.ticksIn(settings.tolerance), units: clock.unitsIn(settings.tolerance) };
  }

  get controller(): Controller {
    return this.liveController.controller;
  }

  get interlock(): Interlock {
    return this.liveController.interlock;
  }

  /** The policy's first unsafe decision, unless the windows were already invalid by then. */
  get policyViolation(): WindowViolation | null {
    const { firstViolation } = this.controller;
    return firstViolation && firstViolation.time < this.windowsInvalidFrom ? firstViolation : null;
  }

  /** When an event's window closes, in ticks. */
  latestFor(event: number): number {
    const closed = this.journal.broken.size > 0 ? this.closedWindows.get(event) : undefined;
    return Math.min(this.controller.state.latest(event), this.journal.latestFor(event), closed ?? Infinity);
  }

  /** Switches to a controller for the remaining plan as it stands at `now`. */
  recompile(prepared: Ready, now: number): void {
    for (let event = 0; this.journal.broken.size > 0 && event < this.controller.state.times.length; event++)
      if (!this.journal.has(event) && this.latestFor(event) < now)
        this.closedWindows.set(event, this.latestFor(event));
    this.replaceController(prepared);
  }

  /** The time for a new entry, in the plan's unit. */
  get time(): number {
    return this.journal.units(this.clock.now().ticks);
  }

  /** Emits an entry and applies it. It is emitted first, because applying it asks the policy, which may be slow. */
  write(entry: DispatchEvent, amendment?: Amendment): void {
    this.emit(entry);
    this.apply(entry, amendment);
  }

  /** Emits an entry that changes no state. */
  notify(type: 'ignored' | 'notice' | 'refused', reason: string): void {
    this.emit({ type, time: this.time, reason });
  }

  /**
   * Updates the journal, the controller and the statechart for one entry. `amendment` saves preparing an amended plan
   * again.
   */
  apply(entry: DispatchEvent, amendment?: Amendment): void {
    if (isAmendment(entry)) this.applyAmendment(amendment ?? this.prepareAmendment(entry));
    const { journal, liveController, statechart } = this;
    const event = journal.indexOf.get((entry as { event?: string }).event)!;
    const before = journal.times[event];
    // When a log is being resumed, ends that were observed before this command may still be pending.
    if (entry.type === 'executed') {
      while (liveController.nextObservationTime <= journal.ticks(entry.time)) liveController.observeNext();
    }
    const unconfirmedBefore = journal.unconfirmed.size;
    journal.enter(entry);
    const isAcknowledged = journal.unconfirmed.size < unconfirmedBefore;

    switch (entry.type) {
      case 'executed':
        if (entry.restart) {
          this.noteDisturbanceIf(journal.delayedRetries(journal.now, this.tolerance.ticks).length > 0);
          return liveController.decide();
        }
        if (event >= realEventCount(journal.plan.network)) return;
        if (journal.failures.has(event)) return;
        this.noteDisturbanceIf(entry.due !== undefined || entry.failSafe === true);
        if (entry.failSafe) return liveController.forceEnd(event, journal.ticks(entry.time));
        return liveController.execute(event, journal.ticks(entry.time));
      case 'observed':
        liveController.noteReport(event);
        if (isAcknowledged) liveController.decide();
        return this.requestRecheckIf(
          statechart.context.guaranteed ? this.wasOutOfBounds(event) : this.isRecoveryCheckDue(),
        );
      case 'confirmed':
        this.noteDisturbanceIf(Math.abs(journal.times[event] - before) > this.tolerance.ticks);
        if (journal.times[event] !== before) liveController.retime(event);
        else if (isAcknowledged) liveController.decide();
        return;
      case 'failed':
        this.noteDisturbanceIf(true);
        liveController.hold(entry);
        return statechart.send({ type: entry.type });
      case 'paused':
      case 'continued':
        this.noteDisturbanceIf(true);
        liveController.decide();
        return statechart.send({ type: entry.type });
      case 'amended':
      case 'retried':
        if (!isAmendment(entry)) return liveController.decide();
        return statechart.send({ type: 'amended', failures: journal.failures.size });
      case 'atRisk':
      case 'recovered':
      case 'broken':
      case 'restored':
        return statechart.send({ type: entry.type });
    }
  }

  /** Reads and checks an amendment. Throws if its plan cannot be read, or does not fit what has happened. */
  prepareAmendment(request: AmendmentRequest): Amendment {
    const journal = amendedJournal(this.journal, request);
    refuseCalendar(journal.plan);
    const plan = 'event' in request ? allowForOverruns(journal, this.tolerance.ticks) : journal.plan;
    return { journal, prepared: prepare(plan, { force: this.settings.force }) };
  }

  /** Continues the run with a newly compiled dispatcher. */
  private replaceController(prepared: Ready): void {
    const violation = this.policyViolation;
    this.windowsInvalidFrom = Infinity;
    this.liveController = new LiveController(prepared, this.journal, this.controllerSettings);
    this.controller.firstViolation = violation;
    this.liveController.decide();
  }

  private applyAmendment({ journal, prepared }: Amendment): void {
    if (!isReady(prepared))
      throw new InputError('after its amendment, the remaining plan is not controllable');
    this.journal = journal;
    this.prepared = prepared;
    this.closedWindows.clear();
    this.clock.tick = journal.plan.tick;
    this.needsRecheck = false;
    this.controller.firstViolation = null;
    this.replaceController(prepared);
  }

  /** Notes that commands have left their windows, or may do so. The supervisor checks each decision from then on. */
  private noteDisturbanceIf(isDisturbed: boolean): void {
    this.liveController.isDisturbed ||= isDisturbed;
    this.requestRecheckIf(isDisturbed);
  }

  private requestRecheckIf(isUnforeseen: boolean): void {
    if (!isUnforeseen) return;
    this.needsRecheck = true;
    this.windowsInvalidFrom = Math.min(this.windowsInvalidFrom, this.journal.now);
  }

  /** Did the link leave its bounds, or its report come later than its latency allows? */
  private wasOutOfBounds(end: number): boolean {
    const { plan, times, heardAt, linkInto } = this.journal;
    const { from, min, max, delays } = plan.network;
    const link = linkInto[end];
    const took = times[end] - times[from[link]];
    return (
      took < min[link] ||
      took > max[link] ||
      heardAt[end] > times[end] + (delays?.most[link] ?? 0) + this.tolerance.ticks
    );
  }

  /**
   * Should this observation trigger a check? Any end may restore the guarantee, but a large plan is checked less
   * often, so that the cost per event stays constant.
   */
  private isRecoveryCheckDue(): boolean {
    return ++this.observationsWhileAtRisk % Math.ceil(this.journal.times.length / EVENTS_PER_RECHECK) === 0;
  }
}

/**
 * The plan that a retry is checked against. A retry cannot give a new max to a link that has overrun, so that link is
 * taken to be about to end. What follows the link still waits for it, and the next check says how long it may take.
 */
function allowForOverruns(journal: Journal, tolerance: number): Plan {
  const overdue = [...journal.overdueLinks(journal.now), ...journal.delayedRetries(journal.now, tolerance)];
  if (overdue.length === 0) return journal.plan;
  const network = withOwnBounds(journal.plan.network);
  for (const { link, max } of overdue) network.max[link] = Math.max(network.max[link], max);
  return withNetwork(journal.plan, network);
}

export function refuseCalendar(plan: Plan): void {
  const { calendar, file } = plan;
  const [other] = calendar ? [] : inOtherCalendars(plan);
  if (other) {
    const reason = `"${other.name}" has the "calendar" "${other.calendar}", and a live clock does not stop outside working hours; dispatch it without one`;
    throw new InputError(reason, { file, line: other.line });
  }
  if (!calendar) return;
  const reason =
    'it has a "calendar", and a live clock does not stop outside working hours; dispatch it without one';
  throw new InputError(reason, { file });
}
