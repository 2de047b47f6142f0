import { type Constraint, isOrdering, type Plan } from '../../../plan/plan.js';
import { figure } from '../../draw/geometry.js';
import { type Layout, layOut } from './layout.js';

/** With more requirements than this on the origin, their arrows would hide the rest. */
const MOST_FROM_ORIGIN = 4;

export interface NetworkLayout extends Layout {
  /** A plan that would be noise is drawn only as far as its conflict. */
  readonly scope: 'plan' | 'conflict';
  /** One for each route. */
  readonly constraints: readonly Constraint[];
}

/** Null if even the conflict is too large to draw, or if there is none to fall back on. */
export function layOutNetwork(plan: Plan, conflict: readonly string[]): NetworkLayout | null {
  const conflicting = new Set(conflict);
  const members = plan.constraints.filter(({ name }) => conflicting.has(name));
  const others = plan.constraints.filter(({ name, role }) => !conflicting.has(name) && role !== 'not yet');

  const dated = others.filter(
    ({ kind, from, contingent }) => kind === 'constraint' && from === plan.origin && !contingent,
  );
  const folded = new Map<string, Constraint>();
  for (const constraint of dated.length > MOST_FROM_ORIGIN ? dated : [])
    folded.set(constraint.to, constraint);
  for (const fact of others) if (fact.role === 'fact') folded.set(fact.to, fact);

  const followers = new Set(plan.constraints.flatMap(({ kind, to }) => (kind === 'origin' ? [] : to)));
  // Everything follows the origin, which is worth an arrow only where nothing else leads.
  const isIdle = ({ kind, role, to }: Constraint): boolean => kind === 'origin' && !role && followers.has(to);
  const drawn = [...others.filter((each) => folded.get(each.to) !== each && !isIdle(each)), ...members];

  function attempt(
    scope: NetworkLayout['scope'],
    events: readonly string[],
    constraints: Constraint[],
  ): NetworkLayout | null {
    const nodes = events.map((name) => ({
      name,
      remark: folded.has(name) ? `at ${boundsText(folded.get(name)!)}` : '',
    }));
    const edges = constraints.map((constraint) => {
      const { from, to, kind, contingent } = constraint;
      return { from, to, label: labelOf(constraint), firm: kind === 'activity' || contingent };
    });
    const layout = layOut(nodes, edges);
    return layout && { ...layout, scope, constraints };
  }
  return (
    attempt('plan', plan.events, drawn) ??
    attempt('conflict', [...new Set(members.flatMap(({ from, to }) => [from, to]))], members)
  );
}

function boundsText({ min, max }: Constraint): string {
  if (min === max) return figure(min);
  if (Number.isFinite(min) === Number.isFinite(max)) return `[${figure(min)}, ${figure(max)}]`;
  return min === -Infinity ? `≤ ${figure(max)}` : `≥ ${figure(min)}`;
}

function labelOf(constraint: Constraint): string {
  const { kind, name, from, to, resource } = constraint;
  if (resource !== undefined) return resource;
  if (isOrdering(constraint)) return '';
  const isNamed = kind === 'constraint' && name !== `${from} to ${to}`;
  return isNamed ? `${name} ${boundsText(constraint)}` : boundsText(constraint);
}
