// A short check of a schedule's quality, after the usual ones of schedule risk analysis. A forecast is only as good as
// the dependencies along which it passes each delay.
import { type Activity, activitiesOf, originOf } from '../plan/activities.js';
import { asWritten } from '../plan/as-written.js';
import type { CriticalPath } from '../plan/critical-path/critical-path.js';
import { calendarNamed } from '../plan/dates/calendar.js';
import { nanosecondsIn } from '../plan/dates/units.js';
import { forEachLowerBound } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import { HEALTH_CHECKS, type HealthFinding } from './forecast-result.js';
import { dueMoments, hasHappened } from './milestones.js';

/** Two months of work. */
const LONG_TASK_DAYS = 44;

/** `pass` holds the planned schedule. Finished activities are left out, since they can no longer change the forecast. */
export function healthOf(plan: Plan, pass: CriticalPath): HealthFinding[] {
  const { constraints, network, unit } = plan;
  const { times, timeline, now } = pass;
  const all = activitiesOf(plan);
  const open = all.filter(({ end }) => !hasHappened(plan, pass, end));
  const { followed, preceded } = linkedActivities(plan, all);
  const hasNoLogic = open.length > 1 && followed.size === 0;
  // One activity has to come first, and one last.
  const first = all.filter((each) => !preceded.has(each)).sort((a, b) => times[a.start] - times[b.start])[0];
  const last = all.filter((each) => !followed.has(each)).sort((a, b) => times[b.end] - times[a.end])[0];
  const led = new Set(
    network.to.filter((_, index) => constraints[index].dependency && asWritten(constraints[index]).min < 0),
  );
  const due = dueMoments(plan, pass);
  const late = pass.lateTimes();

  const daysToGo = ({ index, start, end }: Activity): number => {
    const { calendar: name } = constraints[index];
    const calendar = name === undefined ? plan.calendar : calendarNamed(name, plan.calendars);
    const units = timeline.between(Math.max(now, times[start]), times[end], name);
    return (units * (nanosecondsIn(unit, calendar) ?? 0)) / nanosecondsIn('d', calendar)!;
  };
  const checks: Record<HealthFinding['check'], (activity: Activity) => boolean> = {
    'no dependencies': () => hasNoLogic,
    'no predecessor': (each) =>
      !hasNoLogic && each !== first && !preceded.has(each) && !hasHappened(plan, pass, each.start),
    'no successor': (each) => !hasNoLogic && each !== last && !followed.has(each),
    lead: ({ start, end }) => led.has(start) || led.has(end),
    'due date': ({ start, end }) => due.has(end) || (due.has(start) && !hasHappened(plan, pass, start)),
    'negative float': (each) => pass.floatOf(each, late) < 0,
    'long task': (each) => daysToGo(each) > LONG_TASK_DAYS,
  };
  return HEALTH_CHECKS.map((check) => ({
    check,
    activities: open.filter(checks[check]).map(({ name }) => name),
  })).filter(({ activities }) => activities.length > 0);
}

/** The activities that lead to another, and those that follow another. The way may lead through a summary's events. */
function linkedActivities(
  plan: Plan,
  activities: readonly Activity[],
): Record<'followed' | 'preceded', Set<Activity>> {
  const { network, events } = plan;
  const origin = originOf(plan);
  const ownerOf = new Map<number, Activity>();
  for (const activity of activities) {
    for (const event of [activity.start, network.to[activity.index], activity.end])
      ownerOf.set(event, activity);
  }
  const successors = events.map((): number[] => []);
  const predecessors = events.map((): number[] => []);
  const add = (later: number, earlier: number): void => {
    const isWithinOne = ownerOf.has(later) && ownerOf.get(later) === ownerOf.get(earlier);
    if (isWithinOne || later === origin || earlier === origin || later === network.finish) return;
    successors[earlier].push(later);
    predecessors[later].push(earlier);
  };
  forEachLowerBound(network, add, (link) => [network.min[link], Infinity]);

  const reachedAlong = (neighbours: readonly number[][]): Set<Activity> => {
    const reached = new Set<Activity>();
    const visited = new Set(ownerOf.keys());
    for (const event of visited) {
      for (const next of neighbours[event]) {
        if (ownerOf.has(next)) reached.add(ownerOf.get(next)!);
        else visited.add(next);
      }
    }
    return reached;
  };
  return { followed: reachedAlong(predecessors), preceded: reachedAlong(successors) };
}
