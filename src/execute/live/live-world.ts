import { Observable, type SchedulerLike, Subject, type Subscriber, Subscription } from 'rxjs';
import type { ExecutionState } from '../../dispatch/execution-state.js';
import { InputError } from '../../plan/input-error.js';
import { toUnits } from '../../plan/time.js';
import { listed } from '../../plan/words.js';
import type { Observation, World } from '../event-loop.js';
import type { Narrator } from '../narration/narrator.js';
import type { Prepared } from '../prepare.js';
import { PlanClock } from './clock.js';
import type { DispatchEvent } from './events.js';
import { Inbox } from './inbox.js';

const MOST_LINKS_NAMED = 5;

export interface Surroundings {
  readonly reports: Observable<unknown>;
  readonly scheduler: SchedulerLike;
  readonly speed: number;
  /** In real milliseconds. */
  readonly tolerance: number;
  /** Takes what happens outside the dispatcher: overruns and ignored reports. */
  readonly note: (event: DispatchEvent) => void;
}

/**
 * A real clock and real reports, put in the order of the plan's time. Whatever is done within the tolerance of
 * when it was due counts as done then, so jitter neither adds up nor breaks a tight constraint.
 */
export class LiveWorld implements World {
  private readonly clock: PlanClock;
  private readonly tolerance: number;
  private readonly inbox: Inbox;
  private readonly heard = new Subject<Observation>();
  private pending: { readonly at: number; readonly subscriber: Subscriber<number> } | null = null;
  private sleep = Subscription.EMPTY;
  /** Lateness is counted from here when we ourselves held things up to see whether a link would end. */
  private heldUntil = 0;
  private advancing = false;
  private reportsEnded = false;

  constructor(
    private readonly prepared: Prepared,
    private readonly state: ExecutionState,
    private readonly narrator: Narrator,
    private readonly outside: Surroundings,
  ) {
    this.clock = new PlanClock(prepared.plan, outside.speed, outside.scheduler);
    this.tolerance = this.clock.ticksIn(outside.tolerance);
    this.inbox = new Inbox(prepared, state, this.tolerance);
  }

  observations(): Observable<Observation> {
    return new Observable((subscriber) => {
      this.heard.subscribe(subscriber);
      subscriber.add(() => this.sleep.unsubscribe());
      // The dispatcher starts after it has subscribed, and must have started before anything is reported.
      return this.outside.scheduler.schedule(() => {
        this.advance();
        const listening = this.outside.reports.subscribe({
          next: (report) => this.receive(report),
          error: (error) => subscriber.error(error),
          complete: () => {
            this.reportsEnded = true;
            this.advance();
          },
        });
        subscriber.add(listening);
      });
    });
  }

  alarm(at: number): Observable<number> {
    return new Observable((subscriber) => {
      this.pending = { at, subscriber };
      return () => {
        if (this.pending?.subscriber === subscriber) this.pending = null;
      };
    });
  }

  private receive(report: unknown): void {
    const now = this.clock.now();
    const reason = this.inbox.accept(report, now);
    if (reason) this.outside.note({ type: 'ignored', time: toUnits(now, this.prepared.plan.tick), reason });
    this.advance();
  }

  private advance(): void {
    if (this.advancing) return;
    this.advancing = true;
    this.sleep.unsubscribe();
    let wakeAt: number | undefined;
    while (this.heard.observed && wakeAt === undefined) wakeAt = this.step(this.clock.now());
    this.advancing = false;
    if (wakeAt === undefined) return;
    if (wakeAt !== Infinity) {
      this.sleep = this.outside.scheduler.schedule(
        () => this.advance(),
        this.clock.millisecondsUntil(wakeAt),
      );
    } else if (this.reportsEnded) this.heard.error(this.stranded());
  }

  /** Does the next thing that is due, or returns when that will be. */
  private step(now: number): number | undefined {
    const { pending, narrator, tolerance } = this;
    const isLate = (due: number): boolean => now > Math.max(due, this.heldUntil) + tolerance;
    const report = this.inbox.first();
    const alarmTime = !pending ? Infinity : isLate(pending.at) ? now : pending.at;

    // A link at its max must end before anything else happens, so its report gets the tolerance to arrive.
    if (narrator.nextMax < report.time && narrator.nextMax <= alarmTime) {
      const graceEnds = narrator.nextMax + tolerance + 1;
      if (now < graceEnds) return graceEnds;
      this.heldUntil = Math.max(this.heldUntil, graceEnds);
      narrator.overrunsBy(narrator.nextMax).forEach(this.outside.note);
    } else if (Math.min(report.time, alarmTime) > now) {
      return Math.min(report.time, alarmTime);
    } else if (report.time <= alarmTime) {
      const { event, time } = report;
      const heardAt = isLate(time) ? now : time;
      this.inbox.remove(event);
      this.heard.next({ type: 'observation', event, time, heardAt });
    } else {
      this.pending = null;
      pending!.subscriber.next(alarmTime);
    }
    return undefined;
  }

  private stranded(): InputError {
    const { state } = this;
    const running = this.prepared.links
      .filter(({ start, end }) => state.hasHappened(start) && !state.hasHappened(end))
      .map(({ constraint }) => `"${constraint.name}"`);
    const more = running.length - MOST_LINKS_NAMED;
    const names = listed([...running.slice(0, MOST_LINKS_NAMED), ...(more > 0 ? [`${more} more`] : [])]);
    return new InputError(`the observations ended with ${names} still running`);
  }
}
