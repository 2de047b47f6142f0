// Everything that a forecast does before its first run: it refuses a plan that has no critical path, chooses how to
// keep within capacity, and schedules the plan as planned.
import { InputError } from '../base/input-error.js';
import { residualPlan } from '../lower/residual.js';
import { describeLinks, type Link } from '../nature/links.js';
import { CriticalPath } from '../plan/critical-path/critical-path.js';
import { datesOf } from '../plan/dates/dates.js';
import { countsInDays } from '../plan/dates/units.js';
import { requireIntact } from '../plan/intact.js';
import type { Plan } from '../plan/plan.js';
import { toUnits } from '../plan/time.js';
import { riskLabelsOf } from '../simulate/statistics/risk-events.js';
import { type Clock, clockOf } from './clock.js';
import { refusalOf } from './differences.js';
import type { ForecastBasis } from './forecast-result.js';
import { healthOf } from './health.js';
import { datesToWatch } from './milestones.js';
import { endOverdueWork } from './overdue-work.js';
import { risksToRank } from './ranked-risks.js';
import { worksByColumn } from './sample-columns.js';
import {
  chooseLevelling,
  type Levelling,
  levellingNotes,
  type Scheduler,
  schedulerFor,
} from './scheduler.js';
import type { ForecastLabels } from './summarise-forecast.js';

/** What was worked out beforehand. It is plain data, and all that a worker needs in order to make the same runs. */
export interface ForecastChoices {
  readonly stated: Plan;
  readonly basis: ForecastBasis;
  readonly labels: ForecastLabels;
  readonly levelling: Levelling | undefined;
  /** The event of each of the labels' milestones. */
  readonly milestoneEvents: readonly number[];
  /** The risk events whose removal is tried, by index. */
  readonly ranked: readonly number[];
}

export interface PreparedForecast extends ForecastChoices {
  /** The remaining plan, from which the durations are drawn. */
  readonly plan: Plan;
  readonly links: readonly Link[];
  readonly scheduler: Scheduler;
  readonly clock: Clock;
}

export function prepareForecast(given: Plan, seed: string): PreparedForecast {
  requireIntact(given);
  const { plan: stated, notes: overdueNotes } = endOverdueWork(given);
  const unlevelled = new CriticalPath(stated);
  const refusal = refusalOf(stated, unlevelled);
  if (refusal) throw new InputError(refusal.reason, { file: stated.file, line: refusal.line });
  const health = healthOf(stated, unlevelled);

  const plan = residualPlan(stated);
  const links = describeLinks(plan);
  const levelling = chooseLevelling(plan, links, seed);
  const scheduler = schedulerFor(stated, levelling, unlevelled);
  const pass = scheduler.run();
  const { tick, unit, start, calendar } = stated;
  const { deadline, milestones, milestoneEvents } = datesToWatch(stated, pass);
  const works = worksByColumn(stated, levelling ? undefined : unlevelled);
  const labels: ForecastLabels = {
    legend: {
      tick,
      constraints: [],
      limits: [],
      ordinary: [],
      works,
      scale: { unit, start, calendar },
      ...riskLabelsOf(plan),
    },
    isElapsed: pass.timeline.isReal,
    deadline,
    milestones,
  };
  const clock = clockOf(labels);
  const { ranked, notes: rankingNotes } = risksToRank(plan);
  const notes = [
    ...overdueNotes,
    ...weekendNote(stated),
    ...levellingNotes(stated, levelling),
    ...rankingNotes,
  ];
  const basis: ForecastBasis = {
    version: 1,
    unit: unit ?? null,
    seed,
    planned: {
      makespan: toUnits(clock.ticksOf(pass.finish), tick),
      date: pass.timeline.dateOf(pass.finish) ?? null,
    },
    ...(levelling && { resourceMethod: levelling.method }),
    health,
    ...(notes.length > 0 && { notes }),
  };
  return { stated, basis, labels, levelling, milestoneEvents, ranked, plan, links, scheduler, clock };
}

/** A plan that counts in days or weeks from a date, and has no calendar, has usually been left without one by mistake. */
function weekendNote(plan: Plan): string[] {
  if (plan.calendar || !countsInDays(plan.unit) || !datesOf(plan)?.hasDays) return [];
  return [
    'Weekends count as working days, since the plan has no calendar. To leave them out, add --calendar mon-fri.',
  ];
}

export function forecastChoicesOf(prepared: PreparedForecast): ForecastChoices {
  const { stated, basis, labels, levelling, milestoneEvents, ranked } = prepared;
  return { stated, basis, labels, levelling, milestoneEvents, ranked };
}

export function readyToForecast(choices: ForecastChoices): PreparedForecast {
  const { stated, levelling, labels } = choices;
  const plan = residualPlan(stated);
  return {
    ...choices,
    plan,
    links: describeLinks(plan),
    scheduler: schedulerFor(stated, levelling),
    clock: clockOf(labels),
  };
}
