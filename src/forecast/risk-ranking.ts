// Draws the risks of a forecast's runs, and schedules each run again without each risk that occurred in it.
import type { OutcomeBlock } from '../nature/outcome-block.js';
import type { RiskDraws } from '../nature/risks/risk-draws.js';
import type { Tally } from '../simulate/statistics/tally.js';
import type { PreparedForecast } from './prepare-forecast.js';
import { type ScheduleBlock, scheduleBlockFor } from './schedule-block.js';

export class RiskRanking {
  /** The lanes of the last block in which some work used up its attempts. */
  usedUp = 0;
  /** For each risk event, the lanes of the last block in which it occurred. */
  private readonly occurred: Int32Array;
  private readonly ranked: readonly number[];
  private readonly outcome: Float64Array;
  private readonly without: Float64Array;
  /** Runs with one event removed wait here until they fill a block. `removed` has the event of each lane. */
  private readonly variants: ScheduleBlock;
  private readonly removed: number[] = [];

  constructor(
    prepared: PreparedForecast,
    private readonly risks: RiskDraws,
  ) {
    this.ranked = prepared.ranked;
    this.occurred = new Int32Array(risks.events.length);
    this.outcome = new Float64Array(prepared.plan.events.length);
    this.without = this.outcome.slice();
    this.variants = scheduleBlockFor(prepared);
  }

  /** Applies the risks to a block that holds first attempts. */
  apply(block: OutcomeBlock, from: number, count: number, tally: Tally): void {
    const { risks, outcome, without, occurred, variants, removed } = this;
    const { events } = risks;
    this.usedUp = 0;
    occurred.fill(0);
    events.forEach((_, event) => tally.countRisk(event, 0, 0));
    for (let lane = 0; lane < count; lane++) {
      block.read(lane, outcome);
      risks.apply(from + lane, outcome);
      block.write(lane, outcome);
      if (risks.usedUp().length > 0) this.usedUp |= 1 << lane;
      for (let event = 0; event < events.length; event++)
        if (risks.occurred(events[event])) occurred[event] |= 1 << lane;
      for (const event of this.ranked) {
        if (!(occurred[event] & (1 << lane))) continue;
        without.set(outcome);
        risks.remove(events[event], without);
        variants.outcomes.write(removed.length, without);
        if (removed.push(event) === variants.outcomes.lanes) this.flush(tally);
      }
    }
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
    const { variants, removed } = this;
    variants.runForFinishes(removed.length);
    removed.forEach((event, lane) => tally.finishWithout(event).add(Math.ceil(variants.finishes[lane])));
    removed.length = 0;
  }
}
