import { atPlace, InputError } from '../input-error.js';
import { hearingOf, UndecidableLatency } from '../latency/hearing.js';
import { type Constraint, type Plan, withNetwork } from '../plan.js';
import { toUnits } from '../time.js';
import { exact, listedUpTo, measured, withUnit } from '../words.js';
import { factsOf } from './facts.js';
import { lostBounds, restNetwork } from './rest-network.js';

const MOST_NAMED = 5;

/**
 * The plan that remains to be checked or dispatched: all of it, unless it has `progress`. Events and constraints
 * keep their indices, and what has happened is pinned by further constraints. Refuses what cannot be decided.
 */
export function restOf(plan: Plan): Plan {
  const rest = plan.progress && !plan.past ? afterProgress(plan) : plan;
  try {
    hearingOf(rest.network);
  } catch (error) {
    if (!(error instanceof UndecidableLatency)) throw error;
    const [later, earlier] = [rest.constraints[error.link], rest.constraints[error.earlier]];
    const reason =
      `"${later.name}" starts at the end of "${earlier.name}", so its report would tell of that end too, and such ` +
      'latencies cannot be decided exactly; give both the same fixed latency, or start it from an event of its own';
    throw new InputError(reason, { file: plan.file, line: later.line });
  }
  return rest;
}

/** The names of the requirements that a plan's progress has already broken. */
export function alreadyBroken(plan: Plan): string[] {
  const lost = plan.past?.lost ?? (plan.progress ? lostBounds(plan.network, factsOf(plan)) : []);
  return [...new Set(lost.map(({ constraint }) => plan.constraints[constraint].name))];
}

export function alreadyBrokenWarning(plan: Plan): string[] {
  const names = alreadyBroken(plan).map((name) => `"${name}"`);
  if (names.length === 0) return [];
  const text = `${listedUpTo(MOST_NAMED, names)} ${names.length > 1 ? 'are' : 'is'} already broken, and left out of the answer for the rest`;
  return [atPlace({ file: plan.file, line: plan.progress?.line }, text)];
}

function afterProgress(plan: Plan): Plan {
  const { file, unit, events, tick } = plan;
  const facts = factsOf(plan);
  const { now, times } = facts;
  const { network, anchor, tied, lost, overdue } = restNetwork(plan.network, facts);
  const ranFor = (link: number): number => now - times[network.from[link]];
  for (const link of overdue) {
    const { name, max, line } = plan.constraints[link];
    const run = withUnit(measured(toUnits(ranFor(link), tick), max), unit);
    const reason = `"${name}" has run for ${run}, past its max of ${exact(max)}; give it a new max before anything can be promised`;
    throw new InputError(reason, { file, line });
  }

  const own = withNetwork(plan, network).constraints.map((constraint, index): Constraint => {
    const stated = plan.constraints[index];
    if (!stated.contingent || Number.isNaN(ranFor(index))) return constraint;
    const contingent = network.contingent[index] === 1;
    const ticks = contingent
      ? Math.max(0, ranFor(index) - (network.lags?.most[index] ?? 0))
      : times[network.to[index]] - times[network.from[index]];
    const distribution = contingent ? stated.distribution : undefined;
    return { ...constraint, contingent, distribution, begun: { stated, elapsed: toUnits(ticks, tick) } };
  });
  const taken = new Set(own.map(({ name }) => name));
  const added = tied.map((event, place): Constraint => {
    const index = own.length + place;
    const isPast = !Number.isNaN(times[event]);
    let name = `${events[event]} ${isPast ? 'has happened' : 'is still to come'}`;
    while (taken.has(name)) name += ' (progress)';
    const [min, max] = [network.min[index], network.max[index]].map((ticks) => toUnits(ticks, tick));
    return {
      ...{
        name,
        from: events[anchor],
        to: events[event],
        min,
        max,
        contingent: network.contingent[index] === 1,
      },
      ...{
        cost: 1,
        fixed: true,
        kind: 'origin',
        role: isPast ? 'fact' : 'not yet',
        line: plan.progress!.line,
      },
    };
  });
  const happened = [anchor, ...tied.filter((event) => !Number.isNaN(times[event]))].sort(
    (a, b) => times[a] - times[b],
  );
  return { ...plan, constraints: [...own, ...added], network, past: { now, times, happened, lost } };
}
