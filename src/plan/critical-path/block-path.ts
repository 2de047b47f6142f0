// The forward pass of the critical path method, compiled for the block kernel. It gives the same early times as
// `CriticalPath.run`, for many runs at once. It does not make any work as late as possible.

import {
  type BlockPass,
  BlockSchedule,
  type BlockTime,
  type BlockTimes,
  laterBy,
} from '../../base/block/block-pass.js';
import type { Block } from '../../base/block/block.js';
import { lowestLane } from '../../base/block/lanes.js';
import { NONE } from '../network.js';
import type { Plan } from '../plan.js';
import { CalendarSteps } from './calendar-steps.js';
import type { CriticalPath } from './critical-path.js';
import type { Kernel } from './kernel.js';

/** A block with durations. `rowOf` is by the end event of each uncertain duration, and is negative for any other. */
type Durations = Block & { readonly rowOf: Int32Array };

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
  private readonly calendarSteps: CalendarSteps;
  /** The events that no step shows to be followed by another. One of them is the last. */
  private readonly lastEvents: readonly number[];
  /** For each of those, the range of its row minus that of the finish. */
  private readonly lastRanges: readonly number[];
  /** 1 for the two steps of work whose finish nothing else holds back. */
  private readonly alwaysBinds: Uint8Array;
  /** Where each step that does not always bind has the earliest that it lets its target be. */
  private readonly reachedRows: Int32Array;
  private readonly reachedOffsets: Float64Array;
  private readonly marks: Int32Array;

  /** Whether a plan can be compiled. One sweep must settle it, and its moments must be whole numbers. */
  static suits({ isAcyclic, timeline }: CriticalPath): boolean {
    return isAcyclic && (!timeline.isReal || timeline.countsWholeSeconds);
  }

  constructor(
    plan: Plan,
    private readonly path: CriticalPath,
    private readonly block: Durations,
  ) {
    const { lanes, rowOf } = block;
    const kernel = (this.kernel = path.firstKernel);
    const schedule = new BlockSchedule(block, path.floors);
    const pass = (this.pass = schedule.pass);
    const { steps } = kernel.sweep;
    const durationRows = kernel.drawnEnds.map((end) => (end === NONE ? NONE : Math.max(NONE, rowOf[end])));
    this.alwaysBinds = new Uint8Array(steps.length);
    this.reachedRows = new Int32Array(steps.length);
    this.reachedOffsets = new Float64Array(steps.length);
    const calendarSteps = (this.calendarSteps = new CalendarSteps(pass, path, durationRows));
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
      const row = durationRows[step];
      let reached: BlockTime;
      if (kernel.clocks[step] === null && (row === NONE || kind === 'work')) {
        reached = row === NONE ? laterBy(source, gap) : pass.after(source, row);
      } else if (kind === 'work' && path.startClocks[from]) {
        const [start, end] = calendarSteps.addWork(step, source);
        schedule.replace(from, start);
        reached = end;
      } else reached = calendarSteps.addStep(step, source);
      schedule.notBefore(to, reached);
      this.reachedRows[step] = reached.row;
      this.reachedOffsets[step] = reached.offset;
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
    this.lastRanges = this.lastEvents.map((event) => pass.addRange(this.times.rows[event], this.finish.row));
    pass.close();
    this.finishes = new Float64Array(lanes);
    this.marks = new Int32Array(path.floors.length);
  }

  run(count: number): void {
    const { pass, finish, finishes } = this;
    pass.run(count);
    const { cells } = this.block;
    for (let lane = 0; lane < count; lane++) finishes[lane] = cells[finish.row + lane] + finish.offset;
  }

  /**
   * For each event, the lanes of the last block in which a chain of binding steps led from it to the finish. Few events
   * are on such a chain, so this costs little beside the pass. The next call reuses the array.
   */
  markDrivers(count: number): Int32Array {
    const { marks, finishes, alwaysBinds, lastEvents, lastRanges } = this;
    const { rows, offsets } = this.times;
    const { cells } = this.block;
    const { from, to } = this.kernel;
    marks.fill(0);
    for (let at = 0; at < lastEvents.length; at++) {
      const event = lastEvents[at];
      const row = rows[event];
      const offset = offsets[event] + this.path.rounding;
      if (cells[lastRanges[at] + 1] + offset < this.finish.offset) continue;
      for (let lane = 0; lane < count; lane++)
        if (cells[(row + lane) | 0] + offset >= finishes[lane]) marks[event] |= 1 << lane;
    }
    for (let step = from.length - 1; step >= 0; step--) {
      const open = marks[to[step]] & ~marks[from[step]];
      if (open !== 0) marks[from[step]] |= alwaysBinds[step] ? open : this.bindingLanes(step, open);
    }
    return marks;
  }

  /** Those of some lanes in which a step leaves no slack between its events. */
  private bindingLanes(step: number, lanes: number): number {
    const { kernel } = this;
    const { rows, offsets } = this.times;
    const { cells } = this.block;
    const { rounding } = this.path;
    const { nodeOf } = kernel.sweep;
    const to = kernel.to[step];
    // A step within one activity may have been applied before its source was final.
    const isInner = nodeOf[kernel.from[step]] === nodeOf[to];
    const row = this.reachedRows[step];
    const offset = this.reachedOffsets[step];
    let binding = 0;
    for (let left = lanes; left !== 0; left &= left - 1) {
      const lane = lowestLane(left);
      const reached = isInner ? this.reachAgain(step, lane) : cells[row + lane] + offset;
      binding |= +kernel.bindsAt(step, reached, cells[rows[to] + lane] + offsets[to], rounding) << lane;
    }
    return binding;
  }

  private reachAgain(step: number, lane: number): number {
    const { kernel } = this;
    const gap = this.calendarSteps.gapIn(step, this.block.cells, lane);
    return kernel.reach(step, gap, this.times.timeOf(kernel.from[step], lane));
  }
}
