import { correlatedShares, futuresOf, knownAtFirst } from '../../nature/futures.js';
import type { Link } from '../../nature/links.js';
import { lazyStream, type Random } from '../../nature/random.js';
import { type Network, NONE } from '../../plan/network.js';
import type { Plan } from '../../plan/plan.js';

/** Drawing more than is kept, and keeping evenly spaced ranks, makes a small sample stand for its distribution. */
const DRAWS_PER_OUTCOME = 8;

/** The outcomes that guards are tuned against, and each link's quantiles among them. */
export class TuningSample {
  readonly outcomes: Float64Array[];
  /** The mean of the links' interquartile ranges, in ticks: what counts as a small miss. */
  readonly spread: number;
  /** For each constraint, its place in `links`, or `NONE`. */
  readonly linkAt: Int32Array;
  /** For each link, its durations in order, between the least and the most that it can take. */
  private readonly sorted: Float64Array[];

  constructor(
    plan: Plan,
    readonly links: readonly Link[],
    count: number,
    random: Random,
  ) {
    this.outcomes = Array.from({ length: count }, () => new Float64Array(plan.events.length));
    const exposed = exposedDraws(plan, links, count * DRAWS_PER_OUTCOME, random);
    this.sorted = links.map((link) => {
      const drawn =
        exposed.get(link) ?? Array.from({ length: count * DRAWS_PER_OUTCOME }, () => link.draw(random));
      const draws = Float64Array.from(drawn).sort();
      const kept = draws.filter((_, rank) => rank % DRAWS_PER_OUTCOME === DRAWS_PER_OUTCOME / 2);
      kept.forEach((duration, rank) => {
        const place = Math.floor(random() * (rank + 1));
        this.outcomes[rank][link.end] = this.outcomes[place][link.end];
        this.outcomes[place][link.end] = duration;
      });
      return Float64Array.from([Math.min(link.min, draws[0]), ...kept, Math.max(link.max, draws.at(-1)!)]);
    });
    this.correlate(plan, exposed, random);
    this.linkAt = new Int32Array(plan.constraints.length).fill(NONE);
    links.forEach(({ index }, link) => (this.linkAt[index] = link));
    const ranges = links.reduce(
      (sum, _, link) => sum + this.quantile(link, 0.75) - this.quantile(link, 0.25),
      0,
    );
    this.spread = ranges / links.length || 1;
  }

  /** Deals out again the durations that go together, by a correlation or a risk, in the order of ranks that are drawn together. */
  private correlate(plan: Plan, exposed: ReadonlyMap<Link, Float64Array>, random: Random): void {
    const drawShares = correlatedShares(plan)(knownAtFirst(plan));
    const shares = this.outcomes.flatMap(() => drawShares(random)?.slice() ?? []);
    this.links.forEach((link, at) => {
      const ranks = exposed.get(link) ?? shares.map((drawn) => drawn[link.end]);
      if (!(ranks[0] >= 0)) return;
      const order = [...this.outcomes.keys()].sort((a, b) => ranks[a] - ranks[b]);
      order.forEach((place, rank) => (this.outcomes[place][link.end] = this.sorted[at][rank + 1]));
    });
  }

  /** The same numbers each time, so that all guards are judged on the same late reports. */
  delayStream(): Random {
    return lazyStream('', 1, 'tuning');
  }

  nearestPossible(link: number, duration: number): number {
    return Math.min(this.quantile(link, 1), Math.max(this.quantile(link, 0), duration));
  }

  quantile(link: number, share: number): number {
    const sorted = this.sorted[link];
    return sorted[Math.round(Math.min(1, Math.max(0, share)) * (sorted.length - 1))];
  }

  /** The inverse of `quantile`. */
  share(link: number, duration: number): number {
    const sorted = this.sorted[link];
    let [low, high] = [0, sorted.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle] < duration) low = middle + 1;
      else high = middle;
    }
    return low / (sorted.length - 1);
  }

  /** The mean share of a link's durations that its guards cover. */
  coverage({ min, max }: Network): number {
    const covered = ({ index }: Link, link: number): number =>
      this.share(link, max[index]) - this.share(link, min[index]);
    return this.links.reduce((sum, link, at) => sum + covered(link, at), 0) / this.links.length;
  }
}

/** Draws the durations of exposed work. They are drawn in whole outcomes, because one risk can change several. */
function exposedDraws(
  plan: Plan,
  links: readonly Link[],
  count: number,
  random: Random,
): Map<Link, Float64Array> {
  const draws = new Map(links.filter(({ own }) => own).map((link) => [link, new Float64Array(count)]));
  if (draws.size === 0) return draws;
  const future = futuresOf(plan, links)();
  const outcome = new Float64Array(plan.events.length);
  for (let draw = 0; draw < count; draw++) {
    future(random, outcome);
    for (const [{ end }, durations] of draws) durations[draw] = outcome[end];
  }
  return draws;
}
