import { DEFAULT_SEED, lazyStream, type Random } from '../../nature/random.js';
import type { Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import { ExecutionState } from '../execution-state.js';
import { Knowledge, type Setting } from './knowledge.js';
import { lazyList } from './lazy-list.js';
import type { PolicyView } from './policy.js';

type Window = PolicyView['enabled'][number];

/** Up to this many, making every window costs less than putting it off. */
const FEW = 8;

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
function fewWindowsOf(plan: Plan, state: ExecutionState): Window[] {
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

/** The first of `enabledInOrder`. Events that were released before now tie, whatever the heap says. */
function soonest({ enabled, now, rank }: ExecutionState): number {
  let { first } = enabled;
  if (enabled.firstTime >= now) return first;
  for (let place = 1; place < enabled.size; place++) {
    const event = enabled.events[place];
    if (rank[event] < rank[first] && enabled.timeOf(event) <= now) first = event;
  }
  return first;
}

/** Goes up by one when a link starts or ends. */
const linkChangesOf = ({ runningLinks, happened, unexecuted }: ExecutionState): number =>
  runningLinks + 2 * (happened + unexecuted);

/** The views of one run. What a policy does not read is not worked out. */
export class RunViews {
  /** Each event so far and its time, from which a view that was kept can still be read after the run moves on. */
  private readonly log: number[] = [];
  private isOver = false;
  private running: PolicyView['running'] = [];
  private linkChanges = NaN;
  private imagined?: { happened: number; now: number; draw: ReturnType<Knowledge['futures']> };
  private imagination?: Random;

  constructor(
    private readonly setting: Setting,
    private readonly knowledge: Knowledge,
    private readonly indexOf: ReadonlyMap<string, number>,
    private readonly state: ExecutionState,
    private readonly random: Random,
  ) {}

  /** Says that the state now belongs to another run. */
  end(): void {
    this.isOver = true;
  }

  current(): PolicyView {
    const { state, log, timeOf, random, imagine } = this;
    const { plan } = this.setting;
    const { now, happened, runningLinks } = state;
    for (let place = log.length >> 1; place < happened; place++) {
      log.push(state.history[place], state.times[state.history[place]]);
    }
    const linkChanges = linkChangesOf(state);
    if (linkChanges !== this.linkChanges) {
      this.linkChanges = linkChanges;
      this.running =
        runningLinks === 0
          ? []
          : lazyList(runningLinks, () =>
              this.runningIn(this.isCurrent(linkChanges) ? state : this.stateAt(happened, now)),
            );
    }
    const { size } = state.enabled;
    const enabled =
      size <= FEW
        ? fewWindowsOf(plan, state)
        : lazyList(
            size,
            () => windowsOf(plan, this.stateAt(happened, now)),
            windowOf(plan, state, soonest(state)),
          );
    const deadline = toUnits(state.deadline, plan.tick);
    return {
      now: toUnits(now, plan.tick),
      enabled,
      deadline,
      running: this.running,
      plan,
      timeOf,
      random,
      imagine,
    };
  }

  private readonly timeOf = (name: string): number | undefined => {
    const event = this.indexOf.get(name);
    if (event === undefined || !this.state.hasHappened(event)) return undefined;
    return toUnits(this.knowledge.timeOf(this.state, event), this.setting.plan.tick);
  };

  private readonly imagine = (): Record<string, number> => {
    const { happened, now } = this.state;
    const { constraints, network, tick } = this.setting.plan;
    if (this.imagined?.happened !== happened || this.imagined.now !== now) {
      this.imagined = { happened, now, draw: this.knowledge.futures(this.state) };
    }
    const [seed, run] = this.random.key ?? [DEFAULT_SEED, 0];
    const outcome = new Float64Array(network.eventCount);
    this.imagined.draw((this.imagination ??= lazyStream(seed, run, 'imagine')), outcome);
    const durations = constraints.flatMap(({ name, contingent, begun, role }, index) => {
      if (contingent)
        return role === 'fact' ? [] : [[name, toUnits(outcome[network.to[index]], tick)] as const];
      return begun ? [[name, begun.elapsed] as const] : [];
    });
    return Object.fromEntries(durations);
  };

  private isCurrent(linkChanges: number): boolean {
    return !this.isOver && linkChangesOf(this.state) === linkChanges;
  }

  private runningIn(state: ExecutionState): PolicyView['running'][number][] {
    const { plan, links } = this.setting;
    return links
      .filter(({ start, end }) => state.hasHappened(start) && !state.hasHappened(end))
      .map(({ constraint, start }) => {
        const { min, max } = constraint.begun?.stated ?? constraint;
        return {
          link: constraint.name,
          since: toUnits(this.knowledge.timeOf(state, start), plan.tick),
          min,
          max,
        };
      });
  }

  private stateAt(happened: number, now: number): ExecutionState {
    const { state, log } = this;
    if (!this.isOver && state.happened === happened && state.now === now) return state;
    const then = new ExecutionState(state.dispatchable);
    while (then.happened < happened) then.record(log[2 * then.happened], log[2 * then.happened + 1]);
    then.now = now;
    return then;
  }
}
