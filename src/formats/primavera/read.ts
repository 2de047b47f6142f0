import type { PlanDraft } from '../../plan/draft.js';
import { Bookings } from '../project/bookings.js';
import { bridged } from '../project/bridge.js';
import { STANDARD } from '../project/calendars.js';
import { draftOfSchedule } from '../project/draft-of-schedule.js';
import { groupedBy } from '../project/grouped-by.js';
import { newVoice, NO_CALENDAR } from '../project/remarks.js';
import type { NamedCalendar, Schedule, ScheduleTask } from '../project/schedule.js';
import { refuse } from '../refuse.js';
import { calendarsOf } from './calendars.js';
import { chooseProject } from './choose-project.js';
import { readTables, type Row, type Tables } from './tables.js';
import { type Context, isSummary, nameOf, readTask } from './task.js';

const summaries = (some: string): string =>
  `levels of effort and WBS summaries drive nothing, and are left out: ${some}`;

export function readXer(text: string, file: string | undefined, wanted: string | undefined): PlanDraft {
  const tables = readTables(text);
  const voice = newVoice();
  const { row: project, id, code, title, tasks: rows } = chooseProject(tables, wanted, voice.warnings);
  const options = tables.SCHEDOPTIONS.find((row) => row.text('proj_id') === id);
  const calendarOf = calendarsOf(tables.CALENDAR, voice.warnings);
  const usual = tables.CALENDAR.find((row) => row.text('default_flag') === 'Y');
  const calendarFor = (row: Row | undefined): NamedCalendar | undefined => calendarOf(row?.text('clndr_id'));
  const calendar = calendarFor(project) ?? calendarFor(rows[0]) ?? calendarFor(usual);
  if (!calendar) voice.notes.say(NO_CALENDAR);
  if (options?.text('sched_open_critical_flag') === 'Y')
    voice.warnings.say(
      '"make open-ended activities critical" is not honoured, so their float counts to the finish',
    );

  const bookings = new Bookings();
  const context: Context = {
    ...{ voice, calendarOf, calendar: calendar ?? STANDARD },
    rows: new Map(tables.TASK.map((row) => [row.needed('task_id', 'activity'), row])),
    links: groupedBy(tables.TASKPRED, (link) => link.text('task_id')),
    lanes: new Map(tables.PROJWBS.map((node) => [node.text('wbs_id'), node.name('wbs_name')])),
    lagCalendar: options?.text('sched_calendar_on_relationship_lag'),
    usesOf: assignmentsOf(tables, bookings),
  };
  for (const row of rows.filter(isSummary)) voice.notes.add(summaries, nameOf(row));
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
    // Under retained logic, what follows a task that finished out of sequence still waits for what precedes it.
    tasks: retainsLogic ? bridged(tasks, ({ actualFinish }) => actualFinish !== undefined) : tasks,
    resources: bookings.capacities(voice.warnings),
  };
  return draftOfSchedule(schedule, voice, file);
}

/** Gives what a task holds of labour and equipment, in units an hour. Materials are used up, and not held. */
function assignmentsOf(
  { RSRC, RSRCRATE, TASKRSRC }: Tables,
  bookings: Bookings,
): (task: Row) => ScheduleTask['uses'] {
  const since = (rate: Row): number => rate.moment('start_date') ?? 0;
  const latestRates = new Map(
    [...RSRCRATE].sort((a, b) => since(a) - since(b)).map((rate) => [rate.text('rsrc_id'), rate]),
  );
  const resources = new Map(
    RSRC.filter((row) => row.text('rsrc_type') !== 'RT_Mat').map((row) => {
      const id = row.text('rsrc_id');
      const capacity = latestRates.get(id)?.amount('max_qty_per_hr') ?? row.amount('def_qty_per_hr') ?? 1;
      return [
        id,
        { name: row.name('rsrc_name') ?? row.name('rsrc_short_name') ?? `resource ${id}`, capacity },
      ];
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
