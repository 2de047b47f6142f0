import type { Policy, PolicyName } from '../../dispatch/policies/policy.js';
import { type TimelineRow, timelineRows } from '../../report/charts/timeline-rows.js';
import { batchDriver } from '../../execute/virtual/batch-driver.js';
import type { Dispatched } from '../../execute/prepare.js';
import type { Random } from '../../nature/random.js';

const MOST_ROWS = 24;
const ROWS_A_PAGE = 16;

/** Some rows of the chart, and about how many ticks they take once the page before has all started. */
export interface Page {
  readonly firstRow: number;
  readonly rows: readonly TimelineRow[];
  readonly length: number;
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
  const pageCount = all.length <= MOST_ROWS ? 1 : Math.ceil(all.length / ROWS_A_PAGE);
  const boundary = (page: number): number => Math.floor((page * all.length) / pageCount);
  return Array.from({ length: pageCount }, (_, page) => {
    const rows = all.slice(boundary(page), boundary(page + 1));
    const last = rows.reduce((latest, { from, to }) => Math.max(latest, times[from] || 0, times[to] || 0), 0);
    const turned = page === 0 ? 0 : times[all[boundary(page) - 1].from] || 0;
    return { firstRow: boundary(page), rows, length: Math.max(1, last - turned) };
  });
}
