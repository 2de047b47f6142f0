import type { Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import type { ExecutionState } from '../execution-state.js';
import type { PolicyView } from './policy.js';

type Window = PolicyView['enabled'][number];

/** Up to this many, making every window costs less than putting it off. */
export const FEW = 8;

function windowOf({ events, tick }: Plan, state: ExecutionState, event: number): Window {
  return {
    event: events[event],
    earliest: toUnits(state.earliest(event), tick),
    latest: toUnits(state.latest(event), tick),
  };
}

/** The enabled events and their windows in the plan's own terms, the soonest first. */
export function windowsOf(plan: Plan, state: ExecutionState): Window[] {
  return state.enabledInOrder().map((event) => windowOf(plan, state, event));
}

const inOrder = new Int32Array(FEW);

/** The same by insertion, which costs little because the heap is nearly in order. */
export function fewWindowsOf(plan: Plan, state: ExecutionState): Window[] {
  const { enabled, rank } = state;
  const { size, events } = enabled;
  for (let next = 0; next < size; next++) {
    const event = events[next];
    const earliest = state.earliest(event);
    let place = next;
    for (; place > 0; place--) {
      const other = inOrder[place - 1];
      if ((state.earliest(other) - earliest || rank[other] - rank[event]) < 0) break;
      inOrder[place] = other;
    }
    inOrder[place] = event;
  }
  const windows = new Array<Window>(size);
  for (let place = 0; place < size; place++) windows[place] = windowOf(plan, state, inOrder[place]);
  return windows;
}

/** The first of them. Events that were released before now tie, whatever the heap says. */
export function firstWindowOf(plan: Plan, state: ExecutionState): Window {
  const { enabled, now, rank } = state;
  let { first } = enabled;
  for (let place = 1; enabled.firstTime < now && place < enabled.size; place++) {
    const event = enabled.events[place];
    if (rank[event] < rank[first] && enabled.timeOf(event) <= now) first = event;
  }
  return windowOf(plan, state, first);
}
