import type { Plan } from '../plan/plan.js';
import { restOf } from '../plan/progress/rest-of-plan.js';
import type { Backlog } from '../plan/resources/demands.js';
import { addOrderings, type Ordering } from './add-orderings.js';
import { Precedence } from './orderings/precedence.js';
import type { Pair } from './problem.js';
import { withoutLimits } from './without-limits.js';

/**
 * Work under way cannot be put in order, so where it overbooks a resource already, all other users wait for it.
 * @internal
 */
export function afterBacklogs(
  plan: Plan,
  backlogs: readonly Backlog[],
): { plan: Plan; orderings: Ordering[] } {
  if (backlogs.length === 0) return { plan, orderings: [] };
  const jobs = [...new Set(backlogs.flatMap(({ running, waiting }) => [...running, ...waiting]))];
  const precedence = Precedence.of(withoutLimits(restOf(plan)), jobs);
  const pairs: Pair[] = [];
  for (const after of precedence.inOrder()) {
    backlogs.forEach(({ running, waiting }, resource) => {
      for (const before of waiting.includes(jobs[after]) ? running.map((job) => jobs.indexOf(job)) : []) {
        if (precedence.has(before, after)) continue;
        precedence.add(before, after);
        pairs.push({ before, after, resource });
      }
    });
  }
  return pairs.length > 0
    ? addOrderings(plan, { jobs, resources: backlogs, precedence }, pairs)
    : { plan, orderings: [] };
}
