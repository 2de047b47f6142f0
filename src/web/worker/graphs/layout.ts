import * as dagre from '@dagrejs/dagre';
import { type Box, labelBox, LINE_HEIGHT, type Point } from '../../draw/geometry.js';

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

/** So few are given more room. */
const FEW_NODES = 4;
const MOST = { nodes: 150, edges: 260 };

export interface SketchNode {
  readonly name: string;
  /** A second line. */
  readonly remark?: string;
}

export interface SketchEdge {
  readonly from: string;
  readonly to: string;
  readonly label: string;
  /** Keep it short and straight. */
  readonly firm?: boolean;
  /** It leads back in time, so up the page. */
  readonly upwards?: boolean;
}

export interface Route {
  readonly points: readonly Point[];
  /** Beside the line, in room of its own. */
  readonly label: Box | undefined;
}

/** Nodes and routes are in the order that they were given. */
export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly nodes: readonly (Box & SketchNode)[];
  readonly routes: readonly Route[];
}

/** Time runs down the page. Null for a graph that is too large or too tangled. */
export function layOut(sketched: readonly SketchNode[], edges: readonly SketchEdge[]): Layout | null {
  if (sketched.length === 0 || sketched.length > MOST.nodes || edges.length > MOST.edges) return null;
  const graph = new Graph({ multigraph: true });
  // Dagre writes sizes and positions into the objects that it is given.
  const ranksep = sketched.length <= FEW_NODES ? 64 : 32;
  const sheet = { ranksep, nodesep: 22, edgesep: 18, marginx: 12, marginy: 8, width: 0, height: 0 };
  graph.setGraph(sheet);
  // Dagre keeps nodes in plain objects, so they go by number and not by a user's name.
  const ids = new Map(sketched.map(({ name }, at) => [name, `n${at}`]));
  const nodes = sketched.map((node) => {
    const box = labelBox(node.name, 22, 24 + (node.remark ? LINE_HEIGHT : 0));
    return { ...node, ...box, width: Math.max(box.width, 44, labelBox(node.remark ?? '', 14, 0).width) };
  });
  for (const node of nodes) graph.setNode(ids.get(node.name)!, node);

  const placed = edges.map(({ from, to, label, firm, upwards }, at) => {
    const box = label ? labelBox(label, 2, LINE_HEIGHT) : undefined;
    const route = { ...box, labelpos: 'r', labeloffset: 5, weight: firm ? 8 : 1, points: [] as Point[] };
    const [top, bottom] = upwards ? [to, from] : [from, to];
    graph.setEdge(ids.get(top)!, ids.get(bottom)!, route, String(at));
    return route;
  });
  try {
    layout(graph);
  } catch {
    // Dagre gives up on some tangles of parallel edges.
    return null;
  }
  const labelled = new Set(placed.flatMap(({ text, y }) => (text === undefined ? [] : y!)));
  const routes = placed.map(({ points, x, y, text }, at): Route => {
    const { label, upwards } = edges[at];
    const box = text === undefined ? undefined : { ...labelBox(label, 2, LINE_HEIGHT), x: x!, y: y! };
    const course = straightPast(labelled, points);
    return { points: upwards ? course.toReversed() : course, label: box };
  });
  return { width: sheet.width, height: sheet.height, nodes, routes };
}

/** A smoothed line cuts its corners, so at the heights of labels it is held straight. */
function straightPast(heights: ReadonlySet<number>, points: readonly Point[]): Point[] {
  const reach = Math.sign(points.at(-1)!.y - points[0].y) * 0.7 * LINE_HEIGHT;
  return points.flatMap((point, at) =>
    heights.has(point.y) && at > 0 && at + 1 < points.length
      ? [-reach, 0, reach].map((dy) => ({ ...point, y: point.y + dy }))
      : point,
  );
}
