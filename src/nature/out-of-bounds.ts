import { counted, percent } from '../base/words.js';
import { chanceOutsideBounds } from '../plan/distribution.js';
import type { Constraint, Plan } from '../plan/plan.js';
import { canPassBounds } from '../plan/risks.js';
import * as normal from '../plan/distributions/normal.js';

/** Says that draws can pass their bounds, and how often. Empty if none can. `plan` is a remaining plan. */
export function outOfBoundsNote({ constraints, correlations }: Plan): string[] {
  const risky = constraints
    .filter(canPassBounds)
    .map((link) => ({ name: link.name, isLimit: link.exposure !== undefined, chance: chanceOutside(link) }))
    .filter(({ chance }) => chance > 0)
    .sort((a, b) => b.chance - a.chance);
  if (risky.length === 0) return [];
  const say = (chance: number): string =>
    chance < 1e-8 ? 'under 0.000001%' : chance > 0.9999 ? 'over 99.99%' : percent(chance);
  const overall = 1 - risky.reduce((none, { chance }) => none * (1 - chance), 1);
  const sentences = [
    `${counted(risky.length, 'uncertain duration can pass its', 'uncertain durations can pass their')} bounds, and no guarantee covers such a run.`,
    `"${risky[0].name}" does so in ${risky[0].isLimit ? 'at most ' : ''}${say(risky[0].chance)} of runs.`,
  ];
  // The product above holds only for independent durations.
  if (risky.length > 1 && !correlations?.length && !risky.some(({ isLimit }) => isLimit))
    sentences.push(`At least one does in ${say(overall)}.`);
  return [sentences.join(' ')];
}

/** For exposed work this is an upper limit, since it can pass its bounds only if one of its attempts passes its own. */
function chanceOutside(link: Constraint): number {
  const { exposure, begun } = link;
  if (!exposure) return chanceOutsideBounds(begun?.stated ?? link, begun?.elapsed ?? 0, normal);
  const { own, retry } = exposure;
  const ofFirst = chanceOutsideBounds(own, begun?.elapsed ?? 0, normal);
  return Math.min(1, ofFirst + (retry?.times ?? 0) * chanceOutsideBounds(own, 0, normal));
}
