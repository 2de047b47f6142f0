import { decodeText } from '../../formats/decode-text.js';
import { detectFormat, type Format } from '../../formats/detect-format.js';
import { formatPlan } from '../../formats/format-plan.js';
import { parsePlan } from '../../formats/parse-plan.js';
import type { Written } from '../../formats/written.js';
import { unlessRefused } from '../../base/input-error.js';
import { LIMITS } from '../../base/limits.js';
import type { Constraint, Plan } from '../../plan/plan.js';
import { jsonNodes, type SourceNode, yamlNodes } from '../repair/rewrite/source-nodes.js';

type Syntax = 'yaml' | 'json';

/**
 * Adds the resource orderings of `scheduled` to the constraints in a plan's `text`. YAML and JSON keep their
 * comments and layout. A table is written afresh as a table, and anything else by default as YAML.
 */
export function writeOrderings(text: string, scheduled: Plan, format?: Format): Written {
  const own = text === '' ? undefined : detectFormat(decodeText(text));
  const orderings = scheduled.constraints.filter(({ role }) => role === 'resource');
  if ((own !== 'yaml' && own !== 'json') || (format ?? own) !== own)
    return formatPlan(scheduled, format ?? (own === 'csv' ? own : 'yaml'));

  const edited = orderings.length === 0 ? text : appended(text, own, orderings);
  if (edited !== undefined && readsBack(edited, orderings)) return { text: edited, warnings: [] };
  const { text: fresh, warnings } = formatPlan(scheduled, own);
  return {
    text: fresh,
    warnings: ['the plan was written afresh, so its comments and layout are not kept', ...warnings],
  };
}

function readsBack(text: string, orderings: readonly Constraint[]): boolean {
  const names = unlessRefused(() => new Set(parsePlan(text).constraints.map(({ name }) => name)));
  return names !== undefined && orderings.every(({ name }) => names.has(name));
}

function appended(text: string, syntax: Syntax, orderings: readonly Constraint[]): string | undefined {
  if (syntax === 'yaml' && text.length > LIMITS.fullYamlCharacters) return undefined;
  const root = syntax === 'json' ? jsonNodes(text) : yamlNodes(text);
  if (!root?.entries) return undefined;
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const spell = (word: string): string =>
    syntax === 'yaml' && /^(?!(null|true|false)$)[a-z][\w .()-]*[\w)]$/i.test(word)
      ? word
      : JSON.stringify(word);
  const items = orderings.map(({ name, from, to }) => {
    const fields = { name: spell(name), from: spell(from), to: spell(to), min: 0, fixed: true };
    return `{ ${Object.entries(fields)
      .map(([key, value]) => `${spell(key)}: ${value}`)
      .join(', ')} }`;
  });
  const insert = (at: number, addition: string): string => text.slice(0, at) + addition + text.slice(at);
  const lineEnd = ({ end }: SourceNode): number => {
    const last = text.slice(0, end).trimEnd().length;
    return last + text.slice(last).search(/[\r\n]|$/);
  };
  const margin = ({ start }: SourceNode): string =>
    /^ */.exec(text.slice(text.lastIndexOf('\n', start) + 1))![0];
  const inBlock = (indent: string): string => items.map((item) => `${newline}${indent}- ${item}`).join('');
  const inFlow = (indent: string): string => items.map((item) => newline + indent + item).join(',');

  const list = root.entries.get('constraints');
  const lastEntry = [...root.entries.values()].at(-1)!;
  const activities = root.entries.get('activities');
  const indent = activities && text[activities.start] === '-' ? margin(activities) : `${margin(root)}  `;
  if (!list) {
    if (root.indent !== undefined)
      return insert(lineEnd(lastEntry), `${newline}${margin(root)}constraints:${inBlock(indent)}`);
    return insert(lastEntry.end, `,${newline}  ${spell('constraints')}: [${inFlow('    ')}${newline}  ]`);
  }
  if (!list.items) return insert(lineEnd(list), inBlock(indent));
  if (text[list.start] === '-') return insert(lineEnd(list), inBlock(margin(list)));
  const last = list.items.at(-1);
  return insert(last?.end ?? list.start + 1, (last ? ',' : '') + inFlow(`${margin(list)}  `));
}
