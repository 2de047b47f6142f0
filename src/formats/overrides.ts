import { calendarNamed } from '../plan/dates/calendar.js';
import { datesOf } from '../plan/dates/dates.js';
import { centralRange, likelyDuration } from '../plan/distribution.js';
import {
  type ActivityDraft,
  type Latency,
  namesCalendars,
  type PlanDraft,
  type PlanProgress,
} from '../plan/draft.js';
import { warningFor } from './diagnostics.js';
import type { GivenDates } from './given-dates.js';
import { timesOf } from './numbers.js';
import { Ranges } from './ranges.js';
import { quoted, refuse } from './refuse.js';
import { withRegister } from './risk-register.js';

/** Settings that replace those in the plan's file. A value given as text is read as it would be in the file. */
export interface Overrides extends GivenDates {
  /** Turns each exact duration d into the estimate of these three multiples of d. */
  readonly spread?: readonly [optimistic: number, likely: number, pessimistic: number];
  /**
   * The text of a table, in which each row has an ID or a name and three estimates, such as `A1*,90%,100%,140%`.
   * `spread` then covers only the activities with no row.
   */
  readonly ranges?: string;
  /** The name to show for `ranges` in errors and warnings. */
  readonly rangesFile?: string;
  /** The text of a risk register: a table in which each row has a name, a chance, activities and an impact. */
  readonly risks?: string;
  /** The name to show for `risks` in errors and warnings. */
  readonly risksFile?: string;
  /** The text of the PDDL domain, for a plan that a PDDL planner printed. */
  readonly domain?: string;
  /** The text of its PDDL problem. */
  readonly problem?: string;
  /** The names to show for `domain` and `problem` in errors. */
  readonly domainFile?: string;
  readonly problemFile?: string;
  /** The least time between two events of a PDDL plan that interfere. Default 0.001. */
  readonly epsilon?: number;
  readonly deadline?: number | string;
  /** The observation delay of every uncertain duration that has none of its own. */
  readonly latency?: Latency | string;
  readonly progress?: PlanProgress;
  /** By default `use`, but `ignore` for task lists and project files. */
  readonly resources?: 'use' | 'ignore';
}

export function withOverrides(draft: PlanDraft, overrides: Overrides): PlanDraft {
  const { spread, ranges, rangesFile = 'the ranges', risks, risksFile = 'the risk register' } = overrides;
  const { deadline, latency, progress, resources } = overrides;
  const { duration, moment } = timesOf(draft);
  let plan = progress ? { ...draft, progress } : draft;
  const table = ranges === undefined ? undefined : new Ranges(ranges, rangesFile, plan);
  if (spread || table) plan = withEstimates(plan, spread, table);
  if (risks !== undefined) plan = withRegister(plan, risks, risksFile);
  if (deadline !== undefined) {
    plan = { ...plan, deadline: moment('finish')(String(deadline), 'the deadline'), deadlineLine: undefined };
    if (namesCalendars(plan.activities ?? []))
      plan = { ...plan, dates: { ...plan.dates, deadline: String(deadline) } };
  }
  if (latency !== undefined) {
    const parts = String(latency)
      .replace(/^\[|\]$/g, '')
      .split(',');
    if (parts.length > 2) refuse('the latency must be one time, or a least and a most as in 1,3');
    const [least, most] = parts.map((part) => duration(part.trim(), 'the latency'));
    plan = { ...plan, latency: most === undefined ? least : [least, most] };
  }
  if (resources !== undefined) {
    if (resources !== 'use' && resources !== 'ignore') refuse('"resources" must be use or ignore');
    plan = { ...plan, ignoresResources: resources === 'ignore' };
  }
  return plan;
}

/**
 * Gives each activity the estimates of its row of ranges. One with no row and an exact duration is spread. Either way,
 * only the part that is still to be done varies.
 */
function withEstimates(plan: PlanDraft, spread: Overrides['spread'], ranges: Ranges | undefined): PlanDraft {
  if (spread) {
    const [low, likely, high] = spread;
    if (spread.length !== 3 || !(low >= 0 && low <= likely && likely <= high && high < Infinity))
      refuse('the spread must be three multiples in order, as in 0.8,1,1.5');
  }
  const underWay: string[] = [];
  const keptExact: string[] = [];
  const activities = plan.activities?.map((activity): ActivityDraft => {
    // The dispatcher ends a fail-safe activity, so its duration stays exact.
    if (activity.failSafe) return activity;
    // A planner's duration was chosen before the run, so a PDDL action has the same range however far it has got.
    const progress = activity.action ? undefined : plan.progress;
    const { spent = progress ? spentOn(activity, plan) : 0 } = activity;
    const row = ranges?.rowFor(activity);
    if (activity.action?.usesDuration) {
      if (row || spread) keptExact.push(quoted(activity.name));
      return activity;
    }
    if ((row || spread) && tookAnotherTime(activity, progress)) {
      // Its duration was meant to vary, so a finish at another time than planned breaks nothing.
      const length = exactDuration(activity);
      return {
        ...activity,
        duration: undefined,
        estimate: undefined,
        min: length,
        max: length,
        contingent: true,
      };
    }
    if (!row) {
      const remaining = (exactDuration(activity) ?? 0) - spent;
      if (!spread || !(remaining > 0)) return activity;
      return withEstimate(
        activity,
        spent,
        spread.map((factor) => factor * remaining),
      );
    }
    const planned = plannedDuration(activity);
    // A pattern is meant for work, so it gives no duration to a milestone that it happens to match.
    const isMilestone = exactDuration(activity) === 0 && row.pattern.includes('*') && !activity.action;
    if (isMilestone || hasFinished(activity, progress)) return activity;
    if (spent > 0 && row.estimates.some(({ isPercentage }) => !isPercentage))
      underWay.push(quoted(activity.name));
    // Work that has outlasted its planned duration has no remainder to take a percentage of, so it keeps its own range.
    else if (spent > 0 && spent >= planned) return activity;
    return withEstimate(activity, spent, ranges!.estimateOf(row, Math.max(0, planned - spent), activity));
  });
  const warnings = [
    ...(plan.warnings ?? []),
    ...(ranges?.warnings ?? []),
    ...warningFor(underWay, (names) => `for work under way, the ranges give the time that remains: ${names}`),
    ...warningFor(
      keptExact,
      (names) => `an action whose effects or conditions depend on its duration stays exact: ${names}`,
    ),
  ];
  if (!ranges && !activities?.some((activity, index) => activity !== plan.activities![index]))
    warnings.push('the spread changes nothing, since no activity has an exact duration');
  return { ...plan, activities, warnings };
}

function withEstimate(activity: ActivityDraft, spent: number, remaining: readonly number[]): ActivityDraft {
  const [low, likely, high] = remaining.map((length) => Number((spent + length).toFixed(6)));
  return {
    ...activity,
    duration: undefined,
    min: undefined,
    max: undefined,
    contingent: undefined,
    distribution: undefined,
    estimate: [low, likely, high],
  };
}

function exactDuration({ duration, estimate, min, max }: ActivityDraft): number | undefined {
  return duration ?? (estimate ? exactly(estimate[0], estimate[2]) : exactly(min, max));
}

/** The duration that the critical path method gives an activity, which is what a percentage is of. */
function plannedDuration(activity: ActivityDraft): number {
  const { duration, estimate, contingent, distribution } = activity;
  const central = distribution && activity.max === undefined ? centralRange(distribution) : undefined;
  const { min = 0, max = min } = central ?? activity;
  return duration ?? estimate?.[1] ?? (contingent ? likelyDuration({ min, max, distribution }) : min);
}

const hasFinished = ({ name }: ActivityDraft, progress: PlanProgress | undefined): boolean =>
  progress?.happened[`${name}.end`] !== undefined;

/** Whether exact work has finished, and took some other time than its duration. */
function tookAnotherTime(activity: ActivityDraft, progress: PlanProgress | undefined): boolean {
  const [start, end] = ['start', 'end'].map((event) => progress?.happened[`${activity.name}.${event}`]);
  const length = exactDuration(activity);
  if (typeof start !== 'number' || end === undefined || !length || activity.calendar !== undefined)
    return false;
  return typeof end !== 'number' || Math.abs(end - start - length) > 1e-6;
}

const exactly = (min?: number, max?: number): number | undefined => (min === max ? min : undefined);

/** Gives how long an activity has been running, in its own calendar. It is Infinity for one that has finished. */
function spentOn({ name, calendar }: ActivityDraft, plan: PlanDraft): number {
  const { progress, dates } = plan;
  const start = progress?.happened[`${name}.start`];
  if (typeof start !== 'number') return 0;
  if (progress!.happened[`${name}.end`] !== undefined) return Infinity;
  const own = calendar === undefined ? undefined : calendarNamed(calendar, plan.calendars);
  const planDates = own && datesOf(plan);
  if (!planDates) return progress!.now - start;
  const ownDates = datesOf({ ...plan, calendar: own })!;
  const ownTime = (time: number, date: string | undefined): number =>
    ownDates.timeOf(planDates.givenDate(date, time, 'start') ?? planDates.localTimeOf(time, 'start'));
  return ownTime(progress!.now, dates?.now) - ownTime(start, dates?.happened?.[`${name}.start`]);
}
