import type { Effort, Search } from '../effort.js';
import { type Pair, type Problem, withPairs } from '../problem.js';
import { openClash } from './clash.js';
import { Precedence } from './precedence.js';

/** Drops each ordering that the others can do without, as far as the effort goes. That never delays anything. */
export function* pruned(problem: Problem, pairs: readonly Pair[], effort: Effort): Search<readonly Pair[]> {
  const { network, jobs } = problem;
  let kept = pairs;
  for (const pair of pairs) {
    if (effort.pauseIsDue()) yield;
    if (effort.left === 0) break;
    const others = kept.filter((other) => other !== pair);
    effort.spend(jobs.length * (network.from.length + pairs.length));
    if (!openClash(problem.resources, Precedence.of(withPairs(network, jobs, others), jobs), effort))
      kept = others;
  }
  return kept;
}
