// The record of one pass through a PDDL plan: its happenings in order, and what each did to each fact and fluent.

import type { Sign, StateVariable } from './ground.js';

/** One action of the plan. */
export interface Step {
  /** The action and its arguments, such as `move r1 a b`. */
  readonly ground: string;
  /** The name of its activity. That is `ground`, with a number added from the second time on. */
  readonly label: string;
  readonly line: number;
  readonly start: number;
  readonly end: number;
  /** Its start and its end. An instantaneous action has one happening, which is both. */
  first: Happening;
  last: Happening;
}

/** A point in time. A `timed` one is a timed initial literal, and a `barrier` is one that we add between two crowds. */
export interface Happening {
  readonly kind: 'start' | 'end' | 'instant' | 'timed' | 'barrier';
  readonly time: number;
  /** Its place in the pass. This also orders the happenings of one instant. */
  readonly rank: number;
  readonly step?: Step;
}

/** All that one happening does to one variable. */
export interface Access {
  readonly happening: Happening;
  readonly variable: StateVariable;
  reads: boolean;
  /** For a fact in the action's own condition, the value that it is needed to have. */
  needs?: number;
  /** A `shift` is an increase or a decrease. A `set` is any other numeric change, or a mixture of changes. */
  write?: 'add' | 'delete' | 'shift' | 'set';
  readonly before: number;
  after: number;
}

/** One conjunct of an `over all` condition. */
export interface Invariant {
  readonly step: Step;
  readonly signs: ReadonlyMap<StateVariable, Sign>;
  /** It is one fact, or the negation of one. */
  readonly isLiteral: boolean;
}

export class History {
  /** In the order of their starts. */
  readonly steps: Step[] = [];
  readonly happenings: Happening[] = [];
  /** Each variable's accesses, in order. */
  readonly accesses = new Map<StateVariable, Access[]>();
  readonly invariants: Invariant[] = [];
  readonly goal = new Map<StateVariable, Sign>();
  /** The time of the last step's end. */
  end = 0;
  isGoalMetAtEnd = true;
  /** The first reason why the plan is not valid. */
  fault?: { readonly text: string; readonly line?: number };
  readonly wrongDurations = new Set<Step>();
  /** The steps that take no time, and whose `over all` conditions would not hold if they took any. */
  readonly onlyWithoutLength = new Set<Step>();

  addHappening(time: number, kind: Happening['kind'], step?: Step): Happening {
    const happening = { kind, time, rank: this.happenings.length, step };
    this.happenings.push(happening);
    return happening;
  }

  addStep(
    { ground, label, line }: Pick<Step, 'ground' | 'label' | 'line'>,
    isDurative: boolean,
    start: number,
    end: number,
  ): Step {
    const step = { ground, label, line, start, end } as Step;
    step.first = step.last = this.addHappening(start, isDurative ? 'start' : 'instant', step);
    this.steps.push(step);
    return step;
  }

  /** The access of the latest happening to a variable. It is made on first use. */
  accessOf(happening: Happening, variable: StateVariable): Access {
    const all = this.accesses.get(variable) ?? this.accesses.set(variable, []).get(variable)!;
    if (all.at(-1)?.happening !== happening) {
      const { value } = variable;
      all.push({
        happening,
        variable,
        reads: false,
        needs: undefined,
        write: undefined,
        before: value,
        after: value,
      });
    }
    return all.at(-1)!;
  }

  noteFault(text: string, line?: number): void {
    this.fault ??= { text, line };
  }
}
