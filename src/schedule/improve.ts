import { type Appraiser, type Candidate, isNoWorse } from './appraiser.js';
import type { Found } from './branching.js';
import type { Effort, Search } from './effort.js';
import { arcsAt } from '../plan/resources/lag-graph.js';
import { chain } from './orderings/chain.js';
import { pruned } from './orderings/prune.js';
import { rewired } from './orderings/rewire.js';
import type { Pair, Problem } from './problem.js';
import { Evolution } from './timetable/evolution.js';

/**
 * From any schedule to a good one. It breeds timetables, rehearses the orderings of the best of them, and then
 * changes those one at a time, since a short timetable need not give the shortest mean.
 */
export function* improved(
  problem: Problem,
  appraiser: Appraiser,
  first: Found,
  effort: Effort,
): Search<Candidate> {
  let best = appraiser.appraise(problem, first.pairs, effort)!;
  const offer = (pairs: readonly Pair[] | null): boolean => {
    const candidate = pairs && appraiser.appraise(problem, pairs, effort);
    if (candidate && isNoWorse(candidate, best)) best = candidate;
    return best === candidate;
  };

  let durations = problem.network.max;
  let evolution = new Evolution(problem, durations);
  evolution.adopt(first.times);
  if (!appraiser.isCertain) {
    // Timetables at the mean durations suit the mean best, but those at the longest are more often controllable.
    const means = appraiser.meanDurations(problem);
    const rival = new Evolution(problem, means);
    for (const each of [evolution, rival]) {
      yield* each.run(effort.share(0.03));
      if (offer(chain(problem, each.best.times, effort)) && each === rival)
        [evolution, durations] = [rival, means];
    }
  }
  yield* evolution.run(effort.share(appraiser.isCertain ? 0.9 : 0.45));

  const rehearsing = effort.share(appraiser.isCertain ? 0 : 0.15);
  for (const { times } of evolution.members) {
    offer(chain(problem, times, effort));
    if (effort.pauseIsDue()) yield;
    if (rehearsing.left === 0) break;
  }

  const rewiring = effort.share(appraiser.isCertain ? 0 : 0.8);
  const arcs = arcsAt(problem.network, durations);
  while (rewiring.left > 0 && best.pairs.length > 0) {
    offer(rewired(problem, arcs, best.pairs, effort));
    if (effort.pauseIsDue()) yield;
  }
  return appraiser.appraise(problem, yield* pruned(problem, best.pairs, effort), effort) ?? best;
}
