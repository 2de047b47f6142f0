// The draws of `forecast`. Each duration's rank in a run is a hash of the seed, the run's number and the duration's
// name. That is several times as quick as a stream, and editing one task leaves the draws of all others as they were.

import { HASH } from '../base/block/operations.js';
import { scramble } from '../base/scramble.js';
import type { Plan } from '../plan/plan.js';
import { DrawProgram } from './draw-program.js';
import { hashedStreams, hashOf, runBits } from './hashed.js';
import { type Link, ownLinks } from './links.js';
import type { BlockDraws, OutcomeBlock } from './outcome-block.js';
import type { Seed } from './random.js';

export function hashedDraws(plan: Plan, all: readonly Link[], seed: Seed, block: OutcomeBlock): BlockDraws {
  const links = ownLinks(all);
  const program = new DrawProgram(plan, links, block);
  const keys = keysOf(links, seed);
  const runKey = hashOf(`durations ${seed}`);
  const streamOf = hashedStreams(seed, 'correlations');
  const bitsOfRuns = block.newRow();
  // Memory is quickest to write in order.
  for (const at of [...links.keys()].sort((a, b) => block.rowOf[links[a].end] - block.rowOf[links[b].end])) {
    const link = links[at];
    const given = program.correlated.get(link.end);
    if (!given) program.add(HASH, { target: program.shares, first: bitsOfRuns, second: keys[at] });
    program.addQuantiles(link, given ?? program.shares, true);
  }
  program.close();

  return (from, count) => {
    const words = new Int32Array(block.cells.buffer, Float64Array.BYTES_PER_ELEMENT * bitsOfRuns, count);
    for (let lane = 0; lane < count; lane++) {
      words[lane] = runBits(from + lane, runKey);
      program.drawCorrelated(lane, streamOf(from + lane));
    }
    program.run(count);
  };
}

/** Two durations with the same key would always have the same rank, so the later one takes another. */
function keysOf(links: readonly Link[], seed: Seed): number[] {
  const taken = new Set<number>();
  const salt = hashOf(String(seed));
  return links.map(({ constraint }) => {
    let key = hashOf(constraint.name, salt);
    while (taken.has(key)) key = scramble(key + 1);
    taken.add(key);
    return key;
  });
}
