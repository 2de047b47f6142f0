import { slopeOf } from '../as-written.js';
import type { WorkClock } from '../dates/work-clock.js';
import { nodeOnCycle } from '../link-forest.js';
import { NONE } from '../network.js';
import type { Plan } from '../plan.js';
import { toUnits } from '../time.js';
import type { Step, Sweep } from './steps.js';
import type { Timeline } from './timeline.js';

/** What the steps need to know of each event. */
export interface EventRules {
  /** The early times. */
  readonly times: Float64Array;
  /** No step moves an event past its ceiling. */
  readonly ceilings: Float64Array;
  /** The clock of the work that starts at an event, which waits for working time. Null for any other event. */
  readonly startClocks: readonly (WorkClock | null)[];
  /** The clock of the work that ends at an event. A finish milestone has one at both its events. */
  readonly endClocks: readonly (WorkClock | null)[];
  /** The clock of the activity that each event belongs to. An event that only waits for this clock has no slack. */
  readonly ownClocks: readonly (WorkClock | null)[];
}

const LAG = 0;
const WORK = 1;
const DRAG = 2;
/** A lag into the finish of work. As in Primavera, a finish that it would put on a day of rest waits for the next period. */
const LAG_TO_FINISH = 3;
/** Work that may take no time, as optional work does. It then does not wait for its calendar. */
const EXPOSED_WORK = 4;

/** A sweep that has not settled after this many rounds is searched for a cycle after each further one. */
const QUICK_ROUNDS = 3;

/** The moment that lies `gap` of working time after another. Of several such moments it is the first. */
export function after(clock: WorkClock | null, moment: number, gap: number): number {
  return clock === null || gap === 0 ? moment + gap : clock.finishAt(clock.workedBy(moment) + gap);
}

/** The moment that lies `gap` of working time before another. Of several such moments it is the last. */
export function before(clock: WorkClock | null, moment: number, gap: number): number {
  return clock === null || gap === 0 ? moment - gap : clock.startAt(clock.workedBy(moment) - gap);
}

/** The loops of the critical path method, over one sweep's steps in flat arrays. None of them allocates. */
export class Kernel {
  readonly from: Int32Array;
  readonly to: Int32Array;
  private readonly kinds: Uint8Array;
  readonly clocks: (WorkClock | null)[];
  private readonly gaps: Float64Array;
  readonly likelyGaps: Float64Array;
  /** For each step, the end event of the uncertain duration that gives its gap, or `NONE`. */
  readonly drawnEnds: Int32Array;
  private readonly drawnSteps: Int32Array;
  /** The length of a drawn step is `base + slope * ticks`. */
  private readonly bases: Float64Array;
  private readonly slopes: Float64Array;
  private readonly rounds: boolean;
  /** The event that last moved each event. A cycle among these shows steps that contradict each other. */
  private readonly movers: Int32Array;

  constructor(
    plan: Plan,
    timeline: Timeline,
    readonly sweep: Sweep,
    private readonly rules: EventRules,
  ) {
    const { steps } = sweep;
    const kindOf = ({ kind, to, constraint }: Step): number => {
      if (kind === 'work') return plan.constraints[constraint].exposure ? EXPOSED_WORK : WORK;
      if (kind === 'drag') return DRAG;
      return rules.endClocks[to] ? LAG_TO_FINISH : LAG;
    };
    this.from = new Int32Array(steps.length);
    this.to = new Int32Array(steps.length);
    this.kinds = new Uint8Array(steps.length);
    this.likelyGaps = new Float64Array(steps.length);
    this.drawnEnds = new Int32Array(steps.length).fill(NONE);
    this.clocks = [];
    const drawnSteps: number[] = [];
    steps.forEach((step, at) => {
      this.from[at] = step.from;
      this.to[at] = step.to;
      this.kinds[at] = kindOf(step);
      this.likelyGaps[at] = step.gap;
      // A plain ordering needs no calendar, and most steps are such.
      this.clocks.push(step.gap === 0 && this.kinds[at] === LAG ? null : step.clock);
      if (!plan.network.contingent[step.constraint]) return;
      this.drawnEnds[at] = plan.network.to[step.constraint];
      drawnSteps.push(at);
    });
    this.gaps = this.likelyGaps.slice();
    this.movers = new Int32Array(plan.events.length);
    this.rounds = timeline.countsWholeSeconds;

    this.drawnSteps = new Int32Array(drawnSteps);
    this.bases = new Float64Array(steps.length);
    this.slopes = new Float64Array(steps.length).fill(1);
    for (const step of timeline.isReal ? this.drawnSteps : []) {
      const link = plan.constraints[steps[step].constraint];
      const seconds = timeline.secondsPerUnit(link.calendar);
      this.slopes[step] = (seconds * toUnits(1, plan.tick)) / slopeOf(link);
      if (link.written)
        this.bases[step] = seconds * (link.written.min - link.written.derived.min / slopeOf(link));
    }
  }

  /** Takes the uncertain durations of an outcome, or with none their most likely values. */
  setDurations(outcome: Float64Array | undefined): void {
    const { gaps, drawnSteps, drawnEnds } = this;
    if (!outcome) return gaps.set(this.likelyGaps);
    for (let index = 0; index < drawnSteps.length; index++) {
      const step = drawnSteps[index];
      gaps[step] = this.gapOf(step, outcome[drawnEnds[step]]);
    }
  }

  /** Takes the uncertain durations of some steps only. `ticksAt` gives the duration that ends at an event. */
  setSomeDurations(steps: readonly number[], ticksAt: (end: number) => number): void {
    for (const step of steps) this.gaps[step] = this.gapOf(step, ticksAt(this.drawnEnds[step]));
  }

  /** The gap of a drawn step, if its duration is this many ticks. */
  gapOf(step: number, ticks: number): number {
    const exact = this.bases[step] + this.slopes[step] * ticks;
    const length = exact > 0 ? (this.rounds ? Math.floor(exact + 0.5) : exact) : 0;
    return this.kinds[step] === DRAG ? -length : length;
  }

  /** The length of a drawn step, before it is rounded, is `base + slope * ticks`. */
  lengthRule(step: number): { base: number; slope: number } {
    return { base: this.bases[step], slope: this.slopes[step] };
  }

  mayBeSkipped(step: number): boolean {
    return this.kinds[step] === EXPOSED_WORK;
  }

  /** Raises `times` until they satisfy every step. Returns false if the steps contradict each other. */
  settle(times: Float64Array): boolean {
    const { movers, from } = this;
    if (this.sweep.settlesAtOnce) {
      this.apply(times, 0, from.length);
      return true;
    }
    movers.fill(NONE);
    for (let round = 1; this.apply(times, 0, from.length); round++) {
      if (round > QUICK_ROUNDS && (round > 2 * times.length + QUICK_ROUNDS || nodeOnCycle(movers) !== NONE))
        return false;
    }
    return true;
  }

  /** Applies the steps from `first` to just before `last`, once. Returns whether any event moved. */
  apply(times: Float64Array, first: number, last: number): boolean {
    const { from, to, kinds, gaps, clocks, movers } = this;
    const { ceilings, startClocks } = this.rules;
    let moved = false;
    for (let step = first; step < last; step++) {
      const source = from[step];
      const target = to[step];
      const gap = gaps[step];
      const clock = clocks[step];
      let time = times[source];
      if (clock === null) time += gap;
      else if (kinds[step] === WORK || (kinds[step] === EXPOSED_WORK && gap > 0)) {
        time = startClocks[source] === null ? after(clock, time, gap) : clock.work(times, source, gap);
      } else if (gap <= 0 && time <= times[target] && kinds[step] !== LAG_TO_FINISH) continue;
      else if (gap !== 0 || kinds[step] === LAG_TO_FINISH) time = this.reach(step, gap, time);
      if (time > ceilings[target]) time = ceilings[target];
      if (time <= times[target]) continue;
      times[target] = time;
      movers[target] = source;
      moved = true;
    }
    return moved;
  }

  /** Lowers `late` until no event is so late that a step would push another past its own late time. */
  settleBackwards(late: Float64Array): void {
    const { from, to } = this;
    for (let round = 0, moved = true; moved && round <= 2 * late.length; round++) {
      moved = false;
      for (let step = from.length - 1; step >= 0; step--) {
        const time = this.latestSource(step, late[to[step]]);
        if (time >= late[from[step]]) continue;
        late[from[step]] = time;
        moved = true;
      }
    }
  }

  /** The latest that a step's source can be, if its target is to be at `time`. */
  latestSource(step: number, time: number): number {
    return this.latestFinish(this.from[step], before(this.clocks[step], time, this.gaps[step]));
  }

  /** Moves a limit on a finish back to the close of a working period, unless the early finish lies between them. */
  private latestFinish(event: number, limit: number): number {
    const { endClocks, times } = this.rules;
    const close = endClocks[event]?.lastFinish(limit) ?? limit;
    return limit >= times[event] ? Math.max(close, times[event]) : close;
  }

  /** Whether a step's source could not be any later without moving its target, give or take `rounding`. */
  binds(step: number, times: Float64Array, rounding: number): boolean {
    const reached = this.reach(step, this.gaps[step], times[this.from[step]]);
    return this.bindsAt(step, reached, times[this.to[step]], rounding);
  }

  /** As `binds`, given the earliest that the step lets its target be, and the moment at which that target is. */
  bindsAt(step: number, reached: number, target: number, rounding: number): boolean {
    if (target - reached <= rounding) return true;
    const clock = this.rules.ownClocks[this.to[step]];
    return clock !== null && clock.workedBy(target) <= clock.workedBy(reached);
  }

  /** Adds to `marks` each event from which a chain of binding steps leads to a marked event. */
  markBinding(marks: Uint8Array, times: Float64Array, rounding: number): void {
    const { from, to } = this;
    for (let again = true; again;) {
      again = false;
      for (let step = from.length - 1; step >= 0; step--) {
        if (marks[to[step]] === 0 || marks[from[step]] === 1 || !this.binds(step, times, rounding)) continue;
        marks[from[step]] = 1;
        again = !this.sweep.settlesAtOnce;
      }
    }
  }

  /** The earliest that a step's target can be, if its source is at `time`. */
  reach(step: number, gap: number, time: number): number {
    const clock = this.clocks[step];
    if (this.kinds[step] === DRAG) return before(clock, time, -gap);
    const reached = after(clock, time, gap);
    const own = this.kinds[step] === LAG_TO_FINISH ? this.rules.endClocks[this.to[step]] : null;
    return own === null ? reached : own.nextFinish(reached);
  }
}
