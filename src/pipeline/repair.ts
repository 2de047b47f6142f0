import type { Change } from '../explain/conflict.js';
import { type Verdicts, verdictsOf } from '../explain/verdicts.js';
import type { Format } from '../formats/detect-format.js';
import { parsePlan } from '../formats/parse-plan.js';
import type { Written } from '../formats/written.js';
import { residualPlan } from '../lower/residual.js';
import { inOtherCalendars } from '../plan/critical-path/timeline.js';
import type { Plan } from '../plan/plan.js';
import { changedPlan } from '../search/repair/changed-plan.js';
import { type RepairOptions, type RepairResult, searchRepair } from '../search/repair/repair.js';
import { applyChanges } from '../search/repair/rewrite/apply-changes.js';
import { writeOrderings } from '../search/schedule/write-orderings.js';
import { type Answer, answerOf, type WithOrderings } from './check-ordered.js';
import { checkPlan } from './check.js';
import { orderResources } from './order-resources.js';

// What the command and the page need of the search, which they may not import themselves.
export { SCOPES } from '../search/repair/movable-bounds.js';
export { DEFAULT_LIMIT } from '../search/repair/repair.js';
export { applyChanges };

/**
 * The cheapest widening of requirements and narrowing of links that makes the plan controllable. A plan with
 * resources is first given its likeliest orderings.
 */
export async function repair(plan: Plan, options: RepairOptions = {}): Promise<RepairResult & WithOrderings> {
  return (await repairPlan(plan, options)).result;
}

/** @internal */
export async function repairPlan(stated: Plan, options: RepairOptions): Promise<Answer<RepairResult>> {
  const { plan, orderings } = orderResources(stated, { force: true, onProgress: options.onProgress });
  const result = await repairWithinCapacity(plan, options);
  const added = new Set(plan.constraints.slice(stated.constraints.length).map(({ name }) => name));
  // Other orderings might have had a cheaper repair, or have had one at all.
  const dependsOnOrderings = result.obstacle
    ? result.obstacle.constraints.some((name) => added.has(name))
    : result.cost > 0 && added.size > 0;
  return answerOf(residualPlan(plan), orderings, {
    ...result,
    ...(dependsOnOrderings && { optimal: false, obstacle: null }),
  });
}

/** A requirement may be all that keeps two users of a resource apart. Where widening it leaves no schedule, it stays. */
async function repairWithinCapacity(plan: Plan, options: RepairOptions): Promise<RepairResult> {
  const result = await searchRepair(plan, options);
  const moved = new Set(result.changes.map(({ constraint }) => constraint));
  const widened = plan.constraints.filter(({ name, contingent }) => moved.has(name) && !contingent);
  if (widened.length === 0 || !orderResources(changedPlan(plan, result.changes)).shortage) return result;
  const suspect = widened.find(({ role }) => role !== 'deadline') ?? widened[0];
  const constraints = plan.constraints.map((each) => (each === suspect ? { ...each, fixed: true } : each));
  return {
    ...(await repairWithinCapacity({ ...plan, constraints }, options)),
    optimal: false,
    obstacle: null,
  };
}

/**
 * A plan's text with a repair applied. A repair holds only with the orderings that it was made for, so those are written too.
 * @internal
 */
export function repairedText(
  text: string,
  stated: Plan,
  { plan, result }: Answer<RepairResult>,
  format?: Format,
): Written {
  const changed = applyChanges(text, stated, result.changes, format);
  if (result.changes.length === 0) return changed;
  const ordered =
    result.orderings && writeOrderings(changed.text, changedPlan(plan.stated, result.changes), format);
  const written = ordered ?? changed;
  const warnings = [...new Set([...changed.warnings, ...written.warnings])];
  // Several calendars are measured at the planned dates, which the repair may have moved.
  if (inOtherCalendars(stated).length > 0 && !checkPlan(parsePlan(written.text)).result.controllable) {
    warnings.push(
      'the repair moved work across non-working days, and the written plan is still not controllable; repair that plan again',
    );
  }
  return { text: written.text, warnings };
}

/**
 * The verdicts that the plan would have with one bound moved. Its orderings stay as they are.
 * @internal
 */
export function verdictsWith(plan: Plan, change: Change): Verdicts {
  return verdictsOf(residualPlan(changedPlan(plan, [change])).network);
}
