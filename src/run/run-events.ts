import type { FinalState, Status } from '../dispatch/dispatcher-machine.js';
import type { PolicyView } from '../dispatch/policies/policy.js';
import type { Conflict } from '../explain/conflict.js';
import type { RiskLabel } from '../plan/risks.js';
import type { Failure, Miss, UnsafeDecision } from './diagnosis/failure.js';

/** Something that happened in a run, and why then. Times are in the plan's unit. */
export type TraceEntry = { readonly time: number; readonly reason: string } & (
  | { readonly type: 'executed'; readonly event: string }
  | {
      readonly type: 'observed';
      readonly event: string;
      readonly link: string;
      readonly duration: number;
      /** When the report came, if it came late or the link has a latency. */
      readonly heardAt?: number;
    }
  /** The link reached its max at `time` and was still running. */
  | { readonly type: 'overrun'; readonly event: string; readonly link: string }
  /** The event was executed at `time`, after its `latest`. */
  | { readonly type: 'missed'; readonly event: string; readonly latest: number }
);

/** A risk that occurred, optional work that was needed, or work with a failed attempt. */
export interface RiskOccurrence extends RiskLabel {
  /** For a risk: the activities that it changed, and its impact in this run. */
  readonly to?: readonly string[];
  readonly multiplies?: number;
  readonly adds?: number;
  /** For a retry: the attempts that were made, and whether they all failed. */
  readonly attempts?: number;
  readonly usedUp?: boolean;
}

export interface RunResult {
  readonly success: boolean;
  readonly controllable: boolean;
  /** Every event that happened, in order. */
  readonly times: Readonly<Record<string, number>>;
  /** By link name. */
  readonly durations: Readonly<Record<string, number>>;
  /** The time of the last event, leaving out the one that a deadline adds. Null if the run did not finish. */
  readonly makespan: number | null;
  readonly trace: readonly TraceEntry[];
  /** The policy's first unsafe decision. A run may succeed in spite of one. */
  readonly unsafe: UnsafeDecision | null;
  readonly failure: Failure | null;
  /** What occurred in a rehearsal. Absent if the plan has no risk events, or this nature does not draw them. */
  readonly riskEvents?: readonly RiskOccurrence[];
  /** Only in a live run: each bound that the real times missed, even by less than the tolerance. */
  readonly realMisses?: readonly Miss[];
}

/** The dispatcher has asked the policy, and waits. */
export interface Decided {
  readonly type: 'decided';
  readonly time: number;
  readonly state: 'waitingForTime' | 'waitingForNature';
  /** The state of the statechart. */
  readonly status: Status;
  readonly decision: { readonly event: string; readonly at: number } | null;
  /** May be Infinity. */
  readonly deadline: number;
  /** Given only with the `windows` option, since listing them is slow in a wide plan. */
  readonly enabled?: PolicyView['enabled'];
}

/** The last event of every run is `finished`. */
export type RunEvent =
  | TraceEntry
  | Decided
  | { readonly type: 'rejected'; readonly conflict: Conflict }
  | {
      readonly type: 'finished';
      /** Only a success is `completed`. */
      readonly state: FinalState;
      readonly result: RunResult;
    };

/** What `observeRun` emits. Only a live run can be aborted. */
export type RehearsalEvent =
  | Exclude<RunEvent, { type: 'finished' }>
  | (Extract<RunEvent, { type: 'finished' }> & { readonly state: Exclude<FinalState, 'aborted'> });
