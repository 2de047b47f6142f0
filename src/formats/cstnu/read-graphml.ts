import type { Distribution } from '../../plan/distribution.js';
import type { PlanDraft } from '../../plan/draft.js';
import { parseNumber } from '../numbers.js';
import type { PlanFile } from '../readers.js';
import { checkWidth, quoted, refuse, ValueCount } from '../refuse.js';
import { walkXml } from '../walk-xml.js';
import { addNode, checkKind, type DistanceGraph, draftOfGraph, emptyGraph } from './graph.js';

const ORDINARY_TYPES = ['requirement', 'normal', 'constraint', 'derived', 'internal', 'qloopfinder'];
const CONDITIONAL_KEYS = ['Obs', 'LabeledValues', 'UpperCaseLabeledValues', 'LowerCaseLabeledValues'];

interface WrittenEdge {
  readonly from: string;
  readonly to: string;
  readonly line: number;
  readonly value?: number;
  readonly labelled?: { readonly upper: boolean; readonly label: string; readonly weight: number };
}

/** Reads both of CSTNU Tool's GraphML dialects, which give a link's bounds as `Value` or as `LabeledValue`. */
export function readGraphml({ text }: PlanFile): PlanDraft {
  const graph = emptyGraph();
  const contingentEdges: WrittenEdge[] = [];
  const lognormals = new Map<string, GraphElement>();
  let graphs = 0;
  let unweighted: number | undefined;

  eachElement(text, (element) => {
    const { kind, line, data } = element;
    refuseConditions(element);
    if (kind === 'graph') {
      if (++graphs > 1) refuse('it holds several graphs, and a file holds one plan', line);
      graph.name = data.get('Name') || undefined;
      // Ignore the key's default, which says CSTNU in every file.
      checkKind(data.get('NetworkType') ?? '', line);
    } else if (kind === 'node') {
      const id = attribute(element, 'id');
      if (graph.nodes.has(id)) refuse(`node ${quoted(id)} is declared twice`, line);
      addNode(graph, id, line);
      if (datum(element, 'LogNormalDistribution')) lognormals.set(id, element);
    } else {
      checkDirected(element);
      const edge = readEdge(element);
      if (edge.value === undefined && !edge.labelled) unweighted ??= line;
      if (isContingent(element)) contingentEdges.push(edge);
      else addOrdinary(graph, edge);
    }
  });

  addLinks(graph, contingentEdges, lognormals);
  if (unweighted !== undefined && graph.edges.length + graph.links.length === 0) {
    refuse('no edge has a "Value", so this is not a temporal network', unweighted);
  }
  return draftOfGraph(graph);
}

function attribute({ attributes, kind, line }: GraphElement, name: string): string {
  return attributes[name] || refuse(`this ${kind} has no "${name}"`, line);
}

/** Refuses an undirected edge. An edge's own `directed` overrides the graph's `edgedefault`. */
function checkDirected({ attributes, parent, line }: GraphElement): void {
  const own = attributes.directed?.trim().toLowerCase();
  if (own === 'true' || own === '1') return;
  if (own === 'false' || own === '0') refuse('this edge is undirected, and a bound needs a direction', line);
  if (own !== undefined) refuse(`"directed" is ${quoted(own)}; write true or false`, line);
  if (parent?.attributes.edgedefault?.trim() === 'undirected')
    refuse('the graph is undirected, and a bound needs a direction', parent.line);
}

function datum({ data, defaults }: GraphElement, key: string): string {
  return data.get(key) ?? defaults.get(key) ?? '';
}

function refuseConditions({ data, line }: GraphElement): void {
  for (const key of CONDITIONAL_KEYS) {
    if (/[^{}\s]/.test(data.get(key) ?? '')) checkKind('CSTN or CSTNU', line);
  }
}

function isContingent(element: GraphElement): boolean {
  const type = datum(element, 'Type').toLowerCase() || 'requirement';
  if (type !== 'contingent' && !ORDINARY_TYPES.includes(type)) {
    refuse(`unknown edge type ${quoted(type)}; choose requirement or contingent`, element.line);
  }
  return type === 'contingent';
}

function readEdge(element: GraphElement): WrittenEdge {
  const { line } = element;
  const value = datum(element, 'Value');
  const labelled = datum(element, 'LabeledValue');
  return {
    from: attribute(element, 'source'),
    to: attribute(element, 'target'),
    line,
    value: value ? parseNumber(value, '"Value"', line) : undefined,
    labelled: labelled ? readLabelled(labelled, line) : undefined,
  };
}

function readLabelled(text: string, line: number): WrittenEdge['labelled'] {
  const parts = /^([LU])C\((.+)\) ?:([^:()]+)$/.exec(text);
  if (!parts) refuse(`"LabeledValue" is ${quoted(text)}; write LC(node):number or UC(node):number`, line);
  return { upper: parts[1] === 'U', label: parts[2], weight: parseNumber(parts[3], '"LabeledValue"', line) };
}

function addOrdinary(
  { edges, waits }: DistanceGraph,
  { from, to, value, labelled, line }: WrittenEdge,
): void {
  if (value !== undefined && value !== Infinity) edges.push({ from, to, weight: value, line });
  if (!labelled) return;
  if (!labelled.upper) refuse('only a contingent edge can have an LC value', line);
  waits.push({ from, to, label: labelled.label, weight: labelled.weight, line });
}

/** Pairs each contingent edge with its opposite to make a contingent link. */
function addLinks(
  graph: DistanceGraph,
  edges: readonly WrittenEdge[],
  lognormals: Map<string, GraphElement>,
): void {
  const unpaired = new Map<string, WrittenEdge>();
  for (const edge of edges) {
    const own = `${edge.from}\0${edge.to}`;
    const opposite = `${edge.to}\0${edge.from}`;
    const first = unpaired.get(opposite);
    if (unpaired.has(own)) refuse('this contingent edge is given twice', edge.line);
    if (!first) {
      unpaired.set(own, edge);
      continue;
    }
    unpaired.delete(opposite);
    const [forward, backward] = pointsForward(first, edge) ? [first, edge] : [edge, first];
    const { from, to } = forward;
    const node = lognormals.get(to);
    const distribution = node && readLognormal(datum(node, 'LogNormalDistribution'), node.line);
    const { min, max } = linkBounds(forward, backward);
    graph.links.push({ from, to, min, max, contingent: true, distribution, line: first.line });
  }
  for (const { from, to, line } of unpaired.values()) {
    refuse(
      `a contingent link is two contingent edges, and the one from ${quoted(to)} to ${quoted(from)} is missing`,
      line,
    );
  }
}

function pointsForward(edge: WrittenEdge, opposite: WrittenEdge): boolean {
  if (edge.labelled) return !edge.labelled.upper;
  if (opposite.labelled) return opposite.labelled.upper;
  return (edge.value ?? 0) >= (opposite.value ?? 0);
}

/**
 * Reads a link's bounds from its two edges. The forward edge has the max as its `Value` or the min as its `LC`. The
 * backward edge has the other bound, negated.
 */
function linkBounds(forward: WrittenEdge, backward: WrittenEdge): { min: number; max: number } {
  const { from, to, line } = forward;
  const fail = (problem: string): never =>
    refuse(`the contingent link from ${quoted(from)} to ${quoted(to)} ${problem}`, line);
  const lower = forward.labelled;
  const upper = backward.labelled;
  if ((lower && lower.label !== to) || (upper && (upper.label !== to || !upper.upper))) {
    fail(`needs LC(${to}) on its forward edge and UC(${to}) on the other`);
  }
  const agreed = (bound: string, positive?: number, negative?: number): number => {
    if (negative === undefined) return positive ?? fail(`has no ${bound}`);
    if (positive !== undefined && positive !== -negative) fail(`has two values for its ${bound}`);
    return -negative;
  };
  return {
    min: agreed('min', lower?.weight, backward.value),
    max: agreed('max', forward.value, upper?.weight),
  };
}

function readLognormal(text: string, line: number): Distribution {
  // The writer follows its machine's locale, so a comma may be a decimal mark.
  const field = (name: string): number | undefined => {
    const written = new RegExp(`${name} ?= ?([+-]?\\d+(?:[.,]\\d+)?(?:e[+-]?\\d+)?)`, 'i').exec(text)?.[1];
    return written === undefined ? undefined : parseNumber(written.replace(',', '.'), name, line);
  };
  const [mu, sigma, shift] = ['location', 'scale', 'shift'].map(field);
  if (mu === undefined || sigma === undefined)
    refuse('a LogNormalDistribution needs a location and a scale', line);
  return shift ? { type: 'lognormal', mu, sigma, shift } : { type: 'lognormal', mu, sigma };
}

const KINDS = ['graph', 'node', 'edge'];

/** A `graph`, `node` or `edge`. */
interface GraphElement {
  readonly kind: string;
  readonly line: number;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  /** Trimmed text by key, for the data that the element states itself. */
  readonly data: Map<string, string>;
  /** The default value of each key, for data that the element does not state. */
  readonly defaults: ReadonlyMap<string, string>;
  /** The graph that it is in. */
  readonly parent?: GraphElement;
}

/** Calls `visit` with each graph, node and edge as it closes, so that no tree is built. */
function eachElement(xml: string, visit: (element: GraphElement) => void): void {
  const keyNames = new Map<string, string>();
  const defaults = new Map(KINDS.map((kind) => [kind, new Map<string, string>()]));
  const open: GraphElement[] = [];
  const values = new ValueCount();
  values.addEscapes(xml, '&');
  let key = '';
  let keyFor = 'all';
  let text: string | undefined;

  let line = 1;
  const isElement = (kind: string): boolean => defaults.has(kind);

  const begin = (kind: string, attributes: Record<string, string>, at: number, depth: number): void => {
    line = at;
    if (isElement(kind)) values.addCollection(depth, line);
    else values.add(1, line);
    checkWidth(Math.max(keyNames.size, open.at(-1)?.data.size ?? 0), 'keys', line);
    if (depth === 1 && kind !== 'graphml')
      refuse(`it is XML, but its root is ${quoted(kind)}, not graphml`, line);
    if (kind === 'key') keyFor = attributes.for ?? 'all';
    if (isElement(kind))
      open.push({
        kind,
        line,
        attributes,
        data: new Map(),
        defaults: defaults.get(kind)!,
        parent: open.at(-1),
      });
    else if (kind === 'key' && !attributes.id) refuse('this key has no "id"', line);
    else if (kind === 'key') keyNames.set(attributes.id, (key = attributes['attr.name'] ?? attributes.id));
    else if (kind === 'default') text = '';
    else if (kind === 'hyperedge') refuse('a hyperedge is not a constraint between two events', line);
    else if (kind === 'data' && !attributes.key) refuse('this data has no "key"', line);
    else if (kind === 'data') [key, text] = [keyNames.get(attributes.key) ?? attributes.key, ''];
  };
  const close = (kind: string): void => {
    if (isElement(kind)) visit(open.pop()!);
    if (text === undefined || (kind !== 'default' && kind !== 'data')) return;
    const value = text.trim();
    text = undefined;
    if (kind === 'default') {
      for (const [owner, known] of defaults) if (keyFor === 'all' || keyFor === owner) known.set(key, value);
      return;
    }
    const data = open.at(-1)?.data;
    if ((data?.get(key) ?? value) !== value) refuse(`${quoted(key)} is given twice`, line);
    data?.set(key, value);
  };
  walkXml(xml, { open: begin, text: (more) => void (text !== undefined && (text += more)), close });
}
