// Finds the tasks in the rows of a task list, and the dependencies between them.

import { checkCount } from '../../../plan/construct/network-builder.js';
import type { Dependency } from '../../../plan/draft.js';
import type { Diagnostics } from '../../diagnostics.js';
import { groupedBy } from '../../grouped-by.js';
import { quoted, refuse } from '../../refuse.js';
import { arrowOf, checkValue, isLength, isNone, parseDependencyType } from '../cells.js';
import type { GridRow } from '../grid.js';
import { LENGTH_ROLES, type Role } from '../headings.js';
import { addTypesAndLags, TaskIndex } from '../task-index.js';
import type { Columns } from './columns.js';

export interface Task {
  readonly id: string;
  /** The task's name, or its ID if it has no name. */
  readonly name: string;
  readonly line: number;
  readonly row: GridRow;
  /** All of the task's rows. Some lists repeat a task, with a row for each dependency. */
  readonly rows: GridRow[];
}

/** What every step of reading a task list works from. The steps identify a task by its index in `tasks`. */
export interface TaskList {
  readonly tasks: readonly Task[];
  readonly columns: Columns;
  readonly diagnostics: Diagnostics;
  /** The unit that a workbook's number formats show. */
  readonly shownUnit?: string;
  /** The header's row number in a spreadsheet. */
  readonly headerNumber?: number;
}

/** Makes a task of each row. A row that repeats a task is added to that task, and footnotes are left out. */
export function tasksOf(body: readonly GridRow[], columns: Columns, diagnostics: Diagnostics): Task[] {
  const tasks: Task[] = [];
  const byId = new Map<string, Task>();
  const lengths = (row: GridRow): string[] =>
    [...LENGTH_ROLES, 'finish' as const].map((role) => columns.cell(row, role));
  const hasLength = (row: GridRow): boolean => !lengths(row).every(isNone);
  const dependencyColumns = [...columns.every('after'), ...columns.every('before')];
  const hasDependencies = ({ cells }: GridRow): boolean =>
    dependencyColumns.some((at) => !isNone(cells[at] ?? ''));
  const label = (row: GridRow, role: 'id' | 'name' | 'wbs'): string =>
    /[^-–—:\s]/.test(columns.cell(row, role)) ? columns.cell(row, role).replace(/\s+/g, ' ') : '';
  const numbered = (at: number): boolean => columns.contents.mostly(at, (cell) => /^\d/.test(cell));
  // If dependencies refer to row numbers, every row is a task, even one with the same name as the row above.
  const countsRows =
    !columns.has('id', 'wbs') &&
    columns.has('name') &&
    dependencyColumns.some(numbered) &&
    !numbered(columns.at('name')!);
  let repeats = 0;

  for (const row of withoutFootnotes(body, columns, diagnostics)) {
    const { line } = row;
    const id = label(row, columns.has('id') || columns.has('name') ? 'id' : 'wbs');
    const ends = [columns.cell(row, 'from'), columns.cell(row, 'to')];
    const name = label(row, 'name') || id || (ends.includes('') ? '' : ends.join(' to '));
    const previous = tasks.at(-1);
    const agrees = (task: Task): boolean =>
      (label(row, 'name') === '' || name === task.name) &&
      (!hasLength(row) || String(lengths(row)) === String(lengths(task.row)));
    const repeatsPrevious =
      id === '' && hasDependencies(row) && previous && agrees(previous) && (name !== '' || !hasLength(row));
    const addsDependency = dependencyColumns.some((at) => row.cells[at] !== previous?.row.cells[at]);
    if (repeatsPrevious && countsRows && name !== '' && addsDependency) {
      const advice = 'if they are one task, add an ID column, or put its predecessors in one cell';
      diagnostics.warn(
        `this row repeats ${quoted(name)}, and is read as a second task, since rows go by number; ${advice}`,
        line,
      );
    }
    const first = byId.get(id) ?? (repeatsPrevious && !countsRows ? previous : undefined);
    if (first) {
      if (!agrees(first)) refuse(`the ID ${quoted(id)} is already used on line ${first.line}`, line);
      first.rows.push(row);
      repeats++;
    } else if (name !== '') {
      tasks.push({ id, name, line, row, rows: [row] });
      if (id !== '') byId.set(id, tasks.at(-1)!);
    } else if (hasDependencies(row)) refuse('this task has no ID and no name', line);
    else if (hasLength(row)) diagnostics.warn('this row has no ID and no name, and is skipped', line);
  }
  if (repeats > 0) diagnostics.note('rows that repeat a task add to its dependencies');
  return tasks;
}

/** Drops the notes and side calculations that come after the last duration and a gap. */
function withoutFootnotes(
  body: readonly GridRow[],

  columns: Columns,
  diagnostics: Diagnostics,
): readonly GridRow[] {
  const hasLength = (row: GridRow): boolean =>
    LENGTH_ROLES.some((role) => isLength(columns.cell(row, role))) || columns.cell(row, 'finish') !== '';
  const isInList = ({ cells }: GridRow): boolean => columns.entries().some(([, at]) => cells[at]);
  let end = body.map(hasLength).lastIndexOf(true) + 1;
  while (
    end < body.length &&
    (end === 0 || (body[end].line === body[end - 1].line + 1 && isInList(body[end])))
  )
    end++;
  const first = body.slice(end).find(isInList);
  if (first) diagnostics.warn('the rows from here on have no durations, and are not read', first.line);
  return body.slice(0, end);
}

/** Refuses a row whose cells do not line up with the header. */
export function checkAlignment({ tasks, columns }: TaskList, width: number | undefined): void {
  const read = new Set([...columns.entries().map(([, at]) => at), ...columns.ignored]);
  const last = Math.max(...read);
  const twin = columns.spare('id').find((column) => columns.isRepeat(column) && column.at < last);
  for (const { id, line, row } of tasks) {
    const stray = row.cells.find((cell, at) => at >= (width ?? Infinity) && cell !== '' && !read.has(at));
    if (stray)
      refuse(
        `${quoted(stray)} is beyond the last heading; put quotes round a cell that holds the separator`,
        line,
      );
    if (twin && (row.cells[twin.at] ?? id) !== id)
      refuse(`two tables stand side by side, and this row is not the same task in both; make them one`, line);
  }
}

/** The roles whose cells are checked here. Durations are checked only if they are used, and a name may be any text. */
const CALCULATED: readonly Role[] = [
  'id',
  'after',
  'before',
  'type',
  'lag',
  'from',
  'to',
  'level',
  'wbs',
  'parent',
  'active',
  'unit',
  'release',
  'deadline',
  'calendar',
  'chance',
];

/** Refuses a spreadsheet's error, or a formula with no result, in a cell that shapes the plan. */
export function checkCalculated({ tasks, columns }: TaskList): void {
  for (const [, at] of columns.entries().filter(([role]) => CALCULATED.includes(role))) {
    const what = columns.nameOf(at);
    for (const { rows } of tasks) for (const { cells, line } of rows) checkValue(cells[at] ?? '', what, line);
  }
}

/** A dependency as a row gives it, between two tasks by index. Its lag is still text. */
export interface RowDependency {
  readonly earlier: number;
  readonly later: number;
  readonly type?: Dependency['type'];
  readonly lag?: string;
  readonly line: number;
}

/**
 * Indexes the tasks by ID, name and outline code. If there are no IDs, it uses row numbers from 1 where those match
 * more predecessors.
 */
export function indexTasks({ tasks, columns, diagnostics, headerNumber = 0 }: TaskList): TaskIndex {
  const ids = tasks.map(({ id }) => id);
  const names = tasks.map(({ name }) => name);
  const codes = tasks.map(({ row }) => columns.cell(row, 'wbs'));
  if (columns.has('id')) return new TaskIndex([ids, names, codes]);
  const cells = columns.contents.values(columns.at('after') ?? columns.at('before') ?? Infinity);
  const unknown = (taskIndex: TaskIndex): number =>
    cells.flatMap((cell) => taskIndex.mentionsIn(cell)).filter(({ task }) => task === undefined).length;
  const byName = new TaskIndex([names, codes]);
  const byRow = new TaskIndex([tasks.map((_, at) => String(at + 1)), names]);
  if (unknown(byName) === 0 || unknown(byName) <= unknown(byRow)) return byName;
  diagnostics.note('with no IDs, 1 is the first row under the header');
  // Microsoft Project numbers its blank rows too, and a person may not.
  const numbers = tasks.map(({ row }) => String((row.number ?? 0) - headerNumber));
  const gap = tasks.find((_, at) => numbers[at] !== String(at + 1));
  if (!gap) return byRow;
  const bySheet = new TaskIndex([numbers, names]);
  const tasksBy = (taskIndex: TaskIndex): (number | undefined)[] =>
    tasks.flatMap(({ row }, own) =>
      [...columns.every('after'), ...columns.every('before')]
        .flatMap((at) => taskIndex.mentionsIn(row.cells[at] ?? ''))
        .map(({ task }) => (task === own ? undefined : task)),
    );
  const withBlanks = tasksBy(bySheet);
  const withoutBlanks = tasksBy(byRow);
  if (String(withBlanks) === String(withoutBlanks)) return byRow;
  const fits = !withBlanks.includes(undefined);
  if (fits && !withoutBlanks.includes(undefined))
    refuse(
      'the tasks have no IDs, so do the row numbers count the blank row above this one? To say, add a column "ID"',
      gap.line,
    );
  diagnostics.warn(
    `blank rows are ${fits ? '' : 'not '}counted; to be sure of the numbers, add a column "ID"`,
    gap.line,
  );
  return fits ? bySheet : byRow;
}

/** Reads the dependencies from the columns of predecessors and successors, or else from an arrow diagram. */
export function dependenciesOf(list: TaskList, taskIndex: TaskIndex): RowDependency[] {
  const { tasks, columns, diagnostics } = list;
  if (!columns.has('after', 'before')) return dependenciesOfArrows(list);
  const dependencies: RowDependency[] = [];
  const detailed = columns.has('after') ? 'after' : 'before';
  const advice = '. If the IDs are in another column, name it as in --columns id=1';
  tasks.forEach(({ name, rows }, own) => {
    for (const role of ['after', 'before'] as const) {
      const subject = `${quoted(name)} comes ${role}`;
      for (const row of rows) {
        const { cells, line } = row;
        const named = columns
          .every(role)
          .flatMap((at) =>
            taskIndex
              .tasksIn(cells[at] ?? '', subject, line, columns.has('id') ? '' : advice)
              .map((mention) => ({ ...mention, type: mention.type ?? typeInHeading(columns.headings[at]) })),
          );
        const details = (of: 'type' | 'lag'): string => (role === detailed ? columns.cell(row, of) : '');
        for (const { task, type, lag } of addTypesAndLags(named, details('type'), details('lag'), line)) {
          if (task === own) refuse(`${subject} itself`, line);
          const [earlier, later] = role === 'after' ? [task, own] : [own, task];
          checkCount('constraints', dependencies.push({ earlier, later, type, lag, line }), { line });
        }
      }
    }
  });
  if (taskIndex.hasSplitLetters) diagnostics.note('each letter of a predecessor such as "BC" is a task');
  return columns.every('after').length + columns.every('before').length > 1
    ? dropBareRepeats(dependencies)
    : dependencies;
}

/**
 * Reads a dependency type from a heading such as `SS predecessors`. `Predecessors (FS, SS)` and `(e.g. 3SS)` give
 * none.
 */
const typeInHeading = (heading = ''): Dependency['type'] =>
  parseDependencyType(
    /^([FS]{2})[ _]\p{L}+$|^\p{L}+[ _]\(?([FS]{2})\)?$/u.exec(heading)?.slice(1).join('') ?? '',
  );

/** Drops a bare dependency if another column gives the same one with a type or a lag. */
function dropBareRepeats(dependencies: readonly RowDependency[]): RowDependency[] {
  const pair = ({ earlier, later }: RowDependency): string => `${earlier} ${later}`;
  const detailed = new Set(dependencies.filter(({ type, lag }) => type ?? lag).map(pair));
  return dependencies.filter(
    (dependency) => dependency.type ?? dependency.lag ?? !detailed.has(pair(dependency)),
  );
}

/** In an arrow diagram, a task follows all those that end at the event where it starts. */
function dependenciesOfArrows({ tasks, columns, diagnostics }: TaskList): RowDependency[] {
  if (columns.isRequested('after') && !columns.has('from')) return [];
  const arrows = tasks.map(({ id, name, row }) =>
    columns.has('from')
      ? [columns.cell(row, 'from'), columns.cell(row, 'to')]
      : (arrowOf(id) ?? arrowOf(name)),
  );
  const withHeads = [...arrows.keys()].filter((task) => arrows[task]?.[1]);
  const into = groupedBy(withHeads, (task) => arrows[task]![1]);
  if (into.size > 0)
    diagnostics.note('each row is an arrow, which starts when all arrows into its first event have ended');
  const dependencies: RowDependency[] = [];
  arrows.forEach((arrow, later) => {
    const { line } = tasks[later];
    for (const earlier of into.get(arrow?.[0] ?? '') ?? [])
      checkCount('constraints', dependencies.push({ earlier, later, line }), { line });
  });
  return dependencies;
}
