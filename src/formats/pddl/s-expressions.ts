// Parses the bracketed lists that PDDL is written in. Names ignore case, so every word comes back in lower case.

import { checkLength, quoted, refuse, ValueCount } from '../refuse.js';

export interface Word {
  readonly word: string;
  readonly items?: undefined;
  readonly line: number;
}

export interface List {
  readonly word?: undefined;
  readonly items: SExpression[];
  readonly line: number;
}

export type SExpression = Word | List;

/** A `?` begins a new word, as in `(at?x?y)`, and some old domains put a space after it. */
const TOKEN = /\n|;.*|[()]|\?[ \t]*[^\s();?]*|[^\s();?]+/g;
const SECTION = /^:(types|constants|predicates|functions|action|durative-action|objects|init|goal|metric)$/;
const ACTION_KEY = /^:(parameters|duration|condition|precondition|effect)$/;

export function parseSExpressions(text: string): SExpression[] {
  const top: List = { items: [], line: 1 };
  const open = [top];
  const count = new ValueCount();
  let line = 1;
  let lastClosedOn = 1;
  // Brackets fail to balance only at the end of the file. The first keyword at the wrong depth is nearer the mistake.
  let refuseNearMistake: (() => never) | undefined;

  for (const { 0: token } of text.matchAll(TOKEN)) {
    if (token === '\n') line++;
    else if (token === '(') {
      count.addCollection(open.length, line);
      const list: List = { items: [], line };
      open.at(-1)!.items.push(list);
      open.push(list);
    } else if (token === ')') {
      if (open.length === 1) (refuseNearMistake ?? (() => refuse('this ")" closes nothing', line)))();
      open.pop();
      lastClosedOn = line;
    } else if (token[0] !== ';') {
      count.add(1, line);
      checkLength(token.length, line);
      const word = { word: token.replace(/\s+/, '').toLowerCase(), line };
      if (token[0] === ':') refuseNearMistake ??= misplacement(word, open, lastClosedOn);
      open.at(-1)!.items.push(word);
    }
  }
  if (open.length === 1) return top.items;
  return refuseNearMistake?.() ?? refuse(`${describe(open.at(-1)!)} is never closed`, open.at(-1)!.line);
}

/** Sections and the parts of an action lie two brackets deep. Gives the refusal for a keyword that does not. */
function misplacement(
  { word, line }: Word,
  open: readonly List[],
  lastClosedOn: number,
): (() => never) | undefined {
  const isSection = SECTION.test(word);
  const depth = open.length - 1;
  if (depth === 2 || !(isSection || ACTION_KEY.test(word))) return undefined;
  const keyword = `${quoted(word)} on line ${line}`;
  if (depth < 2)
    return () => refuse(`there is a ")" too many, here or above, before ${keyword}`, lastClosedOn);
  const unclosed = open.at(isSection ? -2 : -1)!;
  return () => refuse(`${describe(unclosed)} is not closed before ${keyword}`, unclosed.line);
}

/** The word that a list begins with. */
export const headOf = (expression: SExpression | undefined): string | undefined =>
  expression?.items?.[0]?.word;

/** Quotes a word, or the start of a list, for a message. */
export function describe(expression: SExpression): string {
  return quoted(expression.word ?? `(${headOf(expression) ?? ''}`);
}

export function listFrom(expression: SExpression, expected: string): List {
  if (expression.items) return expression;
  return refuse(`expected ${expected} in brackets, and found ${describe(expression)}`, expression.line);
}

export function wordFrom(expression: SExpression, expected: string): string {
  return (
    expression.word ?? refuse(`expected ${expected}, and found ${describe(expression)}`, expression.line)
  );
}

/** The number that a word spells, if it is one. */
export function numberFrom(expression: SExpression | undefined): number | undefined {
  const word = expression?.word ?? '';
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/.test(word) ? Number(word) : undefined;
}

export interface TypedName {
  readonly name: string;
  /** There are several for `(either a b)`. */
  readonly types: readonly string[];
  readonly line: number;
}

/** Reads a list such as `a b - room r1 - (either robot drone) c`. A name with no type is an `object`. */
export function typedNames(items: readonly SExpression[]): TypedName[] {
  const named: TypedName[] = [];
  let untyped: { name: string; line: number }[] = [];
  const giveTypes = (types: string[]): void => {
    for (const { name, line } of untyped) named.push({ name, types, line });
    untyped = [];
  };
  for (let at = 0; at < items.length; at++) {
    const { line } = items[at];
    const word = wordFrom(items[at], 'a name');
    if (word !== '-' && word.startsWith('-')) giveTypes([word.slice(1)]);
    else if (!word.endsWith('-')) untyped.push({ name: word, line });
    else {
      if (word !== '-') untyped.push({ name: word.slice(0, -1), line });
      const type = items[++at] ?? refuse('a type must follow "-"', line);
      const choices = headOf(type) === 'either' ? type.items!.slice(1) : [type];
      giveTypes(choices.map((choice) => wordFrom(choice, 'a type')));
    }
  }
  giveTypes(['object']);
  return named;
}
