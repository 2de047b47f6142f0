// The draws of `run` and `simulate`. Releases promise them: each run has one Alea stream, from which its correlations
// and then its durations take numbers in the plan's order. A block advances its runs' streams side by side, since each
// number of one stream has to wait for the number before it.

import { lowestLane } from '../base/block-pass.js';
import { isUnder, PERT_GRID, pertHeights, pertHeightsRow } from '../plan/distributions/pert.js';
import type { Plan } from '../plan/plan.js';
import type { Tick } from '../plan/time.js';
import { type Link, ownLinks } from './links.js';
import {
  type BlockDraws,
  CorrelatedRows,
  OTHER,
  type OutcomeBlock,
  PERT,
  RowQuantiles,
} from './outcome-block.js';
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
/** A lane's state is Alea's last three numbers and its carry. */
const STATE = 4;
const MULTIPLIER = 2091639;

/** The next number of Baagøe's Alea, which multiplies with a carry. */
function nextIn(states: Float64Array, lane: number): number {
  const at = STATE * lane;
  const product = MULTIPLIER * states[at] + states[at + 3] * 2 ** -32;
  const carry = Math.floor(product);
  states[at] = states[at + 1];
  states[at + 1] = states[at + 2];
  states[at + 3] = carry;
  return (states[at + 2] = product - carry);
}

export function promisedDraws(plan: Plan, all: readonly Link[], seed: Seed, block: OutcomeBlock): BlockDraws {
  const { lanes, durations } = block;
  const links = ownLinks(all);
  const quantiles = new RowQuantiles(links, block);
  const correlated = new CorrelatedRows(plan, links, lanes);
  const { shapes, peaks, rows, most } = quantiles;
  const byRank = hasManyEstimates(all);
  const mins = Float64Array.from(links, ({ constraint }) => constraint.min);
  const spans = Float64Array.from(links, ({ constraint }) => constraint.max - constraint.min);
  const states = new Float64Array(STATE * lanes);
  const streams = Array.from(
    { length: lanes },
    (_, lane): Random =>
      () =>
        nextIn(states, lane),
  );
  const shares = new Float64Array(lanes);

  return (from, count) => {
    for (let lane = 0; lane < count; lane++) {
      states.set(streamState(seed, from + lane, 'nature'), STATE * lane);
      correlated.draw(lane, streams[lane]);
    }
    for (let at = 0; at < links.length; at++) {
      const given = correlated.shares[at];
      const isRejection = shapes[at] === PERT && !byRank;
      if (given) quantiles.fill(at, given, count, !byRank);
      else if (shapes[at] === OTHER || (isRejection && most[at] >= HUGE)) {
        for (let lane = 0; lane < count; lane++) durations[rows[at] + lane] = links[at].draw(streams[lane]);
      } else if (isRejection) {
        drawByRejection(states, peaks[at], shares, count);
        writeTicks(durations, rows[at], shares, count, mins[at], spans[at], most[at], plan.tick);
      } else {
        drawShares(states, shares, count);
        quantiles.fill(at, shares, count);
      }
    }
  };
}

function drawShares(states: Float64Array, shares: Float64Array, count: number): void {
  for (let lane = 0; lane < count; lane++) shares[lane] = nextIn(states, lane);
}

const waiting = new Int32Array(32);

/** `pertDraw` in every lane. Each round makes one try in each lane that has yet to have one accepted. */
function drawByRejection(states: Float64Array, peak: number, places: Float64Array, count: number): void {
  const heights = pertHeights;
  const heightsRow = pertHeightsRow(peak);
  for (let lane = 0; lane < count; lane++) waiting[lane] = lane;
  for (let left = count; left > 0;) {
    const tries = left;
    let unsettled = 0;
    left = 0;
    for (let at = 0; at < tries; at++) {
      const lane = waiting[at];
      // Two steps of `nextIn`, with the state loaded and stored only once.
      const state = STATE * lane;
      const first = MULTIPLIER * states[state] + states[state + 3] * 2 ** -32;
      const carry = Math.floor(first);
      const second = MULTIPLIER * states[state + 1] + carry * 2 ** -32;
      const x = (places[lane] = first - carry);
      const height = second - (states[state + 3] = Math.floor(second));
      states[state] = states[state + 2];
      states[state + 1] = x;
      states[state + 2] = height;

      const square = (heightsRow + 2 * ((x * PERT_GRID) | 0)) | 0;
      const isRejected = +(height > heights[square + 1]);
      unsettled |= (1 - isRejected - +(height < heights[square])) << lane;
      waiting[left] = lane;
      left = (left + isRejected) | 0;
    }
    for (; unsettled !== 0; unsettled &= unsettled - 1) {
      const lane = lowestLane(unsettled);
      if (!isUnder(states[STATE * lane + 2], places[lane], peak)) waiting[left++] = lane;
    }
  }
}

/** Fills a row with what `toTicks` makes of places between two bounds. */
function writeTicks(
  durations: Float64Array,
  row: number,
  places: Float64Array,
  count: number,
  min: number,
  span: number,
  most: number,
  { divisor, step }: Tick,
): void {
  for (let lane = 0; lane < count; lane++) {
    const ticks = Math.floor(((min + places[lane] * span) * divisor) / step + 0.5);
    durations[(row + lane) | 0] = ticks > most ? most : ticks;
  }
}
