// The draws of `forecast`. Each duration's rank in a run is a hash of the seed, the run's number and the duration's
// name. That is several times as quick as a stream, and editing one task leaves the draws of all others as they were.

import { lowestLane } from '../base/block-pass.js';
import { pertTable, type PertTable } from '../plan/distributions/pert.js';
import type { Plan } from '../plan/plan.js';
import { hashedStreams, hashOf, runBits, scramble, shareOf } from './hashed.js';
import { type Link, ownLinks } from './links.js';
import { type BlockDraws, CorrelatedRows, type OutcomeBlock, PERT, RowQuantiles } from './outcome-block.js';
import type { Seed } from './random.js';

export function hashedDraws(plan: Plan, all: readonly Link[], seed: Seed, block: OutcomeBlock): BlockDraws {
  const { lanes } = block;
  const links = ownLinks(all);
  const quantiles = new RowQuantiles(links, block);
  const correlated = new CorrelatedRows(plan, links, lanes);
  const tables = links.map((_, at) =>
    quantiles.shapes[at] === PERT ? pertTable(quantiles.peaks[at]) : undefined,
  );
  const keys = keysOf(links, seed);
  const runKey = hashOf(`durations ${seed}`);
  const streamOf = hashedStreams(seed, 'correlations');
  const bitsOfRun = new Int32Array(lanes);
  const shares = new Float64Array(lanes);

  return (from, count) => {
    for (let lane = 0; lane < count; lane++) {
      bitsOfRun[lane] = runBits(from + lane, runKey);
      correlated.draw(lane, streamOf(from + lane));
    }
    for (let at = 0; at < keys.length; at++) {
      const given = correlated.shares[at];
      if (tables[at] && !given) {
        const least = quantiles.least[at];
        drawPert(
          block.durations,
          quantiles.rows[at],
          count,
          bitsOfRun,
          keys[at],
          tables[at]!,
          least,
          quantiles.most[at] - least,
        );
        continue;
      }
      for (let lane = 0; lane < count; lane++) shares[lane] = shareOf(scramble(bitsOfRun[lane] ^ keys[at]));
      quantiles.fill(at, given ?? shares, count);
    }
  };
}

/** Fills a row of a PERT duration. Most of a forecast's draws are made here, so it hashes and looks up in one loop. */
function drawPert(
  durations: Float64Array,
  row: number,
  count: number,
  bitsOfRun: Int32Array,
  key: number,
  { knots, quantile }: PertTable,
  least: number,
  span: number,
): void {
  let tails = 0;
  for (let lane = 0; lane < count; lane++) {
    const bits = scramble(bitsOfRun[lane] ^ key);
    // The first 9 bits pick one of the 512 steps between the knots, and the other 23 a place within it.
    const knot = bits >>> 23;
    const low = knots[knot];
    const place = low + (bits & 0x7fffff) * 2 ** -23 * (knots[knot + 1] - low);
    durations[(row + lane) | 0] = least + Math.floor(place * span + 0.5);
    if (((knot + 1) & 511) < 2) tails |= 1 << lane;
  }
  // The first and the last step are drawn again exactly. A call within the loop above would slow down every draw.
  for (; tails !== 0; tails &= tails - 1) {
    const lane = lowestLane(tails);
    durations[row + lane] =
      least + Math.floor(quantile(shareOf(scramble(bitsOfRun[lane] ^ key))) * span + 0.5);
  }
}

/** Two durations with the same key would always have the same rank, so the later one takes another. */
function keysOf(links: readonly Link[], seed: Seed): Int32Array {
  const taken = new Set<number>();
  const salt = hashOf(String(seed));
  return Int32Array.from(links, ({ constraint }) => {
    let key = hashOf(constraint.name, salt);
    while (taken.has(key)) key = scramble(key + 1);
    taken.add(key);
    return key;
  });
}
