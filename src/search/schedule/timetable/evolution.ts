import type { WorkBudget, Search } from '../work-budget.js';
import { arcBetween, arcsAt, LagGraph, mirror } from '../lag-graph.js';
import type { Problem } from '../problem.js';
import { type Project, projectOf } from './project.js';
import { SerialBuilder, type Timetable } from './serial.js';
import { TabuSearch } from './tabu-search.js';

const FEWEST_MEMBERS = 8;
const MOST_MEMBERS = 200;
/** A tabu search starts from the best timetable, moved at most this share of the way towards another. */
const MOST_BLENDED = 0.7;

const compare = (a: Timetable, b: Timetable): number => a.lateness - b.lateness || a.makespan - b.makespan;

/**
 * A genetic search for a short timetable at known durations, with forward-backward improvement of each child. Where
 * jobs share machines, a tabu search makes most of the children, for as long as its timetables are of use.
 */
export class Evolution {
  /** The population, best first. */
  readonly members: Timetable[] = [];
  private readonly forwards: SerialBuilder;
  private readonly backwards: SerialBuilder;
  /** By event, the latest time that leaves room for all that follows it. */
  private readonly latest: Float64Array;
  /** A lower bound on the makespan. */
  private readonly bound: number;
  private readonly keys: Float64Array;
  private bred = 0;
  private readonly tabu: TabuSearch | undefined;
  /** The steps that breeding is to get before the next tabu search. The first member is always bred. */
  private owedToBreeding = 1;
  /** How many tabu searches in a row have been of no use. */
  private failures = 0;

  constructor(
    private readonly problem: Problem,
    durations: Float64Array,
    /** The total steps that this search will get. A longer search can afford a larger population. */
    private readonly allowance: number,
  ) {
    const { resources, network, origin } = problem;
    this.forwards = new SerialBuilder(projectOf(problem, durations, false), resources);
    this.backwards = new SerialBuilder(projectOf(problem, durations, true), resources);
    const { earliest, jobs } = this.forwards.project;
    const workloads = resources.map(({ users, amounts, capacity }) =>
      users.reduce((sum, job) => sum + (amounts[job] / capacity) * jobs[job].length, 0),
    );
    this.bound = [...earliest, ...workloads].reduce((most, time) => Math.max(most, time));

    const end = network.eventCount;
    const arcs = arcsAt(network, durations).map((arc) =>
      arc.to === origin ? arcBetween(end, arc.from, this.bound + arc.lag) : mirror(arc),
    );
    this.latest = new LagGraph(end + 1, arcs).times.map((tail) => this.bound - tail);
    this.keys = new Float64Array(end);
    this.tabu = TabuSearch.of(problem, durations);
  }

  get best(): Timetable {
    return this.members[0];
  }

  /** With maximum lags, activity lists often give poor timetables, and the complete search does better. */
  get hasMaximumLags(): boolean {
    return this.forwards.project.isOnCycle.includes(1);
  }

  /** Is there any deadline or maximum lag that longer durations could break? */
  get hasLimits(): boolean {
    const { arcs, origin } = this.forwards.project;
    return this.hasMaximumLags || arcs.target.includes(origin);
  }

  /** Takes in a timetable that was found some other way, and that meets every lag. */
  adopt(times: Float64Array): void {
    const list = this.forwards.project.nodes.toSorted((a, b) => times[a] - times[b]);
    this.admit({ list, times, lateness: 0, makespan: times.reduce((a, b) => Math.max(a, b)) }, Infinity);
  }

  get project(): Project {
    return this.forwards.project;
  }

  /** Takes in times that may break some lag or capacity. */
  adoptRepaired(times: Float64Array): void {
    this.admit(this.rebuild(times), Infinity);
  }

  /** Breeds at least one timetable, and goes on until the budget is spent or the best is good `enough`. */
  *run(budget: WorkBudget, enough = this.bound): Search<void> {
    do {
      if (this.tabu && this.owedToBreeding <= 0) yield* this.searchMachineOrders(this.tabu, budget, enough);
      else this.breed(budget);
      if (budget.pauseIsDue()) yield;
    } while (budget.left > 0 && (this.best.lateness > 0 || this.best.makespan > enough));
  }

  private get builderSteps(): number {
    return this.forwards.steps + this.backwards.steps;
  }

  private breed(budget: WorkBudget): void {
    const before = this.builderSteps;
    const children = (this.allowance * this.bred++) / Math.max(1, before);
    const size = Math.min(MOST_MEMBERS, Math.max(FEWEST_MEMBERS, Math.sqrt(children)));
    this.admit(this.improve(this.members.length < size ? this.newMember() : this.child()), size);
    budget.spend(this.builderSteps - before);
    this.owedToBreeding -= this.builderSteps - before;
  }

  /**
   * Runs a tabu search, or goes on with one that the last budget cut short. It leaves out the resources that are not
   * machines, so its timetable may have to be stretched. Each time that this happens in vain, breeding gets a turn
   * twice as long.
   */
  private *searchMachineOrders(tabu: TabuSearch, budget: WorkBudget, enough: number): Search<void> {
    const spent = budget.spent;
    const times = yield* tabu.run(() => this.blend(), budget, enough);
    let isUseful = false;
    if (times) {
      const before = this.builderSteps;
      const built = this.rebuild(times);
      budget.spend(this.builderSteps - before);
      isUseful = compare(built, this.best) < 0 || built.makespan <= times.reduce((a, b) => Math.max(a, b));
      this.admit(built, Math.max(FEWEST_MEMBERS, this.members.length - 1));
    }
    this.failures = isUseful ? 0 : this.failures + 1;
    if (!isUseful) this.owedToBreeding = (budget.spent - spent) * 2 ** this.failures;
    else if (tabu.hasEnded) this.owedToBreeding = 1;
  }

  /** Times between those of the best member and of a random one. They keep every lag that both keep. */
  private blend(): Float64Array {
    const { random } = this.problem;
    const other = this.members[Math.floor(random() * this.members.length)].times;
    const weight = this.failures > 0 ? 0 : MOST_BLENDED * random();
    return this.best.times.map((time, event) => time + weight * (other[event] - time));
  }

  /** The timetable that delays the given times as little as it must, and is then packed. */
  private rebuild(times: Float64Array): Timetable {
    const { earliest, nodes } = this.project;
    const floor = times.map((time, event) => Math.max(time, earliest[event]));
    const inTurn = nodes.toSorted((a, b) => floor[a] - floor[b]);
    return this.improve(this.forwards.build(inTurn, floor.slice(), floor));
  }

  private admit(timetable: Timetable, size: number): void {
    const { members } = this;
    const isTwin = (member: Timetable): boolean =>
      compare(member, timetable) === 0 &&
      member.times.every((time, event) => time === timetable.times[event]);
    if (members.length >= size && members.some(isTwin)) return;
    const place = members.findIndex((member) => compare(timetable, member) <= 0);
    members.splice(place < 0 ? members.length : place, 0, timetable);
    if (members.length > size + 1) members.pop();
  }

  /** A new member, with the most urgent nodes first. Every member after the first has noise added to that order. */
  private newMember(): Timetable {
    const { random } = this.problem;
    const { keys, latest } = this;
    const noise = this.members.length === 0 ? 0 : random() * 0.5 * this.bound;
    for (let event = 0; event < keys.length; event++) keys[event] = latest[event] + noise * random();
    return this.forwards.build(
      this.forwards.project.nodes.toSorted((a, b) => keys[a] - keys[b]),
      keys,
    );
  }

  /**
   * Two-point crossover and mutation: the mother's list, with one stretch in the father's order and a few nodes moved.
   */
  private child(): Timetable {
    const { members, keys } = this;
    const below = (count: number): number => Math.floor(this.problem.random() * count);
    const [mother, father] = [0, 1].map(() => members[below(members.length)].list);
    const count = mother.length;
    const [from, to] = [below(count), below(count + 1)].sort((a, b) => a - b);
    const nodes = new Int32Array(count);
    keys.fill(-1);
    let filled = 0;
    const fill = (parent: Int32Array, until: number): void => {
      for (let next = 0; filled < until; next++) {
        if (keys[parent[next]] < 0) keys[(nodes[filled] = parent[next])] = filled++;
      }
    };
    fill(mother, from);
    fill(father, to);
    fill(mother, count);
    for (let moves = 1 + below(3); moves > 0; moves--) keys[nodes[below(count)]] += below(41) - 20;
    return this.forwards.build(nodes, keys);
  }

  /** Packs the timetable against its end, and then against its start again, which closes gaps. */
  private improve(timetable: Timetable): Timetable {
    const again = this.repack(this.repack(timetable, this.backwards), this.forwards);
    return compare(again, timetable) <= 0 ? again : timetable;
  }

  private repack({ list, times }: Timetable, builder: SerialBuilder): Timetable {
    const { keys } = this;
    const { nodeOf } = builder.project;
    for (let event = 0; event < keys.length; event++) keys[event] = -times[event];
    const nodes = new Int32Array(list.length);
    for (let at = 0; at < list.length; at++) nodes[list.length - 1 - at] = nodeOf[list[at]];
    return builder.build(nodes, keys);
  }
}
