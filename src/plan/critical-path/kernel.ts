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
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private readonly kinds: Uint8Array;
  private readonly clocks: (WorkClock | null)[];
  private readonly gaps: Float64Array;
  private readonly likelyGaps: Float64Array;
  /** The steps whose gap is `base + slope * outcome[end]`. */
  private readonly drawn: { step: Int32Array; end: Int32Array; base: Float64Array; slope: Float64Array };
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
    this.from = new Int32Array(steps.map(({ from }) => from));
    this.to = new Int32Array(steps.map(({ to }) => to));
    this.kinds = new Uint8Array(steps.map(kindOf));
    // A plain ordering needs no calendar, and most steps are such.
    this.clocks = steps.map(({ clock, gap }, step) => (gap === 0 && this.kinds[step] === LAG ? null : clock));
    this.likelyGaps = new Float64Array(steps.map(({ gap }) => gap));
    this.gaps = this.likelyGaps.slice();
    this.movers = new Int32Array(plan.events.length);
    this.rounds = timeline.countsWholeSeconds;

    const step = Int32Array.from(
      [...steps.keys()].filter((at) => plan.constraints[steps[at].constraint]?.contingent),
    );
    const end = step.map((at) => plan.network.to[steps[at].constraint]);
    const base = new Float64Array(step.length);
    const slope = new Float64Array(step.length).fill(1);
    step.forEach((at, index) => {
      if (!timeline.isReal) return;
      const link = plan.constraints[steps[at].constraint];
      const seconds = timeline.secondsPerUnit(link.calendar);
      slope[index] = (seconds * toUnits(1, plan.tick)) / slopeOf(link);
      base[index] = link.written
        ? seconds * (link.written.min - link.written.derived.min / slopeOf(link))
        : 0;
    });
    this.drawn = { step, end, base, slope };
  }

  /** Takes the uncertain durations of an outcome, or with none their most likely values. */
  setDurations(outcome: Float64Array | undefined): void {
    const { gaps, kinds, rounds } = this;
    if (!outcome) return gaps.set(this.likelyGaps);
    const { step, end, base, slope } = this.drawn;
    for (let index = 0; index < step.length; index++) {
      const exact = base[index] + slope[index] * outcome[end[index]];
      const length = exact > 0 ? (rounds ? Math.floor(exact + 0.5) : exact) : 0;
      gaps[step[index]] = kinds[step[index]] === DRAG ? -length : length;
    }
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
      } else if (gap <= 0 && time <= times[target]) continue;
      else if (gap !== 0 || kinds[step] === LAG_TO_FINISH) time = this.reach(step, time);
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
    const target = this.to[step];
    const reached = this.reach(step, times[this.from[step]]);
    if (times[target] - reached <= rounding) return true;
    const clock = this.rules.startClocks[target] ?? this.rules.endClocks[target];
    return clock !== null && clock.workedBy(times[target]) <= clock.workedBy(reached);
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
  reach(step: number, time: number): number {
    const clock = this.clocks[step];
    const gap = this.gaps[step];
    if (this.kinds[step] === DRAG) return before(clock, time, -gap);
    const reached = after(clock, time, gap);
    const own = this.kinds[step] === LAG_TO_FINISH ? this.rules.endClocks[this.to[step]] : null;
    return own === null ? reached : own.nextFinish(reached);
  }
}
