// This folder draws the risks, optional work and retries of a run. See plan/risks.ts for the model.
//
// Input: an outcome in which each piece of exposed work has the duration of its first attempt. Output: the same outcome
// with their whole durations, and a record of what occurred. Each risk event has random numbers of its own, which
// depend on its name. So adding or removing one changes no other draw.

import type { Plan } from '../../plan/plan.js';
import { type RiskEvent, riskEventsOf, type RiskKind } from '../../plan/risks.js';
import type { Known, Link } from '../links.js';
import type { Random } from '../random.js';
import { type Conditioned, conditionOn, independentGroups, type Observed } from './evidence.js';
import { ExposedWork, Impacts } from './exposed-work.js';
import { WholeDurations } from './whole-durations.js';

/** Gives the random numbers of one purpose in a run. */
export type Streams = (purpose: string) => Stream;
type Stream = (run: number) => Random;

/** An observed end agrees with a duration that is within this share of the work's whole range. */
const CLOSE_ENOUGH = 0.01;

/** Draws one run at a time. Between calls of `apply`, its methods describe the last run. */
export class RiskDraws {
  readonly events: readonly RiskEvent[];
  readonly impacts: Impacts;
  /** By constraint. */
  readonly works: ReadonlyMap<number, ExposedWork>;
  /** The work whose duration was replaced in this run, so that its risks had no effect. */
  private readonly replaced = new Set<ExposedWork>();
  private readonly retried: readonly ExposedWork[];
  private readonly ofRisks: readonly Stream[];
  /** The work that has a chance or a retry. */
  private readonly ofWorks: readonly { place: number; work: ExposedWork; need: Stream; retries: Stream }[];
  private readonly whole: WholeDurations;
  private groups: readonly { draw: Conditioned; stream: Stream; places: number[] }[] = [];

  constructor(
    private readonly plan: Plan,
    links: readonly Link[],
    private readonly streams: Streams,
  ) {
    const { risks = [] } = plan;
    this.events = riskEventsOf(plan);
    this.impacts = new Impacts(risks);
    this.works = new Map(
      links.filter(({ own }) => own).map((link) => [link.index, new ExposedWork(plan, link)]),
    );
    this.retried = [...this.works.values()].filter(({ exposure }) => exposure.retry);
    this.ofRisks = risks.map(({ name }) => streams(`risk ${name}`));
    const works = [...this.works.values()];
    this.whole = new WholeDurations(works, this.events, this.impacts);
    this.ofWorks = works.flatMap((work, place) => {
      const { name } = work.link.constraint;
      if (work.exposure.chance === undefined && !work.exposure.retry) return [];
      return [{ place, work, need: streams(`need ${name}`), retries: streams(`attempts ${name}`) }];
    });
  }

  /** Makes the runs that follow agree with how long work is known to have run. More `cases` are more exact, and slower. */
  condition({ least, most }: Known, cases: number): void {
    const evidence: Observed[] = [];
    const places = new Map(Array.from(this.works.values(), (work, place) => [work, place]));
    for (const [work, place] of places) {
      const { end, min, max } = work.link;
      this.whole.least[place] = least[end];
      const hasEnded = most[end] < Infinity;
      const isTelling = hasEnded ? work.exposure.risks.length > 0 : least[end] > work.shortest;
      const margin = hasEnded ? CLOSE_ENOUGH * (max - min) : 0;
      if (isTelling) evidence.push({ work, least: least[end] - margin, most: most[end] + margin });
    }
    this.groups = independentGroups(evidence).map((group) => ({
      draw: conditionOn(group, this.plan.risks ?? [], this.impacts, cases),
      places: group.map(({ work }) => places.get(work)!),
      stream: this.streams(`evidence ${group[0].work.link.constraint.name}`),
    }));
  }

  /** Replaces each first attempt in `outcome` with the whole duration. Exact work need not have been filled in. */
  apply(run: number, outcome: Float64Array): void {
    const { impacts, plan, whole } = this;
    this.replaced.clear();
    this.ofRisks.forEach((stream, risk) => {
      const random = stream(run);
      impacts.set(risk, random() < plan.risks![risk].chance, random());
    });
    whole.begin(outcome);
    for (const { place, work, need, retries } of this.ofWorks) {
      work.draw(whole.firstAttempt(place, outcome), need(run), retries(run));
      whole.noteAttempts(place);
    }
    for (const { draw, stream, places } of this.groups) {
      draw(stream(run));
      for (const place of places) whole.noteAttempts(place);
    }
    whole.write(outcome);
  }

  /** Notes that the user has given this constraint's duration in the last run. */
  noteReplaced(constraint: number): void {
    const work = this.works.get(constraint);
    if (work) this.replaced.add(work);
  }

  /** The work whose duration the event changed in the last run. */
  changedBy({ kind, index, touches }: RiskEvent): ExposedWork[] {
    if (kind === 'risk' && !this.impacts.occurred[index]) return [];
    return touches
      .map((constraint) => this.works.get(constraint)!)
      .filter((work) => this.wasChanged(work, kind));
  }

  /** Whether the event occurred in the last run. A risk does not occur once all its work has finished. */
  occurred({ kind, index, touches }: RiskEvent): boolean {
    if (kind === 'risk')
      return (
        this.impacts.occurred[index] === 1 &&
        touches.some((each) => !this.replaced.has(this.works.get(each)!))
      );
    return this.wasChanged(this.works.get(index)!, kind);
  }

  /** The optional work that was not needed in the last run. */
  unneeded(): ExposedWork[] {
    return [...this.works.values()].filter((work) => !work.isNeeded && !this.replaced.has(work));
  }

  /** The work that used up its attempts in the last run. */
  usedUp(): ExposedWork[] {
    return this.retried.filter((work) => work.isUsedUp && !this.replaced.has(work));
  }

  /** The durations that the work which an event touches would have had in the last run, without that event. */
  durationsWithout(event: RiskEvent): Float64Array {
    return this.whole.without(event);
  }

  private wasChanged(work: ExposedWork, kind: RiskKind): boolean {
    const hasFailed = work.attempts > 1 || work.isUsedUp;
    return work.isNeeded && !this.replaced.has(work) && (kind !== 'retry' || hasFailed);
  }
}
