// Says what a run's risks, optional work and retries did.

import { listed, measured, withUnit } from '../../base/words.js';
import type { RiskDraws } from '../../nature/risks/risk-draws.js';
import type { Plan } from '../../plan/plan.js';
import type { Failure } from '../diagnosis/failure.js';
import type { RiskOccurrence, RunResult } from '../run-events.js';

/** The risk events that occurred in the run that `risks` has just drawn. */
export function occurrencesIn({ risks: stated = [] }: Plan, risks: RiskDraws): RiskOccurrence[] {
  const tidy = (value: number): number => Number(value.toFixed(6));
  return risks.events.flatMap((event): RiskOccurrence[] => {
    if (!risks.occurred(event)) return [];
    const { name, kind, index } = event;
    const changed = risks.changedBy(event);
    if (kind === 'optional work') return [{ name, kind }];
    if (kind === 'retry') return [{ name, kind, attempts: changed[0].attempts, usedUp: changed[0].isUsedUp }];
    const { multiplies, adds } = stated[index];
    return [
      {
        name,
        kind,
        to: changed.map(({ link }) => link.constraint.name),
        ...(multiplies !== undefined && { multiplies: tidy(risks.impacts.factors[index]) }),
        ...(adds !== undefined && { adds: tidy(risks.impacts.additions[index]) }),
      },
    ];
  });
}

/** What a risk did, as in `× 1.2 and + 3 d`. */
export function impactWords({ multiplies, adds }: RiskOccurrence, unit: string | undefined): string {
  return listed([
    ...(multiplies === undefined ? [] : [`× ${measured(multiplies)}`]),
    ...(adds === undefined ? [] : [`+ ${withUnit(measured(adds), unit)}`]),
  ]);
}

/** For each piece of exposed work, by name, the words that end the reason for its duration. */
export function remarksOn(
  plan: Plan,
  occurrences: readonly RiskOccurrence[],
  risks: RiskDraws,
): Map<string, string> {
  const remarks = new Map<string, string>();
  const add = (work: string, words: string): unknown =>
    remarks.set(work, `${remarks.get(work) ?? ''}; ${words}`);
  for (const { link } of risks.unneeded()) add(link.constraint.name, 'this optional work was not needed');
  for (const each of occurrences) {
    const { name, kind, to = [], attempts = 1, usedUp } = each;
    if (kind === 'optional work') add(name, 'this optional work was needed');
    if (kind === 'retry') add(name, usedUp ? failedWords(attempts) : `it took ${attempts} attempts`);
    for (const work of to) add(work, `"${name}" occurred (${impactWords(each, plan.unit)})`);
  }
  return remarks;
}

export const failedWords = (attempts: number): string =>
  attempts > 1 ? `all ${attempts} attempts failed` : 'its only attempt failed';

/** Adds the occurrences to a run's result. A run in which work used up its attempts has failed, whatever else held. */
export function withOccurrences(result: RunResult, riskEvents: readonly RiskOccurrence[]): RunResult {
  const usedUp = result.makespan === null ? [] : riskEvents.filter((each) => each.usedUp);
  if (usedUp.length === 0) return { ...result, riskEvents };
  const { constraints = [], message: other, ...rest } = result.failure ?? {};
  const sentences = usedUp.map(
    ({ name, attempts = 1 }) => `"${name}" could not be done: ${failedWords(attempts)}.`,
  );
  const failure: Failure = {
    constraints: [...usedUp.map(({ name }) => name), ...constraints],
    broken: [],
    breaches: [],
    conflict: null,
    ...rest,
    cause: 'activity',
    message: [...sentences, ...(other ? [other] : [])].join(' '),
  };
  return { ...result, success: false, failure, riskEvents };
}
