// Counts the risk events of each run, and turns those counts into figures.
import type { RiskDraws } from '../../nature/risks/risk-draws.js';
import type { Plan } from '../../plan/plan.js';
import { riskEventsOf, type RiskLabel } from '../../plan/risks.js';
import type { RiskEventFigures } from '../simulate-result.js';
import type { Tally, TallyData } from './tally.js';

export function countRiskEvents(tally: Tally, risks: RiskDraws, success: boolean): void {
  const { events } = risks;
  for (let event = 0; event < events.length; event++) {
    const occurred = risks.occurred(events[event]) ? 1 : 0;
    tally.countRisk(event, occurred, success ? 0 : occurred);
  }
}

/** The labels of a plan's risk events. A plan with none has no such field, so its shards are as they always were. */
export function riskLabelsOf(plan: Plan): { riskEvents?: RiskLabel[] } {
  const riskEvents = riskEventsOf(plan).map(({ name, kind }) => ({ name, kind }));
  return riskEvents.length > 0 ? { riskEvents } : {};
}

/** In the plan's order. Undefined if no risk event was drawn. */
export function riskFiguresOf(
  labels: { readonly riskEvents?: readonly RiskLabel[] },
  tally: TallyData,
): RiskEventFigures[] | undefined {
  return tally.riskEvents?.map(({ occurred, failed }, event) => ({
    ...labels.riskEvents![event],
    occurred: occurred / tally.runs,
    runs: occurred,
    failures: failed,
    excessFailures: excessFailures(tally, occurred, failed),
  }));
}

/**
 * Of some `runs`, `failures` failed. This is how many more that is than the rate in all other runs would give. An excess
 * within three standard errors could be chance, and counts as 0.
 */
export function excessFailures(tally: TallyData, runs: number, failures: number): number {
  const failed = tally.runs - tally.successes;
  const usualRate = runs < tally.runs ? (failed - failures) / (tally.runs - runs) : 0;
  const excess = Math.round(failures - runs * usualRate);
  const overall = failed / tally.runs;
  const noise = runs < tally.runs ? Math.sqrt((runs * overall * (1 - overall)) / (1 - runs / tally.runs)) : 0;
  return excess > 3 * noise ? excess : 0;
}
