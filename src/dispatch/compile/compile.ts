import type { Elimination } from '../../check/bucket-elimination.js';
import { type Progress, WorkMeter } from '../../check/work.js';
import { NONE } from '../../plan/network.js';
import { buildAdjacency, type EdgeVisitor } from './adjacency.js';
import { listDeadlines } from './deadlines.js';
import { assemble, type Dispatchable, linkStarts, ownLowerBounds } from './dispatchable.js';
import { negativeEdges } from './negative-edges.js';

/** Turns the buckets of a controllable network into delays, waits and deadlines between its own events. */
export function compile(
  elimination: Elimination,
  origin: number,
  { onProgress, mostCopied }: { onProgress?: Progress; mostCopied?: number } = {},
): Dispatchable {
  const { network, helperLinks, root, offset } = elimination.graph;
  const { eventCount, to, min, max } = network;
  const startOf = linkStarts(network);
  const work = new WorkMeter(onProgress);
  const negative = negativeEdges(elimination, work, mostCopied);

  /** Folds each helper into its link's start. A wait until the link's max is a plain "after its end". */
  function listDerived(addDelay?: EdgeVisitor, addWait?: EdgeVisitor): void {
    for (let event = 0; event < eventCount; event++) {
      for (let edge = negative.first[event]; edge < negative.last[event]; edge++) {
        const [target, lag] = [negative.target[edge], 0 - negative.weight[edge]];
        const link = target < eventCount ? NONE : helperLinks[target - eventCount];
        if (link === NONE) addDelay?.(event, target, lag);
        else if (min[link] + lag >= max[link]) addDelay?.(event, to[link], 0);
        else addWait?.(event, to[link], min[link] + lag);
      }
    }
  }

  // Pruning trusts nature's bounds, so the plan's own lower bounds are put back for when it breaks them.
  const delays = buildAdjacency(eventCount, (add) => {
    listDerived(add);
    ownLowerBounds(network, (event, target, lag) => {
      const strictlyLater = lag + offset[target] > 0 || startOf[root[target]] !== NONE;
      if (strictlyLater) add(event, target, lag);
    });
  });

  function listLongestDelays(add: EdgeVisitor): void {
    const longest = new Float64Array(eventCount).fill(NONE);
    const { start, target, weight } = delays;
    for (let event = 0; event < eventCount; event++) {
      for (let edge = start[event]; edge < start[event + 1]; edge++) {
        longest[target[edge]] = Math.max(longest[target[edge]], weight[edge]);
      }
      for (let edge = start[event]; edge < start[event + 1]; edge++) {
        if (longest[target[edge]] !== NONE) add(event, target[edge], longest[target[edge]]);
        longest[target[edge]] = NONE;
      }
    }
  }

  return assemble(network, origin, {
    delays: listLongestDelays,
    waits: (add) => listDerived(undefined, add),
    deadlines: (add) => listDeadlines(elimination, negative, work, add),
  });
}
