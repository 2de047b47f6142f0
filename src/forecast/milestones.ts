import { originOf } from '../plan/activities.js';
import { asWritten } from '../plan/as-written.js';
import type { CriticalPath } from '../plan/critical-path/critical-path.js';
import { after, before } from '../plan/critical-path/kernel.js';
import type { Side } from '../plan/dates/dates.js';
import type { Plan } from '../plan/plan.js';
import { isStatedRequirement } from '../plan/traits.js';
import { finalDeadline } from '../simulate/statistics/deadline.js';
import type { MilestoneForecast } from './forecast-result.js';

/** A milestone before any run is made. `planned` and `due` are moments. */
export interface MilestoneLabel extends Pick<MilestoneForecast, 'name' | 'id' | 'atStart' | 'finished'> {
  readonly side: Side;
  readonly planned: number;
  readonly due?: number;
}

/** The latest moment that each event may have, for those with a due date. A maximum from the origin is such a date. */
export function dueMoments(plan: Plan, pass: CriticalPath): Map<number, number> {
  const origin = originOf(plan);
  const due = new Map<number, number>();
  for (const { from, to, gap, clock, constraint } of pass.statedSteps) {
    if (to !== origin || !isStatedRequirement(plan.constraints[constraint])) continue;
    const moment = pass.startClocks[from] ? before(clock, 0, gap) : after(clock, 0, -gap);
    due.set(from, Math.min(moment, due.get(from) ?? Infinity));
  }
  return due;
}

export const hasHappened = (plan: Plan, pass: CriticalPath, event: number): boolean =>
  plan.progress !== undefined && pass.known[event] <= pass.now;

/** Finds the deadline, the milestones and whatever else has a due date. `pass` holds the planned schedule. */
export function datesToWatch(
  plan: Plan,
  pass: CriticalPath,
): { deadline: number | undefined; milestones: MilestoneLabel[]; milestoneEvents: number[] } {
  const due = dueMoments(plan, pass);
  const deadline = pass.deadline ?? due.get(plan.network.to[finalDeadline(plan)]);
  const milestones: MilestoneLabel[] = [];
  const milestoneEvents: number[] = [];
  const watch = (event: number, label: Omit<MilestoneLabel, 'planned'>, dueAt = due.get(event)): void => {
    const finished = hasHappened(plan, pass, event) || undefined;
    milestones.push({ ...label, finished, planned: pass.times[event], due: dueAt });
    milestoneEvents.push(event);
    due.delete(event);
  };
  for (const { name, index, start, end } of pass.tasks) {
    const written = asWritten(plan.constraints[index]);
    const { id, kind, side = 'finish' } = written;
    if (kind !== 'activity') continue;
    if ((written.exposure?.own ?? written).max === 0) {
      const soonest = Math.min(due.get(start) ?? Infinity, due.get(end) ?? Infinity);
      due.delete(start);
      watch(end, { name, id, side }, soonest < Infinity ? soonest : undefined);
      continue;
    }
    if (due.has(start)) watch(start, { name, id, atStart: true, side: 'start' });
    if (due.has(end)) watch(end, { name, id, side: 'finish' });
  }
  for (const event of [...due.keys()]) watch(event, { name: plan.events[event], side: 'finish' });
  return { deadline, milestones, milestoneEvents };
}
