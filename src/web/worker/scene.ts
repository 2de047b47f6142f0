import type { FailedRun, TimedRow } from '../../report/charts/gantt.js';
import type { Decided, RunEvent, RunResult } from '../../execute/run-events.js';

/** When an enabled event may safely be executed. */
export interface EventWindow {
  readonly event: number;
  readonly earliest: number;
  readonly latest: number;
  /** The observations that it waits for, and when each wait runs out. */
  readonly waits: readonly { readonly observed: number; readonly until: number }[];
}

export interface LinkInProgress {
  readonly name: string;
  readonly end: number;
  /** The times between which it may end. */
  readonly earliest: number;
  readonly latest: number;
}

export interface LogEntry {
  readonly time: number;
  readonly type: 'executed' | 'observed' | 'overrun' | 'missed' | 'wait lifted';
  readonly event: string;
  readonly reason: string;
}

/** One moment of a run, as the page draws it. Events go by index, and times are in the plan's unit. */
export interface Scene {
  readonly now: number;
  readonly state: Decided['state'] | Extract<RunEvent, { type: 'finished' }>['state'];
  readonly decision: Decided['decision'];
  /** A large plan is shown a page of rows at a time. */
  readonly rows: readonly TimedRow[];
  readonly firstRow: number;
  readonly rowCount: number;
  readonly span: readonly [from: number, to: number];
  readonly windows: readonly EventWindow[];
  readonly links: readonly LinkInProgress[];
  /** The clock has stopped because the user, as nature, has a new choice. */
  readonly yourMove: boolean;
  /** The latest entries, newest first. */
  readonly log: readonly LogEntry[];
  readonly result: RunResult | null;
  readonly failedRun: FailedRun | null;
}
