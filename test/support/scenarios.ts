import { readFileSync } from 'node:fs';
import { parsePlan } from '../../src/index.js';

export function scenario(name) {
  const file = `scenarios/${name}.yaml`;
  return parsePlan(readFileSync(new URL(`../../${file}`, import.meta.url)), { file });
}

/** A plan from its fields, as JSON would give them. */
export const planOf = (fields) => parsePlan(JSON.stringify(fields));
