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
export function timelineRows(
  { constraints, events, network }: Plan,
  times: ArrayLike<number>,
): TimelineRow[] {
  const bars = constraints.flatMap(({ name, kind, contingent, lane }, at): TimelineRow[] =>
    kind === 'activity' || contingent
      ? [{ name, kind: contingent ? 'nature' : 'decided', lane, from: network.from[at], to: network.to[at] }]
      : [],
  );
  const drawn = new Set(bars.flatMap(({ from, to }) => [from, to]));
  const lone = events.flatMap((name, event): TimelineRow[] =>
    drawn.has(event) ? [] : [{ name, kind: 'event', from: event, to: event }],
  );
  const startOf = ({ from }: TimelineRow): number =>
    Number.isNaN(times[from]) ? Number.MAX_VALUE : times[from];
  return [...lone, ...bars].sort((a, b) => startOf(a) - startOf(b));
}

/** At most `most` of the rows, evenly spread from the first to the last, with bars preferred to lone events. */
export function spreadRows(rows: readonly TimelineRow[], most: number): readonly TimelineRow[] {
  if (rows.length <= most) return rows;
  const bars = rows.filter(({ kind }) => kind !== 'event');
  const pool = bars.length >= most ? bars : rows;
  return Array.from({ length: most }, (_, at) => pool[Math.round((at * (pool.length - 1)) / (most - 1))]);
}
