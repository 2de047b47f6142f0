import { quote } from '../../base/quote.js';
import { suggestion } from '../../base/suggest.js';
import { measured } from '../../base/words.js';
import { activitiesOf } from '../../plan/activities.js';
import { NONE } from '../../plan/network.js';
import { observedEntry, withReportTime } from '../../run/narration/entries.js';
import type { ClockReading } from '../clock.js';
import type { Confirmed, Failed, Observed, Retried } from '../events.js';
import { quoteSome, roundOffNoise } from '../log/live-result.js';
import type { Session } from '../session.js';
import type { Report } from './lines.js';

/**
 * The result of reading a report: an entry for the log, the reason to ignore it, or the event whose report must come
 * first.
 */
type Reading =
  Observed | Confirmed | Failed | Retried | string | { readonly type: 'awaits'; readonly event: number };

interface Span {
  readonly start: number;
  readonly end: number;
}

const inBrackets = (detail: Report['detail']): string =>
  detail === undefined || detail === null ? '' : ` (${quote(detail)})`;

const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));

/** Interprets reports, given what has happened under one plan. It writes nothing itself. */
export class ReportReader {
  /** The constraint of each contingent link, by its name and by the name of its end. */
  private readonly links = new Map<string, number>();
  /** The constraint of each activity, by its name and by the names of its start and end. */
  private readonly work = new Map<string, number>();
  /** The `.end` event of each activity, by its constraint. */
  private readonly finalEnds = new Map<number, number>();

  constructor(private readonly session: Session) {
    const { plan } = session.journal;
    const spans = [...plan.constraints.entries()].filter(([, { contingent }]) => contingent);
    for (const key of ['to', 'name'] as const)
      for (const [index, link] of spans) this.links.set(link[key], index);
    for (const { name, index, start, end } of activitiesOf(plan)) {
      this.finalEnds.set(index, end);
      for (const alias of [plan.events[start], plan.events[end], name]) this.work.set(alias, index);
    }
  }

  /** The end event of the link with this name, if there is one. */
  endOf(name: string): number | undefined {
    return this.session.journal.plan.network.to[this.links.get(name)!];
  }

  read(report: Report, arrival: ClockReading): Reading {
    const { name, time, kind } = report;
    const { indexOf, failures } = this.session.journal;
    const link = this.links.get(name);
    const event = indexOf.get(name);
    if (link === undefined && event === undefined && !this.work.has(name))
      return `${quote(name)} is not an uncertain duration or the end of one${suggestion(name, [...this.links.keys()])}`;
    const work = link ?? this.work.get(name);
    const stale = this.whyStale(report, this.spanOf(name)!);
    if (stale) return stale;
    const { start } = this.spanOf(name)!;
    if (this.session.journal.awaitsRestart(start))
      return `"${name}" has failed, and is waiting to be tried again`;
    if (kind === 'failed')
      return this.readFailedAttempt(report, work, arrival) ?? this.readFailure(report, work, arrival);
    if (report.doubt && link !== undefined) return report.doubt;
    if (link !== undefined) return this.end(report, link, arrival);
    if (event !== undefined && failures.has(this.spanOf(name)!.end))
      return `"${name}" belongs to work that has failed`;
    // Work keeps its first start, so the time at which a later attempt began only acknowledges that attempt.
    if (event === start && this.session.journal.restarts.has(name)) return this.readAcknowledgement(event);
    if (event !== undefined && time !== undefined) return this.readConfirmation(event, time);
    if (event !== undefined && this.session.settings.ack !== undefined)
      return this.readAcknowledgement(event);
    return `"${name}" is commanded by the dispatcher, so it cannot be reported as an observation`;
  }

  /** The start and end of the work that a name refers to. For a lone event, both are that event. */
  spanOf(name: string): Span | undefined {
    const { plan, indexOf } = this.session.journal;
    const work = this.links.get(name) ?? this.work.get(name);
    if (work !== undefined) return { start: plan.network.from[work], end: plan.network.to[work] };
    const event = indexOf.get(name);
    return event === undefined ? undefined : { start: event, end: event };
  }

  /** Why a report belongs to another attempt than the current one, if it does. */
  private whyStale({ name, kind, time, attempt }: Report, { start, end }: Span): string | undefined {
    const { journal, tolerance } = this.session;
    const current = journal.attemptAt(end);
    if (attempt !== undefined && attempt !== current)
      return `the message about "${name}" is for attempt ${attempt}, and the current attempt is ${current}`;
    // A first attempt has no earlier one, so its failure is believed even if the equipment's clock is behind ours.
    if (time === undefined || Number.isNaN(journal.attemptBegan(start)) || current === 1) return undefined;
    // A retry can follow its failure within the tolerance, so jitter is no excuse for a report that gives no attempt.
    const earlier =
      attempt === undefined ? (journal.earlierAttempts.get(journal.plan.events[end]) ?? []) : [];
    const isRepeat =
      kind === 'failed' && earlier.some((failure) => time === (failure.realTime ?? failure.time));
    const began = journal.attemptBegan(start) - (earlier.length > 0 ? 0 : tolerance.ticks);
    if (!isRepeat && journal.ticks(time) >= began) return undefined;
    return `the message about "${name}" has the time ${time}, which is before attempt ${current} began, at ${this.formatTime(journal.attemptBegan(start))}`;
  }

  /** Reads a confirmation that has no time. The event keeps the time at which it was commanded. */
  private readAcknowledgement(event: number): Reading {
    const { journal } = this.session;
    const name = journal.plan.events[event];
    if (!journal.has(event)) return `"${name}" has not been commanded by the dispatcher yet`;
    if (!journal.unconfirmed.has(name)) return `"${name}" is not waiting to be confirmed`;
    const time = journal.units(journal.times[event]);
    const realTime = journal.real[event];
    return {
      type: 'confirmed',
      time,
      event: name,
      reason: 'it was acknowledged',
      ...(realTime !== time && { realTime }),
    };
  }

  private end({ name, time: stamp }: Report, link: number, arrival: ClockReading): Reading {
    const { journal, tolerance } = this.session;
    const { plan, times } = journal;
    const from = plan.network.from[link];
    const to = plan.network.to[link];
    if (journal.failures.has(to)) return `"${name}" has failed; a retry or an amendment can try it again`;
    if (journal.has(to) && !journal.assumed.has(to))
      return `"${name}" was already observed, at ${this.formatTime(times[to])}`;
    if (!journal.has(from)) return { type: 'awaits', event: from };
    if (stamp === undefined) return this.readUnstampedEnd(link, arrival);

    const given = journal.ticks(stamp);
    if (given < times[from] - tolerance.ticks)
      return `"${name}" cannot have happened at ${stamp}: its uncertain duration started at ${this.formatTime(times[from])}`;
    // If the start was sent a little late and logged as punctual, that jitter must not count as an overrun.
    const latest = times[from] + plan.network.max[link];
    const isStartJitter =
      given > latest &&
      given - latest <= tolerance.ticks &&
      journal.ticks(stamp - journal.real[from]) <= plan.network.max[link] &&
      !journal.wouldMissByMore(to, stamp, tolerance.units);
    const time = isStartJitter ? latest : Math.max(given, times[from]);
    return this.observed(link, time, Math.max(time, arrival.ticks), stamp);
  }

  /**
   * Reads a report that has no time. The link is taken to have ended when the report arrived, less its least latency.
   * An end that misses a bound by no more than the tolerance is moved onto the bound.
   */
  private readUnstampedEnd(link: number, arrival: ClockReading): Observed {
    const { journal, tolerance } = this.session;
    const { network } = journal.plan;
    const start = journal.times[network.from[link]];
    const soonest = start + network.min[link];
    const latest = start + network.max[link];
    const most = network.delays?.most[link] ?? 0;
    const varies = (network.delays?.least[link] ?? 0) < most && most < Infinity;

    const onBounds = clamp(arrival.ticks, soonest, latest + most);
    const isJitter = Math.abs(onBounds - arrival.ticks) <= tolerance.ticks;
    const isForgiven =
      isJitter && (most > 0 || !journal.wouldMissByMore(network.to[link], arrival.exact, tolerance.units));
    const reportedAt = isForgiven ? onBounds : Math.max(start, arrival.ticks);
    const least = varies ? network.delays!.least[link] : 0;
    const time = clamp(
      reportedAt - least,
      Math.min(reportedAt, soonest),
      reportedAt - most > latest ? Infinity : latest,
    );
    const real = journal.units(time) + arrival.exact - journal.units(reportedAt);
    const entry = this.observed(link, time, reportedAt, roundOffNoise(real));
    const earliest = Math.max(reportedAt - most, Math.min(time, soonest));
    return varies && earliest < time ? { ...entry, soonest: journal.units(earliest) } : entry;
  }

  private observed(link: number, time: number, reportedAt: number, realTime: number): Observed {
    const { journal, tolerance } = this.session;
    const { plan } = journal;
    const plain = observedEntry(plan, link, journal.times[plan.network.from[link]], time);
    const entry =
      reportedAt > time + tolerance.ticks || plan.network.delays?.most[link]
        ? withReportTime(plan, plain, reportedAt)
        : plain;
    return realTime === entry.time ? entry : { ...entry, realTime };
  }

  /** Reads a report of when a commanded event really happened. */
  private readConfirmation(event: number, realTime: number): Reading {
    const { journal, tolerance, controller } = this.session;
    const { plan, times } = journal;
    const name = plan.events[event];
    const given = journal.ticks(realTime);
    const cannot = `"${name}" cannot have happened at ${realTime}`;
    if (!journal.has(event)) return `"${name}" has not been commanded by the dispatcher yet`;
    const isJitter = Math.abs(given - times[event]) <= tolerance.ticks;
    if (given < times[event] && !isJitter)
      return `${cannot}: it was commanded at ${this.formatTime(times[event])}`;
    if (name === plan.origin && !isJitter) return `${cannot}: it is the origin, which is time 0`;
    const ended = Array.from(
      journal.maxima.boundsOn(event),
      (index) => journal.maxima.bounds[index].later,
    ).find((end) => times[end] < given);
    if (ended !== undefined && !isJitter)
      return `${cannot}: "${plan.events[ended]}" came at ${this.formatTime(times[ended])}`;

    // Keep the commanded time if the difference is only jitter and the reported time would break something.
    const harms =
      name === plan.origin ||
      ended !== undefined ||
      given < times[event] ||
      given > controller.state.latest(event) ||
      journal.wouldBreak(event, given);
    const isForgiven =
      isJitter &&
      harms &&
      (name === plan.origin || !journal.wouldMissByMore(event, realTime, tolerance.units));
    const time = journal.units(isForgiven ? times[event] : Math.max(0, given));
    const reason = `it really happened at ${measured(realTime, time)}${isForgiven ? `, which counts as ${measured(time, realTime)}` : ''}`;
    return { type: 'confirmed', time, event: name, reason, ...(realTime !== time && { realTime }) };
  }

  /** Reads the failure of running work that has a `retry` and attempts left. Undefined for any other failure. */
  private readFailedAttempt(
    { name, detail, time: stamp }: Report,
    work: number | undefined,
    arrival: ClockReading,
  ): Retried | undefined {
    const { journal } = this.session;
    const { start, end } = this.spanOf(name)!;
    const { name: activity, to: event, exposure } = journal.plan.constraints[work ?? NONE] ?? {};
    const attempt = journal.attemptAt(end) + 1;
    const attempts = 1 + (exposure?.retry?.times ?? 0);
    if (attempt > attempts || !journal.has(start) || journal.has(end) || journal.failures.has(end))
      return undefined;
    const time = journal.units(Math.max(arrival.ticks, journal.now));
    const reason = `"${activity}" failed${inBrackets(detail)}, and is tried again, as attempt ${attempt} of ${attempts}`;
    const realTime = stamp !== undefined && stamp !== time && { realTime: stamp };
    return { type: 'retried', time, event, activity, attempt, automatic: true, reason, ...realTime };
  }

  /** A failure that the dispatcher itself has found. It is never retried unasked, since the work may be running all the same. */
  readOwnFailure(name: string, detail: string, now: ClockReading): Failed {
    const work = this.links.get(name) ?? this.work.get(name);
    return this.readFailure({ kind: 'failed', name, detail, otherKeys: [] }, work, now) as Failed;
  }

  /**
   * Reads a report of a failure. `work` is the constraint of the activity or link, or undefined if a single command
   * failed.
   */
  private readFailure(
    { name, detail, time: stamp }: Report,
    work: number | undefined,
    arrival: ClockReading,
  ): Reading {
    const { journal } = this.session;
    const { events, constraints } = journal.plan;
    const { start, end } = this.spanOf(name)!;
    const activity = work === undefined ? name : constraints[work].name;
    if (journal.failures.has(end)) return `"${activity}" has already failed`;
    if (!journal.has(start)) {
      return journal.linkInto[start] === NONE
        ? `"${activity}" cannot have failed: it has not started`
        : { type: 'awaits', event: start };
    }

    // A retry forgets the start only if the start belongs to this work alone.
    const ownsStart =
      work === undefined || constraints[work].kind === 'activity' || this.startsOneLink(start);
    const finalEnd = work === undefined ? end : (this.finalEnds.get(work) ?? end);
    const undone = [...new Set([ownsStart ? start : end, end, finalEnd])]
      .filter((event) => journal.has(event))
      .map((event) => events[event]);
    const event = events[end];
    const held = this.session.interlock
      .heldBy({ event, undone })
      .filter((other) => other !== end)
      .map((other) => events[other]);
    const next = held.length > 0 ? `, which holds ${quoteSome(held)}` : '';
    const time = journal.units(Math.max(arrival.ticks, journal.now));
    const attempt = journal.attemptAt(end);
    return {
      type: 'failed',
      time,
      event,
      activity,
      reason: `"${activity}" failed${inBrackets(detail)}${next}; retry it, amend the plan, or abort`,
      undone,
      held,
      ...(attempt > 1 && { attempt }),
      ...(stamp !== undefined && stamp !== time && { realTime: stamp }),
    };
  }

  /** Is it a command that starts one link and no other? */
  private startsOneLink(event: number): boolean {
    const { maxima, plan } = this.session.journal;
    return maxima.boundsOn(event).length === 1 && plan.events[event] !== plan.origin;
  }

  private formatTime(ticks: number): string {
    return measured(this.session.journal.units(ticks));
  }
}
