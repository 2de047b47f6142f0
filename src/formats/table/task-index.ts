import { suggestion } from '../../base/suggest.js';
import type { Dependency } from '../../plan/draft.js';
import { quoted, refuse } from '../refuse.js';
import {
  DEPENDENCY_CODES,
  foldCase,
  isEdgeOfPlan,
  isNone,
  parseDependencyType,
  typeAndLag,
  unitOf,
} from './cells.js';

/** A task that a cell names, as in `3SS+2d`. */
interface Mention {
  readonly text: string;
  /** The index of the task. It is undefined if no task has this label. */
  readonly task?: number;
  readonly type?: Dependency['type'];
  readonly lag?: string;
}

const SEVERAL = -1;
/** A name may hold this many commas. */
const MOST_JOINED = 6;
const LONGEST_SUFFIX = 48;

const NUMBER = String.raw`(?:\d+(?:[.,]\d+)?|\.\d+)`;
const AMOUNT = String.raw`(?:(?:${NUMBER} ?(?:(?:elapsed|calendar|working|business) )?\p{L}+\.? ?){1,3}\??|${NUMBER} ?%?)`;
const CODES = [...DEPENDENCY_CODES.keys()].join('|');
/**
 * Patterns for a type and lag such as `SS+2d`. One takes the last type code and one the first, since a name or a
 * unit may look like a code.
 */
const TYPED = ['.*', '.*?'].map(
  (start) =>
    new RegExp(String.raw`^${start}((${CODES})[ :(]*(?:lag ?)?([+−–-]? ?${AMOUNT})? ?[)\]]?)$`, 'iu'),
);
/** Matches `3FS` and `1,2`. These cannot be a label in another letter case, so the slower lookup is skipped. */
const NUMBERED_DEPENDENCY = /^\d+([FS]{2}|[,;]\d)/;
const LAGGED = new RegExp(String.raw`([+−–-] ?${AMOUNT})[)\]]?$`, 'u');
/** GanttProject's spelling of a dependency: `3-FS=P2D`, with `>` in place of `=` if the task may start later. */
const GANTT_PROJECT = /^(\d+)-([FS]{2})[=>]P(-?\d+)D$/;
const TYPE_FIRST = /^\((\p{L}{2}) ?([+-][^)]{1,20})?\) ?(.+)$/u;

/** Finds the tasks that a cell of predecessors or successors refers to, by ID, name or outline code. */
export class TaskIndex {
  private readonly exact = new Map<string, number>();
  private loose: Map<string, number> | undefined;
  /** Whether every task is labelled with one letter. If so, `BC` may mean B and C. */
  private readonly isLettered: boolean;
  hasSplitLetters = false;

  /** Each of `lists` has a label, possibly empty, for each task. If a label is in two lists, the earlier list wins. */
  constructor(
    private readonly lists: readonly (readonly string[])[],
    private readonly ignoresCase = true,
  ) {
    this.isLettered = lists[0].every((label) => /^(\p{L}?|start|end|finish)$/iu.test(label));
    for (const labels of lists) addLabels(this.exact, labels);
  }

  /** The tasks that a cell names, of which some may be unknown. */
  mentionsIn(cell: string): Mention[] {
    if (cell === '') return [];
    // Try semicolons, then the whole cell, then commas, since a name may itself contain a separator.
    for (const separator of [/[;\n]/, /$^/, /[,;\n]/]) {
      const mentions = cell.split(separator).map((item) => this.mentionOf(item.trim()));
      if (mentions.every((mention) => mention !== undefined)) return mentions;
    }
    const text = cell
      .replace(/^[[({](.*)[\])}]$/s, (_, list: string) => list.replace(/['"]/g, ''))
      .replace(/([+-] ?\d+),(\d+ ?(\p{L}+))/gu, (all, a: string, b: string, unit: string) =>
        unitOf(unit) ? `${a}.${b}` : all,
      );
    // The split keeps the separators, at the odd indexes, so that the pieces of a name can be joined again.
    const parts = text.split(/([,;|\n、，；])/);
    const mentions: Mention[] = [];
    for (let at = 0; at < parts.length; at += 2) {
      let found = this.mentionOf(parts[at].trim());
      let end = at;
      const joined = (): string => parts.slice(at, end + 1).join('');
      while (!found && (end += 2) < Math.min(parts.length, at + 2 * MOST_JOINED))
        found = this.mentionOf(joined().trim());
      if (found) at = end;
      for (const mention of found ? [found] : this.splitLoosely(parts[at].trim())) mentions.push(mention);
    }
    return mentions;
  }

  /** Works like `mentionsIn`, but refuses a label that matches no task or several. */
  tasksIn(cell: string, subject: string, line: number, advice = ''): (Mention & { task: number })[] {
    return this.mentionsIn(cell).map((mention) => {
      const { text, task } = mention;
      if (task !== undefined && task !== SEVERAL) return { ...mention, task };
      const start = `${subject} ${quoted(text)}, which`;
      if (task === SEVERAL)
        refuse(`${start} is the name of several tasks; give each an ID, and use that`, line);
      const hint = /^\w+ ?[+.-] ?\d+$/.test(text)
        ? '; write a list as in 1;2, and a lag as in 1FS+2'
        : text.length > 3 && suggestion(text, this.exact.keys(), 2);
      return refuse(`${start} is not a task in the table${hint || advice}`, line);
    });
  }

  private find(text: string): number | undefined {
    const task = this.exact.get(text);
    if (task !== undefined || !this.ignoresCase) return task;
    if (!this.loose) {
      this.loose = new Map();
      for (const labels of this.lists) addLabels(this.loose, labels.map(looseLabel));
    }
    return this.loose.get(looseLabel(text));
  }

  private mentionOf(text: string): Mention | undefined {
    if (text === '') return undefined;
    const plain =
      this.exact.get(text) ?? (isNone(text) || NUMBERED_DEPENDENCY.test(text) ? undefined : this.find(text));
    if (plain !== undefined) return { text, task: plain };
    const [, linked, link, days] = GANTT_PROJECT.exec(text) ?? [];
    if (linked && this.exact.has(linked))
      return { text, task: this.exact.get(linked), type: parseDependencyType(link), lag: `${days}d` };
    const tail = text.slice(-LONGEST_SUFFIX);
    const before = (suffix: string): number | undefined => {
      const label = text.slice(0, -suffix.length).trim();
      return this.find(label) ?? this.find(label.replace(/ ?[:([-]$/, ''));
    };
    // Among lettered tasks, `BDF` is three tasks. It is not B with the French dependency type DF.
    const isLetters = this.isLettered && /^\p{L}+$/u.test(text) && !/(fs|ss|ff|sf)$/i.test(text);
    for (const pattern of isLetters || this.lettersOf(text) ? [] : TYPED) {
      const [, typed, code, lag] = pattern.exec(tail) ?? [];
      const task = typed ? before(typed) : undefined;
      if (task !== undefined) return { text, task, type: parseDependencyType(code), lag };
    }
    const [, first, firstLag, label] = TYPE_FIRST.exec(text) ?? [];
    let task = first && parseDependencyType(first) ? this.find(label) : undefined;
    if (task !== undefined) return { text, task, type: parseDependencyType(first), lag: firstLag };
    const [lagged, amount = ''] = LAGGED.exec(tail) ?? [];
    // `1-3` and `1+3` may as well be lists.
    const isDoubtful =
      /^\D+[\d.]+$/.test(amount) && (amount[0] !== '+' || this.exact.has(amount.slice(1).trim()));
    task = lagged && !isDoubtful ? before(lagged) : undefined;
    return task === undefined ? undefined : { text, task, lag: amount };
  }

  /** Splits a list whose tasks are separated by `and`, a slash, spaces, or nothing at all. */
  private splitLoosely(text: string): Mention[] {
    if (isNone(text) || isEdgeOfPlan(text)) return [];
    for (const separator of [/ (?:and|y|e|et|und|dan|и) |[&/]/, /[\s:&]+/, /(?<!\d)[+-]|[+-](?!\d)/]) {
      const pieces = text.split(separator).filter((piece) => piece.trim() !== '');
      const mentions = pieces.map((piece) => this.mentionOf(piece.trim()));
      if (mentions.length > 0 && mentions.every((mention) => mention !== undefined)) return mentions;
    }
    // Where F and S are tasks, `AFS` could be read both ways.
    const letters = /^.(fs|sf)$/i.test(text) ? undefined : this.lettersOf(text);
    this.hasSplitLetters ||= letters !== undefined;
    return letters ?? [{ text }];
  }

  private lettersOf(text: string): Mention[] | undefined {
    const isRun = this.isLettered && new Set(text).size === text.length;
    const letters = isRun ? [...text].map((letter) => ({ text: letter, task: this.exact.get(letter) })) : [];
    return isRun && letters.every(({ task }) => task !== undefined) ? letters : undefined;
  }
}

/**
 * Adds the types and lags that are in columns of their own. A cell gives one value for all of the row's
 * dependencies, or one for each.
 */
export function addTypesAndLags<Named extends Mention>(
  named: Named[],
  types: string,
  lags: string,
  line: number,
): Named[] {
  if (isNone(types) && isNone(lags)) return named;
  const each = (cell: string, what: string): string[] => {
    const items = named.length > 1 ? cell.split(cell.includes(';') ? ';' : /[,|\n]/) : [cell];
    if (items.length > 1 && items.length !== named.length)
      refuse(`${quoted(cell)} gives ${items.length} ${what} for ${named.length} tasks`, line);
    return named.map((_, at) => (items[at] ?? items[0]).trim());
  };
  const typeOf = each(types, 'types');
  const lagOf = each(lags, 'lags');
  const typed = (cell: string): Dependency['type'] =>
    parseDependencyType(typeAndLag(cell)[0]) ??
    refuse(`${quoted(cell)} is not a type of dependency; use FS, SS, FF or SF`, line);
  return named.map((mention, at) => ({
    ...mention,
    type: mention.type ?? (isNone(typeOf[at]) ? undefined : typed(typeOf[at])),
    lag: mention.lag ?? typeAndLag(typeOf[at])[1] ?? (isNone(lagOf[at]) ? undefined : lagOf[at]),
  }));
}

/**
 * Ignores case, accents, spacing and leading zeros in a label. It also drops `.0`, since data frames write the ID 3
 * as `3.0`.
 */
const looseLabel = (label: string): string =>
  foldCase(label)
    .replace(/\s+/g, ' ')
    .replace(/^0{0,9}(\d+)(\.0)?$/, '$1');

function addLabels(taskIndex: Map<string, number>, labels: readonly string[]): void {
  const own = new Map<string, number>();
  for (const [task, label] of labels.entries())
    if (label !== '') own.set(label, own.has(label) ? SEVERAL : task);
  for (const [label, task] of own) if (!taskIndex.has(label)) taskIndex.set(label, task);
}
