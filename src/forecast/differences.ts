// Where `forecast` and `simulate` part ways: the plans that only one of them takes, and those on which they differ.
import { atPlace } from '../base/input-error.js';
import { namedUpTo } from '../base/words.js';
import { originOf } from '../plan/activities.js';
import { asWritten } from '../plan/as-written.js';
import { CriticalPath } from '../plan/critical-path/critical-path.js';
import { usesOtherCalendars } from '../plan/critical-path/timeline.js';
import type { Plan } from '../plan/plan.js';
import { factsOf, violatedBounds } from '../plan/progress.js';
import { mayOverbook } from '../plan/resources/demands.js';
import { isStatedRequirement, isWork } from '../plan/traits.js';

const MOST_NAMED = 5;
const USE_SIMULATE = 'which the critical path method cannot represent; use "rehearse simulate"';

/** Says why a plan cannot be forecast, if it cannot. Otherwise it leaves the planned schedule in `pass`. */
export function refusalOf(plan: Plan, pass: CriticalPath): { reason: string; line?: number } | undefined {
  const { constraints, network } = plan;
  const late = constraints.find((_, index) => (network.delays?.most[index] ?? 0) > 0);
  if (late)
    return {
      reason: `the end of "${late.name}" is reported with a latency, ${USE_SIMULATE}`,
      line: late.line,
    };

  const origin = originOf(plan);
  const lag = constraints.find((constraint, index) => {
    if (!isStatedRequirement(constraint) || [network.from[index], network.to[index]].includes(origin))
      return false;
    const { min, max } = asWritten(constraint);
    // A negative min is a lead, unless it points back along the dependencies. A max of 0 or less is only an ordering.
    if (max === Infinity) return min < 0 && min > -Infinity && !pass.isAcyclic;
    return max > 0 || min > -Infinity;
  });
  if (lag)
    return { reason: `"${lag.name}" is a maximum lag between two events, ${USE_SIMULATE}`, line: lag.line };
  // In some runs one action would not fit inside the other, and no schedule would meet the orderings.
  if (!pass.isAcyclic && constraints.some(({ action, contingent }) => action && contingent))
    return { reason: `some of its PDDL actions must run while others do, ${USE_SIMULATE}` };
  if (pass.run()) return undefined;
  return {
    reason: 'its dependencies form a cycle, so it has no critical path; "rehearse check" shows the cycle',
  };
}

/** One line for the output of `simulate`, where `forecast` takes a plan that it refused, or would give other dates. */
export function pointerToForecast(plan: Plan, wasSimulated: boolean): string | undefined {
  if (!plan.constraints.some(({ kind }) => kind === 'activity')) return undefined;
  const difference = wasSimulated ? differenceIn(plan) : undefined;
  if ((wasSimulated && !difference) || refusalOf(plan, new CriticalPath(plan))) return undefined;
  return difference
    ? `These dates may differ from the critical path's, which "rehearse forecast" gives, because ${difference}.`
    : '"rehearse forecast" gives this plan\'s P80 without --force, because it treats dates as targets and not as guarantees.';
}

/** Why a dispatcher gives this plan other dates than the critical path method does, if it does. */
export function differenceIn(plan: Plan): string | undefined {
  const { constraints, network } = plan;
  const waiting = new Set(network.from.filter((_, index) => constraints[index].role === 'finish waits'));
  if (mayOverbook(plan)) return 'the order in which activities use each resource is fixed here beforehand';
  if (usesOtherCalendars(plan)) return 'several calendars are only approximated here';
  if (!constraints.some(({ contingent }) => contingent)) return undefined;
  const held = constraints.find(({ kind }, index) => kind === 'activity' && waiting.has(network.to[index]));
  if (held) return `a dependency on the finish of "${held.name}" does not delay its start here`;
  const lead = constraints.find((constraint) => constraint.dependency && asWritten(constraint).min < 0);
  if (lead) return `the lead "${lead.name}" cannot count here from an end that is not yet known`;
  const late = constraints.find(({ usesFloat }) => usesFloat);
  return late && `"${late.name}" starts here as soon as it can, and not as late as possible`;
}

/** The warnings of a plan that hold for a forecast. */
export function forecastWarnings(plan: Plan): string[] {
  const { warnings, dispatchWarnings = [] } = plan;
  return [...warnings.filter((warning) => !dispatchWarnings.includes(warning)), ...leftOutWarning(plan)];
}

/**
 * Names the dependencies and earliest dates that progress has broken. A dispatcher leaves out every broken bound, but a
 * forecast still counts a missed date, and has a note of its own for work that has overrun.
 */
function leftOutWarning(plan: Plan): string[] {
  const { file, constraints, network, progress } = plan;
  if (!progress) return [];
  const origin = originOf(plan);
  const names = violatedBounds(network, factsOf(plan))
    .filter(({ constraint, bound }) => !(bound === 'max' && network.from[constraint] === origin))
    .map(({ constraint }) => constraints[constraint])
    .filter((constraint) => !isWork(constraint))
    .map(({ name }) => name);
  if (names.length === 0) return [];
  const [is, it] = names.length > 1 ? ['are', 'them'] : ['is', 'it'];
  const text = `${namedUpTo(MOST_NAMED, names)} ${is} already broken, so the forecast leaves ${it} out`;
  return [atPlace({ file, line: progress.line }, text)];
}
