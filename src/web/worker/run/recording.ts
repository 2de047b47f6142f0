import type { Decided, RunEvent, RunResult } from '../../../run/run-events.js';

/** One whole run, which the page can show at any moment. Events go by name, and times are in the plan's unit. */
export interface Recording {
  /** When the run begins. That is later than 0 in a plan with progress. */
  readonly start: number;
  readonly end: number;
  /** About as long as any run of the plan takes. */
  readonly span: number;
  readonly rows: readonly Row[];
  readonly moments: readonly Moment[];
  readonly log: readonly LogEntry[];
  readonly state: Extract<RunEvent, { type: 'finished' }>['state'];
  readonly result: RunResult;
}

export type Row = WorkRow | LimitRow;

/** An activity, an uncertain duration or a lone event. A time that the run never reached is NaN. */
export interface WorkRow {
  readonly kind: 'decided' | 'nature' | 'event';
  readonly name: string;
  readonly lane?: string;
  readonly from: string;
  readonly to: string;
  readonly start: number;
  readonly end: number;
  /** For an uncertain duration: its bounds, the times between which it may end, and when its end is reported. */
  readonly link?: {
    readonly min: number;
    readonly max: number;
    readonly earliest: number;
    readonly latest: number;
    readonly heardAt: number | undefined;
  };
  readonly wait?: Held;
}

/** A requirement. The first of its events, at `since`, leaves the other the times from `earliest` to `latest`. */
export interface LimitRow {
  readonly kind: 'limit';
  readonly name: string;
  readonly since: number;
  readonly event: string;
  readonly earliest: number;
  readonly latest: number;
  /** When `event` came. */
  readonly at: number;
}

/** A wait that lasts until the event `observed` is observed, and at most until the time `until`. */
export interface Wait {
  readonly observed: string;
  readonly until: number;
}

/** A wait that was on `event` from `since` until `lifted`. */
export interface Held extends Wait {
  readonly event: string;
  readonly since: number;
  readonly lifted: number;
  readonly isIgnored: boolean;
}

/** When an enabled event may safely be executed. */
export interface EventWindow {
  readonly event: string;
  readonly earliest: number;
  readonly latest: number;
  /** The longest first. */
  readonly waits: readonly Wait[];
}

/** The dispatcher's state at the end of an instant. A large plan's moments have no windows. */
export interface Moment extends Decided {
  readonly windows?: readonly EventWindow[];
}

export interface LogEntry {
  readonly time: number;
  readonly type: string;
  readonly event: string;
  readonly reason: string;
}

/** A deadline is missed as soon as it has passed, whenever its event comes. */
export function isLost({ since, earliest, latest, at }: LimitRow, now: number): boolean {
  return now >= since && ((now > latest && !(at <= latest)) || (now >= at && at < earliest));
}
