import { atPlace, InputError } from '../base/input-error.js';
import { suggestion } from '../base/suggest.js';
import { exact, namedUpTo } from '../base/words.js';
import { activitiesOf, originOf } from './activities.js';
import { deriveFinish, isFinishName, lastEventTime } from './finish.js';
import { forEachLowerBound, linkIntoEachEvent, type Network, NONE } from './network.js';
import type { Facts, Plan, ViolatedBound } from './plan.js';
import { toTicks, toUnits } from './time.js';

/** A plan's `progress` in ticks. Refuses facts that contradict the plan's structure. */
export function factsOf(plan: Plan): Facts {
  const { file, events, constraints, network, tick } = plan;
  const { now, happened, line } = plan.progress!;
  const refuse = (problem: string): never => {
    throw new InputError(`progress: ${problem}`, { file, line });
  };
  if (!(now >= 0 && now < Infinity)) refuse(`now is ${now}, and must be a time of 0 or more`);

  const indexOf = new Map(events.map((event, index) => [event, index]));
  const linkEnds = new Set(constraints.filter(({ contingent }) => contingent).map(({ to }) => to));
  const [soonest, times] = [0, 1].map(() => new Float64Array(events.length).fill(NaN));
  const origin = originOf(plan);
  if (origin !== NONE) soonest[origin] = times[origin] = 0;
  for (const [name, time] of Object.entries(happened)) {
    // A log may be of a plan that had a deadline, when this one has none.
    if (isFinishName(name) && !indexOf.has(name)) continue;
    const event = indexOf.get(name) ?? refuse(`"${name}" is not an event${suggestion(name, events)}`);
    const [least, most] = typeof time === 'number' ? [time, time] : time;
    if (!(least <= most)) refuse(`the times of "${name}" must be numbers, the earlier first`);
    if (least < most && !linkEnds.has(name))
      refuse(`"${name}" is not the end of an uncertain duration, so give it one time`);
    if (least < 0) refuse(`"${name}" happened at ${exact(least)}, before time 0`);
    if (most > now) refuse(`"${name}" happened at ${exact(most)}, which is after now, ${exact(now)}`);
    if (event === origin && most > 0)
      refuse(`"${name}" is the origin, so it happened at 0, not ${exact(most)}`);
    [soonest[event], times[event]] = [toTicks(least, tick), toTicks(most, tick)];
  }

  const requireOrder = (start: number, end: number): void => {
    if (Number.isNaN(times[end]) || soonest[start] <= times[end]) return;
    const at = (event: number): string =>
      `"${events[event]}" happened at ${exact(toUnits(times[event], tick))}`;
    refuse(
      `${at(end)}, ${Number.isNaN(times[start]) ? `but "${events[start]}" has not happened` : `before ${at(start)}`}`,
    );
  };
  for (const { index, start, end } of activitiesOf(plan)) {
    const done = network.to[index];
    // An activity that has ended has also done its work, even if `progress` does not list its `.done` event.
    if (Number.isNaN(times[done])) [soonest[done], times[done]] = [soonest[end], times[end]];
    requireOrder(start, end);
    requireOrder(start, done);
  }
  network.contingent.forEach(
    (isLink, index) => isLink && requireOrder(network.from[index], network.to[index]),
  );
  // The deadline's event is a fact exactly when the time of the last real event is known.
  const { finish } = network;
  if (finish !== undefined) {
    const last = lastEventTime(network, times);
    soonest[finish] = times[finish] = last === lastEventTime(network, soonest) ? last : NaN;
  }
  return { now: toTicks(now, tick), times, soonest };
}

/** The bounds that are broken whatever happens next. */
export function violatedBounds(network: Network, { now, times, soonest = times }: Facts): ViolatedBound[] {
  const linkInto = linkIntoEachEvent(network);
  // An end that has not been observed may have come already, unless the dispatcher has yet to start its link.
  const earliest = soonest.map((time, event) => {
    const link = linkInto[event];
    if (!Number.isNaN(time)) return time;
    const isUnstarted =
      link === NONE || (linkInto[network.from[link]] === NONE && Number.isNaN(times[network.from[link]]));
    return isUnstarted ? now : now - (network.delays?.most[link] ?? 0);
  });
  deriveFinish(network, earliest);
  const lost: ViolatedBound[] = [];
  forEachLowerBound(network, (later, earlier, lag, constraint, bound) => {
    if (times[later] - earliest[earlier] < lag) lost.push({ constraint, bound });
  });
  return lost;
}

const MOST_NAMED = 5;

/** The names of the requirements that a plan's progress has already broken. */
export function alreadyBroken(plan: Plan): string[] {
  const lost = plan.past?.lost ?? (plan.progress ? violatedBounds(plan.network, factsOf(plan)) : []);
  return [...new Set(lost.map(({ constraint }) => plan.constraints[constraint].name))];
}

export function alreadyBrokenWarning(plan: Plan): string[] {
  const names = alreadyBroken(plan);
  if (names.length === 0) return [];
  const text = `${namedUpTo(MOST_NAMED, names)} ${names.length > 1 ? 'are' : 'is'} already broken, and left out of the answer for the remaining plan`;
  return [atPlace({ file: plan.file, line: plan.progress?.line }, text)];
}
