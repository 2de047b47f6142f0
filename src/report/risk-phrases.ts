// What the terminal and the report both say about risks, optional work and retries, so that they cannot disagree.
import { percent } from '../base/words.js';
import type { ForecastResult } from '../forecast/forecast-result.js';
import type { RiskLabel } from '../plan/risks.js';
import type { Statistics } from '../simulate/simulate-result.js';
import { finishAt, type PlanTime, precisionOf } from './moments.js';

export function riskName({ name, kind }: RiskLabel): string {
  return kind === 'risk' ? name : `${name} (${kind === 'retry' ? 'a failed attempt' : kind})`;
}

export const occurrenceWords = (share: number): string => percent(share, share < 0.01 ? 1 : 0);

/** One row of a forecast's ranking. */
export interface RankedRisk {
  readonly event: RiskLabel;
  readonly name: string;
  readonly occurred: number;
  readonly without: PlanTime;
  /** How much sooner the P80 would be, in the plan's unit and in words. */
  readonly gain: number;
  readonly gainWords: string;
}

/** The risk events that a forecast has ranked, with the one whose removal would gain most first. */
export function rankedRisks(result: ForecastResult): RankedRisk[] {
  const { gap } = precisionOf(result, result.unit);
  return (result.riskEvents ?? []).flatMap((event) => {
    if (event.p80Without === null) return [];
    const p80 = finishAt(result, 'p80');
    const without = { time: event.p80Without, date: event.p80WithoutDate };
    const gain = p80.time - without.time;
    const gainWords = gap(p80, without) ?? 'no change';
    return [{ event, name: riskName(event), occurred: event.occurred, without, gain, gainWords }];
  });
}

/** One row of a simulation's table of risk events. The two rates are of failure, with the event and without it. */
export interface RiskFailures {
  readonly event: RiskLabel;
  readonly name: string;
  readonly occurred: string;
  readonly rateWith: string;
  readonly rateWithout: string;
  readonly goesWithFailure: boolean;
}

/** The risk events of a simulation, with those that go with the most failures first. */
export function riskFailures({ riskEvents = [], runs, successes }: Statistics): RiskFailures[] {
  const rate = (failed: number, total: number): string => (total > 0 ? percent(failed / total, 1) : '-');
  return riskEvents
    .toSorted((a, b) => b.excessFailures - a.excessFailures || b.occurred - a.occurred)
    .map((event) => ({
      event,
      name: riskName(event),
      occurred: occurrenceWords(event.occurred),
      rateWith: rate(event.failures, event.runs),
      rateWithout: rate(runs - successes - event.failures, runs - event.runs),
      goesWithFailure: event.excessFailures > 0,
    }));
}
