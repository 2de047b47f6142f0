import { bucketElimination } from '../check/bucket-elimination.js';
import { findCycle, isControllable } from '../check/decide.js';
import { buildDistanceGraph } from '../check/distance-graph.js';
import { extractConflict } from '../check/extract-conflict.js';
import { compile } from '../dispatch/compile/compile.js';
import { earliestTimes } from '../dispatch/earliest-times.js';
import { type Network, NONE, withOwnBounds } from '../plan/network.js';
import type { TuningSample } from './tuning-sample.js';

const BISECTIONS = 8;
const SHRINK = 0.85;
const NARROWEST = 0.02;

/**
 * Workable guards to start tuning from, or null if there are none. The links in each conflict close in on one
 * outcome that is known to work, so it must end. After `patience` conflicts they all close in together.
 */
export function firstGuards(network: Network, sample: TuningSample, patience: number): Network | null {
  const anchor = workableOutcome(network, sample);
  if (!anchor) return null;
  const { links } = sample;
  const linkAt = new Map(links.map(({ index }, link) => [index, link]));
  const guards = withOwnBounds(network);
  const widths = new Float64Array(links.length);

  function setWidth(link: number, width: number): void {
    const { index } = links[link];
    const share = sample.share(link, anchor![link]);
    widths[link] = width < NARROWEST ? 0 : width;
    guards.min[index] = guards.max[index] = anchor![link];
    if (widths[link] === 0) return;
    guards.min[index] = Math.min(anchor![link], sample.quantile(link, share * (1 - width)));
    guards.max[index] = Math.max(anchor![link], sample.quantile(link, share + (1 - share) * width));
  }

  links.forEach((_, link) => setWidth(link, 1));
  for (let conflicts = 0, cycle = findCycle(guards); cycle; conflicts++, cycle = findCycle(guards)) {
    for (const constraint of conflicts < patience ? extractConflict(cycle) : linkAt.keys()) {
      const link = linkAt.get(constraint);
      if (link !== undefined) setWidth(link, widths[link] * SHRINK);
    }
  }
  return guards;
}

/** Durations, as near the medians as can be, under which some schedule meets every requirement. */
function workableOutcome(network: Network, sample: TuningSample): number[] | null {
  /** As if the dispatcher could choose each duration, within this share of its distribution. */
  function chosenWithin(share: number): Network {
    const chosen = { ...withOwnBounds(network), contingent: new Uint8Array(network.from.length) };
    sample.links.forEach(({ index }, link) => {
      chosen.min[index] = sample.quantile(link, 0.5 - share / 2);
      chosen.max[index] = sample.quantile(link, 0.5 + share / 2);
    });
    return chosen;
  }

  if (!isControllable(chosenWithin(1))) return null;
  let [tooLittle, enough] = [0, isControllable(chosenWithin(0)) ? 0 : 1];
  for (let step = 0; step < BISECTIONS && enough > 0; step++) {
    const middle = (tooLittle + enough) / 2;
    if (isControllable(chosenWithin(middle))) enough = middle;
    else tooLittle = middle;
  }
  const times = new Float64Array(network.eventCount);
  earliestTimes(compile(bucketElimination(buildDistanceGraph(chosenWithin(enough))), NONE))(times, times);
  return sample.links.map(({ start, end }) => times[end] - times[start]);
}
