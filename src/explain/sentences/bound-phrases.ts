import { counted, exact, listedWithOthers, withUnit } from '../../base/words.js';
import { type Network, NONE } from '../../plan/network.js';
import { type Constraint, isOrdering, type Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import { isUncertain } from '../conflict-kind.js';
import type { CycleEdge } from '../refutation.js';

/** Whether a chain of bounds is read as how soon its events can be, or how late. */
export type Sense = 'later' | 'earlier';

const MOST_STEPS = 12;
const STEPS_KEPT_AT_EACH_END = 4;
const MOST_LINKS_NAMED = 4;

/** Puts the edges of a conflict's cycle into the plan's own names and unit. */
export class BoundPhrases {
  constructor(
    private readonly plan: Plan,
    private readonly members: readonly number[],
    private readonly network: Network,
  ) {}

  constraint(member: number): Constraint {
    return this.plan.constraints[this.members[member]];
  }

  /** A constraint from a PDDL plan has a whole sentence for a name, so it goes by its fact. */
  name(member: number): string {
    const { name, fact, kind } = this.constraint(member);
    if (fact === undefined) return `"${name}"`;
    return `the ${kind === 'after' ? 'ordering' : 'timed literal'} for \`${fact}\``;
  }

  isOrdering(member: number): boolean {
    if (member === NONE) return false;
    const constraint = this.constraint(member);
    return isOrdering(constraint) && constraint.fact === undefined;
  }

  from({ constraint, forwards, standsFor }: CycleEdge): string {
    if (standsFor) return this.from(standsFor[0]);
    return `"${this.constraint(constraint)[forwards ? 'from' : 'to']}"`;
  }

  to(edge: CycleEdge): string {
    if (edge.standsFor) return this.to(edge.standsFor.at(-1)!);
    return this.from({ ...edge, forwards: !edge.forwards });
  }

  amount(ticks: number): string {
    return withUnit(this.number(ticks), this.plan.unit);
  }

  /** `"a", "b" and 3 other uncertain durations`. */
  links(members: readonly number[], describe = (member: number) => this.name(member)): string {
    return listedWithOthers(
      MOST_LINKS_NAMED,
      members.map((member) => describe(member)),
      'other uncertain duration',
    );
  }

  /** What nature does along the edges, such as `"drive" takes 20 min`. Empty where it has no part. */
  outcome(edges: readonly CycleEdge[]): string {
    const uncertain = edges.filter(({ constraint }) => isUncertain(this.network, constraint));
    const durations = new Map(uncertain.map(({ constraint, weight }) => [constraint, Math.abs(weight)]));
    const links = [...durations.keys()];
    const text = this.links(links, (link) => `${this.name(link)} takes ${this.amount(durations.get(link)!)}`);
    return links.length > MOST_LINKS_NAMED ? `${text} are at their worst` : text;
  }

  /** One step for each event on the way. `pinned` says that nature has picked the links' durations. */
  steps(edges: readonly CycleEdge[], sense: Sense, pinned: boolean): string[] {
    const ordered = sense === 'earlier' ? edges : edges.toReversed();
    let time = 0;
    const steps = ordered
      .map((edge) => ({ edge, time: (time += sense === 'earlier' ? edge.weight : -edge.weight) }))
      // An activity's own step implies the ordering that leads to it.
      .filter(({ edge }, index) => index === ordered.length - 1 || !this.isOrdering(edge.constraint));
    const line = ({ edge, time }: (typeof steps)[number]): string => {
      const event = sense === 'earlier' ? this.to(edge) : this.from(edge);
      return `  ${event} is at ${this.number(time)} or ${sense}, ${edge.standsFor ? 'as' : 'because'} ${this.reason(edge, sense, pinned)}.`;
    };
    if (steps.length <= MOST_STEPS) return steps.map(line);
    return [
      ...steps.slice(0, STEPS_KEPT_AT_EACH_END).map(line),
      `  (${counted(steps.length - 2 * STEPS_KEPT_AT_EACH_END, 'more step')})`,
      ...steps.slice(-STEPS_KEPT_AT_EACH_END).map(line),
    ];
  }

  private number(ticks: number): string {
    return exact(toUnits(ticks, this.plan.tick));
  }

  private reason(edge: CycleEdge, sense: Sense, pinned: boolean): string {
    const { constraint, forwards, weight, standsFor } = edge;
    if (standsFor) return `shown above, counting from ${this.from(edge)}`;
    const { contingent, kind, role, min, max } = this.constraint(constraint);
    const name = this.name(constraint);
    if (contingent || kind === 'activity') {
      const limit = (contingent && pinned) || min === max ? '' : forwards ? 'at most ' : 'at least ';
      return `${name} takes ${limit}${this.number(forwards ? weight : -weight)}`;
    }
    const other = sense === 'earlier' ? this.from(edge) : this.to(edge);
    const side = weight > 0 === (sense === 'earlier') ? 'after' : 'before';
    const gap =
      weight === 0
        ? `no ${sense === 'earlier' ? 'later' : 'earlier'} than`
        : `at ${weight > 0 ? 'most' : 'least'} ${this.number(Math.abs(weight))} ${side}`;
    if (role === 'fact') return `"${this.constraint(constraint).to}" happened at ${exact(min)}`;
    if (role === 'not yet')
      return `it is now ${exact(min)}, and "${this.constraint(constraint).to}" is still to come`;
    return `${this.isOrdering(constraint) ? 'it is' : `${name} puts it`} ${gap} ${other}`;
  }
}
