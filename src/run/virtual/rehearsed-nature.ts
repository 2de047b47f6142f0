import { positions } from '../../base/adjacency.js';
import { EventHeap } from '../../base/event-heap.js';
import { type Dispatcher, reportDueAfter } from '../../dispatch/dispatcher.js';
import type { NatureWatch } from '../../dispatch/supervisor.js';
import { DelayedObservations } from '../../lower/delayed-observations.js';
import { linkIntoEachEvent } from '../../plan/network.js';

/**
 * Nature in a rehearsal, one run at a time. It knows the whole outcome, and tells the dispatcher only what has been
 * observed. Times are the dispatcher's, in ticks.
 */
export class RehearsedNature implements NatureWatch {
  /** The end events of the running links, by the time at which each counts as observed. */
  readonly running: EventHeap;
  leftBoundsAt = Infinity;
  private readonly linkInto: Int32Array;
  private readonly ends: Int32Array;
  /** By end event: each link's assumed bounds, and when it started in this run. */
  private readonly assumedMin: Float64Array;
  private readonly assumedMax: Float64Array;
  private readonly startedAt: Float64Array;

  constructor(
    private readonly dispatcher: Dispatcher,
    readonly observations = new DelayedObservations(dispatcher.lowered),
  ) {
    const { network } = dispatcher.assumed;
    this.running = new EventHeap(positions(dispatcher.dispatchable.sequence));
    this.linkInto = linkIntoEachEvent(network);
    this.ends = Int32Array.from(dispatcher.links, ({ end }) => end);
    this.assumedMin = new Float64Array(this.linkInto).map((link) => network.min[link]);
    this.assumedMax = new Float64Array(this.linkInto).map((link) => network.max[link]);
    this.startedAt = new Float64Array(network.eventCount);
  }

  /** Is every duration of this run within its assumed bounds? */
  get keepsToBounds(): boolean {
    const { ends } = this;
    for (let link = 0; link < ends.length; link++) if (!this.isWithinBounds(ends[link])) return false;
    return true;
  }

  /** Starts the run that `observations` has begun. Only the links of the plan's progress are running. */
  start(): void {
    const { past } = this.dispatcher.dispatchable;
    this.running.clear();
    this.startedAt.fill(NaN);
    this.leftBoundsAt = Infinity;
    for (const event of past?.happened ?? []) this.note(event, past!.times[event]);
  }

  /** Records an event: ends the link that ends there, and starts the links that start there. */
  note(event: number, time: number): void {
    const { start, target } = this.dispatcher.dispatchable.started;
    this.running.delete(event);
    for (let edge = start[event]; edge < start[event + 1]; edge++) {
      const end = target[edge];
      const duration = this.observations.durations[end];
      this.startedAt[end] = time;
      this.running.set(end, time + duration);
      if (this.isWithinBounds(end)) continue;
      const longest = this.dispatcher.lowered.stnu.max[this.linkInto[end]];
      this.leftBoundsAt = Math.min(this.leftBoundsAt, time + Math.min(duration, longest));
    }
  }

  /** Is this link reported later than its true max and its latency allow for? */
  overruns(end: number): boolean {
    const { outcome, delays } = this.observations;
    return outcome[end] + delays[end] > reportDueAfter(this.dispatcher, this.linkInto[end]);
  }

  overrunReportedAt(end: number, time: number): number {
    const { outcome, delays } = this.observations;
    const { latency, stnu } = this.dispatcher.lowered;
    const link = this.linkInto[end];
    const trueStart = this.startedAt[end] - (latency?.sinceMost[stnu.from[link]] ?? 0);
    if (!(time >= trueStart + reportDueAfter(this.dispatcher, link) && this.overruns(end))) return -Infinity;
    return this.running.has(end) ? Infinity : trueStart + outcome[end] + delays[end];
  }

  private isWithinBounds(end: number): boolean {
    const duration = this.observations.outcome[end];
    return duration >= this.assumedMin[end] && duration <= this.assumedMax[end];
  }
}
