import { once } from '../base/once.js';
import { NONE } from '../plan/network.js';
import type { Dispatcher } from './dispatcher.js';
import { ExecutionState } from './execution-state.js';
import { InstantOrder } from './instant-order.js';
import { type Decision, PolicyError, type Strategy } from './policies/strategy.js';
import { type NatureWatch, Supervisor } from './supervisor.js';

/** What the driver should do: carry out the decision, wait for an observation, or end the run. */
export type Next = 'execute' | 'wait' | 'complete' | 'fail';

/** A decision outside its window that took effect. A decision that an observation cancels in time is not one. */
export interface WindowViolation {
  /** What the policy chose; `NONE` if it chose to wait. */
  readonly event: number;
  readonly at: number;
  readonly decidedAt: number;
  /** NaN if the event was not enabled. */
  readonly earliest: number;
  readonly deadline: number;
  readonly mostUrgent: number;
  /** When the violation happened: the time of the execution, or of the deadline that passed. */
  readonly time: number;
}

const WITHIN_BOUNDS: NatureWatch = { leftBoundsAt: Infinity, overrunReportedAt: () => -Infinity };

/**
 * Plays one policy over one execution state. It has no clock. A driver calls `begin`, and then alternates `decide`
 * with either `execute` or `observe`, whichever is due first.
 */
export class Controller {
  readonly state: ExecutionState;
  readonly decision: Decision = { event: NONE, at: Infinity };
  /** The last answer of `decide`. */
  next: Next = 'wait';
  firstViolation: WindowViolation | null = null;
  /** Why the policy could not go on. */
  error: string | null = null;
  private random: () => number = Math.random;
  /** Whether the supervisor replaced the policy's current decision. */
  isCorrected = false;
  private watch = WITHIN_BOUNDS;
  private readonly order: InstantOrder | null;
  private readonly supervisor: () => Supervisor;

  constructor(
    { dispatchable, hard }: Pick<Dispatcher, 'dispatchable' | 'hard'>,
    private readonly strategy: Strategy,
  ) {
    this.state = new ExecutionState(dispatchable);
    this.order = strategy.leavesOrderOpen ? new InstantOrder(this.state) : null;
    this.supervisor = once(() => new Supervisor(hard, this.state));
  }

  begin(random: () => number, watch = WITHIN_BOUNDS): void {
    this.watch = watch;
    this.state.reset();
    this.order?.reset();
    this.strategy.reset?.();
    this.random = random;
    this.firstViolation = this.error = null;
  }

  decide(): Next {
    this.isCorrected = false;
    this.next = this.choose();
    if (this.next !== 'fail' && this.state.unexecuted > 0) this.supervise();
    return this.next;
  }

  /**
   * Judges the decision again for a driver that can carry it out only at the later `time`. By then a link may have
   * overrun. Returns whether the decision had to change.
   */
  reviseFor(time: number): boolean {
    const { state, decision } = this;
    const { event, at } = decision;
    const { now } = state;
    state.now = decision.at = time;
    this.supervise();
    if (decision.event !== event || decision.at !== time) return true;
    state.now = now;
    decision.at = at;
    return false;
  }

  /** Drops the policy's current choice, and propagates the events that `InstantOrder` executed ahead of it. */
  abandonChoice(): void {
    const { state } = this;
    this.order?.abandon();
    for (const event of state.enabled.events.slice(0, state.enabled.size))
      if (state.hasHappened(event)) state.propagate(event);
  }

  /** Lets the supervisor replace a decision that would break a hard bound. */
  private supervise(): void {
    const { state, decision, watch } = this;
    const { supervised } = this.strategy;
    const { holds } = watch;
    const isHeld =
      holds !== undefined &&
      decision.event !== NONE &&
      holds.heldUntil(decision.event, decision.at) > decision.at;
    // A hold binds every policy.
    const mustHold = isHeld || holds?.isHolding === true;
    const from = mustHold || supervised === 'always' ? state.now : Math.max(state.now, watch.leftBoundsAt);
    if (from === Infinity || from > decision.at || (supervised === 'never' && !mustHold)) return;
    if (state.happened === 0 && state.dispatchable.origin !== NONE) {
      if (!isHeld) return;
      Object.assign(decision, { event: NONE, at: Infinity });
      this.next = 'wait';
      return;
    }
    // A policy that goes too soon is left to fail, so that its author learns of it.
    if (!mustHold && !supervised && decision.event !== NONE && !this.isReleased(decision)) return;
    if (!this.supervisor().correction(decision, from, watch)) return;
    this.abandonChoice();
    Object.assign(decision, this.supervisor().correction(decision, from, watch));
    this.isCorrected = true;
    this.next = decision.event === NONE ? 'wait' : 'execute';
  }

  private isReleased({ event, at }: Decision): boolean {
    return this.state.enabled.has(event) && this.state.earliest(event) <= at;
  }

  private choose(): Next {
    const { state, decision, order } = this;
    const { origin } = state.dispatchable;
    decision.event = NONE;
    decision.at = Infinity;
    if (state.unexecuted === 0) {
      // Events that are still enabled were executed ahead of a choice. The strategy is not asked again, so propagate
      // them now.
      while (state.enabled.size > 0) state.propagate(state.enabled.first);
      return state.runningLinks > 0 ? 'wait' : 'complete';
    }
    if (state.happened === 0 && origin !== NONE) {
      decision.event = origin;
      decision.at = 0;
      return 'execute';
    }
    if (order?.isUnderWay) {
      decision.at = state.now;
      decision.event = order.nextStep(state.now);
      return 'execute';
    }

    try {
      this.ask();
    } catch (error) {
      if (!(error instanceof PolicyError)) throw error;
      this.error = error.message;
      return 'fail';
    }
    if (decision.event !== NONE) return 'execute';
    if (state.runningLinks > 0) return 'wait';
    this.error = 'waited for an observation, but no uncertain duration was running';
    return 'fail';
  }

  private ask(): void {
    const { state, decision, order } = this;
    for (;;) {
      this.strategy.decide(state, decision, this.random);
      if (!order || decision.event === NONE) return;
      if (!state.hasHappened(decision.event)) break;
      // The chosen event was already executed, ahead of an earlier choice. Propagate it and ask again.
      state.propagate(decision.event);
      decision.at = Infinity;
    }
    decision.event = order.firstStep(decision.event, decision.at);
  }

  /** Carries out the current decision. */
  execute(time: number): void {
    const { state } = this;
    const { event, at } = this.decision;
    if (!(this.isReleased(this.decision) && at <= state.deadline)) this.noteViolation(at);
    state.note(event, time);
    if (!this.order?.wentAhead(event)) state.propagate(event);
  }

  observe(event: number, time: number): void {
    if (Math.min(time, this.decision.at) > this.state.deadline) this.noteViolation(time);
    this.state.record(event, time);
  }

  private noteViolation(time: number): void {
    const { state } = this;
    const { event, at } = this.decision;
    const { now, deadline, mostUrgent } = state;
    // A deadline that had passed before the policy was asked is not the policy's doing.
    if (this.firstViolation || this.isCorrected || deadline < now) return;
    const earliest = event !== NONE && state.enabled.has(event) ? state.earliest(event) : NaN;
    this.firstViolation = {
      event,
      at,
      decidedAt: now,
      earliest,
      deadline,
      mostUrgent,
      time: Math.min(time, deadline),
    };
  }
}
