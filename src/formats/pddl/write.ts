import { exact } from '../../base/words.js';
import { activitiesOf } from '../../plan/activities.js';
import type { Plan } from '../../plan/plan.js';
import { toTicks, toUnits } from '../../plan/time.js';

/**
 * Writes the times of a run as a timed plan, in the form that PDDL validators read. It is undefined if the run did not
 * finish every action.
 */
export function writeTimedPlan(plan: Plan, times: Readonly<Record<string, number>>): string | undefined {
  const { constraints, events, tick } = plan;
  const steps = activitiesOf(plan).flatMap(({ index, start, end }) => {
    const { action } = constraints[index];
    return action ? [{ action, start: times[events[start]], end: times[events[end]] }] : [];
  });
  if (steps.some(({ start, end }) => Number.isNaN(end - start))) return undefined;
  const lines = steps
    .sort((a, b) => a.start - b.start)
    .map(({ action, start, end }) => {
      const duration = toUnits(toTicks(end, tick) - toTicks(start, tick), tick);
      const step = `${decimal(start)}: (${[action.name, ...action.arguments].join(' ')})`;
      return action.instantaneous ? `${step}\n` : `${step} [${decimal(duration)}]\n`;
    });
  return lines.join('');
}

/** At least three decimals, as planners print, and as many more as the number has. */
const decimal = (value: number): string =>
  Number(value.toFixed(3)) === value ? value.toFixed(3) : exact(value);
