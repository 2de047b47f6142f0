// This folder turns the checker's answer into one that a plan's author can use.
//
// The main input is a negative cycle, and the output is a `Conflict`: a minimal set of the author's constraints
// (minimise.ts), the way in which they fail (conflict-kind.ts), sentences that say why (sentences/), and the least moves
// that remove it (fixes.ts). Margins, floats and strong controllability are here too. The extra checks that a conflict
// needs run on a budget of work (metered-checker.ts), so a description may be incomplete, and then says so.

import type { NegativeCycle } from '../check/edges.js';
import { type BoundSum, extractConflict } from '../check/extract-conflict.js';
import { withLinksAbove, withoutLatency } from '../lower/latency.js';
import { NONE, subnetwork, withoutNature } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import { toUnits } from '../plan/time.js';
import { classify } from './conflict-kind.js';
import { risksBehind } from './conflict-risks.js';
import type { Conflict, FoundConflict, Inequality } from './conflict.js';
import { findFixes } from './fixes.js';
import { latencyCause } from './latency-limits.js';
import { type Property, quickChecker, withinLimit, workOf } from './metered-checker.js';
import { minimise } from './minimise.js';
import { explain, explainLatency } from './sentences/explanation.js';

/** The work allowed for each part of a description, beyond a few checks of the conflict itself. */
const WORK = 3e6;

/** Describes the conflict behind a negative cycle of the plan's lowered network. */
export function describeConflict(plan: Plan, cycle: NegativeCycle): Conflict {
  return describeMembers(plan, firstConflict(plan, extractConflict(cycle), 'dynamic'));
}

/**
 * Reduces `suspects` to a minimal conflict. If the plan is inconsistent whatever the durations, it reduces that
 * conflict instead, since the author should learn of it first.
 */
export function firstConflict(
  { network }: Plan,
  suspects: readonly number[],
  property: Property,
): FoundConflict {
  const checker = quickChecker('dynamic', WORK + 2 * workOf(network));
  const outright =
    network.contingent.includes(1) && withinLimit(() => checker.refute(withoutNature(network)));
  const found = minimise(
    network,
    outright ? outright.constraints() : withLinksAbove(network, suspects),
    quickChecker(property, WORK + 3 * workOf(network)),
  );
  return { ...found, property, planInconsistent: Boolean(outright) };
}

export function describeMembers(plan: Plan, found: FoundConflict): Conflict {
  const { members, minimal, property } = found;
  const part = subnetwork(plan.network, members);
  const allowance = WORK + 3 * workOf(part);
  const refutation = quickChecker(property).refute(part)!;
  const sums = withinLimit(() => refutation.sums(quickChecker(property, allowance)));
  const undelayed = withoutLatency(part);
  const evenWithoutLatency = part.delays ? quickChecker(property).refute(undelayed) : refutation;
  const failure =
    evenWithoutLatency && classify(undelayed, evenWithoutLatency, quickChecker('dynamic', allowance));
  const latency = failure ? undefined : latencyCause(plan, found, allowance);
  const { fixes, complete } = findFixes(plan, found, sums, allowance);

  const failsIfPrompt = (): boolean => {
    const checker = quickChecker(property, allowance + 3 * workOf(plan.network));
    return Boolean(withinLimit(() => checker.refute(withoutLatency(plan.network))));
  };
  const nameOf = (member: number): string => plan.constraints[members[member]].name;
  const latencyTerm = (ticks: number): Pick<Inequality, 'latency'> =>
    part.delays && ticks !== 0 ? { latency: toUnits(ticks, plan.tick) } : {};
  const inequality = ({ terms, value, link }: BoundSum): Inequality => ({
    terms: terms.map(({ constraint, bound, coefficient }) => ({
      constraint: nameOf(constraint),
      bound,
      coefficient,
      value: plan.constraints[members[constraint]][bound],
    })),
    shortfall: toUnits(-value, plan.tick),
    ...latencyTerm(
      terms.reduce(
        (remaining, term) => remaining - term.coefficient * part[term.bound][term.constraint],
        value,
      ),
    ),
    link: link === NONE ? null : nameOf(link),
  });
  const durations = [...(failure?.durations ?? [])].map(
    ([link, ticks]) => [nameOf(link), toUnits(ticks, plan.tick)] as const,
  );
  const explanation = failure
    ? explain(plan, found, failure)
    : explainLatency(plan, members, latency!, failsIfPrompt());
  const { risks, sentences } = risksBehind(plan, found, allowance);
  return {
    constraints: members.map((_, member) => nameOf(member)),
    minimal,
    kind: failure?.kind ?? 'foresight',
    durations: failure?.kind === 'durations' ? Object.fromEntries(durations) : null,
    explanation: [...explanation, ...sentences],
    inequalities: (sums ?? [refutation.cycleSum()]).map(inequality),
    fixes,
    complete,
    ...(latency && { latency }),
    ...(risks && { risks }),
  };
}

const LISTING_WORK = 5e7;

/**
 * Lists conflicts that share no constraint. It sets each conflict aside and checks again, until what remains is
 * controllable.
 */
export function independentConflicts(
  plan: Plan,
  cycle: NegativeCycle | null,
): { conflicts: Conflict[]; allListed: boolean } {
  if (!cycle) return { conflicts: [], allListed: true };
  const { network } = plan;
  const found = [firstConflict(plan, extractConflict(cycle), 'dynamic')];
  const checker = quickChecker('dynamic', LISTING_WORK + 5 * workOf(network));
  let remaining = [...plan.constraints.keys()];
  const allListed = withinLimit(() => {
    for (;;) {
      const taken = new Set(found.at(-1)!.members);
      remaining = remaining.filter((constraint) => !taken.has(constraint));
      const suspects = checker.refute(subnetwork(network, remaining))?.constraints();
      if (!suspects) return true;
      const conflict = minimise(
        network,
        suspects.map((index) => remaining[index]),
        checker,
      );
      found.push({ ...conflict, property: 'dynamic' });
    }
  });
  const hasOtherConflict = found.length > 1;
  return {
    conflicts: found.map((conflict) => describeMembers(plan, { ...conflict, hasOtherConflict })),
    allListed: allListed ?? false,
  };
}
