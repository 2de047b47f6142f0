import type { Plan } from '../../plan/plan.js';
import { counted, exact } from '../../plan/words.js';
import { roundStep } from '../charts/scale.js';
import { printable, type Style, table } from './layout.js';

const COLUMNS = 56;
const MOST_ROWS = 40;
const MARKS = { decided: '█', nature: '▒', event: '◆' };

interface Row {
  readonly name: string;
  readonly mark: keyof typeof MARKS;
  readonly start: number;
  readonly end: number;
}

/** A bar for each activity and link that finished, and a mark for each other event. */
export function timelineLines(plan: Plan, times: Readonly<Record<string, number>>, style: Style): string[] {
  const rows = rowsOf(plan, new Map(Object.entries(times)));
  const shown = rows.slice(0, MOST_ROWS);
  const last = shown.reduce((latest, { end }) => Math.max(latest, end), 0);
  if (last === 0) return [];

  const columnOf = (time: number): number => Math.round((time / last) * COLUMNS);
  const bar = ({ mark, start, end }: Row): string => {
    const marks = MARKS[mark].repeat(Math.max(1, columnOf(end) - columnOf(start)));
    return style.dim('·'.repeat(columnOf(start))) + (mark === 'nature' ? style.cyan(marks) : marks);
  };
  const key = [
    ['decided', 'the dispatcher decides'],
    ['nature', 'nature decides'],
    ['event', 'an event'],
  ] as const;
  const used = key.filter(([mark]) => shown.some((row) => row.mark === mark));
  return table([
    ...shown.map((row) => [printable(row.name), bar(row)]),
    ...(rows.length > shown.length
      ? [['', style.dim(`and ${counted(rows.length - shown.length, 'later row')}`)]]
      : []),
    [style.dim(printable(plan.unit ?? '')), style.dim(axis(last, columnOf))],
    ['', style.dim(used.map(([mark, meaning]) => `${MARKS[mark]} ${meaning}`).join('   '))],
  ]);
}

function rowsOf(plan: Plan, times: ReadonlyMap<string, number>): Row[] {
  const rows: Row[] = [];
  const unshown = new Map(times);
  for (const { name, from, to, kind, contingent } of plan.constraints) {
    const [start, end] = [times.get(from), times.get(to)];
    if ((kind !== 'activity' && !contingent) || start === undefined || end === undefined) continue;
    rows.push({
      name,
      mark: contingent ? 'nature' : 'decided',
      start: Math.min(start, end),
      end: Math.max(start, end),
    });
    unshown.delete(to);
    if (from !== plan.origin) unshown.delete(from);
  }
  const events = Array.from(unshown, ([name, time]): Row => ({
    name,
    mark: 'event',
    start: time,
    end: time,
  }));
  return [...events, ...rows].sort((a, b) => a.start - b.start);
}

/** Round numbers, each starting at its own column. */
function axis(last: number, columnOf: (time: number) => number): string {
  const step = roundStep(last / 6.5);
  let line = '';
  for (let index = 0; index * step <= last; index++) {
    const column = columnOf(index * step);
    if (index === 0 || line.length < column)
      line = line.padEnd(column) + exact(Number((index * step).toPrecision(12)));
  }
  return line;
}
