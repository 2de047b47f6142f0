import type { Side, TimeScale } from './dates/dates.js';
import type { Distribution } from './distribution.js';

/** The delay before the end of an uncertain duration is reported: a number, a range, or Infinity for never. */
export type Latency = number | readonly [least: number, most: number];

/** Finish or start of the earlier activity, to the start or finish of the later one. */
export const DEPENDENCY_TYPES = ['FS', 'SS', 'FF', 'SF'] as const;

export const FLOAT_KINDS = ['free', 'total'] as const;

/**
 * The dates that a plan's times were given as. A time cannot tell apart the days on which the plan's calendar rests, but
 * work in another calendar can. A date that does not fall at its time is ignored.
 */
export interface ExactDates {
  readonly deadline?: string;
  readonly now?: string;
  readonly happened?: Readonly<Record<string, string>>;
}

/** An ordering as a planner writes it. */
export interface Dependency {
  /** An activity, or an event. */
  readonly activity: string;
  /** Default `FS`. */
  readonly type?: (typeof DEPENDENCY_TYPES)[number];
  /** Negative for a lead. */
  readonly lag?: number;
  /**
   * The calendar that the lag is counted in: a key of the plan's `calendars`, or `elapsed`. By default it is the plan's
   * own, whatever calendars the two activities have. The lag is in the plan's unit, where a day or a week is this
   * calendar's. So with the unit `d`, 12 elapsed hours are 0.5, and with the unit `h` they are 12.
   */
  readonly calendar?: string;
}

/** The rank correlation between every two of the named uncertain durations. */
export interface Correlation {
  readonly among: readonly string[];
  readonly coefficient: number;
  readonly line?: number;
}

/** One number, or three estimates that make a PERT distribution. */
export type Impact = number | readonly [least: number, likely: number, most: number];

/** Something that may occur in a run, and then changes the durations of some activities. */
export interface Risk {
  readonly name: string;
  /** From 0 to 1. */
  readonly chance: number;
  /** The time that it adds to each activity, in that activity's calendar. */
  readonly adds?: Impact;
  /** The factor by which it multiplies each duration. Factors apply before additions. */
  readonly multiplies?: Impact;
  /** The names or IDs of the activities. */
  readonly to: readonly string[];
  readonly line?: number;
}

/** Each attempt fails with this `chance`. The work is tried again up to this many `times`, so 2 allows three attempts. */
export interface Retry {
  readonly chance: number;
  readonly times: number;
}

/** What has happened so far. An end that is only known to lie between two times has both of them. */
export interface PlanProgress {
  readonly now: number;
  readonly happened: Readonly<Record<string, number | readonly [number, number]>>;
  readonly line?: number;
}

/** The step of a PDDL plan that an activity carries out. */
export interface PlannedAction {
  readonly name: string;
  readonly arguments: readonly string[];
  /** When the planner starts it. Only the policy `planner` uses this. */
  readonly plannedStart: number;
  /** It is an `:action`, so a timed plan gives it no duration. */
  readonly instantaneous?: boolean;
  /** Its effects or conditions depend on its duration, so a spread or a range must not vary it. */
  readonly usesDuration?: boolean;
}

interface Bounded {
  readonly min?: number;
  readonly max?: number;
  readonly contingent?: boolean;
  readonly distribution?: Distribution;
  readonly latency?: Latency;
  readonly cost?: number;
  readonly fixed?: boolean;
  readonly line?: number;
}

export interface ConstraintDraft extends Bounded {
  readonly name?: string;
  readonly from: string;
  readonly to: string;
  /** The calendar that its bounds are counted in, as for an activity. */
  readonly calendar?: string;
  /** The PDDL fact or fluent that it protects. Its name then says how, as a sentence. */
  readonly fact?: string;
}

export interface ActivityDraft extends Bounded {
  readonly name: string;
  /** Its identifier in the file that it came from, such as a table's ID. */
  readonly id?: string;
  /** An exact duration, in place of `min` and `max`. */
  readonly duration?: number;
  /**
   * The part of an exact duration that is already done, where `progress` does not show it. `--spread` does not vary
   * this part.
   */
  readonly spent?: number;
  /** Whether a milestone's date is the start or the finish of a working period. By default, that of what drives it. */
  readonly side?: Side;
  /** An uncertain duration, in place of `min` and `max`. It is PERT, unless `distribution` gives another shape. */
  readonly estimate?: readonly [optimistic: number, likely: number, pessimistic: number];
  /** Makes it optional work, which is needed with this chance, and otherwise takes no time. */
  readonly chance?: number;
  readonly retry?: Retry;
  /** Its dependencies. A plain name is an activity or an event that this activity may not start before. */
  readonly after?: readonly (string | Dependency)[];
  /**
   * The calendar that it works in: a key of the plan's `calendars`, or `elapsed`. By default it is the plan's own.
   * `duration`, `estimate`, `min`, `max` and `distribution` are then working time of this calendar. They are in the
   * plan's unit, where a day or a week is this calendar's. So 5 elapsed days are 5 with the unit `d`, and 120 with the
   * unit `h`. Its `latency`, and the times in `progress` and `constraints`, stay in the plan's own calendar.
   */
  readonly calendar?: string;
  /**
   * Makes it as late as possible. With `free` it delays no other activity, as in Primavera. With `total` it may delay
   * others, but not the finish, as in Microsoft Project.
   */
  readonly usesFloat?: (typeof FLOAT_KINDS)[number];
  readonly lane?: string;
  readonly action?: PlannedAction;
  /** A live run commands its end by its max whatever is held or paused, and when the run is stopped. */
  readonly failSafe?: boolean;
  /** How much of each resource it holds, from its start until its end. */
  readonly uses?: Readonly<Record<string, number>>;
}

/** A plan as a reader or generator hands it over: well typed, but not yet known to make sense. */
export interface PlanDraft extends TimeScale {
  readonly file?: string;
  readonly name?: string;
  readonly dates?: ExactDates;
  readonly origin?: string;
  readonly originLine?: number;
  readonly resolution?: number;
  readonly deadline?: number;
  readonly deadlineLine?: number;
  readonly latency?: Latency;
  readonly progress?: PlanProgress;
  readonly resources?: Readonly<Record<string, number>>;
  /**
   * The resources are recorded, but their capacities are not enforced. That is the default for task lists and project
   * files.
   */
  readonly ignoresResources?: boolean;
  readonly correlations?: readonly Correlation[];
  readonly risks?: readonly Risk[];
  readonly events?: readonly string[];
  readonly activities?: readonly ActivityDraft[];
  readonly constraints?: readonly ConstraintDraft[];
  readonly warnings?: readonly string[];
  /** How the file was read, where that is not obvious. Nothing is wrong. */
  readonly notes?: readonly string[];
  /** The `id` of the reader that made the draft from a file. */
  readonly reader?: string;
}

/**
 * Whether any activity or lag has a calendar of its own.
 * @internal
 */
export function namesCalendars(activities: readonly ActivityDraft[]): boolean {
  return activities.some(
    ({ calendar, after = [] }) =>
      calendar !== undefined ||
      after.some((entry) => typeof entry !== 'string' && entry.calendar !== undefined),
  );
}
