// This folder draws the risks, optional work and retries of a run. See plan/risks.ts for the model.
//
// Input: an outcome in which each piece of exposed work has the duration of its first attempt. Output: the same outcome
// with their whole durations, and a record of what occurred. Each risk event has random numbers of its own, which
// depend on its name. So adding or removing one changes no other draw.

import type { Plan } from '../../plan/plan.js';
import { type RiskEvent, riskEventsOf } from '../../plan/risks.js';
import type { Known, Link } from '../links.js';
import type { Random } from '../random.js';
import { type Conditioned, conditionOn, independentGroups, type Observed } from './evidence.js';
import { ExposedWork, Impacts } from './exposed-work.js';

/** Gives the random numbers of one purpose in a run. */
export type Streams = (purpose: string) => (run: number) => Random;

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
  private readonly ofRisks: readonly ((run: number) => Random)[];
  private readonly ofWorks: readonly {
    work: ExposedWork;
    need: (run: number) => Random;
    retries: (run: number) => Random;
  }[];
  private groups: readonly { draw: Conditioned; stream: (run: number) => Random }[] = [];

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
    this.ofWorks = Array.from(this.works.values(), (work) => ({
      work,
      need: streams(`need ${work.link.constraint.name}`),
      retries: streams(`attempts ${work.link.constraint.name}`),
    }));
  }

  /** Makes the runs that follow agree with how long work is known to have run. More `cases` are more exact, and slower. */
  condition({ least, most }: Known, cases: number): void {
    const evidence: Observed[] = [];
    for (const work of this.works.values()) {
      const { end, min, max } = work.link;
      work.least = least[end];
      const hasEnded = most[end] < Infinity;
      const isTelling = hasEnded ? work.exposure.risks.length > 0 : least[end] > work.shortest;
      const margin = hasEnded ? CLOSE_ENOUGH * (max - min) : 0;
      if (isTelling) evidence.push({ work, least: least[end] - margin, most: most[end] + margin });
    }
    this.groups = independentGroups(evidence).map((group) => ({
      draw: conditionOn(group, this.plan.risks ?? [], this.impacts, cases),
      stream: this.streams(`evidence ${group[0].work.link.constraint.name}`),
    }));
  }

  /** Replaces each first attempt in `outcome` with the whole duration. Exact work need not have been filled in. */
  apply(run: number, outcome: Float64Array): void {
    const { impacts, plan } = this;
    this.replaced.clear();
    this.ofRisks.forEach((stream, risk) => {
      const random = stream(run);
      impacts.set(risk, random() < plan.risks![risk].chance, random());
    });
    for (const { work, need, retries } of this.ofWorks) {
      const { own, end } = work.link;
      work.draw(own!.constraint.contingent ? outcome[end] : own!.min, need(run), retries(run));
    }
    for (const { draw, stream } of this.groups) draw(stream(run));
    for (const { work } of this.ofWorks) outcome[work.link.end] = work.duration(impacts);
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
      .filter((work) => work.isNeeded && !this.replaced.has(work) && (kind !== 'retry' || hasFailed(work)));
  }

  /** Whether the event occurred in the last run. A risk does not occur once all its work has finished. */
  occurred({ kind, index, touches }: RiskEvent): boolean {
    if (kind === 'risk')
      return (
        this.impacts.occurred[index] === 1 &&
        touches.some((each) => !this.replaced.has(this.works.get(each)!))
      );
    const work = this.works.get(index)!;
    return work.isNeeded && !this.replaced.has(work) && (kind !== 'retry' || hasFailed(work));
  }

  /** The optional work that was not needed in the last run. */
  unneeded(): ExposedWork[] {
    return [...this.works.values()].filter((work) => !work.isNeeded && !this.replaced.has(work));
  }

  /** The work that used up its attempts in the last run. */
  usedUp(): ExposedWork[] {
    return this.retried.filter((work) => work.isUsedUp && !this.replaced.has(work));
  }

  /** Changes the last run's outcome to what it would have been without the event. */
  remove(event: RiskEvent, outcome: Float64Array): void {
    const without = event.kind === 'risk' ? event.index : event.kind;
    for (const work of this.changedBy(event))
      outcome[work.link.end] = work.durationWithout(this.impacts, without);
  }
}

const hasFailed = ({ attempts, isUsedUp }: ExposedWork): boolean => attempts > 1 || isUsedUp;
