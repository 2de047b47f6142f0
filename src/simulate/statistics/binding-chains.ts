import { type Adjacency, buildAdjacency, type EdgeVisitor, forEachEdge } from '../../base/adjacency.js';
import { NONE } from '../../base/none.js';
import type { Dispatcher } from '../../dispatch/dispatcher.js';
import { fixedInTime } from '../../lower/residual.js';
import { forEachLowerBound } from '../../plan/network.js';
import type { RehearsedTimes } from '../../run/virtual/batch-driver.js';

/**
 * Finds the events of a run that held its last event back, directly or through others. It follows the dispatcher's own reason
 * for each time: the bound, delay or wait that released the event at just that time.
 */
export class BindingChains {
  /** 1 for each event that the last `trace` reached. Gates come after the events. */
  readonly reached: Uint8Array;
  /** An event or a gate comes at least `weight` after `target`. A link always binds its end, and has the weight Infinity. */
  private readonly holders: Adjacency;
  private readonly queue: Int32Array;
  /** When each event was executed or observed, and then when each gate opened. */
  private readonly times: Float64Array;
  private readonly gates: readonly number[];

  constructor(private readonly dispatcher: Dispatcher) {
    const { dispatchable, plan } = dispatcher;
    const rowCount = dispatchable.delays.start.length - 1;
    // Nothing can move time 0 or the past, so chains stop short of them.
    const isFixedInTime = fixedInTime(plan);
    this.holders = buildAdjacency(rowCount, (add) =>
      listHolders(
        dispatcher,
        (row, holder, lag) =>
          (holder < dispatchable.eventCount && isFixedInTime(holder)) || add(row, holder, lag),
      ),
    );
    this.gates = [...new Set(dispatchable.gateOf)].filter((gate) => gate !== NONE);
    this.reached = new Uint8Array(rowCount);
    this.queue = new Int32Array(rowCount);
    this.times = new Float64Array(rowCount);
  }

  trace({ times: trueTimes, observed }: Pick<RehearsedTimes, 'times' | 'observed'>, makespan: number): void {
    const { reached, queue, times } = this;
    const { eventCount } = this.dispatcher.dispatchable;
    const { start, target, weight } = this.holders;
    times.set(observed.subarray(0, eventCount));
    for (const gate of this.gates) times[gate] = this.openingOf(gate);

    let size = 0;
    reached.fill(0);
    for (
      let last = trueTimes.indexOf(makespan);
      last >= 0 && last < eventCount;
      last = trueTimes.indexOf(makespan, last + 1)
    )
      reached[(queue[size++] = last)] = 1;
    for (let next = 0; next < size; next++) {
      const row = queue[next];
      for (let edge = start[row]; edge < start[row + 1]; edge++) {
        const holder = target[edge];
        const binds = weight[edge] === Infinity || times[row] === times[holder] + weight[edge];
        if (binds && !reached[holder]) reached[(queue[size++] = holder)] = 1;
      }
    }
  }

  private openingOf(gate: number): number {
    const { times } = this;
    const { delays, waits, startOf } = this.dispatcher.dispatchable;
    let time = 0;
    for (let edge = delays.start[gate]; edge < delays.start[gate + 1]; edge++)
      time = Math.max(time, times[delays.target[edge]] + delays.weight[edge]);
    for (let edge = waits.start[gate]; edge < waits.start[gate + 1]; edge++) {
      const end = waits.target[edge];
      time = Math.max(time, Math.min(times[end], times[startOf[end]] + waits.weight[edge]));
    }
    return time;
  }
}

function listHolders({ lowered, dispatchable }: Dispatcher, add: EdgeVisitor): void {
  const { eventCount, delays, waits, gateOf, startOf } = dispatchable;
  startOf.forEach((start, end) => start === NONE || add(end, start, Infinity));
  forEachLowerBound(lowered.stnu, (later, earlier, lag, _, bound) => {
    // Where nature's event meets a max, that is a coincidence.
    const isCoincidence = bound === 'max' && startOf[earlier] !== NONE;
    if (startOf[later] === NONE && earlier < eventCount && !isCoincidence) add(later, earlier, lag);
  });
  // The dispatcher also waits for reasons that no one constraint states, such as a lead on uncertain work.
  forEachEdge(delays, add);
  forEachEdge(waits, (row, end, longest) => {
    add(row, end, 0);
    add(row, startOf[end], longest);
  });
  gateOf.forEach((gate, event) => gate === NONE || add(event, gate, 0));
}
