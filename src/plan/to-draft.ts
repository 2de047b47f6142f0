import type { ActivityDraft, ConstraintDraft, PlanDraft } from './draft.js';
import type { Constraint, Plan } from './plan.js';

/** The plan as an author would write it, with nothing that has its default value. Undoes `buildPlan`. */
export function toDraft(plan: Plan): PlanDraft {
  const { name, unit, origin, resolution } = plan;
  const activities = plan.constraints.filter(({ kind }) => kind === 'activity');
  const activityAt = new Map<string, string>();
  for (const { name, from, to } of activities) activityAt.set(from, name).set(to, name);
  const earlierThan = new Map(activities.map(({ from }) => [from, [] as string[]]));
  const constraints: ConstraintDraft[] = [];

  for (const constraint of plan.constraints) {
    const { name, from, to, min, max, kind } = constraint;
    const isOrdering = min === 0 && max === Infinity;
    if (kind === 'activity' || (kind === 'origin' && isOrdering)) continue;
    if (kind === 'after' && isOrdering) {
      // The ordering is named after what the author wrote: the activity, or its end.
      const namesEvent = name === `${activityAt.get(to)} after ${from}` || !from.endsWith('.end');
      earlierThan.get(to)!.push(namesEvent ? from : (activityAt.get(from) ?? from));
    } else {
      constraints.push({ name, from, to, ...boundsOf(constraint, -Infinity) });
    }
  }

  const activityDrafts = activities.map((activity): ActivityDraft => {
    const after = earlierThan.get(activity.from)!;
    const { name, lane } = activity;
    return { name, ...boundsOf(activity, undefined), after: after.length > 0 ? after : undefined, lane };
  });
  return {
    name,
    unit,
    origin,
    resolution,
    events: eventsToDeclare(plan, activities, constraints),
    activities: activityDrafts,
    constraints,
  };
}

function boundsOf(constraint: Constraint, defaultMin: number | undefined): Partial<ConstraintDraft> {
  const { min, max, contingent, distribution, cost, fixed } = constraint;
  return {
    min: min === defaultMin ? undefined : min,
    max: max === Infinity ? undefined : max,
    contingent: contingent || undefined,
    distribution,
    cost: cost === 1 ? undefined : cost,
    fixed: fixed || undefined,
  };
}

/** None, when the constraints alone give the same events in the same order. */
function eventsToDeclare(
  { events, origin }: Plan,
  activities: readonly Constraint[],
  constraints: readonly ConstraintDraft[],
): string[] {
  const implied = new Set(origin === undefined ? [] : [origin]);
  for (const { from, to } of activities) implied.add(from).add(to);
  const others = events.filter((event) => !implied.has(event));
  if (activities.length > 0) return others;
  for (const { from, to } of constraints) implied.add(from).add(to);
  const inOrder = [...implied];
  return events.every((event, index) => event === inOrder[index]) ? [] : others;
}
