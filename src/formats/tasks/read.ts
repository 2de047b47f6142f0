import type { ConstraintDraft, PlanDraft } from '../../plan/draft.js';
import { counted } from '../../plan/words.js';
import { pointMaker } from '../csv/decimal-mark.js';
import { Settings, TASK_LIST_LABELS } from '../csv/settings.js';
import { bodyOf, type Grid } from '../csv/rows.js';
import { timesOf } from '../native/times.js';
import { withoutNoise } from '../numbers.js';
import { draftOfOutline, type OutlineTask, type OutlineTie } from '../project/outline.js';
import { quoted, refuse } from '../refuse.js';
import { type Asked, spelling } from './asked-columns.js';
import { Columns } from './columns.js';
import { Contents } from './contents.js';
import { stopIfInDoubt } from './doubts.js';
import { durationOf, measure } from './durations.js';
import { findHeader } from './find-header.js';
import { ESTIMATES } from './headings.js';
import { keptTasks } from './kept.js';
import { Lengths } from './lengths.js';
import { parentsOf } from './parents.js';
import type { Remarks } from '../csv/remarks.js';
import { type Task, tasksOf } from './tasks.js';
import { directoryOf, tiesOf } from './ties.js';
import { checkAlignment, describeColumns, warnOfUnread } from './unread.js';
import { holdsAmounts, Uses } from './uses.js';
import { isDate, isNone } from './words.js';

/** Reads a list of tasks with durations and predecessors, as a planner keeps it. */
export function readTaskList(
  table: Grid,
  asked: readonly Asked[],
  usesResources: boolean,
  remarks: Remarks,
): PlanDraft {
  const { above, header, body: below } = findHeader(table.rows, asked);
  const body = bodyOf(below, header);
  if (body.length === 0) refuse('it holds no plan: there are no rows under a header', header.line);
  const columns = new Columns(header, new Contents(body), asked);
  stopIfInDoubt(columns, header.line);

  const timeColumns = [...ESTIMATES, 'duration' as const].flatMap((role) => columns.every(role));
  const numbers = (): string[] =>
    body.flatMap(({ cells }) => timeColumns.map((at) => (cells[at] ?? '').replace(/ ?\p{L}+$/u, '')));
  const withPoint = pointMaker(numbers, table.delimiter);
  const settings = new Settings(withPoint, remarks);
  for (const row of above) settings.addRowAboveHeader(row, TASK_LIST_LABELS);
  dropUncappedAmounts(columns, settings, usesResources, header.line);
  remarks.note(`read as a task list, with ${describeColumns(columns)}`);

  const tasks = tasksOf(body, columns, remarks);
  checkAlignment(tasks, columns, header.width);
  const directory = directoryOf(tasks, columns);
  const ties = tiesOf(tasks, columns, directory, remarks);
  const { scale, points, sds, lags } = measure(
    tasks,
    ties,
    columns,
    new Lengths(withPoint),
    settings,
    remarks,
  );
  const likely = points.map((each) => (each.length === 2 ? (each[0] + each[1]) / 2 : each[each.length >> 1]));
  const parents = parentsOf(tasks, likely, ties, columns, directory, remarks);
  const kept = keptTasks(tasks, likely, ties, parents, columns, remarks);

  const after = tasks.map(() => new Map<string, OutlineTie>());
  ties.forEach(({ earlier, later, type = 'FS', lag: written = '', line }, at) => {
    const lag = lags[at] ?? percentOf(written, likely[earlier] ?? 0, line);
    if (kept.has(earlier)) after[later].set(`${earlier} ${type} ${lag}`, { key: String(earlier), type, lag });
  });
  const uses = new Uses(columns);
  const summaries = new Set(parents);
  const outline = [...kept].map((at): OutlineTask => {
    const { id, name, line, rows } = tasks[at];
    const parent = kept.has(parents[at] ?? -1) ? String(parents[at]) : undefined;
    const work = !summaries.has(at) && {
      ...durationOf(tasks[at], columns, points[at], sds[at]),
      uses: uses.of(rows),
    };
    return {
      key: String(at),
      id: id || undefined,
      name,
      line,
      parent,
      after: [...after[at].values()],
      ...work,
    };
  });
  const { names, warnings, ...draft } = draftOfOutline(outline);
  for (const warning of warnings) remarks.warn(warning);
  const waits = (at: number | undefined): boolean =>
    at !== undefined && (after[at].size > 0 || waits(parents[at]));
  const work = [...kept].filter((at) => !summaries.has(at));
  warnOfUnread(
    work.map((at) => tasks[at]),
    work.filter((at) => !waits(at)).map((at) => tasks[at]),
    columns,
    remarks,
  );
  remarks.note(counted(work.length, 'task'));

  const origin = scale.origin ?? (columns.has('release', 'deadline') ? 'start' : undefined);
  const limits = [...kept].flatMap((at) =>
    limitsOf(tasks[at], names.get(String(at))!, columns, { ...scale, origin }, summaries.has(at)),
  );
  const resources = uses.capacities(scale.resources);
  return {
    ...scale,
    ...draft,
    origin,
    constraints: [...draft.constraints, ...limits],
    resources,
    ignoresResources: resources && true,
  };
}

/** Amounts mean nothing without a capacity, which only a row above the header can give. */
function dropUncappedAmounts(
  columns: Columns,
  settings: Settings,
  usesResources: boolean,
  line: number,
): void {
  for (const at of columns.every('uses')) {
    const heading = columns.headings[at] ?? 'resource';
    if (!holdsAmounts(columns, at) || settings.hasCapacity(heading)) continue;
    const row = `resources,${heading}: 5`;
    if (usesResources)
      refuse(`${quoted(heading)} has no capacity; give it in a row above the header, as in ${row}`, line);
    columns.ignore(at);
  }
}

function percentOf(lag: string, length: number, line: number): number {
  const percent = Number(lag.replace(/[\s%]/g, '').replace(/[−–]/, '-').replace(',', '.'));
  return Number.isFinite(percent)
    ? withoutNoise((percent * length) / 100)
    : refuse(`the lag ${quoted(lag)} is not a percentage`, line);
}

/** A task's own earliest start and deadline, from the origin. */
function limitsOf(
  { row, line }: Task,
  name: string,
  columns: Columns,
  scale: PlanDraft,
  isSummary: boolean,
): ConstraintDraft[] {
  return (['release', 'deadline'] as const).flatMap((role) => {
    const cell = columns.cell(row, role);
    if (isNone(cell)) return [];
    const what = `the ${role} of ${quoted(name)}`;
    const leaveOut = `. To leave the column out, add: --columns ignore=${spelling(columns.at(role)!, columns.headings)}`;
    if (isSummary) refuse(`${what} is on a summary; move it to a task${leaveOut}`, line);
    if (isDate(cell) && scale.start === undefined)
      refuse(
        `${what} is a date, so the plan needs a row such as start,2026-03-02 above the header${leaveOut}`,
        line,
      );
    const written = /^[\d.]+$/.test(cell) ? cell + (columns.unitOf(role) ?? '') : cell;
    const time = timesOf(scale).moment(role === 'release' ? 'start' : 'finish')(written, what, line);
    const bound = role === 'release' ? { to: `${name}.start`, min: time } : { to: `${name}.end`, max: time };
    return [{ name: `${role} of ${name}`, from: scale.origin!, ...bound, line }];
  });
}
