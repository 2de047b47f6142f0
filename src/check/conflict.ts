import type { Plan } from '../plan/plan.js';
import type { NegativeCycle } from './edges.js';
import { extractConflict } from './extract-conflict.js';

/** Constraints that are not controllable by themselves. */
export interface Conflict {
  readonly constraints: readonly string[];
  /** Dropping any one of them makes the rest controllable. */
  readonly minimal: boolean;
}

/** @internal */
export function describeConflict(plan: Plan, cycle: NegativeCycle): Conflict {
  return { constraints: extractConflict(cycle).map((index) => plan.constraints[index].name), minimal: false };
}
