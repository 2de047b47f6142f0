// What a forecast's sample keeps of each activity. `start` and `end` are moments. `done` is the start plus the drawn
// duration, so that a weekend within the activity does not count towards its sensitivity. The sample is large, so `done`
// shares the column of the start or of the end wherever it is sure to be the same.
import { BlockTimes } from '../base/block/block-pass.js';
import type { OutcomeBlock } from '../nature/outcome-block.js';
import type { CriticalPath } from '../plan/critical-path/critical-path.js';
import type { Plan } from '../plan/plan.js';
import { type Work, worksOf } from '../simulate/statistics/activity-sample.js';

/**
 * The plan's pieces of work, each with its columns in place of its events. `unlevelled` is the pass that schedules the
 * runs, and is undefined if work also waits for resources.
 */
export function worksByColumn(plan: Plan, unlevelled: CriticalPath | undefined): Work[] {
  const { to, contingent } = plan.network;
  const drawnEnds = new Set(to.filter((_, index) => contingent[index]));
  const isUnbroken = unlevelled?.isAcyclic && !unlevelled.timeline.isReal;
  let count = 0;
  return worksOf(plan).map((work) => {
    const start = count++;
    const end = count++;
    const endsWhenDone =
      isUnbroken &&
      work.done === work.end &&
      !unlevelled.isKnown(work.start) &&
      !unlevelled.isKnown(work.end);
    const done = !drawnEnds.has(work.done) ? start : endsWhenDone ? end : count++;
    return Object.assign(work, { start, done, end });
  });
}

/** Where a block has each column: a time, and a row that is added to it. */
export interface SampledRows {
  readonly times: BlockTimes;
  readonly added: Int32Array;
}

export function sampledRows(
  byEvent: readonly Work[],
  byColumn: readonly Work[],
  block: { readonly outcomes: OutcomeBlock; readonly times: BlockTimes },
): SampledRows {
  const { rows, offsets } = block.times;
  const times: { row: number; offset: number }[] = [];
  const added = new Int32Array(3 * byEvent.length);
  byEvent.forEach(({ start, done, end }, at) => {
    const columns = byColumn[at];
    times[columns.start] = { row: rows[start], offset: offsets[start] };
    times[columns.end] = { row: rows[end], offset: offsets[end] };
    if (columns.done <= columns.end) return;
    times[columns.done] = times[columns.start];
    // Work that has finished has no row of durations. The first row of a block is all zeros.
    added[columns.done] = Math.max(0, block.outcomes.rowOf[done]);
  });
  return { times: new BlockTimes(block.outcomes, times), added };
}
