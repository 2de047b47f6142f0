import { InputError } from '../../base/input-error.js';
import type { Change } from '../../explain/conflict.js';
import { distributionProblem } from '../../plan/distribution.js';
import { withOwnBounds } from '../../plan/network.js';
import { type Constraint, type Plan, withNetwork } from '../../plan/plan.js';
import { toTicks } from '../../plan/time.js';
import { traitsOf } from '../../plan/traits.js';

/** Returns the plan with the changes applied. A distribution is altered only if the new bounds make it invalid. */
export function changedPlan(plan: Plan, changes: readonly Change[]): Plan {
  const indexOf = new Map(plan.constraints.map(({ name }, index) => [name, index]));
  const network = withOwnBounds(plan.network);
  for (const { constraint, bound, from, to } of changes) {
    const index = indexOf.get(constraint);
    if (index === undefined || plan.constraints[index][bound] !== from) {
      const reason = `the change is for another plan: this one has no "${constraint}" whose ${bound} is ${from}`;
      throw new InputError(reason, { file: plan.file });
    }
    const { line } = plan.constraints[index];
    if (!traitsOf(plan.constraints[index]).isMovable) {
      const reason = plan.constraints[index].exposure
        ? `the bounds of "${constraint}" come from its risks; change its own duration, or the risks`
        : `"${constraint}" is an ordering, with no bound to change`;
      throw new InputError(reason, { file: plan.file, line });
    }
    network[bound][index] = toTicks(to, plan.tick);
  }
  const changed = withNetwork(plan, network);
  return { ...changed, constraints: changed.constraints.map(withValidDistribution) };
}

function withValidDistribution(constraint: Constraint): Constraint {
  const { distribution, min, max } = constraint;
  if (!distribution || !distributionProblem(distribution, min, max)) return constraint;
  const clamp = (value: number): number => Math.min(max, Math.max(min, value));
  const clamped = { ...distribution };
  if ('mode' in clamped) clamped.mode = clamp(clamped.mode);
  else if ('samples' in clamped) clamped.samples = clamped.samples.map(clamp);
  return { ...constraint, distribution: clamped };
}
