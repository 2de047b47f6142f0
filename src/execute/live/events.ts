import type { RunEvent } from '../run-events.js';

/** A report that a link has ended. It names the link or its end event. */
export interface Observation {
  readonly event: string;
  /** When it ended, in the plan's unit since the start. By default, when the report arrives. */
  readonly time?: number;
}

/** The first entry of a log: all that a replay needs besides the plan. */
export interface Started {
  readonly type: 'started';
  readonly version: 1;
  readonly unit: string | null;
  readonly policy: string;
  readonly seed: string;
  readonly force: boolean;
  readonly speed: number;
  /** In real milliseconds. */
  readonly tolerance: number;
}

/** A report that was repeated, unknown or impossible. The run goes on without it. */
export interface Ignored {
  readonly type: 'ignored';
  readonly time: number;
  readonly reason: string;
}

/** An `executed` entry is the command to do that event now. */
export type DispatchEvent = Started | Ignored | RunEvent;
