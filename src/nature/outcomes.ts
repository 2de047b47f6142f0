// Nature is whatever decides the uncertain durations. Given a plan, a kind of nature and a seed, this folder gives
// each run's outcome: the length in ticks of every uncertain duration (`Link`, for contingent link). An outcome
// depends only on the seed and the run's number. Releases promise the same draws, so the order of random numbers must
// not change.
import { InputError } from '../base/input-error.js';
import { quote } from '../base/quote.js';
import { suggestion } from '../base/suggest.js';
import type { Plan } from '../plan/plan.js';
import { toTicks } from '../plan/time.js';
import { correlatedShares, knownAtFirst } from './futures.js';
import { hashedStreams } from './hashed.js';
import { givenDuration, type Link, linksByName, unknownLink } from './links.js';
import { type Durations, type Nature, NATURE_NAMES, type NatureFunction } from './nature.js';
import { type BlockDraws, OutcomeBlock } from './outcome-block.js';
import { promisedDraws } from './promised-draws.js';
import { type Random, type Seed, stream } from './random.js';
import { RiskDraws } from './risks/risk-draws.js';
import { uniformTicks } from './samplers.js';

/** Fills in each uncertain duration for a run. The values depend on the seed and the run's number alone. */
export interface Outcomes {
  (run: number, outcome: Float64Array): void;
  /** What occurred in the last run. Absent if the plan has no risk events, or this nature does not draw them. */
  readonly risks?: RiskDraws;
  /**
   * Present if each outcome is just as the plan's distributions give it. `draw` fills the block with some runs at once,
   * and gives their number, which is at most `most`.
   */
  readonly blocks?: { readonly block: OutcomeBlock; readonly draw: (from: number, most: number) => number };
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
  const risks = drawsRisks(nature) ? riskDrawsOf(plan, links, seed) : undefined;
  const planned = draw === DRAWS.plan || risks ? new PlannedRuns(plan, links, seed) : undefined;
  const drawShares = draw === DRAWS.plan ? undefined : correlatedShares(plan)(knownAtFirst(plan));

  const fill = (run: number, outcome: Float64Array): void => {
    // Durations that were given are drawn too and then replaced, so that giving one leaves the other draws
    // unchanged.
    planned?.read(run, outcome);
    risks?.apply(run, outcome);
    if (drawShares) {
      // With risks, the nature `overrun` replaces only the durations that it takes past their max.
      const random = stream(seed, run, risks ? 'overrun' : 'nature');
      const shares = drawShares(random);
      for (const link of links) {
        const ticks = draw(link, random, shares ? shares[link.end] : NaN, run);
        outcome[link.end] = risks && ticks <= link.max ? Math.min(link.max, outcome[link.end]) : ticks;
      }
    }
    for (const given of [recorded[run % recorded.length], pinned]) {
      for (const [{ end, index }, ticks] of given) {
        outcome[end] = ticks;
        risks?.noteReplaced(index);
      }
    }
  };
  const isPlain = !risks && !isRecord && pinned.length === 0;
  return Object.assign(fill, { risks, blocks: isPlain ? planned : undefined });
}

/** Draws from the plan's distributions. Once runs are asked for in order, it draws a block of them at a time. */
class PlannedRuns {
  readonly block: OutcomeBlock;
  private readonly fill: BlockDraws;
  /** The runs that are in the block. */
  private from = NaN;
  private to = NaN;

  constructor(plan: Plan, links: readonly Link[], seed: Seed) {
    this.block = new OutcomeBlock(plan, links);
    this.fill = promisedDraws(plan, links, seed, this.block);
  }

  draw(from: number, most: number): number {
    const count = Math.min(this.block.lanes, most);
    this.fill(from, count);
    this.from = from;
    this.to = from + count;
    return count;
  }

  read(run: number, outcome: Float64Array): void {
    if (!(run >= this.from && run < this.to)) this.draw(run, run === this.to ? Infinity : 1);
    this.block.read(run - this.from, outcome);
  }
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
