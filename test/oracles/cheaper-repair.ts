import { findCycle } from '../../src/check/decide.js';
import { withOwnBounds } from '../../src/plan/network.js';

/**
 * Whether any repair costs less than `budget`, by trying every change in whole ticks with Morris's checker.
 * Loosening never hurts, so a requirement that is free to move is simply dropped.
 */
export function hasCheaperRepair(plan, budget, only) {
  const network = withOwnBounds(plan.network);
  const { min, max } = network;
  const bounds = [];
  plan.constraints.forEach(({ fixed, contingent, cost }, index) => {
    if (fixed || only === (contingent ? 'requirements' : 'links')) return;
    if (!contingent && (cost === 0 || budget === Infinity)) [min[index], max[index]] = [-Infinity, Infinity];
    const step = contingent ? 1 : -1;
    if (min[index] > -Infinity) bounds.push({ values: min, index, step, cost, contingent });
    if (max[index] < Infinity) bounds.push({ values: max, index, step: -step, cost, contingent });
  });

  const search = (next, spent) => {
    if (next === bounds.length) return findCycle(network, 'morris') === null;
    const { values, index, step, cost, contingent } = bounds[next];
    const original = values[index];
    let found = false;
    for (; !found && spent < budget && !(contingent && min[index] > max[index]); spent += cost) {
      found = search(next + 1, spent);
      values[index] += step;
    }
    values[index] = original;
    return found;
  };
  return budget > 0 && search(0, 0);
}
