// Finds the orderings under which every execution of a PDDL plan is as valid as the planner's own.
//
// Input: the `History` of the plan. Output: orderings between its happenings, each with the fact behind it. They keep
// the planner's order wherever two happenings interfere, and so they give every read the same value in every run.
//
// "Each of these before each of those" would be quadratic for a fact that many actions touch. So two large crowds are
// ordered through one barrier, which is an event of our own that follows the first and precedes the second.

import { groupedBy } from '../grouped-by.js';
import type { Sign, StateVariable } from './ground.js';
import type { Access, Happening, History, Invariant, Step } from './history.js';
import { countWhile } from './time.js';

/** One end of an ordering: a happening, and its part in the fact. */
export interface Party {
  readonly happening: Happening;
  readonly variable?: StateVariable;
  /** Absent if the happening only opens or closes an `over all` condition, or is a barrier. */
  readonly access?: Access;
  /** The `over all` condition that it opens or closes. */
  readonly invariant?: Invariant;
  /** For an access, its place among the variable's groups of commuting accesses. Each group precedes the next. */
  readonly group?: number;
}

export interface Ordering {
  readonly earlier: Party;
  readonly later: Party;
  /** The least time between them. */
  readonly gap: number;
  /**
   * - `mutex`: the two use one variable, and PDDL forbids them to coincide.
   * - `invariant`: it protects an `over all` condition.
   * - `repeat`: the later one starts the action that the earlier one ends.
   * - `goal`: one of them is a timed literal that the goal depends on.
   */
  readonly cause: 'mutex' | 'invariant' | 'repeat' | 'goal';
}

interface Span {
  start: number;
  end: number;
}

type Write = Party & { readonly access: Access; readonly group: number };

/** Two crowds are ordered pair by pair if that takes at most this many orderings for each member. */
const MOST_ORDERINGS_EACH = 4;
/** A crowd that has to be ordered again and again is replaced by a barrier once it is larger than this. */
const LARGEST_CARRIED = 8;
/** An ordering counts as this many terms against the limit on grounding. */
const TERMS_PER_ORDERING = 5;

/** `spend` counts work against the limit on grounding. */
export function orderingsOf(history: History, epsilon: number, spend: (work: number) => void): Ordering[] {
  return new Orderer(history, epsilon, spend).orderAll();
}

class Orderer {
  private readonly orderings: Ordering[] = [];
  private readonly writes = new Map<StateVariable, Write[]>();

  constructor(
    private readonly history: History,
    private readonly epsilon: number,
    private readonly spend: (work: number) => void,
  ) {}

  orderAll(): Ordering[] {
    for (const [variable, accesses] of this.history.accesses) this.orderAccesses(variable, accesses);
    this.protectInvariants();
    this.orderWritesWithinInvariants();
    this.orderRepeats();
    this.protectGoal();
    return this.orderings;
  }

  /** Reads commute with each other, and so do adds, deletes, and increases with decreases. All else keeps its order. */
  private orderAccesses(variable: StateVariable, accesses: readonly Access[]): void {
    const kindOf = ({ reads, write }: Access): Access['write'] | 'read' =>
      write && reads ? 'set' : (write ?? 'read');
    const groups: Write[][] = [];
    accesses.forEach((access, at) => {
      const kind = kindOf(access);
      if (at === 0 || kind === 'set' || kind !== kindOf(accesses[at - 1])) groups.push([]);
      groups.at(-1)!.push({ happening: access.happening, variable, access, group: groups.length });
    });
    for (let at = 1; at < groups.length; at++) this.connect(groups[at - 1], groups[at], 'mutex');
    this.writes.set(variable, groups.filter(([{ access }]) => access.write).flat());
  }

  /**
   * A step starts after the writes that its `over all` condition relies on, and ends before those that could break it.
   * A write that can only help is free to come at any time while the step runs, or after that.
   */
  private protectInvariants(): void {
    const uses = this.history.invariants.flatMap((invariant) =>
      Array.from(invariant.signs, ([variable, sign]) => ({ invariant, variable, sign })),
    );
    for (const [variable, ofVariable] of groupedBy(uses, (use) => use.variable)) {
      const writes = this.writes.get(variable) ?? [];
      for (const [sign, same] of writes.length > 0 ? groupedBy(ofVariable, (use) => use.sign) : []) {
        const parties = (side: 'first' | 'last'): Party[] =>
          same.map(({ invariant }) => ({ happening: invariant.step[side], variable, invariant }));
        this.orderByTime(
          writes.filter((write) => helps(write, sign)),
          parties('first'),
        );
        this.orderByTime(
          parties('last'),
          writes.filter((write) => harms(write, sign)),
        );
      }
    }
  }

  /**
   * A condition such as `(or a b)` or `(>= fuel 0)` can also be broken by writes that change places while the step
   * runs. So each harmful one waits for the helpful ones that the planner put no later.
   */
  private orderWritesWithinInvariants(): void {
    const rangeWithin = (variable: StateVariable, { start, end }: Span): [number, number] => {
      const writes = this.writes.get(variable) ?? [];
      return [
        countWhile(writes, ({ happening }) => happening.time <= start),
        countWhile(writes, ({ happening }) => happening.time < end),
      ];
    };
    // Conditions that are exposed to the same changes share their orderings, so that overlaps cost nothing more.
    const exposed = this.history.invariants.flatMap(({ step, signs, isLiteral }) => {
      const changing = [...signs].filter(([variable]) => {
        const [from, to] = rangeWithin(variable, step);
        return from < to;
      });
      return isLiteral ? [] : [{ step, changing }];
    });
    const keyOf = ({ changing }: (typeof exposed)[number]): string =>
      changing.map(([{ name }, sign]) => sign + name).join();

    for (const alike of groupedBy(exposed, keyOf).values()) {
      const [{ changing }] = alike;
      for (const span of mergedSpans(alike.map(({ step }) => step))) {
        const within = (counts: typeof helps): Party[] =>
          changing.flatMap(([variable, sign]) => {
            const inside = this.writes.get(variable)!.slice(...rangeWithin(variable, span));
            this.spend(inside.length);
            // The groups of different variables say nothing about each other.
            return inside
              .filter((write) => counts(write, sign))
              .map((write) => (changing.length > 1 ? { ...write, group: undefined } : write));
          });
        this.orderByTime(within(helps), within(harms));
      }
    }
  }

  /** An action that the plan repeats is not started again while it is still running, unless the planner did so. */
  private orderRepeats(): void {
    const previous = new Map<string, Step>();
    for (const step of this.history.steps) {
      const before = previous.get(step.ground);
      if (before && before.end <= step.start && before.start < step.start)
        this.add({ happening: before.last }, { happening: step.first }, 'repeat');
      previous.set(step.ground, step);
    }
  }

  /** The goal is judged when the plan ends. So the plan outlasts a timed literal that it needs, and ends before one that undoes it. */
  private protectGoal(): void {
    const { goal, steps, end, isGoalMetAtEnd } = this.history;
    const lastStep = steps.findLast((step) => step.end === end)!;
    let threat: Write | undefined;
    for (const [variable, sign] of goal) {
      for (const write of this.writes.get(variable) ?? []) {
        const { kind, time } = write.happening;
        if (kind !== 'timed') continue;
        if (time <= end && helps(write, sign)) this.add(write, { happening: lastStep.last }, 'goal');
        if (time > end && harms(write, sign) && !(threat && threat.happening.time <= time)) threat = write;
      }
    }
    if (threat && isGoalMetAtEnd)
      for (const step of steps) this.add({ happening: step.last }, threat, 'goal');
  }

  /** Puts each of `firsts` before each of `seconds` that the planner put at the same time or later. */
  private orderByTime(firsts: Party[], seconds: Party[]): void {
    for (const parties of [firsts, seconds]) parties.sort(inPlannedOrder);
    const isDue = (first: Party | undefined, second: Party): boolean =>
      first !== undefined && first.happening.time <= second.happening.time;
    // What the next of `seconds` must follow. A party is dropped once the order of the groups implies the ordering.
    let crowd: Party[] = [];
    let next = 0;
    for (let at = 0; at < seconds.length;) {
      const { group } = seconds[at];
      if (at > 0 && group !== seconds[at - 1].group) crowd = [];
      if (crowd.length > LARGEST_CARRIED) crowd = this.barrierAfter(crowd, 'invariant');
      for (; isDue(firsts[next], seconds[at]); next++) {
        if (next > 0 && firsts[next].group !== firsts[next - 1].group) crowd = [];
        crowd.push(firsts[next]);
      }
      const from = at;
      while (at < seconds.length && seconds[at].group === group && !isDue(firsts[next], seconds[at])) at++;
      crowd = this.connect(crowd, seconds.slice(from, at), 'invariant');
    }
  }

  /** Puts each of `firsts` before each of `seconds`. Returns a crowd that stands for `firsts`, and may be smaller. */
  private connect(firsts: Party[], seconds: readonly Party[], cause: Ordering['cause']): Party[] {
    const isLarge = firsts.length * seconds.length > MOST_ORDERINGS_EACH * (firsts.length + seconds.length);
    const crowd = isLarge ? this.barrierAfter(firsts, cause) : firsts;
    // Timed literals keep their own times, so only the first of them can set a limit.
    const firstTimed = seconds.find(isTimed);
    for (const second of seconds) {
      if (!isTimed(second)) for (const first of crowd) this.add(first, second, cause);
      else if (second === firstTimed) for (const first of firsts) this.add(first, second, cause);
    }
    return crowd;
  }

  /** Adds a barrier after a crowd, and returns what stands for that crowd: the barrier, and its last timed literal. */
  private barrierAfter(crowd: readonly Party[], cause: Ordering['cause']): Party[] {
    const timed = crowd.filter(isTimed).slice(-1);
    const members = crowd.filter((party) => !isTimed(party));
    if (members.length < 2) return [...members, ...timed];
    const { happening, variable } = members.reduce((last, each) =>
      inPlannedOrder(each, last) > 0 ? each : last,
    );
    const barrier: Party = {
      happening: { kind: 'barrier', time: happening.time, rank: happening.rank },
      variable,
    };
    this.history.happenings.push(barrier.happening);
    for (const earlier of members) this.orderings.push({ earlier, later: barrier, gap: 0, cause });
    return [barrier, ...timed];
  }

  /**
   * Keeps two happenings an epsilon apart, or by the planner's own gap if that is smaller, so that the planner's times
   * meet every ordering. The exception is a plan in which the two coincide although PDDL forbids it.
   */
  private add(earlier: Party, later: Party, cause: Ordering['cause']): void {
    const { step, time } = earlier.happening;
    if ((step && step === later.happening.step) || (isTimed(earlier) && isTimed(later))) return;
    const planned = later.happening.time - time;
    const gap = planned === 0 && cause === 'mutex' ? this.epsilon : Math.min(this.epsilon, planned);
    this.spend(TERMS_PER_ORDERING);
    this.orderings.push({ earlier, later, gap, cause });
  }
}

const isTimed = ({ happening }: Party): boolean => happening.kind === 'timed';

const inPlannedOrder = (a: Party, b: Party): number => a.happening.rank - b.happening.rank;

/** Whether a write changes its variable in the direction that a condition with this sign may need. */
function helps({ access: { before, after } }: Write, sign: Sign): boolean {
  return before !== after && !(sign * (after - before) < 0);
}

/** A delete counts even if the fact is already false, since it commutes with the delete that made it so. */
function harms({ access: { before, after, variable } }: Write, sign: Sign): boolean {
  if (!variable.isNumeric) return sign === 0 || after !== Number(sign > 0);
  return before !== after && !(sign * (after - before) > 0);
}

/** The periods in which any of these steps runs. The steps are in the order of their starts. */
function mergedSpans(steps: readonly Step[]): Span[] {
  const spans: Span[] = [];
  for (const { start, end } of steps) {
    const last = spans.at(-1);
    if (last && start < last.end) last.end = Math.max(last.end, end);
    else spans.push({ start, end });
  }
  return spans;
}
