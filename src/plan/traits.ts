import type { Constraint } from './plan.js';

/** What follows from where a constraint came from. */
export interface Traits {
  /** It is something that the author asks of the plan, and not part of the plan's structure. */
  readonly isGoal: boolean;
  /** The author wrote its bounds as numbers, so a repair or a slider can move them. */
  readonly isMovable: boolean;
  /**
   * All its bounds on events that the dispatcher executes are hard, even a lead or a maximum. Of other constraints,
   * only a minimum of 0 or more is hard.
   */
  readonly isHard: boolean;
  /** It records the plan's progress: when an event happened, or that it is still to come. */
  readonly isProgress: boolean;
  /** It only defines a synthetic event. No run can break it, so it is never watched or reported. */
  readonly isSynthetic: boolean;
}

const STRUCTURE: Traits = {
  isGoal: false,
  isMovable: false,
  isHard: true,
  isProgress: false,
  isSynthetic: false,
};
const REQUIREMENT: Traits = { ...STRUCTURE, isGoal: true, isMovable: true, isHard: false };

const TRAITS: Record<NonNullable<Constraint['role']> | Constraint['kind'], Traits> = {
  constraint: REQUIREMENT,
  deadline: REQUIREMENT,
  activity: { ...STRUCTURE, isMovable: true },
  after: STRUCTURE,
  origin: STRUCTURE,
  resource: STRUCTURE,
  'finish waits': STRUCTURE,
  'before finish': { ...STRUCTURE, isSynthetic: true },
  fact: { ...STRUCTURE, isProgress: true },
  'not yet': { ...STRUCTURE, isProgress: true },
};

export function traitsOf({ role, kind, exposure }: Constraint): Traits {
  // The bounds of exposed work are worked out from its risks, so the author has no number to move.
  return exposure ? { ...TRAITS[kind], isMovable: false } : TRAITS[role ?? kind];
}

/** Is it the deadline, or an entry under `constraints` that is not an uncertain duration? */
export function isStatedRequirement(constraint: Constraint): boolean {
  return traitsOf(constraint).isGoal && !constraint.contingent;
}

/** Is it a stated requirement whose slack is worth reporting? An exact gap is not, nor is an ordering that `schedule` wrote. */
export function isGoal(constraint: Constraint): boolean {
  const { min, max, fixed } = constraint;
  return isStatedRequirement(constraint) && min !== max && !(fixed && min === 0 && max === Infinity);
}

/** Is it a piece of work? That is an activity, or an uncertain duration under `constraints`. */
export function isWork({ kind, contingent }: Constraint): boolean {
  return kind === 'activity' || (kind === 'constraint' && contingent);
}
