import { Observable, Subject, take } from 'rxjs';
import type { Controller } from '../../dispatch/controller.js';
import { type Policy, POLICY_NAMES, type PolicyName } from '../../dispatch/policies/policy.js';
import { quote } from '../../plan/quote.js';
import { InputError } from '../../plan/input-error.js';
import { NONE } from '../../plan/network.js';
import type { Plan } from '../../plan/plan.js';
import { toTicks, toUnits } from '../../plan/time.js';
import type { Observation, World } from '../event-loop.js';
import type { Narrator } from '../narration/narrator.js';
import { prepare } from '../prepare.js';
import type { RunResult } from '../run-events.js';
import { narratedRun } from '../run.js';
import type { DispatchEvent, Started } from './events.js';

export interface ReplayOptions {
  /** Needed only if the log's policy is not a built-in one, since a log is never trusted to name code to run. */
  readonly policy?: PolicyName | Policy;
  /** The log's name, for messages. */
  readonly file?: string;
}

/** Gives a log's observations and times to a new dispatcher, which must decide as the logged one did. */
export function replay(plan: Plan, log: readonly DispatchEvent[], options: ReplayOptions = {}): RunResult {
  const { file } = options;
  const { seed, force, policy: logged } = headerOf(log, file);
  const policy = options.policy ?? POLICY_NAMES.find((name) => name === logged);
  if (!policy)
    throw new InputError(`its policy, ${quote(logged)}, is not built in; give it again to replay`, { file });

  let world: ScriptedWorld | undefined;
  let result: RunResult | undefined;
  const faults: unknown[] = [];
  narratedRun(prepare(plan, { force }), { policy, seed }, (_, controller, narrator) => {
    return (world = new ScriptedWorld(plan, controller, narrator));
  }).subscribe({
    next: (event) => (result = event.type === 'finished' ? event.result : undefined),
    error: (fault) => faults.push(fault),
  });

  log.forEach((entry, index) => {
    const problem = world
      ? world.play(entry ?? {})
      : entry?.type === 'executed' && 'the plan is not controllable';
    if (faults.length > 0) throw faults[0];
    if (problem)
      throw new InputError(`the log does not fit this plan and policy: ${problem}`, {
        file,
        line: index + 1,
      });
  });
  if (!result) throw new InputError('the log ends before the run does', { file });
  return result;
}

function headerOf(log: readonly DispatchEvent[], file?: string): Started {
  const header = log[0] as (Omit<Started, 'version'> & { version: unknown }) | undefined;
  if (header?.type !== 'started')
    throw new InputError('a log begins with a "started" entry', { file, line: 1 });
  if (header.version === 1) return header as Started;
  throw new InputError(`this log is version ${quote(header.version)}, and this release reads version 1`, {
    file,
    line: 1,
  });
}

/** A world in which things happen when a log says that they did. */
class ScriptedWorld implements World {
  private readonly heard = new Subject<Observation>();
  private readonly alarms = new Subject<number>();
  private readonly indexOf: Map<unknown, number>;

  constructor(
    private readonly plan: Plan,
    private readonly controller: Controller,
    private readonly narrator: Narrator,
  ) {
    this.indexOf = new Map(plan.events.map((event, index) => [event, index]));
  }

  observations(): Observable<Observation> {
    return this.heard;
  }

  alarm(): Observable<number> {
    return this.alarms.pipe(take(1));
  }

  /** Returns what is wrong with the entry, if anything. */
  play(entry: { type?: string; event?: unknown; time?: unknown; heardAt?: unknown }): string | undefined {
    if (entry.type !== 'executed' && entry.type !== 'observed' && entry.type !== 'overrun') return undefined;
    const { events, tick } = this.plan;
    const { state, decision } = this.controller;
    const event = this.indexOf.get(entry.event);
    const ticks = (units: unknown): number => (typeof units === 'number' ? toTicks(units, tick) : NaN);
    const [time, heardAt] = [ticks(entry.time), ticks(entry.heardAt ?? entry.time)];
    if (event === undefined) return `${quote(entry.event)} is not an event`;
    if (!Number.isSafeInteger(time) || !Number.isSafeInteger(heardAt)) return 'this entry has no usable time';
    if (!this.heard.observed) return 'the run is already over';

    if (entry.type === 'executed') {
      if (decision.event === NONE) return `the dispatcher would wait, and not execute "${events[event]}"`;
      if (decision.event !== event || time < decision.at) {
        return `the dispatcher would execute "${events[decision.event]}" at ${toUnits(decision.at, tick)}`;
      }
      this.alarms.next(time);
      return undefined;
    }
    const start = state.dispatchable.startOf[event];
    if (start === NONE || state.hasHappened(event) || !(state.times[start] <= time)) {
      return `no running link ends at "${events[event]}"`;
    }
    if (entry.type === 'overrun') this.narrator.overrunsBy(time);
    else this.heard.next({ type: 'observation', event, time, heardAt });
    return undefined;
  }
}
