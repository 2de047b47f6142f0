// A short check of a schedule's quality, after the usual ones of schedule risk analysis. A forecast is only as good as
// the dependencies along which it passes each delay.
import { type Adjacency, buildAdjacency, reversed } from '../base/adjacency.js';
import { onceEach } from '../base/once.js';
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

  const lengthsIn = onceEach((name: string | undefined) => {
    const calendar = name === undefined ? plan.calendar : calendarNamed(name, plan.calendars);
    return { unit: nanosecondsIn(unit, calendar) ?? 0, day: nanosecondsIn('d', calendar)! };
  });
  const daysToGo = ({ index, start, end }: Activity): number => {
    const { calendar } = constraints[index];
    const lengths = lengthsIn(calendar);
    return (timeline.between(Math.max(now, times[start]), times[end], calendar) * lengths.unit) / lengths.day;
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
  const ownerOf = events.map((): Activity | undefined => undefined);
  for (const activity of activities) {
    for (const event of [activity.start, network.to[activity.index], activity.end]) ownerOf[event] = activity;
  }
  const successors = buildAdjacency(events.length, (add) => {
    const addUnlessInner = (later: number, earlier: number): void => {
      const isWithinOne = ownerOf[later] && ownerOf[later] === ownerOf[earlier];
      if (!isWithinOne && later !== origin && earlier !== origin && later !== network.finish)
        add(earlier, later, 0);
    };
    forEachLowerBound(network, addUnlessInner, (link) => [network.min[link], Infinity]);
  });

  const reachedAlong = ({ start, target }: Adjacency): Set<Activity> => {
    const reached = new Set<Activity>();
    const passed = new Set<number>();
    const leave = (event: number): void => {
      for (let edge = start[event]; edge < start[event + 1]; edge++) {
        const owner = ownerOf[target[edge]];
        if (owner) reached.add(owner);
        else passed.add(target[edge]);
      }
    };
    ownerOf.forEach((owner, event) => owner && leave(event));
    // This also visits the events that are added meanwhile.
    passed.forEach(leave);
    return reached;
  };
  return { followed: reachedAlong(reversed(successors)), preceded: reachedAlong(successors) };
}
