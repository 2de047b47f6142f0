// This folder holds the model of a plan, which every other folder reads.
//
// A reader hands over a `PlanDraft` (draft.ts), and `constructPlan` validates it and returns a `Plan`. A plan has two
// views of the same events and constraints, in the same order: `constraints` has the author's names and unit, and
// `network` has indices and whole ticks, for the algorithms. A "link" is a contingent link: a duration that nature
// decides. Every other constraint is a "requirement". What follows from a constraint's origin is in traits.ts.

import type { Calendar } from './dates/calendar.js';
import type { Side } from './dates/dates.js';
import type { Distribution } from './distribution.js';
import type {
  Correlation,
  Dependency,
  ExactDates,
  Latency,
  PlannedAction,
  PlanProgress,
  Retry,
  Risk,
} from './draft.js';
import type { Bound, Network } from './network.js';
import { type Tick, toUnits } from './time.js';

/** `min <= time(to) - time(from) <= max`, in the plan's unit. An absent bound is infinite. */
export interface Constraint {
  readonly name: string;
  readonly from: string;
  readonly to: string;
  readonly min: number;
  readonly max: number;
  /** Nature picks the duration, and the dispatcher only observes `to`. */
  readonly contingent: boolean;
  readonly distribution?: Distribution;
  /**
   * Present if a risk, a chance or a retry can change its duration. `min` and `max` then cover every case, and the
   * author's own bounds and distribution are in here.
   * @internal
   */
  readonly exposure?: Exposure;
  /** The price, per unit, of moving a bound in a repair. */
  readonly cost: number;
  /** A repair may not move its bounds. */
  readonly fixed: boolean;
  /** What the author wrote: a constraint, an activity, or the `after` or `origin` that implies an ordering. */
  readonly kind: 'constraint' | 'activity' | 'after' | 'origin';
  readonly lane?: string;
  /** A live run commands this activity's end by its max whatever is held or paused, and when the run is stopped. */
  readonly failSafe?: boolean;
  readonly line?: number;
  /** An uncertain duration's own latency, which replaces the plan's. */
  readonly latency?: Latency;
  /** An activity's identifier in the file that it came from. */
  readonly id?: string;
  /** For an activity from a PDDL plan, its action and arguments. */
  readonly action?: PlannedAction;
  /** For an ordering or a time limit from a PDDL plan, the fact or fluent that it protects. */
  readonly fact?: string;
  /** How much of each resource an activity holds. */
  readonly uses?: Readonly<Record<string, number>>;
  /**
   * The calendar that its author counted it in, if not the plan's own. `min` and `max` are always in the plan's own
   * time: they are the span that it has in the planned schedule.
   */
  readonly calendar?: string;
  /** For an activity that is as late as possible, the float that it uses up. */
  readonly usesFloat?: 'free' | 'total';
  /**
   * Its bounds and distribution as written, where calendars changed them to `derived`. See as-written.ts.
   * @internal
   */
  readonly written?: Pick<Constraint, 'min' | 'max' | 'distribution'> & {
    readonly derived: Pick<Constraint, 'min' | 'max'>;
    readonly slope: number;
  };
  /**
   * What a constraint that the author did not spell out stands for.
   * @internal
   */
  readonly role?: 'deadline' | 'before finish' | 'finish waits' | 'fact' | 'not yet' | 'resource';
  /**
   * For an `after` with a type or a lag. The lag is its min.
   * @internal
   */
  readonly dependency?: Required<Pick<Dependency, 'activity' | 'type'>>;
  /** For an ordering that `schedule` added, the resource that it passes on. */
  readonly resource?: string;
  /** @internal */
  readonly side?: Side;
  /** @internal */
  readonly spelling?: 'duration' | 'estimate';
  /**
   * Only in a residual plan, for a link that has started: the link as the author stated it, and how long it is known
   * to have run. A link that has ended is no longer `contingent`, and `elapsed` is how long it took.
   * @internal
   */
  readonly begun?: { readonly stated: Constraint; readonly elapsed: number };
}

/**
 * Everything that may change one piece of work's duration.
 * @internal
 */
export interface Exposure {
  /** One attempt with no risk, as its author wrote it. */
  readonly own: Pick<Constraint, 'min' | 'max' | 'contingent' | 'distribution'>;
  /** The chance that the work is needed, if it is optional. */
  readonly chance?: number;
  readonly retry?: Retry;
  /** The risks that can change it, as indices into the plan's `risks`. */
  readonly risks: readonly number[];
  /** The longest that a failed attempt can go unreported. The next attempt starts only then. */
  readonly reportDelay: number;
}

/** A valid plan, as `parsePlan` returns it. It is plain data, so it can be sent to a worker. */
export interface Plan {
  readonly file?: string;
  readonly name?: string;
  readonly unit?: string;
  readonly origin?: string;
  readonly resolution?: number;
  /** The date or clock time of the origin. */
  readonly start?: string;
  /** With a calendar, all times are working time. */
  readonly calendar?: Calendar;
  /** Further calendars, by name, in which activities and lags may be counted. */
  readonly calendars?: Readonly<Record<string, Calendar>>;
  /** @internal */
  readonly dates?: ExactDates;
  /** The latency of each uncertain duration that has none of its own. */
  readonly latency?: Latency;
  readonly progress?: PlanProgress;
  readonly correlations?: readonly Correlation[];
  readonly risks?: readonly Risk[];
  /** The capacity of each resource. */
  readonly resources?: Readonly<Record<string, number>>;
  /** The resources are recorded, but their capacities are not enforced. */
  readonly ignoresResources?: boolean;
  readonly events: readonly string[];
  readonly constraints: readonly Constraint[];
  readonly warnings: readonly string[];
  /**
   * Those of `warnings` that hold only for a dispatcher, and not for the critical path method. A forecast leaves them out.
   * @internal
   */
  readonly dispatchWarnings?: readonly string[];
  /** How the file was read, where that is not obvious. */
  readonly notes?: readonly string[];
  /**
   * The `id` of the reader that made the plan from a file. A plan that was built in code has none.
   * @internal
   */
  readonly reader?: string;
  /** @internal */
  readonly tick: Tick;
  /**
   * The same events and constraints, in the same order.
   * @internal
   */
  readonly network: Network;
  /**
   * Only in the residual of a plan that has `progress`.
   * @internal
   */
  readonly past?: Past;
}

/** What is known at one moment, in ticks by event. */
export interface Facts {
  readonly now: number;
  /** NaN for an event that has not happened, or has not been observed yet. */
  readonly times: Float64Array;
  /** The earlier time, for an event that is only known to lie between two times. */
  readonly soonest?: Float64Array;
}

export interface ViolatedBound {
  readonly constraint: number;
  readonly bound: Bound;
}

/** What had happened before a run begins, in ticks. */
export interface Past extends Facts {
  /** The events that have happened, in order of time. */
  readonly happened: readonly number[];
  readonly lost: readonly ViolatedBound[];
}

/**
 * Does it say only that one event comes no earlier than another, with no number of the author's?
 * @internal
 */
export function isOrdering({ kind, min, max }: Constraint): boolean {
  return (kind === 'after' || kind === 'origin') && min === 0 && max === Infinity;
}

/**
 * The plan with the bounds of `network`, which has the same events and constraints.
 * @internal
 */
export function withNetwork<Stage extends Plan>(plan: Stage, network: Network): Stage {
  const constraints = plan.constraints.map((constraint, index) =>
    network.min[index] === plan.network.min[index] && network.max[index] === plan.network.max[index]
      ? constraint
      : {
          ...constraint,
          min: toUnits(network.min[index], plan.tick),
          max: toUnits(network.max[index], plan.tick),
        },
  );
  return { ...plan, constraints, network };
}
