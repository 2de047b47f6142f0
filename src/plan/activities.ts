import { NONE } from './network.js';
import type { Constraint, Plan } from './plan.js';
import { isWork } from './traits.js';

/** An activity by indices into its plan. */
export interface Activity {
  readonly name: string;
  /** The constraint that holds its duration. */
  readonly index: number;
  readonly start: number;
  /** Its `.end` event. If its finish waits for a dependency, the constraint ends sooner, at its `.done` event. */
  readonly end: number;
}

export function activitiesOf(plan: Plan): Activity[] {
  const { constraints, network } = plan;
  const endAfter = new Map<number, number>();
  constraints.forEach(({ role }, index) => {
    if (role === 'finish waits') endAfter.set(network.from[index], network.to[index]);
  });
  const activities: Activity[] = [];
  constraints.forEach(({ name, kind }, index) => {
    const done = network.to[index];
    if (kind === 'activity')
      activities.push({ name, index, start: network.from[index], end: endAfter.get(done) ?? done });
  });
  return activities;
}

/** The pieces of work: the activities, and then the other constraints that `counts` accepts. */
export function piecesOfWork(plan: Plan, counts: (constraint: Constraint) => boolean = isWork): Activity[] {
  const { from, to } = plan.network;
  const pieces = activitiesOf(plan);
  plan.constraints.forEach((constraint, index) => {
    if (constraint.kind !== 'activity' && counts(constraint))
      pieces.push({ name: constraint.name, index, start: from[index], end: to[index] });
  });
  return pieces;
}

/** The constraint that the plan's `deadline` became. Its max is the deadline. */
export function deadlineOf({ constraints }: Plan): Constraint | undefined {
  return constraints.find(({ role }) => role === 'deadline');
}

export function originOf(plan: Plan): number {
  return plan.origin === undefined ? NONE : plan.events.indexOf(plan.origin);
}
