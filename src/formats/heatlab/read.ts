// Reads the JSON of the HEATlab data sets, and the MIT format that some of them use.
//
// Input: the parsed document. Output: a `PlanDraft` whose numbers are milliseconds, as in HEATlab's programs.
// Where those programs disagree about a file, a warning says which one we follow.

import { counted } from '../../base/words.js';
import { centralRange, type Distribution } from '../../plan/distribution.js';
import type { ConstraintDraft, PlanDraft } from '../../plan/draft.js';
import type { Diagnostics } from '../diagnostics.js';
import { parseNumber, withoutNoise } from '../numbers.js';
import { quoted, refuse } from '../refuse.js';
import { Fields, listOf } from '../tree/tree.js';

/** Distributions are named in seconds, and bounds are in milliseconds. */
export const PER_SECOND = 1000;

/** The floating-point error in a bound that HEATlab's programs tolerate. */
const TOLERANCE = 0.001;

/**
 * The event 0, which always exists although files do not list it. Other events may precede it, so it is not our
 * origin.
 */
export const ZERO = '0';

/** The key by which our writer marks node domains that it added, and that are not part of the plan. */
export const ADDED_DOMAINS = 'added_domains';

const milliseconds = (seconds: number): number => withoutNoise(seconds * PER_SECOND);

export function readHeatlab(network: Fields, diagnostics: Diagnostics): PlanDraft {
  const nodes = network.list('nodes').map((node) => new Fields(node, 'a node'));
  const names = eventNames(nodes);
  const event = (fields: Fields, key: string): string => {
    const id = idOf(fields, key);
    return names.get(id) ?? refuse(`"${key}" is ${id}, which is not among the nodes`, fields.line);
  };
  const zero = names.get(ZERO)!;

  const cut: CutRange[] = [];
  const constraints = network.list('constraints').map((tree) => {
    const fields = new Fields(tree, 'a constraint');
    return readConstraint(fields, event(fields, 'first_node'), event(fields, 'second_node'), cut);
  });
  const isAdded = (min: number): boolean => min === 0 && network.entries.has(ADDED_DOMAINS);
  for (const node of nodes) {
    const min = node.number('min_domain') ?? -Infinity;
    const max = node.number('max_domain') ?? Infinity;
    if ((min === -Infinity || isAdded(min)) && max === Infinity) continue;
    const to = event(node, 'node_id');
    constraints.push({ name: `domain of ${to}`, from: zero, to, min, max, line: node.line });
  }

  const events = nodes.map((node) => event(node, 'node_id'));
  if (constraints.some(({ from, to }) => from === zero || to === zero)) events.unshift(zero);
  const raised = raiseNegativeLinks(constraints, diagnostics);
  warnOfCutRanges(cut, diagnostics);
  return { name: network.text('name'), events, constraints: raised };
}

/** A link whose uniform distribution reaches past its bounds. */
interface CutRange {
  readonly name: string;
  readonly line: number;
}

function warnOfCutRanges([first, ...rest]: readonly CutRange[], diagnostics: Diagnostics): void {
  if (!first) return;
  const others = rest.length > 0 ? `, like ${counted(rest.length, 'other')},` : '';
  const text = `${quoted(first.name)}${others} reaches past the bounds of its uncertain duration; draws stay within them, as in DCforPSTN, where DREAM would draw from the whole range`;
  diagnostics.warn(text, first.line);
}

function idOf(fields: Fields, key: string): string {
  return String(fields.finite(key));
}

/** An event is called by its id, unless it has the `name` that our writer adds. */
function eventNames(nodes: readonly Fields[]): Map<string, string> {
  const ids = nodes.map((node) => idOf(node, 'node_id'));
  const names = new Map(nodes.map((node, index) => [ids[index], node.text('name') ?? ids[index]]));
  if (new Set(names.values()).size < names.size) for (const id of ids) names.set(id, id);
  if (!names.has(ZERO)) {
    const taken = new Set(names.values());
    let zero = ZERO;
    while (taken.has(zero)) zero += '_';
    names.set(ZERO, zero);
  }
  return names;
}

function readConstraint(fields: Fields, from: string, to: string, cut: CutRange[]): ConstraintDraft {
  const { line } = fields;
  const type = fields.text('type')?.toLowerCase() ?? 'stc';
  if (!['stc', 'stcu', 'pstc'].includes(type)) {
    refuse(`unknown constraint type ${quoted(type)}; choose stc or stcu`, line);
  }
  const bound = (key: string): number | undefined =>
    fields.entries.has(key) ? fields.number(key) : fields.missing(key);
  const min = bound('min_duration') ?? -Infinity;
  const max = bound('max_duration') ?? Infinity;
  const named =
    fields.get('distribution') && fields.child('distribution', 'a distribution').neededText('name');
  const contingent = type !== 'stc' || named !== undefined;
  const constraint = { name: fields.text('name'), from, to, min, max, contingent, line };
  return named === undefined ? constraint : { ...constraint, ...fromName(named, min, max, line, cut) };
}

/** Reads a distribution from its name, `N_mean_sd` or `U_min_max`, with the bounds that follow from it. */
function fromName(
  name: string,
  min: number,
  max: number,
  line: number,
  cut: CutRange[],
): Partial<ConstraintDraft> {
  const parts = /^([NU])_([^_]+)_([^_]+)$/.exec(name);
  if (!parts) refuse(`unknown distribution ${quoted(name)}; write N_mean_sd or U_min_max`, line);
  const written = parts.slice(2).map((part) => parseNumber(part, `a part of ${quoted(name)}`, line));
  const [first, second] = written.map(milliseconds);
  if (parts[1] === 'U') {
    // DCforPSTN makes up names from the bounds without scaling them.
    if (written[0] === min && written[1] === max) return {};
    if (first > max || second < min)
      refuse(
        `${quoted(name)} is ${first} to ${second} ms, all outside the bounds of its uncertain duration, ${min} to ${max}`,
        line,
      );
    if (first < min - TOLERANCE || second > max + TOLERANCE) cut.push({ name, line });
    return { min: Math.max(min, first), max: Math.min(max, second) };
  }
  const distribution: Distribution = { type: 'normal', mean: first, sd: second, truncate: false };
  if (min === -Infinity && max === Infinity) return { distribution };
  return {
    distribution,
    min: min === -Infinity ? 0 : min,
    max: max === Infinity ? Math.max(min, Math.ceil(centralRange(distribution)!.max)) : max,
  };
}

/**
 * Raises a contingent link's negative min to 0, with a warning. These data sets have such links, but no duration can
 * be negative.
 */
function raiseNegativeLinks(constraints: ConstraintDraft[], diagnostics: Diagnostics): ConstraintDraft[] {
  const isNegative = ({ contingent, min = 0 }: ConstraintDraft): boolean =>
    contingent === true && min < 0 && min > -Infinity;
  const negative = constraints.filter(isNegative);
  if (negative.length === 0) return constraints;
  const [{ from, to, min, line }] = negative;
  const others =
    negative.length > 1 ? `, as for ${counted(negative.length - 1, 'more uncertain duration')}` : '';
  diagnostics.warn(
    `the min of the uncertain duration "${from} to ${to}", ${min}, is raised to 0${others}`,
    line,
  );
  return constraints.map((link) => (isNegative(link) ? { ...link, min: 0 } : link));
}

/** Reads the first network of a file in the MIT format, in milliseconds as HEATlab's programs do. */
export function readMit(root: Fields, diagnostics: Diagnostics): PlanDraft {
  const networks = root.list('instances').flatMap((tree) => [...new Fields(tree, 'an instance').entries]);
  if (networks.length === 0) refuse('it holds no plan: "instances" is empty', root.line);
  const [[name, edges]] = networks;
  const read = listOf(edges, `network ${quoted(name)}`).map((edge) => readEdge(new Fields(edge, 'an edge')));
  if (networks.length > 1)
    diagnostics.warn(`it holds ${networks.length} networks, and only the first, ${quoted(name)}, is read`);
  return { name, constraints: raiseNegativeLinks(read, diagnostics) };
}

function readEdge(edge: Fields): ConstraintDraft {
  const { line } = edge;
  const ends = { from: edge.neededText('start_event_name'), to: edge.neededText('end_event_name'), line };
  const type = edge.neededText('type');
  const properties = edge.child('properties', '"properties"');
  if (type === 'controllable') return { ...ends, ...boundsOf(properties) };
  if (type === 'uncontrollable_bounded') return { ...ends, ...boundsOf(properties), contingent: true };
  if (type !== 'uncontrollable_probabilistic') refuse(`unknown edge type ${quoted(type)}`, line);

  const distribution = properties.child('distribution', 'a distribution');
  const shape = distribution.neededText('type');
  if (shape === 'uniform') return { ...ends, ...boundsOf(distribution), contingent: true };
  if (shape !== 'gaussian') refuse(`unknown distribution ${quoted(shape)}; choose gaussian or uniform`, line);
  const variance = distribution.finite('variance');
  if (variance < 0) refuse(`the variance, ${variance}, is negative`, distribution.line);
  const [mean, sd] = [distribution.finite('mean'), Math.sqrt(variance)].map(milliseconds);
  return { ...ends, contingent: true, distribution: { type: 'normal', mean, sd } };
}

function boundsOf(fields: Fields): { min: number; max: number } {
  return {
    min: milliseconds(fields.number('lb') ?? -Infinity),
    max: milliseconds(fields.number('ub') ?? Infinity),
  };
}
