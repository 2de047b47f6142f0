// What the terminal and the report both say about a forecast, so that they cannot disagree.
import { counted, grouped, percent } from '../base/words.js';
import type { ForecastResult, HealthFinding, MilestoneForecast } from '../forecast/forecast-result.js';
import type { RunFigures } from '../simulate/simulate-result.js';
import { finishAt, type PlanTime } from './moments.js';

/** Every result has these percentiles, but they are shown only on request. */
const UNSHOWN_PERCENTILES = [90, 99];

export const plannedFinish = ({ planned }: ForecastResult): PlanTime => ({
  time: planned.makespan,
  date: planned.date,
});

/** The finish at P50, P80, P95 and the percentiles that were asked for, by rising chance. */
export function percentileFinishes(
  result: RunFigures,
  asked: readonly number[] = [],
): (PlanTime & { name: string })[] {
  const isShown = (percentile: number): boolean =>
    !UNSHOWN_PERCENTILES.includes(percentile) || asked.includes(percentile);
  return Object.keys(result.makespan ?? {})
    .filter((name) => name[0] === 'p' && isShown(Number(name.slice(1))))
    .map((name) => ({ name: name.toUpperCase(), ...finishAt(result, name as `p${number}`) }));
}

/** A share of the runs. A sample does not show certainty, so none and all are said in words. */
export function shareOfRuns(rate: number): string {
  return rate === 0 ? 'no run' : rate === 1 ? 'every run' : `${percent(rate, 0)} of runs`;
}

/** Says how often every date was met, unless the deadline's own chance already says that. */
export function everyDateRemark({
  milestones,
  deadline,
  successes,
  runs,
  riskEvents,
}: ForecastResult): string[] {
  const dated = milestones.filter((milestone) => milestone.deadline && !milestone.finished).length;
  if (riskEvents?.some(({ kind }) => kind === 'retry') && successes < (deadline?.met ?? runs))
    return [
      `${percent(successes / runs)} of runs succeed: no work uses up its attempts${deadline || dated > 0 ? ', and every date is met' : ''}.`,
    ];
  if (dated === 0 || (deadline ? successes === deadline.met : dated === 1)) return [];
  if (successes === 0) return [`No run meets ${deadline ? 'both the deadline and ' : ''}all the due dates.`];
  return [
    `${deadline ? 'The deadline and every due date are' : 'Every due date is'} met in ${shareOfRuns(successes / runs)}.`,
  ];
}

/** The milestones that are still to come. Those with a due date are first, the least likely at the top. */
export function comingMilestones({ milestones }: ForecastResult): MilestoneForecast[] {
  return milestones
    .filter(({ finished }) => !finished)
    .sort((a, b) => (a.deadline?.rate ?? 2) - (b.deadline?.rate ?? 2) || b.planned - a.planned);
}

export const milestoneName = ({ name, atStart }: MilestoneForecast): string =>
  atStart ? `${name} (start)` : name;

export function milestoneTimes(milestone: MilestoneForecast): PlanTime[] {
  return (['planned', 'p50', 'p80'] as const).map((key) => ({
    time: milestone[key],
    date: milestone[`${key}Date`],
  }));
}

/** What the activities of each finding have, and why that weakens a forecast. */
const FINDINGS: Record<HealthFinding['check'], readonly [has: string, why: string]> = {
  'no dependencies': ['no dependencies', 'no delay passes from one to another'],
  'no predecessor': ['no predecessor', 'no delay reaches them'],
  'no successor': ['no successor', 'their delays reach no other work'],
  lead: ['a lead', 'they are timed from an end that is not yet known'],
  'due date': ['a due date', 'if it is a constraint, a scheduling tool may hide a delay behind it'],
  'negative float': ['negative float', 'a date is missed even as planned'],
  'long task': ['over 44 working days to go', 'one estimate covers a lot of work'],
};

export function healthWords({ check, activities }: HealthFinding): { finding: string; why: string } {
  const [has, why] = FINDINGS[check];
  return { finding: `${counted(activities.length, 'activity has', 'activities have')} ${has}`, why };
}

/** What a reader must know before any date: that the schedule has no logic. */
export function noDependenciesWarning({ health }: Pick<ForecastResult, 'health'>): string[] {
  const found = health.find(({ check }) => check === 'no dependencies');
  if (!found) return [];
  return [
    `This schedule has no dependencies between its ${grouped(found.activities.length)} activities, so no delay passes from one to another.`,
    'These dates are only those of its longest activity. Do not rely on them as a forecast.',
  ];
}
