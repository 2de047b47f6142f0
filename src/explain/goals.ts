import type { Plan } from '../plan/plan.js';
import type { Conflict } from './conflict.js';

/** What a conflict puts at stake: the author's own requirements if it has any, and not the ties that hold it together. */
export function goalsOf({ constraints }: Plan, conflict: Conflict): readonly string[] {
  const members = new Set(conflict.constraints);
  const requirements = constraints.filter(
    ({ name, kind, contingent, begun }) =>
      members.has(name) && kind === 'constraint' && !contingent && !begun,
  );
  const limits = requirements.filter(({ max }) => max !== Infinity);
  const goals = limits.length > 0 ? limits : requirements;
  return goals.length > 0 ? goals.map(({ name }) => name) : conflict.constraints;
}
