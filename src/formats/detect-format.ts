import { bestHeaderScore } from './csv/read-table.js';
import { parseJson } from './tree/json.js';
import type { Tree } from './tree/tree.js';

export const FORMATS = ['yaml', 'json', 'csv', 'graphml', 'plain', 'heatlab', 'dc-checking'] as const;
export type Format = (typeof FORMATS)[number];

export const HEAD_LENGTH = 2 ** 14;

/** How the text is spelled, which leaves open whose schema a YAML or JSON document follows. */
export function syntaxOf(text: string): 'yaml' | 'json' | 'csv' | 'graphml' | 'plain' {
  const head = text.trimStart().slice(0, HEAD_LENGTH);
  if (/^<[?!\w]/.test(head)) return 'graphml';
  if (/^(\{\s*["}/]|\[\s*[[\]{"]|\/[/*]|"\{\\)/.test(head)) return 'json';
  // A cell may look like a key, and a YAML list like a header, so the earlier of the two decides.
  const keyAt = head.search(/^ *["']?(events|activities|constraints)["']? *:/m);
  const beforeKey = keyAt < 0 ? head : head.slice(0, keyAt);
  if (/^#[ \t]*(kind of network|time-point names)[ \t]*$/im.test(beforeKey)) return 'plain';
  const hasColumn = (names: string): boolean =>
    new RegExp(`^(?!#)(.*[,;\\t|])? ?"?(${names})"? ?([,;\\t|]|$)`, 'im').test(beforeKey);
  if (hasColumn('from') && hasColumn('to')) return 'csv';
  if (keyAt >= 0) return 'yaml';
  const [first = ''] = /^[^#\n].*/m.exec(head) ?? [];
  const isLikeYaml = /^([{%-]|[\w"' ]+:( |$))/.test(first);
  if (isLikeYaml && !hasColumn('min|max') && bestHeaderScore(head) === 0) return 'yaml';
  return (/[,;\t]/.test(head) && first !== '') || bestHeaderScore(head) > 0 ? 'csv' : 'yaml';
}

export function schemaOf({ value }: Tree): 'native' | 'heatlab' | 'mit' | 'dc-checking' {
  if (!(value instanceof Map)) return 'native';
  if (value.has('nodes')) return 'heatlab';
  if (value.has('instances')) return 'mit';
  return value.get('type')?.value === 'TemporalNetwork' ? 'dc-checking' : 'native';
}

/** The format that a plan's text is in. */
export function detectFormat(text: string): Format {
  const syntax = syntaxOf(text);
  if (syntax !== 'json') return syntax;
  const schema = schemaOf(parseJson(text));
  return schema === 'native' ? 'json' : schema === 'mit' ? 'heatlab' : schema;
}
