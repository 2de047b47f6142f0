// Reads the definitions of a PDDL domain and of a problem.

import { LIMITS } from '../../base/limits.js';
import { suggestion } from '../../base/suggest.js';
import { checkWidth, quoted, refuse } from '../refuse.js';
import {
  type Condition,
  type Effect,
  type Formula,
  FormulaReader,
  type Parameter,
  refuseFeature,
  UnreadFeature,
  type Vocabulary,
} from './formulas.js';
import {
  describe,
  headOf,
  type List,
  listFrom,
  numberFrom,
  parseSExpressions,
  type SExpression,
  type TypedName,
  typedNames,
  type Word,
  wordFrom,
} from './s-expressions.js';

export interface Action {
  readonly isDurative: boolean;
  readonly parameters: readonly Parameter[];
  /** The constraints on `?duration`. */
  readonly duration: readonly Condition[];
  readonly conditions: readonly Condition[];
  readonly effects: readonly Effect[];
  /** Whether a condition or an effect depends on `?duration`. */
  readonly usesDuration: boolean;
}

export interface Domain extends Vocabulary {
  readonly name: string;
  readonly types: readonly TypedName[];
  readonly constants: readonly TypedName[];
  /** An action that uses a feature which we cannot read is its refusal. That stops only the plans which use it. */
  readonly actions: ReadonlyMap<string, Action | UnreadFeature>;
  /** The objects that its actions name. Some domains leave it to the problem to declare them. */
  readonly namedObjects: readonly Word[];
}

/** A fact or a value that the problem gives, from the beginning or from a later `time` on. */
export type Given = Pick<Effect, 'change' | 'target' | 'amount'> & { readonly time?: number };

export interface Problem {
  readonly name: string;
  readonly domainName?: Word;
  readonly objects: Objects;
  readonly given: readonly Given[];
  /** The predicates and functions in `:init` that the domain lacks. No action can read them, so they are left out. */
  readonly undeclared: readonly Word[];
  readonly goal: Formula;
}

const UNREAD_SECTIONS = new Map([
  [':process', 'PDDL+ processes'],
  [':event', 'PDDL+ events'],
  [':derived', 'derived predicates'],
  [':axiom', 'derived predicates'],
  [':constraints', 'PDDL 3 constraints'],
]);
const NUMBER_TYPES = ['number', 'int', 'integer', 'real', 'float'];

export function readDomain(text: string): Domain {
  const known = ':requirements :types :constants :predicates :functions :action :durative-action'.split(' ');
  const { name, sections, contentsOf } = definitionIn(text, 'domain', known);
  const vocabulary = {
    predicates: signaturesIn(contentsOf(':predicates'), false),
    functions: signaturesIn(withoutResultTypes(contentsOf(':functions')), true),
  };
  const namedObjects: Word[] = [];
  const actions = new Map<string, Action | UnreadFeature>();
  for (const section of sections.filter((each) => headOf(each)!.endsWith('action'))) {
    const actionName = wordFrom(section.items[1] ?? section, 'the name of an action');
    if (actions.has(actionName)) refuse(`the action ${quoted(actionName)} is defined twice`, section.line);
    const reader = new FormulaReader(vocabulary, (object) => namedObjects.push(object));
    try {
      actions.set(actionName, readAction(section, reader));
    } catch (error) {
      if (!(error instanceof UnreadFeature)) throw error;
      actions.set(actionName, error);
    }
  }
  const types = typedNames(contentsOf(':types'));
  checkWidth(types.length, 'types', types[0]?.line);
  return {
    name,
    ...vocabulary,
    types,
    constants: typedNames(contentsOf(':constants')),
    actions,
    namedObjects,
  };
}

export function readProblem(text: string, domain: Domain): Problem {
  const known = ':domain :requirements :objects :init :goal :metric :length'.split(' ');
  const { name, contentsOf } = definitionIn(text, 'problem', known);
  const objects = new Objects(domain.types, [...domain.constants, ...typedNames(contentsOf(':objects'))]);
  const reader = new FormulaReader(domain, (object) => objects.check(object));
  const undeclared: Word[] = [];
  const given = contentsOf(':init').flatMap((entry): Given[] => {
    const list = listFrom(entry, 'a fact');
    const time = headOf(list) === 'at' && list.items[2]?.items ? numberFrom(list.items[1]) : undefined;
    if (time === undefined) {
      const word = undeclaredIn(list, domain);
      if (word !== undefined) undeclared.push({ word, line: list.line });
      return word === undefined ? [reader.change(list)] : [];
    }
    if (!(time >= 0 && time <= LIMITS.number))
      refuse('the time of a timed literal must be finite, and 0 or more', list.line);
    const effects = list.items.slice(2).flatMap((literal) => reader.effects(literal, 'start'));
    if (effects.some(({ variables, conditions }) => variables.length + conditions.length > 0))
      refuse('a timed literal cannot hold "forall" or "when"', list.line);
    return effects.map((effect) => ({ ...effect, time }));
  });
  const goal: Formula = { op: 'and', parts: contentsOf(':goal').map((part) => reader.formula(part)) };
  const domainName = contentsOf(':domain').find((item): item is Word => item.word !== undefined);
  return { name, domainName, objects, given, undeclared, goal };
}

/** The name of an initial fact's predicate, or of an initial value's function, if the domain does not declare it. */
function undeclaredIn(entry: List, { predicates, functions }: Vocabulary): string | undefined {
  const head = headOf(entry);
  if (head === 'not') return undefined;
  const name = head === '=' ? headOf(entry.items[1]) : head;
  return name === undefined || (head === '=' ? functions : predicates).has(name) ? undefined : name;
}

interface Definition {
  readonly name: string;
  readonly sections: readonly List[];
  /** What follows the keyword, in all the sections that have it. */
  readonly contentsOf: (keyword: string) => SExpression[];
}

/** Finds the `define` of a domain or a problem. One file may hold both. */
function definitionIn(text: string, kind: 'domain' | 'problem', known: readonly string[]): Definition {
  const all = parseSExpressions(text);
  const definitions = all.filter((each): each is List => headOf(each) === 'define');
  const definition = definitions.find(({ items }) => headOf(items[1]) === kind);
  if (!definition) {
    const other = kind === 'domain' ? 'problem' : 'domain';
    if (definitions.some(({ items }) => headOf(items[1]) === other))
      refuse(`it is a PDDL ${other}, and was given as the ${kind}; give it with --${other}`);
    return refuse(`it is not a PDDL ${kind}, which begins with (define (${kind} NAME)`, all[0]?.line);
  }
  const stray = all.find((each) => headOf(each)?.startsWith(':'));
  if (stray)
    refuse(`${describe(stray)} lies outside "(define"; there is a ")" too many above it`, stray.line);

  const [, title, ...body] = definition.items;
  const sections = body.map((each) => listFrom(each, 'a section'));
  for (const section of sections) {
    const keyword = headOf(section) ?? '';
    const isEmpty = section.items
      .slice(1)
      .every((item) => headOf(item) === 'and' && item.items!.length === 1);
    const feature = UNREAD_SECTIONS.get(keyword);
    if (feature && !isEmpty) refuseFeature(feature, section.line);
    if (!feature && !known.includes(keyword))
      refuse(`unknown section ${describe(section)} in a ${kind}${suggestion(keyword, known)}`, section.line);
  }
  return {
    name: wordFrom(title.items![1] ?? title, `the name of the ${kind}`),
    sections,
    contentsOf: (keyword) =>
      sections.flatMap((section) => (headOf(section) === keyword ? section.items.slice(1) : [])),
  };
}

function signaturesIn(declarations: readonly SExpression[], isNumeric: boolean): Vocabulary['predicates'] {
  return new Map(
    declarations.map((declaration) => {
      const [head, ...parameters] = listFrom(declaration, isNumeric ? 'a function' : 'a predicate').items;
      const name = wordFrom(head ?? declaration, 'a name');
      return [name, { name, arity: typedNames(parameters).length, isNumeric, isChanged: false }];
    }),
  );
}

/** Drops each `- number` from a list of functions. Any other type of result makes an object fluent. */
function withoutResultTypes(items: readonly SExpression[]): SExpression[] {
  return items.filter((item, at) => {
    if (item.word === '-') return false;
    const isType = items[at - 1]?.word === '-' || item.word?.startsWith('-');
    if (isType && !NUMBER_TYPES.includes(item.word?.replace(/^-/, '') ?? ''))
      refuseFeature('object fluents', item.line);
    return !isType;
  });
}

function readAction(section: List, reader: FormulaReader): Action {
  const isDurative = headOf(section) === ':durative-action';
  const known = [':parameters', ':effect', ...(isDurative ? [':duration', ':condition'] : [':precondition'])];
  const parts = new Map<string, SExpression>();
  for (let at = 2; at < section.items.length; at += 2) {
    const { line } = section.items[at];
    const key = wordFrom(section.items[at], 'a keyword such as ":effect"');
    if (key === ':control') refuseFeature('control parameters', line);
    if (!known.includes(key))
      refuse(`${quoted(key)} is not part of ${describe(section)}${suggestion(key, known)}`, line);
    if (parts.has(key)) refuse(`this action has ${quoted(key)} twice`, line);
    parts.set(key, section.items[at + 1] ?? refuse(`nothing follows ${quoted(key)}`, line));
  }
  const part = (key: string): SExpression => parts.get(key) ?? { items: [], line: section.line };
  const parameters = reader.declare(part(':parameters'));
  const duration = reader.conditions(part(':duration'), 'start');
  reader.sawDuration = false;
  const conditions: Condition[] = isDurative
    ? reader.conditions(part(':condition'))
    : [{ moment: 'start', formula: reader.formula(part(':precondition')) }];
  const effects = reader.effects(part(':effect'), isDurative ? undefined : 'start');
  return { isDurative, parameters, duration, conditions, effects, usesDuration: reader.sawDuration };
}

/** The objects of a problem, with the domain's constants, and their types. */
export class Objects {
  private readonly declaredTypes = new Map<string, Set<string>>();
  private readonly subtypes = new Map<string, Set<string>>();
  private readonly members = new Map<string, ReadonlySet<string>>();

  constructor(types: readonly TypedName[], objects: readonly TypedName[]) {
    const add = (sets: Map<string, Set<string>>, key: string, member: string): unknown =>
      sets.set(key, (sets.get(key) ?? new Set<string>()).add(member));
    for (const { name, types: parents } of types)
      for (const parent of parents) add(this.subtypes, parent, name);
    for (const { name, types: own } of objects) for (const type of own) add(this.declaredTypes, name, type);
  }

  check({ word, line }: Word): void {
    if (!this.declaredTypes.has(word))
      refuse(`unknown object ${quoted(word)}${suggestion(word, this.declaredTypes.keys())}`, line);
  }

  /** The objects that have any of these types, or a subtype of one. */
  ofType(types: readonly string[]): ReadonlySet<string> {
    const key = types.join(' ');
    if (!this.members.has(key)) {
      const wanted = new Set(types);
      for (const type of wanted) for (const subtype of this.subtypes.get(type) ?? []) wanted.add(subtype);
      const members = new Set<string>();
      for (const [name, own] of this.declaredTypes)
        if (wanted.has('object') || [...own].some((type) => wanted.has(type))) members.add(name);
      this.members.set(key, members);
    }
    return this.members.get(key)!;
  }
}
