import { bucketElimination } from '../../check/bucket-elimination.js';
import { buildDistanceGraph } from '../../check/distance-graph.js';
import { strongTimetable } from '../../explain/strong/timetable.js';
import { linksOf, type Network, NONE, withOwnBounds } from '../../plan/network.js';
import { compile } from '../compile/compile.js';
import type { Dispatchable } from '../compile/dispatchable.js';
import { earliestTimes } from '../earliest-times.js';
import { ExecutionState } from '../execution-state.js';
import { SAFE_STRATEGIES, type Strategy } from './strategy.js';
import { uncompiled } from '../compile/uncompiled.js';

/** Acts as soon as the plan's own lower bounds allow. It keeps its own state, which knows nothing derived. */
export function greedy(network: Network, origin: number): Strategy {
  const own = new ExecutionState(uncompiled(network, origin));
  return {
    reset: () => own.reset(),
    decide(state, decision) {
      while (own.happened < state.happened) {
        const event = state.history[own.happened];
        own.record(event, state.times[event]);
      }
      own.now = state.now;
      SAFE_STRATEGIES.earliest.decide(own, decision);
    },
  };
}

/** Keeps to one timetable whatever it observes: the strong one, or else the earliest for typical durations. */
export function fixed(
  network: Network,
  { origin, sequence, startOf }: Dispatchable,
  typical: Float64Array,
): Strategy {
  const timetable = strongTimetable(network) ?? timetableFor(network, origin, typical);
  const agenda = [...sequence]
    .filter((event) => startOf[event] === NONE)
    .sort((a, b) => timetable[a] - timetable[b]);
  let next = 0;
  return {
    reset: () => void (next = 0),
    decide(state, decision) {
      while (state.hasHappened(agenda[next])) next++;
      decision.event = agenda[next];
      decision.at = Math.max(state.now, timetable[agenda[next]]);
    },
  };
}

function timetableFor(network: Network, origin: number, durations: Float64Array): Float64Array {
  const certain = withOwnBounds(network);
  for (const link of linksOf(network)) certain.min[link] = certain.max[link] = durations[network.to[link]];
  const elimination = bucketElimination(buildDistanceGraph(certain));
  const times = new Float64Array(network.eventCount);
  const dispatchable = elimination.cycle ? uncompiled(network, origin) : compile(elimination, origin);
  earliestTimes(dispatchable)(durations, times);
  return times;
}
