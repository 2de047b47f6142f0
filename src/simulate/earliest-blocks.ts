// Plays whole blocks of runs under the policy `earliest`. It counts the runs that need no more than that: those that
// succeed with every duration within its bounds. Any other run is left to be played by itself.
import { firstLanes } from '../base/block/lanes.js';
import { earliestBlock } from '../dispatch/earliest-runs.js';
import type { OutcomeBlock } from '../nature/outcome-block.js';
import type { Ready } from '../pipeline/prepare.js';
import { demandsOf } from '../plan/resources/demands.js';
import { canPassBounds } from '../plan/risks.js';
import type { Scorer } from './statistics/scorer.js';

/** Plays the first `count` lanes of the outcomes, which are the runs from `first` on. Returns the lanes that are left. */
export type PlayBlock = (first: number, count: number) => number;

/** Undefined for a plan in which most runs would be left: one that is forced, or has latency or capacities to watch. */
export function earliestBlocks(ready: Ready, outcomes: OutcomeBlock, scorer: Scorer): PlayBlock | undefined {
  const { plan, links, assumed, lowered, dispatchable } = ready;
  const hasCapacities = !plan.ignoresResources && demandsOf(plan).resources.length > 0;
  if (assumed.basis !== 'stated' || lowered.latency || hasCapacities) return undefined;
  const { pass, times, last } = earliestBlock(dispatchable, plan.network, outcomes);
  const judge = scorer.validator.blockJudge(times);
  pass.close();
  const { min, max } = assumed.network;
  const mayStray = links.filter(
    (link) =>
      canPassBounds(link.constraint) ||
      link.constraint.begun ||
      min[link.index] > link.min ||
      max[link.index] < link.max,
  );
  const makespans = new Float64Array(outcomes.lanes);

  function withinBounds(count: number): number {
    const { cells, rowOf } = outcomes;
    let lanes = firstLanes(count);
    for (const { index, end } of mayStray) {
      for (let lane = 0; lane < count; lane++) {
        const duration = cells[rowOf[end] + lane];
        if (duration < min[index] || duration > max[index]) lanes &= ~(1 << lane);
      }
    }
    return lanes;
  }

  return (first, count) => {
    const all = firstLanes(count);
    pass.run(count);
    const lanes = judge(count, withinBounds(count));
    // The sample takes a block whole or not at all.
    const kept = Math.min(count, scorer.sampleSize - first);
    if (kept > 0 && lanes !== all) return all;
    const { cells } = outcomes;
    for (let lane = 0; lane < count; lane++) {
      makespans[lane] = cells[last.row + lane] + last.offset;
      if (lanes & (1 << lane)) scorer.countSuccess(makespans[lane]);
    }
    if (kept > 0) scorer.keepBlock(first, [...makespans.subarray(0, kept)], times);
    return all & ~lanes;
  };
}
