import { measured, withUnit } from '../base/words.js';
import type { Dispatchable } from '../dispatch/compile/dispatchable.js';
import { finishEntry, lastEventTime } from '../plan/finish.js';
import { missedEntries } from '../run/narration/entries.js';
import type { Executed, StoppedBy } from './events.js';
import type { FailSafeEnd } from './interlock.js';
import { roundOffNoise } from './log/live-result.js';
import type { Session } from './session.js';

/**
 * Sends the command that is due. A command that leaves within the tolerance of its time is logged at that time, so
 * that jitter does not accumulate. `hasPassed` says whether a time, in ticks, is more than the tolerance ago.
 */
export function sendCommand(session: Session, hasPassed: (time: number) => boolean): void {
  const { journal, liveController, controller, tolerance } = session;
  const { plan } = journal;
  const { state, decision, firstViolation } = controller;
  const { event, at } = decision;
  const { ticks: now, exact: sentAt } = session.clock.now();
  if (now > at + tolerance.ticks && event !== state.dispatchable.origin && controller.reviseFor(now)) {
    liveController.behindSince = Math.min(liveController.behindSince, at);
    return;
  }
  const latest = session.latestFor(event);
  const dueTime = liveController.dueTime;
  const stamps = [backdatedTime(session, hasPassed), at];

  const forgiven = journal.wouldMissByMore(event, sentAt, tolerance.units)
    ? undefined
    : stamps.find((stamp) => now <= stamp + tolerance.ticks);
  const ticks = event === state.dispatchable.origin ? at : (forgiven ?? now);
  const isLate = ticks > at || ticks > dueTime + tolerance.ticks;
  if (isLate) liveController.behindSince = Math.min(liveController.behindSince, dueTime);
  const waitedForPause =
    ticks > 0 && ticks === journal.ticks(journal.continuedAt) && !session.interlock.endsRunningWork(event);
  const reason = isLate
    ? `${withUnit(measured(journal.units(ticks - dueTime)), plan.unit)} later than decided`
    : waitedForPause
      ? 'the pause is over'
      : liveController.reasonFor(event, ticks);
  const due = isLate && { due: journal.units(dueTime) };
  session.write({
    type: 'executed',
    time: journal.units(ticks),
    event: plan.events[event],
    ...actionStartedBy(session, event),
    reason,
    sentAt,
    ...due,
    ...attemptAndWindow(session, event, ticks, latest),
    ...confirmationOf(session, event, sentAt),
  });
  for (const missed of missedEntries(plan, event, ticks, latest)) session.write(missed);
  session.needsRecheck ||= controller.firstViolation !== firstViolation;
}

/**
 * The start of work whose attempt has failed, and that may now be tried again. That is new work, so it waits during a
 * pause. It also waits while other work has failed, since it may depend on that work. Nor is it started
 * in a run that its policy is about to abandon.
 */
export function dueRestart({ journal, liveController, controller }: Session): number | undefined {
  if (journal.restarts.size === 0 || liveController.isHolding || controller.error) return undefined;
  for (const [start, time] of journal.restarts) if (time === null) return journal.indexOf.get(start);
  return undefined;
}

export function sendRestart(session: Session, start: number): void {
  const { journal } = session;
  const { ticks, exact: sentAt } = session.clock.now();
  session.write({
    type: 'executed',
    time: journal.units(Math.max(ticks, journal.now)),
    event: journal.plan.events[start],
    ...actionStartedBy(session, start),
    reason: 'its last attempt failed',
    sentAt,
    attempt: journal.attemptAt(start),
    restart: true,
    ...confirmationOf(session, start, sentAt),
  });
}

/** Only a start names its PDDL action, so that equipment which acts on the name acts once. */
function actionStartedBy({ interlock, journal }: Session, event: number): Partial<Executed> {
  const activity = interlock.activityStartedBy(event);
  const action = activity && journal.plan.constraints[activity.index].action;
  return action ? { action: action.name, arguments: action.arguments } : {};
}

/** The fields that tell the equipment that a command is a repeat, or that its window has closed. */
function attemptAndWindow(
  { journal }: Session,
  event: number,
  ticks: number,
  latest: number,
): Partial<Executed> {
  const attempt = journal.attemptAt(event);
  return { ...(attempt > 1 && { attempt }), ...(ticks > latest && { latest: journal.units(latest) }) };
}

function confirmationOf(
  { settings: { ack }, interlock }: Session,
  event: number,
  sentAt: number,
): Partial<Executed> {
  return ack !== undefined && interlock.activityStartedBy(event)
    ? { confirmBy: roundOffNoise(sentAt + ack) }
    : {};
}

/** The command that ends a fail-safe activity now: at its max, on its failure, or because the run is being stopped. */
export function failSafeCommand(
  session: Session,
  { name, end, by, endsBefore }: FailSafeEnd,
  stoppedBy?: StoppedBy,
): Executed {
  const { journal, tolerance } = session;
  const { ticks: now, exact: sentAt } = session.clock.now();
  const hasFailed = journal.failures.has(end);
  const ticks = now > by && now <= by + tolerance.ticks ? by : Math.max(now, stoppedBy ? journal.now : 0);
  const limit = endsBefore === undefined ? 'has reached its max' : `must end before "${endsBefore}" does`;
  const cause = hasFailed ? 'has failed' : stoppedBy ? 'the run is stopping' : limit;
  return {
    type: 'executed',
    time: journal.units(ticks),
    event: journal.plan.events[end],
    reason: `"${name}" is fail-safe, and ${cause}`,
    sentAt,
    ...(ticks > by && { due: journal.units(by) }),
    ...attemptAndWindow(session, end, ticks, hasFailed ? Infinity : by),
    failSafe: true,
    ...(stoppedBy && { stoppedBy }),
  };
}

/** Writes a deadline's synthetic event, once every real event is known. */
export function writeFinish(session: Session): void {
  const { plan, times } = session.journal;
  const time = session.journal.units(lastEventTime(plan.network, times));
  session.write({ ...finishEntry(plan.events, time), sentAt: session.clock.now().exact });
}

/**
 * The earliest time, in ticks, at which the due command may be logged.
 *
 * The dispatcher does not wait for a link that is at its max, although its report may yet put its end a moment ago.
 * That end could make this command due at that same moment, or may just have done so. The command is then logged at
 * that moment, provided that it was free to go then.
 */
function backdatedTime({ journal, controller }: Session, hasPassed: (time: number) => boolean): number {
  const { state, decision } = controller;
  const { event, at } = decision;
  if (!state.enabled.has(event)) return at;
  const upcoming = journal.maxima
    .changingBefore(at)
    .map(({ bound, time }) => ({ source: bound.later, time }));
  upcoming.push(
    { source: state.mostUrgent, time: state.deadline },
    { source: event, time: state.latest(event) },
  );
  return upcoming.reduce((stamp, { source, time }) => {
    const sooner = Math.max(state.enabled.timeOf(event), time);
    if (sooner >= stamp || hasPassed(time) || journal.wouldBreak(event, sooner)) return stamp;
    return canMakeDue(state.dispatchable, source, event, stamp - time) ? sooner : stamp;
  }, at);
}

/** Could `source` make `event` due in less than `within` ticks? If in doubt, it says yes. */
function canMakeDue(
  { deadlines, started, eventCount }: Dispatchable,
  source: number,
  event: number,
  within: number,
): boolean {
  const reached = new Set([source]);
  for (const from of reached) {
    if (from === event) return true;
    for (const { start, target, weight } of [deadlines(), started]) {
      // The edges out of a junction are negative, so a long edge into one may still lead to a short deadline.
      for (let edge = start[from]; edge < start[from + 1]; edge++)
        if (weight[edge] < within || target[edge] >= eventCount) reached.add(target[edge]);
    }
  }
  return false;
}
