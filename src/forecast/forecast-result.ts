import type { RiskLabel } from '../plan/risks.js';
import type { DeadlineChance, RunFigures } from '../simulate/simulate-result.js';

/** A milestone, or an activity or event that has a due date. Times are in the plan's unit. */
export interface MilestoneForecast {
  readonly name: string;
  /** Its ID in the file that it was imported from. */
  readonly id?: string;
  /** Present if the figures are for an activity's start, because that is what is due. Otherwise they are for its end. */
  readonly atStart?: true;
  /** Present if it has already happened. */
  readonly finished?: true;
  readonly planned: number;
  readonly p50: number;
  readonly p80: number;
  /** The same as dates, if the plan has a `start`. */
  readonly plannedDate?: string;
  readonly p50Date?: string;
  readonly p80Date?: string;
  /** Its due date, and how often that was met. */
  readonly deadline: DeadlineChance | null;
}

/** A risk, optional work or a retry, and what removing it would do. */
export interface RiskForecast extends RiskLabel {
  /** The share of runs in which it occurred. */
  readonly occurred: number;
  /** The P80 of the same runs without it. Null if the plan has too many risk events to rank this one. */
  readonly p80Without: number | null;
  /** The same as a date, if the plan has a `start`. */
  readonly p80WithoutDate?: string;
}

export const HEALTH_CHECKS = [
  'no dependencies',
  'no predecessor',
  'no successor',
  'lead',
  'due date',
  'negative float',
  'long task',
] as const;

/** One weakness of the schedule, and the unfinished activities that have it. */
export interface HealthFinding {
  readonly check: (typeof HEALTH_CHECKS)[number];
  readonly activities: readonly string[];
}

/** What is known before any run is made. Every shard has the same. */
export interface ForecastBasis {
  readonly version: 1;
  readonly unit: string | null;
  readonly seed: string;
  /** The finish at the planned or most likely durations. */
  readonly planned: { readonly makespan: number; readonly date: string | null };
  /**
   * How the runs kept within capacity, if they had to. `orderings` fixes beforehand the order in which activities use
   * each resource. `priority` gives each free unit to the waiting activity with the earliest late finish.
   */
  readonly resourceMethod?: 'orderings' | 'priority';
  readonly health: readonly HealthFinding[];
  /** Each assumption or choice of method that bears on the figures, in words. Absent if there is none. */
  readonly notes?: readonly string[];
}

/** A run succeeds if it meets the deadline and every due date, and no work uses up its attempts. Times are in the plan's unit. */
export interface ForecastResult extends ForecastBasis, RunFigures {
  readonly milestones: readonly MilestoneForecast[];
  /** The one whose removal would gain most comes first. Absent if the plan has none. */
  readonly riskEvents?: readonly RiskForecast[];
  /** Present if it was stopped early; the figures cover the runs before that. */
  readonly interrupted?: true;
}
