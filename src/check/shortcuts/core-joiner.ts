import { NONE } from '../../plan/network.js';
import { type Edges, isNegativeLoop, PLAIN, triangulate, UPPER } from '../edges.js';
import { zeros } from '../typed-arrays.js';
import type { DenseCore } from './dense-core.js';

/** How many rows' losses are tried as the bar. */
const SAMPLES = 5;
/** A yardstick that spares this share of a bucket's joins is kept. */
const GOOD_SHARE = 0.7;

/** Some of a bucket's edges out, in their order, laid flat. */
class Columns {
  count = 0;
  readonly edge: Int32Array;
  readonly place: Int32Array;
  readonly weight: Float64Array;

  constructor(most: number) {
    this.edge = zeros(Int32Array, most);
    this.place = zeros(Int32Array, most);
    this.weight = zeros(Float64Array, most);
  }

  push(edge: number, place: number, weight: number): void {
    this.edge[this.count] = edge;
    this.place[this.count] = place;
    this.weight[this.count++] = weight;
  }
}

/**
 * Joins buckets in the dense core, and leaves out most of the joins that would tighten nothing.
 *
 * An earlier bucket, the yardstick, has joined each of its edges in with each of its edges out. Against it a row's
 * edge in has a loss and a column's edge out has a gain, and their join is news only if the gain is the greater.
 * So a row that has lost at least some bar need only meet the few columns that have gained more than that.
 */
export class CoreJoiner {
  /** The yardstick's weights, or Infinity where it had no edge. */
  private readonly rowMarks: Float64Array;
  private readonly columnMarks: Float64Array;
  private readonly losses: Float64Array;
  private readonly gains: Float64Array;
  private readonly all: Columns;
  private readonly few: Columns;

  constructor(
    private readonly edges: Edges,
    private readonly core: DenseCore,
  ) {
    this.rowMarks = zeros(Float64Array, core.side).fill(Infinity);
    this.columnMarks = zeros(Float64Array, core.side).fill(Infinity);
    this.losses = zeros(Float64Array, 2 * core.side);
    this.gains = zeros(Float64Array, 2 * core.side);
    this.all = new Columns(2 * core.side);
    this.few = new Columns(2 * core.side);
  }

  /** Returns a negative loop if the bucket holds one. */
  joinProject(incoming: readonly number[], outgoing: readonly number[]): number {
    const { all, few, columnMarks, rowMarks, losses, gains } = this;
    const { to, kind, weight } = this.edges;
    all.count = few.count = 0;
    for (const edge of outgoing) {
      const place = this.core.placeOf[to[edge]];
      // What an upper-case edge makes depends on the sum's sign, so a heavier sum may still be news.
      gains[all.count] = kind[edge] === UPPER ? Infinity : columnMarks[place] - weight[edge];
      all.push(edge, place, weight[edge]);
    }
    for (let index = 0; index < incoming.length; index++) {
      losses[index] = weight[incoming[index]] - rowMarks[this.rowOf(incoming[index])];
    }
    const { bar, spared } = chooseBar(losses.subarray(0, incoming.length), gains.subarray(0, all.count));
    for (let index = 0; index < all.count; index++) {
      if (gains[index] > bar) few.push(all.edge[index], all.place[index], all.weight[index]);
    }

    for (let index = 0; index < incoming.length; index++) {
      const loop = this.joinRow(incoming[index], losses[index] >= bar ? few : all);
      if (loop !== NONE) return loop;
    }
    this.renewYardstick(incoming, outgoing, spared > GOOD_SHARE * incoming.length * outgoing.length);
    return NONE;
  }

  private joinRow(first: number, { count, edge, place, weight }: Columns): number {
    const { core, edges } = this;
    const { kind } = edges;
    const matrix = core.weight;
    const source = core.placeOf[edges.from[first]];
    const row = this.rowOf(first) * core.side;
    const own = edges.weight[first];
    for (let index = 0; index < count; index++) {
      const sum = own + weight[index];
      const target = place[index];
      if (sum >= matrix[row + target]) continue;
      const second = edge[index];
      if (source !== target)
        core.tighten(source, target, triangulate(kind[first], kind[second], sum), sum, first, second);
      else if (isNegativeLoop(kind[first], kind[second], sum)) return edges.join(first, second, PLAIN);
    }
    return NONE;
  }

  private rowOf(edge: number): number {
    return this.core.row(this.core.placeOf[this.edges.from[edge]], this.edges.kind[edge]);
  }

  /**
   * Takes the bucket as the yardstick, or keeps the old one on just the bucket's rows and columns. Each mark then
   * comes down as far as the bucket's own joins vouch for, which gives new rows and columns one too.
   */
  private renewYardstick(incoming: readonly number[], outgoing: readonly number[], keep: boolean): void {
    const { all, losses, gains, rowMarks, columnMarks } = this;
    const { kind, weight } = this.edges;
    let leastGain = keep ? Infinity : 0;
    for (let index = 0; keep && index < outgoing.length; index++)
      leastGain = Math.min(leastGain, gains[index]);
    let mostLoss = leastGain;
    rowMarks.fill(Infinity);
    columnMarks.fill(Infinity);
    for (let index = 0; index < incoming.length; index++) {
      const loss = keep ? Math.max(losses[index], leastGain) : 0;
      rowMarks[this.rowOf(incoming[index])] = weight[incoming[index]] - loss;
      mostLoss = Math.max(mostLoss, loss);
    }
    for (let index = 0; index < outgoing.length; index++) {
      const gain = keep ? Math.min(gains[index], mostLoss) : 0;
      if (kind[outgoing[index]] !== UPPER) columnMarks[all.place[index]] = all.weight[index] + gain;
    }
  }
}

/** Any bar is sound. This takes the one of a few that spares the most joins. */
function chooseBar(losses: Float64Array, gains: Float64Array): { bar: number; spared: number } {
  let bar = Infinity;
  let spared = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const tried = losses[Math.floor((sample * losses.length) / SAMPLES)];
    let rows = 0;
    let columns = 0;
    for (let index = 0; index < losses.length; index++) rows += Number(losses[index] >= tried);
    for (let index = 0; index < gains.length; index++) columns += Number(gains[index] <= tried);
    if (rows * columns <= spared) continue;
    spared = rows * columns;
    bar = tried;
  }
  return { bar, spared };
}
