import { suggestion } from '../../plan/suggest.js';
import { isTimeUnit } from '../numbers.js';
import { quoted, refuse } from '../refuse.js';
import { COLUMNS, TIME_COLUMNS, USUAL_COLUMNS } from './columns.js';
import type { Row } from './table.js';

export interface Column {
  readonly key: string;
  /** From a heading such as `max (s)`. */
  readonly unit?: string;
}

export type Warn = (text: string, line: number) => void;

const REMARKS = /^(notes?|comments?|remarks?|description)$/;

const byWord = (words: Record<string, string>): Map<string, string> =>
  new Map(Object.entries(words).flatMap(([key, list]) => list.split(' ').map((word) => [word, key])));

const SYNONYMS = byWord({ name: 'activity constraint', min: 'minimum', max: 'maximum', unit: 'units' });

/** Headings that probably stand for a column, but not surely enough to act on. */
const RELATIVES = byWord({
  name: 'task',
  from: 'source start first',
  to: 'target end second destination',
  min: 'lb lower minimum shortest earliest duration',
  max: 'ub upper maximum longest latest deadline duration',
  contingent: 'uncertain uncontrollable controllable link type kind',
  after: 'predecessor predecessors depends dependencies follows',
});

function columnOf(heading: string): Column {
  const [, word = heading, unit] = /^(\w+) ?[([](\p{L}+)[)\]]$/u.exec(heading) ?? [];
  const lower = word.toLowerCase().replace(/[?:.]$/, '');
  return { key: SYNONYMS.get(lower) ?? lower, unit };
}

export function isHeader(cells: readonly string[]): boolean {
  const keys = new Set(cells.map((cell) => columnOf(cell).key));
  const usual = USUAL_COLUMNS.filter((key) => keys.has(key));
  const known = COLUMNS.filter((key) => keys.has(key));
  return (usual.length > 0 && known.length >= 3) || (keys.has('from') && keys.has('to'));
}

/** Each column, or `undefined` for one that is ignored. */
export function readHeader({ cells, line }: Row, warn: Warn): (Column | undefined)[] {
  const columns = cells.map(columnOf);
  const unused = COLUMNS.filter((key) => !columns.some((column) => column.key === key));
  const seen = new Set<string>();
  return columns.map((column, index) => {
    const { key, unit } = column;
    const heading = quoted(cells[index]);
    if (COLUMNS.includes(key)) {
      if (seen.has(key)) refuse(`there are two columns for "${key}"`, line);
      if (unit && !(isTimeUnit(unit) && TIME_COLUMNS.includes(key))) {
        refuse(`column ${heading} cannot be in ${quoted(unit)}; times are in ms, s, min, h or d`, line);
      }
      seen.add(key);
      return column;
    }
    if (key === '' || REMARKS.test(key)) return undefined;
    // Ignoring a misspelt bound would change the verdict.
    const hint = nearMiss(key, unused) || relative(key, unused);
    if (hint) refuse(`unknown column ${heading}${hint} If it is not part of the plan, call it "notes"`, line);
    warn(`column ${heading} is not part of a plan, and is ignored`, line);
    return undefined;
  });
}

/** A suggestion where `typed` is a slip of the fingers away from one of `known`. */
export function nearMiss(typed: string, known: readonly string[]): string {
  return suggestion(typed, known, typed.length < 6 ? 1 : 2);
}

function relative(key: string, unused: readonly string[]): string {
  const words = key.split(/[\s_()-]+/).map((word) => RELATIVES.get(word) ?? word);
  const meant = words.find((word) => unused.includes(word) && (words[0] === word || word !== 'to'));
  return meant ? suggestion(meant, [meant]) : '';
}
