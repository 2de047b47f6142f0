import { activitiesOf } from '../../plan/activities.js';
import type { Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import type { ResourceUse } from '../charts/resource-use.js';

const STEPS = 160;

/** Over some runs, given the times of each. Undefined if nothing uses a resource. */
export function resourceUse(plan: Plan, runs: readonly Float64Array[]): ResourceUse | undefined {
  const users = new Map<string, { start: number; end: number; amount: number }[]>();
  let until = 0;
  for (const { index, start, end } of activitiesOf(plan)) {
    for (const [name, amount] of Object.entries(plan.constraints[index].uses ?? {})) {
      if (!users.get(name)?.push({ start, end, amount })) users.set(name, [{ start, end, amount }]);
      for (const times of runs) until = Math.max(until, times[end]);
    }
  }
  if (until === 0) return undefined;

  // Each step is judged at its middle instant, so that work that only touches never seems to overlap.
  const firstStepFrom = (time: number): number => Math.ceil((time / until) * STEPS - 0.5);
  const resources = [...users].map(([name, own]) => {
    const [mean, most] = [0, 1].map(() => Array<number>(STEPS).fill(0));
    for (const times of runs) {
      const changes = new Float64Array(STEPS + 1);
      for (const { start, end, amount } of own) {
        changes[firstStepFrom(times[start])] += amount;
        changes[firstStepFrom(times[end])] -= amount;
      }
      for (let step = 0, held = 0; step < STEPS; step++) {
        held += changes[step];
        mean[step] += held / runs.length;
        most[step] = Math.max(most[step], held);
      }
    }
    // Sums of fractions leave dust, which must not read as overbooking.
    return { name, capacity: plan.resources![name], mean, most: most.map((held) => Number(held.toFixed(6))) };
  });
  return { runs: runs.length, until: toUnits(until, plan.tick), resources };
}
