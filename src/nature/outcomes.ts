// Nature is whatever decides the uncertain durations. Given a plan, a kind of nature and a seed, this folder gives
// each run's outcome: the length in ticks of every uncertain duration (`Link`, for contingent link). An outcome
// depends only on the seed and the run's number. Releases promise the same draws, so the order of random numbers must
// not change.
import { InputError } from '../base/input-error.js';
import { quote } from '../base/quote.js';
import { suggestion } from '../base/suggest.js';
import { pertPeak } from '../plan/distribution.js';
import { KNOTS, pertDraw, pertKnots } from '../plan/distributions/pert.js';
import type { Plan } from '../plan/plan.js';
import { type Tick, toTicks } from '../plan/time.js';
import { correlatedShares, knownAtFirst } from './futures.js';
import { hashedStreams } from './hashed.js';
import { givenDuration, type Link, linksByName, ownLinks, unknownLink } from './links.js';
import { type Durations, type Nature, NATURE_NAMES, type NatureFunction } from './nature.js';
import { type Random, type Seed, stream } from './random.js';
import { RiskDraws } from './risks/risk-draws.js';
import { uniformTicks } from './samplers.js';

/** Fills in each uncertain duration for a run. The values depend on the seed and the run's number alone. */
export interface Outcomes {
  (run: number, outcome: Float64Array): void;
  /** What occurred in the last run. Absent if the plan has no risk events, or this nature does not draw them. */
  readonly risks?: RiskDraws;
}

/** Draws one duration. `share` is the rank that correlations give it in this run, or NaN if it has none. */
type Draw = (link: Link, random: Random, share: number, run: number) => number;

const DRAWS: Record<(typeof NATURE_NAMES)[number], Draw> = {
  plan: (link, random, share) => (share >= 0 ? link.quantile(share) : link.draw(random)),
  uniform: ({ min, max }, random, share) =>
    Math.min(max, uniformTicks(min, max, share >= 0 ? () => share : random)),
  min: ({ min }) => min,
  max: ({ max }) => max,
  extremes: ({ min, max }, random, share) => ((share >= 0 ? share : random()) < 0.5 ? min : max),
  typical: ({ typical }) => typical,
};

export function outcomesOf(
  plan: Plan,
  links: readonly Link[],
  { nature = 'plan', seed, durations = {} }: { nature?: Nature; seed: Seed; durations?: Durations },
): Outcomes {
  const byName = linksByName(links);
  const inTicks = (given: Durations): [Link, number][] =>
    Object.entries(given).map(([name, duration]) => {
      const link = byName.get(name);
      if (!link) throw new InputError(unknownLink(name, links));
      return [link, givenDuration(plan, link, duration)];
    });

  const isRecord = Array.isArray(nature);
  const draw = isRecord ? DRAWS.plan : drawFor(plan, nature as string | NatureFunction);
  const recorded = isRecord ? (nature as Durations[]).map(inTicks) : [[]];
  if (recorded.length === 0) throw new InputError('there are no recorded durations');
  const pinned = inTicks(durations);
  const drawAll = planDraws(ownLinks(links), plan.tick);
  const drawShares = correlatedShares(plan)(knownAtFirst(plan));
  const risks = drawsRisks(nature) ? riskDrawsOf(plan, links, seed) : undefined;

  const fill = (run: number, outcome: Float64Array): void => {
    const random = stream(seed, run, 'nature');
    const shares = drawShares(random);
    // Durations that were given are drawn too and then replaced, so that giving one leaves the other draws
    // unchanged.
    if (draw === DRAWS.plan || risks) drawAll(random, shares, outcome);
    risks?.apply(run, outcome);
    for (const link of draw === DRAWS.plan ? [] : links) {
      const ticks = draw(link, random, shares ? shares[link.end] : NaN, run);
      // With risks, the nature `overrun` replaces only the durations that it takes past their max.
      outcome[link.end] = risks && ticks <= link.max ? Math.min(link.max, outcome[link.end]) : ticks;
    }
    for (const given of [recorded[run % recorded.length], pinned]) {
      for (const [{ end, index }, ticks] of given) {
        outcome[end] = ticks;
        risks?.noteReplaced(index);
      }
    }
  };
  return Object.assign(fill, { risks });
}

/** Whether a nature draws from the plan's distributions. The others pick within the bounds, and use no chance. */
export function drawsRisks(nature: Nature = 'plan'): boolean {
  return Array.isArray(nature) || (typeof nature === 'string' && /^(plan$|overrun)/.test(nature));
}

/** The cases of its risks that are weighed, for work whose progress says something of them. */
const PROGRESS_CASES = 16_384;

/** Undefined if the plan has no risk events. */
export function riskDrawsOf(plan: Plan, links: readonly Link[], seed: Seed): RiskDraws | undefined {
  if (!plan.risks?.length && !links.some(({ own }) => own)) return undefined;
  const risks = new RiskDraws(plan, links, (purpose) => hashedStreams(seed, purpose));
  risks.condition(knownAtFirst(plan), PROGRESS_CASES);
  return risks;
}

export function natureLabel(nature: Nature = 'plan'): string {
  if (typeof nature === 'string') return nature;
  return typeof nature === 'function' ? nature.name || 'function' : 'recorded';
}

function drawFor(plan: Plan, nature: string | NatureFunction): Draw {
  if (typeof nature === 'function') return userDraw(plan, nature);
  if (Object.hasOwn(DRAWS, nature)) return DRAWS[nature as keyof typeof DRAWS];
  const name = String(nature);
  if (!name.startsWith('overrun')) {
    const choices = `; use ${NATURE_NAMES.join(', ')}, overrun:P, a CSV file or a function`;
    throw new InputError(`unknown nature "${name}"${suggestion(name, NATURE_NAMES) || choices}`);
  }
  const chance = Number(/^overrun:(\S+)$/.exec(name)?.[1]);
  if (!(chance >= 0 && chance <= 1)) {
    throw new InputError(`nature "${name}" needs a probability from 0 to 1, as in overrun:0.05`);
  }
  const oneUnit = Math.max(1, toTicks(1, plan.tick));
  return (link, random, share, run) =>
    random() < chance
      ? link.max + uniformTicks(1, Math.ceil(link.max / 2) || oneUnit, random)
      : Math.min(link.max, DRAWS.plan(link, random, share, run));
}

function userDraw(plan: Plan, nature: NatureFunction): Draw {
  return (link, random, _share, run) => {
    const { name, from, to, min, max } = link.constraint;
    try {
      return givenDuration(plan, link, nature({ name, from, to, min, max, run, random }));
    } catch (error) {
      const problem = error instanceof InputError ? error.message : `for "${name}" it threw ${quote(error)}`;
      throw new InputError(`nature's function failed in run ${run}: ${problem}`);
    }
  };
}

const UNIFORM = 0;
const PERT = 1;
const PERT_BY_RANK = 2;
const OTHER = 3;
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

/**
 * Makes a function that draws every duration from the plan's distributions. Uniform and PERT durations are read from
 * flat arrays, which is several times as quick as calling their samplers.
 */
function planDraws(
  links: readonly Link[],
  tick: Tick,
): (random: Random, shares: Float64Array | null, outcome: Float64Array) => void {
  const column = (value: (link: Link) => number): Float64Array => Float64Array.from(links, value);
  const ends = Int32Array.from(links, ({ end }) => end);
  const peaks = column(({ constraint }) => pertPeak(constraint) ?? NaN);
  const pertMethod = hasManyEstimates(links) ? PERT_BY_RANK : PERT;
  const shapes = Uint8Array.from(links, ({ constraint: { distribution, begun } }, at) => {
    if (begun) return OTHER;
    if (!distribution || distribution.type === 'uniform') return UNIFORM;
    return Number.isNaN(peaks[at]) ? OTHER : pertMethod;
  });
  const least = column(({ min }) => min);
  const most = column(({ max }) => max);
  const mins = column(({ constraint }) => constraint.min);
  const spans = column(({ constraint }) => constraint.max - constraint.min);
  const knotsOf = links.map((_, at) => (shapes[at] === PERT_BY_RANK ? pertKnots(peaks[at]) : null));

  function byRank(at: number, share: number): number {
    const knots = knotsOf[at];
    const knot = (share * KNOTS) | 0;
    if (knots === null || knot === 0 || knot >= KNOTS - 1) return links[at].quantile(share);
    const place = knots[knot] + (share * KNOTS - knot) * (knots[knot + 1] - knots[knot]);
    return least[at] + Math.floor(place * (most[at] - least[at]) + 0.5);
  }

  return (random, shares, outcome) => {
    for (let at = 0; at < ends.length; at++) {
      const end = ends[at];
      if (shares !== null && shares[end] >= 0) outcome[end] = byRank(at, shares[end]);
      else if (shapes[at] === UNIFORM) outcome[end] = uniformTicks(least[at], most[at], random);
      else if (shapes[at] === PERT_BY_RANK) outcome[end] = byRank(at, random());
      else if (shapes[at] === OTHER) outcome[end] = links[at].draw(random);
      else {
        const ticks = toTicks(mins[at] + pertDraw(peaks[at], random) * spans[at], tick);
        outcome[end] = ticks > most[at] ? most[at] : ticks;
      }
    }
  };
}
