// Tells the author which columns were not read, and warns where one of them could have changed the answer.

import { listedUpTo } from '../../../base/words.js';
import { isDate, isLength, isNone } from '../cells.js';
import { whyNotTaskChances } from '../chances.js';
import { columnArgument } from '../headings.js';
import type { Column, Columns } from './columns.js';
import type { Task, TaskList } from './tasks.js';

const MOST_NAMED = 8;

/** Describes how the columns were read, as in `id = "No.", name = "Task"; not read: "Cost"`. */
export function describeColumns(columns: Columns): string {
  const name = (at: number): string => columns.nameOf(at);
  const read = columns
    .entries()
    .filter(([role, at], index, all) => columns.headings[at] || all[index - 1]?.[0] !== role);
  const spare = columns.spare().filter((column) => !columns.isRepeat(column));
  const ignored = [...spare.map(({ at }) => at), ...columns.ignored];
  const rest = listedUpTo(MOST_NAMED, ignored.map(name));
  return read.map(([role, at]) => `${role} = ${name(at)}`).join(', ') + (rest && `; not read: ${rest}`);
}

/** Points out an unread column that may hold the names, in a list whose tasks have only IDs. */
export function adviceOnNames(columns: Columns): string | undefined {
  const { contents } = columns;
  const id = columns.at('id');
  if (columns.has('name') || columns.isRequested('name')) return undefined;
  if (id !== undefined && !contents.mostly(id, (cell) => /\d/.test(cell))) return undefined;
  const names = columns
    .spare()
    .find(({ at }) => contents.isDistinct(at) && contents.mostly(at, (cell) => /\p{L}{3}/u.test(cell)));
  return (
    names &&
    `if ${columns.nameOf(names.at)} holds the tasks' names, name it as in --columns name=${columnArgument(names.at, columns.headings)}`
  );
}

/**
 * Warns of ignored progress, date constraints, lags and start dates that would have changed the plan. `free` lists
 * the tasks with no predecessor.
 */
export function warnOfIgnoredColumns(work: TaskList, free: readonly Task[]): void {
  const { tasks, columns, diagnostics } = work;
  const having = (at: number, isIdle: RegExp): Task[] =>
    tasks.filter(({ row: { cells } }) => !isNone(cells[at] ?? '') && !isIdle.test(cells[at]));
  const differs = ({ at }: Column): boolean =>
    columns.has('duration') &&
    tasks.some(({ row }) => (row.cells[at] ?? '') !== columns.cell(row, 'duration'));
  const progress =
    columns.spare('progress').find(({ at }) => having(at, /^(0+([.,]0+)? ?%?|false|no)$/i).length > 0) ??
    columns.spare('extra').find((column) => /^remaining.?dur/i.test(column.heading) && differs(column));
  if (progress)
    diagnostics.warn(`${columns.nameOf(progress.at)} is not read, so all the work is still to do`);
  for (const { at } of columns.has('chance') ? [] : columns.spare('chance').slice(0, 1)) {
    const reason = whyNotTaskChances(at, columns.headings, columns.contents);
    if (reason) diagnostics.warn(reason);
  }
  for (const column of columns.spare('constraint').slice(0, 1)) {
    const held = having(column.at, /^(as soon as possible|asap|0)$/i);
    diagnostics.warnOf(
      held,
      (names) => `${columns.nameOf(column.at)} is not read, so no date holds ${names}`,
    );
  }
  diagnostics.warnOf(
    columns.has('lag') && columns.has('after')
      ? having(columns.at('lag')!, /^0\D*$/).filter(({ rows }) =>
          rows.every((row) => isNone(columns.cell(row, 'after'))),
        )
      : [],
    (names) => `a lag with no predecessor is not read, at ${names}`,
  );
  const isMoment = (cell: string): boolean => isDate(cell) || isLength(cell);
  const start = columns.spare('date').find(({ at }) => columns.contents.mostly(at, isMoment));
  const dates = new Set(free.map(({ row }) => row.cells[start?.at ?? -1] ?? '').filter(isMoment));
  if (start && dates.size > 1 && !/finish|end|due|fin/i.test(start.heading))
    diagnostics.warnOf(
      free,
      (names) =>
        `${columns.nameOf(start.at)} is not read, so ${names} all start at once, waiting for no task`,
    );
}
