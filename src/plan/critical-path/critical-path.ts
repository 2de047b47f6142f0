// The critical path method, with a calendar for each activity and lag. It knows every duration beforehand, as scheduling
// tools do: a lead counts from the real end, and a finish that is held back delays the start.
//
//   const pass = new CriticalPath(plan);    // Compiles once. Give it the plan as stated, with its `progress`.
//   pass.run();                             // The planned schedule, at the most likely durations.
//   pass.run(outcome);                      // One run, with no allocation. False if the dependencies form a cycle.
//   const { start, end } = pass.tasks[0];   // `pass.times[start]` and `pass.times[end]` are its start and finish.
//   pass.timeline.timeOf(pass.finish);      // A moment in the plan's unit. `timeline.dateOf` gives its true date.
//   pass.markDrivers()[end];                // 1 if the task drove the finish of the last run.
//   pass.lateTimes();                       // For the last run. `pass.floatOf(task, late)` is a task's total float.
//
// All times are "moments" (timeline.ts), which can be compared and sorted. Keep a percentile as a moment until it is
// dated, since the plan's own time cannot tell Saturday from Friday evening. An outcome is as `outcomesOf` fills it.
// An upper bound from the origin moves nothing, and only gives negative float.
//
// Resources can be levelled on top in two ways. One is to compile with further `orderings`. The other is to call
// `begin(outcome)`, then `place` each node after those in `nodesBefore`, and then `end()`.

import { type Activity, deadlineOf, piecesOfWork } from '../activities.js';
import { asWritten } from '../as-written.js';
import type { WorkClock } from '../dates/work-clock.js';
import { NONE } from '../network.js';
import type { Plan } from '../plan.js';
import { toTicks } from '../time.js';
import { before, type EventRules, Kernel } from './kernel.js';
import { knownMoments } from './known-moments.js';
import { type Step, stepsOf, sweepOf } from './steps.js';
import { Timeline } from './timeline.js';

export interface PassOptions {
  /** Further finish-to-start orderings, each from the end event of one task to the start event of another. */
  readonly orderings?: readonly { readonly from: number; readonly to: number }[];
  /** Starts all work as soon as it can, even work that is to be as late as possible. */
  readonly allEarly?: boolean;
}

/**
 * A minute is not an exact decimal of an hour, so working times carry rounding errors. Differences up to this many
 * hours are ignored.
 */
const ROUNDING = 1e-3;

export class CriticalPath implements EventRules {
  readonly timeline: Timeline;
  /** The activities, and then the uncertain durations under `constraints`. */
  readonly tasks: readonly Activity[];
  /** The moment of each event in the last run. */
  readonly times: Float64Array;
  /** The moment of the last event in the last run. */
  finish = 0;
  /** The moment of the plan's deadline, if it has one. */
  readonly deadline: number | undefined;
  /** The present moment. No event that is still to come is earlier. */
  readonly now: number;
  /** The moments of the origin and of what has happened. NaN for the other events. */
  readonly known: Float64Array;
  /** No event is placed before its floor. A caller may raise floors, or lower `ceilings`, before a run. */
  readonly floors: Float64Array;
  readonly ceilings: Float64Array;
  readonly startClocks: (WorkClock | null)[];
  readonly endClocks: (WorkClock | null)[];
  readonly ownClocks: (WorkClock | null)[];
  /** Moments this close count as the same. */
  readonly rounding: number;
  /** The steps of all the plan's constraints. */
  readonly statedSteps: readonly Step[];

  /** The steps that can move an event, with those of the caller's orderings. */
  private readonly steps: readonly Step[];
  private readonly attempts: Attempt[] = [];
  private attempt: Attempt;
  /** The tasks that are to be as late as possible, by the float that they use up. */
  private readonly delayed: Record<'free' | 'total', Activity[]> = { free: [], total: [] };
  /** The times before any task was made as late as possible. */
  private readonly soonest: Float64Array;
  private readonly scratch: Float64Array;
  private readonly marks: Uint8Array;
  private eventsByNode?: number[][];

  constructor(
    private readonly plan: Plan,
    { orderings = [], allEarly }: PassOptions = {},
  ) {
    const { constraints, calendar, unit, tick, events } = plan;
    const timeline = (this.timeline = new Timeline(plan));
    ({ now: this.now, known: this.known } = knownMoments(plan, timeline));
    const deadline = deadlineOf(plan);
    this.deadline = deadline && timeline.momentOf(asWritten(deadline).max, 'finish', plan.dates?.deadline);
    this.rounding = calendar && unit === 'h' && !timeline.isReal ? toTicks(ROUNDING, tick) : 0;
    this.tasks = piecesOfWork(plan);
    this.floors = this.known.map((moment) => (Number.isNaN(moment) ? this.now : moment));
    this.ceilings = this.known.map(() => Infinity);
    this.times = this.floors.slice();
    this.scratch = this.floors.slice();
    this.marks = new Uint8Array(events.length);
    this.startClocks = events.map(() => null);
    this.endClocks = events.map(() => null);
    this.ownClocks = events.map(() => null);
    for (const task of this.tasks) {
      const { kind, contingent, min, side, usesFloat, calendar } = asWritten(constraints[task.index]);
      const clock = kind === 'activity' ? timeline.clockOf(calendar) : null;
      const takesTime = contingent || min > 0;
      if (takesTime) this.endClocks[task.end] = this.endClocks[plan.network.to[task.index]] = clock;
      else if (side === 'finish') this.endClocks[task.start] = this.endClocks[task.end] = clock;
      if (this.isKnown(task.start)) continue;
      // A milestone with no side keeps the moment of what drives it.
      if (takesTime || side === 'start') this.startClocks[task.start] = this.ownClocks[task.end] = clock;
      if (usesFloat && !allEarly) this.delayed[usesFloat].push(task);
    }
    this.endClocks.forEach((clock, event) => {
      this.ownClocks[event] ??= this.startClocks[event] ?? clock;
      if (clock && !this.isKnown(event)) this.floors[event] = clock.nextFinish(this.now);
    });
    // Exposed work that has yet to start may take no time, and then it does not wait for its calendar.
    for (const { index, start, end } of this.tasks) {
      if (constraints[index].exposure && !this.isKnown(start) && !this.isKnown(end))
        this.floors[end] = this.floors[plan.network.to[index]] = this.now;
    }
    this.soonest =
      this.delayed.free.length + this.delayed.total.length > 0 ? this.floors.slice() : this.times;
    const added = orderings.map(({ from, to }): Step => ({
      from,
      to,
      gap: 0,
      clock: null,
      kind: 'lag',
      constraint: NONE,
    }));
    this.statedSteps = stepsOf(plan, timeline);
    this.steps = [...this.statedSteps, ...added].filter(
      ({ from, to }) => !(this.isKnown(from) && this.isKnown(to)),
    );
    this.attempt = this.attemptAt(0);
  }

  /** Places every event as early as it can be. Returns false if the dependencies form a cycle. */
  run(outcome?: Float64Array): boolean {
    for (let level = 0; level < ATTEMPTS; level++) {
      this.begin(outcome, level);
      if (!this.attempt.kernel.settle(this.times)) continue;
      this.end();
      if (this.soonest !== this.times) this.useUpFloat();
      return true;
    }
    return false;
  }

  /**
   * Makes a function that completes a run whose early times and finish are already known, by making work as late as
   * possible. It asks only for the times and durations that bear on that work, and only `eventsThatUseFloat` are then right.
   */
  floatUser(): (finish: number, timeOf: (event: number) => number, ticksAt: (end: number) => number) => void {
    const { kernel, upperBounds } = this.attempts[0];
    const movable = new Set(this.eventsThatUseFloat());
    const isNear = ({ from, to }: Step): boolean => movable.has(from) || movable.has(to);
    const { steps } = kernel.sweep;
    const events = new Set([
      ...movable,
      ...[...steps, ...upperBounds].filter(isNear).flatMap(({ from, to }) => [from, to]),
    ]);
    const drawn = [...steps.keys()].filter((step) => isNear(steps[step]) && kernel.drawnEnds[step] !== NONE);
    return (finish, timeOf, ticksAt) => {
      this.attempt = this.attempts[0];
      this.finish = finish;
      for (const event of events) this.times[event] = timeOf(event);
      kernel.setSomeDurations(drawn, ticksAt);
      this.useUpFloat();
    };
  }

  /** The events that may be later than their early times, because some work is to be as late as possible. */
  eventsThatUseFloat(): number[] {
    const { delayed, nodeOf } = this;
    const nodes = new Set(delayed.free.map(({ start }) => nodeOf[start]));
    return [...nodeOf.keys()].filter((event) => delayed.total.length > 0 || nodes.has(nodeOf[event]));
  }

  /** The steps with which every run begins. */
  get firstKernel(): Kernel {
    return this.attempts[0].kernel;
  }

  /** Starts a run whose nodes the caller will `place` one by one. */
  begin(outcome?: Float64Array, level = 0): void {
    this.attempt = this.attemptAt(level);
    this.attempt.kernel.setDurations(outcome);
    this.times.set(this.floors);
  }

  /** A node is the events of one activity, or an event of none. In order of number, each follows those it depends on. */
  get nodeCount(): number {
    return this.attempts[0].kernel.sweep.firstStep.length - 1;
  }

  /** The node of each event. An activity that has started is in the node of its end. */
  get nodeOf(): Int32Array {
    return this.attempts[0].kernel.sweep.nodeOf;
  }

  /** Whether placing each node once is enough. It is not where dependencies or maximum lags lead back to a node. */
  get isAcyclic(): boolean {
    return this.attempts[0].kernel.sweep.settlesAtOnce;
  }

  /** The nodes that must be placed before this one. */
  nodesBefore(node: number): number[] {
    const { steps, firstStep, nodeOf } = this.attempts[0].kernel.sweep;
    const sources = steps.slice(firstStep[node], firstStep[node + 1]).map(({ from }) => nodeOf[from]);
    return [...new Set(sources)].filter((source) => source !== node);
  }

  /** Places a node as early as it can be, but with nothing before `notBefore`. It may be placed again, to try another. */
  place(node: number, notBefore = -Infinity): void {
    const { kernel } = this.attempt;
    const { firstStep, nodeOf } = kernel.sweep;
    const events = (this.eventsByNode ??= groupEvents(nodeOf, this.nodeCount))[node];
    for (let at = 0; at < events.length; at++) {
      const event = events[at];
      this.times[event] = this.isKnown(event) ? this.known[event] : Math.max(this.floors[event], notBefore);
    }
    kernel.apply(this.times, firstStep[node], firstStep[node + 1]);
  }

  /** Ends a run, and sets `finish`. */
  end(): void {
    const { times } = this;
    let finish = 0;
    for (let event = times.length - 1; event >= 0; event--) if (times[event] > finish) finish = times[event];
    this.finish = finish;
    if (this.soonest !== times) this.soonest.set(times);
  }

  /**
   * Marks with 1 each event from which a chain of binding dependencies led to the finish of the last run. A task drove
   * the finish if its end is marked. The next call reuses the array.
   */
  markDrivers(): Uint8Array {
    const { marks, soonest, rounding } = this;
    const last = this.finish - rounding;
    for (let event = 0; event < marks.length; event++) marks[event] = soonest[event] >= last ? 1 : 0;
    this.attempt.kernel.markBinding(marks, soonest, rounding);
    return marks;
  }

  /** The steps of the last run that leave no slack between their events. */
  bindingSteps(): Step[] {
    const { kernel } = this.attempt;
    return kernel.sweep.steps.filter((_, step) => kernel.binds(step, this.times, this.rounding));
  }

  /** The latest moments that keep every upper bound and the deadline or, without one, the finish of the last run. */
  lateTimes(
    horizon = this.deadline ?? this.finish,
    late: Float64Array = new Float64Array(this.times.length),
  ): Float64Array {
    const { kernel } = this.attempt;
    this.applyUpperBounds(late.fill(horizon));
    kernel.settleBackwards(late);
    for (let event = 0; event < late.length; event++)
      if (this.isKnown(event)) late[event] = this.known[event];
    return late;
  }

  /** A task's total float in its own calendar, in the plan's unit. `late` is from `lateTimes`. */
  floatOf({ index, start, end }: Activity, late: Float64Array): number {
    const { calendar } = this.plan.constraints[index];
    const slackOf = (event: number): number =>
      Math.abs(late[event] - this.times[event]) <= this.rounding
        ? 0
        : this.timeline.between(this.times[event], late[event], calendar);
    return Math.min(slackOf(end), this.isKnown(start) ? Infinity : slackOf(start));
  }

  /** How long after a moment an event came in the last run. Time in which its activity's calendar rests is left out. */
  timeSince(moment: number, event: number): number {
    const clock = this.ownClocks[event];
    return clock ? clock.workedBy(this.times[event]) - clock.workedBy(moment) : this.times[event] - moment;
  }

  isKnown(event: number): boolean {
    return !Number.isNaN(this.known[event]);
  }

  /** Lowers `late` to the upper bounds that the early times did not have to keep. */
  private applyUpperBounds(late: Float64Array): void {
    for (const { from, to, gap, clock } of this.attempt.upperBounds) {
      const limit = before(clock, this.times[to], gap);
      // An event that only waits for its calendar keeps the bound, so what precedes it has no negative float.
      const isKept = this.timeSince(limit, from) <= 0;
      late[from] = Math.min(late[from], isKept ? Math.max(limit, this.times[from]) : limit);
    }
  }

  /** Delays the tasks that are to be as late as possible. The finish stays where it is. */
  private useUpFloat(): void {
    const { times, scratch: late, delayed, attempt } = this;
    const { kernel } = attempt;
    if (delayed.total.length > 0) {
      this.lateTimes(this.finish, late);
      for (const { start } of delayed.total)
        times[start] = Math.max(times[start], this.lastStart(start, late[start]));
      kernel.settle(times);
    }
    if (delayed.free.length === 0) return;
    const { steps, firstStep, nodeOf } = kernel.sweep;
    this.applyUpperBounds(late.fill(this.finish));
    for (const [{ start }, leaving] of (attempt.stepsOutOfDelayed ??= stepsOutOf(delayed.free, kernel))) {
      const node = nodeOf[start];
      for (const step of leaving) {
        const { from, to } = steps[step];
        late[from] = Math.min(
          late[from],
          kernel.latestSource(step, (nodeOf[to] === node ? late : times)[to]),
        );
      }
      times[start] = Math.max(times[start], this.lastStart(start, late[start]));
      kernel.apply(times, firstStep[node], firstStep[node + 1]);
    }
  }

  /** The last moment, up to `limit`, at which the work of a start event can begin without waiting for its calendar. */
  private lastStart(start: number, limit: number): number {
    const clock = this.startClocks[start];
    if (!clock || clock.startAt(clock.workedBy(limit)) === limit) return limit;
    return clock.startAt(clock.workedBy(limit) - 60);
  }

  /** If the steps contradict each other, the upper bounds are dropped, and then the rule that work runs without a pause. */
  private attemptAt(level: number): Attempt {
    if (this.attempts[level]) return this.attempts[level];
    const { plan } = this;
    const isUpperBound = ({ kind, gap, constraint }: Step): boolean =>
      kind === 'limit' || (kind !== 'drag' && gap < 0 && !plan.constraints[constraint].fixed);
    const holds = (step: Step): boolean =>
      !this.isKnown(step.to) && (level < 1 || !isUpperBound(step)) && (level < 2 || step.kind !== 'drag');
    return (this.attempts[level] = {
      kernel: new Kernel(plan, this.timeline, sweepOf(plan, this.steps.filter(holds)), this),
      upperBounds: this.steps.filter((step) => !holds(step) && isUpperBound(step)),
    });
  }
}

const ATTEMPTS = 3;

interface Attempt {
  readonly kernel: Kernel;
  /** The steps that the early times may miss. They bound only the late times. */
  readonly upperBounds: readonly Step[];
  stepsOutOfDelayed?: [Activity, number[]][];
}

/** Lists the steps that leave each task's events. Both the tasks and their steps are given last first. */
function stepsOutOf(
  tasks: readonly Activity[],
  { sweep: { steps, nodeOf } }: Kernel,
): [Activity, number[]][] {
  const byNode = new Map(
    tasks.map((task): [number, [Activity, number[]]] => [nodeOf[task.start], [task, []]]),
  );
  for (let step = steps.length - 1; step >= 0; step--) byNode.get(nodeOf[steps[step].from])?.[1].push(step);
  return [...byNode].sort(([a], [b]) => b - a).map(([, entry]) => entry);
}

function groupEvents(nodeOf: Int32Array, nodeCount: number): number[][] {
  const events = Array.from({ length: nodeCount }, (): number[] => []);
  nodeOf.forEach((node, event) => events[node].push(event));
  return events;
}
