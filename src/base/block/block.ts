// The block kernel works on many runs at once. The draws of every simulation, the pass of a forecast and the policy
// `earliest` all compile to it.
//
// A block holds up to 32 runs, each in a "lane". A "row" is one quantity in every lane, side by side in the block's
// `cells`. A program is a list of operations along rows, so deciding what to do next is paid once for the whole block.
import { lowestLane } from './lanes.js';
import type { Help, Kernel } from './operations.js';
import { plainKernel } from './plain-kernel.js';
import { simdKernel } from './simd-kernel.js';

/** Setting up WebAssembly takes a few milliseconds. A job of fewer operations than this, over all its lanes, does without it. */
const WORTH_SIMD = 10_000;
const CELL_BYTES = 8;

/**
 * Finishes some lanes of an operation, as operations.ts describes. `operation` is that operation's number in its program.
 * A helper must not add anything to the block.
 */
export type Helper = (cells: Float64Array, lanes: number, operation: number) => number | void;

/** A helper that takes its lanes one at a time. */
export const inEachLane =
  (work: (cells: Float64Array, lane: number) => void): Helper =>
  (cells, lanes) => {
    for (; lanes !== 0; lanes &= lanes - 1) work(cells, lowestLane(lanes));
  };

type Table = Float32Array | Float64Array | Int32Array;

/** The memory of a block, and the kernel that works on it. Its first row holds 0 in every lane. */
export class Block {
  private view = new Float64Array();
  private size: number;
  private kernel: Kernel = () => {};
  private readonly tables = new Map<Table, number>();
  private unwritten: [at: number, table: Table][] = [];
  /** The helpers of the program that is running. */
  private helpers: readonly (Helper | undefined)[] = [];
  private workDone = 0;
  private wantsSimd = false;

  constructor(readonly lanes: number) {
    this.size = lanes;
  }

  /** Adding to the block, or running a program, can move it. So this array must be asked for again after either. */
  get cells(): Float64Array<ArrayBuffer> {
    if (this.size > this.view.length || this.unwritten.length > 0) this.settle();
    return this.view;
  }

  /** Sets some cells aside, and returns the first. They start as 0. */
  reserve(cells: number): number {
    // Vectors are quickest at even cells.
    const even = cells + (cells % 2);
    return (this.size += even) - even;
  }

  newRow(): number {
    return this.reserve(this.lanes);
  }

  /** Copies a table into the block, unless it is there already, and returns its first cell. */
  store(table: Table): number {
    let at = this.tables.get(table);
    if (at === undefined) {
      this.tables.set(table, (at = this.reserve(Math.ceil(table.byteLength / CELL_BYTES))));
      this.unwritten.push([at, table]);
    }
    return at;
  }

  /** Runs the operations at the cell `code`, one for each of `helpers`, on the first `count` lanes. */
  run(code: number, helpers: readonly (Helper | undefined)[], count: number): void {
    if (helpers.length === 0 || count === 0) return;
    this.workDone += helpers.length * count;
    if (!this.wantsSimd && this.workDone > WORTH_SIMD) {
      this.wantsSimd = true;
      this.move();
    }
    this.settle();
    this.helpers = helpers;
    this.kernel(code, helpers.length, count);
  }

  private settle(): void {
    if (this.size > this.view.length) this.move();
    const { buffer } = this.view;
    for (const [at, table] of this.unwritten.splice(0))
      new Uint8Array(buffer, CELL_BYTES * at).set(
        new Uint8Array(table.buffer, table.byteOffset, table.byteLength),
      );
  }

  /**
   * Copies the block to a new memory. Growing a WebAssembly memory would detach its buffer, after which V8 makes every
   * typed array in the process slower.
   */
  private move(): void {
    const help: Help = (operation, lanes) => this.helpers[operation]!(this.view, lanes, operation) ?? 0;
    const bytes = CELL_BYTES * this.size;
    // A large block is sure to be worth it, and starting there saves moving it again.
    this.wantsSimd ||= this.size > WORTH_SIMD;
    const simd = this.wantsSimd ? simdKernel(bytes, help) : undefined;
    const buffer = simd?.buffer ?? new ArrayBuffer(bytes);
    new Uint8Array(buffer).set(new Uint8Array(this.view.buffer).subarray(0, bytes));
    this.view = new Float64Array(buffer);
    this.kernel = simd?.kernel ?? plainKernel(buffer, help);
  }
}
