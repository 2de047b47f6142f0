import type { Latency } from '../draft.js';
import { InputError, type Place } from '../../base/input-error.js';
import { LIMITS } from '../../base/limits.js';
import type { ObservationDelays } from '../network.js';
import type { Constraint, Plan } from '../plan.js';
import { fitsTick, type Tick, toTicks } from '../time.js';

export function rangeOf(latency: Latency = 0): readonly [least: number, most: number] {
  return typeof latency === 'number' ? [latency, latency] : latency;
}

export function checkLatency(latency: Latency | undefined, whose: string, place: Place): void {
  const [least, most] = rangeOf(latency);
  const isTime = (value: number): boolean => value >= 0 && (value <= LIMITS.number || value === Infinity);
  if (isTime(least) && isTime(most) && least <= most) return;
  const advice = 'give a time of 0 or more, a least and a most as in [1, 3], or inf';
  throw new InputError(`${whose} latency is ${String(latency).replace(',', ' to ')}; ${advice}`, place);
}

/** Each link's latency in ticks, rounded to the safe side. Undefined if every end is observed at once. */
export function observationDelaysOf({
  latency,
  constraints,
  tick,
}: Pick<Plan, 'latency' | 'constraints' | 'tick'>): ObservationDelays | undefined {
  const latencyOf = (link: Constraint): Latency | undefined =>
    link.contingent ? (link.latency ?? latency) : undefined;
  if (constraints.every((link) => latencyOf(link) === undefined || rangeOf(latencyOf(link))[1] === 0))
    return undefined;
  const ranges = constraints.map((link) => rangeOf(latencyOf(link)));
  return {
    least: Float64Array.from(ranges, ([least, most]) =>
      ticksOf(least, tick, least === most ? Math.ceil : Math.floor),
    ),
    most: Float64Array.from(ranges, ([, most]) => ticksOf(most, tick, Math.ceil)),
  };
}

function ticksOf(units: number, tick: Tick, round: (ticks: number) => number): number {
  return fitsTick(units, tick) ? toTicks(units, tick) : round((units * tick.divisor) / tick.step);
}
