// Describes each activity of a plan for one row of the project view's table.

import { exact } from '../../../base/words.js';
import { prepareForecast } from '../../../forecast/prepare-forecast.js';
import { ActivityFinder } from '../../../formats/find-activities.js';
import { isTimeUnit } from '../../../formats/numbers.js';
import { type Overrides, withOverrides } from '../../../formats/overrides.js';
import { Ranges } from '../../../formats/ranges.js';
import { DEFAULT_SEED } from '../../../nature/random.js';
import { activitiesOf } from '../../../plan/activities.js';
import { calendarNamed } from '../../../plan/dates/calendar.js';
import { nanosecondsIn } from '../../../plan/dates/units.js';
import { centralRange, likelyDuration } from '../../../plan/distribution.js';
import type { ActivityDraft, PlanDraft } from '../../../plan/draft.js';
import type { Plan } from '../../../plan/plan.js';
import type { PlanTime } from '../../../report/moments.js';
import { isGroup, ownRangeRows, rangesText } from '../../project/tables.js';
import { RANGES_FILE } from '../../store/source.js';

export interface Task {
  readonly name: string;
  readonly id?: string;
  /** The ID or name by which a range or a risk refers to this task and no other. Undefined if there is none. */
  readonly key?: string;
  /** The optimistic, most likely and pessimistic time that remains, if the task has no row of its own in the ranges. */
  readonly estimates: readonly string[];
  readonly state: 'to do' | 'under way' | 'finished';
  /** The names of the risks that apply to it. */
  readonly risks: readonly string[];
  /** In the planned schedule. */
  readonly start: PlanTime;
  readonly end: PlanTime;
}

export interface TaskList {
  readonly tasks: readonly Task[];
  /** The unit that a planner means by a bare number, or an empty string if the plan has no unit of time. */
  readonly unit: string;
  /** The rows of ranges that apply to any task, each as a key or a pattern and three estimates. */
  readonly ranges: readonly (readonly string[])[];
}

export function listTasks(plan: Plan, draft: PlanDraft, { spread, ranges }: Overrides): TaskList {
  const { activities = [] } = draft;
  const finder = new ActivityFinder(activities);
  const keyOf = (activity: ActivityDraft): string | undefined =>
    [activity.id, activity.name].find((key) => {
      const found = key === undefined || key.includes('*') ? [] : finder.find(key);
      return found.length === 1 && found[0] === activity;
    });
  const inUse = ranges === undefined ? [] : rowsInUse(ranges, draft, keyOf);
  const groups = rangesText((ownRangeRows(ranges) ?? inUse).filter(isGroup));
  const inherited = withOverrides(draft, { spread, ranges: groups || undefined }).activities;
  const indices = new Map(activities.map(({ name }, at) => [name, at]));
  const pass = prepareForecast(plan, DEFAULT_SEED).scheduler.run();
  const { timeline, times } = pass;
  // A project file is read in hours, but its author thinks in days.
  const ownUnit = plan.unit !== undefined && isTimeUnit(plan.unit) ? plan.unit : '';
  const unit = plan.reader === 'primavera' || plan.reader === 'msproject' ? 'd' : ownUnit;

  const tasks = activitiesOf(plan).map(({ name, index, start, end }): Task => {
    const at = indices.get(name)!;
    const activity = activities[at];
    const hasHappened = (side: string): boolean => plan.progress?.happened[`${name}.${side}`] !== undefined;
    const state = hasHappened('end') ? 'finished' : hasHappened('start') ? 'under way' : 'to do';
    const spent =
      activity.spent ??
      (state === 'under way' ? timeline.between(times[start], pass.now, activity.calendar) : 0);
    const timeAt = (event: number, isStart: boolean): PlanTime => ({
      time: timeline.timeOf(times[event]),
      date: timeline.dateOf(times[event], isStart ? 'start' : 'finish'),
    });
    return {
      name,
      id: activity.id,
      key: keyOf(activity),
      estimates: lengthsOf(inherited![at]).map((length) =>
        spellLength(Math.max(0, length - spent), [unit, ownUnit], plan, activity.calendar),
      ),
      state,
      risks: plan.constraints[index].exposure?.risks.map((risk) => plan.risks![risk].name) ?? [],
      start: timeAt(start, times[start] < times[end]),
      end: timeAt(end, false),
    };
  });
  return { tasks, unit, ranges: inUse };
}

/** An activity's least, most likely and greatest duration. One that the dispatcher chooses is planned at its least. */
function lengthsOf(activity: ActivityDraft): readonly number[] {
  const { estimate, duration, contingent, distribution } = activity;
  if (estimate) return estimate;
  const central = distribution && activity.max === undefined ? centralRange(distribution) : undefined;
  const { min = 0, max = min } = central ?? activity;
  return duration === undefined && contingent
    ? [min, likelyDuration({ min, max, distribution }), max]
    : [duration ?? min, duration ?? min, duration ?? min];
}

/** Writes a length in the preferred unit if three decimals hold it exactly, so that reading it back changes nothing. */
function spellLength(
  length: number,
  [preferred, own]: readonly string[],
  plan: Plan,
  calendarName: string | undefined,
): string {
  const calendar = calendarName === undefined ? plan.calendar : calendarNamed(calendarName, plan.calendars);
  const converted =
    preferred === own
      ? length
      : (length * nanosecondsIn(own, calendar)!) / nanosecondsIn(preferred, calendar)!;
  const short = Number(converted.toFixed(3));
  return Math.abs(short - converted) < 1e-9
    ? exact(short) + preferred
    : exact(Number(length.toFixed(6))) + own;
}

/** Restates a table of any layout in four columns. A row that names several tasks becomes a row for each. */
function rowsInUse(
  text: string,
  draft: PlanDraft,
  keyOf: (activity: ActivityDraft) => string | undefined,
): string[][] {
  const table = new Ranges(text, RANGES_FILE, draft);
  const rows = new Map<string, { line: number; cells: string[] }>();
  for (const activity of draft.activities ?? []) {
    const row = table.rowFor(activity);
    if (!row) continue;
    const key = row.pattern.includes('*') ? row.pattern : (keyOf(activity) ?? row.pattern);
    const estimates = row.estimates.map(({ number, isPercentage }) => (isPercentage ? `${number}%` : number));
    rows.set(key, { line: row.line, cells: [key, ...estimates] });
  }
  return [...rows.values()].sort((a, b) => a.line - b.line).map(({ cells }) => cells);
}
