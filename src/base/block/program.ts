import type { Block, Helper } from './block.js';
import { OPERATION_CELLS, RANGE } from './operations.js';

/** The parts of an operation besides its kind. operations.ts says which of them each kind reads. */
export interface Operands {
  readonly target?: number;
  readonly first?: number;
  readonly second?: number;
  readonly table?: number;
  readonly a?: number;
  readonly b?: number;
  readonly helper?: Helper;
}

/** Collects operations, each of which may read the results of those before it, and then runs them again and again. */
export class Program {
  private operations = new Float64Array(16 * OPERATION_CELLS);
  private words = new Int32Array(this.operations.buffer);
  private readonly helpers: (Helper | undefined)[] = [];
  /** Where the operations are in the block. The first `run` puts them there, and none may be added after it. */
  private code: number | undefined;

  constructor(readonly block: Block) {}

  /** The operations so far, which is also the number that the next one will have. */
  get length(): number {
    return this.helpers.length;
  }

  add(kind: number, { target = 0, first = 0, second = 0, table = 0, a = 0, b = 0, helper }: Operands): void {
    const at = OPERATION_CELLS * (this.helpers.push(helper) - 1);
    if (at === this.operations.length) {
      const words = new Int32Array(2 * this.words.length);
      words.set(this.words);
      this.words = words;
      this.operations = new Float64Array(words.buffer);
    }
    const { words, operations } = this;
    words[2 * at] = kind;
    words[2 * at + 1] = target;
    words[2 * at + 2] = first;
    words[2 * at + 3] = second;
    words[2 * at + 4] = table;
    operations[at + 3] = a;
    operations[at + 4] = b;
  }

  /** Finds bounds on the row `first` minus the row `second`. Returns the cell of the lower. The upper is in the next. */
  addRange(first: number, second: number): number {
    const target = this.block.reserve(2);
    this.add(RANGE, { target, first, second });
    return target;
  }

  /** Sets aside the program's place in the block. Doing that before any other program runs saves moving the block. */
  close(): this {
    this.code ??= this.block.store(this.operations.subarray(0, OPERATION_CELLS * this.helpers.length));
    return this;
  }

  /** Runs the operations on the first `count` lanes. */
  run(count: number): void {
    this.block.run(this.close().code!, this.helpers, count);
  }
}
