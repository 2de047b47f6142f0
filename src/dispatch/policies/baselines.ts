import { buildAdjacency, positions } from '../../base/adjacency.js';
import { EventHeap } from '../../base/event-heap.js';
import { InputError } from '../../base/input-error.js';
import { NONE } from '../../base/none.js';
import { isControllable } from '../../check/decide.js';
import { strongTimetable } from '../../explain/strong/timetable.js';
import { hardBounds, plainWaits } from '../../lower/hard-bounds.js';
import { lower, withoutLatency } from '../../lower/latency.js';
import { typicalOutcome } from '../../nature/links.js';
import { activitiesOf } from '../../plan/activities.js';
import { forEachLowerBound, withOwnBounds } from '../../plan/network.js';
import { withNetwork } from '../../plan/plan.js';
import { toTicks } from '../../plan/time.js';
import type { Dispatchable } from '../compile/dispatchable.js';
import type { Dispatcher } from '../dispatcher.js';
import { earliestTimes } from '../earliest-runs.js';
import { ExecutionState } from '../execution-state.js';
import { compileForRuns } from '../hard-rules.js';
import { SAFE_STRATEGIES, type Strategy } from './strategy.js';

/** Acts as soon as the plan's plain waits allow. It keeps its own execution state, which ignores leads and targets. */
export function greedy(dispatcher: Dispatcher): Strategy {
  const own = new ExecutionState(waitingOnly(dispatcher));
  return {
    supervised: 'never',
    decide(state, decision) {
      own.catchUpWith(state);
      SAFE_STRATEGIES.earliest.decide(own, decision);
    },
  };
}

/**
 * Follows one timetable whatever it observes: a strongly controllable one if there is one, or else the earliest for
 * typical durations.
 */
export function fixed(dispatcher: Dispatcher): Strategy {
  const { sequence, startOf } = dispatcher.dispatchable;
  const timetable = strongTimetable(dispatcher.plan.network) ?? typicalTimetable(dispatcher);
  const agenda = [...sequence]
    .filter((event) => startOf[event] === NONE)
    .sort((a, b) => timetable[a] - timetable[b]);
  let next = 0;
  return {
    supervised: 'never',
    reset() {
      next = 0;
    },
    decide(state, decision) {
      while (state.hasHappened(agenda[next])) next++;
      decision.event = agenda[next];
      decision.at = Math.max(state.now, timetable[agenda[next]]);
    },
  };
}

/**
 * Starts each action of a PDDL plan when its planner said, whatever it observes. An exact duration ends on time, and
 * a barrier comes as soon as the events before it have.
 */
export function planner({ plan, dispatchable }: Dispatcher): Strategy {
  const { constraints, network, tick } = plan;
  const { sequence, startOf, eventCount } = dispatchable;
  const planned = new Map<number, number>();
  constraints.forEach(({ action }, index) => {
    if (action) planned.set(network.from[index], toTicks(action.plannedStart, tick));
  });
  if (planned.size === 0)
    throw new InputError('the policy planner keeps the start times of a PDDL plan, and this plan has none');
  const ofActivities = new Set(activitiesOf(plan).flatMap(({ start, end }) => [start, end]));
  const followers = buildAdjacency(eventCount, (add) =>
    constraints.forEach(({ kind }, index) => {
      const to = network.to[index];
      const waits = kind === 'activity' || (kind === 'after' && !ofActivities.has(to));
      if (waits && startOf[to] === NONE) add(network.from[index], to, network.min[index]);
    }),
  );
  const agenda = new EventHeap(positions(sequence));
  const blockers = new Int32Array(eventCount);
  const releasedAt = new Float64Array(eventCount);
  let seen = 0;
  return {
    supervised: 'never',
    reset() {
      seen = 0;
      agenda.clear();
      blockers.fill(0);
      releasedAt.fill(0);
      for (const follower of followers.target) blockers[follower]++;
      for (const event of sequence)
        if (startOf[event] === NONE && blockers[event] === 0) agenda.set(event, planned.get(event) ?? 0);
    },
    decide(state, decision) {
      const { start, target, weight } = followers;
      for (; seen < state.happened; seen++) {
        const event = state.history[seen];
        for (let edge = start[event]; edge < start[event + 1]; edge++) {
          const next = target[edge];
          releasedAt[next] = Math.max(releasedAt[next], state.times[event] + weight[edge]);
          if (--blockers[next] === 0) agenda.set(next, releasedAt[next]);
        }
      }
      while (agenda.first !== NONE && state.hasHappened(agenda.first)) agenda.delete(agenda.first);
      decision.event = agenda.first;
      decision.at = Math.max(state.now, agenda.firstTime);
    },
  };
}

function waitingOnly({ plan, hard }: Dispatcher): Dispatchable {
  const stnu = withOwnBounds(lower(plainWaits(hard.network())).stnu);
  // Latency can turn a wait into a lead, and this policy waits for every observation.
  forEachLowerBound(stnu, (_later, _earlier, lag, constraint, bound) => {
    if (lag < 0) stnu[bound][constraint] = 0;
  });
  return compileForRuns(stnu, plan);
}

function typicalTimetable({ plan, links }: Dispatcher): Float64Array {
  const durations = typicalOutcome(plan, links);
  const certain = withoutLatency(withOwnBounds(plan.network));
  for (const { index, end } of links) certain.min[index] = certain.max[index] = durations[end];
  // If typical durations miss a target, the timetable keeps to the hard bounds alone.
  const stnu = isControllable(certain) ? certain : withoutLatency(hardBounds(withNetwork(plan, certain)));
  const times = new Float64Array(stnu.eventCount);
  earliestTimes(compileForRuns(stnu, plan))(durations, times);
  return times;
}
