// Schedules a block of a forecast's runs. The block kernel does that where it can. A plan whose dependencies lead back, or
// whose work shares resources, is scheduled one lane at a time behind the same interface.
import { OutcomeBlock } from '../nature/outcome-block.js';
import { BlockPath } from '../plan/critical-path/block-path.js';
import type { PreparedForecast } from './prepare-forecast.js';

export interface ScheduleBlock {
  /** The caller fills this in before `run`. */
  readonly outcomes: OutcomeBlock;
  /** The moment of the last event in each lane. */
  readonly finishes: Float64Array;
  /** Schedules the first `count` lanes. Gives, for each event, the lanes in which it held back the finish. */
  run(count: number): Int32Array;
  /** Like `run`, where only the finishes are wanted. */
  runForFinishes(count: number): void;
  /** Whether the finish stays put if the work with this end is shortened, in a run whose finish it did not drive. */
  readonly isSafeToShorten: (end: number) => boolean;
  /** When an event came in a lane of the last `run`. */
  timeOf(event: number, lane: number): number;
  /** The same for as many lanes as `times` has room for. */
  readEvent(event: number, times: Float64Array): void;
}

export function scheduleBlockFor(prepared: PreparedForecast): ScheduleBlock {
  const { plan, links, levelling, scheduler } = prepared;
  const outcomes = new OutcomeBlock(plan, links);
  const path = levelling ? undefined : scheduler.run();
  if (!path || !BlockPath.suits(path)) return laneByLane(prepared, outcomes);

  const block = new BlockPath(prepared.stated, path, outcomes);
  const useFloat = path.floatUser();
  // The events that may be as late as possible. Each lane's are worked out by `path`, when one is first asked for.
  const late = new Map(path.eventsThatUseFloat().map((event) => [event, new Float64Array(outcomes.lanes)]));
  let settled = 0;
  const timeOf = (event: number, lane: number): number => {
    const lateTimes = late.size > 0 && late.get(event);
    if (!lateTimes) return block.times.timeOf(event, lane);
    if (!(settled & (1 << lane))) {
      useFloat(
        block.finishes[lane],
        (each) => block.times.timeOf(each, lane),
        (end) => (outcomes.rowOf[end] < 0 ? 0 : outcomes.durations[outcomes.rowOf[end] + lane]),
      );
      for (const [each, times] of late) times[lane] = path.times[each];
      settled |= 1 << lane;
    }
    return lateTimes[lane];
  };
  return {
    outcomes,
    finishes: block.finishes,
    run(count) {
      settled = 0;
      block.run(outcomes.durations, count);
      return block.markDrivers(outcomes.durations, count);
    },
    runForFinishes: (count) => block.run(outcomes.durations, count),
    isSafeToShorten: (end) => !block.mayDelayOthers[end],
    timeOf,
    readEvent(event, times) {
      if (!late.has(event)) return block.times.readEvent(event, times);
      for (let lane = 0; lane < times.length; lane++) times[lane] = timeOf(event, lane);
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
  const times: Float64Array[] = [];
  const schedule = (lane: number): Float64Array => {
    outcomes.read(lane, outcome);
    const pass = scheduler.run(outcome);
    finishes[lane] = pass.finish;
    return pass.times;
  };
  return {
    outcomes,
    finishes,
    run(count) {
      marks.fill(0);
      for (let lane = 0; lane < count; lane++) {
        (times[lane] ??= new Float64Array(events.length)).set(schedule(lane));
        const drivers = scheduler.markDrivers();
        for (let event = 0; event < marks.length; event++) marks[event] |= drivers[event] << lane;
      }
      return marks;
    },
    runForFinishes(count) {
      for (let lane = 0; lane < count; lane++) schedule(lane);
    },
    // Where work takes turns, shortening any of it can change the order.
    isSafeToShorten: () => false,
    timeOf: (event, lane) => times[lane][event],
    readEvent(event, ofEvent) {
      for (let lane = 0; lane < ofEvent.length; lane++) ofEvent[lane] = times[lane][event];
    },
  };
}
