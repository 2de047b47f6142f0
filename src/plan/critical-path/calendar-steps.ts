// Compiles the steps that a calendar or a drawn duration keeps from being a plain sum. The block kernel looks most lanes
// up in a calendar's tables. The few others are worked out one at a time, as `CriticalPath.run` would.
import type { BlockPass, BlockTime } from '../../base/block/block-pass.js';
import { inEachLane } from '../../base/block/block.js';
import { HELPER, OPENING, REACHING, TICKS } from '../../base/block/operations.js';
import { onceEach } from '../../base/once.js';
import type { WorkClock } from '../dates/work-clock.js';
import { NONE } from '../network.js';
import type { CriticalPath } from './critical-path.js';
import type { Kernel } from './kernel.js';

/** The tables cover twice the planned schedule, and this many seconds more. */
const SPARE_SECONDS = 365 * 86_400;
/** As the operand `b`, this keeps a moment at the close of a period. */
const AT_CLOSE = 0.5;
const UNSCALED = Float64Array.of(1, 1, Infinity);

export class CalendarSteps {
  private readonly kernel: Kernel;
  private readonly tableOf: (clock: WorkClock) => number;
  private readonly rowOfConstant: (value: number) => number;
  /** Rows that one step at a time uses. */
  private readonly worked: number;
  private readonly lengths: number;
  private readonly unwanted: number;

  /** `path` holds the planned schedule. `durationRows` has each step's row of durations, or `NONE` if its gap does not vary. */
  constructor(
    private readonly pass: BlockPass,
    private readonly path: CriticalPath,
    private readonly durationRows: Int32Array,
  ) {
    const { block } = pass;
    const horizon = 2 * path.finish + SPARE_SECONDS;
    this.kernel = path.firstKernel;
    this.tableOf = onceEach((clock) => clock.storeIn(block, horizon));
    this.rowOfConstant = onceEach((value) => block.store(new Float64Array(block.lanes).fill(value)));
    this.worked = block.newRow();
    this.lengths = block.newRow();
    this.unwanted = block.newRow();
  }

  /** Adds work that waits for its calendar. Gives its start, which may have moved up to working time, and its end. */
  addWork(step: number, source: BlockTime): [start: BlockTime, end: BlockTime] {
    const { kernel, pass } = this;
    const start = pass.block.newRow();
    const end = pass.block.newRow();
    this.addShift(step, source, start, end, (cells, lane) => {
      const length = this.gapIn(step, cells, lane);
      const moment = (cells[start + lane] = cells[source.row + lane] + source.offset);
      const isSkipped = length === 0 && kernel.mayBeSkipped(step);
      cells[end + lane] = isSkipped ? moment : kernel.clocks[step]!.work(cells, start + lane, length);
    });
    const { least } = source;
    return [
      { row: start, offset: 0, least },
      { row: end, offset: 0, least },
    ];
  }

  /** Adds any other step, and gives the earliest that its target can be. */
  addStep(step: number, source: BlockTime): BlockTime {
    const { kernel, pass } = this;
    const { kind, gap: likely, to } = kernel.sweep.steps[step];
    const row = pass.block.newRow();
    const reach = (cells: Float64Array, lane: number): void => {
      const moment = cells[source.row + lane] + source.offset;
      cells[row + lane] = kernel.reach(step, this.gapIn(step, cells, lane), moment);
    };
    const reached = { row, offset: 0, least: kind !== 'drag' && likely >= 0 ? source.least : -Infinity };
    const finishClock = kind === 'lag' || kind === 'limit' ? this.path.endClocks[to] : null;
    const isDrawn = this.durationRows[step] !== NONE;
    if (!isDrawn && likely === 0) {
      if (!finishClock) return source;
      this.addNextFinish(finishClock, source, row);
    } else if (kernel.clocks[step]) {
      this.addShift(step, source, this.unwanted, row, reach);
      if (finishClock) this.addNextFinish(finishClock, reached, row);
    } else pass.add(HELPER, { helper: inEachLane(reach) });
    return reached;
  }

  /** Moves a moment up to working time in the row `start`, and on by the step's gap in the row `end`. `redo` does both for one lane. */
  private addShift(
    step: number,
    { row: first, offset }: BlockTime,
    start: number,
    end: number,
    redo: (cells: Float64Array, lane: number) => void,
  ): void {
    const { kernel, pass, worked } = this;
    const { kind, gap } = kernel.sweep.steps[step];
    const table = this.tableOf(kernel.clocks[step]!);
    const durations = this.durationRows[step];
    const lengths = durations === NONE ? this.rowOfConstant(Math.abs(gap)) : this.lengths;
    if (durations !== NONE) {
      const { base, slope } = kernel.lengthRule(step);
      pass.add(TICKS, {
        target: lengths,
        first: durations,
        table: pass.block.store(UNSCALED),
        a: base,
        b: slope,
      });
    }
    // The next operation hands on the lanes that this one does not cover.
    pass.add(OPENING, { target: start, first, second: worked, table, a: offset, helper: skip });
    const isDrag = kind === 'drag';
    const sign = isDrag || gap < 0 ? -1 : 1;
    const helper = inEachLane(redo);
    pass.add(REACHING, {
      target: end,
      first: worked,
      second: lengths,
      table,
      a: sign,
      b: isDrag ? 0 : AT_CLOSE,
      helper,
    });
  }

  private addNextFinish(clock: WorkClock, { row: first, offset }: BlockTime, target: number): void {
    const helper = inEachLane(
      (cells, lane) => (cells[target + lane] = clock.nextFinish(cells[first + lane] + offset)),
    );
    this.pass.add(OPENING, {
      target,
      first,
      second: this.unwanted,
      table: this.tableOf(clock),
      a: offset,
      b: AT_CLOSE,
      helper,
    });
  }

  /** A step's gap in one lane. */
  gapIn(step: number, cells: Float64Array, lane: number): number {
    const row = this.durationRows[step];
    return row === NONE ? this.kernel.likelyGaps[step] : this.kernel.gapOf(step, cells[row + lane]);
  }
}

function skip(): void {}
