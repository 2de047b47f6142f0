// Reads a planner's task list: a row for each task, with its duration and its predecessors.
//
// Input: a `Grid` with any headings, in any of several languages. Output: a `PlanDraft`.
// The steps are: find the header, give each column a role, list the tasks, read their dependencies and durations, find
// the summaries, and expand the outline. A guess from the cells alone is never acted on; the table is refused with the
// `--columns` that would confirm it.

import { counted } from '../../../base/words.js';
import { checkCount } from '../../../plan/construct/network-builder.js';
import { ELAPSED } from '../../../plan/dates/calendar.js';
import type { TimeScale } from '../../../plan/dates/dates.js';
import type { PlanDraft } from '../../../plan/draft.js';
import type { Diagnostics } from '../../diagnostics.js';
import { timesOf } from '../../numbers.js';
import { bridgeDependencies } from '../../project/bridge-dependencies.js';
import { draftOfOutline, PROJECT_START } from '../../project/draft-of-outline.js';
import type { OutlineDependency, OutlineTask, TimeLimit } from '../../project/outline.js';
import { quoted, refuse } from '../../refuse.js';
import { CellContents } from '../cell-contents.js';
import { amountsIn, isDate, isNo, isNone, parseAmount } from '../cells.js';
import { chanceReader } from '../chances.js';
import { findHeader } from '../find-header.js';
import { bodyOf, decimalFixer, type Grid, type GridRow } from '../grid.js';
import { columnArgument, type ColumnRequest, LENGTH_ROLES } from '../headings.js';
import { checkSerialDate, countsDays, PlanSettings, TASK_LIST_LABELS } from '../settings.js';
import { chooseColumns } from './choose-columns.js';
import { classifyRows, parentsOf } from './classify-rows.js';
import type { Columns } from './columns.js';
import { durationOf, readTimes } from './durations.js';
import { adaptExport } from './exports.js';
import { adviceOnNames, describeColumns, warnOfIgnoredColumns } from './ignored-columns.js';
import {
  checkAlignment,
  checkCalculated,
  dependenciesOf,
  indexTasks,
  type Task,
  type TaskList,
  tasksOf,
} from './tasks.js';

/** Reads a list of tasks with durations and predecessors, as a planner keeps it. */
export function readTaskList(
  table: Grid,
  requested: readonly ColumnRequest[],
  usesResources: boolean,
  diagnostics: Diagnostics,
): PlanDraft {
  const { grid, requests, headerAt, unit } = adaptExport(table, requested, diagnostics);
  const { above, header, body: below } = findHeader(grid.rows, requests, headerAt);
  const body = bodyOf(below, header);
  if (body.length === 0) refuse('it holds no plan: there are no rows under a header', header.line);
  const columns = chooseColumns({ header, contents: new CellContents(body), requests });

  const times = LENGTH_ROLES.flatMap((role) => columns.every(role));
  const numbers = (): string[] =>
    body.flatMap(({ cells }) => times.map((at) => /^[\d.,]*/.exec(cells[at] ?? '')![0]));
  const settings = new PlanSettings(decimalFixer(numbers, grid), diagnostics, grid, times);
  for (const row of above) settings.addRowAboveHeader(row, TASK_LIST_LABELS);
  if (unit && !settings.has('unit')) settings.add('unit', unit, header.line);
  ignoreUsesWithoutCapacity(columns, settings, usesResources, header.line);
  diagnostics.note(`read as a task list, with ${describeColumns(columns)}`);
  const advice = adviceOnNames(columns);
  if (advice) diagnostics.note(advice);

  const list = {
    tasks: tasksOf(body, columns, diagnostics),
    columns,
    diagnostics,
    shownUnit: grid.unit,
    headerNumber: header.number,
  };
  checkCount('events', 2 * list.tasks.length, {});
  checkAlignment(list, header.width);
  checkCalculated(list);
  return draftOfTasks(list, settings, usesResources);
}

function draftOfTasks(list: TaskList, settings: PlanSettings, usesResources: boolean): PlanDraft {
  const { tasks, columns, diagnostics } = list;
  const taskIndex = indexTasks(list);
  const dependencies = dependenciesOf(list, taskIndex);
  const { scale, points, likely, sds, lags, calendars, spans } = readTimes(list, dependencies, settings);
  // A duration in another calendar cannot be compared with its summary's, and NaN fails every comparison.
  const lengths = likely.map((length, at) => (length && calendars[at] ? NaN : length));
  const linked = { ...list, dependencies, lengths, spans };
  const outlined = parentsOf(linked, taskIndex);
  const kept = classifyRows(linked, outlined);
  const parents = outlined.map((parent = -1) => (kept.has(parent) ? parent : undefined));
  const summaries = new Set(parents);

  const written = tasks.map(({ line }, at) => ({
    key: String(at),
    line,
    after: [] as (OutlineDependency & Required<Pick<OutlineDependency, 'type'>>)[],
  }));
  dependencies.forEach(({ earlier, later, type = 'FS' }, at) =>
    written[later].after.push({ key: String(earlier), type, ...lags[at] }),
  );
  const isInactive = ({ key }: { key: string }): boolean =>
    isNo(columns.cell(tasks[Number(key)].row, 'active'));
  // The map drops a dependency that is written twice.
  const after = bridgeDependencies(written, isInactive).map(({ after }) => {
    const live = after.filter(({ key }) => kept.has(Number(key)));
    return new Map(
      live.map((dependency) => [
        `${dependency.key} ${dependency.type} ${dependency.lag} ${dependency.calendar}`,
        dependency,
      ]),
    );
  });
  const uses = new ResourceUses(columns, scale.resources);
  const isMixed = calendars.some(Boolean) || lags.some(({ calendar }) => calendar);
  const limitsOf = limitReader(columns, scale, settings, likely, isMixed);
  const chances = chancesOf(list);
  const outline = [...kept].map((at): OutlineTask => {
    const task = tasks[at];
    const { name, line } = task;
    const key = String(at);
    const id = task.id || undefined;
    const parent = parents[at]?.toString();
    const limits = limitsOf(task);
    const release = spans[at]?.release;
    if (release && !summaries.has(at)) limits.push({ label: 'start date', event: 'start', min: release });
    const entry = { key, id, name, line, parent, after: [...after[at].values()], limits };
    if (summaries.has(at) && (chances[at] ?? 1) < 1)
      refuse(`${quoted(name)} is a summary, so it cannot have a chance; give one to each of its tasks`, line);
    if (summaries.has(at)) return entry;
    return Object.assign(entry, durationOf(task, columns, points[at], sds[at]), {
      uses: uses.of(task.rows),
      calendar: calendars[at],
      chance: chances[at],
    });
  });
  if (usesResources) {
    const unheld = new ResourceUses(columns);
    const holding = tasks.filter(({ rows }, at) => summaries.has(at) && unheld.of(rows));
    diagnostics.warnOf(
      holding,
      (names) => `the resources of a summary are not counted; give them to its tasks: ${names}`,
    );
  }
  const { activities, events, constraints, warnings } = draftOfOutline(outline);
  for (const warning of warnings) diagnostics.warn(warning);

  const waits = (at: number | undefined): boolean =>
    at !== undefined && (after[at].size > 0 || waits(parents[at]));
  const work = [...kept].filter((at) => !summaries.has(at));
  const free = work.filter((at) => !waits(at)).map((at) => tasks[at]);
  warnOfIgnoredColumns({ ...list, tasks: work.map((at) => tasks[at]) }, free);
  diagnostics.note(counted(work.length, 'task'));

  const origin = outline.some(({ limits }) => limits?.length) ? PROJECT_START : scale.origin;
  const resources = uses.capacities(scale.resources);
  const ignoresResources = resources && true;
  const dates = isMixed ? settings.exactDates() : undefined;
  return { ...scale, activities, events, constraints, origin, resources, ignoresResources, dates };
}

/** Reads the chance that each task is needed. A task with an empty cell always is. */
function chancesOf({ tasks, columns, diagnostics }: TaskList): (number | undefined)[] {
  const at = columns.at('chance');
  if (at === undefined) return [];
  const read = chanceReader(columns.headings[at] ?? '', columns.contents.values(at));
  const advice = `. To leave the column out, so that every task always happens, add: --columns ignore=${columnArgument(at, columns.headings)}`;
  const chances = tasks.map(({ row, name, line }) => {
    const cell = columns.cell(row, 'chance');
    return cell !== '0' && isNone(cell)
      ? undefined
      : read(cell, `the chance of ${quoted(name)}`, line, advice);
  });
  diagnostics.warnOf(
    tasks.filter((_, task) => chances[task] === 0),
    (names) => `a task whose chance is 0 never happens, and takes no time: ${names}`,
  );
  return chances;
}

/** A plan with less work than this, in its unit, is not likely to have a deadline in the tens of thousands. */
const SHORT_PLAN = 10_000;

/** Reads a task's own earliest start and deadline. */
function limitReader(
  columns: Columns,
  scale: TimeScale,
  { settleDate }: PlanSettings,
  lengths: readonly (number | undefined)[],
  isMixed: boolean,
): (task: Task) => TimeLimit[] {
  const { inCalendar } = timesOf(scale);
  const work = lengths.reduce((sum: number, length = 0) => sum + length, 0);
  const mayBeSerial = (scale.unit === undefined || countsDays(scale.unit)) && work < SHORT_PLAN;
  return ({ row, name, line }) =>
    (['release', 'deadline'] as const).flatMap((label) => {
      const cell = settleDate(columns.cell(row, label));
      if (isNone(cell)) return [];
      const what = `the ${label} of ${quoted(name)}`;
      if (isDate(cell) && scale.start === undefined) {
        const flag = `--columns ignore=${columnArgument(columns.at(label)!, columns.headings)}`;
        const need = 'the plan needs a row such as start,2026-03-02 above the header, or --start';
        refuse(`${what} is a date, so ${need}. To leave the column out, add: ${flag}`, line);
      }
      if (mayBeSerial && !columns.unitOf(label)) checkSerialDate(cell, what, line, scale.unit);
      const written = /^[\d.]+$/.test(cell) ? cell + (columns.unitOf(label) ?? '') : cell;
      // A date is kept as elapsed time, since other calendars may work while the plan's rests.
      const calendar = isMixed && isDate(cell) ? ELAPSED : undefined;
      const time = inCalendar(calendar).moment(label === 'release' ? 'start' : 'finish')(written, what, line);
      return [
        label === 'release'
          ? { label, event: 'start', min: time, calendar }
          : { label, event: 'end', max: time, calendar },
      ];
    });
}

type Amounts = Record<string, number>;

const NUMBER = /^\d+(?:[.,]\d+)?$/;

/** Whether a column holds the amounts of one resource, which its heading names. */
const holdsAmounts = (columns: Columns, at: number): boolean =>
  columns.contents.values(at).every((cell) => NUMBER.test(cell));

/**
 * Ignores a column of amounts whose resource has no capacity above the header. If resources are to be used, it
 * refuses the table instead.
 */
function ignoreUsesWithoutCapacity(
  columns: Columns,
  settings: PlanSettings,
  isNeeded: boolean,
  line: number,
): void {
  for (const at of columns.every('uses')) {
    const heading = columns.headings[at] ?? 'resource';
    if (!holdsAmounts(columns, at) || settings.defines('resources', heading)) continue;
    const fix = `give it in a row above the header, as in resources,${heading}: 5`;
    if (isNeeded) refuse(`${quoted(heading)} has no capacity; ${fix}`, line);
    columns.ignore(at);
  }
}

/**
 * Collects the resources that the tasks use. As in Microsoft Project, a capacity is 1 by default, or the most that
 * any one task needs.
 */
class ResourceUses {
  private readonly largest = new Map<string, number>();
  private readonly counting: ReadonlySet<number>;

  /** `Ann` and `ann` are one resource, under the first spelling. */
  private readonly spellings: Map<string, string>;

  constructor(
    private readonly columns: Columns,
    stated: Readonly<Amounts> = {},
  ) {
    this.spellings = new Map(Object.keys(stated).map((name) => [name.toLowerCase(), name]));
    this.counting = new Set(columns.every('uses').filter((at) => holdsAmounts(columns, at)));
  }

  of(rows: readonly GridRow[]): Amounts | undefined {
    const { columns, counting, largest, spellings } = this;
    const written = columns.every('uses').flatMap((at) =>
      rows.flatMap(({ cells }): [string, number][] => {
        const cell = cells[at] ?? '';
        const isAmount = counting.has(at) && NUMBER.test(cell);
        return isAmount ? [[columns.headings[at] ?? 'resource', parseAmount(cell)]] : amountsIn(cell);
      }),
    );
    const entries = written.map(([name, amount]) => {
      if (!spellings.has(name.toLowerCase())) spellings.set(name.toLowerCase(), name);
      return [spellings.get(name.toLowerCase())!, amount] as const;
    });
    for (const [name, amount] of entries) largest.set(name, Math.max(amount, largest.get(name) ?? 1));
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }

  capacities(stated: Readonly<Amounts> | undefined): Amounts | undefined {
    return this.largest.size > 0 ? { ...Object.fromEntries(this.largest), ...stated } : stated;
  }
}
