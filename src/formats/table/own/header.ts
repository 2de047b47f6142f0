// Decides which of our keys each column holds. A column that may be a misspelt bound is refused, not ignored.

import { suggestion } from '../../../base/suggest.js';
import type { Diagnostics } from '../../diagnostics.js';
import { isTimeUnit } from '../../numbers.js';
import { quoted, refuse } from '../../refuse.js';
import type { CellContents, HeadedTable } from '../cell-contents.js';
import { isDate, isLength, parseDependencyType } from '../cells.js';
import { whyNotTaskChances } from '../chances.js';
import { columnArgument, headingOf, resolveRequests } from '../headings.js';
import {
  byWord,
  columnOf,
  COLUMNS,
  COMMON_WORDS,
  holdsRiskKeys,
  isOwnKey,
  LENGTH_COLUMNS,
  type OwnColumn,
  TIME_COLUMNS,
  YAML_COLUMNS,
} from '../own-columns.js';
import { isSetting, nearMiss } from '../settings.js';

const COMMENT_HEADING = /^(notes?|comments?|remarks?|description)$/;

/** Headings that probably stand for a column, but not surely enough to act on. */
const NEAR_SYNONYMS = byWord({
  name: 'task',
  from: 'source start first',
  to: 'target end second destination',
  min: 'lb lower minimum shortest earliest',
  max: 'ub upper maximum longest latest deadline',
  contingent: 'uncertain uncontrollable controllable link type kind',
});

/**
 * Keys that ordinary headings such as `Resource` and `User` resemble, so a near miss is no sign of a typing mistake.
 */
const EVERYDAY_WORDS = ['id', 'start', 'uses', ...YAML_COLUMNS];
/** The keys that may also be given by a task list's heading, such as `Predecessors` for `after`. */
const TASK_LIST_KEYS = ['name', 'id', 'after', 'before', 'lag', 'chance', ...LENGTH_COLUMNS];

/** Gives the key of each column, or `undefined` for a column that is ignored. */
export function readHeader(table: HeadedTable, diagnostics: Diagnostics): (OwnColumn | undefined)[] {
  const { header, contents } = table;
  const { cells, line } = header;
  const columns = assignKeys(table, diagnostics);
  const has = (key: string): boolean => columns.some((column) => column?.key === key);
  // Nobody misspells `side` or `chance`, but many have a `Site`, a `Size` or a `Change`.
  const unused = COLUMNS.filter((key) => !has(key) && !COMMON_WORDS.includes(key));
  const labels = columns.flatMap((column, at) =>
    column?.key === 'name' || column?.key === 'id' ? [at] : [],
  );
  const seen = new Set<string>();
  return columns.map((column, at) => {
    if (!column || column.key === '' || COMMENT_HEADING.test(column.key)) return undefined;
    const { key, unit } = column;
    const heading = quoted(cells[at]);
    const isIdle = (key === 'lag' || key === 'type') && !has('after') && !has('before');
    if (!isIdle && isRead(key, at, contents)) {
      if (seen.has(key) && key !== 'after' && key !== 'before')
        refuse(`there are two columns for "${key}"`, line);
      if (unit && !(isTimeUnit(unit) && TIME_COLUMNS.includes(key))) {
        refuse(`column ${heading} cannot be in ${quoted(unit)}; times are in ms, s, min, h or d`, line);
      }
      seen.add(key);
      return column;
    }
    const refuseGuess = (role: string, what: string): never => {
      const flag = `--columns ${role}=${columnArgument(at, cells)}`;
      return refuse(`${heading} seems to hold ${what}. If not, call it "notes". If so, add: ${flag}`, line);
    };
    const isNumeric = contents.values(at).every(isLength);
    const dependencies = labels
      .map((labelsAt) => !isNumeric && contents.dependenciesIn(at, labelsAt))
      .find(Boolean);
    if (dependencies) refuseGuess(dependencies, dependencies === 'after' ? 'predecessors' : 'successors');
    const [min, max] = ['min', 'max'].map((bound) => columns.findIndex((column) => column?.key === bound));
    const isTime = headingOf(cells[at]).meaning === 'duration';
    if (isTime && has('contingent') && !has('likely') && contents.rises([min, at, max]))
      refuseGuess('likely', 'likely durations');
    // Ignoring a misspelt bound would change the verdict.
    const others = unused.filter((other) => other !== key);
    const distinctive = others.filter((other) => !EVERYDAY_WORDS.includes(other));
    const hint = nearMiss(key, distinctive) || relative(key, others);
    if (hint) refuse(`unknown column ${heading}${hint} If it is not part of the plan, call it "notes"`, line);
    if (contents.isNumeric(at) && !['min', 'max', 'distribution', ...LENGTH_COLUMNS].some(has))
      refuseGuess('duration', 'durations');
    diagnostics.warn(`column ${heading} is not part of a plan, and is ignored`, line);
    return undefined;
  });
}

/**
 * Whether a column really holds the key that it is named after. `Start` may hold each row's own start, and
 * `Resources` people's names.
 */
function isRead(key: string, at: number, contents: CellContents): boolean {
  const values = contents.values(at);
  if (key === 'type')
    return values.length > 0 && values.every((cell) => parseDependencyType(cell.split(/[,;]/)[0]));
  if (key === 'start' && new Set(values).size > 1) return false;
  // A cell of `calendar` that is not a piece of the plan's names the row's own.
  if (key === 'calendar') return true;
  if (key === 'retry') return values.every((cell) => holdsRiskKeys(key, cell));
  if (key === 'side') return values.every((cell) => /^(start|finish)$/i.test(cell));
  if (key === 'start' || YAML_COLUMNS.includes(key)) return values.every((cell) => isSetting(key, cell));
  return isOwnKey(key);
}

/** Gives our keys to the columns that `--columns` names, and to those with a planner's headings. */
function assignKeys(table: HeadedTable, diagnostics: Diagnostics): (OwnColumn | undefined)[] {
  const { header, contents } = table;
  const { cells, line } = header;
  const columns: (OwnColumn | undefined)[] = cells.map(columnOf);
  const renamed: string[] = [];
  const rename = (at: number, key: string): void => {
    columns[at] = { key, unit: TIME_COLUMNS.includes(key) ? headingOf(cells[at]).unit : undefined };
    renamed.push(`${key} = ${quoted(cells[at])}`);
  };
  const requested = resolveRequests(table.requests, header, cells.length);
  const toAt = columns.findIndex((column) => column?.key === 'to');
  cells.forEach((heading, at) => {
    if (headingOf(heading).meaning !== 'chance' || requested.some((request) => request.at === at)) return;
    const reason = contents.filled(at).some((row) => row.cells[toAt])
      ? `column ${quoted(heading)} is not read, since only an activity can have a chance`
      : whyNotTaskChances(at, cells, contents);
    if (!reason) return;
    diagnostics.warn(reason, line);
    columns[at] = undefined;
  });
  for (const { role, at } of requested) {
    if (role === 'ignore') columns[at] = undefined;
    else if (isOwnKey(role)) rename(at, role);
    else refuse(`--columns has "${role}", which is for task lists, and this table has bounds`, line);
  }
  columns.forEach((column, at) => {
    if (!column || isOwnKey(column.key)) return;
    const { meaning = '', isWeak } = headingOf(cells[at]);
    // A constraint needs no name, and an "Item" beside it may well repeat.
    const rivals = meaning === 'name' ? ['name', 'to'] : [meaning];
    const isFree = !columns.some((other) => rivals.includes(other?.key ?? '-'));
    const isDependencies = meaning === 'after' || meaning === 'before';
    if (column.key === 'estimate' && contents.isNumeric(at) && isFree)
      columns[at] = { ...column, key: 'duration' };
    else if (
      TASK_LIST_KEYS.includes(meaning) &&
      (!isWeak || (meaning === 'likely' && contents.isNumeric(at))) &&
      (isFree || isDependencies) &&
      !contents.mostly(at, isDate)
    )
      rename(at, meaning);
    else if (meaning === 'type' && isRead('type', at, contents)) rename(at, 'type');
  });
  if (renamed.length > 0) diagnostics.note(`read with ${renamed.join(', ')}`);
  return columns;
}

/** Suggests the unused key that a heading probably stands for, such as `max` for `upper bound`. */
function relative(key: string, unused: readonly string[]): string {
  const words = key.split(/[\s_()-]+/).map((word) => NEAR_SYNONYMS.get(word) ?? word);
  const meant = words.find((word) => unused.includes(word) && (words[0] === word || word !== 'to'));
  return meant ? suggestion(meant, [meant]) : '';
}
