import type { Constraint, Plan } from '../../plan/plan.js';
import { losses, type Written } from '../written.js';
import { toolNetwork, type Wait } from './tool-network.js';

/** The tool's own, which is not the standard one. */
const NAMESPACE = 'http://graphml.graphdrawing.org/xmlns/graphml';

/** Id, owner and default. The tool needs `x` and `y` declared even where no node has them. */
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
const escaped = (text: string): string => text.replace(/[&<>"]/g, (character) => ENTITIES[character]);

function data(key: string, value: string | number | undefined): string {
  if (value === undefined) return '';
  return `<data key="${key}">${typeof value === 'string' ? escaped(value) : value}</data>`;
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
  // A grid, since the tool's editor would draw nodes with no position on top of each other.
  const width = Math.ceil(Math.sqrt(nodes.length));
  nodes.forEach((node, index) => {
    const [x, y] = [index % width, Math.floor(index / width)].map((place) => (place + 1) * NODE_SPACING);
    const distribution = data('LogNormalDistribution', lognormals.get(node));
    lines.push(`<node id="${escaped(node)}">${data('x', x)}${data('y', y)}${distribution}</node>`);
  });

  let count = 0;
  const addEdge = (from: string, to: string, type: string, content: string): void => {
    const ends = `source="${escaped(from)}" target="${escaped(to)}"`;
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
    warnings: [...losses(plan, 'GraphML', { name: true, origin: keepsOrigin, distribution }), ...warnings],
  };
}

/** The tool takes no negative parameter, and only a whole shift. */
function lognormalText({ distribution }: Constraint, scale: number): string | undefined {
  if (distribution?.type !== 'lognormal') return undefined;
  const [location, shift] = [distribution.mu + Math.log(scale), (distribution.shift ?? 0) * scale];
  if (location < 0 || shift < 0 || !Number.isInteger(shift)) return undefined;
  return `LogNormalDistributionParameter[location=${location}, scale=${distribution.sigma}, shift=${shift}]`;
}
