import type { Demands } from './demands.js';

/** A moment at which a job starts, and a resource is then over its capacity. */
export interface Overload {
  /** Its index among the demands' resources. */
  readonly resource: number;
  readonly at: number;
  readonly load: number;
}

/** Finds where given times overbook a resource. A job holds it from its start until, but not at, its end. */
export class LoadSweep {
  private readonly starts: Float64Array;
  private readonly ends: Float64Array;
  /** Each resource's users, kept in the order of the last times, since the next are mostly alike. */
  private readonly orders: { byStart: Int32Array; byEnd: Int32Array }[];

  constructor(readonly demands: Demands) {
    this.starts = new Float64Array(demands.jobs.length);
    this.ends = new Float64Array(demands.jobs.length);
    this.orders = demands.resources.map(({ users }) => ({
      byStart: Int32Array.from(users),
      byEnd: Int32Array.from(users),
    }));
  }

  /** By resource, then by time. An event with no time has yet to happen. */
  overloads(times: Float64Array): Overload[] {
    const { starts, ends } = this;
    const { jobs, resources } = this.demands;
    for (let job = 0; job < jobs.length; job++) {
      const start = times[jobs[job].start];
      const end = times[jobs[job].end];
      starts[job] = Number.isNaN(start) ? Infinity : start;
      ends[job] = Number.isNaN(end) ? Infinity : Math.max(starts[job], end);
    }
    const found: Overload[] = [];
    for (let resource = 0; resource < resources.length; resource++) {
      const { amounts, capacity } = resources[resource];
      const { byStart, byEnd } = this.orders[resource];
      resort(byStart, starts);
      resort(byEnd, ends);
      for (let started = 0, ended = 0, load = 0; started < byStart.length;) {
        const at = starts[byStart[started]];
        while (started < byStart.length && starts[byStart[started]] === at)
          load += amounts[byStart[started++]];
        while (ended < byEnd.length && ends[byEnd[ended]] <= at) load -= amounts[byEnd[ended++]];
        if (load > capacity) found.push({ resource, at, load });
      }
    }
    return found;
  }

  /** The jobs that make up an overload of the last times. */
  holders({ resource, at }: Overload): number[] {
    return this.demands.resources[resource].users.filter(
      (job) => this.starts[job] <= at && at < this.ends[job],
    );
  }
}

/** An insertion sort, which is linear on what is nearly in order. */
export function resort(items: Int32Array, keys: Float64Array): void {
  for (let next = 1; next < items.length; next++) {
    const item = items[next];
    let place = next;
    for (; place > 0 && keys[items[place - 1]] > keys[item]; place--) items[place] = items[place - 1];
    items[place] = item;
  }
}
