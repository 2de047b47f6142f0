import type { ExecutionState } from '../../dispatch/execution-state.js';
import { quote } from '../../plan/quote.js';
import { NONE } from '../../plan/network.js';
import { suggestion } from '../../plan/suggest.js';
import { toTicks, toUnits } from '../../plan/time.js';
import { type Link, linksByName } from '../../nature/links.js';
import { measured } from '../../plan/words.js';
import type { Prepared } from '../prepare.js';

/** The reports that have been accepted and not yet given to the dispatcher. Times are in ticks. */
export class Inbox {
  private readonly timeOf = new Map<number, number>();
  private readonly links: Map<string, Link>;

  constructor(
    private readonly prepared: Prepared,
    private readonly state: ExecutionState,
    private readonly tolerance: number,
  ) {
    this.links = linksByName(prepared.links);
  }

  /** The earliest report. Of two at one time, the one that came first. */
  first(): { event: number; time: number } {
    const first = { event: NONE, time: Infinity };
    for (const [event, time] of this.timeOf) if (time < first.time) Object.assign(first, { event, time });
    return first;
  }

  remove(event: number): void {
    this.timeOf.delete(event);
  }

  /** Takes a report in, or returns why not. */
  accept(report: unknown, now: number): string | undefined {
    const { plan } = this.prepared;
    const fields = (typeof report === 'string' ? { event: report } : (report ?? {})) as Record<
      string,
      unknown
    >;
    const name = fields.event ?? fields.link;
    const given = fields.time ?? undefined;
    if (typeof name !== 'string')
      return `${quote(report)} is not an observation, such as {"event":"drive.end"}`;
    const link = this.links.get(name);
    if (!link) {
      return plan.events.includes(name)
        ? `"${name}" is the dispatcher's to execute, and not nature's to report`
        : `${quote(name)} is not a link or the end of one${suggestion(name, [...this.links.keys()])}`;
    }

    const say = (ticks: number): string => measured(toUnits(ticks, plan.tick));
    const [start, end] = [this.knownTime(link.start), this.knownTime(link.end)];
    if (end !== undefined) return `"${name}" was already observed, at ${say(end)}`;
    if (start === undefined) return `"${link.constraint.name}" cannot have ended: it has not started`;
    if (given === undefined) return void this.timeOf.set(link.end, this.withoutJitter(link, start, now));

    if (typeof given !== 'number' || !Number.isFinite(given))
      return `the time of "${name}" must be a number, not ${quote(given)}`;
    const time = toTicks(given, plan.tick);
    if (time > now + this.tolerance)
      return `"${name}" cannot have happened at ${given}: that is in the future`;
    if (time < start) return `"${name}" cannot have happened at ${given}: its link started at ${say(start)}`;
    return void this.timeOf.set(link.end, time);
  }

  private knownTime(event: number): number | undefined {
    return this.state.hasHappened(event) ? this.state.times[event] : this.timeOf.get(event);
  }

  /** A report that misses a bound by no more than the tolerance counts as being on it. */
  private withoutJitter({ min, max }: Link, start: number, now: number): number {
    const within = Math.min(start + max, Math.max(start + min, now));
    return Math.abs(within - now) <= this.tolerance ? within : Math.max(start, now);
  }
}
