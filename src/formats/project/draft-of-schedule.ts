// Turns a scheduling tool's project into a plan. The Microsoft Project and Primavera readers both end here.
//
// Input: a `Schedule`, in the tool's dates and calendars. Output: a `PlanDraft` in working hours.
// Dates are computed from durations, dependencies and constraints. The finishes stored in the file are only compared
// with ours. Whatever a plan cannot express gets a warning that names the tasks.

import { counted, grouped } from '../../base/words.js';
import { planAsWritten } from '../../plan/construct/construct-plan.js';
import { CriticalPath } from '../../plan/critical-path/critical-path.js';
import { after, before } from '../../plan/critical-path/kernel.js';
import { ELAPSED } from '../../plan/dates/calendar.js';
import { datesOf, type Side } from '../../plan/dates/dates.js';
import { parseLocalTime } from '../../plan/dates/local-time.js';
import type { ActivityDraft, ConstraintDraft, Dependency, ExactDates, PlanDraft } from '../../plan/draft.js';
import type { Diagnostics } from '../diagnostics.js';
import { asDependency } from '../native/write.js';
import { quoted, refuse } from '../refuse.js';
import { draftOfOutline, PROJECT_START } from './draft-of-outline.js';
import {
  type DateRule,
  localTimeOf,
  type Moment,
  momentText,
  type Schedule,
  type ScheduleTask,
} from './schedule.js';
import { startsBefore, toOutlineTasks, WorkingTime } from './working-time.js';

/** Times this close, in hours, count as equal. Stored dates are whole minutes, and durations need not be. */
const SAME_TIME = 2 / 60;

export function draftOfSchedule(given: Schedule, diagnostics: Diagnostics): PlanDraft {
  if (given.tasks.length === 0) refuse('it holds no plan: the project has no tasks');
  const schedule = { ...given, tasks: given.tasks.map(withBothActuals) };
  const { tasks, start, dataDate, deadline, resources } = schedule;
  const time = new WorkingTime(schedule, originOf(schedule), diagnostics);
  const present = dataDate === undefined ? time.origin : Math.max(start, dataDate);
  const floor = time.timeOf(present);
  const { names, facts, warnings, ...outline } = draftOfOutline(toOutlineTasks(time, present));
  const byName = new Map(tasks.map((task) => [names.get(task.key)!, task]));
  let draft: PlanDraft = {
    name: schedule.name,
    origin: PROJECT_START,
    ...time.scale,
    calendars: time.calendars,
    dates: time.isMixed ? exactDatesOf(byName, present, deadline) : undefined,
    ...outline,
    deadline: deadline === undefined ? undefined : time.latestTimeOf(deadline),
    ...(Object.keys(resources).length > 0 && { resources, ignoresResources: true }),
  };

  for (const { name, actualStart = -Infinity, actualFinish = actualStart } of tasks) {
    const isAhead = dataDate !== undefined && actualFinish > dataDate && time.timeOf(actualFinish) > floor;
    if (isAhead) diagnostics.warnAbout('actual dates after the data date are taken as given:', name);
  }

  const passOf = (variant: PlanDraft): ToolPass =>
    new ToolPass(withFacts(variant, facts, floor), byName, time);
  const expected = [...byName].filter(
    ([, task]) => task.actualFinish === undefined && task.expectedFinish! > present,
  );
  draft = withExpectedFinishes(draft, new Map(expected), passOf);
  const early = passOf(draft);
  let now = floor;
  // The dependencies may form a cycle, which `check` will report.
  if (early.pass.run()) {
    const unfinished = draft.activities!.filter(({ name }) => !facts.has(`${name}.end`));
    const forecast = { early, tasks: byName, time, unfinished };
    draft = dropOverriddenDependencies(draft, forecast);
    compareWithStored(forecast);
    if (dataDate === undefined && facts.size > 0) {
      const moment = inferPresent(facts, forecast);
      now = early.timeOf(moment);
      draft = { ...draft, dates: draft.dates && { ...draft.dates, now: early.pass.timeline.dateOf(moment) } };
    }
  }
  const activities = draft.activities!.map((activity) => {
    if (!activity.uses || !(facts.get(`${activity.name}.start`)! > now)) return activity;
    diagnostics.warnAbout(
      'work whose actual start is later than unfinished work cannot take turns, so its resources are not counted:',
      activity.name,
    );
    return { ...activity, uses: undefined };
  });
  for (const warning of warnings) diagnostics.warn(warning);
  const notes = [overview(outline.activities.length, time), ...diagnostics.notes];
  return { ...withFacts(draft, facts, now), activities, notes };
}

function overview(count: number, time: WorkingTime): string {
  const { tool, tasks, dataDate, statusDate } = time.schedule;
  const started = tasks.filter(({ actualStart }) => actualStart !== undefined);
  const finished = started.filter(({ actualFinish }) => actualFinish !== undefined).length;
  const dependencies = tasks.reduce((total, { after }) => total + after.length, 0);
  const others = Object.keys(time.calendars ?? {}).length;
  const date = dataDate ?? statusDate;
  const progress = `; ${grouped(finished)} finished and ${grouped(started.length - finished)} under way${date === undefined ? '' : ` at ${momentText(date)}`}`;
  return (
    `read as a ${tool} schedule of ${counted(count, 'activity', 'activities')} and ${counted(dependencies, 'dependency', 'dependencies')}, ` +
    `in working hours of the calendar ${quoted(time.main.name)}${others > 0 ? ` and ${counted(others, 'other')}` : ''}${started.length > 0 ? progress : ''}`
  );
}

/** Gives a finished task both actual dates, since a milestone may have only a finish. */
function withBothActuals(task: ScheduleTask): ScheduleTask {
  const { actualStart, actualFinish, name, line } = task;
  if (actualFinish === undefined) return task;
  if (actualStart !== undefined && actualFinish < actualStart)
    refuse(
      `${quoted(name)} has an actual finish, ${momentText(actualFinish)}, before its actual start`,
      line,
    );
  return { ...task, actualStart: actualStart ?? actualFinish, duration: 0 };
}

/**
 * Chooses the plan's origin, which no event may precede. It is the project's start, or earlier if some work begins
 * before that.
 */
function originOf(schedule: Schedule): Moment {
  let origin = schedule.start;
  for (const { actualStart, rules } of schedule.tasks) {
    origin = Math.min(origin, actualStart ?? origin);
    for (const rule of rules) if (startsBefore(rule, schedule)) origin = Math.min(origin, rule.date);
  }
  return origin;
}

function exactDatesOf(tasks: ReadonlyMap<string, ScheduleTask>, now: Moment, deadline?: Moment): ExactDates {
  const happened: [string, string][] = [];
  const finishes = new Map<string | undefined, Moment>();
  // A summary comes before its tasks, and finishes with the last of them.
  for (const [name, { key, parent, actualStart, actualFinish = finishes.get(key) }] of [...tasks].reverse()) {
    if (actualStart !== undefined) happened.push([`${name}.start`, momentText(actualStart)]);
    if (actualFinish === undefined) continue;
    happened.push([`${name}.end`, momentText(actualFinish)]);
    finishes.set(parent, Math.max(actualFinish, finishes.get(parent) ?? actualFinish));
  }
  return {
    deadline: deadline === undefined ? undefined : momentText(deadline),
    now: momentText(now),
    happened: Object.fromEntries(happened),
  };
}

/** Gives each of `tasks` the duration that takes it from its early start to its expected finish, if that is later. */
function withExpectedFinishes(
  draft: PlanDraft,
  tasks: ReadonlyMap<string, ScheduleTask>,
  passOf: (draft: PlanDraft) => ToolPass,
): PlanDraft {
  if (tasks.size === 0) return draft;
  const changed = (change: (activity: ActivityDraft) => Partial<ActivityDraft>): PlanDraft => ({
    ...draft,
    activities: draft.activities!.map((each) => (tasks.has(each.name) ? { ...each, ...change(each) } : each)),
  });
  const early = passOf(
    changed(({ spent = 0 }) => ({ duration: undefined, min: spent, usesFloat: undefined })),
  );
  const { pass } = early;
  const finishOf = (name: string): number => early.momentOfDate(tasks.get(name)!.expectedFinish!);
  for (const name of tasks.keys()) pass.floors[early.indexOf(`${name}.end`)] = finishOf(name);
  if (!pass.run()) return draft;
  const lengthOf = ({ name, calendar }: ActivityDraft): number =>
    pass.timeline.between(early.at(`${name}.start`), finishOf(name), calendar);
  return changed((activity) =>
    lengthOf(activity) > (activity.spent ?? 0) ? { duration: lengthOf(activity) } : {},
  );
}

/** Adds the actual dates. Those up to `now` become `progress`, and each later one becomes a fixed constraint. */
function withFacts(draft: PlanDraft, facts: ReadonlyMap<string, number>, now: number): PlanDraft {
  const past = [...facts].filter(([, time]) => time <= now);
  const future = [...facts].filter(([, time]) => time > now);
  const pin = { from: PROJECT_START, fixed: true };
  const elapsed = datesOf({ unit: draft.unit, start: draft.start })!;
  const pins = future.map(([to, time]) => {
    const date = parseLocalTime(draft.dates?.happened?.[to] ?? '');
    const at = date ? elapsed.timeOf(date) : time;
    return { ...pin, name: `actual ${to}`, to, min: at, max: at, calendar: date && ELAPSED };
  });
  return {
    ...draft,
    progress:
      now > 0 || past.length > 0 || draft.dates?.now !== (draft.dates && draft.start)
        ? { now, happened: Object.fromEntries(past) }
        : undefined,
    constraints: [...draft.constraints!, ...pins],
  };
}

/**
 * Chooses the present moment for a file with no data date. Microsoft Project leaves late work in the past, so the
 * present can be no later than the first unfinished work.
 */
function inferPresent(facts: ReadonlyMap<string, number>, { unfinished, early, time }: Forecast): number {
  const { statusDate } = time.schedule;
  const status = statusDate === undefined ? undefined : time.timeOf(statusDate);
  const { timeline } = early.pass;
  const last = [...facts.keys()].reduce((latest, event) => Math.max(latest, early.at(event)), 0);
  let now = statusDate === undefined ? last : Math.max(0, early.momentOfDate(statusDate));
  for (const { name, spent = 0, calendar } of unfinished) {
    const worked = facts.has(`${name}.start`) ? timeline.lengthOf(spent, calendar) : 0;
    const from = after(timeline.clockOf(calendar), early.at(`${name}.start`), worked);
    if (status !== undefined && early.timeOf(from) < status - SAME_TIME)
      time.diagnostics.warnAbout(
        'as in the file, unfinished work stays before the status date, unless you reschedule it there first:',
        name,
      );
    now = Math.min(now, from);
  }
  return now;
}

/**
 * Warns where our finishes differ from those stored in the file. That reveals stale dates, and any rule of the tool
 * that we have missed.
 */
function compareWithStored({ unfinished, tasks, early, time }: Forecast): void {
  const pairs = unfinished.flatMap(({ name, calendar }) => {
    const { storedFinish: stored, side } = tasks.get(name)!;
    return stored === undefined ? [] : [{ name, side, calendar, stored, ours: early.at(`${name}.end`) }];
  });
  const { timeline } = early.pass;
  const differs = ({
    stored,
    ours,
    calendar,
  }: {
    stored: Moment;
    ours: number;
    calendar?: string;
  }): boolean => Math.abs(timeline.between(early.momentOfDate(stored), ours, calendar)) > SAME_TIME;
  const differing = pairs.filter(differs);
  if (differing.length === 0) return;
  const first = differing.reduce((a, b) => (b.ours < a.ours ? b : a));
  const latest = (key: 'stored' | 'ours'): number =>
    pairs.reduce((most, pair) => Math.max(most, pair[key]), -Infinity);
  const last = { stored: latest('stored'), ours: latest('ours') };
  const both = ({ stored, ours, side }: typeof last & { side?: Side }): string =>
    `${timeline.dateOf(ours, side)}, not ${momentText(stored)}`;
  time.diagnostics.warn(
    `for ${counted(differing.length, 'task')} we compute another finish than the file stores, first ` +
      `${quoted(first.name)} (${both(first)}), ${differs(last) ? `and for the whole (${both(last)})` : 'but the same for the whole'}; ` +
      `the stored dates are stale, or ${time.schedule.tool} applies a rule that we do not`,
  );
}

const OVERRIDDEN =
  "as in its tool, a task's own date overrides a dependency that would hold it back, so no delay passes through that dependency:";

/** The early times of a schedule, with what they were computed for. */
interface Forecast {
  readonly early: ToolPass;
  /** The file's task for each name in the plan. */
  readonly tasks: ReadonlyMap<string, ScheduleTask>;
  readonly unfinished: readonly ActivityDraft[];
  readonly time: WorkingTime;
}

const overridingRule = (task: ScheduleTask): DateRule | undefined =>
  task.actualStart === undefined ? task.rules.find(({ overridesLinks }) => overridesLinks) : undefined;

/** The critical path of a draft, with each mandatory date in force as in the file's tool. */
class ToolPass {
  readonly pass: CriticalPath;
  private readonly indices: Map<string, number>;

  constructor(
    draft: PlanDraft,
    tasks: ReadonlyMap<string, ScheduleTask>,
    private readonly time: WorkingTime,
  ) {
    const plan = planAsWritten(draft);
    this.pass = new CriticalPath(plan);
    this.indices = new Map(plan.events.map((event, index) => [event, index]));
    const { timeline, ceilings, now } = this.pass;
    for (const { name, index, start, end } of this.pass.tasks) {
      const rule = overridingRule(tasks.get(name)!);
      if (!rule) continue;
      const { min, calendar } = plan.constraints[index];
      const clock = timeline.clockOf(calendar);
      const length = timeline.lengthOf(min, calendar);
      const date = this.momentOfDate(rule.date);
      ceilings[start] = Math.max(now, rule.event === 'start' ? date : before(clock, date, length));
      ceilings[end] = after(clock, ceilings[start], length);
    }
  }

  indexOf(event: string): number {
    return this.indices.get(event)!;
  }

  /** The early moment of an event. */
  at(event: string): number {
    return this.pass.times[this.indexOf(event)];
  }

  timeOf(moment: number): number {
    return this.pass.timeline.timeOf(moment);
  }

  momentOfDate(date: Moment): number {
    const { timeline } = this.pass;
    return timeline.isReal
      ? timeline.momentOfDate(localTimeOf(date))
      : timeline.lengthOf(this.time.timeOf(date));
  }
}

/**
 * Drops the dependencies that a task's own date overrides. The others stay, so that delays still pass along them.
 * A mandatory date becomes a deadline for the predecessor, which gets its negative float from it.
 */
function dropOverriddenDependencies(draft: PlanDraft, { tasks, early, time }: Forecast): PlanDraft {
  const activityNames = new Set(draft.activities!.map(({ name }) => name));
  const { timeline } = early.pass;
  const dateCalendar = time.nameOf(time.forDates);
  const deadlines = new Map<string, ConstraintDraft>();
  const activities = draft.activities!.map((activity): ActivityDraft => {
    const { name, after = [], line } = activity;
    const rule = overridingRule(tasks.get(name)!);
    if (!rule) return activity;
    const isKept = (entry: string | Dependency): boolean => {
      const { activity: earlier, type = 'FS', lag = 0, calendar } = asDependency(entry);
      const eventOf = (owner: string, letter: string): string =>
        `${owner}.${letter === 'S' ? 'start' : 'end'}`;
      const to = activityNames.has(earlier) ? eventOf(earlier, type[0]) : earlier;
      const latest = before(
        timeline.clockOf(calendar),
        early.at(eventOf(name, type[1])),
        timeline.lengthOf(lag, calendar),
      );
      if (early.at(to) <= latest || to === PROJECT_START) return true;
      const max = timeline.between(0, latest, dateCalendar);
      time.diagnostics.warnAbout(OVERRIDDEN, name);
      const deadline = `${to} in time for ${name}`;
      if (rule.bound !== 'no earlier than')
        deadlines.set(deadline, {
          name: deadline,
          from: PROJECT_START,
          to,
          max,
          calendar: dateCalendar,
          line,
        });
      return false;
    };
    return { ...activity, after: after.filter(isKept) };
  });
  return { ...draft, activities, constraints: [...draft.constraints!, ...deadlines.values()] };
}
