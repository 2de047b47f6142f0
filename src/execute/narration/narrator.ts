import type { Controller } from '../../dispatch/controller.js';
import type { Happening, Signal } from '../../dispatch/dispatcher-machine.js';
import { windowsOf } from '../../dispatch/policies/user-policy.js';
import { NONE } from '../../plan/network.js';
import { toUnits } from '../../plan/time.js';
import { exact, measured, withUnit } from '../../plan/words.js';
import { runResult } from '../run-result.js';
import { playedBy } from '../virtual/batch-driver.js';
import type { Link } from '../../nature/links.js';
import type { Dispatched } from '../prepare.js';
import { reasonsFor } from './reasons.js';
import type { Decided, RunEvent, RunResult, TraceEntry } from '../run-events.js';
import { RunningLinks } from '../virtual/running-links.js';

/** Retells one run's signals in the plan's names and unit. It knows durations only as they are observed. */
export class Narrator {
  private readonly trace: TraceEntry[] = [];
  private readonly linkInto: Map<number, Link>;
  private readonly reasonFor: (event: number) => string;
  /** The running links that have not yet been reported as overrunning, by when they reach their max. */
  private readonly withinMax: RunningLinks;

  constructor(
    private readonly prepared: Dispatched,
    private readonly controller: Controller,
    private readonly windows = false,
  ) {
    const longest = new Float64Array(prepared.plan.events.length);
    for (const { end, max } of prepared.links) longest[end] = max;
    this.withinMax = new RunningLinks(prepared.dispatchable, longest);
    this.linkInto = new Map(prepared.links.map((link) => [link.end, link]));
    this.reasonFor = reasonsFor(prepared.plan, controller.state);
  }

  /** When the next running link reaches its max. */
  get nextMax(): number {
    return this.withinMax.firstTime;
  }

  tell(signal: Signal): RunEvent[] {
    switch (signal.type) {
      case 'decided':
        return [this.decided(signal.event, signal.at)];
      case 'executed':
      case 'observed':
        // Observations come first, so a link still running at an execution has passed that instant too.
        return [
          ...this.overrunsBy(signal.type === 'executed' ? signal.time : signal.time - 1),
          ...this.noted(this.happened(signal)),
        ];
      case 'ended':
        return [
          { type: 'finished', state: this.controller.error ? 'failed' : 'completed', result: this.result() },
        ];
      case 'rejected':
        return [signal];
    }
  }

  /** Reports each running link whose max has come by `time`, once. */
  overrunsBy(time: number): TraceEntry[] {
    const overruns: TraceEntry[] = [];
    for (const { withinMax } = this; withinMax.firstTime <= time; withinMax.delete(withinMax.first)) {
      const { name, to, max } = this.linkInto.get(withinMax.first)!.constraint;
      const reason = `"${name}" is still running at its max of ${this.withUnit(exact(max))}`;
      overruns.push({
        type: 'overrun',
        time: this.units(withinMax.firstTime),
        event: to,
        link: name,
        reason,
      });
    }
    return this.noted(overruns);
  }

  private noted(entries: TraceEntry[]): TraceEntry[] {
    for (const entry of entries) this.trace.push(entry);
    return entries;
  }

  private happened(happening: Happening): TraceEntry[] {
    const event = this.prepared.plan.events[happening.event];
    const time = this.units(happening.time);
    this.withinMax.note(happening.event, happening.time);

    if (happening.type === 'observed') {
      const { constraint, start } = this.linkInto.get(happening.event)!;
      const duration = this.units(happening.time - this.controller.state.times[start]);
      const bounds = `${exact(constraint.min)} to ${exact(constraint.max)}`;
      const outside = duration < constraint.min || duration > constraint.max;
      const reason = `took ${this.withUnit(measured(duration, constraint.min, constraint.max))}, ${outside ? 'outside' : 'within'} ${bounds}`;
      const late = happening.heardAt > happening.time && { heardAt: this.units(happening.heardAt) };
      return [{ type: 'observed', time, event, link: constraint.name, duration, reason, ...late }];
    }

    const lateBy = this.units(happening.time - happening.due);
    const reason =
      lateBy > 0 ? `${this.withUnit(measured(lateBy))} later than decided` : this.reasonFor(happening.event);
    const executed = { type: 'executed', time, event, reason } as const;
    if (happening.time <= happening.latest) return [executed];
    const latest = this.units(happening.latest);
    return [
      executed,
      { type: 'missed', time, event, latest, reason: `it was due by ${measured(latest, time)}` },
    ];
  }

  private decided(event: number, at: number): Decided {
    const { plan } = this.prepared;
    const { state } = this.controller;
    return {
      type: 'decided',
      time: this.units(state.now),
      state: event === NONE ? 'waitingForNature' : 'waitingForTime',
      decision: event === NONE ? null : { event: plan.events[event], at: this.units(at) },
      deadline: this.units(state.deadline),
      ...(this.windows && { enabled: windowsOf(plan, state) }),
    };
  }

  private result(): RunResult {
    const { history, happened, now } = this.controller.state;
    const order = Array.from(history.subarray(0, happened));
    return runResult(this.prepared, { ...playedBy(this.controller), order, now, trace: this.trace });
  }

  private units(ticks: number): number {
    return toUnits(ticks, this.prepared.plan.tick);
  }

  private withUnit(number: string): string {
    return withUnit(number, this.prepared.plan.unit);
  }
}
