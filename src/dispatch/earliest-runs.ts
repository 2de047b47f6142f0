import {
  type BlockPass,
  BlockSchedule,
  type BlockTime,
  type BlockTimes,
  laterBy,
} from '../base/block/block-pass.js';
import type { DelayedObservations } from '../lower/delayed-observations.js';
import type { OutcomeBlock } from '../nature/outcome-block.js';
import { type Network, NONE } from '../plan/network.js';
import { behindEachGate, type Dispatchable } from './compile/dispatchable.js';

/** Fills in `times` from `durations`, which is indexed by each link's end event. */
export type EarliestTimes = (durations: Float64Array, times: Float64Array) => void;

/** Says that `later` comes at least `lag` after `earlier`. With an `end`, the lag is that link's duration, up to `lag`. */
type StepVisitor = (later: number, earlier: number, lag: number, end?: number) => void;

/**
 * Lists a whole run of the `earliest` policy as one pass with no queue. The times equal those of a stepped run, because
 * a duration affects only what follows its end.
 */
function listSteps({ sequence, startOf, delays, waits, gateOf }: Dispatchable, visit: StepVisitor): void {
  function visitRow(event: number, row: number): void {
    for (let edge = delays.start[row]; edge < delays.start[row + 1]; edge++)
      visit(event, delays.target[edge], delays.weight[edge]);
    for (let edge = waits.start[row]; edge < waits.start[row + 1]; edge++)
      visit(event, startOf[waits.target[edge]], waits.weight[edge], waits.target[edge]);
  }

  const unopened = behindEachGate(gateOf);
  for (const event of sequence) {
    if (startOf[event] !== NONE) visit(event, startOf[event], Infinity, event);
    const companions = unopened.get(gateOf[event]);
    if (companions) {
      // The first event of a gate computes the gate's time, and passes it to the others before adding its own edges.
      visitRow(event, gateOf[event]);
      for (const companion of companions) visit(companion, event, 0);
      unopened.delete(gateOf[event]);
    }
    visitRow(event, event);
  }
}

/** Compiles the pass for one run at a time. A search plays each candidate too few times for a block to pay. */
export function earliestTimes(dispatchable: Dispatchable): EarliestTimes {
  const { sequence, delays, waits } = dispatchable;
  const most = 2 * sequence.length + delays.target.length + waits.target.length;
  const later = new Int32Array(most);
  const earlier = new Int32Array(most);
  const lag = new Float64Array(most);
  // The steps whose lag is a link's duration, up to a cap.
  const mostVarying = sequence.length + waits.target.length;
  const varyingStep = new Int32Array(mostVarying);
  const varyingEnd = new Int32Array(mostVarying);
  const varyingCap = new Float64Array(mostVarying);
  let steps = 0;
  let varying = 0;
  listSteps(dispatchable, (event, after, ticks, end) => {
    if (end !== undefined) {
      varyingStep[varying] = steps;
      varyingEnd[varying] = end;
      varyingCap[varying++] = ticks;
    }
    later[steps] = event;
    earlier[steps] = after;
    lag[steps++] = ticks;
  });

  // The final counts, as constants for the hot loops below.
  const count = steps;
  const varyingCount = varying;
  return (durations, times) => {
    for (let index = 0; index < varyingCount; index++) {
      const duration = durations[varyingEnd[index]];
      lag[varyingStep[index]] = duration < varyingCap[index] ? duration : varyingCap[index];
    }
    times.fill(0);
    for (let step = 0; step < count; step++) {
      const release = times[earlier[step]] + lag[step];
      if (release > times[later[step]]) times[later[step]] = release;
    }
  };
}

/** Compiles the pass for the block kernel, for a plan with no latency. `last` is the time of its last event. */
export function earliestBlock(
  dispatchable: Dispatchable,
  { eventCount, finish }: Network,
  block: OutcomeBlock,
): { pass: BlockPass; times: BlockTimes; last: BlockTime } {
  const { gateOf } = dispatchable;
  const schedule = new BlockSchedule(block, new Float64Array(eventCount));
  listSteps(dispatchable, (later, earlier, lag, end) => {
    const source = schedule.timeOf(earlier);
    schedule.notBefore(
      later,
      end === undefined ? laterBy(source, lag) : schedule.pass.after(source, block.rowOf[end], lag),
    );
    // The first event of a gate passes on the gate's time, and may itself come later than that.
    const isThroughGate = gateOf[later] !== NONE && gateOf[later] === gateOf[earlier];
    if (lag >= 0 && !isThroughGate) schedule.noteFollowed(earlier);
  });
  const last = schedule.lastTime();
  if (finish !== undefined) schedule.notBefore(finish, last);
  return { pass: schedule.pass, times: schedule.close(), last };
}

/** Whole runs of the `earliest` policy, from true durations to true times. Every search scores its candidates by this. */
export class EarliestRuns {
  /** The dispatcher's own times in the last run. */
  readonly observed: Float64Array;
  private readonly fillTimes: EarliestTimes;

  constructor(
    dispatchable: Dispatchable,
    private readonly observations: DelayedObservations,
  ) {
    this.fillTimes = earliestTimes(dispatchable);
    this.observed = new Float64Array(observations.delays.length);
  }

  play(outcome: Float64Array, random: () => number): Float64Array {
    const { observations, observed } = this;
    observations.begin(outcome, random);
    this.fillTimes(observations.durations, observed);
    return observations.trueTimes(observed);
  }
}
