// Reads PDDL's conditions, numeric expressions and effects, and checks each name and number of arguments.
//
// Every variable gets a slot of its own, so an inner `?x` cannot be confused with an outer one. Effects are flattened
// into single changes, each with the `forall` and `when` clauses that were around it.

import { InputError } from '../../base/input-error.js';
import { suggestion } from '../../base/suggest.js';
import { counted } from '../../base/words.js';
import { quoted, refuse } from '../refuse.js';
import {
  describe,
  headOf,
  type List,
  listFrom,
  numberFrom,
  type SExpression,
  typedNames,
  type Word,
  wordFrom,
} from './s-expressions.js';

/** A predicate, or a numeric function. */
export interface Signature {
  readonly name: string;
  readonly arity: number;
  readonly isNumeric: boolean;
  /** Some effect or timed literal changes it. Otherwise it is static, and can never order two actions. */
  isChanged: boolean;
}

/** An object's name, or a variable's slot. */
export type Term = string | number;

export interface Parameter {
  readonly slot: number;
  readonly types: readonly string[];
}

export interface Atom {
  readonly op: 'atom';
  readonly signature: Signature;
  readonly terms: readonly Term[];
}

export type Operator = '+' | '-' | '*' | '/';
export type Comparison = '<' | '<=' | '=' | '>=' | '>';

export type Expression =
  | number
  | Atom
  | { readonly op: 'duration' }
  | { readonly op: Operator; readonly left: Expression; readonly right: Expression };

export type Formula =
  | Atom
  | { readonly op: 'same'; readonly terms: readonly Term[] }
  | { readonly op: 'not'; readonly body: Formula }
  | { readonly op: 'and' | 'or'; readonly parts: readonly Formula[] }
  | { readonly op: 'forall' | 'exists'; readonly variables: readonly Parameter[]; readonly body: Formula }
  | { readonly op: Comparison; readonly left: Expression; readonly right: Expression };

/** Everything about an instantaneous action is at its `start`. */
export type Moment = 'start' | 'all' | 'end';

export interface Condition {
  readonly moment: Moment;
  readonly formula: Formula;
}

const NUMERIC_CHANGES = ['assign', 'increase', 'decrease', 'scale-up', 'scale-down'] as const;

export interface Effect {
  readonly moment: Moment;
  readonly variables: readonly Parameter[];
  readonly conditions: readonly Condition[];
  readonly change: 'add' | 'delete' | (typeof NUMERIC_CHANGES)[number];
  readonly target: Atom;
  readonly amount: Expression;
}

export interface Vocabulary {
  readonly predicates: Map<string, Signature>;
  readonly functions: Map<string, Signature>;
}

const TRUE: Formula = { op: 'and', parts: [] };
const isOneOf = <Known extends string>(known: readonly Known[], word: string | undefined): word is Known =>
  known.includes(word as Known);

/** Refuses valid PDDL that we cannot turn into a network, by the name of what it uses. */
export class UnreadFeature extends InputError {}

export function refuseFeature(feature: string, line: number): never {
  throw new UnreadFeature(`it uses ${feature}, which rehearse does not read`, { line });
}

/** Reads the formulas of one action, or of one problem. */
export class FormulaReader {
  /** Whether `?duration` has been read since this was last cleared. */
  sawDuration = false;
  private scope = new Map<string, number>();
  private slotCount = 0;

  /** `checkObject` is called with each object that is named. */
  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly checkObject: (object: Word) => void,
  ) {}

  /** Brings the variables of a typed list into scope. */
  declare(list: SExpression): Parameter[] {
    return typedNames(listFrom(list, 'variables').items).map(({ name, types, line }) => {
      if (name[0] !== '?') refuse(`a variable begins with "?", and ${quoted(name)} does not`, line);
      this.scope.set(name, this.slotCount);
      return { slot: this.slotCount++, types };
    });
  }

  formula(expression: SExpression): Formula {
    const list = listFrom(expression, 'a condition');
    const head = headOf(list);
    if (list.items.length === 0) return TRUE;
    if (head === 'and' || head === 'or')
      return { op: head, parts: list.items.slice(1).map((part) => this.formula(part)) };
    if (head === 'not') return { op: head, body: this.formula(operands(list, 1)[0]) };
    if (head === 'imply') {
      const [premise, conclusion] = operands(list, 2).map((part) => this.formula(part));
      return { op: 'or', parts: [{ op: 'not', body: premise }, conclusion] };
    }
    if (head === 'forall' || head === 'exists')
      return this.quantified(list, (variables, body) => ({ op: head, variables, body: this.formula(body) }));
    if (isOneOf(['<', '<=', '=', '>=', '>'], head)) {
      const sides = operands(list, 2);
      if (head === '=' && sides.every((side) => this.isTerm(side)))
        return { op: 'same', terms: sides.map((side) => this.term(side)) };
      return { op: head, left: this.expression(sides[0]), right: this.expression(sides[1]) };
    }
    if (isPreference(list)) refuseFeature('PDDL 3 preferences', list.line);
    if (momentOf(list)) refuse('"at start", "at end" and "over all" cannot be used here', list.line);
    return this.atom(list, 'predicates');
  }

  /** Reads the condition of a durative action. Parts with no time are at `untimed`, or are refused if that is not given. */
  conditions(expression: SExpression, untimed?: Moment): Condition[] {
    const list = listFrom(expression, 'a condition');
    const head = headOf(list);
    const moment = momentOf(list);
    if (moment) return [{ moment, formula: this.formula(list.items[2]) }];
    if (head === 'and' || list.items.length === 0)
      return list.items.slice(1).flatMap((part) => this.conditions(part, untimed));
    if (head === 'forall') {
      return this.quantified(list, (variables, body) =>
        this.conditions(body, untimed).map(({ moment, formula }) => ({
          moment,
          formula: { op: head, variables, body: formula },
        })),
      );
    }
    if (untimed) return [{ moment: untimed, formula: this.formula(list) }];
    if (isPreference(list)) refuseFeature('PDDL 3 preferences', list.line);
    return refuse(`${describe(list)} needs "at start", "at end" or "over all" around it`, list.line);
  }

  /** Reads an effect. `moment` is undefined until "at start" or "at end" has been passed. */
  effects(expression: SExpression, moment?: Moment): Effect[] {
    const list = listFrom(expression, 'an effect');
    const head = headOf(list);
    if (head === 'and' || list.items.length === 0)
      return list.items.slice(1).flatMap((part) => this.effects(part, moment));
    if (head === 'forall') {
      return this.quantified(list, (variables, body) =>
        this.effects(body, moment).map((each) => ({ ...each, variables: [...variables, ...each.variables] })),
      );
    }
    if (head === 'when') {
      const [condition, body] = operands(list, 2);
      const conditions = moment ? [{ moment, formula: this.formula(condition) }] : this.conditions(condition);
      const effects = this.effects(body, moment);
      if (
        effects.some((each) => each.moment === 'start') &&
        conditions.some((each) => each.moment !== 'start')
      )
        refuse('an effect at the start cannot depend on a later condition', list.line);
      return effects.map((each) => ({ ...each, conditions: [...conditions, ...each.conditions] }));
    }
    const timed = momentOf(list);
    if (timed && timed !== 'all' && !moment) return this.effects(list.items[2], timed);
    if (timed)
      refuse('an effect has one time, which is "at start" or "at end" in a durative action', list.line);
    if (isOneOf(['oneof', 'probabilistic'], head)) refuseFeature('effects with several outcomes', list.line);
    const change = this.change(list);
    if (!moment) refuse(`${describe(list)} needs "at start" or "at end" around it`, list.line);
    change.target.signature.isChanged = true;
    return [{ moment, variables: [], conditions: [], ...change }];
  }

  /** Reads one change to a fact or a fluent. In a problem, `(= (fuel) 5)` is an assignment. */
  change(list: List): Pick<Effect, 'change' | 'target' | 'amount'> {
    const head = headOf(list) === '=' ? 'assign' : headOf(list);
    if (head === 'not')
      return { change: 'delete', target: this.atom(operands(list, 1)[0], 'predicates'), amount: 0 };
    if (!isOneOf(NUMERIC_CHANGES, head))
      return { change: 'add', target: this.atom(list, 'predicates'), amount: 0 };
    const [target, amount] = operands(list, 2);
    return { change: head, target: this.atom(target, 'functions'), amount: this.expression(amount) };
  }

  private expression(expression: SExpression): Expression {
    const number = numberFrom(expression);
    if (number !== undefined) return number;
    if (expression.word === '#t') refuseFeature('continuous effects (#t)', expression.line);
    if (expression.word === '?duration') {
      this.sawDuration = true;
      return { op: 'duration' };
    }
    const op = headOf(expression);
    if (!isOneOf(['+', '-', '*', '/'], op)) return this.atom(expression, 'functions');
    const parts = expression.items!.slice(1).map((part) => this.expression(part));
    if (op === '-' && parts.length === 1) return { op, left: 0, right: parts[0] };
    if (parts.length === 0) refuse(`${quoted(op)} has no operands`, expression.line);
    if (op === '+' || op === '*') return balanced(op, parts);
    const [first, ...others] = parts;
    return others.length > 0 ? { op, left: first, right: balanced(op === '-' ? '+' : '*', others) } : first;
  }

  /** A function with no arguments may be written without its brackets. */
  private atom(expression: SExpression, kind: keyof Vocabulary): Atom {
    const { line } = expression;
    const noun = kind === 'predicates' ? 'predicate' : 'function';
    const [head, ...terms] = expression.items ?? [expression];
    const name = wordFrom(head ?? expression, `the name of a ${noun}`);
    const known = this.vocabulary[kind];
    const signature =
      known.get(name) ?? refuse(`unknown ${noun} ${quoted(name)}${suggestion(name, known.keys())}`, line);
    checkArity(name, signature.arity, terms.length, line);
    return { op: 'atom', signature, terms: terms.map((term) => this.term(term)) };
  }

  private isTerm(expression: SExpression): boolean {
    const { word } = expression;
    if (word === undefined || word === '?duration') return false;
    return numberFrom(expression) === undefined && this.vocabulary.functions.get(word)?.arity !== 0;
  }

  private term(expression: SExpression): Term {
    const { line } = expression;
    const word = wordFrom(expression, 'an object or a variable');
    if (word[0] === '?')
      return (
        this.scope.get(word) ??
        refuse(`unknown variable ${quoted(word)}${suggestion(word, this.scope.keys())}`, line)
      );
    this.checkObject({ word, line });
    return word;
  }

  private quantified<Result>(
    list: List,
    read: (variables: Parameter[], body: SExpression) => Result,
  ): Result {
    const [variables, body] = operands(list, 2);
    const outer = this.scope;
    this.scope = new Map(outer);
    const result = read(this.declare(variables), body);
    this.scope = outer;
    return result;
  }
}

export function checkArity(name: string, arity: number, given: number, line: number): void {
  if (given !== arity)
    refuse(`${quoted(name)} takes ${counted(arity, 'argument')}, and has ${given} here`, line);
}

function operands(list: List, count: number): SExpression[] {
  checkArity(headOf(list)!, count, list.items.length - 1, list.line);
  return list.items.slice(1);
}

/** Joins many operands in halves, so that a long sum is not a deep tree. */
function balanced(op: Operator, parts: readonly Expression[]): Expression {
  if (parts.length === 1) return parts[0];
  const half = parts.length >> 1;
  return { op, left: balanced(op, parts.slice(0, half)), right: balanced(op, parts.slice(half)) };
}

/** `at` and `preference` are also common names of predicates, whose arguments are never lists. */
function momentOf({ items }: List): Moment | undefined {
  if (items.length !== 3 || !items[2].items) return undefined;
  const [{ word: preposition }, { word: moment }] = items;
  if (preposition === 'at' && (moment === 'start' || moment === 'end')) return moment;
  return preposition === 'over' && moment === 'all' ? moment : undefined;
}

const isPreference = (list: List): boolean =>
  headOf(list) === 'preference' && list.items.at(-1)!.items !== undefined;
