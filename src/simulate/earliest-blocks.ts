// Plays whole blocks of runs under the policy `earliest`. It counts the runs that need no more than that: those that
// succeed with every duration within its bounds. Any other run is left to be played by itself.
import { firstLanes } from '../base/block-pass.js';
import { earliestBlock } from '../dispatch/earliest-runs.js';
import type { OutcomeBlock } from '../nature/outcome-block.js';
import type { Ready } from '../pipeline/prepare.js';
import { demandsOf } from '../plan/resources/demands.js';
import { canPassBounds } from '../plan/risks.js';
import type { Scorer } from './statistics/scorer.js';

/** Plays the first `count` lanes of the outcomes, and counts some of them. Returns the lanes that are left. */
export type PlayBlock = (count: number) => number;

/** Undefined for a plan in which most runs would be left: one that is forced, or has latency or capacities to watch. */
export function earliestBlocks(ready: Ready, outcomes: OutcomeBlock, scorer: Scorer): PlayBlock | undefined {
  const { plan, links, assumed, lowered, dispatchable } = ready;
  const hasCapacities = !plan.ignoresResources && demandsOf(plan).resources.length > 0;
  if (assumed.basis !== 'stated' || lowered.latency || hasCapacities) return undefined;
  const { times, last } = earliestBlock(dispatchable, plan.network, outcomes);
  const { durations, rowOf } = outcomes;
  const { min, max } = assumed.network;
  const mayStray = links.filter(
    (link) =>
      canPassBounds(link.constraint) ||
      link.constraint.begun ||
      min[link.index] > link.min ||
      max[link.index] < link.max,
  );

  return (count) => {
    let lanes = firstLanes(count);
    for (const { index, end } of mayStray) {
      for (let lane = 0; lane < count; lane++) {
        const duration = durations[rowOf[end] + lane];
        if (duration < min[index] || duration > max[index]) lanes &= ~(1 << lane);
      }
    }
    times.pass.run(durations, count);
    lanes = scorer.validator.judgeBlock(times, count, lanes);
    for (let lane = 0; lane < count; lane++)
      if (lanes & (1 << lane)) scorer.countSuccess(times.pass.times[last.row + lane] + last.offset);
    return firstLanes(count) & ~lanes;
  };
}
