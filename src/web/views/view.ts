import type { Conflict } from '../../explain/conflict.js';
import type { Plan } from '../../plan/plan.js';

export interface Checked {
  readonly plan: Plan;
  readonly conflict: Conflict | null;
}

/** One tab's panel. */
export interface View {
  /** Called when the panel is in sight and has not yet had this plan. */
  open(checked: Checked): void;
  /** Called when it goes out of sight. */
  pause?(): void;
}
