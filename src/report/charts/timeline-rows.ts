import { finishOf } from '../../plan/activities.js';
import type { Plan } from '../../plan/plan.js';

/** A line of a Gantt chart. `from` and `to` index the plan's events, and are equal for a lone event. */
export interface TimelineRow {
  readonly name: string;
  readonly kind: 'decided' | 'nature' | 'event';
  readonly lane?: string;
  readonly from: number;
  readonly to: number;
}

/** A row for each activity and link, and for each event that is the end of neither, in order of `times`. */
export function timelineRows(plan: Plan, times: ArrayLike<number>): TimelineRow[] {
  const { constraints, events, network } = plan;
  const bars = constraints.flatMap(({ name, kind, contingent, lane }, at): TimelineRow[] =>
    kind === 'activity' || (contingent && kind === 'constraint')
      ? [{ name, kind: contingent ? 'nature' : 'decided', lane, from: network.from[at], to: network.to[at] }]
      : [],
  );
  const drawn = new Set([finishOf(plan), ...bars.flatMap(({ from, to }) => [from, to])]);
  const lone = events.flatMap((name, event): TimelineRow[] =>
    drawn.has(event) ? [] : [{ name, kind: 'event', from: event, to: event }],
  );
  const startOf = ({ from }: TimelineRow): number =>
    Number.isNaN(times[from]) ? Number.MAX_VALUE : times[from];
  return [...lone, ...bars].sort((a, b) => startOf(a) - startOf(b));
}
