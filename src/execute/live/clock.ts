import type { SchedulerLike } from 'rxjs';
import { isTimeUnit, parseDuration } from '../../formats/numbers.js';
import type { Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';

/** Timers overflow past 24 days and drift long before that, so a long sleep is taken in pieces. */
const LONGEST_SLEEP_MS = 60_000;

/** Real time, in the plan's ticks since it was first read. A plan with no unit of time counts seconds. */
export class PlanClock {
  private readonly tickMs: number;
  private startedAt: number | undefined;

  constructor(
    { unit, tick }: Plan,
    speed: number,
    private readonly scheduler: SchedulerLike,
  ) {
    const unitSeconds = unit && isTimeUnit(unit) ? 1 / parseDuration('1s', unit, 'a second') : 1;
    this.tickMs = (1000 * unitSeconds * toUnits(1, tick)) / speed;
  }

  now(): number {
    const real = this.scheduler.now();
    return this.ticksIn(real - (this.startedAt ??= real));
  }

  ticksIn(milliseconds: number): number {
    // The rounding of `tickMs` must not cost a whole tick.
    return Math.floor(milliseconds / this.tickMs + 1e-6);
  }

  millisecondsUntil(ticks: number): number {
    const wait = this.startedAt! + ticks * this.tickMs - this.scheduler.now();
    return Math.min(LONGEST_SLEEP_MS, Math.max(1, Math.ceil(wait - 1e-6)));
  }
}
