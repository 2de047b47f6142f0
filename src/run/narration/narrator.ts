import { NONE } from '../../base/none.js';
import type { Controller } from '../../dispatch/controller.js';
import type { Statechart } from '../../dispatch/dispatcher-machine.js';
import { windowsOf } from '../../dispatch/policies/view.js';
import type { DelayedObservations } from '../../lower/delayed-observations.js';
import type { RiskDraws } from '../../nature/risks/risk-draws.js';
import type { Ready } from '../../pipeline/prepare.js';
import { deriveFinish, finishEntry, lastEventTime } from '../../plan/finish.js';
import { linkIntoEachEvent } from '../../plan/network.js';
import { toUnits } from '../../plan/time.js';
import { BoundsWatch, maximaOf, requirementsOf } from '../diagnosis/bounds-watch.js';
import type { Happening, Signal } from '../event-loop.js';
import type { RiskOccurrence, RunEvent, RunResult, TraceEntry } from '../run-events.js';
import { runResult } from '../run-result.js';
import { decidedEntry, missedEntries, observedEntry, overrunEntry, withReportTime } from './entries.js';
import { reasonsFor } from './reasons.js';
import { occurrencesIn, remarksOn, withOccurrences } from './risk-story.js';

/**
 * Turns the signals of one rehearsal into `RunEvent`s, and keeps its statechart up to date. The events use the plan's
 * names and unit, and true times instead of observed ones.
 */
export class Narrator {
  private readonly trace: TraceEntry[] = [];
  /** The true time of each event that the dispatcher knows of. */
  private readonly times: Float64Array;
  private readonly linkInto: Int32Array;
  private readonly reasonFor: (event: number, time: number) => string;
  private readonly requirements: BoundsWatch;
  private readonly maxima: BoundsWatch;
  private readonly occurrences: readonly RiskOccurrence[] | undefined;
  private readonly remarks: ReadonlyMap<string, string> | undefined;

  constructor(
    private readonly prepared: Ready,
    private readonly controller: Controller,
    private readonly observations: DelayedObservations,
    private readonly statechart: Statechart,
    private readonly windows = false,
    risks?: RiskDraws,
  ) {
    const { plan, conflict } = prepared;
    this.times = observations.trueTimes(controller.state.times).slice();
    this.linkInto = linkIntoEachEvent(plan.network);
    this.reasonFor = reasonsFor(prepared, controller.state);
    this.requirements = new BoundsWatch(requirementsOf(plan), this.times);
    this.maxima = new BoundsWatch(maximaOf(plan.network), this.times);
    this.occurrences = risks && occurrencesIn(plan, risks);
    this.remarks = risks && remarksOn(plan, this.occurrences!, risks);
    if (conflict) statechart.send({ type: 'atRisk' });
  }

  narrate(signal: Signal): RunEvent[] {
    const { controller, statechart } = this;
    const { plan } = this.prepared;
    if (signal.type === 'decided') {
      const decided = decidedEntry(plan, controller, statechart.status);
      return [this.windows ? { ...decided, enabled: windowsOf(plan, controller.state) } : decided];
    }
    if (signal.type === 'ended') {
      const last = this.finish();
      this.trace.push(...last);
      const result = this.result();
      return [
        ...last,
        { type: 'finished', state: statechart.end({ type: 'ended', success: result.success }), result },
      ];
    }
    const start = this.prepared.dispatchable.startOf[signal.event];
    this.times[signal.event] =
      start === NONE ? signal.time : this.times[start] + this.observations.outcome[signal.event];
    // Observations come first within an instant. So a link that is still running at an execution has outlasted that
    // instant too.
    const passed = signal.type === 'executed' ? signal.time : signal.time - 1;
    const entries = [...this.overruns(signal, passed), ...this.happened(signal)];
    for (const entry of entries) this.trace.push(entry);
    if (controller.firstViolation) this.markAtRisk();
    this.noteLostBounds(signal);
    return entries;
  }

  /**
   * A run is at risk once nature or the policy has left its bounds. Unlike a live run, a rehearsal is never checked
   * again.
   */
  private markAtRisk(): void {
    if (this.statechart.context.guaranteed) this.statechart.send({ type: 'atRisk' });
  }

  /** An entry for each link that was still running at its max, up to the time `passed`. */
  private overruns({ event, time }: Happening, passed: number): TraceEntry[] {
    const { maxima, observations, times } = this;
    const { plan } = this.prepared;
    const entries: TraceEntry[] = [];
    const take = (until: number): void => {
      while (maxima.nextTime <= until) {
        const index = maxima.next;
        const { constraint, earlier, later, allowed } = maxima.bounds[index];
        // Under latency, a link may have ended within its max although it has not been observed yet.
        if (observations.outcome[later] <= allowed) maxima.unwatch(index);
        else {
          maxima.setLost(index, true, Infinity);
          entries.push(overrunEntry(plan, constraint, times[earlier]));
          this.markAtRisk();
        }
      }
    };
    take(passed);
    maxima.noteTimeChanged(event, time);
    take(-Infinity);
    return entries;
  }

  private happened({ type, event, time }: Happening): TraceEntry[] {
    const { plan } = this.prepared;
    const { observations, times } = this;
    if (type === 'executed') {
      const reason = this.reasonFor(event, time);
      return [
        { type, time: toUnits(time, plan.tick), event: plan.events[event], reason },
        ...missedEntries(plan, event, time, this.controller.state.latest(event)),
      ];
    }
    const link = this.linkInto[event];
    const start = times[plan.network.from[link]];
    const end = times[event];
    if (end - start < plan.network.min[link]) this.markAtRisk();
    const plain = observedEntry(plan, link, start, end);
    const entry = { ...plain, reason: plain.reason + (this.remarks?.get(plain.link) ?? '') };
    return [
      plan.network.delays?.most[link] ? withReportTime(plan, entry, end + observations.delays[event]) : entry,
    ];
  }

  private noteLostBounds({ event, time }: Happening): void {
    const { requirements } = this;
    requirements.noteTimeChanged(event, time);
    while (requirements.nextTime < time) {
      const isLost = !requirements.isLost(requirements.next);
      requirements.setLost(requirements.next, isLost, time);
      this.statechart.send({ type: isLost ? 'broken' : 'restored' });
    }
  }

  /** The entry for a deadline's synthetic event, if the run has completed and has yet to record one. */
  private finish(): TraceEntry[] {
    const { events, network, tick } = this.prepared.plan;
    const time = lastEventTime(network, this.times);
    const isDue = Number.isNaN(this.times.at(-1)) && !Number.isNaN(time);
    return isDue ? [finishEntry(events, toUnits(time, tick))] : [];
  }

  private result(): RunResult {
    const { state, firstViolation, error } = this.controller;
    const times = deriveFinish(this.prepared.plan.network, this.times);
    const order = Array.from(state.history.subarray(0, state.happened)).sort((a, b) => times[a] - times[b]);
    if (times[state.times.length] >= 0) order.push(state.times.length);
    const result = runResult(this.prepared, {
      times,
      firstViolation,
      error,
      order,
      now: state.now,
      trace: this.trace,
    });
    return this.occurrences ? withOccurrences(result, this.occurrences) : result;
  }
}
