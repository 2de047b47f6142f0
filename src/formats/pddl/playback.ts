// Plays a plan through once at the planner's own times, and records what each event reads and writes.
//
// Knowing the state tells us which conditional effects fire, which write made a fact true, and whether the plan is
// valid. The orderings then give every read the same value in every run, so this one pass speaks for all runs.
//
// Times are in whole millionths, so that events which the planner put at one instant compare as equal.

import FlatQueue from 'flatqueue';
import { exact, grouped } from '../../base/words.js';
import { refuse } from '../refuse.js';
import type { Action, Given, Problem } from './definitions.js';
import type { Effect, Moment } from './formulas.js';
import {
  type Binding,
  conjunctsOf,
  forEachVariable,
  type Grounder,
  holds,
  isImpossible,
  literalText,
  type Quantity,
  type Sign,
  type StateVariable,
  type Test,
  valueOf,
} from './ground.js';
import { type Access, type Happening, History, type Invariant, type Step } from './history.js';
import type { PrintedStep } from './planner-output.js';
import { LATEST_TIME, timeOf, unitsOf } from './time.js';

/** Planners print durations to as few as two decimals. */
const DURATION_TOLERANCE = 0.01;
/** How many variables may be looked at in checking `over all` conditions again. The plan is trusted beyond that. */
const MOST_RECHECKS = 2e7;

export type KnownStep = PrintedStep & Pick<Step, 'ground' | 'label'> & { readonly action: Action };

/** An effect with its objects chosen. It fires unless one of its conditions turns out to be false. */
interface GroundEffect {
  readonly moment: Moment;
  readonly conditions: readonly { readonly moment: Moment; readonly test: Test }[];
  readonly change: Effect['change'];
  readonly target: StateVariable;
  readonly amount: Quantity;
  fires: boolean;
}

/** A test that must keep holding while a step runs. */
interface Watch {
  readonly test: Test;
  readonly signs: ReadonlyMap<StateVariable, Sign>;
  readonly onBroken: () => void;
}

interface Running {
  readonly step: Step;
  readonly binding: Binding;
  readonly action: Action;
  readonly effects: GroundEffect[];
  readonly watches: Watch[];
}

/** The steps are in the order of their starts. `epsilon` separates those of a sequential plan. */
export function playBack(
  problem: Problem,
  steps: readonly KnownStep[],
  grounder: Grounder,
  epsilon: number,
): History {
  return new Playback(problem, grounder, epsilon).play(steps);
}

class Playback {
  private readonly history = new History();
  private readonly running: Running[] = [];
  /** The indices into `running`, by the time of each end. */
  private readonly ends = new FlatQueue<number>();
  /** The watches that a change to a variable may break. */
  private readonly watchers = new Map<StateVariable, Set<Watch>>();
  /** The watches to check once everything at the present instant has happened. */
  private readonly suspects = new Set<Watch>();
  private rechecks = 0;
  private now = 0;

  constructor(
    private readonly problem: Problem,
    private readonly grounder: Grounder,
    private readonly epsilon: number,
  ) {}

  play(steps: readonly KnownStep[]): History {
    const { given } = this.problem;
    for (const { change, target, amount } of given
      .filter(({ time }) => time === undefined)
      .map(this.groundGiven))
      target.value = target.isNumeric ? valueOf(amount) : Number(change === 'add');
    // The next timed literal is last.
    const timed = given
      .filter(({ time }) => time !== undefined)
      .sort((a, b) => a.time! - b.time!)
      .reverse();

    let free = 0;
    for (const step of steps) {
      const start = step.start ?? unitsOf(free);
      checkTime('start', start, step.line);
      this.advanceTo(timeOf(start), timed);
      free = Math.max(free, this.start(step, start) + this.epsilon);
    }
    this.advanceTo(free - this.epsilon, timed);
    this.finish(timed);
    return this.history;
  }

  private readonly groundGiven = ({ change, target, amount }: Given): GroundEffect => {
    const binding = { objects: [], duration: NaN };
    return {
      moment: 'start',
      conditions: [],
      change,
      target: this.grounder.variable(target, binding),
      amount: this.grounder.quantity(amount, binding),
      fires: true,
    };
  };

  /** Plays the timed literals and the ends that come by `time`. At one instant they go before any start. */
  private advanceTo(time: number, timed: Given[]): void {
    for (;;) {
      const nextTimed = timed.length > 0 ? timeOf(timed.at(-1)!.time!) : Infinity;
      const next = Math.min(nextTimed, this.ends.peekValue() ?? Infinity);
      if (next > time) return this.moveClock(time);
      this.moveClock(next);
      if (next < nextTimed) this.end(this.running[this.ends.pop()!]);
      else this.apply(this.history.addHappening(next, 'timed'), [this.groundGiven(timed.pop()!)], 'start');
    }
  }

  private moveClock(time: number): void {
    if (time === this.now) return;
    this.now = time;
    for (const watch of this.suspects) if (!holds(watch.test)) watch.onBroken();
    this.suspects.clear();
  }

  /** Starts a step, and gives the time of its end. */
  private start(printed: KnownStep, start: number): number {
    const { action, line } = printed;
    const { grounder, history, now } = this;
    grounder.line = line;
    const objects = [...printed.arguments];
    const duration = action.isDurative ? (printed.duration ?? this.durationOf(printed)) : 0;
    checkTime('duration', duration, line);
    checkTime('end', start + duration, line);
    const step = history.addStep(printed, action.isDurative, now, timeOf(start + duration));
    const binding = { objects, duration };
    const running: Running = {
      step,
      binding,
      action,
      effects: this.groundEffects(action, binding),
      watches: [],
    };

    this.checkConditions(running, 'start', step.first);
    this.watchInvariants(running);
    this.apply(step.first, running.effects, 'start');
    // A step of no length meets any `over all` condition. A range may lengthen it only if the conditions really hold.
    if (step.end === step.start && !running.watches.every(({ test }) => holds(test)))
      history.onlyWithoutLength.add(step);
    if (action.isDurative) this.ends.push(this.running.push(running) - 1, step.end);
    return step.end;
  }

  private end(running: Running): void {
    const { step, effects, watches } = running;
    this.grounder.line = step.line;
    for (const watch of watches.splice(0)) {
      this.suspects.delete(watch);
      for (const variable of watch.signs.keys()) this.watchers.get(variable)!.delete(watch);
    }
    step.last = this.history.addHappening(step.end, 'end', step);
    this.checkConditions(running, 'end', step.last);
    this.apply(step.last, effects.splice(0), 'end');
  }

  /** The duration that the domain gives a step, where the plan does not say. */
  private durationOf({ action, arguments: objects, label, line }: KnownStep): number {
    for (const { formula } of action.duration) {
      if (formula.op !== '=' || typeof formula.left === 'number' || formula.left.op !== 'duration') continue;
      const duration = valueOf(
        this.grounder.quantity(formula.right, { objects: [...objects], duration: NaN }),
      );
      if (!Number.isNaN(duration)) return duration;
    }
    return refuse(
      `the domain does not fix the duration of \`${label}\`; put it after the step, as in [2.0]`,
      line,
    );
  }

  private groundEffects({ effects }: Action, binding: Binding): GroundEffect[] {
    const { grounder } = this;
    const ground: GroundEffect[] = [];
    for (const { moment, variables, conditions: clauses, change, target, amount } of effects) {
      grounder.forEachChoice(variables, binding, () => {
        const conditions = clauses.map(({ moment, formula }) => ({
          moment,
          test: grounder.test(formula, binding),
        }));
        if (conditions.some(({ test }) => isImpossible(test))) return;
        ground.push({
          moment,
          conditions,
          change,
          target: grounder.variable(target, binding),
          amount: grounder.quantity(amount, binding),
          fires: true,
        });
      });
    }
    return ground;
  }

  private checkConditions({ step, action, binding }: Running, moment: Moment, happening: Happening): void {
    const { grounder, history } = this;
    for (const condition of action.conditions.filter((each) => each.moment === moment)) {
      const test = grounder.test(condition.formula, binding);
      this.read(happening, test, true);
      if (holds(test)) continue;
      const when = action.isDurative ? `at its ${moment}` : `at ${exact(unitsOf(this.now))}`;
      history.noteFault(`\`${step.label}\` ${unmetNeed(test)} ${when}`, step.line);
    }
    for (const constraint of action.duration.filter((each) => each.moment === moment)) {
      const test = grounder.test(constraint.formula, binding);
      this.read(happening, test, false);
      if (!holds(test) && !holds(test, DURATION_TOLERANCE)) history.wrongDurations.add(step);
    }
  }

  private watchInvariants({ step, action, binding, effects, watches }: Running): void {
    const watch = (test: Test, onBroken: () => void): Invariant['signs'] => {
      const signs = new Map<StateVariable, Sign>();
      forEachVariable(test, (variable, sign) =>
        signs.set(variable, (signs.get(variable) ?? sign) === sign ? sign : 0),
      );
      const added = { test, signs, onBroken };
      watches.push(added);
      this.suspects.add(added);
      for (const variable of signs.keys())
        this.watchers.set(variable, (this.watchers.get(variable) ?? new Set<Watch>()).add(added));
      return signs;
    };
    for (const { formula } of action.conditions.filter(({ moment }) => moment === 'all')) {
      for (const test of conjunctsOf(this.grounder.test(formula, binding))) {
        const signs = watch(test, () =>
          this.history.noteFault(`\`${step.label}\` ${unmetNeed(test)} while it runs`, step.line),
        );
        this.history.invariants.push({
          step,
          signs,
          isLiteral: typeof test === 'object' && test.op === 'literal',
        });
      }
    }
    // The condition of an effect must come out the same in every run, whether true or false, so it has no helpful side.
    for (const effect of effects) {
      for (const { test } of effect.conditions.filter(({ moment }) => moment === 'all')) {
        const variables = [...watch(test, () => (effect.fires = false)).keys()];
        const signs = new Map(variables.map((variable) => [variable, 0]));
        this.history.invariants.push({ step, signs, isLiteral: false });
      }
    }
  }

  /** Records that a happening reads each variable of a test or a quantity. `isNeeded` says that the test must hold. */
  private read(happening: Happening, part: Test | Quantity, isNeeded: boolean): void {
    forEachVariable(part, (variable, sign) => {
      const access = this.history.accessOf(happening, variable);
      access.reads = true;
      if (isNeeded && !variable.isNumeric && sign > 0 === variable.value > 0) access.needs = variable.value;
    });
  }

  /** Applies the effects that fire at this moment. They all see the state from before the happening. */
  private apply(happening: Happening, effects: readonly GroundEffect[], moment: Moment): void {
    for (const effect of effects) {
      for (const condition of effect.conditions) {
        // Reading an `over all` condition at both ends keeps the writes that lie within the step inside it.
        if (condition.moment === moment || condition.moment === 'all')
          this.read(happening, condition.test, false);
        if (condition.moment === moment) effect.fires &&= holds(condition.test);
      }
    }
    const firing = effects.filter((effect) => effect.moment === moment && effect.fires);
    for (const { amount } of firing) this.read(happening, amount, false);
    const changes = firing.map(({ change, target, amount }) => ({ change, target, amount: valueOf(amount) }));
    // Where one happening both deletes and adds a fact, PDDL lets the add win.
    changes.sort((a, b) => Number(a.change === 'add') - Number(b.change === 'add'));
    const written = new Map<StateVariable, Access>();
    for (const { change, target, amount } of changes) {
      const access = this.history.accessOf(happening, target);
      const write =
        change === 'add' || change === 'delete' ? change : /crease$/.test(change) ? 'shift' : 'set';
      access.write = (access.write ?? write) === write ? write : 'set';
      access.after = target.value = changed(change, target.value, amount);
      written.set(target, access);
    }
    for (const [variable, { before, after }] of written) {
      if (before === after || this.rechecks > MOST_RECHECKS) continue;
      for (const watch of this.watchers.get(variable) ?? []) {
        this.rechecks += watch.signs.size;
        this.suspects.add(watch);
      }
    }
  }

  /** Checks the goal, and plays the timed literals that come after the plan's end. */
  private finish(timed: Given[]): void {
    const { history, grounder } = this;
    grounder.line = undefined;
    const goal = grounder.test(this.problem.goal, { objects: [], duration: NaN });
    const unmet = holds(goal) ? undefined : unmetNeed(goal);
    forEachVariable(goal, (variable, sign) =>
      history.goal.set(variable, (history.goal.get(variable) ?? sign) === sign ? sign : 0),
    );
    history.end = this.now;
    history.isGoalMetAtEnd = unmet === undefined;
    if (timed.length > 0) this.advanceTo(timeOf(timed[0].time!), timed);
    // A goal may also be met by a timed literal that comes after the last action.
    if (unmet && !holds(goal)) history.noteFault(`the goal ${unmet} at the end`);
  }
}

function checkTime(what: string, time: number, line: number): void {
  if (!(time >= 0 && time <= LATEST_TIME))
    refuse(`the ${what} of a step must be a number from 0 to ${grouped(LATEST_TIME)}`, line);
}

function changed(change: Effect['change'], value: number, amount: number): number {
  if (change === 'add' || change === 'delete') return Number(change === 'add');
  if (change === 'increase' || change === 'decrease')
    return value + (change === 'increase' ? amount : -amount);
  return change === 'assign' ? amount : change === 'scale-up' ? value * amount : value / amount;
}

/** Says what is missing from a test that does not hold. */
function unmetNeed(test: Test): string {
  const unmet = conjunctsOf(test).find((part) => !holds(part)) ?? test;
  if (typeof unmet === 'object' && unmet.op === 'literal')
    return `needs \`${literalText(unmet.variable, unmet.value)}\`, which does not hold`;
  let first: StateVariable | undefined;
  forEachVariable(unmet, (variable) => (first ??= variable));
  return `has a condition on ${first ? `\`${first.name}\`` : 'static facts'} that does not hold`;
}
