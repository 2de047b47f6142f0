import type { Effort, Search } from './effort.js';
import { firstSchedule } from './first-schedule.js';
import type { Problem } from './problem.js';

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** Capacities at which a schedule was found, each as low as the search could take it. `suspects` are raised first. */
export function* enoughCapacity(
  problem: Problem,
  suspects: readonly number[],
  effort: Effort,
): Search<number[]> {
  const { resources } = problem;
  function* works(capacities: readonly number[]): Search<boolean> {
    const raised = resources.map((each, resource) => ({ ...each, capacity: capacities[resource] }));
    return 'pairs' in (yield* firstSchedule({ ...problem, resources: raised }, effort.share(0.15)));
  }

  const plenty = resources.map(({ amounts }) => amounts.reduce((sum, amount) => sum + amount));
  const forSuspects = plenty.map((all, resource) =>
    suspects.includes(resource) ? all : resources[resource].capacity,
  );
  const capacities = (yield* works(forSuspects)) ? forSuspects : plenty;
  for (const [resource, { capacity, amounts }] of resources.entries()) {
    // Only a multiple of this can be booked in full.
    const unit = amounts.reduce(gcd);
    let [tooFew, enough] = [Math.floor(capacity / unit) - 1, Math.floor(capacities[resource] / unit)];
    if (capacities[resource] === capacity) continue;
    for (let stride = 1; enough - tooFew > 1; stride *= 2) {
      const units = Math.min(tooFew + Math.max(1, stride / 2), Math.floor((tooFew + enough) / 2));
      if (yield* works(capacities.with(resource, units * unit))) enough = units;
      else tooFew = units;
    }
    capacities[resource] = Math.max(capacity, enough * unit);
  }
  return capacities;
}
