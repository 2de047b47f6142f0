import { subnetwork } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import { describeMembers, firstConflict } from './describe-conflict.js';
import type { Conflict } from './conflict.js';
import type { NegativeCycle } from '../check/edges.js';
import { extractConflict } from '../check/extract-conflict.js';
import { MeteredChecker, withinLimit, workOf } from './metered-checker.js';
import { minimise } from './minimise.js';

const WORK = 5e7;

/** Sets each conflict's constraints aside and checks the rest, until the rest is controllable. */
export function independentConflicts(
  plan: Plan,
  cycle: NegativeCycle | null,
): { conflicts: Conflict[]; allListed: boolean } {
  if (!cycle) return { conflicts: [], allListed: true };
  const { network } = plan;
  const found = [firstConflict(plan, extractConflict(cycle), 'dynamic')];
  const checker = new MeteredChecker('dynamic', WORK + 5 * workOf(network));
  let rest = [...plan.constraints.keys()];
  const allListed = withinLimit(() => {
    for (;;) {
      const taken = new Set(found.at(-1)!.members);
      rest = rest.filter((constraint) => !taken.has(constraint));
      const suspects = checker.refute(subnetwork(network, rest))?.constraints();
      if (!suspects) return true;
      const conflict = minimise(
        network,
        suspects.map((index) => rest[index]),
        checker,
      );
      found.push({ ...conflict, property: 'dynamic' });
    }
  });
  const hasRival = found.length > 1;
  return {
    conflicts: found.map((conflict) => describeMembers(plan, { ...conflict, hasRival })),
    allListed: allListed ?? false,
  };
}
