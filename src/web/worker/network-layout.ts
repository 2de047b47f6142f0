import * as dagre from '@dagrejs/dagre';
import type { Constraint, Plan } from '../../plan/plan.js';
import { exact } from '../../plan/words.js';
import { type Box, labelBox, type Point } from '../draw/geometry.js';

interface Graph {
  setGraph(settings: object): void;
  setNode(id: string, node: Box): void;
  setEdge(from: string, to: string, route: object, id: string): void;
}

// Dagre's own types do not resolve under Node's rules for modules.
const { Graph, layout } = dagre as unknown as {
  Graph: new (options: { multigraph: boolean }) => Graph;
  layout: (graph: Graph) => void;
};

const MOST_EVENTS = 40;
const MOST_CONSTRAINTS = 90;

export interface NetworkLayout {
  /** A plan that would be noise is drawn only as far as its conflict. */
  readonly scope: 'plan' | 'conflict';
  readonly width: number;
  readonly height: number;
  readonly nodes: readonly (Box & { readonly event: string })[];
  readonly edges: readonly {
    readonly constraint: Constraint;
    readonly points: readonly Point[];
    readonly label: Box | undefined;
  }[];
}

/** Null if even the conflict is too large to draw, or if there is none to fall back on. */
export function layOutNetwork(plan: Plan, conflict: readonly string[]): NetworkLayout | null {
  const conflicting = new Set(conflict);
  const followers = new Set(plan.constraints.flatMap(({ kind, to }) => (kind === 'origin' ? [] : to)));
  // Everything follows the origin, which is worth an arrow only where nothing else leads.
  const telling = plan.constraints.filter(
    ({ kind, name, to }) => kind !== 'origin' || !followers.has(to) || conflicting.has(name),
  );
  const members = telling.filter(({ name }) => conflicting.has(name));
  return (
    layOut('plan', plan.events, telling) ??
    layOut('conflict', [...new Set(members.flatMap(({ from, to }) => [from, to]))], members)
  );
}

function labelOf({ kind, name, from, to, min, max }: Constraint): string {
  if (kind === 'after' || kind === 'origin') return '';
  const oneSided = min === -Infinity ? `≤ ${exact(max)}` : `≥ ${exact(min)}`;
  const bounds = Number.isFinite(min) === Number.isFinite(max) ? `[${exact(min)}, ${exact(max)}]` : oneSided;
  return kind === 'activity' || name === `${from} to ${to}` ? bounds : `${name} ${bounds}`;
}

function layOut(
  scope: NetworkLayout['scope'],
  events: readonly string[],
  constraints: readonly Constraint[],
): NetworkLayout | null {
  if (events.length === 0 || events.length > MOST_EVENTS || constraints.length > MOST_CONSTRAINTS)
    return null;
  const graph = new Graph({ multigraph: true });
  // Dagre writes sizes and positions into the objects that it is given.
  const sheet = { ranksep: 32, nodesep: 28, edgesep: 18, marginx: 12, marginy: 8, width: 0, height: 0 };
  graph.setGraph(sheet);
  // Dagre keeps nodes in plain objects, so they go by number and not by a user's name.
  const idOf = (event: string): string => `n${events.indexOf(event)}`;
  const nodes = events.map((event) => ({ event, ...labelBox(event, 22, 22) }));
  for (const node of nodes) graph.setNode(idOf(node.event), node);

  const routes = constraints.map((constraint, index) => {
    const { from, to, kind, contingent } = constraint;
    const text = labelOf(constraint);
    const route = {
      ...(text && labelBox(text, 4, 14)),
      labelpos: 'c',
      weight: kind === 'activity' || contingent ? 8 : 1,
      points: [] as Point[],
    };
    graph.setEdge(idOf(from), idOf(to), route, String(index));
    return route;
  });
  try {
    layout(graph);
  } catch {
    // Dagre gives up on some tangles of parallel edges.
    return null;
  }
  const edges = routes.map((route, index) => ({
    constraint: constraints[index],
    points: route.points,
    label: 'text' in route ? (route as Box) : undefined,
  }));
  return { scope, width: sheet.width, height: sheet.height, nodes, edges };
}
