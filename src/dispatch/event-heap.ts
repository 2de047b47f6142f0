import { NONE } from '../plan/network.js';

/** A heap of events whose times can change. Ties go by a fixed rank, so that every driver breaks them alike. */
export class EventHeap {
  size = 0;
  /** The first `size` are the members, in no useful order. */
  readonly events: Int32Array;
  private readonly place: Int32Array;
  private readonly time: Float64Array;

  constructor(private readonly rank: Int32Array) {
    this.events = new Int32Array(rank.length);
    this.place = new Int32Array(rank.length).fill(NONE);
    this.time = new Float64Array(rank.length);
  }

  get first(): number {
    return this.size > 0 ? this.events[0] : NONE;
  }

  get firstTime(): number {
    return this.size > 0 ? this.time[this.events[0]] : Infinity;
  }

  has(event: number): boolean {
    return this.place[event] !== NONE;
  }

  timeOf(event: number): number {
    return this.time[event];
  }

  /** Adds the event or moves it. */
  set(event: number, time: number): void {
    this.time[event] = time;
    this.settle(event, this.has(event) ? this.place[event] : this.size++);
  }

  delete(event: number): void {
    const hole = this.place[event];
    if (hole === NONE) return;
    this.place[event] = NONE;
    if (hole < --this.size) this.settle(this.events[this.size], hole);
  }

  clear(): void {
    while (this.size > 0) this.place[this.events[--this.size]] = NONE;
  }

  private precedes(a: number, b: number): boolean {
    return this.time[a] < this.time[b] || (this.time[a] === this.time[b] && this.rank[a] < this.rank[b]);
  }

  private settle(event: number, from: number): void {
    const { events, place, size } = this;
    let hole = from;
    for (
      let parent = (hole - 1) >> 1;
      hole > 0 && this.precedes(event, events[parent]);
      parent = (hole - 1) >> 1
    ) {
      place[(events[hole] = events[parent])] = hole;
      hole = parent;
    }
    for (let child = 2 * hole + 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size && this.precedes(events[child + 1], events[child])) child++;
      if (!this.precedes(events[child], event)) break;
      place[(events[hole] = events[child])] = hole;
      hole = child;
    }
    events[hole] = event;
    place[event] = hole;
  }
}
