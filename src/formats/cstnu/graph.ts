// The distance graph behind both of CSTNU Tool's formats, GraphML and plain text.
//
// Input: the nodes, edges, contingent links and waits that a reader found. Output: a `PlanDraft` with the same
// verdict.
// Two opposite edges become one constraint, and a wait becomes the requirement that is equivalent to it.

import { suggestion } from '../../base/suggest.js';
import { checkCount } from '../../plan/construct/network-builder.js';
import type { ConstraintDraft, PlanDraft } from '../../plan/draft.js';
import { quoted, refuse } from '../refuse.js';

/** CSTNU Tool puts every event at or after the one with this name. */
export const ORIGIN = 'Z';

/** An edge of the distance graph. It means `to - from <= weight`. */
interface Edge {
  readonly from: string;
  readonly to: string;
  readonly weight: number;
  readonly line: number;
}

/**
 * A wait: `from` may not happen until `-weight` after `to`, unless `label` is observed first. `label` is the end of
 * a contingent link from `to`.
 */
interface LabelledEdge extends Edge {
  readonly label: string;
}

/** A distance graph, as both of CSTNU Tool's formats state it. */
export interface DistanceGraph {
  name?: string;
  /** Each node's line. */
  readonly nodes: Map<string, number>;
  readonly edges: Edge[];
  readonly links: (ConstraintDraft & { max: number })[];
  readonly waits: LabelledEdge[];
}

export const emptyGraph = (): DistanceGraph => ({ nodes: new Map(), edges: [], links: [], waits: [] });

export function addNode({ nodes }: DistanceGraph, name: string, line: number): void {
  checkCount('events', nodes.set(name, line).size, { line });
}

export function checkKind(kind: string, line: number): void {
  if (/^P?CSTN/i.test(kind)) {
    refuse(`it is a conditional network (${kind}), and rehearse reads only STNs, STNUs and PSTNs`, line);
  }
}

export function draftOfGraph(graph: DistanceGraph): PlanDraft {
  const { name, nodes, edges, links, waits } = graph;
  for (const { from, to, line } of [...links, ...edges, ...waits]) {
    const unknown = nodes.has(from) ? to : from;
    if (!nodes.has(unknown))
      refuse(`unknown node ${quoted(unknown)}${suggestion(unknown, nodes.keys())}`, line);
  }
  const restatesOrigin = ({ from, min, max }: ConstraintDraft): boolean =>
    from === ORIGIN && min === 0 && max === Infinity;
  return {
    name,
    origin: nodes.has(ORIGIN) ? ORIGIN : undefined,
    originLine: nodes.get(ORIGIN),
    events: [...nodes.keys()],
    constraints: [
      ...links,
      ...intervals(graph).filter((interval) => !restatesOrigin(interval)),
      ...waitRequirements(graph),
    ],
  };
}

/** Joins each edge with an opposite one, where there is one, into an interval. */
function intervals({ nodes, edges }: DistanceGraph): ConstraintDraft[] {
  const indexOf = new Map([...nodes.keys()].map((node, index) => [node, index]));
  const unpaired = new Map<number, number>();
  const result: { from: string; to: string; min: number; max: number; line: number }[] = [];
  for (const edge of edges) {
    const from = indexOf.get(edge.from)!;
    const to = indexOf.get(edge.to)!;
    const opposite = to * nodes.size + from;
    const at = from === to ? undefined : unpaired.get(opposite);
    if (at === undefined) {
      unpaired.set(from * nodes.size + to, result.length);
      result.push({ from: edge.from, to: edge.to, min: -Infinity, max: edge.weight, line: edge.line });
    } else {
      unpaired.delete(opposite);
      result[at].min = -edge.weight;
    }
  }
  return result.map(forwards);
}

/** Turns an interval round if it then runs forwards in time. */
function forwards(interval: ConstraintDraft): ConstraintDraft {
  const { from, to, min = -Infinity, max = Infinity, line } = interval;
  const backwards = from !== to && min < 0 && (max <= 0 || (min > -Infinity && -min > max));
  return backwards ? { from: to, to: from, min: -max, max: -min, line } : interval;
}

/**
 * Converts each wait to a requirement. Waiting until `w` into a link of at most `u` is the same as requiring that
 * the link end at most `u - w` after the waiting event.
 */
function waitRequirements({ links, waits }: DistanceGraph): ConstraintDraft[] {
  const linkInto = new Map(links.map((link) => [link.to, link]));
  const named = new Set<string>();
  return waits.map(({ from, to, label, weight, line }) => {
    const link = linkInto.get(label);
    if (link?.from !== to)
      refuse(`this wait needs a contingent link from ${quoted(to)} to ${quoted(label)}`, line);
    const wanted = `${from} waits for ${label}`;
    const name = named.has(wanted) ? undefined : wanted;
    named.add(wanted);
    return { name, from, to: label, max: Math.max(0, link.max + weight), line };
  });
}
