// Work that is still under way, though it has used up its longest duration. Its estimates say nothing of when it will
// end. Scheduling tools take such work to end at the status date. So does a forecast, and it says that this flatters it.
import { namedUpTo } from '../base/words.js';
import type { Constraint, Plan } from '../plan/plan.js';
import { factsOf } from '../plan/progress.js';
import { isWork } from '../plan/traits.js';

const MOST_NAMED = 5;

/** Gives the plan with each overdue duration made exact at its max, so that none is drawn, and the note that says so. */
export function endOverdueWork(plan: Plan): { plan: Plan; notes: string[] } {
  if (!plan.progress) return { plan, notes: [] };
  const { now, times } = factsOf(plan);
  const { from, to, max } = plan.network;
  const network = {
    ...plan.network,
    min: plan.network.min.slice(),
    contingent: plan.network.contingent.slice(),
  };
  const names: string[] = [];
  const constraints = plan.constraints.map((constraint, index): Constraint => {
    const isOverdue = Number.isNaN(times[to[index]]) && now - times[from[index]] >= max[index];
    if (!isOverdue || !isWork(constraint) || max[index] === 0) return constraint;
    names.push(constraint.name);
    if (!constraint.contingent) return constraint;
    network.min[index] = max[index];
    network.contingent[index] = 0;
    return {
      ...constraint,
      min: constraint.max,
      contingent: false,
      distribution: undefined,
      exposure: undefined,
    };
  });
  if (names.length === 0) return { plan, notes: [] };
  const [has, it] = names.length > 1 ? ['have used up their', 'them'] : ['has used up its', 'it'];
  const note =
    `${namedUpTo(MOST_NAMED, names)} ${has} longest duration without finishing. Every run ends ${it} at the status date, ` +
    'so these dates are optimistic. Give the time that remains with --ranges, or raise the estimates.';
  return { plan: { ...plan, constraints, network }, notes: [note] };
}
