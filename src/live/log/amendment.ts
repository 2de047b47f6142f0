import { InputError } from '../../base/input-error.js';
import type { Overrides } from '../../formats/overrides.js';
import { parsePlan } from '../../formats/parse-plan.js';
import { abandonedWaits } from '../../lower/hard-bounds.js';
import type { Residual } from '../../lower/residual.js';
import { activitiesOf, deadlineOf } from '../../plan/activities.js';
import { realEventCount } from '../../plan/finish.js';
import { forEachLowerBound } from '../../plan/network.js';
import type { Plan } from '../../plan/plan.js';
import { factsOf, violatedBounds } from '../../plan/progress.js';
import { traitsOf } from '../../plan/traits.js';
import type { Amended, DispatchEvent, Failed, Retried } from '../events.js';
import { boundKey, Journal } from './journal.js';

/** A new plan, or a retry. A retry is an amendment that keeps the plan, and forgets only the failure of `event`. */
export type AmendmentRequest = Pick<Amended, 'plan' | 'reading' | 'time'> | Pick<Retried, 'event' | 'time'>;

/** Whether a log's entry changes the plan in force. An automatic retry does not, because the plan allowed for it. */
export function isAmendment(entry: DispatchEvent): entry is Amended | Retried {
  return entry.type === 'amended' || (entry.type === 'retried' && !entry.automatic);
}

const file = 'the amendment';

function refuse(problem: string): never {
  throw new InputError(problem, { file });
}

/** Parses an amendment with the first plan's overrides. If the amendment has a deadline of its own, that one wins. */
function readAmendment(text: string, reading: Overrides = {}): Plan {
  const plan = parsePlan(text, { ...reading, deadline: undefined, progress: undefined, file });
  if (reading.deadline === undefined || deadlineOf(plan)) return plan;
  return parsePlan(text, { ...reading, progress: undefined, file });
}

/**
 * Makes the journal of the same run under an amended plan, whose `progress` is everything that has happened so far.
 * Failed work is forgotten, so it is tried again if the plan still has it. Throws if the plan does not fit the run.
 */
export function amendedJournal(old: Journal, amendment: AmendmentRequest): Journal {
  const now = old.ticks(amendment.time);
  const isRetry = 'event' in amendment;
  const amended = isRetry
    ? { ...old.plan, progress: undefined }
    : readAmendment(String(amendment.plan), amendment.reading);
  const failures = [...old.failures.values()];
  const retried = failures.filter(({ event }) => !isRetry || event === amendment.event);
  if (isRetry && retried.length === 0) refuse(`"${amendment.event}" has not failed`);
  const { events, unit, origin } = old.plan;
  if (amended.unit !== unit)
    refuse(`its unit is ${amended.unit ?? 'none'}, and the run counts in ${unit ?? 'none'}`);

  // Any progress that the amendment states must agree with the log.
  for (const [name, time] of Object.entries(amended.progress?.happened ?? {})) {
    const logged = old.units(old.times[old.indexOf.get(name)!]);
    if (logged !== [time].flat().at(-1))
      refuse(`its "progress" has "${name}" at ${String(time)}, and the run does not; leave it out`);
  }

  const names = new Set(amended.events);
  const forgotten = new Set(failures.flatMap(({ undone }) => undone));
  if (origin !== undefined && !names.has(origin)) forgotten.add(origin);
  const kept = [...old.happened].filter(
    (event) => event < realEventCount(old.plan.network) && !forgotten.has(events[event]),
  );
  const missing = kept.find((event) => !names.has(events[event]));
  if (missing !== undefined) refuse(`it has no event "${events[missing]}", which has happened`);

  const progress = old.progressAt(now, kept);
  const hasBegun = kept.length > 0 || (amended.origin !== undefined && now > 0);
  const startsWork = amended.constraints.some(
    ({ from, kind, contingent }) => from === amended.origin && (contingent || kind === 'activity'),
  );
  if (hasBegun && startsWork && !Object.hasOwn(progress.happened, amended.origin!))
    refuse(`its origin, "${amended.origin}", starts work and has not happened, but time 0 has passed`);

  const journal = new Journal(
    { ...amended, progress: hasBegun ? progress : undefined },
    old.entries,
    old.broken,
  );
  journal.now = journal.ticks(old.units(Math.max(now, old.now)));
  for (const { event, activity } of retried) {
    const start = amended.network.from[journal.linkInto[journal.indexOf.get(event)!]];
    if (start !== undefined && journal.has(start))
      refuse(
        `"${activity}" cannot be tried again from "${amended.events[start]}", which has happened; give it a start of its own`,
      );
  }
  const others = [...journal.happened];
  journal.happened.clear();
  for (const event of kept) {
    const same = journal.indexOf.get(events[event])!;
    journal.happened.add(same);
    journal.real[same] = old.real[event];
    if (old.assumed.has(event)) journal.assumed.add(same);
  }
  for (const event of others) journal.happened.add(event);

  journal.isPaused = old.isPaused;
  journal.continuedAt = old.continuedAt;
  for (const [name, time] of old.unconfirmed) journal.unconfirmed.set(name, time);
  for (const [name, earlier] of old.earlierAttempts) journal.earlierAttempts.set(name, earlier);
  for (const [name, time] of old.restarts) if (!forgotten.has(name)) journal.restarts.set(name, time);
  for (const failure of failures) {
    if (!retried.includes(failure)) journal.failures.set(journal.indexOf.get(failure.event)!, failure);
    else
      for (const name of eventsOfFailed(old.plan, failure))
        journal.earlierAttempts.set(name, [...(old.earlierAttempts.get(name) ?? []), failure]);
  }
  return journal;
}

/** The names of the events that another attempt at failed work repeats. */
function eventsOfFailed(plan: Plan, { event, undone, activity }: Failed): Set<string> {
  const end = activitiesOf(plan).find(({ name }) => name === activity)?.end;
  return new Set([...undone, event, end === undefined ? event : plan.events[end]]);
}

/** Refuses to try work again if something that must follow it has already happened. */
export function requireRepeatable(old: Journal, journal: Journal): void {
  const { network, constraints, events } = journal.plan;
  for (const failure of old.failures.values()) {
    if (journal.failures.has(journal.indexOf.get(failure.event)!)) continue;
    const repeated = eventsOfFailed(old.plan, failure);
    forEachLowerBound(network, (later, earlier, lag, index) => {
      const isHard = lag >= 0 || traitsOf(constraints[index]).isHard;
      if (isHard && repeated.has(events[earlier]) && journal.has(later) && !journal.has(earlier))
        refuse(
          `"${failure.activity}" cannot be tried again: "${events[later]}" has already happened, and "${constraints[index].name}" makes it depend on "${events[earlier]}"`,
        );
    });
  }
}

/**
 * Refuses to go on while an activity has been ended ahead of the report of its work. A plan's progress takes that work
 * for done, and a live run must not.
 */
export function requireNothingPresumed(old: Journal, { plan, happened, linkInto }: Journal): void {
  for (const event of happened) {
    const link = plan.constraints[linkInto[event]];
    if (link && !old.has(old.indexOf.get(plan.events[event])!))
      refuse(`"${link.name}" has been ended, but has yet to be reported; send this again after that message`);
  }
}

/**
 * Refuses a forced plan whose orderings hand a resource on to work that is already using it. Under latency the earlier
 * work may have ended without being reported yet, but not if it has yet to start.
 */
export function requireResourcesFree(plan: Plan): void {
  const { constraints, network, past } = plan;
  if (!past) return;
  const lost = new Set(past.lost.map(({ constraint }) => constraint));
  const hasHappened = (event: number): boolean => past.times[event] >= 0;
  const endsOfUnstarted = new Set(
    activitiesOf(plan).flatMap(({ start, end }) => (hasHappened(start) ? [] : end)),
  );
  constraints.forEach(({ role, name }, index) => {
    const isReversed = hasHappened(network.to[index]) && endsOfUnstarted.has(network.from[index]);
    if (role === 'resource' && (isReversed || lost.has(index)))
      refuse(`a resource would be overbooked, since it is too late for "${name}"`);
  });
}

/**
 * Refuses a forced plan that could only go on by giving up a dependency or another wait, as when failed work needs a
 * resource from running work that must finish after it. A wait that the plan in force had already given up is let pass.
 */
export function requireWaitsKept(inForce: Residual, amended: Residual): void {
  const abandoned = abandonedWaits(amended);
  if (abandoned.length === 0) return;
  const already = new Set(abandonedWaits(inForce).map(({ name }) => name));
  const wait = abandoned.find(({ name }) => !already.has(name));
  if (wait) refuse(`the run could not go on that way without breaking "${wait.name}"`);
}

/** Refuses an amendment with a bound that the past already breaks, unless the run has reported that bound as broken. */
export function requireNothingLost({ plan, broken }: Journal): void {
  for (const { constraint, bound } of plan.progress ? violatedBounds(plan.network, factsOf(plan)) : []) {
    const { name, line } = plan.constraints[constraint];
    if (!broken.has(boundKey({ constraint: name, bound })))
      throw new InputError(`what has happened already breaks the ${bound} of "${name}"`, { file, line });
  }
}
