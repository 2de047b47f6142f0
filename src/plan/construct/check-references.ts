import { clustersOf } from '../correlation-clusters.js';
import { inOtherCalendars } from '../critical-path/timeline.js';
import { calendarNamed, ELAPSED, weekMinutes } from '../dates/calendar.js';
import { datesOf } from '../dates/dates.js';
import { InputError } from '../../base/input-error.js';
import type { Plan } from '../plan.js';
import { suggestion } from '../../base/suggest.js';

/** Refuses an unknown resource, a negative amount, and an activity that alone needs more than the capacity. */
export function checkResources({ file, resources = {}, ignoresResources, constraints }: Plan): void {
  const isAmount = (amount: number): boolean => amount >= 0 && amount < Infinity;
  for (const [resource, capacity] of Object.entries(resources)) {
    if (isAmount(capacity)) continue;
    throw new InputError(`the capacity of "${resource}" is ${capacity}; give a number, 0 or more`, { file });
  }
  for (const { name, uses, line } of constraints) {
    if (!uses) continue;
    for (const [resource, amount] of Object.entries(uses)) {
      const refuse = (problem: string): never => {
        throw new InputError(`"${name}" uses ${problem}`, { file, line });
      };
      if (!Object.hasOwn(resources, resource)) {
        const hint = suggestion(resource, Object.keys(resources)) || '; list it under "resources"';
        refuse(`"${resource}", which is not a resource${hint}`);
      }
      if (!isAmount(amount)) refuse(`${amount} of "${resource}"; give a number, 0 or more`);
      if (amount > resources[resource] && !ignoresResources) {
        refuse(`${amount} of "${resource}", whose capacity is ${resources[resource]}`);
      }
    }
  }
}

export function checkCorrelations({ file, correlations = [], constraints }: Plan): void {
  if (correlations.length === 0) return;
  const byName = new Map(constraints.map((constraint) => [constraint.name, constraint]));
  for (const { among, coefficient, line } of correlations) {
    const refuse = (problem: string): never => {
      throw new InputError(`a correlation ${problem}`, { file, line });
    };
    if (!(Math.abs(coefficient) <= 1)) refuse(`has the coefficient ${coefficient}; give one from -1 to 1`);
    if (among.length < 2 || new Set(among).size < among.length)
      refuse('needs two or more uncertain durations, each once');
    for (const name of among) {
      const link = byName.get(name);
      if (!link)
        refuse(`names "${name}", which is not an activity or a constraint${suggestion(name, byName.keys())}`);
      else if (!(link.exposure?.own ?? link).contingent)
        refuse(`names "${name}", whose duration is not uncertain`);
    }
  }
  clustersOf({ file, correlations });
}

/** Refuses a calendar that is unknown or has no working time, and one that cannot be placed for want of a date. */
export function checkCalendars(plan: Plan): void {
  const { file, calendars = {}, constraints } = plan;
  for (const [name, calendar] of Object.entries(calendars)) {
    if (name === ELAPSED)
      throw new InputError(`the calendar "${name}" is built in; give yours another name`, { file });
    if (weekMinutes(calendar) === 0)
      throw new InputError(`the calendar "${name}" has no working time`, { file });
  }
  for (const { name, calendar, line } of constraints) {
    if (calendar === undefined || calendarNamed(calendar, calendars)) continue;
    const hint = suggestion(calendar, [...Object.keys(calendars), ELAPSED]) || '; list it under "calendars"';
    throw new InputError(`"${name}" has the unknown calendar "${calendar}"${hint}`, { file, line });
  }
  const [first] = inOtherCalendars(plan);
  if (!first || datesOf(plan)?.hasDays) return;
  const reason = `"${first.name}" has the calendar "${first.calendar}", so the plan needs a unit of time and a start date, as in "start: 2026-03-02"`;
  throw new InputError(reason, { file, line: first.line });
}
