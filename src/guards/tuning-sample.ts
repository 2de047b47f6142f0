import type { Network } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import type { Link } from '../nature/links.js';
import type { Random } from '../nature/random.js';

/** Drawing more than is kept, and keeping evenly spaced ranks, makes a small sample stand for its distribution. */
const DRAWS_PER_OUTCOME = 8;

/** The outcomes that guards are tuned against, and each link's quantiles among them. */
export class TuningSample {
  readonly outcomes: Float64Array[];
  /** The mean of the links' interquartile ranges, in ticks: what counts as a small miss. */
  readonly spread: number;
  /** For each link, its durations in order, between the least and the most that it can take. */
  private readonly sorted: Float64Array[];

  constructor(
    plan: Plan,
    readonly links: readonly Link[],
    count: number,
    random: Random,
  ) {
    this.outcomes = Array.from({ length: count }, () => new Float64Array(plan.events.length));
    this.sorted = links.map((link) => {
      const draws = Float64Array.from({ length: count * DRAWS_PER_OUTCOME }, () => link.draw(random)).sort();
      const kept = draws.filter((_, rank) => rank % DRAWS_PER_OUTCOME === DRAWS_PER_OUTCOME / 2);
      kept.forEach((duration, rank) => {
        const place = Math.floor(random() * (rank + 1));
        this.outcomes[rank][link.end] = this.outcomes[place][link.end];
        this.outcomes[place][link.end] = duration;
      });
      return Float64Array.from([Math.min(link.min, draws[0]), ...kept, Math.max(link.max, draws.at(-1)!)]);
    });
    const ranges = links.reduce(
      (sum, _, link) => sum + this.quantile(link, 0.75) - this.quantile(link, 0.25),
      0,
    );
    this.spread = ranges / links.length || 1;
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
