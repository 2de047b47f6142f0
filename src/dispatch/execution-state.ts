import { NONE } from '../plan/network.js';
import { type Adjacency, buildAdjacency, forEachEdge, positions, reversed } from './compile/adjacency.js';
import type { Dispatchable } from './compile/dispatchable.js';
import { EventHeap } from './event-heap.js';

/** The rules of dispatch: what has happened, which events are enabled, and their windows. Times are in ticks. */
export class ExecutionState {
  now = 0;
  /** NaN until the event happens. */
  readonly times: Float64Array;
  /** The first `happened` entries are the events so far, in order. */
  readonly history: Int32Array;
  happened = 0;
  runningLinks = 0;
  unexecuted = 0;
  /** Each event's place in the dispatchable's sequence. */
  readonly rank: Int32Array;
  /** The enabled events, by the time their delays and waits release them. */
  readonly enabled: EventHeap;

  private readonly byLatest: EventHeap;
  private readonly followers: Adjacency;
  private readonly waiters: Adjacency;
  private readonly deadlines: Adjacency;
  private readonly blockersAtStart: Int32Array;
  private readonly blockers: Int32Array;
  private readonly delayedUntil: Float64Array;
  private readonly dueBy: Float64Array;

  constructor(readonly dispatchable: Dispatchable) {
    const { eventCount, delays, waits, startOf, sequence } = dispatchable;
    this.followers = buildAdjacency(eventCount, (add) => {
      forEachEdge(delays, (event, target, lag) => add(target, event, lag));
      forEachEdge(waits, (event, end) => add(startOf[end], event, 0));
    });
    this.waiters = reversed(waits);
    this.deadlines = dispatchable.deadlines();
    this.blockersAtStart = new Int32Array(eventCount);
    for (const follower of this.followers.target) this.blockersAtStart[follower]++;

    this.rank = positions(sequence);
    this.enabled = new EventHeap(this.rank);
    this.byLatest = new EventHeap(this.rank);
    this.times = new Float64Array(eventCount);
    this.history = new Int32Array(eventCount);
    this.blockers = new Int32Array(eventCount);
    this.delayedUntil = new Float64Array(eventCount);
    this.dueBy = new Float64Array(eventCount);
    this.reset();
  }

  reset(): void {
    const { eventCount, startOf, past } = this.dispatchable;
    this.now = this.happened = this.runningLinks = this.unexecuted = 0;
    this.times.fill(NaN);
    this.delayedUntil.fill(0);
    this.dueBy.fill(Infinity);
    this.blockers.set(this.blockersAtStart);
    this.enabled.clear();
    this.byLatest.clear();
    for (let event = 0; event < eventCount; event++) {
      if (startOf[event] !== NONE) continue;
      this.unexecuted++;
      if (this.blockers[event] === 0) this.enabled.set(event, 0);
    }
    if (!past) return;
    for (const event of past.happened) this.record(event, past.times[event]);
    this.now = past.now;
  }

  hasHappened(event: number): boolean {
    return !Number.isNaN(this.times[event]);
  }

  /** Of an enabled event. */
  earliest(event: number): number {
    return Math.max(this.now, this.enabled.timeOf(event));
  }

  /** The enabled events, the soonest first. */
  enabledInOrder(): number[] {
    const { enabled, rank } = this;
    return Array.from(enabled.events.subarray(0, enabled.size)).sort(
      (a, b) => this.earliest(a) - this.earliest(b) || rank[a] - rank[b],
    );
  }

  latest(event: number): number {
    return this.dueBy[event];
  }

  /** The next execution must come by then, unless an observation comes first. */
  get deadline(): number {
    return this.byLatest.firstTime;
  }

  /** The event whose `latest` is the deadline, or `NONE`. */
  get mostUrgent(): number {
    return this.byLatest.first;
  }

  /** Notes an execution or an observation, enabled or not. It touches only that event's own edges. */
  record(event: number, time: number): void {
    const { started, startOf } = this.dispatchable;
    if (time > this.now) this.now = time;
    this.times[event] = time;
    this.history[this.happened++] = event;
    this.runningLinks += started.start[event + 1] - started.start[event];
    if (startOf[event] === NONE) {
      this.unexecuted--;
      this.enabled.delete(event);
      this.byLatest.delete(event);
    } else {
      this.runningLinks--;
      this.liftWaits(event);
    }
    this.setDeadlines(event, time);
    this.releaseFollowers(event, time);
  }

  private setDeadlines(source: number, time: number): void {
    const { start, target, weight } = this.deadlines;
    for (let edge = start[source]; edge < start[source + 1]; edge++) {
      const event = target[edge];
      const due = time + weight[edge];
      if (due >= this.dueBy[event]) continue;
      this.dueBy[event] = due;
      if (this.enabled.has(event)) this.byLatest.set(event, due);
    }
  }

  private releaseFollowers(source: number, time: number): void {
    const { start, target, weight } = this.followers;
    for (let edge = start[source]; edge < start[source + 1]; edge++) {
      const event = target[edge];
      if (time + weight[edge] > this.delayedUntil[event]) this.delayedUntil[event] = time + weight[edge];
      if (--this.blockers[event] > 0 || this.hasHappened(event)) continue;
      this.enabled.set(event, this.releaseTime(event));
      if (this.dueBy[event] !== Infinity) this.byLatest.set(event, this.dueBy[event]);
    }
  }

  private liftWaits(end: number): void {
    const { start, target, weight } = this.waiters;
    const linkStart = this.times[this.dispatchable.startOf[end]];
    for (let edge = start[end]; edge < start[end + 1]; edge++) {
      const event = target[edge];
      const heldByThis = this.enabled.has(event) && this.enabled.timeOf(event) === linkStart + weight[edge];
      if (heldByThis) this.enabled.set(event, this.releaseTime(event));
    }
  }

  private releaseTime(event: number): number {
    const { waits, startOf } = this.dispatchable;
    let release = this.delayedUntil[event];
    for (let edge = waits.start[event]; edge < waits.start[event + 1]; edge++) {
      const end = waits.target[edge];
      if (!this.hasHappened(end)) release = Math.max(release, this.times[startOf[end]] + waits.weight[edge]);
    }
    return release;
  }
}
