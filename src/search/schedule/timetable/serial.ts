import { NONE } from '../../../plan/network.js';
import type { Resource } from '../problem.js';
import { sortNearlySorted } from '../../../plan/resources/overloads.js';
import { Profile } from './profile.js';
import type { Project } from './project.js';

/** Times within capacity, by event, and the list of nodes that gives them. */
export interface Timetable {
  readonly list: Int32Array;
  readonly times: Float64Array;
  readonly makespan: number;
  /** By how much its maximum lags and deadlines are missed, in all. */
  readonly lateness: number;
}

const LIFTS_PER_NODE = 4;

/**
 * Serial schedule generation: places each node of a list as early as it fits. Where that breaks a maximum lag,
 * the node at its other end is lifted out and placed again, later.
 */
export class SerialBuilder {
  private ownSteps = 0;
  private readonly profile: Profile;
  private readonly mostLifts: number;
  /** By node, the job that starts there and the job that ends there but starts elsewhere. */
  private readonly starting: Int32Array;
  private readonly ending: Int32Array;
  private readonly heldUntil: Float64Array;
  /** By node, its position in the list once it is placed, and otherwise `NONE`. */
  private readonly placedAt: Int32Array;
  private readonly isListed: Uint8Array;
  private times: Float64Array;
  private liftsLeft = 0;
  private position = 0;

  constructor(
    readonly project: Project,
    resources: readonly Resource[],
  ) {
    const { nodes, nodeOf, jobs } = project;
    this.mostLifts = LIFTS_PER_NODE * nodes.length;
    this.profile = new Profile(resources, jobs.length, jobs.length + this.mostLifts);
    this.starting = new Int32Array(nodeOf.length).fill(NONE);
    this.ending = this.starting.slice();
    this.placedAt = this.starting.slice();
    this.isListed = new Uint8Array(nodeOf.length);
    this.heldUntil = new Float64Array(jobs.length);
    this.times = project.earliest;
    jobs.forEach(({ start, end }, job) => {
      this.starting[start] = job;
      if (nodeOf[end] !== start) this.ending[nodeOf[end]] = job;
    });
  }

  get steps(): number {
    return this.ownSteps + this.profile.steps;
  }

  /**
   * Builds from the nodes in the order of `keys`, as far as their prerequisites allow. It sorts `nodes`. No node starts
   * before its time in `earliest`.
   */
  build(nodes: Int32Array, keys: Float64Array, earliest = this.project.earliest): Timetable {
    const { nodeOf, offset, arcs, pinned } = this.project;
    for (const node of pinned) keys[node] = -Infinity;
    sortNearlySorted(nodes, keys);
    const list = this.afterPrerequisites(nodes);
    const times = (this.times = earliest.slice());
    this.placedAt.fill(NONE);
    this.profile.clear();
    this.liftsLeft = this.mostLifts;
    for (this.position = 0; this.position < list.length;) {
      const node = list[this.position++];
      if (this.placedAt[node] === NONE) this.place(node);
    }

    let [makespan, lateness] = [0, 0];
    for (let event = 0; event < times.length; event++) {
      times[event] = times[nodeOf[event]] + offset[event];
      makespan = Math.max(makespan, times[event]);
      for (let arc = arcs.start[event]; arc < arcs.start[event + 1]; arc++)
        lateness += Math.max(0, times[event] + arcs.weight[arc] - times[arcs.target[arc]]);
    }
    this.ownSteps += 100 + 4 * times.length + arcs.target.length + (list.length * list.length) / 200;
    return { list, times, makespan, lateness };
  }

  private afterPrerequisites(nodes: Int32Array): Int32Array {
    const { start, target } = this.project.prerequisites;
    const isListed = this.isListed.fill(0);
    const list = new Int32Array(nodes.length);
    const waiting: number[] = [];
    for (let next = 0, count = 0; count < list.length;) {
      const node = waiting.pop() ?? nodes[next++];
      if (isListed[node]) continue;
      let edge = start[node];
      while (edge < start[node + 1] && isListed[target[edge]]) edge++;
      if (edge < start[node + 1]) waiting.push(node, target[edge]);
      else isListed[(list[count++] = node)] = 1;
    }
    return list;
  }

  private place(node: number): void {
    const { times, profile } = this;
    const { jobs, nodeOf, offset } = this.project;
    const job = this.starting[node];
    if (job !== NONE) {
      const { end, length } = jobs[job];
      const until = times[nodeOf[end]] + offset[end];
      times[node] = profile.firstFit(job, times[node], length, until);
      this.heldUntil[job] = Math.max(times[node] + length, until);
      profile.book(job, times[node], this.heldUntil[job], 1);
    }
    this.placedAt[node] = this.position - 1;
    this.pushOthers(node);
  }

  /**
   * Pushes later the nodes that must follow `first`. Only a node on a cycle passes the push on at once. Any other does
   * so when it is placed.
   */
  private pushOthers(first: number): void {
    const { times } = this;
    const { arcs, origin, isOnCycle, jobs, offset } = this.project;
    const queue = [first];
    for (const node of queue) {
      this.ownSteps += 2 + ((arcs.start[node + 1] - arcs.start[node]) >> 1);
      for (let arc = arcs.start[node]; arc < arcs.start[node + 1]; arc++) {
        const other = arcs.target[arc];
        const time = times[node] + arcs.weight[arc];
        if (time <= times[other] || other === origin || !this.lift(other)) continue;
        const job = this.ending[other];
        if (job !== NONE && time + offset[jobs[job].end] > this.heldUntil[job]) this.lift(jobs[job].start);
        times[other] = time;
        if (isOnCycle[other]) queue.push(other);
      }
    }
  }

  /** Unschedules a placed node. Returns false if it has to stay, because too many have been lifted already. */
  private lift(node: number): boolean {
    if (this.placedAt[node] === NONE) return true;
    if (this.liftsLeft-- <= 0) return false;
    const job = this.starting[node];
    if (job !== NONE) this.profile.book(job, this.times[node], this.heldUntil[job], -1);
    this.position = Math.min(this.position, this.placedAt[node]);
    this.placedAt[node] = NONE;
    return true;
  }
}
