// Reads Primavera XER, which is a series of tab-separated tables.
//
// Input: the text of the file, and optionally which project to read. Output: a `PlanDraft`, made by `draftOfSchedule`.
// This folder only translates the file's fields into a `Schedule`. It computes no dates.

import { suggestion } from '../../base/suggest.js';
import { counted, grouped, listed } from '../../base/words.js';
import type { Side } from '../../plan/dates/dates.js';
import { DEPENDENCY_TYPES, type PlanDraft } from '../../plan/draft.js';
import type { Diagnostics } from '../diagnostics.js';
import { groupedBy } from '../grouped-by.js';
import { Assignments } from '../project/assignments.js';
import { ELAPSED, STANDARD, type ToolContext } from '../project/calendars.js';
import { draftOfSchedule } from '../project/draft-of-schedule.js';
import {
  type DateRule,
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
import { quoted, refuse } from '../refuse.js';
import { calendarsOf } from './calendars.js';
import { readTables, type Tables, type XerRow } from './tables.js';

export function readXer({ text, options: { project: wanted }, diagnostics }: PlanFile): PlanDraft {
  const tables = readTables(text);
  const { row: project, id, code, title, tasks: rows } = chooseProject(tables, wanted, diagnostics);
  const options = tables.SCHEDOPTIONS.find((row) => row.text('proj_id') === id);
  const calendarOf = calendarsOf(tables.CALENDAR, diagnostics);
  const usual = tables.CALENDAR.find((row) => row.text('default_flag') === 'Y');
  const calendarFor = (row: XerRow | undefined): NamedCalendar | undefined =>
    calendarOf(row?.text('clndr_id'));
  const calendar = calendarFor(project) ?? calendarFor(rows[0]) ?? calendarFor(usual);
  if (!calendar) diagnostics.note(NO_CALENDAR);
  if (options?.text('sched_open_critical_flag') === 'Y')
    diagnostics.warn(
      '"make open-ended activities critical" is not honoured, so their float counts to the finish',
    );

  const bookings = new Assignments();
  const context: XerContext = {
    diagnostics,
    calendarOf,
    calendar: calendar ?? STANDARD,
    rows: new Map(tables.TASK.map((row) => [row.needed('task_id', 'activity'), row])),
    links: groupedBy(tables.TASKPRED, (link) => link.text('task_id')),
    lanes: new Map(tables.PROJWBS.map((node) => [node.text('wbs_id'), node.name('wbs_name')])),
    lagCalendar: options?.text('sched_calendar_on_relationship_lag'),
    hasCalendars: tables.CALENDAR.length > 0,
    usesExpectedFinishes: options?.text('sched_use_expect_end_flag') !== 'N',
    ignoresOtherProjects: options?.text('sched_outer_depend_type') === 'SD_None',
    lagsFromActualStart: options?.text('sched_lag_early_start_flag') === 'N',
    usesOf: assignmentsOf(tables, bookings),
  };
  for (const row of rows.filter(isSummary))
    diagnostics.noteAbout('levels of effort and WBS summaries drive nothing, and are left out:', nameOf(row));
  const tasks = rows.filter((row) => !isSummary(row)).map((row) => readTask(row, context));
  const retainsLogic = options?.text('sched_progress_override') !== 'Y';
  const dataDate = project.moment('last_recalc_date');
  const start =
    project.moment('plan_start_date') ??
    dataDate ??
    refuse('this project has no "plan_start_date"', project.line);
  const schedule: Schedule = {
    tool: 'Primavera',
    name: title ?? code,
    start,
    deadline: project.moment('plan_end_date'),
    dataDate: dataDate ?? start,
    retainsLogic,
    calendar: context.calendar,
    retainsFinishedLogic: retainsLogic,
    tasks,
    resources: bookings.capacities(diagnostics),
  };
  return draftOfSchedule(schedule, diagnostics);
}

/**
 * Makes a function that gives the labour and equipment that a task uses, in units an hour. Materials are consumed,
 * not held, so they are left out.
 */
function assignmentsOf({ RSRC, RSRCRATE, TASKRSRC }: Tables, bookings: Assignments): XerContext['usesOf'] {
  const since = (rate: XerRow): number => rate.moment('start_date') ?? 0;
  const latestRates = new Map(
    [...RSRCRATE].sort((a, b) => since(a) - since(b)).map((rate) => [rate.text('rsrc_id'), rate]),
  );
  const resources = new Map(
    RSRC.filter((row) => row.text('rsrc_type') !== 'RT_Mat').map((row) => {
      const id = row.text('rsrc_id');
      const capacity = latestRates.get(id)?.amount('max_qty_per_hr') ?? row.amount('def_qty_per_hr') ?? 1;
      const name = row.name('rsrc_name') ?? row.name('rsrc_short_name') ?? `resource ${id}`;
      return [id, { name, capacity }];
    }),
  );
  const byTask = groupedBy(TASKRSRC, (row) => row.text('task_id'));
  return (task) =>
    bookings.uses(
      (byTask.get(task.text('task_id')) ?? []).flatMap((row) => {
        const resource = resources.get(row.text('rsrc_id'));
        return resource
          ? [[resource, row.number('remain_qty_per_hr') ?? row.number('target_qty_per_hr') ?? 1] as const]
          : [];
      }),
    );
}

interface XerContext extends ToolContext {
  /** The tasks of every project in the file, and the dependencies into each, by `task_id`. */
  readonly rows: ReadonlyMap<string, XerRow>;
  readonly links: ReadonlyMap<string | undefined, readonly XerRow[]>;
  readonly lanes: ReadonlyMap<string | undefined, string | undefined>;
  readonly lagCalendar: string | undefined;
  readonly hasCalendars: boolean;
  readonly usesExpectedFinishes: boolean;
  readonly ignoresOtherProjects: boolean;
  /** A lag from the start of a started task counts from its actual start, and not from when its remaining work starts. */
  readonly lagsFromActualStart: boolean;
  readonly usesOf: (task: XerRow) => ScheduleTask['uses'];
}

const SIDES = new Map<string | undefined, Side>([
  ['TT_Mile', 'start'],
  ['TT_FinMile', 'finish'],
]);
const CONSTRAINTS = new Map<string, Omit<DateRule, 'date'> | 'latest'>([
  ['CS_ALAP', 'latest'],
  ['CS_MSO', { event: 'start', bound: 'on' }],
  ['CS_MSOA', { event: 'start', bound: 'no earlier than' }],
  ['CS_MSOB', { event: 'start', bound: 'no later than' }],
  ['CS_MEO', { event: 'finish', bound: 'on' }],
  ['CS_MEOA', { event: 'finish', bound: 'no earlier than' }],
  ['CS_MEOB', { event: 'finish', bound: 'no later than' }],
  ['CS_MANDSTART', { event: 'start', bound: 'on', overridesLinks: true }],
  ['CS_MANDFIN', { event: 'finish', bound: 'on', overridesLinks: true }],
]);

const isSummary = (row: XerRow): boolean => /^TT_(LOE|WBS)$/.test(row.text('task_type') ?? '');
const nameOf = (row: XerRow): string => row.name('task_name') ?? row.name('task_code') ?? '';

function readTask(row: XerRow, context: XerContext): ScheduleTask {
  const { diagnostics } = context;
  const key = row.text('task_id')!;
  const name = nameOf(row);
  const side = SIDES.get(row.text('task_type'));
  const own = context.calendarOf(row.text('clndr_id'));
  if (!own && row.text('clndr_id') && context.hasCalendars) diagnostics.warnAbout(UNKNOWN_CALENDAR, name);
  const calendar = own ?? context.calendar;
  const status = row.text('status_code');
  const actualStart = row.moment('act_start_date');
  const actualFinish =
    row.moment('act_end_date') ?? (side || status === 'TK_Complete' ? actualStart : undefined);
  const hasStarted = (actualStart ?? actualFinish) !== undefined;
  const isOver = actualFinish !== undefined;
  if (!hasStarted && (status === 'TK_Active' || status === 'TK_Complete'))
    diagnostics.warnAbout('a task with no actual dates counts as not started:', name);
  if (!isOver && row.text('task_type') === 'TT_Rsrc') diagnostics.warnAbout(RESOURCE_CALENDARS, name);
  const hours = row.amount('remain_drtn_hr_cnt') ?? row.amount('target_drtn_hr_cnt');
  if (hours === undefined && !side && !isOver)
    refuse(`${quoted(name)} has no "remain_drtn_hr_cnt"`, row.line);

  const { after, outside, sinceActual } = dependenciesOf(row, calendar, context);
  if (outside.length > 0 && !hasStarted)
    diagnostics.warnAbout(
      'a dependency on another project is read as the fixed date that the file stores for it, at',
      name,
    );
  return {
    key,
    id: row.name('task_code') ?? key,
    name,
    line: row.line,
    lane: context.lanes.get(row.text('wbs_id')),
    duration: side ? 0 : 60 * (hours ?? 0),
    calendar,
    // A task of no duration waits for working time, as any other task does.
    side: side ?? (hours === 0 && !hasStarted ? 'start' : undefined),
    after,
    rules: isOver ? [] : [...rulesOf(row, context), ...outside, ...sinceActual],
    usesFloat: ['cstr_type', 'cstr_type2'].some((field) => row.text(field) === 'CS_ALAP')
      ? 'free'
      : undefined,
    expectedFinish: context.usesExpectedFinishes && !side ? row.moment('expect_end_date') : undefined,
    actualStart,
    actualFinish,
    resume: row.moment('resume_date'),
    uses: isOver ? undefined : context.usesOf(row),
    storedFinish: row.moment('early_end_date'),
  };
}

/**
 * Reads a task's dependencies. One on another project's task becomes a date constraint, in `outside`. So does one that
 * counts from an actual start, in `sinceActual`.
 */
function dependenciesOf(
  row: XerRow,
  own: NamedCalendar,
  context: XerContext,
): { after: ScheduleDependency[]; outside: DateRule[]; sinceActual: DateRule[] } {
  const after: ScheduleDependency[] = [];
  const outside: DateRule[] = [];
  const sinceActual: DateRule[] = [];
  const notBefore = (event: Side, date: Moment | undefined, delay?: DateRule['delay']): DateRule[] =>
    date === undefined ? [] : [{ event, bound: 'no earlier than', date, delay }];
  if (!context.ignoresOtherProjects)
    outside.push(...notBefore('start', row.moment('external_early_start_date')));
  for (const link of context.links.get(row.text('task_id')) ?? []) {
    const key = link.needed('pred_task_id', 'dependency');
    const written = link.text('pred_type') ?? 'PR_FS';
    // Some versions add a digit, as in `PR_FS1`.
    const type =
      DEPENDENCY_TYPES.find((known) => written.startsWith(`PR_${known}`)) ??
      refuse(`"pred_type" is ${quoted(written)}, and not one of PR_FS, PR_SS, PR_FF, PR_SF`, link.line);
    const lag = 60 * (link.number('lag_hr_cnt') ?? 0);
    const earlier = context.rows.get(key);
    if (earlier && isSummary(earlier)) continue;
    const delay = { lag, calendar: lagCalendarOf(earlier, own, context) };
    const event = type[1] === 'S' ? 'start' : 'finish';
    if (earlier && earlier.text('proj_id') === row.text('proj_id')) {
      const isRunning = earlier.text('act_start_date') && !earlier.text('act_end_date');
      if (context.lagsFromActualStart && type[0] === 'S' && isRunning)
        sinceActual.push(...notBefore(event, earlier.moment('act_start_date'), delay));
      else after.push({ key, type, ...delay });
      continue;
    }
    if (context.ignoresOtherProjects) continue;
    const end = type[0] === 'S' ? 'start' : 'end';
    const date = earlier?.moment(`act_${end}_date`) ?? earlier?.moment(`early_${end}_date`);
    if (date === undefined) context.diagnostics.warnAbout(UNKNOWN_PREDECESSOR, nameOf(row));
    outside.push(...notBefore(event, date, delay));
  }
  return { after, outside, sinceActual };
}

function lagCalendarOf(earlier: XerRow | undefined, own: NamedCalendar, context: XerContext): NamedCalendar {
  const { lagCalendar, calendar, calendarOf } = context;
  if (lagCalendar === 'rcal_Successor') return own;
  if (lagCalendar === 'rcal_24Hour') return ELAPSED;
  return lagCalendar === 'rcal_ProjDefault' ? calendar : (calendarOf(earlier?.text('clndr_id')) ?? calendar);
}

function rulesOf(row: XerRow, { diagnostics, ignoresOtherProjects }: XerContext): DateRule[] {
  const rules = ['', '2'].flatMap((suffix): DateRule[] => {
    const constraint = row.choice(`cstr_type${suffix}`, CONSTRAINTS);
    const date = row.moment(`cstr_date${suffix}`);
    if (typeof constraint !== 'object') return [];
    if (date === undefined) diagnostics.warnAbout(UNDATED_CONSTRAINT, nameOf(row));
    return date === undefined ? [] : [{ ...constraint, date }];
  });
  const date = ignoresOtherProjects ? undefined : row.moment('external_late_end_date');
  return date === undefined ? rules : [...rules, { event: 'finish', bound: 'no later than', date }];
}

const MOST_LISTED = 20;

export interface Project {
  readonly row: XerRow;
  readonly id: string | undefined;
  /** What Primavera calls its Project ID. */
  readonly code: string;
  readonly title: string | undefined;
  readonly tasks: readonly XerRow[];
}

/**
 * Chooses the project that `wanted` names by ID, name or internal number. With no `wanted`, it chooses the only one
 * that was exported.
 */
function chooseProject(tables: Tables, wanted: string | undefined, diagnostics: Diagnostics): Project {
  const tasks = groupedBy(tables.TASK, (task) => task.text('proj_id'));
  const roots = tables.PROJWBS.filter((node) => node.text('proj_node_flag') === 'Y');
  const titles = new Map(roots.map((node) => [node.text('proj_id'), node.name('wbs_name')]));
  const all = tables.PROJECT.map((row): Project => {
    const id = row.text('proj_id');
    const code = row.name('proj_short_name') ?? id ?? '';
    return { row, id, code, title: titles.get(id), tasks: tasks.get(id) ?? [] };
  });
  const projects = all.filter(({ tasks }) => tasks.length > 0);
  if (projects.length === 0) refuse('it holds no plan: no project in it has activities');

  if (wanted !== undefined) {
    for (const field of ['code', 'title', 'id'] as const) {
      const matches = all.filter((project) => project[field]?.toLowerCase() === wanted.trim().toLowerCase());
      if (matches.length === 1) return matches[0];
      if (matches.length > 1)
        refuse(
          `several projects are called ${quoted(wanted)}; choose one with --project ${choices(matches, 'id')}`,
        );
    }
    const codes = projects.map(({ code }) => code);
    const hint = suggestion(wanted, codes);
    refuse(`it has no project ${quoted(wanted)}${hint || `; choose ${choices(projects, 'code')}`}`);
  }
  if (projects.length === 1) return projects[0];
  // The other projects are in the file only as baselines, or because a dependency leads to them.
  const exported = projects.filter(({ row }) => row.text('export_flag') === 'Y' && !row.text('orig_proj_id'));
  if (exported.length !== 1)
    refuse(`it holds ${projects.length} projects; choose one with --project ${choices(projects, 'code')}`);
  const others = projects.filter((project) => project !== exported[0]);
  diagnostics.warn(
    `only the exported project, ${quoted(exported[0].code)}, is read; --project chooses ${choices(others, 'code')}`,
  );
  return exported[0];
}

function choices(projects: readonly Project[], by: 'code' | 'id'): string {
  const shown = projects
    .slice(0, MOST_LISTED)
    .map((project) => `${quoted(project[by] ?? '')} (${counted(project.tasks.length, 'task')})`);
  const more = projects.length - shown.length;
  return listed(more > 0 ? [...shown, `one of ${grouped(more)} more`] : shown, 'or');
}
