import { ignoreElements, merge, Observable, Subject, type Subscriber, tap } from 'rxjs';
import type { Happening } from '../../dispatch/dispatcher-machine.js';
import type { Observation, World } from '../../execute/event-loop.js';
import type { RunningLinks } from '../../execute/virtual/running-links.js';

/** A world whose clock, in ticks, moves only when it is turned, and whose links can be ended early. */
export class HandWorld implements World {
  now = 0;
  private readonly reports = new Subject<Observation>();
  private pending: { readonly at: number; readonly ring: Subscriber<number> } | undefined;

  constructor(private readonly running: RunningLinks) {}

  observations(happenings: Observable<Happening>): Observable<Observation> {
    const noted = happenings.pipe(tap(({ event, time }) => this.running.note(event, time)));
    return merge(noted.pipe(ignoreElements()), this.reports);
  }

  alarm(at: number): Observable<number> {
    return new Observable((ring) => {
      this.pending = { at, ring };
      return () => (this.pending = undefined);
    });
  }

  /** When something is next due. */
  get next(): number {
    return Math.min(this.running.firstTime, this.pending?.at ?? Infinity);
  }

  /** Goes to that moment, and lets one thing happen. Observations come first. */
  turn(): void {
    this.now = this.next;
    if (this.running.firstTime === this.now) this.endLink(this.running.first);
    else this.pending!.ring.next(this.now);
  }

  endLink(event: number): void {
    this.reports.next({ type: 'observation', event, time: this.now });
  }
}
