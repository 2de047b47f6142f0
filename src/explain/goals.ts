import type { Plan } from '../plan/plan.js';
import { isStatedRequirement, traitsOf } from '../plan/traits.js';
import type { Conflict } from './conflict.js';

/**
 * Names what a conflict puts at stake. It prefers the author's own requirements to the dependencies that connect them.
 */
export function goalsOf({ constraints }: Plan, conflict: Conflict): readonly string[] {
  const members = new Set(conflict.constraints);
  const required = constraints.filter(
    (each) => members.has(each.name) && !each.contingent && !each.begun && !traitsOf(each).isProgress,
  );
  const stated = required.filter(isStatedRequirement);
  // Of the orderings of a PDDL plan, the dispatcher can keep all but those on an end that nature decides.
  const uncertainEnds = new Set(constraints.filter(({ contingent }) => contingent).map(({ to }) => to));
  const onUncertainEnds = required.filter(({ fact, to }) => fact !== undefined && uncertainEnds.has(to));
  const goals = [stated.filter(({ max }) => max !== Infinity), onUncertainEnds, stated, required].find(
    ({ length }) => length > 0,
  );
  return goals?.map(({ name }) => name) ?? conflict.constraints;
}
