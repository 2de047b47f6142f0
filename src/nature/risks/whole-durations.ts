import type { RiskEvent } from '../../plan/risks.js';
import type { ExposedWork, Impacts } from './exposed-work.js';

/**
 * Puts attempts and impacts together into the whole duration of each piece of exposed work, in ticks. One risk can touch
 * thousands of activities in every run, so everything is in flat arrays, by a work's place in `works`.
 */
export class WholeDurations {
  /** Each lasts at least this long, because it has already run so long. */
  readonly least: Float64Array;
  private readonly ends: Int32Array;
  /** The duration of an exact first attempt. NaN for one that is drawn. */
  private readonly exact: Float64Array;
  private readonly zeros: Float64Array;
  private readonly ticksPerUnit: Float64Array;
  private readonly mins: Float64Array;
  private readonly maxes: Float64Array;
  /** The places of the work that each risk event touches. */
  private readonly placesOf: ReadonlyMap<RiskEvent, Int32Array>;
  // The rest describe the last run. A length is NaN for optional work that is not needed.
  private readonly lengths: Float64Array;
  private readonly delays: Float64Array;
  private readonly factors: Float64Array;
  private readonly additions: Float64Array;

  constructor(
    private readonly works: readonly ExposedWork[],
    private readonly events: readonly RiskEvent[],
    private readonly impacts: Impacts,
  ) {
    const column = (value: (work: ExposedWork) => number): Float64Array => Float64Array.from(works, value);
    const places = new Map(works.map(({ link }, place) => [link.index, place]));
    this.placesOf = new Map(
      events.map((event) => [event, Int32Array.from(event.touches, (index) => places.get(index)!)]),
    );
    this.ends = Int32Array.from(works, ({ link }) => link.end);
    this.exact = column(({ link: { own } }) => (own!.constraint.contingent ? NaN : own!.min));
    this.zeros = column(({ zero }) => zero);
    this.ticksPerUnit = column(({ ticksPerUnit }) => ticksPerUnit);
    this.mins = column(({ bounds }) => bounds.min);
    this.maxes = column(({ bounds }) => bounds.max);
    [this.least, this.lengths, this.delays, this.factors, this.additions] = Array.from({ length: 5 }, () =>
      column(() => 0),
    );
  }

  /** The duration of a first attempt, in an outcome that holds those that are drawn. */
  firstAttempt(place: number, outcome: Float64Array): number {
    return this.exact[place] >= 0 ? this.exact[place] : outcome[this.ends[place]];
  }

  /** Takes all the work to be done at its first attempt. */
  begin(outcome: Float64Array): void {
    const { lengths, zeros } = this;
    for (let place = 0; place < lengths.length; place++)
      lengths[place] = this.firstAttempt(place, outcome) - zeros[place];
  }

  /** Takes one piece of work's attempts as its `ExposedWork` has them. */
  noteAttempts(place: number): void {
    const { isNeeded, totalLength, delay } = this.works[place];
    this.lengths[place] = isNeeded ? totalLength : NaN;
    this.delays[place] = delay;
  }

  /** Applies the impacts as they stand, and writes each whole duration into the outcome. */
  write(outcome: Float64Array): void {
    const { impacts, factors, additions, lengths, delays, ends } = this;
    factors.fill(1);
    additions.fill(0);
    for (const event of this.events) {
      if (event.kind !== 'risk' || !impacts.occurred[event.index]) continue;
      const places = this.placesOf.get(event)!;
      const factor = impacts.factors[event.index];
      const addition = impacts.additions[event.index];
      for (let at = 0; at < places.length; at++) {
        factors[places[at]] *= factor;
        additions[places[at]] += addition;
      }
    }
    for (let place = 0; place < ends.length; place++) {
      const ticks = this.combined(place, lengths[place] * factors[place], additions[place], delays[place]);
      // Rounding must not carry a duration past the bounds that the verdict allows for.
      outcome[ends[place]] = Math.max(
        this.least[place],
        Math.min(this.maxes[place], Math.max(this.mins[place], ticks)),
      );
    }
  }

  /** The durations that the work which an event touches would have had in the last run, without that event. */
  without(event: RiskEvent): Float64Array {
    const { impacts, lengths, factors, additions, delays, least } = this;
    const { kind, index } = event;
    const places = this.placesOf.get(event)!;
    const factor = kind === 'risk' ? impacts.factors[index] : 1;
    const addition = kind === 'risk' ? impacts.additions[index] : 0;
    const durations = new Float64Array(places.length);
    for (let at = 0; at < places.length; at++) {
      const place = places[at];
      const others = factor > 0 ? factors[place] / factor : this.works[place].factorOf(impacts, index);
      const length =
        kind === 'risk' ? lengths[place] : kind === 'retry' ? this.works[place].firstLength : NaN;
      const delay = kind === 'risk' ? delays[place] : 0;
      durations[at] = Math.max(
        least[place],
        this.combined(place, length * others, additions[place] - addition, delay),
      );
    }
    return durations;
  }

  private combined(place: number, length: number, addition: number, delay: number): number {
    const ticks = Number.isNaN(length) ? 0 : length + addition * this.ticksPerUnit[place] + delay;
    return Math.floor(this.zeros[place] + ticks + 0.5);
  }
}
