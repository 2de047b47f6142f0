// Checks a draft's risks, chances and retries, and marks the work that they touch as exposed. See risks.ts.

import { suggestion } from '../../base/suggest.js';
import { LIMITS } from '../../base/limits.js';
import { exact } from '../../base/words.js';
import type { ActivityDraft, Impact, PlanDraft, Risk } from '../draft.js';
import { MOST_RETRIES, pointsOf } from '../risks.js';
import type { Expanded, NetworkBuilder } from './network-builder.js';

/** Says why a number is no chance, or gives false if it is one. */
export function chanceProblem(chance: number): string | false {
  if (chance >= 0 && chance <= 1) return false;
  const hint = chance > 1 && chance <= 100 ? `; for ${exact(chance)} in 100, write ${exact(chance)}%` : '';
  return `is ${chance}, and must be from 0 to 1${hint}`;
}

/** Says what is wrong with a risk's numbers, or gives false if nothing is. */
export function riskProblem({ chance, adds, multiplies, to }: Risk): string | false {
  const impactProblem = (impact: Impact | undefined, verb: string): string | false => {
    if (impact === undefined) return false;
    const [least, likely, most] = pointsOf(impact);
    const written = `it ${verb} ${[impact].flat().join(', ')}`;
    if (Math.min(least, likely, most) < 0) return `${written}, and that cannot be negative`;
    if (!(most <= LIMITS.number)) return `${written}, which is too large`;
    return (
      !(least <= likely && likely <= most) && `${written}; give the least, the most likely and then the most`
    );
  };
  if (chanceProblem(chance)) return `its chance ${chanceProblem(chance)}`;
  if (adds === undefined && multiplies === undefined) return 'it has no impact; give "adds" or "multiplies"';
  if (to.length === 0) return 'it affects no activity; list them under "to"';
  return impactProblem(adds, 'adds') || impactProblem(multiplies, 'multiplies by');
}

/** Makes each piece of work that a risk, a chance or a retry can change into an uncertain duration. */
export function exposeWork(
  builder: NetworkBuilder,
  { activities = [], risks = [], latency }: PlanDraft,
): void {
  const drafts = new Map(
    activities.filter(({ chance, retry }) => chance !== undefined || retry).map((each) => [each.name, each]),
  );
  if (drafts.size + risks.length === 0) return;
  const touching = risksByWork(builder, risks);
  for (const work of builder.constraints) {
    const { chance = 1, retry } = (work.kind === 'activity' && drafts.get(work.name)) || {};
    const own = touching.get(work) ?? [];
    if (chance === 1 && !retry && own.length === 0) continue;
    const refuse = (problem: string): never =>
      builder.refuse(`activity "${work.name}": ${problem}`, work.line);
    const problem = activityProblem({ chance, retry });
    if (problem) refuse(problem);
    const cause = own.length > 0 ? `the risk "${risks[own[0]].name}"` : retry ? '"retry"' : '"chance"';
    if (work.failSafe)
      refuse(`the dispatcher ends it, since it is "failSafe", so ${cause} cannot change its duration`);
    if (work.action?.usesDuration || work.action?.instantaneous)
      refuse(
        `its action ${work.action.usesDuration ? 'has effects that depend on its duration' : 'is not durative'}, so ${cause} cannot change its duration`,
      );
    if (!work.contingent && work.min !== work.max)
      refuse(
        `the dispatcher chooses its duration, so ${cause} cannot change it; give it a "duration" or an "estimate", or add "contingent: true"`,
      );
    const reportDelay = retry ? Math.max(...[work.latency ?? latency ?? 0].flat()) : 0;
    if (reportDelay === Infinity)
      refuse('its latency is inf, so a failure is never reported and cannot be retried');
    work.exposure = {
      isExact: !work.contingent,
      chance: chance < 1 ? chance : undefined,
      retry,
      risks: own,
      reportDelay,
    };
    work.contingent = true;
  }
}

function activityProblem({ chance = 1, retry }: Pick<ActivityDraft, 'chance' | 'retry'>): string | false {
  if (chanceProblem(chance)) return `its chance ${chanceProblem(chance)}`;
  if (!retry) return false;
  if (chanceProblem(retry.chance)) return `the chance that an attempt fails ${chanceProblem(retry.chance)}`;
  const isCount = Number.isInteger(retry.times) && retry.times >= 0 && retry.times <= MOST_RETRIES;
  return !isCount && `it is retried ${retry.times} times; give a whole number from 0 to ${MOST_RETRIES}`;
}

/** Finds the work that each risk names. A risk is left out where it can change nothing. */
function risksByWork(builder: NetworkBuilder, risks: readonly Risk[]): Map<Expanded, number[]> {
  const work = builder.constraints.filter(({ kind, contingent }) => kind === 'activity' || contingent);
  const byName = new Map([
    ...work.flatMap((each) => (each.id === undefined ? [] : [[each.id, each] as const])),
    ...work.map((each) => [each.name, each] as const),
  ]);
  const lines = new Map<string, number | undefined>();
  const touching = new Map<Expanded, number[]>();
  let pairs = 0;
  risks.forEach((risk, index) => {
    const { name, line, chance, adds = 0 } = risk;
    const refuse = (problem: string): never => builder.refuse(`risk "${name}": ${problem}`, line);
    if (lines.has(name))
      refuse(`that name is already used${lines.get(name) ? ` on line ${lines.get(name)}` : ''}`);
    lines.set(name, line);
    const problem = riskProblem(risk);
    if (problem) refuse(problem);
    const named = risk.to.map(
      (each) => byName.get(each) ?? refuse(`"${each}" is not an activity${suggestion(each, byName.keys())}`),
    );
    if ((pairs += named.length) > LIMITS.constraints)
      refuse('the risks affect more activities than can be held');
    for (const each of new Set(named)) {
      if (chance === 0 || (each.max === 0 && pointsOf(adds)[2] === 0)) continue;
      (touching.get(each) ?? touching.set(each, []).get(each)!).push(index);
    }
  });
  return touching;
}
