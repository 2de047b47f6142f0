/** A sketch as plain JSON data. Each bucket is its greatest value, then its count. */
export interface SketchData {
  readonly precision: number;
  readonly min: number | null;
  readonly sum: string;
  readonly buckets: readonly (readonly [greatest: number, count: number])[];
}

/** More than the default number of runs, whose percentiles are therefore exact. */
const MOST_BUCKETS = 16_384;
const POWERS_OF_TWO = Float64Array.from({ length: 1024 }, (_, power) => 2 ** power);

function bitLength(value: number): number {
  return value < 2 ** 32 ? 32 - Math.clz32(value) : 32 + bitLength(Math.floor(value / 2 ** 32));
}

/**
 * The distribution of whole numbers from 0 up, in constant memory. Values that agree in their first `precision`
 * bits share a bucket, and precision is the most that keeps the buckets few enough. That depends on the values
 * alone, so a sketch is the same in whatever order they are added or merged.
 */
export class Sketch {
  count = 0;
  private precision = 53;
  private min = Infinity;
  private buckets = new Map<number, [greatest: number, count: number]>();
  private sum = 0n;
  /** The part of the sum that is still exact in a double. */
  private recentSum = 0;

  add(value: number): void {
    if (value < this.min) this.min = value;
    if (this.recentSum + value > Number.MAX_SAFE_INTEGER) {
      this.sum += BigInt(this.recentSum);
      this.recentSum = 0;
    }
    this.recentSum += value;
    this.count++;
    this.put(value, 1);
    while (this.buckets.size > MOST_BUCKETS) this.coarsen(this.precision - 1);
  }

  merge({ precision, min, sum, buckets }: SketchData): void {
    if (precision < this.precision) this.coarsen(precision);
    this.min = Math.min(this.min, min ?? Infinity);
    this.sum += BigInt(sum);
    for (const [greatest, count] of buckets) {
      this.count += count;
      this.put(greatest, count);
    }
    while (this.buckets.size > MOST_BUCKETS) this.coarsen(this.precision - 1);
  }

  toJSON(): SketchData {
    return {
      precision: this.precision,
      min: this.count > 0 ? this.min : null,
      sum: String(this.sum + BigInt(this.recentSum)),
      buckets: Array.from(this.buckets.values(), ([greatest, count]) => [greatest, count] as const).sort(
        ([a], [b]) => a - b,
      ),
    };
  }

  private put(value: number, count: number): void {
    const width = POWERS_OF_TWO[Math.max(0, bitLength(value) - this.precision)];
    const key = Math.floor(value / width) * width;
    const bucket = this.buckets.get(key);
    if (!bucket) return void this.buckets.set(key, [value, count]);
    if (value > bucket[0]) bucket[0] = value;
    bucket[1] += count;
  }

  private coarsen(precision: number): void {
    const finer = this.buckets;
    this.precision = precision;
    this.buckets = new Map();
    for (const [greatest, count] of finer.values()) this.put(greatest, count);
  }
}
