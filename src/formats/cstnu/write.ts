// Writes GraphML and plain text for CSTNU Tool. The plan is first reshaped into a network that the tool accepts, with
// the same verdict, and each change gets a warning.

import { grouped } from '../../base/words.js';
import type { Constraint, Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import { warningFor } from '../diagnostics.js';
import { onePerPair } from '../one-per-pair.js';
import { quoted } from '../refuse.js';
import { fitNames, lossWarnings, type Written } from '../written.js';
import { ORIGIN } from './graph.js';

/** The namespace that CSTNU Tool uses, which differs from standard GraphML's. */
const NAMESPACE = 'http://graphml.graphdrawing.org/xmlns/graphml';

/** The ID, owner and default of each key. The tool needs `x` and `y` declared even if no node has them. */
const KEYS = [
  ['NetworkType', 'graph', 'STNU'],
  ['Name', 'graph', ''],
  ['nVertices', 'graph', '0'],
  ['nEdges', 'graph', '0'],
  ['nContingent', 'graph', '0'],
  ['x', 'node', '0'],
  ['y', 'node', '0'],
  ['LogNormalDistribution', 'node', ''],
  ['Type', 'edge', 'requirement'],
  ['Value', 'edge', ''],
  ['LabeledValue', 'edge', ''],
];

const NODE_SPACING = 120;

const fitXml = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '_');
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const escapeXml = (text: string): string => text.replace(/[&<>"]/g, (character) => ENTITIES[character]);

function data(key: string, value: string | number | undefined): string {
  if (value === undefined) return '';
  return `<data key="${key}">${typeof value === 'string' ? escapeXml(value) : value}</data>`;
}

/** Writes CSTNU Tool's labelled dialect. With `waits`, the result is a compiled network. */
export function writeGraphml(plan: Plan, waits: readonly Wait[] = []): Written {
  const { nodes, links, edges, scale, keepsOrigin, warnings } = toolNetwork(plan, waits, fitXml);
  const lognormals = new Map<string, string>();
  for (const { to, source } of links) {
    const text = lognormalText(plan.constraints[source], scale);
    if (text) lognormals.set(to, text);
  }

  const keys = KEYS.filter(([id]) => id !== 'LogNormalDistribution' || lognormals.size > 0);
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<graphml xmlns="${NAMESPACE}">`,
    ...keys.map(([id, owner, value]) => `<key id="${id}" for="${owner}"><default>${value}</default></key>`),
    '<graph edgedefault="directed">',
    data('NetworkType', lognormals.size > 0 ? 'PSTN' : 'STNU') + data('Name', plan.name && fitXml(plan.name)),
    data('nVertices', nodes.length) +
      data('nEdges', edges.length + 2 * links.length) +
      data('nContingent', links.length),
  ];
  // Place the nodes on a grid, since the tool's editor draws nodes with no position on top of each other.
  const width = Math.ceil(Math.sqrt(nodes.length));
  nodes.forEach((node, index) => {
    const [x, y] = [index % width, Math.floor(index / width)].map((place) => (place + 1) * NODE_SPACING);
    const distribution = data('LogNormalDistribution', lognormals.get(node));
    lines.push(`<node id="${escapeXml(node)}">${data('x', x)}${data('y', y)}${distribution}</node>`);
  });

  let count = 0;
  const addEdge = (from: string, to: string, type: string, content: string): void => {
    const ends = `source="${escapeXml(from)}" target="${escapeXml(to)}"`;
    lines.push(`<edge id="e${count++}" ${ends}>${data('Type', type)}${content}</edge>`);
  };
  for (const { from, to, min, max } of links) {
    addEdge(from, to, 'contingent', data('LabeledValue', `LC(${to}):${min}`));
    addEdge(to, from, 'contingent', data('LabeledValue', `UC(${to}):${-max}`));
  }
  for (const { from, to, weight, wait } of edges) {
    const content = data('Value', weight) + data('LabeledValue', wait && `UC(${wait.label}):${wait.weight}`);
    addEdge(from, to, weight === undefined ? 'derived' : 'requirement', content);
  }
  lines.push('</graph>', '</graphml>', '');

  const distribution = (link: Constraint): boolean => lognormalText(link, scale) !== undefined;
  return {
    text: lines.join('\n'),
    warnings: [
      ...lossWarnings(plan, 'GraphML', { name: true, origin: keepsOrigin, distribution }),
      ...warnings,
    ],
  };
}

/** Writes a lognormal distribution, if the tool accepts it. It takes no negative parameter, and only a whole shift. */
function lognormalText({ distribution }: Constraint, scale: number): string | undefined {
  if (distribution?.type !== 'lognormal') return undefined;
  const location = distribution.mu + Math.log(scale);
  const shift = (distribution.shift ?? 0) * scale;
  if (location < 0 || shift < 0 || !Number.isInteger(shift)) return undefined;
  return `LogNormalDistributionParameter[location=${location}, scale=${distribution.sigma}, shift=${shift}]`;
}

/**
 * Replaces the characters that are unsafe in a name. The tool converts this format to GraphML without escaping them.
 */
const fitWord = (name: string): string => name.replace(/[\s'"#&<>\p{Cc}\p{Cs}\ufffe\uffff]/gu, '_');

export function writePlain(plan: Plan): Written {
  const { nodes, links, edges, keepsOrigin, warnings } = toolNetwork(plan, [], fitWord);
  // The tool drops a link that cannot vary. As a requirement it gives the same verdict.
  const fixed = links.filter(({ min, max }) => min === max);
  const varying = links.filter(({ min, max }) => min < max);
  const ordinary = [
    ...edges,
    ...fixed.flatMap(({ from, to, max }) => [
      { from, to, weight: max },
      { from: to, to: from, weight: -max },
    ]),
  ];
  const sections = {
    'KIND OF NETWORK': ['STNU'],
    'Num Time-Points': [nodes.length],
    'Num Ordinary Edges': [ordinary.length],
    'Num Contingent Links': [varying.length],
    'Time-Point Names': [nodes.map((node) => `'${node}' `).join('')],
    'Ordinary Edges': ordinary.map(({ from, weight, to }) => `'${from}' ${weight} '${to}'`),
    'Contingent Links': varying.map(({ from, min, max, to }) => `'${from}' ${min} ${max} '${to}'`),
  };
  const names = (chosen: typeof links): string[] =>
    chosen.map(({ source }) => quoted(plan.constraints[source].name));
  return {
    text: `${Object.entries(sections)
      .flatMap(([heading, rows]) => [`# ${heading}`, ...rows])
      .join('\n')}\n`,
    warnings: [
      ...lossWarnings(plan, 'plain text', { origin: keepsOrigin }),
      ...warnings,
      ...warningFor(
        names(fixed),
        (links) =>
          `CSTNU Tool drops uncertain durations that cannot vary, so a requirement replaces ${links}`,
      ),
      ...warningFor(
        names(varying.filter(({ min }) => min === 0)),
        (links) =>
          `CSTNU Tool accepts an uncertain duration with a min of 0, as in ${links}, only from GraphML`,
      ),
    ],
  };
}

/** `event` may not happen until `after` ticks from the start of constraint `link`, unless that link ends first. */
interface Wait {
  readonly event: string;
  readonly link: number;
  readonly after: number;
}

/** The single edge from one node to another. It has a weight, a wait, or both. */
interface ToolEdge {
  readonly from: string;
  readonly to: string;
  weight?: number;
  wait?: { readonly label: string; readonly weight: number };
}

/** A plan in the shapes, names and whole numbers that CSTNU Tool accepts. */
interface ToolNetwork {
  readonly nodes: readonly string[];
  readonly links: readonly { from: string; to: string; min: number; max: number; source: number }[];
  readonly edges: readonly ToolEdge[];
  /** What every time was multiplied by. */
  readonly scale: number;
  readonly keepsOrigin: boolean;
  readonly warnings: readonly string[];
}

/** The tool refuses a network whose largest weight, taken once for each node, reaches this. */
const LARGEST_HORIZON = 2 ** 31 - 1;

/** Reshapes a plan for CSTNU Tool. `fit` respells a name that the file's syntax cannot hold. */
function toolNetwork(plan: Plan, waits: readonly Wait[], fit: (name: string) => string): ToolNetwork {
  const { events, links, requirements, warnings } = onePerPair(plan, { ownStarts: true });
  const linkEnds = new Set(links.map(({ to }) => events[to]));
  // The tool executes its origin, so the end of a contingent link cannot be the origin.
  const origin = plan.origin !== undefined && !linkEnds.has(plan.origin) ? plan.origin : undefined;
  const { rename, changes } = fitNames(events, (event) => {
    if (event === origin) return ORIGIN;
    const name = linkEnds.has(event)
      ? fit(event)
          .trim()
          .replace(/[^\w ?ωΩ]/gu, '_')
      : fit(event);
    return name === ORIGIN || name === '' ? `${name}_` : name;
  });
  const nodes = events.map(rename);

  const times = [...links, ...requirements].flatMap(({ min, max }) => [min, max]).filter(Number.isFinite);
  for (const { after } of waits) times.push(after);
  const { scale, whole } = wholeNumbers(times, plan);

  const edges = new Map<number, ToolEdge>();
  const edge = (from: number, to: number): ToolEdge => {
    const key = from * nodes.length + to;
    if (!edges.has(key)) edges.set(key, { from: nodes[from], to: nodes[to] });
    return edges.get(key)!;
  };
  for (const { from, to, min, max } of requirements) {
    if (max < Infinity) edge(from, to).weight = whole(max);
    if (min > -Infinity) edge(to, from).weight = whole(-min);
  }
  const indexOf = new Map(waits.length > 0 ? events.map((event, index) => [event, index]) : []);
  const linkOf = new Map(links.map((link) => [link.source, link]));
  for (const { event, link, after } of waits) {
    const { from, to } = linkOf.get(link)!;
    const waiting = edge(indexOf.get(event)!, from);
    waiting.wait = { label: nodes[to], weight: Math.min(whole(-after), waiting.wait?.weight ?? Infinity) };
  }

  const largest = times.reduce((most, time) => Math.max(most, Math.abs(whole(time))), 0);
  const horizon = largest * (origin === undefined ? nodes.length : nodes.length - 1);
  return {
    nodes,
    links: links.map(({ from, to, min, max, source }) => {
      return { from: nodes[from], to: nodes[to], min: whole(min), max: whole(max), source };
    }),
    edges: [...edges.values()],
    scale,
    keepsOrigin: origin !== undefined,
    warnings: [
      ...warningFor(changes, (names) => `to suit CSTNU Tool, ${names}`),
      ...warnings,
      ...(scale > 1
        ? [`CSTNU Tool takes whole numbers, so every time is multiplied by ${grouped(scale)}`]
        : []),
      ...(horizon >= LARGEST_HORIZON ? [overflowWarning(largest, nodes.length)] : []),
    ],
  };
}

/** Finds the least power of ten that makes all of `ticks` whole numbers of the unit. */
function wholeNumbers(
  ticks: readonly number[],
  { tick }: Plan,
): { scale: number; whole: (ticks: number) => number } {
  let divisor = tick.divisor;
  while (divisor > 1 && ticks.some((count) => ((count % divisor) * (tick.step % divisor)) % divisor !== 0)) {
    divisor /= 10;
  }
  return { scale: tick.divisor / divisor, whole: (count) => toUnits(count, { step: tick.step, divisor }) };
}

function overflowWarning(largest: number, nodes: number): string {
  return (
    `CSTNU Tool will refuse this file, since a weight of ${grouped(largest)} among ${grouped(nodes)} nodes ` +
    'can overflow its 32-bit sums; round the plan with a coarser resolution, or use a longer unit'
  );
}
