// Draws the risks of a forecast's runs, and schedules each run again without each risk that occurred in it.
import type { RiskDraws } from '../nature/risks/risk-draws.js';
import type { Tally } from '../simulate/statistics/tally.js';
import type { PreparedForecast } from './prepare-forecast.js';
import { type ScheduleBlock, scheduleBlockFor } from './schedule-block.js';

/** One run with one risk event removed: the durations that change, each by its end event. */
interface Variant {
  readonly event: number;
  readonly lane: number;
  readonly ends: Int32Array;
  readonly durations: Float64Array;
}

export class RiskRanking {
  /** The lanes of the last block in which some work used up its attempts. */
  usedUp = 0;
  /** For each risk event, the lanes of the last block in which it occurred. */
  private readonly occurred: Int32Array;
  private readonly ranked: readonly number[];
  /** For each risk event, the end events of the work that it touches. */
  private readonly endsOf: readonly Int32Array[];
  private readonly outcome: Float64Array;
  private readonly variants: Variant[] = [];
  /** Variants wait here until they fill a block. `removed` has the event of each lane. */
  private readonly waiting: ScheduleBlock;
  private readonly removed: number[] = [];

  constructor(
    prepared: PreparedForecast,
    private readonly risks: RiskDraws,
    private readonly block: ScheduleBlock,
  ) {
    const { events, network } = prepared.plan;
    this.ranked = prepared.ranked;
    this.occurred = new Int32Array(risks.events.length);
    this.endsOf = risks.events.map(({ touches }) => Int32Array.from(touches, (index) => network.to[index]));
    this.outcome = new Float64Array(events.length);
    this.waiting = scheduleBlockFor(prepared);
  }

  /** Applies the risks to the block, which holds first attempts. */
  apply(from: number, count: number): void {
    const { risks, outcome, occurred } = this;
    const { events } = risks;
    const { outcomes } = this.block;
    this.usedUp = 0;
    occurred.fill(0);
    for (let lane = 0; lane < count; lane++) {
      outcomes.read(lane, outcome);
      risks.apply(from + lane, outcome);
      outcomes.write(lane, outcome);
      if (risks.usedUp().length > 0) this.usedUp |= 1 << lane;
      for (let event = 0; event < events.length; event++)
        if (risks.occurred(events[event])) occurred[event] |= 1 << lane;
      for (const event of this.ranked) {
        if (occurred[event] & (1 << lane))
          this.variants.push({
            event,
            lane,
            ends: this.endsOf[event],
            durations: risks.durationsWithout(events[event]),
          });
      }
    }
  }

  /** Finds the finish of each run of the block without each of its risks. `marks` are the block's drivers. */
  rank(marks: Int32Array, tally: Tally): void {
    const { block, waiting, removed, outcome } = this;
    this.occurred.forEach((_, event) => tally.countRisk(event, 0, 0));
    let read = -1;
    for (const variant of this.variants.splice(0)) {
      const { event, lane, ends, durations } = variant;
      if (this.keepsFinish(variant, marks)) {
        tally.finishWithout(event).add(Math.ceil(block.finishes[lane]));
        continue;
      }
      if (read !== lane) block.outcomes.read((read = lane), outcome);
      const { outcomes } = waiting;
      outcomes.write(removed.length, outcome);
      for (let at = 0; at < ends.length; at++)
        outcomes.cells[outcomes.rowOf[ends[at]] + removed.length] = durations[at];
      if (removed.push(event) === outcomes.lanes) this.flush(tally);
    }
  }

  /** Whether a variant only shortens work that did not drive the finish, and so needs no schedule of its own. */
  private keepsFinish({ lane, ends, durations }: Variant, marks: Int32Array): boolean {
    const { outcomes, isSafeToShorten } = this.block;
    return ends.every((end, at) => {
      const change = durations[at] - outcomes.cells[outcomes.rowOf[end] + lane];
      return change === 0 || (change < 0 && isSafeToShorten(end) && !(marks[end] & (1 << lane)));
    });
  }

  /** Counts the risk events of one run of the last block. */
  count(lane: number, finish: number, success: boolean, tally: Tally): void {
    const { occurred } = this;
    for (let event = 0; event < occurred.length; event++)
      if (occurred[event] & (1 << lane)) tally.countRisk(event, 1, success ? 0 : 1);
    for (const event of this.ranked)
      if (!(occurred[event] & (1 << lane))) tally.finishWithout(event).add(Math.ceil(finish));
  }

  /** Schedules the runs that are waiting. It must be called before the tally is read. */
  flush(tally: Tally): void {
    const { waiting, removed } = this;
    waiting.runForFinishes(removed.length);
    removed.forEach((event, lane) => tally.finishWithout(event).add(Math.ceil(waiting.finishes[lane])));
    removed.length = 0;
  }
}
