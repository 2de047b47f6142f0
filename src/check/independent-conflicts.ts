import { subnetwork } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import { type Conflict, describeMembers, firstConflict } from './conflict.js';
import type { NegativeCycle } from './edges.js';
import { extractConflict } from './extract-conflict.js';
import { Judge, withinLimit, workOf } from './judge.js';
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
  const judge = new Judge('dynamic', WORK + 5 * workOf(network));
  let rest = [...plan.constraints.keys()];
  const allListed = withinLimit(() => {
    for (;;) {
      const taken = new Set(found.at(-1)!.members);
      rest = rest.filter((constraint) => !taken.has(constraint));
      const suspects = judge.refute(subnetwork(network, rest))?.constraints();
      if (!suspects) return true;
      const conflict = minimise(
        network,
        suspects.map((index) => rest[index]),
        judge,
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
