import { slopeOf } from '../../plan/as-written.js';
import type { Quantile } from '../../plan/distributions/normal.js';
import { pertFrom } from '../../plan/distributions/pert.js';
import type { Impact, Risk } from '../../plan/draft.js';
import type { Exposure, Plan } from '../../plan/plan.js';
import { canPassBounds, inPlanTime, pointsOf } from '../../plan/risks.js';
import { MAX_TOTAL_TICKS, toTicks, toUnits } from '../../plan/time.js';
import type { Link } from '../links.js';
import type { Random } from '../random.js';
import { type Sampler, samplerFor, uniformTicks } from '../samplers.js';

/** What each of a plan's risks does in one run. One that does not occur has the factor 1 and the addition 0. */
export class Impacts {
  readonly occurred: Uint8Array;
  readonly factors: Float64Array;
  /** In the plan's unit. */
  readonly additions: Float64Array;
  private readonly quantiles: readonly { factor: Quantile; addition: Quantile }[];

  constructor(risks: readonly Risk[]) {
    this.occurred = new Uint8Array(risks.length);
    this.factors = new Float64Array(risks.length).fill(1);
    this.additions = new Float64Array(risks.length);
    this.quantiles = risks.map(({ multiplies = 1, adds = 0 }) => ({
      factor: quantileOf(multiplies),
      addition: quantileOf(adds),
    }));
  }

  /** `severity` is the rank of the impact, from 0 to 1. A risk's factor and its addition have the same rank. */
  set(risk: number, occurs: boolean, severity: number): void {
    this.occurred[risk] = occurs ? 1 : 0;
    this.factors[risk] = occurs ? this.quantiles[risk].factor(severity) : 1;
    this.additions[risk] = occurs ? this.quantiles[risk].addition(severity) : 0;
  }
}

/** Three estimates of an impact make a PERT distribution, as those of a duration do. */
function quantileOf(impact: Impact): Quantile {
  const [least, likely, most] = pointsOf(impact);
  if (least === most) return () => least;
  const place = pertFrom((likely - least) / (most - least), 0);
  return (share) => least + place(share) * (most - least);
}

/**
 * One piece of exposed work, and how it goes in one run. Times are in ticks. A "length" is measured from `zero`, which
 * is 0 unless the work has a calendar of its own.
 */
export class ExposedWork {
  readonly exposure: Exposure;
  /** One attempt, whatever is known of how long the work has run. */
  readonly attempt: Sampler;
  /** The duration of work that takes no time in its own calendar. */
  readonly zero: number;

  isNeeded = true;
  attempts = 1;
  /** Whether its last allowed attempt failed too. */
  isUsedUp = false;
  firstLength = 0;
  /** The length of all its attempts. */
  totalLength = 0;
  /** The time in which its failed attempts went unreported. */
  delay = 0;

  /** The ticks that the work gains for each unit that a risk adds. */
  readonly ticksPerUnit: number;
  readonly bounds: { readonly min: number; readonly max: number };
  private readonly reportDelays: readonly [least: number, most: number];

  constructor(
    { tick, latency: planLatency }: Plan,
    readonly link: Link,
  ) {
    const stated = link.constraint.begun?.stated ?? link.constraint;
    this.exposure = stated.exposure!;
    this.attempt = samplerFor(link.own!.constraint, tick);
    this.zero = inPlanTime(stated, 0) / toUnits(1, tick);
    this.ticksPerUnit = slopeOf(stated) / toUnits(1, tick);
    this.bounds = canPassBounds(stated)
      ? { min: 0, max: MAX_TOTAL_TICKS }
      : { min: toTicks(stated.min, tick), max: toTicks(stated.max, tick) };
    const delays = [this.exposure.reportDelay > 0 ? (stated.latency ?? planLatency!) : 0].flat();
    this.reportDelays = [toTicks(delays[0], tick), toTicks(delays.at(-1)!, tick)];
  }

  /** Until it has run for longer than this, nothing is known of how it goes. */
  get shortest(): number {
    return Math.min(this.bounds.min, this.attempt.quantile(0));
  }

  /** Draws whether the work is needed, and its further attempts. `first` is the duration of its first attempt. */
  draw(first: number, need: Random, retries: Random): void {
    const { chance, retry } = this.exposure;
    this.isNeeded = chance === undefined || need() < chance;
    this.begin(first);
    while (retry && this.isNeeded && !this.isUsedUp && retries() < retry.chance) {
      if (this.attempts > retry.times) this.isUsedUp = true;
      else this.tryAgain(retries);
    }
  }

  begin(first: number): void {
    this.attempts = 1;
    this.isUsedUp = false;
    this.totalLength = this.firstLength = first - this.zero;
    this.delay = 0;
  }

  tryAgain(random: Random): void {
    this.attempts++;
    this.totalLength += this.attempt.quantile(random()) - this.zero;
    this.delay += uniformTicks(...this.reportDelays, random);
  }

  /** The product of its risks' factors. The risk `without` is left out. */
  factorOf({ factors }: Impacts, without?: number): number {
    let factor = 1;
    for (const risk of this.exposure.risks) if (risk !== without) factor *= factors[risk];
    return factor;
  }

  /** The sum of its risks' additions, in ticks. */
  additionOf({ additions }: Impacts): number {
    let addition = 0;
    for (const risk of this.exposure.risks) addition += additions[risk];
    return addition * this.ticksPerUnit;
  }
}
