// Chooses the risk events that a forecast ranks. Ranking one costs a further schedule in each run in which it occurs.
import { grouped } from '../base/words.js';
import type { Plan } from '../plan/plan.js';
import { type RiskEvent, riskEventsOf, widestBounds, withoutEvent } from '../plan/risks.js';

const MOST_RANKED = 100;

/** The indices of the events to rank, and a note if some are left out. Those are the ones that weigh least. */
export function risksToRank(plan: Plan): { ranked: number[]; notes: string[] } {
  const { constraints, risks = [] } = plan;
  const events = riskEventsOf(plan);
  if (events.length <= MOST_RANKED) return { ranked: [...events.keys()], notes: [] };
  const weightOf = (event: RiskEvent): number =>
    event.touches.reduce((sum, index) => {
      const exposure = constraints[index].exposure!;
      const gain = widestBounds(exposure, risks).max - widestBounds(withoutEvent(exposure, event), risks).max;
      return sum + event.chance * gain;
    }, 0);
  const weights = events.map(weightOf);
  return {
    ranked: [...events.keys()].sort((a, b) => weights[b] - weights[a]).slice(0, MOST_RANKED),
    notes: [
      `All ${grouped(events.length)} risk events are drawn, but only the ${MOST_RANKED} with the largest chance times impact are ranked.`,
    ],
  };
}
