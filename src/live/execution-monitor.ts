import { InputError, unlessRefused } from '../base/input-error.js';
import { NONE } from '../base/none.js';
import { exact, measured } from '../base/words.js';
import { isControllable } from '../check/decide.js';
import { goalsOf } from '../explain/goals.js';
import { ifDecidable, lower } from '../lower/latency.js';
import { isReady, type Prepared, type Ready } from '../pipeline/prepare.js';
import { executedByDispatcher, forEachLowerBound } from '../plan/network.js';
import { overrunEntry } from '../run/narration/entries.js';
import { checkResidual, type ResidualCheck } from './check-residual.js';
import type { Failed, Overrun } from './events.js';
import {
  type AmendmentRequest,
  requireNothingLost,
  requireNothingPresumed,
  requireRepeatable,
  requireResourcesFree,
  requireWaitsKept,
} from './log/amendment.js';
import { quoteSome } from './log/live-result.js';
import type { Amendment, Session } from './session.js';

/**
 * How long checking the remaining plan, and checking an amendment, may take, in real milliseconds. Each starts as an
 * estimate, and rises to the longest time measured.
 */
export type CheckCosts = Record<'recheck' | 'amend', number>;

/**
 * Checks the remaining plan of a live run, and writes the warnings and the answers to amendments. Times are in ticks.
 */
export class ExecutionMonitor {
  /** When the guarantee will end, unless the uncertain durations that have overrun are reported first. */
  private safeUntil = Infinity;
  private checkedAt = -Infinity;

  constructor(
    private readonly session: Session,
    readonly costs: CheckCosts,
  ) {}

  /** If nothing happens before this time, the remaining plan must be checked again. */
  get riskAt(): number {
    const { statechart, controller } = this.session;
    if (!statechart.context.guaranteed || statechart.context.failures > 0) return Infinity;
    const { deadline } = controller.state;
    return Math.min(...[this.safeUntil, deadline].filter((time) => time >= this.checkedAt));
  }

  /**
   * Checks the remaining plan. It reports any overruns, and then either writes `atRisk` or switches to a controller
   * compiled for the present. `hasPassed` says whether a time is more than the tolerance ago.
   */
  recheck(now: number, hasPassed: (time: number) => boolean): void {
    const { session } = this;
    const { journal, statechart } = session;
    session.needsRecheck = false;
    this.checkedAt = now;
    this.safeUntil = Infinity;
    this.timed('recheck', () => {
      // A remaining plan that is too large to check, or cannot be decided, must not end the run.
      const check =
        journal.failures.size > 0
          ? null
          : unlessRefused(() => checkResidual(session.prepared, journal, now, session.tolerance.ticks));
      while (hasPassed(journal.maxima.nextTime)) this.reportMaxReached(now, check);
      if (!check || !(check.isControllable || statechart.context.guaranteed)) return;

      const prepared = unlessRefused(check.prepared);
      const time = journal.units(now);
      if (prepared?.conflict) {
        const reason = `${goalsIn(prepared)} can no longer be guaranteed`;
        return session.write({ type: 'atRisk', time, reason, conflict: prepared.conflict });
      }
      if (!prepared) return;
      session.recompile(prepared as Ready, now);
      for (const [link, end] of check.safeUntil)
        this.safeUntil = Math.min(this.safeUntil, end + (journal.plan.network.delays?.most[link] ?? 0));
      if (!statechart.context.guaranteed)
        session.write({ type: 'recovered', time, reason: 'the remaining plan can be guaranteed again' });
    });
  }

  /** Is the next link to reach its max one whose end is never reported? That is expected, and needs no check. */
  get nextEndIsNeverReported(): boolean {
    const { maxima, plan } = this.session.journal;
    return plan.network.delays?.most[maxima.bounds[maxima.next]?.constraint] === Infinity;
  }

  /**
   * Writes `overrun` or `assumed` for the next link that has reached its max. `check` is null if nothing can be
   * guaranteed, and undefined if no check was made.
   */
  reportMaxReached(now: number, check?: ResidualCheck | null): void {
    const { session } = this;
    const { journal } = session;
    const { plan, maxima, times, soonest } = journal;
    const { constraint: link, earlier } = maxima.bounds[maxima.next];
    const entry: Overrun = overrunEntry(plan, link, times[earlier]);
    if (this.nextEndIsNeverReported) {
      const reason = `"${entry.link}" is never reported, and has reached its max`;
      const soonestEnd = journal.units(soonest[earlier] + plan.network.min[link]);
      return session.write({ ...entry, type: 'assumed', reason, soonest: soonestEnd });
    }
    const end = check === null || check?.isControllable === false ? null : check?.safeUntil.get(link);
    const noticedAt = journal.units(now);
    if (end === undefined) return session.write({ ...entry, noticedAt });
    const safeUntil = end === null || end === Infinity ? null : journal.units(end);
    const prognosis =
      end === null
        ? 'cannot be guaranteed'
        : `is safe ${safeUntil === null ? 'whenever it ends' : `if it ends by ${measured(safeUntil)}`}`;
    session.write({
      ...entry,
      reason: `${entry.reason}; the remaining plan ${prognosis}`,
      noticedAt,
      safeUntil,
    });
  }

  /** Writes `broken` for the next requirement to change, or `restored` if it was reported as broken and is not. */
  reportBoundChange(now: number): void {
    const { session } = this;
    const { journal } = session;
    const { plan, requirements, times } = journal;
    const { constraint: index, bound, earlier, later, allowed } = requirements.bounds[requirements.next];
    const { name: constraint, [bound]: limit } = plan.constraints[index];
    const noticedAt = journal.units(Math.max(now, journal.now));
    const subject = `the ${bound} of "${constraint}", ${exact(limit)},`;
    if (requirements.isLost(requirements.next)) {
      const reason = `${subject} is not broken after all`;
      return session.write({ type: 'restored', time: noticedAt, constraint, bound, reason });
    }
    const due = journal.units(times[earlier] + allowed);
    const fact = journal.has(later)
      ? `came at ${measured(journal.units(times[later]), due)}`
      : 'has not come';
    const reason = `${subject} is broken: "${plan.events[later]}" was due by ${measured(due)}, and ${fact}`;
    const time = journal.units(times[earlier] + Math.max(allowed, 0));
    session.write({ type: 'broken', time, constraint, bound, reason, noticedAt });
  }

  /** Accepts or refuses an amendment, and writes the answer. Returns whether it was accepted. */
  amend(plan: unknown, now: number): boolean {
    const { session } = this;
    const { reading } = session.settings;
    const time = session.journal.units(Math.max(now, session.journal.now));
    if (typeof plan !== 'string') {
      session.notify('refused', 'an amendment has the text of a plan as its "plan"');
      return false;
    }
    const amendment = this.checkAmendment({ plan, reading, time });
    if (!amendment) return false;
    const retried = [...session.journal.failures.values()]
      .filter(({ event }) => amendment.journal.indexOf.has(event))
      .map(({ activity }) => activity);
    const reason = `the run goes on under the new plan${retried.length > 0 ? `, and tries ${quoteSome(retried)} again` : ''}`;
    session.write({ type: 'amended', time, reason, retried, plan, ...(reading && { reading }) }, amendment);
    return true;
  }

  /** Accepts or refuses another attempt at failed work, and writes the answer. Returns whether it was accepted. */
  retry({ event, activity, attempt: failedAttempt = 1 }: Failed, now: number): boolean {
    const { session } = this;
    const time = session.journal.units(Math.max(now, session.journal.now));
    const amendment = this.checkAmendment({ event, time });
    if (!amendment) return false;
    const attempt = failedAttempt + 1;
    const reason = `"${activity}" is tried again, as attempt ${attempt}`;
    session.write({ type: 'retried', time, event, activity, attempt, reason }, amendment);
    return true;
  }

  /** Prepares an amendment or a retry. If the run cannot go on that way, it writes `refused` and returns undefined. */
  private checkAmendment(request: AmendmentRequest): Amendment | undefined {
    const { session } = this;
    let amendment;
    try {
      amendment = this.timed('amend', () => session.prepareAmendment(request));
      requireRepeatable(session.journal, amendment.journal);
      requireNothingPresumed(session.journal, amendment.journal);
      requireNothingLost(amendment.journal);
      requireResourcesFree(amendment.prepared.plan);
      if (isReady(amendment.prepared) && amendment.prepared.conflict)
        requireWaitsKept(session.prepared.plan, amendment.prepared.plan);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      session.notify('refused', 'event' in request ? error.reason : error.message);
      return undefined;
    }
    const { prepared } = amendment;
    if (!isReady(prepared)) {
      const reason = `the remaining plan would not be controllable: ${goalsIn(prepared)} could not be guaranteed`;
      session.write({ type: 'refused', time: request.time, reason, conflict: prepared.conflict });
      return undefined;
    }
    this.safeUntil = Infinity;
    this.checkedAt = -Infinity;
    return amendment;
  }

  /** Writes the entries that are due when a plan comes into force, at the start or after an amendment. */
  announcePlan(notices = noticesFor(this.session.prepared)): void {
    const { session } = this;
    const { conflict } = session.prepared;
    const time = session.journal.units(session.journal.now);
    for (const { constraint, bound } of session.journal.dropped()) {
      const reason = `the plan no longer has this ${bound} of "${constraint}"`;
      session.write({ type: 'restored', time, constraint, bound, reason });
    }
    if (conflict && session.statechart.context.guaranteed) {
      const reason = 'the plan is not controllable, and was forced';
      session.write({ type: 'atRisk', time, reason, conflict });
    }
    for (const notice of notices) session.notify('notice', notice);
  }

  private timed<Result>(kind: keyof CheckCosts, job: () => Result): Result {
    const { scheduler } = this.session.clock;
    const began = scheduler.now();
    try {
      return job();
    } finally {
      this.costs[kind] = Math.max(this.costs[kind], scheduler.now() - began);
    }
  }
}

const goalsIn = ({ plan, conflict }: Prepared): string =>
  quoteSome(goalsOf(plan, conflict!)) || 'the remaining plan';

/** Warnings for the operator about running this plan on a real clock. */
export function noticesFor(prepared: Ready): string[] {
  const early = commandedUnobserved(prepared);
  return [
    needsInstantReaction(prepared) &&
      'This plan needs an instant reaction: it is controllable only if the end of each uncertain duration is reported at once. ' +
        'Give it a "latency"; "check" then says which bounds leave no time to react.',
    early.length > 0 &&
      `${quoteSome(early)} may be commanded before the observation of what ${early.length > 1 ? 'they follow' : 'it follows'}, ` +
        'which is then taken to have ended by its max. With this latency the plan cannot wait for every observation.',
  ].filter((notice) => notice !== false);
}

/** Would one tick of latency, on the links that have none, take the guarantee away? */
function needsInstantReaction({ plan: { network }, links, conflict }: Ready): boolean {
  const withoutLatency = links.filter(({ index }) => !network.delays?.most[index]);
  if (conflict || withoutLatency.length === 0) return false;
  const [least, most] = [network.delays?.least, network.delays?.most].map((delays) => {
    const slower = delays?.slice() ?? new Float64Array(network.from.length);
    for (const { index } of withoutLatency) slower[index] = 1;
    return slower;
  });
  return ifDecidable(() => isControllable(lower({ ...network, delays: { least, most } }).stnu)) === false;
}

/** The events that must follow a link's end, and do not wait for its report. */
function commandedUnobserved({ plan, lowered: { stnu, latency } }: Ready): string[] {
  if (!latency) return [];
  const { linkInto } = latency.forest;
  const isExecuted = executedByDispatcher(plan.network, linkInto);
  const names = new Set<string>();
  forEachLowerBound(plan.network, (follower, end, lag, index, bound) => {
    const link = linkInto[end];
    if (lag < 0 || link === NONE || !isExecuted(follower) || plan.constraints[link].role === 'fact') return;
    const observedLag = bound === 'min' ? stnu.min[index] : -stnu.max[index];
    if (latency.assumedEndedAt[link] < Infinity || observedLag < 0) names.add(plan.events[follower]);
  });
  return [...names];
}
