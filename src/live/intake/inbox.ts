import { quote } from '../../base/quote.js';
import { NONE } from '../../plan/network.js';
import { overrunEntry } from '../../run/narration/entries.js';
import type { ClockReading } from '../clock.js';
import type { Failed, Observed } from '../events.js';
import { quoteSome } from '../log/live-result.js';
import type { Session } from '../session.js';
import type { Report } from './lines.js';
import { ReportReader } from './reports.js';

/** How far the equipment's clock may run ahead of ours, beyond the tolerance. In real milliseconds. */
const MOST_AHEAD_MS = 250;

interface Arrived {
  readonly report: Report;
  readonly arrival: ClockReading;
}

/**
 * Writes reports to the log. It holds back a report that is stamped slightly in the future, or that must follow
 * another report.
 */
export class Inbox {
  private reader: ReportReader;
  /** The reports that are stamped in the future, the soonest first. */
  private readonly future: Arrived[] = [];
  /** The reports that must follow another, by the event whose report must come first. */
  private readonly waiting = new Map<string, Arrived[]>();
  private readonly warned = new Set<string>();

  constructor(private readonly session: Session) {
    this.reader = new ReportReader(session);
  }

  /** To be called after an amendment. */
  reloadPlan(): void {
    this.reader = new ReportReader(this.session);
  }

  /** When the first of the future reports is due, in ticks. */
  get nextTime(): number {
    return this.future.length > 0 ? this.ticksOf(this.future[0].report) : Infinity;
  }

  takeNext(): void {
    this.enter(this.future.shift()!);
  }

  take(report: Report, arrival: ClockReading): void {
    const { clock, tolerance } = this.session;
    const { name, time, otherKeys } = report;
    if (otherKeys.length > 0)
      this.warnOnce(
        'keys',
        `A message has ${quoteSome(otherKeys)}, which ${otherKeys.length > 1 ? 'are' : 'is'} not read.`,
      );
    // A failure is acted on at once, whatever the equipment's clock says.
    if (time === undefined || report.kind === 'failed' || this.ticksOf(report) <= arrival.ticks)
      return this.enter({ report, arrival });
    if (time > arrival.exact + tolerance.units + clock.unitsIn(MOST_AHEAD_MS))
      return this.session.notify(
        'ignored',
        `"${name}" cannot have happened at ${time}: that is in the future`,
      );
    const place = this.future.findLastIndex((other) => other.report.time! <= time) + 1;
    this.future.splice(place, 0, { report, arrival });
  }

  /** Writes a failure that the dispatcher itself has found. `name` is the activity, or one of its events. */
  fail(name: string, detail: string, extra: Pick<Failed, 'unconfirmed'> = {}): void {
    const { session, reader } = this;
    session.write({ ...reader.readOwnFailure(name, detail, session.clock.now()), ...extra });
  }

  /** The failure that a retry refers to, or the reason to ignore the retry. */
  failureToRetry(name: string, attempt?: number): Failed | string {
    const { journal } = this.session;
    const span = this.reader.spanOf(name);
    if (!span) return `${quote(name)} is not an activity or an event, so it cannot be tried again`;
    const current = journal.attemptAt(span.end);
    if (attempt !== undefined && attempt < current)
      return `the retry of "${name}" is for attempt ${attempt}, and the current attempt is ${current}`;
    return journal.failures.get(span.end) ?? `"${name}" has not failed, so there is nothing to try again`;
  }

  /** Enters the reports that were waiting for this event, now that it is known. */
  release(event: string): void {
    const followers = this.waiting.get(event) ?? [];
    this.waiting.delete(event);
    for (const follower of followers) this.enter(follower);
  }

  private enter({ report, arrival }: Arrived): void {
    const { session, waiting } = this;
    const reading = this.reader.read(report, arrival);
    if (typeof reading === 'string') return session.notify('ignored', reading);
    if (reading.type === 'awaits') {
      const { plan, linkInto } = session.journal;
      const first = plan.events[reading.event];
      if (this.mayHaveHappened(reading.event)) {
        waiting.set(first, [...(waiting.get(first) ?? []), { report, arrival }]);
        return;
      }
      const { name } = plan.constraints[linkInto[this.reader.endOf(report.name)!]] ?? report;
      return session.notify('ignored', `"${name}" cannot have ended: it has not started`);
    }
    if (reading.type === 'observed') this.warnBeforeEnd(reading, report);
    session.write(reading);
    this.release(reading.event);
  }

  /**
   * Writes what must precede an `observed` entry: a notice of a missing time, and an overrun that has not been
   * announced.
   */
  private warnBeforeEnd({ event, link: name, time }: Observed, report: Report): void {
    const { journal } = this.session;
    const { plan, maxima, times } = journal;
    const end = journal.indexOf.get(event)!;
    const link = journal.linkInto[end];
    const { least, most } = plan.network.delays ?? {};
    if (report.time === undefined && most?.[link] && least?.[link] === most[link] && most[link] < Infinity)
      this.warnOnce(
        'time',
        `The message about "${name}" has no "time", which a fixed latency relies on. It is taken to have ended at the latest possible time.`,
      );
    const start = times[plan.network.from[link]];
    const isUnannounced = maxima
      .boundsOn(end)
      .some((index) => maxima.bounds[index].later === end && maxima.isWatched(index));
    if (isUnannounced && time > journal.units(start + plan.network.max[link]))
      this.session.write(overrunEntry(plan, link, start));
  }

  /** Could this event be past, with its report still on the way? */
  private mayHaveHappened(event: number): boolean {
    const { journal } = this.session;
    const { network } = journal.plan;
    for (let end = event; !journal.has(end); end = network.from[journal.linkInto[end]]) {
      const link = journal.linkInto[end];
      if (link === NONE || journal.failures.has(end)) return false;
      if (
        !network.delays?.most[link] &&
        !this.future.some(({ report }) => this.reader.endOf(report.name) === end)
      )
        return false;
    }
    return true;
  }

  private ticksOf({ time }: Report): number {
    return this.session.journal.ticks(time!);
  }

  private warnOnce(topic: string, text: string): void {
    if (!this.warned.has(topic)) this.session.notify('notice', text);
    this.warned.add(topic);
  }
}
