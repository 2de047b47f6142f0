import { readFileSync } from 'node:fs';
import { parsePlan } from '../../src/formats/parse-plan.js';

const read = (file) => readFileSync(new URL(`../cases/${file}`, import.meta.url), 'utf8');

export const casePlan = (file) => parsePlan(read(file), { file });

/** Small plans that are easy to get wrong: { file, plan, controllable, earliest: [{ durations, times }] }. */
export const cases = Object.entries(JSON.parse(read('expected.json'))).map(([file, expected]) => ({
  file,
  plan: casePlan(file),
  ...expected,
}));
