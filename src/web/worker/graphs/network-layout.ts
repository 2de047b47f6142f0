import { type Constraint, isOrdering, type Plan } from '../../../plan/plan.js';
import { figure } from '../../draw/geometry.js';
import { type Layout, layOut } from './layout.js';

/** With more requirements than this from one event, their arrows would hide the rest. */
const MOST_FROM_HUB = 4;

export interface NetworkLayout extends Layout {
  /** A plan that would be noise is drawn only as far as its conflict. */
  readonly scope: 'plan' | 'conflict';
  /** One for each route. */
  readonly constraints: readonly Constraint[];
  /** What was left out, in words. */
  readonly footnote?: string;
}

/** Null if even the conflict is too large to draw, or if there is none to fall back on. */
export function layOutNetwork(plan: Plan, conflict: readonly string[]): NetworkLayout | null {
  const conflicting = new Set(conflict);
  const members = plan.constraints.filter(({ name }) => conflicting.has(name));
  const { folded, remarks, footnote } = fold(plan);
  const followers = new Set(plan.constraints.flatMap(({ kind, to }) => (kind === 'origin' ? [] : to)));
  // Everything follows the origin, which is worth an arrow only where nothing else leads.
  const isIdle = ({ kind, role, to }: Constraint): boolean =>
    role === 'not yet' || (kind === 'origin' && !role && followers.has(to));
  const drawn = plan.constraints.filter(
    (each) => conflicting.has(each.name) || !(folded.has(each) || isIdle(each)),
  );

  function attempt(
    scope: NetworkLayout['scope'],
    events: readonly string[],
    constraints: Constraint[],
  ): NetworkLayout | null {
    const nodes = events.map((name) => ({ name, remark: remarks.get(name) }));
    const edges = constraints.map((constraint) => {
      const { from, to, kind, contingent } = constraint;
      return {
        from,
        to,
        label: labelOf(constraint) + lateness(plan, constraint),
        firm: kind === 'activity' || contingent,
      };
    });
    const layout = layOut(nodes, edges);
    return layout && { ...layout, scope, constraints, footnote };
  }
  return (
    attempt('plan', plan.events, drawn) ??
    attempt('conflict', [...new Set(members.flatMap(({ from, to }) => [from, to]))], members)
  );
}

/** Times that count from the origin, or from another hub, go into their events' boxes in place of arrows. */
function fold({ events, constraints, origin }: Plan): {
  folded: Set<Constraint>;
  remarks: Map<string, string>;
  footnote?: string;
} {
  const dated = new Map<string, Map<string, Constraint>>();
  for (const constraint of constraints.filter(
    ({ kind, contingent }) => kind === 'constraint' && !contingent,
  )) {
    const { from, to } = constraint;
    dated.set(from, (dated.get(from) ?? new Map<string, Constraint>()).set(to, constraint));
  }
  const [hub, spokes = new Map<string, Constraint>()] =
    [...dated].find(
      ([from, { size }]) => size > MOST_FROM_HUB && (origin ? from === origin : 2 * size > events.length),
    ) ?? [];
  const texts = new Set([...spokes.values()].map(boundsText));
  const isUniform = texts.size === 1 && spokes.size === events.length - 1 && !spokes.has(hub!);

  const facts = constraints.filter(({ role }) => role === 'fact');
  const boxed = [...(isUniform ? [] : spokes.values()), ...facts];
  const footnote = isUniform
    ? `Every other event is at ${[...texts][0]}, counting from "${hub}".`
    : `Times in boxes count from "${hub}".`;
  return {
    folded: new Set([...spokes.values(), ...facts]),
    remarks: new Map(boxed.map((constraint) => [constraint.to, `at ${boundsText(constraint)}`])),
    footnote: hub === undefined ? undefined : footnote,
  };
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

function lateness(plan: Plan, { contingent, latency = plan.latency }: Constraint): string {
  if (!contingent || !latency) return '';
  return latency === Infinity ? ', never heard' : `, heard ${[latency].flat().map(figure).join(' to ')} late`;
}
