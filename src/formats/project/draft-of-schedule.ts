import { activitiesOf } from '../../plan/activities.js';
import { buildPlan } from '../../plan/build/build-plan.js';
import { forwardPass } from '../../plan/critical-path/passes.js';
import type { PlanDraft } from '../../plan/draft.js';
import { atPlace } from '../../plan/input-error.js';
import { toUnits } from '../../plan/time.js';
import { counted } from '../../plan/words.js';
import { quoted, refuse } from '../refuse.js';
import { momentText } from './moments.js';
import { draftOfOutline, PROJECT_START } from './outline.js';
import type { Voice } from './remarks.js';
import type { Moment, Schedule, ScheduleTask } from './schedule.js';
import { startsBefore, timedTasks } from './timed-tasks.js';
import { WorkingTime } from './working-time.js';

/** Stored dates are whole minutes, and durations need not be. */
const SAME_TIME = 2 / 60;

const afterDataDate = (some: string): string =>
  `actual dates after the data date are taken as given: ${some}`;
const beforeStatusDate = (some: string): string =>
  `as in the file, unfinished work stays before the status date, unless you reschedule it there first: ${some}`;

/** When an unfinished task goes on and ends, in the critical path method. */
interface Forecast {
  readonly task: ScheduleTask;
  readonly name: string;
  readonly from: number;
  readonly finish: number;
}

export function draftOfSchedule(given: Schedule, voice: Voice, file: string | undefined): PlanDraft {
  if (given.tasks.length === 0) refuse('it holds no plan: the project has no tasks');
  const schedule = { ...given, tasks: given.tasks.map(withBothActuals) };
  const { tasks, start, dataDate, statusDate, deadline, resources } = schedule;
  const time = new WorkingTime(schedule, originOf(schedule), voice);
  let now = dataDate === undefined ? 0 : time.timeOf(Math.max(start, dataDate));
  const { names, facts, warnings, ...outline } = draftOfOutline(timedTasks(schedule, time, now, voice));
  const base: PlanDraft = {
    ...{ name: schedule.name, origin: PROJECT_START, ...time.scale, ...outline },
    deadline: deadline === undefined ? undefined : time.latestTimeOf(deadline),
    ...(Object.keys(resources).length > 0 && { resources, ignoresResources: true }),
  };

  const forecasts = forecastsOf(withFacts(base, facts, now), tasks, names);
  compareWithStored(forecasts, schedule, time, voice);
  if (dataDate !== undefined) {
    for (const { name, actualStart = -Infinity, actualFinish = actualStart } of tasks)
      if (actualFinish > dataDate && time.timeOf(actualFinish) > now) voice.warnings.add(afterDataDate, name);
  } else if (facts.size > 0) {
    // Microsoft Project leaves late work in the past, so the present can be no later than the first of it.
    const status = statusDate === undefined ? undefined : time.timeOf(statusDate);
    now = Math.max(0, status ?? [...facts.values()].reduce((a, b) => Math.max(a, b)));
    for (const { name, from } of forecasts) {
      if (status !== undefined && from < status - SAME_TIME) voice.warnings.add(beforeStatusDate, name);
      now = Math.min(now, from);
    }
  }
  return {
    ...withFacts(base, facts, now),
    warnings: [...voice.warnings.sentences, ...warnings].map((text) => atPlace({ file }, text)),
    notes: voice.notes.sentences,
  };
}

/** A milestone may have only one of the two. */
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

/** No event comes before a plan's origin, though work may have begun before the project's start. */
function originOf(schedule: Schedule): Moment {
  let origin = schedule.start;
  for (const { actualStart, rules } of schedule.tasks) {
    origin = Math.min(origin, actualStart ?? origin);
    for (const rule of rules) if (startsBefore(rule, schedule)) origin = Math.min(origin, rule.date);
  }
  return origin;
}

/** `progress` holds only what happened by `now`, so a later actual date is a constraint that nothing may move. */
function withFacts(draft: PlanDraft, facts: ReadonlyMap<string, number>, now: number): PlanDraft {
  const past = [...facts].filter(([, time]) => time <= now);
  const pins = [...facts]
    .filter(([, time]) => time > now)
    .map(([to, time]) => ({
      name: `actual ${to}`,
      from: PROJECT_START,
      to,
      min: time,
      max: time,
      fixed: true,
    }));
  return {
    ...draft,
    progress: now > 0 || past.length > 0 ? { now, happened: Object.fromEntries(past) } : undefined,
    constraints: [...draft.constraints!, ...pins],
  };
}

/** None where the links form a ring, which `check` will name. */
function forecastsOf(
  draft: PlanDraft,
  tasks: readonly ScheduleTask[],
  names: ReadonlyMap<string, string>,
): Forecast[] {
  const plan = buildPlan(draft);
  const early = forwardPass(plan)?.early;
  if (!early) return [];
  const byName = new Map(tasks.map((task) => [names.get(task.key)!, task]));
  return activitiesOf(plan).flatMap(({ name, start, end }, index) => {
    const task = byName.get(name)!;
    const from = toUnits(early[start], plan.tick) + (draft.activities![index].spent ?? 0);
    return task.actualFinish === undefined
      ? [{ task, name, from, finish: toUnits(early[end], plan.tick) }]
      : [];
  });
}

/** Whatever we have failed to honour or to warn of shows here, and so do dates that were never recomputed. */
function compareWithStored(
  forecasts: readonly Forecast[],
  { tool }: Schedule,
  time: WorkingTime,
  { warnings }: Voice,
): void {
  const differing = forecasts.filter(
    ({ task: { storedFinish }, finish }) =>
      storedFinish !== undefined && Math.abs(time.timeOf(storedFinish) - finish) > SAME_TIME,
  );
  if (differing.length === 0) return;
  const { task, name, finish } = differing.reduce((first, next) =>
    next.finish < first.finish ? next : first,
  );
  warnings.say(
    `the computed finish of ${counted(differing.length, 'task')} is not the stored one, first ${quoted(name)}: ` +
      `${time.dates.dateOf(finish)} against ${momentText(task.storedFinish!)}; ` +
      `the stored dates are stale, or ${tool} applies a rule that we do not`,
  );
}
