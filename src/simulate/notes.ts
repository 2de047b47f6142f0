import { counted, grouped, listedUpTo } from '../base/words.js';
import { isTooLargeToAdapt } from '../dispatch/policies/adaptive/adaptive.js';
import type { PolicyChoice } from '../dispatch/policies/policy.js';
import type { Nature } from '../nature/nature.js';
import { outOfBoundsNote } from '../nature/out-of-bounds.js';
import { drawsRisks } from '../nature/outcomes.js';
import { hasManyEstimates, MANY_ESTIMATES } from '../nature/promised-draws.js';
import { assumedEndsOf, isReady, type Prepared } from '../pipeline/prepare.js';
import { resourceHandedOn } from '../plan/resources/handovers.js';
import type { Rehearsed } from './simulate-result.js';

const MOST_NAMED = 3;

/**
 * Names each assumption and each switch of method that bears on the figures. The notes do not depend on the runs, so
 * every shard has the same ones.
 */
export function notesOn(
  prepared: Prepared,
  policies: readonly (PolicyChoice | undefined)[],
  nature: Nature = 'plan',
): Pick<Rehearsed, 'drawsOutsideBounds' | 'notes'> {
  if (!isReady(prepared)) return {};
  const { plan, links, conflict } = prepared;
  const notes = nature === 'plan' ? outOfBoundsNote(plan) : [];
  const drawsOutsideBounds = notes.length > 0;
  if (!drawsRisks(nature) && links.some(({ own }) => own))
    notes.push(
      'This nature picks each duration within bounds that already allow for every risk, so no chance is used, and no work uses up its attempts.',
    );
  const handedOn = resourceHandedOn(plan);
  const orderings = plan.network.from.filter((from, index) => handedOn(from, plan.network.to[index])).length;
  if (orderings > 0)
    notes.push(
      `The order in which activities use each resource was fixed beforehand (${counted(orderings, 'ordering')}). Giving each free unit to the next waiting activity may finish sooner.`,
    );
  const assumedEnds = assumedEndsOf(prepared).map(({ name }) => `"${name}"`);
  if (assumedEnds.length > 0)
    notes.push(
      `To save time, what follows ${listedUpTo(MOST_NAMED, assumedEnds)} does not always wait for the end to be reported. It may start once the max has passed, which is unsafe after an overrun.`,
    );
  if (conflict && policies.includes('adaptive') && isTooLargeToAdapt(plan))
    notes.push('This plan is too large for the policy "adaptive", so it acted as "earliest" does.');
  if ((nature === 'plan' || Array.isArray(nature)) && hasManyEstimates(links))
    notes.push(
      `This plan has over ${grouped(MANY_ESTIMATES)} estimates, so a quicker sampler drew them. The distributions are the same, but a seed gives other draws.`,
    );
  return { ...(drawsOutsideBounds && { drawsOutsideBounds }), ...(notes.length > 0 && { notes }) };
}
