// The columns of a table in our own form, and how its header is told from that of a task list.

import { type Grid, type GridRow, HEADER_ROWS } from './grid.js';
import { headingOf, LENGTH_ROLES } from './headings.js';

/** The columns that every written table has. */
export const USUAL_COLUMNS = ['name', 'from', 'to', 'min', 'max', 'contingent'];

/** The columns that fill a distribution, beside its type. */
export const PARAMETER_COLUMNS = ['mode', 'mean', 'sd', 'mu', 'sigma', 'shift', 'samples', 'truncate'];

/** Columns whose cells each hold part of the YAML key of the same name. The parts are merged. */
export const YAML_COLUMNS = ['calendar', 'calendars', 'resources', 'correlations', 'risks', 'progress'];

/** These describe the whole plan, whichever row they are in. `plan` is its name. */
export const PLAN_COLUMNS = [
  ...['plan', 'unit', 'origin', 'resolution', 'version', 'events', 'start', 'deadline'],
  ...YAML_COLUMNS,
];

export const LENGTH_COLUMNS: readonly string[] = LENGTH_ROLES;

/** Every column that we write, in order. */
export const COLUMNS = [
  ...USUAL_COLUMNS,
  ...[
    'id',
    ...LENGTH_COLUMNS,
    'after',
    'lagCalendar',
    'lane',
    'uses',
    'latency',
    'cost',
    'fixed',
    'distribution',
  ],
  ...PARAMETER_COLUMNS,
  ...['failSafe', 'usesFloat', 'side', 'chance', 'retry'],
  ...PLAN_COLUMNS,
];

/** Columns about dependencies that are read but never written. */
export const DEPENDENCY_COLUMNS = ['before', 'type', 'lag'];

export const isOwnKey = (key: string): boolean => COLUMNS.includes(key) || DEPENDENCY_COLUMNS.includes(key);

export const TIME_COLUMNS = [
  ...['min', 'max', 'mode', 'mean', 'sd', 'shift', 'samples', 'resolution', 'latency', 'lag', 'deadline'],
  ...LENGTH_COLUMNS,
];
export const NUMBER_COLUMNS = [...TIME_COLUMNS, 'mu', 'sigma', 'cost'];

export interface OwnColumn {
  readonly key: string;
  /** The unit in a heading such as `max (s)`. */
  readonly unit?: string;
}

export const byWord = (words: Record<string, string>): Map<string, string> =>
  new Map(Object.entries(words).flatMap(([key, list]) => list.split(' ').map((word) => [word, key])));

const SYNONYMS = byWord({ name: 'activity constraint', min: 'minimum', max: 'maximum', unit: 'units' });
for (const gap of ['', ' ', '-', '_'])
  SYNONYMS.set(`fail${gap}safe`, 'failSafe')
    .set(`lag${gap}calendar`, 'lagCalendar')
    .set(`uses${gap}float`, 'usesFloat');

export function columnOf(heading: string): OwnColumn {
  const [, word = heading, unit] = /^(\w+) ?[([](\p{L}+)[)\]]$/u.exec(heading) ?? [];
  const lower = word.toLowerCase().replace(/[?:.]$/, '');
  return { key: SYNONYMS.get(lower) ?? lower, unit };
}

/** Columns that only our own form has. Reading the table as a task list would drop them. */
const OWN_ONLY = ['contingent', 'latency', 'correlations', 'failSafe', 'lagCalendar'];
/** Our own columns that the task-list reader would mistake for durations. */
const OWN_TIMES = ['min', 'max', 'to', 'mean', 'mode'];

/** Task lists have these headings as often as we do, so they are no sign of our own form. */
export const COMMON_WORDS = ['side', 'chance', 'retry', 'risks'];

const RISK_KEYS = { retry: /\b(chance|times)"?: *\d/, risks: /\b(chance|adds|multiplies)"?: *[\d[]/ };

/** Whether a cell under `retry` or `risks` holds our own keys, and not somebody's note. */
export const holdsRiskKeys = (column: keyof typeof RISK_KEYS, cell: string): boolean =>
  RISK_KEYS[column].test(cell);

/** Whether these are the headings of our own form, and not those of a task list. */
export function isOwnHeader(cells: readonly string[], rows: readonly GridRow[] = []): boolean {
  const keys = new Set(cells.map((cell) => columnOf(cell).key));
  const has = (...wanted: string[]): boolean => wanted.some((key) => keys.has(key));
  const hasEnds = has('from') && has('to');
  const known = COLUMNS.filter((key) => keys.has(key) && !COMMON_WORDS.includes(key)).length;
  if (!hasEnds && !(known >= 2 && has(...USUAL_COLUMNS, ...OWN_ONLY))) return false;
  // In our own form, a mean comes only with a distribution's type or with bounds.
  if (has('mean') && !has('distribution', 'min', 'max', ...OWN_ONLY)) return false;
  const meanings = cells.map((cell) =>
    OWN_TIMES.includes(columnOf(cell).key) ? '' : (headingOf(cell).meaning ?? ''),
  );
  const hasLengths = meanings.some((meaning) => LENGTH_COLUMNS.includes(meaning));
  // From, to and three estimates make a textbook's arrow diagram, which is a task list.
  const isOurs = has('distribution', ...OWN_ONLY) || cells.some((cell) => cell.toLowerCase() === 'name');
  if (hasEnds && meanings.includes('likely') && !isOurs) return false;
  if (hasEnds) return has('min', 'max', 'distribution', ...OWN_ONLY) || !hasLengths;
  if (has(...OWN_ONLY) && (known >= 3 || hasLengths)) return true;
  // Starts and finishes, with nothing of ours that says how long a row takes, make a task list.
  if (
    !hasLengths &&
    !has('min', 'max', 'distribution') &&
    meanings.filter((meaning) => meaning === 'date').length > 1
  )
    return false;
  if (!hasLengths) return known >= 3 && (has('name') || !meanings.includes('name'));
  if (!has('name')) return false;
  if (has('min') && has('max'))
    return has('after') || !meanings.some((meaning) => meaning === 'after' || meaning === 'before');
  // Both readers could read this table. Choose ours only if a column means nothing to the other.
  const isSpeltAsOurs = cells.every((cell, at) =>
    cell === 'retry' || cell === 'risks'
      ? rows.some((row) => holdsRiskKeys(cell, row.cells[at] ?? ''))
      : COLUMNS.includes(cell) || cell === 'estimate',
  );
  return isSpeltAsOurs && (!has('after') || has('uses', 'lane', 'events', 'retry', 'risks'));
}

/** The index of the row that is the header of a table in our own form, or -1. */
export const ownHeaderAt = ({ rows }: Pick<Grid, 'rows'>): number =>
  rows.slice(0, HEADER_ROWS).findIndex(({ cells }) => isOwnHeader(cells, rows));
