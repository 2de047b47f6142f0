// Reads Microsoft Project XML.
//
// Input: the text of the file. Output: a `PlanDraft`, made by `draftOfSchedule`.
// This folder only translates the file's fields into a `Schedule`. It computes no dates.

import { dateText } from '../../plan/dates/local-time.js';
import type { PlanDraft } from '../../plan/draft.js';
import { groupedBy } from '../grouped-by.js';
import { Assignments } from '../project/assignments.js';
import { bridgeDependencies } from '../project/bridge-dependencies.js';
import {
  calendarKeys,
  ELAPSED,
  hasWork,
  minutesBetween,
  STANDARD,
  type ToolContext,
} from '../project/calendars.js';
import { draftOfSchedule } from '../project/draft-of-schedule.js';
import {
  type DateRule,
  dayOf,
  type Moment,
  type NamedCalendar,
  NO_CALENDAR,
  RESOURCE_CALENDARS,
  type Schedule,
  type ScheduleDependency,
  type ScheduleTask,
  UNDATED_CONSTRAINT,
  UNKNOWN_CALENDAR,
  UNKNOWN_PREDECESSOR,
} from '../project/schedule.js';
import type { PlanFile } from '../readers.js';
import { checkNesting, quoted, refuse } from '../refuse.js';
import { calendarsOf } from './calendars.js';
import { type ProjectElement, readElements } from './elements.js';

const BACKWARDS =
  'the project is scheduled from its finish date; we schedule it from its start, with that date as the deadline';

export function readMicrosoftProject({ text, diagnostics }: PlanFile): PlanDraft {
  const project = readElements(text);
  if (project.all('Tasks').length === 0)
    refuse('it is XML, but neither GraphML nor a Microsoft Project file with "Tasks"', project.line);
  const calendarOf = calendarsOf(project);
  const calendar = calendarOf(project.text('CalendarUID') ?? '1');
  if (!calendar) diagnostics.note(NO_CALENDAR);

  const rows = rowsOf(project);
  const start =
    project.moment('StartDate') ?? firstStart(rows) ?? refuse('it has no "StartDate"', project.line);
  const context: ProjectContext = {
    diagnostics,
    calendarOf,
    calendar: calendar ?? STANDARD,
    rows: byUid(rows),
    minutesPerDay: project.amount('MinutesPerDay') || 480,
    honoursDates: project.flag('HonorConstraints') ?? true,
  };
  const parents = parentsOf(rows);
  const summaries = new Set(parents);
  const bookings = new Assignments();
  const usesOf = assignmentsOf(project, start, context, bookings);
  const tasks = rows.map((row, index): ScheduleTask => {
    const isSummary = summaries.has(row.text('UID'));
    const task = { ...readTask(row, isSummary, context), parent: parents[index] };
    const holds = !isSummary && task.actualFinish === undefined && row.flag('Active') !== false;
    return holds ? Object.assign(task, { uses: usesOf(row, task) }) : task;
  });

  const backwards = project.flag('ScheduleFromStart') === false;
  if (backwards) diagnostics.warn(BACKWARDS);
  const schedule: Schedule = {
    tool: 'Microsoft Project',
    name: project.text('Title') ?? project.text('Name'),
    start,
    deadline: backwards ? project.moment('FinishDate') : undefined,
    statusDate: project.moment('StatusDate'),
    retainsLogic: project.flag('SplitsInProgressTasks') ?? true,
    calendar: context.calendar,
    tasks: activeTasks(tasks, context),
    resources: bookings.capacities(diagnostics),
  };
  return draftOfSchedule(schedule, diagnostics);
}

/** The tasks, without blank rows and the row that sums up the project. */
function rowsOf(project: ProjectElement): ProjectElement[] {
  const rows = project.all('Tasks', 'Task').filter((row) => !row.flag('IsNull'));
  // Other writers may count their tasks from 0.
  const isProject = (row: ProjectElement): boolean =>
    row.needed('UID', 'task') === '0' &&
    (row.number('OutlineLevel') ?? (row.flag('Summary') === false ? 1 : 0)) === 0;
  return rows.filter(
    (row) => !isProject(row) && (row.text('Name') ?? row.text('Duration') ?? row.text('Start')),
  );
}

function byUid(rows: readonly ProjectElement[]): Map<string, ProjectElement> {
  const found = new Map<string, ProjectElement>();
  for (const row of rows) {
    const uid = row.text('UID')!;
    if (found.has(uid))
      refuse(`the UID ${quoted(uid)} is already used on line ${found.get(uid)!.line}`, row.line);
    found.set(uid, row);
  }
  return found;
}

function firstStart(rows: readonly ProjectElement[]): Moment | undefined {
  const first = rows.reduce((least, row) => Math.min(least, row.moment('Start') ?? Infinity), Infinity);
  return first < Infinity ? first : undefined;
}

/** The UID of each row's summary: the last row before it at a lower level. */
function parentsOf(rows: readonly ProjectElement[]): (string | undefined)[] {
  const above: { uid: string; level: number }[] = [];
  return rows.map((row) => {
    const level = row.number('OutlineLevel') ?? 1;
    while (above.length > 0 && above.at(-1)!.level >= level) above.pop();
    checkNesting(above.push({ uid: row.text('UID')!, level }), row.line);
    return above.at(-2)?.uid;
  });
}

/**
 * Makes a function that gives the people and machines that a task uses. Materials and costs are consumed, not held,
 * so they are left out.
 */
function assignmentsOf(
  project: ProjectElement,
  start: Moment,
  { calendarOf, diagnostics }: ProjectContext,
  bookings: Assignments,
): (row: ProjectElement, task: ScheduleTask) => ScheduleTask['uses'] {
  const resources = new Map(
    project
      .all('Resources', 'Resource')
      .filter((row) => (row.text('Type') ?? '1') === '1' && !row.flag('IsCostResource'))
      .filter((row) => row.text('UID') !== '0' || row.text('Name'))
      .map((row) => {
        const name = row.text('Name') ?? `resource ${row.text('UID')}`;
        const capacity = row.amount('MaxUnits') ?? 1;
        return [row.text('UID'), { name, capacity, calendar: row.text('CalendarUID') }];
      }),
  );
  const byTask = groupedBy(project.all('Assignments', 'Assignment'), (row) => row.text('TaskUID'));
  const keyOf = calendarKeys(dateText(dayOf(start)));
  return (row, { key, name, calendar, duration }) => {
    const held = (byTask.get(key) ?? []).flatMap((assignment) => {
      const resource = resources.get(assignment.text('ResourceUID'));
      return resource ? [[resource, assignment.number('Units') ?? 1] as const] : [];
    });
    const differs = (own: NamedCalendar = calendar): boolean => keyOf(own) !== keyOf(calendar);
    const mayMove = duration > 0 && !row.flag('IgnoreResourceCalendar');
    if (mayMove && held.some(([resource]) => differs(calendarOf(resource.calendar))))
      diagnostics.warnAbout(RESOURCE_CALENDARS, name || key);
    return bookings.uses(held);
  };
}

/** Leaves out the inactive tasks, and connects their predecessors to their successors. */
function activeTasks(tasks: ScheduleTask[], { rows, diagnostics }: ProjectContext): ScheduleTask[] {
  const leftOut = new Set<string | undefined>();
  for (const { key, parent, name, after } of tasks) {
    if (after.some((dependency) => !rows.has(dependency.key)))
      diagnostics.warnAbout(UNKNOWN_PREDECESSOR, name || key);
    if (rows.get(key)!.flag('Active') !== false && !leftOut.has(parent)) continue;
    leftOut.add(key);
    diagnostics.noteAbout('inactive tasks are left out, and dependencies pass through them:', name || key);
  }
  // Leave out a summary whose tasks are all left out, or it would become a task itself.
  const holders = new Set(tasks.map(({ parent }) => parent));
  const keptHolders = new Set<string | undefined>();
  for (const { key, parent } of [...tasks].reverse()) {
    if (holders.has(key) && !keptHolders.has(key)) leftOut.add(key);
    if (!leftOut.has(key)) keptHolders.add(parent);
  }
  const isKept = ({ key }: { key: string }): boolean => rows.has(key) && !leftOut.has(key);
  return bridgeDependencies(tasks, ({ key }) => leftOut.has(key))
    .filter(isKept)
    .map((task) => (task.after.every(isKept) ? task : { ...task, after: task.after.filter(isKept) }));
}

interface ProjectContext extends ToolContext {
  /** The tasks by UID. */
  readonly rows: ReadonlyMap<string, ProjectElement>;
  readonly minutesPerDay: number;
  /** Whether a date constraint wins over a dependency. */
  readonly honoursDates: boolean;
}

const DEPENDENCIES = new Map<string, ScheduleDependency['type']>([
  ['0', 'FF'],
  ['1', 'FS'],
  ['2', 'SF'],
  ['3', 'SS'],
]);
const CONSTRAINTS = new Map<string, Omit<DateRule, 'date'> | 'soonest' | 'latest'>([
  ['-1', 'soonest'],
  ['0', 'soonest'],
  ['1', 'latest'],
  ['2', { event: 'start', bound: 'on' }],
  ['3', { event: 'finish', bound: 'on' }],
  ['4', { event: 'start', bound: 'no earlier than' }],
  ['5', { event: 'start', bound: 'no later than' }],
  ['6', { event: 'finish', bound: 'no earlier than' }],
  ['7', { event: 'finish', bound: 'no later than' }],
]);
/** Codes of `DurationFormat` and `LagFormat`. Project adds 32 to a code to mark the value as estimated. */
const ELAPSED_FORMATS = [4, 6, 8, 10, 12, 20];
const PERCENT_FORMATS = [19, 20];
const hasFormat = (element: ProjectElement, name: string, codes: number[]): boolean =>
  codes.includes((element.number(name) ?? 0) % 32);

function readTask(row: ProjectElement, isSummary: boolean, context: ProjectContext): ScheduleTask {
  const key = row.text('UID')!;
  const name = row.text('Name') ?? '';
  const warn = (text: string): void => context.diagnostics.warnAbout(text, name || key);
  const named = context.calendarOf(row.text('CalendarUID'));
  if (!named && Number(row.text('CalendarUID')) > 0 && context.calendar !== STANDARD) warn(UNKNOWN_CALENDAR);
  const own = named ?? context.calendar;
  const after = row.all('PredecessorLink').flatMap((link) => readDependency(link, own, context));
  const [actualStart, actualFinish] = isSummary
    ? []
    : [row.moment('ActualStart'), row.moment('ActualFinish')];
  const hasStarted = (actualStart ?? actualFinish) !== undefined;
  const rules = actualFinish === undefined ? rulesOf(row, hasStarted, context) : [];
  const shared = { key, id: key, name, line: row.line, after, rules };
  if (isSummary) return { ...shared, duration: 0, calendar: own };

  const minutes = (field: string): number | undefined => row.minutes(field, context.minutesPerDay);
  const whole = minutes('Duration');
  const share = Math.min(1, (row.amount('PercentComplete') ?? 0) / 100);
  const left = hasStarted ? minutes('RemainingDuration') : undefined;
  const worked = hasStarted
    ? (minutes('ActualDuration') ??
      (left === undefined ? share * (whole ?? 0) : Math.max(0, (whole ?? 0) - left)))
    : 0;
  if (whole === undefined && !hasStarted && !row.flag('Milestone'))
    warn('a task with no "Duration" takes no time:');
  if (share > 0 && !hasStarted) warn('progress with no actual start is ignored, at');
  if (!hasStarted && row.number('LevelingDelay')) warn('levelling delays are not honoured, at');
  if (row.flag('IsSubproject')) warn('an inserted project is read as one task:');
  const duration = left ?? Math.max(0, (whole ?? 0) - worked);
  const calendar = hasFormat(row, 'DurationFormat', ELAPSED_FORMATS) ? ELAPSED : own;
  const resumes = row.moment(hasStarted ? 'Resume' : 'Start');
  const pause = actualFinish === undefined ? pauseOf(resumes, row.moment('Finish'), duration, calendar) : 0;
  if (pause > 0) context.diagnostics.noteAbout(SPLIT, name || key);
  return {
    ...shared,
    duration,
    calendar,
    pause,
    usesFloat: row.text('ConstraintType') === '1' && !row.flag('Manual') ? 'total' : undefined,
    actualStart,
    actualFinish,
    worked,
    resume: row.moment('Resume'),
    storedFinish: row.moment('Finish'),
  };
}

const SPLIT =
  'a task whose start and finish are further apart than its duration is taken as split, and keeps its pause:';

/** The working minutes for which a split task pauses. Project leaves them out of its duration, but not out of its dates. */
function pauseOf(
  start: Moment | undefined,
  finish: Moment | undefined,
  duration: number,
  calendar: NamedCalendar,
): number {
  if (start === undefined || finish === undefined || duration === 0 || !hasWork(calendar)) return 0;
  // Project puts no task on a day of rest, so such dates are stale and show no split.
  if ([start, finish].some((date) => minutesBetween(date - 1, date + 1, calendar) === 0)) return 0;
  const pause = minutesBetween(start, finish, calendar) - duration;
  return pause >= 1 ? pause : 0;
}

function readDependency(
  link: ProjectElement,
  calendar: NamedCalendar,
  { rows, minutesPerDay }: ProjectContext,
): ScheduleDependency[] {
  const key = link.text('PredecessorUID');
  if (key === undefined) return [];
  const written = link.number('LinkLag') ?? 0;
  const lag = hasFormat(link, 'LagFormat', PERCENT_FORMATS)
    ? (written / 100) * (rows.get(key)?.minutes('Duration', minutesPerDay) ?? 0)
    : written / 10;
  const type = link.choice('Type', DEPENDENCIES) ?? 'FS';
  return [{ key, type, lag, calendar: hasFormat(link, 'LagFormat', ELAPSED_FORMATS) ? ELAPSED : calendar }];
}

/** Reads a task's deadline and its date constraint. */
function rulesOf(
  row: ProjectElement,
  hasStarted: boolean,
  { diagnostics, honoursDates }: ProjectContext,
): DateRule[] {
  const name = row.text('Name') ?? row.text('UID')!;
  const deadline = row.moment('Deadline');
  const rules: DateRule[] =
    deadline === undefined ? [] : [{ event: 'finish', bound: 'no later than', date: deadline }];
  // A manual or external task's start is an input to this schedule, not a result of it.
  const given = row.flag('Manual') || row.flag('ExternalTask');
  const start = given && !hasStarted ? (row.moment('ManualStart') ?? row.moment('Start')) : undefined;
  if (start !== undefined) {
    diagnostics.noteAbout(
      'manually scheduled tasks keep their start, unless a delay reaches them through a dependency:',
      name,
    );
    return [...rules, { event: 'start', bound: 'no earlier than', date: start, overridesLinks: true }];
  }
  const constraint = row.choice('ConstraintType', CONSTRAINTS) ?? 'soonest';
  if (typeof constraint === 'string') return rules;
  const date = row.moment('ConstraintDate');
  if (date === undefined) diagnostics.warnAbout(UNDATED_CONSTRAINT, name);
  const overridesLinks = honoursDates && constraint.bound !== 'no earlier than';
  return date === undefined ? rules : [...rules, { ...constraint, date, overridesLinks }];
}
