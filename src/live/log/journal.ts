import { InputError } from '../../base/input-error.js';
import { quote } from '../../base/quote.js';
import { piecesOfWork } from '../../plan/activities.js';
import type { PlanProgress } from '../../plan/draft.js';
import { deriveFinish, lastEventTime, realEventCount } from '../../plan/finish.js';
import { linkIntoEachEvent, NONE } from '../../plan/network.js';
import type { Plan } from '../../plan/plan.js';
import { factsOf } from '../../plan/progress.js';
import { longestFrom } from '../../plan/risks.js';
import { toTicks, toUnits } from '../../plan/time.js';
import { BoundsWatch, maximaOf, requirementsOf } from '../../run/diagnosis/bounds-watch.js';
import type {
  AssumedEnd,
  Broken,
  Confirmed,
  DispatchEvent,
  Executed,
  Failed,
  Observed,
  Retried,
} from '../events.js';

/** Identifies a bound by name, so that it can be recognised after an amendment. */
export const boundKey = ({ constraint, bound }: Pick<Broken, 'constraint' | 'bound'>): string =>
  `${bound} ${constraint}`;

function refuse(problem: string): never {
  throw new InputError(problem);
}

/**
 * The latest time that an entry shows the run to have reached. A command's `sentAt` is left out, because it includes
 * jitter.
 */
export function latestTimeIn(entry: DispatchEvent): number {
  const { time, heardAt, noticedAt } = entry as Partial<Record<'time' | 'heardAt' | 'noticedAt', number>>;
  return Math.max(
    0,
    ...[time, heardAt, noticedAt].filter((value): value is number => Number.isFinite(value)),
  );
}

/**
 * What a log says has happened under one plan. The arrays are indexed by event, and hold ticks unless stated. A live
 * run knows only what it has entered here, which is why a log is enough to replay or resume it.
 */
export class Journal {
  now = 0;
  /** NaN for what has not happened. */
  readonly times: Float64Array;
  /** The earliest that each event can have been. It differs from `times` only for an end whose latency varies. */
  readonly soonest: Float64Array;
  /** When each link's report came. */
  readonly heardAt: Float64Array;
  /** The real times in the plan's unit, with no rounding and no jitter forgiven. */
  readonly real: Float64Array;
  /** The events that have happened, in the order that this became known. */
  readonly happened = new Set<number>();
  /** The ends that were assumed at their max, and have not been reported. */
  readonly assumed = new Set<number>();
  /** The failures, by the event that will not happen. */
  readonly failures = new Map<number, Failed>();
  /** The commands that ended a fail-safe activity when the plan would not have, by event. */
  readonly forcedEnds = new Map<number, Executed>();
  /** The starts that have yet to be acknowledged, by name. Each has the time to confirm it by, in the plan's unit. */
  readonly unconfirmed = new Map<string, number>();
  /** For each event of work that has been tried again, by name: the failures of its earlier attempts. */
  readonly earlierAttempts = new Map<string, readonly Pick<Failed, 'time' | 'realTime'>[]>();
  /**
   * For work whose `retry` has been used, by the name of its start: when its current attempt began, in the plan's unit.
   * It is null until that attempt is commanded. The start keeps its first time, since the bounds cover all the attempts.
   */
  readonly restarts = new Map<string, number | null>();
  isPaused = false;
  /** When the last pause ended, in the plan's unit. */
  continuedAt = 0;
  readonly requirements: BoundsWatch;
  readonly maxima: BoundsWatch;
  readonly indexOf: ReadonlyMap<unknown, number>;
  readonly linkInto: Int32Array;
  private readonly boundIndex: Map<string, number>;

  /**
   * The plan's `progress` is taken as known. After an amendment, `entries` and `broken` are those of the previous
   * journal.
   */
  constructor(
    readonly plan: Plan,
    readonly entries: DispatchEvent[] = [],
    readonly broken = new Map<string, Broken>(),
  ) {
    const { events, constraints, network, tick, progress } = plan;
    const facts = progress && factsOf(plan);
    this.times = facts?.times ?? new Float64Array(events.length).fill(NaN);
    this.soonest = facts?.soonest ?? this.times.slice();
    this.heardAt = this.times.slice();
    this.real = this.times.map((time) => toUnits(time, tick));
    this.now = facts?.now ?? 0;
    const past = [...events.keys()].filter((event) => this.has(event));
    for (const event of past.sort((a, b) => this.times[a] - this.times[b])) this.happened.add(event);

    this.indexOf = new Map(events.map((event, index) => [event, index]));
    this.linkInto = linkIntoEachEvent(network);
    this.requirements = new BoundsWatch(requirementsOf(plan), this.times);
    this.maxima = new BoundsWatch(maximaOf(network), this.times);
    this.boundIndex = new Map(
      this.requirements.bounds.map(({ constraint, bound }, index) => [
        boundKey({ constraint: constraints[constraint].name, bound }),
        index,
      ]),
    );
    for (const event of past) this.unwatchMax(event);
    for (const key of broken.keys()) this.setLost(key, true);
  }

  has(event: number): boolean {
    return this.times[event] >= 0;
  }

  /** Converts ticks to the plan's unit. */
  units(ticks: number): number {
    return toUnits(ticks, this.plan.tick);
  }

  /** Converts a time in the plan's unit to ticks. */
  ticks(units: number): number {
    return toTicks(units, this.plan.tick);
  }

  get isComplete(): boolean {
    return this.happened.size === this.times.length && !this.isInDoubt;
  }

  /** Is there a command that may not have done its job? That is an unconfirmed start, or an end that a stop brought forward. */
  private get isInDoubt(): boolean {
    return this.unconfirmed.size > 0 || [...this.forcedEnds.values()].some(({ stoppedBy }) => stoppedBy);
  }

  /** The number of the current attempt at the work that this event belongs to, counting from 1. */
  attemptAt(event: number): number {
    return 1 + (this.earlierAttempts.get(this.plan.events[event])?.length ?? 0);
  }

  /** When the current attempt at the work that this event starts began, at the soonest. NaN if it has yet to. */
  attemptBegan(start: number): number {
    const restarted = this.restarts.get(this.plan.events[start]);
    return restarted === undefined ? this.soonest[start] : this.ticks(restarted ?? NaN);
  }

  /** Has an attempt at the work that this event starts failed, with the next yet to be commanded? */
  awaitsRestart(start: number): boolean {
    return this.restarts.get(this.plan.events[start]) === null;
  }

  /** Has this event been commanded in the current attempt, even if its work has failed? */
  wasCommanded(event: number): boolean {
    const wasUndone = this.failures.get(event)?.undone.includes(this.plan.events[event]) ?? false;
    return this.has(event) || this.forcedEnds.has(event) || wasUndone;
  }

  /** The names of the work that has started and not ended. Work that was reported to have failed is not running. */
  leftRunning(): string[] {
    const isOver = (end: number): boolean =>
      this.wasCommanded(end) || (this.failures.has(end) && !this.failures.get(end)!.unconfirmed);
    return piecesOfWork(this.plan)
      .filter(
        ({ start, index }) =>
          this.has(start) && !this.awaitsRestart(start) && !isOver(this.plan.network.to[index]),
      )
      .map(({ name }) => name);
  }

  /** Has everything happened except a deadline's synthetic event? */
  get awaitsOnlyFinish(): boolean {
    const real = realEventCount(this.plan.network);
    return real < this.times.length && this.happened.size === real && !this.has(real) && !this.isInDoubt;
  }

  /** The names of the links that have started, and have neither ended nor failed. */
  running(): string[] {
    return this.maxima.bounds
      .filter(({ earlier, later }) => this.has(earlier) && !this.has(later) && !this.failures.has(later))
      .map(({ constraint }) => this.plan.constraints[constraint].name);
  }

  /**
   * The links that are known at `now` to have passed their max, each with the least `max` that fits. That is one tick
   * more than it has run, since a check must not count on its ending at this very instant.
   */
  overdueLinks(now: number): { link: number; start: number; max: number }[] {
    return this.maxima.bounds.flatMap(({ constraint: link, earlier, later, allowed }) => {
      const start = this.times[earlier];
      const ran = now - (this.plan.network.delays?.most[link] ?? 0) - start;
      return !this.has(later) && ran > allowed ? { link, start, max: ran + 1 } : [];
    });
  }

  /**
   * The retried work whose attempts can no longer be counted on to fit its max, each with the `max` that they need. That
   * happens when a failed attempt ran too long, or the next one had to wait. Up to `tolerance` for each attempt is jitter.
   */
  delayedRetries(now: number, tolerance: number): { link: number; max: number }[] {
    if (this.restarts.size === 0) return [];
    const { constraints, network, risks = [] } = this.plan;
    return this.maxima.bounds.flatMap(({ constraint: link, earlier, later }) => {
      const { exposure } = constraints[link];
      if (!exposure || !this.restarts.has(this.plan.events[earlier])) return [];
      if (this.has(later) || this.failures.has(later)) return [];
      const began = this.awaitsRestart(earlier) ? now : this.attemptBegan(earlier);
      const remaining = this.ticks(longestFrom(this.attemptAt(later), exposure, risks));
      const max = began - this.times[earlier] + remaining;
      return max > network.max[link] + tolerance * this.attemptAt(later) ? { link, max } : [];
    });
  }

  /** The latest time for this event, by its requirements on the events that have happened. */
  latestFor(event: number): number {
    let latest = Infinity;
    for (const index of this.requirements.boundsOn(event)) {
      const { earlier, later, allowed } = this.requirements.bounds[index];
      if (later === event && this.has(earlier)) latest = Math.min(latest, this.times[earlier] + allowed);
    }
    return latest;
  }

  /** The bounds that were broken under an earlier plan, and that this one does not have. */
  dropped(): Broken[] {
    return [...this.broken.values()].filter((entry) => !this.boundIndex.has(boundKey(entry)));
  }

  progressAt(now: number, events: Iterable<number> = this.happened): PlanProgress {
    const happened = Array.from(events, (event) => {
      const soonest = this.units(this.soonest[event]);
      const time = this.units(this.times[event]);
      return [this.plan.events[event], soonest < time ? ([soonest, time] as const) : time] as const;
    });
    return { now: this.units(Math.max(now, this.now)), happened: Object.fromEntries(happened) };
  }

  /** Would `event` at `time`, in ticks, break a requirement between it and an event that has happened? */
  wouldBreak(event: number, time: number): boolean {
    const at = (other: number): number => (other === event ? time : this.times[other]);
    return this.requirements.boundsOn(event).some((index) => {
      const { earlier, later, allowed } = this.requirements.bounds[index];
      return at(later) - at(earlier) > allowed;
    });
  }

  /**
   * Would `event` at `realTime` miss a requirement by more than `tolerance`? Both are in the plan's unit. Jitter at the two
   * ends of a requirement adds up, so an event's own jitter is forgiven only if the answer is no.
   */
  wouldMissByMore(event: number, realTime: number, tolerance: number): boolean {
    const at = (other: number): number => (other === event ? realTime : this.real[other]);
    return this.requirements.boundsOn(event).some((index) => {
      const { earlier, later, constraint, bound } = this.requirements.bounds[index];
      const limit = this.plan.constraints[constraint][bound];
      return at(later) - at(earlier) - (bound === 'max' ? limit : -limit) > tolerance;
    });
  }

  /** Records an entry. Throws if it cannot be part of a run of this plan. */
  enter(entry: DispatchEvent): void {
    this.now = Math.max(this.now, this.ticks(latestTimeIn(entry)));
    if (entry.type === 'retried' && entry.automatic) this.enterFailedAttempt(entry);
    else if (entry.type === 'executed' && entry.restart) this.enterRestart(entry);
    else if (entry.type === 'executed' || entry.type === 'confirmed') this.enterCommand(entry);
    else if (entry.type === 'observed' || entry.type === 'assumed') this.enterEnd(entry);
    else if (entry.type === 'overrun') this.unwatchMax(this.runningEnd(entry));
    else if (entry.type === 'failed') {
      const event = this.eventOf(entry);
      this.failures.set(event, entry);
      this.setTime(event, NaN, NaN, NaN);
      for (const name of entry.undone ?? []) this.unconfirmed.delete(name);
    } else if (entry.type === 'paused' || entry.type === 'continued') {
      this.isPaused = entry.type === 'paused';
      if (!this.isPaused) this.continuedAt = this.units(this.requireTicks(entry.time));
    } else if (entry.type === 'broken' || entry.type === 'restored') {
      if (entry.type === 'broken') this.broken.set(boundKey(entry), entry);
      else this.broken.delete(boundKey(entry));
      this.setLost(boundKey(entry), entry.type === 'broken');
    }
    this.entries.push(entry);
  }

  private enterFailedAttempt(entry: Retried): void {
    const { name, from, to, exposure } = this.plan.constraints[this.linkInto[this.runningEnd(entry)]];
    if (!exposure?.retry) refuse(`"${name}" has no "retry"`);
    for (const event of new Set([from, to, `${name}.end`]))
      this.earlierAttempts.set(event, [...(this.earlierAttempts.get(event) ?? []), entry]);
    this.restarts.set(from, null);
    this.unconfirmed.delete(from);
  }

  private enterRestart(entry: Executed): void {
    if (!this.awaitsRestart(this.eventOf(entry))) refuse(`"${entry.event}" is not waiting to be tried again`);
    this.restarts.set(entry.event, this.units(this.requireTicks(entry.time)));
    if (entry.confirmBy !== undefined) this.unconfirmed.set(entry.event, entry.confirmBy);
  }

  private enterCommand(entry: Executed | Confirmed): void {
    const event = this.eventOf(entry);
    const time = this.requireTicks(entry.time);
    if (this.linkInto[event] !== NONE)
      refuse(`"${entry.event}" ends an uncertain duration, so it cannot be commanded`);
    if (this.has(event) !== (entry.type === 'confirmed'))
      refuse(`"${entry.event}" has ${this.has(event) ? 'already happened' : 'not been commanded'}`);
    if (entry.type === 'confirmed') this.unconfirmed.delete(entry.event);
    else if (entry.confirmBy !== undefined) this.unconfirmed.set(entry.event, entry.confirmBy);
    else if (entry.failSafe) this.forcedEnds.set(event, entry);
    // Switching off an activity that has failed does not complete it.
    if (this.failures.has(event)) return;
    const real =
      entry.type === 'confirmed' ? entry.realTime : entry.event === this.plan.origin ? 0 : entry.sentAt;
    this.setTime(event, time, time, real ?? entry.time);
  }

  private enterEnd(entry: Observed | AssumedEnd): void {
    const event = this.runningEnd(entry);
    const { time, soonest = time, heardAt = time, realTime = time } = entry as Observed;
    if (entry.type === 'assumed') this.assumed.add(event);
    else this.assumed.delete(event);
    // Work that is reported to have ended has evidently started.
    if (entry.type === 'observed') this.unconfirmed.delete(this.plan.constraints[this.linkInto[event]].from);
    this.heardAt[event] = this.requireTicks(heardAt);
    this.setTime(event, this.requireTicks(time), this.requireTicks(soonest), realTime);
  }

  private runningEnd(entry: { event: string; time: number }): number {
    const event = this.eventOf(entry);
    const started = this.times[this.plan.network.from[this.linkInto[event]]] <= this.requireTicks(entry.time);
    const isOver = (this.has(event) && !this.assumed.has(event)) || this.failures.has(event);
    return started && !isOver ? event : refuse(`no running uncertain duration ends at "${entry.event}"`);
  }

  private setTime(event: number, time: number, soonest: number, real: number): void {
    this.times[event] = time;
    this.soonest[event] = soonest;
    this.real[event] = real;
    if (Number.isNaN(time)) this.happened.delete(event);
    else this.happened.add(event);
    this.noteTimeChanged(event);
    if (this.linkInto[event] !== NONE) this.unwatchMax(event);
    // A deadline's synthetic event follows the last real event, whenever we learn of a change to that.
    const { network } = this.plan;
    if (!this.has(realEventCount(network)) || Number.isNaN(lastEventTime(network, this.times))) return;
    for (const all of [this.times, this.soonest, this.real]) deriveFinish(network, all);
    this.noteTimeChanged(realEventCount(network));
  }

  private noteTimeChanged(event: number): void {
    this.requirements.noteTimeChanged(event, this.now);
    for (const index of this.maxima.boundsOn(event)) {
      const { later } = this.maxima.bounds[index];
      if (!this.has(later) && !this.failures.has(later)) this.maxima.setLost(index, false, this.now);
    }
  }

  /** Stops watching the max of the link with this end, because it has ended or its overrun has been reported. */
  private unwatchMax(end: number): void {
    for (const index of this.maxima.boundsOn(end))
      if (this.maxima.bounds[index].later === end) this.maxima.unwatch(index);
  }

  private setLost(key: string, isLost: boolean): void {
    const index = this.boundIndex.get(key);
    if (index !== undefined) this.requirements.setLost(index, isLost, this.now);
  }

  private eventOf({ event }: { event: unknown }): number {
    return this.indexOf.get(event) ?? refuse(`${quote(event)} is not an event`);
  }

  private requireTicks(units: unknown): number {
    const ticks = typeof units === 'number' ? this.ticks(units) : NaN;
    return Number.isSafeInteger(ticks) ? ticks : refuse('this entry has no usable time');
  }
}
