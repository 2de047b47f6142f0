import type { Policy, PolicyName } from '../../dispatch/policy.js';
import { type TimelineRow, timelineRows } from '../../report/charts/timeline-rows.js';
import { batchDriver } from '../../simulate/drivers.js';
import type { Dispatched } from '../../simulate/prepare.js';
import type { Random } from '../../simulate/random.js';

const MOST_ROWS = 24;

/** Some rows of the chart, and the ticks that they cover. */
export interface Page {
  readonly firstRow: number;
  readonly rows: readonly TimelineRow[];
  readonly from: number;
  readonly to: number;
}

/** Orders the rows and sizes the axis from a dry run, so that the chart holds still while the real one plays. */
export function storyboard(
  prepared: Dispatched,
  policy: PolicyName | Policy | undefined,
  outcome: Float64Array,
  random: Random,
): Page[] {
  const { times } = batchDriver(prepared, policy)(outcome, random);
  const all = timelineRows(prepared.plan, times);
  const pageCount = Math.ceil(all.length / MOST_ROWS);
  const boundary = (page: number): number => Math.floor((page * all.length) / pageCount);
  return Array.from({ length: pageCount }, (_, page) => {
    const rows = all.slice(boundary(page), boundary(page + 1));
    const known = rows.flatMap(({ from, to }) => [times[from], times[to]]).filter(Number.isFinite);
    const to = Math.max(0, ...known);
    return { firstRow: boundary(page), rows, from: page === 0 ? 0 : Math.min(to, ...known), to };
  });
}
