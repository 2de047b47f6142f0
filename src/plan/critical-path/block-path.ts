// The forward pass of the critical path method, compiled for the block kernel. It gives the same early times as
// `CriticalPath.run`, for many runs at once. It does not make any work as late as possible.

import {
  BlockPass,
  BlockSchedule,
  type BlockTime,
  BlockTimes,
  laterBy,
  lowestLane,
} from '../../base/block-pass.js';
import { NONE } from '../network.js';
import type { Plan } from '../plan.js';
import type { CriticalPath } from './critical-path.js';
import type { Kernel } from './kernel.js';

/** Where a block's durations lie. `rowOf` is by the end event of each uncertain duration, and is negative for any other. */
interface Layout {
  readonly lanes: number;
  readonly rowOf: Int32Array;
}

export class BlockPath {
  readonly times: BlockTimes;
  /** The moment of the last event in each lane. */
  readonly finishes: Float64Array;
  /**
   * By end event, 1 for work that can delay other work by being shorter. Its finish is held back, so it then starts
   * later, and something follows its start.
   */
  readonly mayDelayOthers: Uint8Array;
  private readonly pass: BlockPass;
  private readonly kernel: Kernel;
  private readonly finish: BlockTime;
  /** For each step, the row of its duration, or `NONE` if its gap does not vary. */
  private readonly durationRows: Int32Array;
  /** The events that no step shows to be followed by another. One of them is the last. */
  private readonly lastEvents: readonly number[];
  /** 1 for the two steps of work whose finish nothing else holds back. */
  private readonly alwaysBinds: Uint8Array;
  /** A row in which one step at a time keeps its gaps. */
  private gapsRow?: number;
  private readonly marks: Int32Array;

  /** Whether a plan can be compiled. One sweep must settle it, and its moments must be whole numbers. */
  static suits({ isAcyclic, timeline }: CriticalPath): boolean {
    return isAcyclic && (!timeline.isReal || timeline.countsWholeSeconds);
  }

  constructor(
    plan: Plan,
    private readonly path: CriticalPath,
    { lanes, rowOf }: Layout,
  ) {
    const kernel = (this.kernel = path.firstKernel);
    const schedule = new BlockSchedule(lanes, path.floors);
    const pass = (this.pass = schedule.pass);
    const { steps } = kernel.sweep;
    this.durationRows = kernel.drawnEnds.map((end) => (end === NONE ? NONE : Math.max(NONE, rowOf[end])));
    this.alwaysBinds = new Uint8Array(steps.length);
    const isHeldBack = new Uint8Array(path.floors.length);

    steps.forEach(({ from, to, kind, gap, constraint }, step) => {
      // A finish drags its start along only if something other than the work itself has held it back.
      const isFree = (event: number): boolean =>
        !isHeldBack[event] && !path.isKnown(from) && plan.constraints[constraint]?.kind !== 'constraint';
      if (kind === 'drag' && isFree(from)) {
        this.alwaysBinds[step] = 1;
        return;
      }
      if (kind === 'work' && isFree(to)) this.alwaysBinds[step] = 1;
      isHeldBack[to] = 1;
      if (kind !== 'drag' && gap >= 0 && from !== to) schedule.noteFollowed(from);
      const source = schedule.timeOf(from);
      const row = this.durationRows[step];
      if (kernel.clocks[step] === null && (row === NONE || kind === 'work')) {
        schedule.notBefore(to, row === NONE ? laterBy(source, gap) : pass.after(source, row));
      } else if (kind === 'work' && path.startClocks[from]) {
        const [start, end] = this.addWork(step, source);
        schedule.replace(from, start);
        schedule.notBefore(to, end);
      } else schedule.notBefore(to, this.addStep(step, source));
    });
    const followedStarts = new Set(
      steps.filter(({ kind }) => kind !== 'drag' && kind !== 'work').map(({ from }) => from),
    );
    this.mayDelayOthers = new Uint8Array(path.floors.length);
    steps.forEach(({ from, to, kind, constraint }, step) => {
      const isShared = plan.constraints[constraint]?.kind === 'constraint';
      if (kind === 'drag' && !this.alwaysBinds[step] && (isShared || followedStarts.has(to)))
        this.mayDelayOthers[from] = 1;
    });
    this.lastEvents = schedule.lastEvents();
    this.finish = schedule.lastTime();
    this.times = schedule.close();
    this.finishes = new Float64Array(lanes);
    this.marks = new Int32Array(path.floors.length);
  }

  run(durations: Float64Array, count: number): void {
    const { pass, finish, finishes } = this;
    pass.run(durations, count);
    for (let lane = 0; lane < count; lane++) finishes[lane] = pass.times[finish.row + lane] + finish.offset;
  }

  /**
   * For each event, the lanes of the last block in which a chain of binding steps led from it to the finish. Few events
   * are on such a chain, so this costs little beside the pass. The next call reuses the array.
   */
  markDrivers(durations: Float64Array, count: number): Int32Array {
    const { marks, finishes, alwaysBinds } = this;
    const { rows, offsets, pass } = this.times;
    const { times } = pass;
    const { from, to } = this.kernel;
    marks.fill(0);
    for (const event of this.lastEvents) {
      const row = rows[event];
      const offset = offsets[event] + this.path.rounding;
      for (let lane = 0; lane < count; lane++)
        if (times[(row + lane) | 0] + offset >= finishes[lane]) marks[event] |= 1 << lane;
    }
    for (let step = from.length - 1; step >= 0; step--) {
      const open = marks[to[step]] & ~marks[from[step]];
      if (open !== 0)
        marks[from[step]] |= alwaysBinds[step] ? open : this.bindingLanes(step, open, durations);
    }
    return marks;
  }

  /** Those of some lanes in which a step leaves no slack between its events. */
  private bindingLanes(step: number, lanes: number, durations: Float64Array): number {
    const { kernel, times } = this;
    const { rounding } = this.path;
    const from = kernel.from[step];
    const to = kernel.to[step];
    const row = this.durationRows[step];
    const isPlain = !this.path.timeline.isReal && row === NONE;
    let binding = 0;
    for (let left = lanes; left !== 0; left &= left - 1) {
      const lane = lowestLane(left);
      const gap = row === NONE ? kernel.likelyGaps[step] : kernel.gapOf(step, durations[row + lane]);
      const source = times.timeOf(from, lane);
      const target = times.timeOf(to, lane);
      const binds = isPlain
        ? target - source - gap <= rounding
        : kernel.bindsAt(step, gap, source, target, rounding);
      binding |= Number(binds) << lane;
    }
    return binding;
  }

  /** Adds work in a calendar. Gives its start, which may have moved up to working time, and its end. */
  private addWork(step: number, { row: source, offset, least }: BlockTime): [BlockTime, BlockTime] {
    const { pass, kernel } = this;
    const clock = kernel.clocks[step]!;
    const durationRow = this.durationRows[step];
    const mayBeSkipped = kernel.mayBeSkipped(step);
    const start = pass.newRow();
    const end = pass.newRow();
    pass.addCustom((times, durations, count) => {
      for (let lane = 0; lane < count; lane++)
        times[(start + lane) | 0] = times[(source + lane) | 0] + offset;
      if (durationRow === NONE) times.fill(kernel.likelyGaps[step], end, end + count);
      else kernel.writeLengths(step, durations, durationRow, times, end, count);
      clock.workAlong(times, start, end, count, mayBeSkipped);
    });
    return [
      { row: start, offset: 0, least },
      { row: end, offset: 0, least },
    ];
  }

  /** Adds any other step that a calendar or a drawn duration keeps from being a plain sum. */
  private addStep(step: number, { row: source, offset, least }: BlockTime): BlockTime {
    const { pass, kernel } = this;
    const durationRow = this.durationRows[step];
    const { kind, gap: likely } = kernel.sweep.steps[step];
    const row = pass.newRow();
    const clock = kernel.clocks[step];
    const gaps = (this.gapsRow ??= pass.newRow());
    const finishClock = kind === 'lag' || kind === 'limit' ? this.path.endClocks[kernel.to[step]] : null;
    pass.addCustom((times, durations, count) => {
      for (let lane = 0; lane < count; lane++) {
        times[(row + lane) | 0] = times[(source + lane) | 0] + offset;
        times[(gaps + lane) | 0] =
          durationRow === NONE ? likely : kernel.gapOf(step, durations[(durationRow + lane) | 0]);
      }
      if (clock) clock.shiftAlong(times, row, gaps, count, kind === 'drag' ? 'start' : 'finish');
      else for (let lane = 0; lane < count; lane++) times[row + lane] += times[gaps + lane];
      finishClock?.nextFinishAlong(times, row, count);
    });
    return { row, offset: 0, least: kind !== 'drag' && likely >= 0 ? least : -Infinity };
  }
}
