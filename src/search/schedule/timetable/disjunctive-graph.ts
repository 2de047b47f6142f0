import {
  type Adjacency,
  buildAdjacency,
  depthFirst,
  type EdgeVisitor,
  forEachEdge,
} from '../../../base/adjacency.js';
import { NONE } from '../../../plan/network.js';
import type { Project } from './project.js';

/** Maximum lags that still raise a time after this many sweeps are taken to contradict the order. */
const MOST_SWEEPS = 12;

/**
 * The longest paths in one direction of time. Forwards they are heads: the time before each node starts. Backwards they
 * are tails: the time from each node's end to the makespan. "Previous" means in this direction.
 */
export class LongestPaths {
  /** By node. One more entry, at minus infinity, stands for the job before a machine's first. */
  readonly times: Float64Array;
  /** By node, the time that it has if no arc delays it. */
  readonly floor: Float64Array;
  /** The arcs into each node. First comes one for each of its visits, from the previous job on that machine. */
  readonly arcs: Adjacency;
  /** The arcs into each node that the order need not follow. Only a maximum lag makes them. */
  readonly backArcs: Adjacency;
  /** By visit, the previous visit to the same machine, or `NONE`. */
  readonly previous: Int32Array;
  private readonly raised: Float64Array;
  private readonly raisable: Int32Array;
  private isAnyRaised = false;

  constructor(
    private readonly graph: DisjunctiveGraph,
    readonly direction: 1 | -1,
    listArcs: (add: EdgeVisitor) => void,
    listBackArcs: (add: EdgeVisitor) => void,
  ) {
    const { lengths, visitor } = graph;
    const count = lengths.length;
    const into = (add: EdgeVisitor): EdgeVisitor =>
      direction === 1
        ? (from, to, lag) => add(to, from, lag)
        : (from, to, lag) => add(from, to, lag - lengths[from] + lengths[to]);
    this.arcs = buildAdjacency(count + 1, (add) => {
      for (const node of visitor) add(node, count, 0);
      listArcs(into(add));
    });
    const backArcs = (this.backArcs = buildAdjacency(count, (add) => listBackArcs(into(add))));
    this.raisable = graph.order.filter((node) => backArcs.start[node] < backArcs.start[node + 1]);
    this.times = new Float64Array(count + 1).fill(-Infinity);
    this.floor = new Float64Array(count);
    this.raised = new Float64Array(count);
    this.previous = new Int32Array(visitor.length);
  }

  setPrevious(visit: number, previous: number): void {
    const { visitor, firstVisit, lengths } = this.graph;
    const node = visitor[visit];
    const arc = this.arcs.start[node] + visit - firstVisit[node];
    this.previous[visit] = previous;
    this.arcs.target[arc] = previous === NONE ? lengths.length : visitor[previous];
    this.arcs.weight[arc] = previous === NONE ? 0 : lengths[visitor[previous]];
  }

  /** Works out the times again, from a place in the order on. Returns false if the maximum lags allow none. */
  update(from?: number): boolean {
    const { times, raised, floor, graph } = this;
    const { start, target, weight } = this.backArcs;
    const first = this.direction === 1 ? 0 : graph.order.length - 1;
    this.sweep(this.isAnyRaised ? first : (from ?? first), floor);
    this.isAnyRaised = false;
    for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
      let soonest = NONE;
      for (const node of this.raisable) {
        for (let arc = start[node]; arc < start[node + 1]; arc++) {
          if (times[target[arc]] + weight[arc] <= times[node]) continue;
          if (!this.isAnyRaised) raised.set(floor);
          this.isAnyRaised = true;
          raised[node] = times[node] = times[target[arc]] + weight[arc];
          const place = graph.places[node];
          if (soonest === NONE || (place - soonest) * this.direction < 0) soonest = place;
        }
      }
      graph.steps += target.length / 2;
      if (soonest === NONE) return true;
      this.sweep(soonest, raised);
    }
    return false;
  }

  private sweep(from: number, floor: Float64Array): void {
    const { times, direction, graph } = this;
    const { start, target, weight } = this.arcs;
    const { order } = graph;
    const end = direction === 1 ? order.length : -1;
    for (let place = from; place !== end; place += direction) {
      const node = order[place];
      let time = floor[node];
      for (let arc = start[node], last = start[node + 1]; arc < last; arc++)
        time = Math.max(time, times[target[arc]] + weight[arc]);
      times[node] = time;
    }
    graph.steps += (Math.abs(end - from) * (1 + target.length / order.length)) / 3;
  }
}

/**
 * A project with an order of the jobs on each machine, and the longest paths that follow from it. A machine is a
 * resource that no two jobs can hold at once, and a visit is one job's use of one machine. Other resources are left out.
 *
 * One topological order of all the nodes gives the order on every machine, so those orders never make a cycle.
 */
export class DisjunctiveGraph {
  /** The work done since the search last charged it to a budget. */
  steps = 0;
  readonly order: Int32Array;
  /** By node, its place in `order`. */
  readonly places: Int32Array;
  /** By node, how long it holds its machines. */
  readonly lengths: Float64Array;
  /** The visits of a node are those from `firstVisit[node]` up to the next node's. */
  readonly firstVisit: Int32Array;
  /** By visit, its node and its machine. */
  readonly visitor: Int32Array;
  readonly machineOf: Int32Array;
  readonly heads: LongestPaths;
  readonly tails: LongestPaths;
  /** The nodes at which a critical path may begin. */
  readonly sources: Int32Array;
  /** By node, the time from its start to its last event. */
  private readonly spans: Float64Array;
  private readonly deadlines: { readonly node: number; readonly latest: number }[] = [];
  private readonly isAhead: Uint8Array;
  private readonly behind: Int32Array;

  /** `machines` lists the jobs that use each. The project must have each of those jobs as one node. */
  constructor(
    readonly project: Project,
    private readonly machines: readonly (readonly number[])[],
  ) {
    const { nodeOf, offset, jobs, origin, nodes } = project;
    const count = nodeOf.length;
    this.order = nodes.slice();
    this.places = new Int32Array(count);
    this.isAhead = new Uint8Array(count + 1);
    this.behind = new Int32Array(count);
    this.lengths = new Float64Array(count);
    this.spans = new Float64Array(count);
    nodeOf.forEach((node, event) => (this.spans[node] = Math.max(this.spans[node], offset[event])));
    const visits = buildAdjacency(count, (add) =>
      machines.forEach((users, machine) => {
        for (const job of users) {
          add(jobs[job].start, jobs[job].start, machine);
          this.lengths[jobs[job].start] = jobs[job].length;
        }
      }),
    );
    this.firstVisit = visits.start;
    this.visitor = visits.target;
    this.machineOf = Int32Array.from(visits.weight);

    // Arcs from the origin become release times. They stay only if it is a job, which must not be moved.
    const isKept = (from: number): boolean => from !== origin || this.lengths[from] > 0;
    const arcs = (add: EdgeVisitor): void =>
      forEachEdge(project.prerequisites, (to, from, lag) => isKept(from) && add(from, to, lag));
    const backArcs = (add: EdgeVisitor): void => forEachEdge(project.backArcs, add);
    this.heads = new LongestPaths(this, 1, arcs, backArcs);
    this.tails = new LongestPaths(this, -1, arcs, backArcs);
    const releases = this.heads.floor;
    forEachEdge(project.arcs, (from, to, lag) => {
      if (from === origin) releases[to] = Math.max(releases[to], lag);
      if (to === origin) this.deadlines.push({ node: from, latest: -lag });
    });
    const isImplied = new Uint8Array(count);
    arcs((from, to, lag) => (isImplied[to] |= Number(releases[from] + lag >= releases[to])));
    this.sources = nodes.filter((node) => !isImplied[node]);
  }

  /** The length of the critical path. It is the makespan, unless a deadline is missed by more than `aimAt` allows. */
  get length(): number {
    let longest = 0;
    for (const node of this.sources) longest = Math.max(longest, this.lengthFrom(node));
    this.steps += this.sources.length / 2;
    return longest;
  }

  get makespan(): number {
    const { times } = this.heads;
    this.steps += this.order.length / 2;
    return this.order.reduce((last, node) => Math.max(last, times[node] + this.spans[node]), 0);
  }

  /** The longest path that begins at a node. */
  lengthFrom(node: number): number {
    return this.heads.floor[node] + this.lengths[node] + this.tails.times[node];
  }

  /**
   * Turns each deadline into a tail, so that missing it by 5 counts as much as a makespan of `target` + 5. The
   * critical path is then within the target only if the makespan is, and every deadline is met.
   */
  aimAt(target: number): boolean {
    const { tails, lengths, spans } = this;
    for (const node of this.order) tails.floor[node] = spans[node] - lengths[node];
    for (const { node, latest } of this.deadlines)
      tails.floor[node] = Math.max(tails.floor[node], target - latest - lengths[node]);
    this.steps += this.order.length / 2;
    return tails.update();
  }

  /** Orders the nodes by `times`, as far as the arcs allow. Returns false if that order breaks a maximum lag. */
  load(times: Float64Array): boolean {
    const { nodes, prerequisites } = this.project;
    const inTurn = nodes.toSorted((a, b) => times[a] - times[b]);
    this.steps += 30 * nodes.length;
    return this.setOrder(depthFirst(prerequisites, inTurn).order.subarray(0, nodes.length));
  }

  setOrder(order: Int32Array): boolean {
    const { firstVisit, machineOf } = this;
    const lastVisits = new Int32Array(this.machines.length).fill(NONE);
    this.order.set(order);
    order.forEach((node, place) => {
      this.places[node] = place;
      for (let visit = firstVisit[node]; visit < firstVisit[node + 1]; visit++) {
        link(this.heads, this.tails, lastVisits[machineOf[visit]], visit);
        this.tails.setPrevious(visit, NONE);
        lastVisits[machineOf[visit]] = visit;
      }
    });
    this.steps += 3 * this.visitor.length;
    return this.heads.update() && this.tails.update();
  }

  /**
   * Moves a node to just past `other`, in the direction of `along`. On each of its machines it also passes whatever
   * leads to `other`. Returns false, and changes nothing, if a lag rules that out.
   */
  move(node: number, other: number, along: LongestPaths): boolean {
    const { order, places, isAhead, behind, firstVisit, visitor } = this;
    const { direction } = along;
    const against = along === this.heads ? this.tails : this.heads;
    const from = places[node];
    const to = places[other];
    const isPossible = this.markWhatLeadsTo(other, node, along);
    const saved = isPossible && along.backArcs.target.length > 0 ? order.slice() : undefined;
    for (let visit = firstVisit[node]; isPossible && visit < firstVisit[node + 1]; visit++) {
      let passed = visit;
      for (let next; (next = against.previous[passed]) !== NONE && isAhead[visitor[next]];) passed = next;
      if (passed === visit) continue;
      link(along, against, along.previous[visit], against.previous[visit]);
      link(along, against, visit, against.previous[passed]);
      link(along, against, passed, visit);
    }

    // The marked nodes go first. The moved node and the others follow, each group in its present order.
    let filled = from;
    let waiting = 0;
    for (let place = from; place !== to + direction; place += direction) {
      const each = order[place];
      if (isAhead[each] && isPossible) {
        places[(order[filled] = each)] = filled;
        filled += direction;
      } else behind[waiting++] = each;
      isAhead[each] = 0;
    }
    for (let next = 0; next < waiting; next++, filled += direction)
      places[(order[filled] = behind[next])] = filled;
    this.steps += 10 + Math.abs(to - from);
    if (!isPossible) return false;
    if (along.update(from) && against.update(to)) return true;
    this.setOrder(saved!);
    return false;
  }

  /** Marks `last`, and all that leads to it from after `first`. Returns false if a lag from `first` leads to it. */
  private markWhatLeadsTo(last: number, first: number, { arcs, direction }: LongestPaths): boolean {
    const { order, places, isAhead, firstVisit } = this;
    const from = places[first];
    isAhead[last] = 1;
    for (let place = places[last]; place !== from; place -= direction) {
      const node = order[place];
      if (!isAhead[node]) continue;
      const firstLag = arcs.start[node] + firstVisit[node + 1] - firstVisit[node];
      for (let arc = arcs.start[node]; arc < arcs.start[node + 1]; arc++) {
        const source = arcs.target[arc];
        if (source === first && arc >= firstLag) return false;
        if (source < places.length && (places[source] - from) * direction > 0) isAhead[source] = 1;
      }
    }
    return true;
  }
}

/** Makes two visits neighbours on their machine, with `first` first in the direction of `along`. Either may be `NONE`. */
function link(along: LongestPaths, against: LongestPaths, first: number, second: number): void {
  if (second !== NONE) along.setPrevious(second, first);
  if (first !== NONE) against.setPrevious(first, second);
}
