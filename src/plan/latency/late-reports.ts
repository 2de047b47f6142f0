import { NONE } from '../network.js';
import type { Hearing } from './hearing.js';

/** Carries one run at a time between nature's true durations and what the dispatcher hears. Its arrays are reused. */
export class LateReports {
  /** By each link's end: how long after its true end the last run's report came. Infinity for never. */
  readonly lags: Float64Array;
  private readonly lengths: Float64Array;
  private readonly times: Float64Array;

  /** `finish` is the event that only marks the end of all others, if there is one. */
  constructor(
    private readonly hearing: Hearing,
    private readonly finish = NONE,
  ) {
    const { eventCount } = hearing.network;
    [this.lags, this.lengths, this.times] = [0, 1, 2].map(() => new Float64Array(eventCount));
  }

  /** The length of each link as the dispatcher meets it, by its end event. Variable lags are drawn. */
  heardLengths(outcome: Float64Array, random: () => number): Float64Array {
    const { network, lags, links, unheard, sinceMost } = this.hearing;
    for (const link of links) {
      const [end, least, most] = [network.to[link], lags.least[link], lags.most[link]];
      const varies = least < most && most !== Infinity;
      this.lags[end] = varies ? least + Math.floor(random() * (most - least + 1)) : most;
      let length = outcome[end] + this.lags[end] - sinceMost[network.from[link]];
      if (varies) length = Math.max(length, network.min[link]);
      if (varies && !lags.awaited) length = Math.min(length, network.max[link]);
      this.lengths[end] = unheard[link] ? network.max[link] : Math.max(0, length);
    }
    return this.lengths;
  }

  /** When things really happened, given the dispatcher's times. */
  trueTimes(heardTimes: Float64Array, outcome: Float64Array): Float64Array {
    const { times, finish } = this;
    const { from, to } = this.hearing.network;
    times.set(heardTimes);
    for (const link of this.hearing.links) {
      if (!Number.isNaN(times[to[link]])) times[to[link]] = times[from[link]] + outcome[to[link]];
    }
    if (finish !== NONE && !Number.isNaN(times[finish])) {
      times[finish] = times.reduce((last, time, event) => (time > last && event !== finish ? time : last), 0);
    }
    return times;
  }
}
