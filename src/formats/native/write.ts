import type { Plan } from '../../plan/plan.js';
import { toDraft } from '../../plan/to-draft.js';
import { jsonDocument, jsonString } from '../json-text.js';
import type { Written } from '../written.js';
import { VERSION } from './read.js';

/** Text that every YAML reader takes for a string when it has no quotes. */
const PLAIN = /^[\p{L}_][\p{L}\p{M}\p{N}_ .()/+-]*(?<! )$/u;
const KEYWORD = /^(?:true|false|null|yes|no|on|off|y|n)$/i;

function documentOf(plan: Plan): Record<string, unknown> {
  const entries = Object.entries({ version: VERSION, ...toDraft(plan) });
  return Object.fromEntries(
    entries.filter(([, value]) => value !== undefined && !(Array.isArray(value) && value.length === 0)),
  );
}

export function writeJson(plan: Plan): Written {
  return { text: jsonDocument(documentOf(plan)), warnings: [] };
}

/** One line for each event, activity and constraint, which is also the quickest layout to read back. */
export function writeYaml(plan: Plan): Written {
  const sections = Object.entries(documentOf(plan)).map(([key, value]) =>
    Array.isArray(value)
      ? `${key}:\n${value.map((item) => `  - ${flow(item)}\n`).join('')}`
      : `${key}: ${flow(value)}\n`,
  );
  return { text: sections.join(''), warnings: [] };
}

function flow(value: unknown): string {
  if (typeof value === 'string') return PLAIN.test(value) && !KEYWORD.test(value) ? value : jsonString(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return value > 0 ? '.inf' : '-.inf';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(flow).join(', ')}]`;
  const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return `{ ${entries.map(([key, inner]) => `${key}: ${flow(inner)}`).join(', ')} }`;
}
