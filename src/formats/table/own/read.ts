// Reads a table in our own form, which is the YAML schema laid out in rows.
//
// Input: a `Grid` with a header such as `name,from,to,min,max`. Output: a `PlanDraft`.
// Each row becomes the `Tree` that the same item would be in YAML, so `native/read.ts` validates both alike.

import { listed } from '../../../base/words.js';
import { checkCount } from '../../../plan/construct/network-builder.js';
import { ELAPSED } from '../../../plan/dates/calendar.js';
import { type ActivityDraft, namesCalendars, type PlanDraft } from '../../../plan/draft.js';
import type { Diagnostics } from '../../diagnostics.js';
import { readActivity, readConstraint } from '../../native/read.js';
import { timesOf } from '../../numbers.js';
import { quoted, refuse, ValueCount } from '../../refuse.js';
import type { Tree } from '../../tree/tree.js';
import { CellContents } from '../cell-contents.js';
import { amountsIn, isDate, isNo, isNone, isTotal, partsOf, withoutElapsed } from '../cells.js';
import { chanceReader } from '../chances.js';
import { bodyOf, decimalFixer, type Grid, type GridRow } from '../grid.js';
import { type ColumnRequest, ESTIMATES } from '../headings.js';
import {
  DEPENDENCY_COLUMNS,
  LENGTH_COLUMNS,
  NUMBER_COLUMNS,
  ownHeaderAt,
  PARAMETER_COLUMNS,
  PLAN_COLUMNS,
  YAML_COLUMNS,
} from '../own-columns.js';
import { daysIn, inlineTree, isSetting, latencyTree, PlanSettings } from '../settings.js';
import { addDependencies } from './dependencies.js';
import { readHeader } from './header.js';
import { cellOf, type OwnTable, scalarOf } from './own-table.js';

/** Reads our own form, with a constraint or an activity in each row, by way of the YAML schema. */
export function readOwnTable(
  grid: Grid,
  requests: readonly ColumnRequest[],
  diagnostics: Diagnostics,
): PlanDraft {
  const { rows, delimiter } = grid;
  const headerAt = ownHeaderAt(grid);
  const header = rows[headerAt];
  const body = bodyOf(rows.slice(headerAt + 1), header);
  const columns = readHeader({ header, contents: new CellContents(body), requests }, diagnostics);
  checkShape(body, header, delimiter, diagnostics);
  const numbers = (): string[] =>
    body.flatMap(({ cells }) => cells.filter((_, at) => NUMBER_COLUMNS.includes(columns[at]?.key ?? '')));
  const fixDecimal = decimalFixer(numbers, grid);
  const chancesAt = columns.findIndex((column) => column?.key === 'chance');
  const table = {
    columns,
    fixDecimal,
    readChance: chanceReader(
      header.cells[chancesAt] ?? '',
      body.map(({ cells }) => cells[chancesAt] ?? ''),
    ),
    settings: new PlanSettings(fixDecimal, diagnostics, grid, [
      columns.findIndex((column) => column?.key === 'duration'),
    ]),
    listItems: new ValueCount(),
    unit: grid.unit,
    diagnostics,
  };

  const isActivity = (row: GridRow): boolean =>
    cellOf(row, 'name', table) !== '' && cellOf(row, 'to', table) === '';
  checkCount('events', 2 * body.filter(isActivity).length, {});

  const plan = readSettings(rows.slice(0, headerAt), body, table);
  const usesAt = columns.findIndex((column) => column?.key === 'uses');
  if (usesAt >= 0 && !plan.resources) {
    diagnostics.warn(
      '"uses" is ignored, since no column "resources" gives capacities such as crane: 1',
      header.line,
    );
    columns[usesAt] = undefined;
  }
  const times = timesOf(plan);
  const activities: [ActivityDraft, GridRow][] = [];
  const constraints: Tree[] = [];
  for (const row of body) {
    const { line } = row;
    const value = readRow(row, table);
    const hasDependencies = cellOf(row, 'after', table) !== '' || cellOf(row, 'before', table) !== '';
    if (hasEnds(value)) {
      checkEnds(row, hasDependencies, table);
      constraints.push({ line, value });
    } else if (value.size === 1 && value.has('name') && !hasDependencies)
      diagnostics.warn('this row has only a name, and is skipped', line);
    else if (row === body.at(-1) && !hasDependencies && isTotal(cellOf(row, 'name', table)))
      diagnostics.warn('this row is a total, and is skipped', line);
    else if (value.size > 0 || hasDependencies) activities.push([readActivity({ line, value }, times), row]);
  }
  const isChoice = ([{ min = 0, max = Infinity }]: [ActivityDraft, GridRow]): boolean =>
    min < max && max < Infinity;
  const hasBorrowedDependencies = columns.some(
    (column, at) => column?.key === 'after' && header.cells[at].toLowerCase() !== 'after',
  );
  const saysContingent = columns.some((column) => column?.key === 'contingent');
  if (hasBorrowedDependencies && !saysContingent && activities.some(isChoice)) {
    const advice = 'if they are estimates, head them "Optimistic" and "Pessimistic"';
    diagnostics.warn(
      `min and max are read as limits within which you choose the duration, so it is not uncertain; ${advice}`,
      header.line,
    );
  }
  const linked = addDependencies(activities, plan, table);
  const isMixed = namesCalendars(linked);
  return {
    ...plan,
    activities: linked,
    constraints: constraints.map((constraint) => readConstraint(constraint, times, plan.origin, isMixed)),
    dates: isMixed ? table.settings.exactDates() : undefined,
  };
}

/**
 * Refuses a row with too many cells, and warns of cells under no heading. The first column is exempt, since it may
 * number the rows.
 */
function checkShape(
  body: readonly GridRow[],
  header: GridRow,
  delimiter: string,
  diagnostics: Diagnostics,
): void {
  const { cells: headings, width } = header;
  const warned = new Set([0]);
  for (const { cells, line } of body) {
    if (width !== undefined && cells.length > headings.length) {
      const hint = delimiter === ',' ? '; put quotes round a cell that holds a comma' : '';
      refuse(`this row has ${cells.length} cells, and the header has ${headings.length}${hint}`, line);
    }
    cells.forEach((cell, index) => {
      if (cell === '' || headings[index] || warned.has(index)) return;
      warned.add(index);
      diagnostics.warn(`${quoted(cell)} is in a column with no heading, which is ignored`, line);
    });
  }
}

/**
 * Refuses a constraint with dependencies, or with dates in `from` and `to`. Dates would silently become the names of
 * events.
 */
function checkEnds(row: GridRow, hasDependencies: boolean, table: OwnTable): void {
  const cell = (key: string): string => cellOf(row, key, table);
  if (hasDependencies)
    refuse('a row with "from" and "to" is a constraint, which comes after nothing', row.line);
  const isTime = (text: string): boolean =>
    cell('min') + cell('max') === ''
      ? isDate(text) || /^\d\d?:\d\d/.test(text)
      : isDate(text) && !/\p{L}{2}/u.test(text);
  if (!isTime(cell('from')) || !isTime(cell('to'))) return;
  const fix = 'give each task a "Duration" and its "Predecessors" instead';
  refuse(
    `"from" and "to" name events, but here they hold dates or times, such as ${quoted(cell('from'))}; ${fix}`,
    row.line,
  );
}

function readSettings(above: readonly GridRow[], body: readonly GridRow[], table: OwnTable): PlanDraft {
  const { columns, fixDecimal, settings, diagnostics } = table;
  for (const row of above) settings.addRowAboveHeader(row);
  const noted = NOTED_SETTINGS.filter((key) => settings.has(key));
  if (noted.length > 0) diagnostics.note(`the rows above the header give the plan's ${listed(noted)}`);
  // The named calendars come first, since they decide what a cell of `calendar` is.
  const isFirst = (index: number): number => Number(columns[index]?.key === 'calendars');
  [...columns.keys()]
    .sort((a, b) => isFirst(b) - isFirst(a))
    .forEach((index) => {
      const column = columns[index];
      if (!column || !(PLAN_COLUMNS.includes(column.key) || column.key === 'latency')) return;
      for (const row of body) {
        const { cells, line } = row;
        if (!cells[index]) continue;
        const isItem = cellOf(row, 'name', table) + cellOf(row, 'to', table) !== '';
        if (isItem && column.key === 'latency') continue;
        if (column.key === 'calendar' && isItem && namesCalendar(cells[index], settings)) continue;
        if (column.key === 'calendar' && !isSetting('calendar', cells[index])) {
          diagnostics.warnOnce(
            `the calendar ${quoted(cells[index])} is ignored, since no column "calendars" defines it`,
            line,
          );
          continue;
        }
        if (isItem && column.key === 'calendar') checkWorkingDays(cells[index], line, settings);
        if (isItem && column.key === 'deadline' && !settings.has('deadline'))
          diagnostics.warn("this deadline is the whole plan's; for one event's, add a constraint", line);
        const cell = column.unit ? scalarOf(cells[index], column, line, fixDecimal) : cells[index];
        settings.add(column.key, cell, line);
      }
    });
  return settings.read(columns.find((column) => column?.unit)?.unit ?? table.unit);
}

/** Refuses days such as `mon-sat` in one activity's row, which would be added to the other days of the whole plan. */
function checkWorkingDays(cell: string, line: number, { workingDays }: PlanSettings): void {
  const days = daysIn(cell);
  if (!days || !workingDays || String(days) === String(workingDays)) return;
  const definition = `calendars,"other: { days: [${days.join(', ')}] }"`;
  refuse(
    `${quoted(cell)} would change the whole plan's working days; for this row alone, write "other" here, and add a row ${definition} above the header`,
    line,
  );
}

const LIKELY_AS_MODE = 'a row with min, max and a likely duration is uncertain, with a PERT distribution';

/** Above the header these look like a title, and yet they change the answer, so a note says that they were read. */
const NOTED_SETTINGS = ['start', 'deadline', 'latency', ...YAML_COLUMNS];

type Entries = Map<string, Tree>;

/** A row that names events is a constraint. Any other is an activity. */
const hasEnds = (entries: Entries): boolean => entries.has('from') || entries.has('to');

/** Whether a cell of `calendar` is meant as the name of its row's calendar, and not as a piece of the plan's. */
const namesCalendar = (cell: string, settings: PlanSettings): boolean =>
  cell === ELAPSED ||
  settings.defines('calendars', cell) ||
  (cell !== '' && settings.has('calendars') && !isSetting('calendar', cell));

/** The columns that give an activity's own duration. */
const DURATION_COLUMNS = [...LENGTH_COLUMNS, 'min', 'max', 'mode', 'mean', 'sd', 'shift'];

const READ_ELSEWHERE = new Set([...PLAN_COLUMNS, ...DEPENDENCY_COLUMNS, 'after', 'lagCalendar']);

/**
 * Converts a row to the entries that it would have in YAML. Its dependencies are read later, once all names are
 * known.
 */
function readRow(row: GridRow, table: OwnTable): Entries {
  const { cells, line } = row;
  const { columns, fixDecimal, listItems } = table;
  const entries: Entries = new Map();
  const distribution: Entries = new Map();
  const calendar = cellOf(row, 'calendar', table);
  if (cellOf(row, 'name', table) + cellOf(row, 'to', table) !== '' && namesCalendar(calendar, table.settings))
    entries.set('calendar', { line, value: calendar });
  // Whether each of the row's times that has a unit is elapsed time.
  const kinds = new Set<boolean>();
  cells.forEach((written, index) => {
    const column = columns[index];
    const isLength = column && DURATION_COLUMNS.includes(column.key);
    const cell = isLength ? withoutElapsed(written) : written;
    if (isLength && /\d ?\p{L}+$/u.test(cell)) kinds.add(cell !== written);
    if (cell === '' || !column || READ_ELSEWHERE.has(column.key)) return;
    const { key } = column;
    if ((LENGTH_COLUMNS.includes(key) || (key === 'chance' && cell !== '0')) && isNone(cell)) return;
    const time = (text: string): string => scalarOf(text, column, line, fixDecimal);
    const scalar = (text: string): Tree => ({ line, value: time(text) });
    const parts = key === 'duration' ? partsOf(cell) : [];
    if (key === 'samples')
      distribution.set(key, { line, value: samplesIn(cell, line, listItems).map(scalar) });
    else if (key === 'distribution') distribution.set('type', scalar(cell));
    else if (PARAMETER_COLUMNS.includes(key)) distribution.set(key, scalar(cell));
    else if (key === 'latency') entries.set(key, latencyTree(cell, line, time));
    else if (key === 'retry') entries.set(key, inlineTree(cell, line));
    else if (key === 'chance') entries.set(key, scalar(String(table.readChance(cell, 'the chance', line))));
    else if (key === 'uses') entries.set(key, usesTree(cell, line, listItems));
    else if (parts.length > 1) entries.set('estimate', { line, value: parts.map(scalar) });
    else entries.set(key, scalar(key === 'min' || key === 'max' ? table.settings.settleDate(cell) : cell));
  });
  if (kinds.size > 1) refuse('this row mixes elapsed time with working time', line);
  if (kinds.has(true)) entries.set('calendar', { line, value: ELAPSED });
  const isConstraint = hasEnds(entries);
  if (isConstraint) entries.delete('id');
  if (!entries.has('name') && entries.has('id')) entries.set('name', entries.get('id')!);
  // A latency in a row with no constraint or activity belongs to the whole plan.
  if (!isConstraint && !entries.has('name')) entries.delete('latency');
  settleLength(entries, distribution, line, table);
  return distribution.size > 0 ? entries.set('distribution', { line, value: distribution }) : entries;
}

/** Turns a planner's estimates into an `estimate`, or into bounds and a mode. */
function settleLength(entries: Entries, distribution: Entries, line: number, table: OwnTable): void {
  const { columns, diagnostics } = table;
  const isConstraint = hasEnds(entries);
  const [low, likely, high] = ESTIMATES.map((key) => entries.get(key));
  for (const key of ESTIMATES) entries.delete(key);
  const text = (value: string): Tree => ({ line, value });
  const isBounded = entries.has('min') || entries.has('max');
  if (!low !== !high) refuse('an estimate needs both an optimistic and a pessimistic duration', line);
  if (low && isBounded) refuse('this row has an estimate, so leave out min and max', line);
  const duration = entries.get('duration');
  if (low || isBounded) entries.delete('duration');
  if (duration && isBounded) diagnostics.warnOnce('the duration of a row with bounds is ignored', line);
  const mode =
    likely ?? (distribution.has('type') ? undefined : distribution.get('mode')) ?? (low && duration);
  if (low && high && mode && !isConstraint) {
    entries.set('estimate', { line, value: [low, mode, high] });
    return;
  }
  if (low && high) entries.set('min', low).set('max', high).set('contingent', text('yes'));
  if (!low && !isBounded) {
    // A constraint's duration is only a minimum. As in an arrow diagram, its end event may wait for other work.
    if (isConstraint) entries.delete('duration');
    if (mode ?? duration) entries.set(isConstraint ? 'min' : 'duration', (mode ?? duration)!);
    return;
  }
  if (!mode) return;
  if (!columns.some((column) => column?.key === 'contingent')) entries.set('contingent', text('yes'));
  const flag = entries.get('contingent')?.value;
  if (typeof flag !== 'string' || isNo(flag))
    return diagnostics.warnOnce('the likely duration of a row that is not contingent is ignored', line);
  if (!distribution.has('type')) {
    distribution.set('type', text('pert'));
    if (isBounded) diagnostics.noteOnce(LIKELY_AS_MODE);
  }
  if (!distribution.has('mode')) distribution.set('mode', mode);
}

/** Splits a list of samples at spaces and semicolons. It does not split at commas, which may be decimal marks. */
function samplesIn(cell: string, line: number, values: ValueCount): string[] {
  return Array.from(cell.matchAll(/[^;\s]+/g), ([item]) => {
    values.add(1, line);
    return item.replace(/,$/, '');
  });
}

/** Parses a `uses` cell, which is a mapping such as `crane: 1, crew: 2` or a list of names. */
function usesTree(cell: string, line: number, values: ValueCount): Tree {
  values.add(cell.length / 2, line);
  if (/^[[{"]/.test(cell) || cell.split(/[,;]/).every((item) => /: /.test(item)) || cell.includes('": '))
    return inlineTree(cell, line);
  const amounts = amountsIn(cell).map(([name, amount]) => [name, { line, value: String(amount) }] as const);
  return { line, value: new Map(amounts) };
}
