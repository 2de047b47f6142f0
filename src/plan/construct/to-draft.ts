import { activitiesOf, deadlineOf } from '../activities.js';
import { usesOtherCalendars } from '../critical-path/timeline.js';
import { ESTIMATE_TYPE } from '../distribution.js';
import type { ActivityDraft, ConstraintDraft, Dependency, PlanDraft } from '../draft.js';
import type { Constraint, Plan } from '../plan.js';
import { planInOwnCalendars } from './derive-network.js';

/** The plan as an author would write it, with nothing that has its default value. Undoes `constructPlan`. */
export function toDraft(derived: Plan): PlanDraft {
  const plan = planInOwnCalendars(derived);
  const { name, unit, start, calendar, origin, resolution, latency, progress, events } = plan;
  const { resources, ignoresResources, correlations, risks } = plan;
  const activities = activitiesOf(plan);
  const activityAt = new Map<string, string>();
  for (const { name, start, end } of activities) activityAt.set(events[start], name).set(events[end], name);
  const dependencies = new Map(activities.map(({ name }) => [name, [] as (string | Dependency)[]]));
  const constraints: ConstraintDraft[] = [];

  for (const constraint of plan.constraints) {
    const { name, from, to, min, max, kind, role, dependency, fact } = constraint;
    const isOrdering = min === 0 && max === Infinity;
    const isImplied = role === 'deadline' || role === 'finish waits' || (kind === 'origin' && isOrdering);
    if (kind === 'activity' || isImplied) continue;
    const later = activityAt.get(to)!;
    if (dependency) {
      const type = dependency.type === 'FS' ? undefined : dependency.type;
      dependencies
        .get(later)!
        .push({ activity: dependency.activity, type, lag: min || undefined, calendar: constraint.calendar });
    } else if (kind === 'after' && isOrdering && !role && fact === undefined) {
      // The ordering is named after what the author wrote: the activity, or its end.
      const namesEvent = name === `${later} after ${from}` || !from.endsWith('.end');
      dependencies.get(later)!.push(namesEvent ? from : (activityAt.get(from) ?? from));
    } else {
      const { calendar } = constraint;
      constraints.push({
        name,
        from,
        to,
        ...boundsOf(withoutExposure(constraint), -Infinity),
        calendar,
        fact,
      });
    }
  }

  const isMixed = usesOtherCalendars(plan);
  const activityDrafts = activities.map(({ name, index }): ActivityDraft => {
    const activity = withoutExposure(plan.constraints[index]);
    const { chance, retry } = plan.constraints[index].exposure ?? {};
    const after = dependencies.get(name)!;
    const { id, lane, uses, failSafe, calendar, usesFloat, action } = activity;
    return {
      name,
      id,
      ...lengthOf(activity),
      chance,
      retry,
      calendar,
      usesFloat,
      // With one calendar, a milestone's side changes only how its date is shown.
      side: isMixed && activity.max === 0 ? activity.side : undefined,
      after: after.length > 0 ? after : undefined,
      lane,
      uses,
      failSafe,
      action,
    };
  });
  return {
    name,
    unit,
    start,
    calendar,
    calendars: plan.calendars,
    dates: plan.dates,
    origin,
    resolution,
    deadline: deadlineOf(plan)?.max,
    latency,
    resources,
    ignoresResources,
    events: eventsToDeclare(plan, activityAt, constraints),
    activities: activityDrafts,
    constraints,
    correlations: correlations?.map(({ among, coefficient }) => ({ among, coefficient })),
    risks: risks?.map(({ name, chance, multiplies, adds, to }) => ({ name, chance, multiplies, adds, to })),
    progress: progress && { now: progress.now, happened: progress.happened },
  };
}

const withoutExposure = (constraint: Constraint): Constraint => ({
  ...constraint,
  ...constraint.exposure?.own,
});

/**
 * An activity's length. It stays a `duration` or an `estimate` if the author wrote one, and that can still express it.
 */
function lengthOf(activity: Constraint): Partial<ActivityDraft> {
  const { min, max, distribution, spelling } = activity;
  const bounds = boundsOf(activity, undefined);
  const unbounded = { ...bounds, min: undefined, max: undefined };
  if (spelling && min === max && !distribution) return { duration: min, ...unbounded };
  if (spelling !== 'estimate' || min === max || !distribution || !('mode' in distribution)) return bounds;
  const isUsual = distribution.type === ESTIMATE_TYPE && distribution.truncate === undefined;
  const estimate = [min, distribution.mode, max] as const;
  return { estimate, ...unbounded, contingent: undefined, distribution: isUsual ? undefined : distribution };
}

function boundsOf(constraint: Constraint, defaultMin: number | undefined): Partial<ConstraintDraft> {
  const { min, max, contingent, distribution, latency, cost, fixed } = constraint;
  return {
    min: min === defaultMin ? undefined : min,
    max: max === Infinity ? undefined : max,
    contingent: contingent || undefined,
    distribution,
    latency,
    cost: cost === 1 ? undefined : cost,
    fixed: fixed || undefined,
  };
}

/**
 * The events to list under `events`. None are needed if the constraints alone give the same events in the same order.
 */
function eventsToDeclare(
  plan: Plan,
  activityAt: ReadonlyMap<string, string>,
  constraints: readonly ConstraintDraft[],
): string[] {
  const madeUp = new Set([deadlineOf(plan)?.to]);
  for (const { role, from } of plan.constraints) if (role === 'finish waits') madeUp.add(from);
  const events = plan.events.filter((event) => !madeUp.has(event));
  const others = events.filter((event) => event !== plan.origin && !activityAt.has(event));
  if (activityAt.size > 0) return others;
  const mentioned = [plan.origin, ...constraints.flatMap(({ from, to }) => [from, to])];
  const inOrder = [...new Set(mentioned.filter((event) => event !== undefined))];
  return events.every((event, index) => event === inOrder[index]) ? [] : others;
}
