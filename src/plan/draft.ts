import type { Distribution } from './distribution.js';

interface Bounded {
  readonly min?: number;
  readonly max?: number;
  readonly contingent?: boolean;
  readonly distribution?: Distribution;
  readonly cost?: number;
  readonly fixed?: boolean;
  readonly line?: number;
}

export interface ConstraintDraft extends Bounded {
  readonly name?: string;
  readonly from: string;
  readonly to: string;
}

export interface ActivityDraft extends Bounded {
  readonly name: string;
  /** Activities or events that this one starts no earlier than. */
  readonly after?: readonly string[];
  readonly lane?: string;
}

/** A plan as a reader or generator hands it over: well typed, but not yet known to make sense. */
export interface PlanDraft {
  readonly file?: string;
  readonly name?: string;
  readonly unit?: string;
  readonly origin?: string;
  readonly originLine?: number;
  readonly resolution?: number;
  readonly events?: readonly string[];
  readonly activities?: readonly ActivityDraft[];
  readonly constraints?: readonly ConstraintDraft[];
  readonly warnings?: readonly string[];
}
