import type { Random } from '../../../nature/random.js';
import { NONE } from '../../../plan/network.js';
import type { Problem, Resource } from '../problem.js';
import type { Search, WorkBudget } from '../work-budget.js';
import { DisjunctiveGraph, type LongestPaths } from './disjunctive-graph.js';
import { hasPositiveCycle, projectOf } from './project.js';

/** With fewer jobs on machines than this, the genetic search does as well alone. */
const FEWEST_JOBS = 30;
/** The most jobs that one move passes. It keeps a long block from taking quadratic time. */
const REACH = 30;
/** A move may not be undone for a random number of moves, from this many to twice as many. */
const TENURE = 6;
/** A search ends after this many moves for each job with no better order. */
const PATIENCE_PER_JOB = 30;
/** Pairs of nodes are hashed to this many bits. A collision only makes another move tabu for a while. */
const HASH_BITS = 14;

const hashOf = (first: number, second: number): number =>
  Math.imul(Math.imul(first, 0x9e3779b1) ^ second, 0x85ebca6b) >>> (32 - HASH_BITS);

/** A resource is a machine if no two of its users fit together. */
function isMachine({ shares, capacity }: Resource): boolean {
  const [least, next] = shares.toSorted((a, b) => a - b);
  return least + next > capacity;
}

/**
 * A tabu search for the order of jobs on machines. A block is a run of jobs on the critical path that follow each other
 * on one machine. Each move takes a job to an end of its block, or from an end into the block. Moves are ranked by the
 * estimate of Balas and Vazacopoulos, and the best is made unless it undoes a recent one.
 */
export class TabuSearch {
  /** The moves made since the search last found a better order. It is infinite if no move is left. */
  private sinceBest = Infinity;
  /** The best times since `start`, by node. */
  private readonly bestHeads: Float64Array;
  private bestLength = Infinity;
  private meetsDeadlines = false;
  /** The makespan to reach with every deadline met. */
  private target = 0;
  private moves = 0;
  /** By pair of nodes, the move until which the first may not be put before the second. */
  private readonly tabuUntil = new Int32Array(2 ** HASH_BITS);
  /** By a node and the one that it was to pass, the move until which that is taken to break a lag. */
  private readonly barredUntil = new Int32Array(2 ** HASH_BITS);
  /** By node, the last move whose critical path reached it, and the last block that held it. */
  private readonly reachedAt: Int32Array;
  private readonly heldBy: Int32Array;
  private blocks = 0;
  /** The visits of the block in hand. */
  private readonly block: Int32Array;
  /** By place in the block: the node, its length, and the head and tail that it would have without that machine. */
  private readonly nodes: Int32Array;
  private readonly lengths: Float64Array;
  private readonly ownHeads: Float64Array;
  private readonly ownTails: Float64Array;
  private readonly shifted = new Float64Array(REACH);
  /** The best move so far, as two visits. */
  private readonly choice = { visit: NONE, past: NONE, isLater: false, score: Infinity, ties: 0 };

  private constructor(
    private readonly graph: DisjunctiveGraph,
    private readonly random: Random,
    private readonly patience: number,
  ) {
    const count = graph.lengths.length;
    this.bestHeads = new Float64Array(count);
    this.reachedAt = new Int32Array(count);
    this.heldBy = new Int32Array(count);
    this.block = new Int32Array(count);
    this.nodes = new Int32Array(count);
    this.lengths = new Float64Array(count);
    this.ownHeads = new Float64Array(count);
    this.ownTails = new Float64Array(count);
  }

  /** Returns nothing if few jobs use machines, or if one of them cannot be as short as its min. */
  static of(problem: Problem, durations: Float64Array): TabuSearch | undefined {
    const machines = problem.resources.filter(isMachine).map(({ users }) => users);
    const jobs = new Set(machines.flat());
    if (jobs.size < FEWEST_JOBS) return undefined;
    const project = projectOf(problem, durations, false, jobs);
    if (hasPositiveCycle(project)) return undefined;
    return new TabuSearch(
      new DisjunctiveGraph(project, machines),
      problem.random,
      PATIENCE_PER_JOB * jobs.size,
    );
  }

  get hasEnded(): boolean {
    return this.sinceBest >= this.patience;
  }

  /**
   * Searches until it stalls, the budget is spent, or it meets every deadline with a makespan that is short `enough`.
   * If the last search has ended, a new one starts from the order of `firstTimes`. Returns the best times by event, or
   * nothing if that first order breaks a maximum lag. The times may overbook a resource that is not a machine.
   */
  *run(firstTimes: () => Float64Array, budget: WorkBudget, enough: number): Search<Float64Array | undefined> {
    const { graph } = this;
    const isStarted = !this.hasEnded || this.start(firstTimes());
    for (;;) {
      budget.spend(graph.steps);
      graph.steps = 0;
      if (budget.pauseIsDue()) yield;
      if (this.hasEnded || budget.left === 0) break;
      this.advance();
      if (this.meetsDeadlines && this.bestLength <= enough) this.sinceBest = Infinity;
    }
    const { nodeOf, offset } = graph.project;
    return isStarted ? offset.map((time, event) => this.bestHeads[nodeOf[event]] + time) : undefined;
  }

  /** Starts again from the order of a timetable. Returns false if that order breaks a maximum lag. */
  private start(times: Float64Array): boolean {
    const { graph } = this;
    this.sinceBest = Infinity;
    if (!graph.load(times)) return false;
    // No order takes this long, so at first only the deadlines count.
    this.target = graph.lengths.reduce((sum, length) => sum + length, 2 * graph.makespan);
    if (!graph.aimAt(this.target)) return false;
    // What was tabu in the last search is so no longer.
    this.moves += 4 * TENURE;
    this.keepAsBest(graph.length);
    return true;
  }

  /** Makes one move. */
  private advance(): void {
    const { graph, choice } = this;
    this.moves++;
    this.sinceBest++;
    choice.visit = NONE;
    choice.score = Infinity;
    this.followCriticalPath();
    if (choice.visit === NONE) this.sinceBest = Infinity;
    else if (this.makeMove()) {
      const { length } = graph;
      if (length < this.bestLength) this.keepAsBest(length);
    }
  }

  private keepAsBest(length: number): void {
    const { graph } = this;
    this.bestHeads.set(graph.heads.times.subarray(0, -1));
    this.bestLength = length;
    this.sinceBest = 0;
    this.meetsDeadlines = length <= this.target;
    if (!this.meetsDeadlines) return;
    this.bestLength = graph.makespan;
    this.target = this.bestLength - 1;
    if (!graph.aimAt(this.target)) this.sinceBest = Infinity;
  }

  private makeMove(): boolean {
    const { graph, tabuUntil, nodes } = this;
    const { visitor, heads, tails } = graph;
    const { visit, past, isLater } = this.choice;
    const node = visitor[visit];
    const until = this.moves + TENURE + Math.floor(this.random() * (TENURE + 1));
    let count = 0;
    for (let passed = visit; passed !== past;) {
      passed = (isLater ? tails : heads).previous[passed];
      nodes[count++] = visitor[passed];
    }
    if (!graph.move(node, visitor[past], isLater ? heads : tails)) {
      this.barredUntil[hashOf(node, visitor[past])] = until + 2 * TENURE;
      return false;
    }
    for (let at = 0; at < count; at++)
      tabuUntil[isLater ? hashOf(node, nodes[at]) : hashOf(nodes[at], node)] = until;
    return true;
  }

  /** Follows one critical path, chosen at random, and weighs the moves in each of its blocks. */
  private followCriticalPath(): void {
    const { graph, block } = this;
    const { tails, firstVisit, visitor } = graph;
    let size = 0;
    for (let node = this.criticalSource(); node !== NONE;) {
      this.reachedAt[node] = this.moves;
      let arc = this.criticalArc(node, tails.arcs);
      // Two jobs may be neighbours on several machines. Keep to the block's machine, so that the block stays whole.
      if (size > 0 && arc !== NONE) {
        const onward = tails.arcs.start[node] + block[size - 1] - firstVisit[node];
        if (tails.arcs.target[onward] === tails.arcs.target[arc]) arc = onward;
      }
      const visit = firstVisit[node] + arc - tails.arcs.start[node];
      const isOnMachine = arc !== NONE && visit < firstVisit[node + 1];
      if (size > 0 && !(isOnMachine && visit === block[size - 1])) {
        this.weighBlock(size);
        size = 0;
      }
      if (isOnMachine) {
        if (size === 0) block[size++] = visit;
        node = visitor[(block[size++] = tails.previous[visit])];
      } else if (arc !== NONE) node = tails.arcs.target[arc];
      else {
        const backArc = this.criticalArc(node, tails.backArcs);
        node = backArc === NONE ? NONE : tails.backArcs.target[backArc];
      }
    }
  }

  private criticalSource(): number {
    const { graph } = this;
    const { length } = graph;
    let chosen = NONE;
    let ties = 0;
    for (const node of graph.sources) {
      if (graph.lengthFrom(node) === length && (++ties === 1 || this.random() * ties < 1)) chosen = node;
    }
    return chosen;
  }

  /** One of the arcs that give a node its tail, or `NONE`. */
  private criticalArc(node: number, { start, target, weight }: LongestPaths['arcs']): number {
    const { times } = this.graph.tails;
    let chosen = NONE;
    let ties = 0;
    for (let arc = start[node]; arc < start[node + 1]; arc++) {
      if (times[target[arc]] + weight[arc] !== times[node] || this.reachedAt[target[arc]] === this.moves)
        continue;
      if (++ties === 1 || this.random() * ties < 1) chosen = arc;
    }
    this.graph.steps += 1 + (start[node + 1] - start[node]) / 2;
    return chosen;
  }

  private weighBlock(size: number): void {
    const { graph, block, nodes } = this;
    const { heads, tails } = graph;
    this.blocks++;
    for (let at = 0; at < size; at++) this.heldBy[(nodes[at] = graph.visitor[block[at]])] = this.blocks;
    for (let at = 0; at < size; at++) {
      this.lengths[at] = graph.lengths[nodes[at]];
      this.ownHeads[at] = this.timeOffMachine(block[at], heads);
      this.ownTails[at] = this.timeOffMachine(block[at], tails);
    }
    graph.steps += 5 * size;
    // A block that starts at 0 gains nothing from a new first job, nor one that ends the plan from a new last job.
    const last = size - 1;
    const isOpenAtStart = heads.times[nodes[0]] > 0;
    const isOpenAtEnd = tails.times[nodes[last]] > 0;
    for (let gap = 1; gap <= Math.min(last, REACH); gap++) {
      if (gap < last ? isOpenAtStart : isOpenAtStart || isOpenAtEnd) {
        this.weighMove(0, gap);
        if (gap > 1) this.weighMove(gap, 0);
      }
      if (gap < last && isOpenAtEnd) {
        this.weighMove(last - gap, last);
        if (gap > 1) this.weighMove(last, last - gap);
      }
    }
  }

  /** The head or tail that a visit's node gets from its lags and its other machines, without the block's other jobs. */
  private timeOffMachine(visit: number, { arcs, floor, times, previous }: LongestPaths): number {
    const { visitor, firstVisit, lengths } = this.graph;
    const node = visitor[visit];
    let time = floor[node];
    let arc = arcs.start[node];
    for (let other = firstVisit[node]; other < firstVisit[node + 1]; other++, arc++) {
      if (other === visit) continue;
      let before = previous[other];
      while (before !== NONE && this.heldBy[visitor[before]] === this.blocks) before = previous[before];
      if (before !== NONE) time = Math.max(time, times[visitor[before]] + lengths[visitor[before]]);
    }
    for (; arc < arcs.start[node + 1]; arc++)
      time = Math.max(time, times[arcs.target[arc]] + arcs.weight[arc]);
    return time;
  }

  /** Weighs moving the job at one place in the block to just past the job at another. */
  private weighMove(from: number, to: number): void {
    const { graph, nodes, lengths, shifted, tabuUntil, moves } = this;
    const isLater = to > from;
    const direction = isLater ? 1 : -1;
    const along = isLater ? graph.heads : graph.tails;
    const against = isLater ? graph.tails : graph.heads;
    const before = isLater ? this.ownHeads : this.ownTails;
    const after = isLater ? this.ownTails : this.ownHeads;
    const count = (to - from) * direction;
    const node = nodes[from];
    // A longer path from the moved job may lead to the other one, and the move would then make a cycle.
    if (count > 1 && after[from] > against.times[nodes[to]] + lengths[to]) return;
    if (this.barredUntil[hashOf(node, nodes[to])] > moves) return;

    let isTabu = false;
    let time = this.timeOnMachine(this.block[from], along);
    for (let passed = 0, at = from + direction; passed < count; passed++, at += direction) {
      shifted[passed] = Math.max(time, before[at]);
      time = shifted[passed] + lengths[at];
      isTabu ||= tabuUntil[isLater ? hashOf(nodes[at], node) : hashOf(node, nodes[at])] > moves;
    }
    let rest = Math.max(after[from], this.timeOnMachine(this.block[to], against)) + lengths[from];
    let estimate = Math.max(time, before[from]) + rest;
    for (let passed = count - 1, at = to; passed >= 0; passed--, at -= direction) {
      rest = Math.max(rest, after[at]) + lengths[at];
      estimate = Math.max(estimate, shifted[passed] + rest);
    }
    graph.steps += 4 + count;
    // A tabu move is made if it promises the best order yet. Failing any other move, a random one is made.
    this.consider(from, to, isTabu && estimate >= this.bestLength ? Infinity : estimate);
  }

  /** The head or tail that a visit gets from its neighbour on the machine. */
  private timeOnMachine(visit: number, { previous, times }: LongestPaths): number {
    if (previous[visit] === NONE) return -Infinity;
    const neighbour = this.graph.visitor[previous[visit]];
    return times[neighbour] + this.graph.lengths[neighbour];
  }

  private consider(from: number, to: number, score: number): void {
    const { choice } = this;
    if (score > choice.score) return;
    choice.ties = score < choice.score || choice.visit === NONE ? 1 : choice.ties + 1;
    if (choice.ties > 1 && this.random() * choice.ties >= 1) return;
    choice.visit = this.block[from];
    choice.past = this.block[to];
    choice.isLater = to > from;
    choice.score = score;
  }
}
