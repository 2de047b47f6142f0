// The draws of `run` and `simulate`. Releases promise them: each run has one Alea stream, from which its correlations
// and then its durations take numbers in the plan's order. A block advances its runs' streams side by side, since each
// number of one stream has to wait for the number before it.

import { ALEA_CELLS, lastAlea, nextAlea, startAlea } from '../base/block/alea.js';
import { lowestLane } from '../base/block/lanes.js';
import { ALEA, REJECTION, TICKS } from '../base/block/operations.js';
import { isUnder, pertHeights } from '../plan/distributions/pert.js';
import type { Plan } from '../plan/plan.js';
import { DrawProgram, isPlainUniform, plainPertPeak } from './draw-program.js';
import { type Link, ownLinks } from './links.js';
import type { BlockDraws, OutcomeBlock } from './outcome-block.js';
import { type Random, type Seed, streamState } from './random.js';

/**
 * A plan with more estimates than this draws each from one random number, through a table of quantiles. Smaller
 * plans draw by rejection, which takes about five numbers, because their draws for a seed are promised.
 */
export const MANY_ESTIMATES = 2000;

export function hasManyEstimates(links: readonly Link[]): boolean {
  return (
    ownLinks(links).filter(({ constraint }) => constraint.spelling === 'estimate').length > MANY_ESTIMATES
  );
}

/** From this many ticks on, only `toTicks` rounds a duration rightly. */
const HUGE = 2 ** 50;

export function promisedDraws(plan: Plan, all: readonly Link[], seed: Seed, block: OutcomeBlock): BlockDraws {
  const links = ownLinks(all);
  const program = new DrawProgram(plan, links, block);
  const { shares } = program;
  const mayUseTable = hasManyEstimates(all);
  const states = block.reserve(ALEA_CELLS);
  const streams = Array.from(
    { length: block.lanes },
    (_, lane): Random =>
      () =>
        nextAlea(block.cells, states + lane),
  );

  /** `pertDraw` in every lane, and then `toTicks`. */
  function addRejection({ constraint: { min, max }, end, max: most }: Link, peak: number): void {
    const helper = (cells: Float64Array, lanes: number): number => {
      let rejected = 0;
      for (; lanes !== 0; lanes &= lanes - 1) {
        const lane = lowestLane(lanes);
        if (!isUnder(lastAlea(cells, states + lane), cells[shares + lane], peak)) rejected |= 1 << lane;
      }
      return rejected;
    };
    program.add(REJECTION, { target: shares, first: states, table: block.store(pertHeights(peak)), helper });
    const scale = block.store(Float64Array.of(plan.tick.divisor, plan.tick.step, most));
    program.add(TICKS, { target: block.rowOf[end], first: shares, table: scale, a: min, b: max - min });
  }

  for (const link of links) {
    const given = program.correlated.get(link.end);
    const peak = plainPertPeak(link);
    if (given) program.addQuantiles(link, given, mayUseTable);
    else if (isPlainUniform(link) || (peak !== undefined && mayUseTable)) {
      program.add(ALEA, { target: shares, first: states });
      program.addQuantiles(link, shares, mayUseTable);
    } else if (peak !== undefined && link.max < HUGE) addRejection(link, peak);
    else program.addEachLane(link, (lane) => link.draw(streams[lane]));
  }
  program.close();

  return (from, count) => {
    for (let lane = 0; lane < count; lane++) {
      startAlea(block.cells, states + lane, streamState(seed, from + lane, 'nature'));
      program.drawCorrelated(lane, streams[lane]);
    }
    program.run(count);
  };
}
