import { bucketElimination, type Elimination } from '../check/bucket-elimination.js';
import { buildDistanceGraph } from '../check/distance-graph.js';
import { negativeSums } from '../check/extract-conflict.js';
import type { Progress } from '../check/work.js';
import { compile } from '../dispatch/compile/compile.js';
import { earliestTimes } from '../dispatch/earliest-times.js';
import { type Network, withOwnBounds } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import { firstGuards } from './first-guards.js';
import type { Link } from '../nature/links.js';
import { type Random, stream } from '../nature/random.js';
import { TuningSample } from './tuning-sample.js';
import { Validator } from '../plan/validator.js';

const MOST_OUTCOMES = 800;
const FEWEST_OUTCOMES = 50;
const MOVES_PER_LINK = 120;
/** Tuning is limited by work, in constraints visited, so that it gives the same guards on every machine. */
const BUDGET = 4e8;
/** What a check and a compilation cost, in runs. */
const COMPILE_COST = 300;
const MOST_CONCESSIONS = 4;
// Credit for near misses gives the search a slope where no run succeeds yet.
const NEAR_MISS_CREDIT = 0.5;
const NEAR_MISS_SPREADS = 0.1;
const COVERAGE_CREDIT = 0.001;

/**
 * Bounds for the links under which the plan is controllable, chosen so that dispatching within them succeeds as
 * often as possible. Null if no durations at all would do. They depend on the plan alone: the outcomes tuned on
 * come from a stream that no rehearsal uses.
 */
export function tuneGuards(
  plan: Plan,
  links: readonly Link[],
  origin: number,
  controllable: boolean,
  onProgress?: Progress,
): Network | null {
  const size = plan.constraints.length + plan.events.length;
  const outcomes = Math.max(FEWEST_OUTCOMES, Math.min(MOST_OUTCOMES, Math.floor(BUDGET / size / 2000)));
  const random = stream('', 0, 'tuning');
  const sample = new TuningSample(plan, links, outcomes, random);
  const moves = Math.min(
    MOVES_PER_LINK * links.length,
    Math.floor(BUDGET / size / (outcomes + COMPILE_COST)),
  );

  const first = controllable ? plan.network : firstGuards(plan.network, sample, moves);
  if (!first) return null;
  const search = new GuardSearch(plan.network, sample, origin, random);
  let best = first;
  let bestScore = search.score(eliminate(first));
  for (let move = 0; move < moves; move++) {
    onProgress?.(move, moves);
    const neighbour = search.neighbour(best);
    // A controllable plan keeps its promise for every duration within its own bounds.
    if (!neighbour || (controllable && !covers(neighbour.graph.network, links))) continue;
    const score = search.score(neighbour);
    if (score >= bestScore) [best, bestScore] = [neighbour.graph.network, score];
  }
  return best;
}

const eliminate = (network: Network): Elimination => bucketElimination(buildDistanceGraph(network));

const covers = (guards: Network, links: readonly Link[]): boolean =>
  links.every(({ index, min, max }) => guards.min[index] <= min && guards.max[index] >= max);

class GuardSearch {
  private readonly validator: Validator;
  private readonly times: Float64Array;

  constructor(
    network: Network,
    private readonly sample: TuningSample,
    private readonly origin: number,
    private readonly random: Random,
  ) {
    this.validator = new Validator(network);
    this.times = new Float64Array(network.eventCount);
  }

  /** The share of the sample that succeeds, with a little for near misses and for wide guards to break ties. */
  score(elimination: Elimination): number {
    const { sample, validator, times } = this;
    const fillTimes = earliestTimes(compile(elimination, this.origin));
    let total = 0;
    for (const outcome of sample.outcomes) {
      fillTimes(outcome, times);
      if (validator.judge(times)) {
        total++;
        continue;
      }
      let missed = 0;
      for (let index = 0; index < validator.brokenCount; index++)
        missed -= validator.slack(validator.broken[index], times);
      total += NEAR_MISS_CREDIT / (1 + missed / (sample.spread * NEAR_MISS_SPREADS));
    }
    return total / sample.outcomes.length + COVERAGE_CREDIT * sample.coverage(elimination.graph.network);
  }

  /** Moves one link's guards, and has others concede whatever that puts in conflict. */
  neighbour(from: Network): Elimination | null {
    const { sample, random } = this;
    const guards = withOwnBounds(from);
    const link = Math.floor(random() * sample.links.length);
    const { index } = sample.links[link];
    const step = (random() - 0.5) * (random() < 0.5 ? 1 : 0.2);
    const which = random();
    if (which < 0.6) guards.min[index] = sample.quantile(link, sample.share(link, from.min[index]) + step);
    if (which > 0.4) guards.max[index] = sample.quantile(link, sample.share(link, from.max[index]) + step);
    if (which < 0.6) guards.max[index] = Math.max(guards.min[index], guards.max[index]);
    else guards.min[index] = Math.min(guards.min[index], guards.max[index]);
    if (guards.min[index] === from.min[index] && guards.max[index] === from.max[index]) return null;

    for (let concession = 0; concession <= MOST_CONCESSIONS; concession++) {
      const elimination = eliminate(guards);
      if (!elimination.cycle) return elimination;
      const [{ terms, value }] = negativeSums(elimination.cycle);
      const movable = terms.filter(({ constraint }) => guards.contingent[constraint]);
      if (movable.length === 0) return null;
      const { constraint, bound, coefficient } = movable[Math.floor(random() * movable.length)];
      const moved =
        guards[bound][constraint] + Math.sign(coefficient) * Math.ceil(-value / Math.abs(coefficient));
      if (moved < 0) return null;
      guards[bound][constraint] = moved;
      if (guards.min[constraint] > guards.max[constraint])
        guards.min[constraint] = guards.max[constraint] = moved;
    }
    return null;
  }
}
