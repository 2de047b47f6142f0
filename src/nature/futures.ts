import { clustersOf } from '../plan/correlation-clusters.js';
import { normalScore, type Quantile } from '../plan/distributions/normal.js';
import type { Plan } from '../plan/plan.js';
import { toTicks } from '../plan/time.js';
import { copula, type Scored } from './copula.js';
import type { Known, Link } from './links.js';
import type { Random } from './random.js';
import { RiskDraws } from './risks/risk-draws.js';
import { samplerFor } from './samplers.js';

/** Fills in one possible outcome. */
export type Future = (random: Random, outcome: Float64Array) => void;

/** A policy may ask for futures at every decision, so they weigh fewer cases of the risks than a plan's progress does. */
const IMAGINED_CASES = 256;

/** What is known before a run begins. That is only the durations that the plan's progress says have started. */
export function knownAtFirst({ constraints, network, tick }: Plan): Known {
  const least = new Float64Array(network.eventCount);
  const most = new Float64Array(network.eventCount).fill(Infinity);
  constraints.forEach(({ begun, contingent }, index) => {
    if (!begun) return;
    const end = network.to[index];
    least[end] = toTicks(begun.elapsed, tick);
    if (!contingent) most[end] = least[end];
  });
  return { least, most };
}

/**
 * Draws outcomes that agree with what is known, which also shifts any correlated durations. A known range can lie
 * outside what the distribution gives, as after an overrun. The duration then takes the nearest end of that range.
 */
export function futuresOf(plan: Plan, links: readonly Link[]): (known?: Known) => Future {
  const sharesGiven = correlatedShares(plan);
  const atFirst = knownAtFirst(plan);
  const exposed = links.filter(({ own }) => own);
  return (known = atFirst) => {
    // Every risk takes its numbers from the caller's one stream, which knows nothing of the real run.
    let stream: Random;
    const risks = exposed.length > 0 ? new RiskDraws(plan, links, () => () => stream) : undefined;
    risks?.condition(known, IMAGINED_CASES);
    const drawShares = sharesGiven({
      least: known.least.map((least, end) => Math.max(least, atFirst.least[end])),
      most: known.most.map((most, end) => Math.min(most, atFirst.most[end])),
    });
    const durations = links.map((link): ((random: Random, share: number) => number) => {
      const least = known.least[link.end];
      const most = known.most[link.end];
      if (link.own) return (random, share) => (share >= 0 ? link.quantile(share) : link.draw(random));
      if (least >= most) return () => most;
      const { draw, quantile } =
        least > atFirst.least[link.end] ? samplerFor(link.constraint, plan.tick, least) : link;
      if (most === Infinity) return (random, share) => (share >= 0 ? quantile(share) : draw(random));
      const within = shareBelow(quantile, most + 1);
      return (random) => Math.min(most, quantile(random() * within));
    });
    return (random, outcome) => {
      const shares = drawShares(random);
      for (let at = 0; at < links.length; at++) {
        const { end } = links[at];
        outcome[end] = durations[at](random, shares ? shares[end] : NaN);
      }
      stream = random;
      risks?.apply(0, outcome);
      for (const { end } of exposed) outcome[end] = Math.min(known.most[end], outcome[end]);
    };
  };
}

/** A duration at the very edge of its range, or beyond it, counts as this rare and no rarer. */
const RAREST = 1e-4;

/**
 * Draws the ranks of the correlated durations, by end event, with NaN for the others. A plan with no correlations
 * gets null, and uses no random number.
 */
export function correlatedShares(plan: Plan): (known: Known) => (random: Random) => Float64Array | null {
  const clusters = clustersOf(plan);
  if (clusters.length === 0) return () => () => null;
  const { constraints, network, tick } = plan;
  const indexOf = new Map(constraints.map(({ name }, index) => [name, index]));

  function knownScore(index: number, least: number, most: number): Pick<Scored, 'score' | 'above'> {
    // The duration of exposed work says little of its first attempt, which is what is correlated.
    if ((least === 0 && most === Infinity) || constraints[index].exposure) return {};
    const { quantile } = samplerFor(constraints[index], tick);
    if (quantile(RAREST) === quantile(1 - RAREST)) return {};
    const scoreAt = (share: number): number => normalScore(Math.min(1 - RAREST, Math.max(RAREST, share)));
    const passed = shareBelow(quantile, least);
    if (most < Infinity) return { score: scoreAt((passed + shareBelow(quantile, most + 1)) / 2) };
    return passed > 0 ? { above: scoreAt(passed) } : {};
  }

  return ({ least, most }) => {
    const copulas = clusters.map((cluster) => {
      const members = cluster.members.map((member): Scored => {
        const index = indexOf.get(member.name)!;
        const end = network.to[index];
        return { ...member, end, ...knownScore(index, least[end], most[end]) };
      });
      return copula(cluster, members);
    });
    const shares = new Float64Array(network.eventCount).fill(NaN);
    return (random) => {
      for (const draw of copulas) draw(random, shares);
      return shares;
    };
  };
}

/** The share of durations that are shorter than `ticks`, to one part in a million. */
function shareBelow(quantile: Quantile, ticks: number): number {
  let share = 0;
  for (let step = 0.5; step > 5e-7; step /= 2) if (quantile(share + step) < ticks) share += step;
  return share;
}
