// Schedules a block of a forecast's runs. The block kernel does that where it can. A plan whose dependencies lead back, or
// whose work shares resources, is scheduled one lane at a time behind the same interface.
import { BlockTimes } from '../base/block/block-pass.js';
import { once } from '../base/once.js';
import { OutcomeBlock } from '../nature/outcome-block.js';
import { BlockPath } from '../plan/critical-path/block-path.js';
import type { PreparedForecast } from './prepare-forecast.js';

export interface ScheduleBlock {
  /** The caller fills this in before `run`. */
  readonly outcomes: OutcomeBlock;
  /** The moment of the last event in each lane. */
  readonly finishes: Float64Array;
  /** Where `run` leaves each event's moments. Those of `lateEvents` are right only after `useFloat`. */
  readonly times: BlockTimes;
  /** The events that can be later than their early times, because some work is to be as late as possible. */
  readonly lateEvents: ReadonlySet<number>;
  /** Schedules the first `count` lanes. Gives, for each event, the lanes in which it held back the finish. */
  run(count: number): Int32Array;
  /** Like `run`, where only the finishes are wanted. */
  runForFinishes(count: number): void;
  /** Whether the finish stays put if the work with this end is shortened, in a run whose finish it did not drive. */
  readonly isSafeToShorten: (end: number) => boolean;
  /** Works out `lateEvents` in the first `count` lanes of the last `run`. It goes one lane at a time, and so is slow. */
  useFloat(count: number): void;
}

export function scheduleBlockFor(prepared: PreparedForecast): ScheduleBlock {
  const { plan, links, levelling, scheduler } = prepared;
  const path = levelling ? undefined : scheduler.run();
  if (!path || !BlockPath.suits(path)) return laneByLane(prepared, new OutcomeBlock(plan, links));

  // The durations lie in the order in which the pass reads them, so that the processor can fetch them ahead.
  const { nodeOf } = path;
  const outcomes = new OutcomeBlock(
    plan,
    links.toSorted((a, b) => nodeOf[a.end] - nodeOf[b.end]),
  );
  const block = new BlockPath(prepared.stated, path, outcomes);
  const lateEvents = new Set(path.eventsThatUseFloat());
  const useFloat = once(() => path.floatUser());
  const { rows, offsets } = block.times;
  const times = new BlockTimes(
    outcomes,
    plan.events.map((_, event) =>
      lateEvents.has(event)
        ? { row: outcomes.newRow(), offset: 0 }
        : { row: rows[event], offset: offsets[event] },
    ),
  );
  return {
    outcomes,
    finishes: block.finishes,
    times,
    lateEvents,
    run(count) {
      block.run(count);
      return block.markDrivers(count);
    },
    runForFinishes: (count) => block.run(count),
    isSafeToShorten: (end) => !block.mayDelayOthers[end],
    useFloat(count) {
      if (lateEvents.size === 0) return;
      const { cells, rowOf } = outcomes;
      for (let lane = 0; lane < count; lane++) {
        useFloat()(
          block.finishes[lane],
          (event) => cells[rows[event] + lane] + offsets[event],
          (end) => (rowOf[end] < 0 ? 0 : cells[rowOf[end] + lane]),
        );
        for (const event of lateEvents) cells[times.rows[event] + lane] = path.times[event];
      }
    },
  };
}

function laneByLane(
  { plan: { events }, scheduler }: PreparedForecast,
  outcomes: OutcomeBlock,
): ScheduleBlock {
  const outcome = new Float64Array(events.length);
  const finishes = new Float64Array(outcomes.lanes);
  const marks = new Int32Array(events.length);
  const times = new BlockTimes(
    outcomes,
    events.map(() => ({ row: outcomes.newRow(), offset: 0 })),
  );
  const schedule = (lane: number): Float64Array => {
    outcomes.read(lane, outcome);
    const pass = scheduler.run(outcome);
    finishes[lane] = pass.finish;
    return pass.times;
  };
  return {
    outcomes,
    finishes,
    times,
    lateEvents: new Set(),
    run(count) {
      const { cells } = outcomes;
      marks.fill(0);
      for (let lane = 0; lane < count; lane++) {
        const moments = schedule(lane);
        const drivers = scheduler.markDrivers();
        for (let event = 0; event < marks.length; event++) {
          cells[times.rows[event] + lane] = moments[event];
          marks[event] |= drivers[event] << lane;
        }
      }
      return marks;
    },
    runForFinishes(count) {
      for (let lane = 0; lane < count; lane++) schedule(lane);
    },
    // Where work takes turns, shortening any of it can change the order.
    isSafeToShorten: () => false,
    // The scheduler has done that already.
    useFloat() {},
  };
}
