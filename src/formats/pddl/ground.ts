// Grounding: puts objects in place of variables, expands quantifiers, and replaces what is static by its value.
//
// A ground condition has no `not` above its leaves, so each fact or fluent in it has a sign: whether its being true, or
// larger, can only help the condition or only harm it. Nothing is simplified away beside a static part, because PDDL
// forbids changing a fact at the instant at which another action's condition so much as mentions it.

import { LIMITS } from '../../base/limits.js';
import { grouped } from '../../base/words.js';
import { refuse } from '../refuse.js';
import type { Objects } from './definitions.js';
import type { Atom, Comparison, Expression, Formula, Operator, Parameter, Term } from './formulas.js';

/** A ground fact or numeric fluent. A fact's value is 1 or 0, and an undefined fluent's is NaN. */
export interface StateVariable {
  readonly op: 'variable';
  /** As PDDL writes it, such as `(open door1)`. */
  readonly name: string;
  readonly isNumeric: boolean;
  value: number;
}

export type Quantity =
  number | StateVariable | { readonly op: Operator; readonly left: Quantity; readonly right: Quantity };

export type Test =
  | boolean
  | { readonly op: 'literal'; readonly variable: StateVariable; readonly value: number }
  | { readonly op: 'and' | 'or'; readonly parts: readonly Test[] }
  | { readonly op: Comparison; readonly left: Quantity; readonly right: Quantity; readonly wanted: boolean };

/** 1 if a rise can only help, -1 if it can only harm, and 0 if it may do either. */
export type Sign = number;

/** The object in each variable's slot, and the value of `?duration`. */
export interface Binding {
  readonly objects: string[];
  readonly duration: number;
}

export class Grounder {
  /** The line of the plan that is being grounded, for a refusal. */
  line: number | undefined;
  private readonly facts = new Map<string, StateVariable>();
  private readonly fluents = new Map<string, StateVariable>();
  private size = 0;

  constructor(private readonly objects: Objects) {}

  variable({ signature: { name: symbol, isNumeric }, terms }: Atom, binding: Binding): StateVariable {
    let name = `(${symbol}`;
    for (const term of terms) name += ` ${objectOf(term, binding)}`;
    name += ')';
    const known = isNumeric ? this.fluents : this.facts;
    let variable = known.get(name);
    if (!variable)
      known.set(name, (variable = { op: 'variable', name, isNumeric, value: isNumeric ? NaN : 0 }));
    return variable;
  }

  /** Grounds a formula, or its negation if `wanted` is false. */
  test(formula: Formula, binding: Binding, wanted = true): Test {
    this.spend(1);
    switch (formula.op) {
      case 'atom': {
        const variable = this.variable(formula, binding);
        const value = Number(wanted);
        return formula.signature.isChanged ? { op: 'literal', variable, value } : variable.value === value;
      }
      case 'same':
        return (objectOf(formula.terms[0], binding) === objectOf(formula.terms[1], binding)) === wanted;
      case 'not':
        return this.test(formula.body, binding, !wanted);
      case 'and':
      case 'or': {
        const parts = formula.parts.map((part) => this.test(part, binding, wanted));
        return { op: (formula.op === 'and') === wanted ? 'and' : 'or', parts };
      }
      case 'forall':
      case 'exists': {
        const parts: Test[] = [];
        this.forEachChoice(formula.variables, binding, () =>
          parts.push(this.test(formula.body, binding, wanted)),
        );
        return { op: (formula.op === 'forall') === wanted ? 'and' : 'or', parts };
      }
      default: {
        const { op, left, right } = formula;
        return { op, left: this.quantity(left, binding), right: this.quantity(right, binding), wanted };
      }
    }
  }

  quantity(expression: Expression, binding: Binding): Quantity {
    this.spend(1);
    if (typeof expression === 'number') return expression;
    if (expression.op === 'duration') return binding.duration;
    if (expression.op === 'atom') {
      const variable = this.variable(expression, binding);
      return expression.signature.isChanged ? variable : variable.value;
    }
    const left = this.quantity(expression.left, binding);
    const right = this.quantity(expression.right, binding);
    const quantity = { op: expression.op, left, right };
    return typeof left === 'number' && typeof right === 'number' ? valueOf(quantity) : quantity;
  }

  /** Calls `visit` once for each way to fill the variables' slots in `binding`. */
  forEachChoice(variables: readonly Parameter[], { objects }: Binding, visit: () => void): void {
    const ranges = variables.map(({ types }) => [...this.objects.ofType(types)]);
    const count = ranges.reduce((product, { length }) => (length === 0 ? 0 : product * length), 1);
    this.spend(Math.max(count * variables.length, ...ranges.map(({ length }) => length)));
    for (let choice = 0; choice < count; choice++) {
      let remainder = choice;
      variables.forEach(({ slot }, at) => {
        objects[slot] = ranges[at][remainder % ranges[at].length];
        remainder = Math.floor(remainder / ranges[at].length);
      });
      visit();
    }
  }

  /** Counts work against the limit on grounding. */
  readonly spend = (size: number): void => {
    if ((this.size += size) <= LIMITS.groundTerms) return;
    const limit = `the limit of ${grouped(LIMITS.groundTerms)} terms`;
    refuse(
      `the plan's conditions, effects and orderings, with quantifiers expanded, pass ${limit}`,
      this.line,
    );
  };
}

const objectOf = (term: Term, { objects }: Binding): string =>
  typeof term === 'number' ? objects[term] : term;

export function valueOf(quantity: Quantity): number {
  if (typeof quantity === 'number') return quantity;
  if (quantity.op === 'variable') return quantity.value;
  const { op } = quantity;
  const left = valueOf(quantity.left);
  const right = valueOf(quantity.right);
  return op === '+' ? left + right : op === '-' ? left - right : op === '*' ? left * right : left / right;
}

/** Whether a test holds in the present state. Numbers that differ by at most `tolerance` count as equal. */
export function holds(test: Test, tolerance = 1e-9): boolean {
  if (typeof test === 'boolean') return test;
  if (test.op === 'literal') return test.variable.value === test.value;
  if ('parts' in test) {
    const partHolds = (part: Test): boolean => holds(part, tolerance);
    return test.op === 'and' ? test.parts.every(partHolds) : test.parts.some(partHolds);
  }
  const excess = valueOf(test.left) - valueOf(test.right);
  const relation = Math.abs(excess) <= tolerance ? '=' : excess < 0 ? '<' : '>';
  return !Number.isNaN(excess) && test.op.includes(relation) === test.wanted;
}

/** Whether a test's static parts make it false in every state. */
export function isImpossible(test: Test): boolean {
  if (typeof test === 'boolean') return !test;
  if (test.op === 'literal') return false;
  if ('parts' in test)
    return test.op === 'and' ? test.parts.some(isImpossible) : test.parts.every(isImpossible);
  return typeof test.left === 'number' && typeof test.right === 'number' && !holds(test);
}

/** Whether a test's static parts make it true in every state. */
function isCertain(test: Test): boolean {
  if (typeof test === 'boolean') return test;
  if (test.op === 'literal') return false;
  if ('parts' in test) return test.op === 'and' ? test.parts.every(isCertain) : test.parts.some(isCertain);
  return typeof test.left === 'number' && typeof test.right === 'number' && holds(test);
}

/** Splits a test into parts that must each hold, and leaves out those that always do. */
export function conjunctsOf(test: Test): Test[] {
  if (isCertain(test)) return [];
  if (typeof test === 'boolean' || !('parts' in test)) return [test];
  if (test.op === 'and') return test.parts.flatMap(conjunctsOf);
  const possible = test.parts.filter((part) => !isImpossible(part));
  return possible.length === 1 ? conjunctsOf(possible[0]) : [test];
}

/** Visits each variable in a test or a quantity, with its sign there. */
export function forEachVariable(
  part: Test | Quantity,
  visit: (variable: StateVariable, sign: Sign) => void,
  sign: Sign = 1,
): void {
  if (typeof part !== 'object') return;
  if (part.op === 'variable') return visit(part, sign);
  if (part.op === 'literal') return visit(part.variable, part.value ? sign : -sign);
  if ('parts' in part) return part.parts.forEach((each) => forEachVariable(each, visit, sign));
  const [leftSign, rightSign] = signsOfSides(part);
  forEachVariable(part.left, visit, sign * leftSign);
  forEachVariable(part.right, visit, sign * rightSign);
}

function signsOfSides(part: Extract<Test | Quantity, { left: Quantity }>): [Sign, Sign] {
  const signOf = (factor: Quantity): Sign => (typeof factor === 'number' && Math.sign(factor)) || 0;
  if ('wanted' in part) {
    const sign = part.op === '=' ? 0 : (part.op[0] === '>') === part.wanted ? 1 : -1;
    return [sign, -sign];
  }
  if (part.op === '+') return [1, 1];
  if (part.op === '-') return [1, -1];
  return [signOf(part.right), part.op === '*' ? signOf(part.left) : 0];
}

/** `(open door1)`, or `(not (open door1))`. */
export const literalText = ({ name }: StateVariable, value: number): string =>
  value ? name : `(not ${name})`;
