import { type Constraint, isOrdering, type Plan } from '../../../plan/plan.js';
import { isStatedRequirement } from '../../../plan/traits.js';
import { figure } from '../../draw/geometry.js';
import { type GraphLayout, layOut } from './layout.js';

/** An event with more requirements than this may be treated as a hub, whose arrows would hide the others. */
const MOST_FROM_HUB = 4;

export interface NetworkLayout extends GraphLayout {
  /** What is drawn: the whole plan, or only its conflict if the plan is too large. */
  readonly scope: 'plan' | 'conflict';
  /** The constraint that each route draws. */
  readonly constraints: readonly Constraint[];
  /** A sentence that explains the constraints which have no arrow. */
  readonly footnote?: string;
}

/** Lays out the plan, or only its conflict if the plan is too large. Returns null if neither can be drawn. */
export function layOutNetwork(plan: Plan, conflict: readonly string[]): NetworkLayout | null {
  const conflicting = new Set(conflict);
  const members = plan.constraints.filter(({ name }) => conflicting.has(name));
  const { folded, remarks, footnote } = fold(plan);
  const followers = new Set(plan.constraints.flatMap(({ kind, to }) => (kind === 'origin' ? [] : to)));
  // Every event follows the origin, so draw that arrow only for an event that no other arrow reaches.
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
        label: labelOf(constraint) + latencyText(plan, constraint),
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

/** Replaces the arrows from the origin, or from another hub, with times written in the boxes of their events. */
function fold({ events, constraints, origin }: Plan): {
  folded: Set<Constraint>;
  remarks: Map<string, string>;
  footnote?: string;
} {
  const dated = new Map<string, Map<string, Constraint>>();
  for (const constraint of constraints.filter(isStatedRequirement)) {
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

function latencyText(plan: Plan, { contingent, latency = plan.latency }: Constraint): string {
  if (!contingent || !latency) return '';
  return latency === Infinity
    ? ', never reported'
    : `, reported ${[latency].flat().map(figure).join(' to ')} late`;
}
