import type { Bound } from '../network.js';
import type { Constraint, Plan } from '../plan.js';
import { datesOf } from './dates.js';

/** Gives the date of a value of this bound, if it counts from the origin of a plan with a `start`. */
export function boundDates(
  plan: Plan,
  { from }: Constraint,
  bound: Bound,
): ((time: number) => string) | undefined {
  const dates = from === plan.origin ? datesOf(plan) : undefined;
  return dates && ((time) => dates.dateOf(time, bound === 'min' ? 'start' : 'finish'));
}
