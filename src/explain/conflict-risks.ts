// Finds the risk events that a conflict needs, and whether the plan is controllable without them.

import { listedUpTo } from '../base/words.js';
import { ifDecidable } from '../lower/latency.js';
import { type Network, subnetwork, withOwnBounds } from '../plan/network.js';
import type { Exposure, Plan } from '../plan/plan.js';
import { mayOverbook } from '../plan/resources/demands.js';
import {
  inPlanTime,
  type RiskEvent,
  riskEventsOf,
  riskWords,
  widestBounds,
  withoutEvent,
} from '../plan/risks.js';
import { toTicks } from '../plan/time.js';
import type { ConflictRisk, FoundConflict } from './conflict.js';
import { MeteredChecker, withinLimit, workOf } from './metered-checker.js';

const MOST_NAMED = 5;
/** The whole plan is checked again for at most about this many risk events. */
const PLAN_CHECKS = 8;

/**
 * The risk events on a conflict's work, and the sentences that say so. It gives those whose removal alone would remove the
 * conflict. If there is no such event, it gives them all.
 */
export function risksBehind(
  plan: Plan,
  { members, property }: FoundConflict,
  allowance: number,
): { risks?: ConflictRisk[]; sentences: string[] } {
  const isMember = new Set(members);
  const suspects = riskEventsOf(plan).filter(({ touches }) =>
    touches.some((each) => isMember.has(each) && isAsStated(plan, each)),
  );
  if (suspects.length === 0) return { sentences: [] };
  const partChecker = new MeteredChecker(property, allowance);
  const planChecker = new MeteredChecker(property, allowance + 3 * PLAN_CHECKS * workOf(plan.network));
  const passes = (checker: MeteredChecker, network: Network): boolean | null =>
    withinLimit(() => ifDecidable(() => !checker.refute(network))) ?? null;
  const removesConflict = (events: readonly RiskEvent[]): boolean | null =>
    passes(partChecker, subnetwork(networkWithout(plan, events), members));
  const planPasses = (events: readonly RiskEvent[]): boolean | null => {
    const passed = passes(planChecker, networkWithout(plan, events));
    // The search for orderings is not run again, so it is unknown whether there are any that suit the resources.
    return passed && mayOverbook(plan) && !plan.constraints.some(({ role }) => role === 'resource')
      ? null
      : passed;
  };
  const adjective = property === 'strong' ? 'strongly controllable' : 'controllable';
  const verdict = (passed: boolean | null): string =>
    passed === null
      ? 'this conflict is removed'
      : passed
        ? `the plan is ${adjective}`
        : 'this conflict is removed, but the plan has another';

  const removesAll = removesConflict(suspects);
  const needed = suspects.filter((event) => (suspects.length > 1 ? removesConflict([event]) : removesAll));
  if (needed.length > 0) {
    const risks = needed.map((event) => ({
      name: event.name,
      kind: event.kind,
      planPasses: planPasses([event]),
    }));
    const first = [true, null, false].flatMap((passed) => risks.filter((risk) => risk.planPasses === passed));
    const sentences = first
      .slice(0, MOST_NAMED)
      .map(
        (risk) =>
          `This conflict depends on ${riskWords(risk)}. Without ${risk.kind === 'retry' ? 'them' : 'it'}, ${verdict(risk.planPasses)}.`,
      );
    return {
      risks: first,
      sentences: [
        ...sentences,
        ...(first.length > MOST_NAMED
          ? [`It also depends on ${first.length - MOST_NAMED} more like those.`]
          : []),
      ],
    };
  }
  const names = listedUpTo(MOST_NAMED, suspects.map(riskWords));
  const without =
    suspects.length > 1
      ? 'with all of them removed'
      : suspects[0].kind === 'retry'
        ? 'without them'
        : 'without it';
  const outcome =
    removesAll === null
      ? ''
      : removesAll
        ? ` Removing one is not enough. With all of them removed, ${verdict(planPasses(suspects))}.`
        : ` The conflict remains ${without}.`;
  return {
    ...(removesAll && { risks: suspects.map(({ name, kind }) => ({ name, kind, planPasses: false })) }),
    sentences: [`These durations allow for ${names}.${outcome}`],
  };
}

/** A failed run or an overrun can give a duration other bounds, which its risks then do not explain. */
function isAsStated({ constraints, network, tick, risks = [] }: Plan, index: number): boolean {
  const { exposure, written } = constraints[index];
  return network.max[index] === toTicks(written?.derived.max ?? widestBounds(exposure!, risks).max, tick);
}

/** The plan's network, if these events are certain not to occur. */
function networkWithout(plan: Plan, events: readonly RiskEvent[]): Network {
  const { constraints, risks = [], tick } = plan;
  const network = withOwnBounds(plan.network);
  const exposures = new Map<number, Exposure>();
  for (const event of events) {
    for (const index of event.touches.filter((each) => isAsStated(plan, each)))
      exposures.set(index, withoutEvent(exposures.get(index) ?? constraints[index].exposure!, event));
  }
  for (const [index, exposure] of exposures) {
    const constraint = constraints[index];
    const { min, max } = widestBounds(exposure, risks);
    // Work that is under way cannot become shorter than it has already been.
    const least = constraint.begun?.elapsed ?? 0;
    network.min[index] = toTicks(Math.max(least, inPlanTime(constraint, min)), tick);
    network.max[index] = toTicks(Math.max(least, inPlanTime(constraint, max)), tick);
  }
  return network;
}
