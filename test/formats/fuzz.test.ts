import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isControllable } from '../../src/check/decide.js';
import { FORMATS } from '../../src/formats/detect-format.js';
import { formatPlan } from '../../src/formats/format-plan.js';
import { parsePlan } from '../../src/formats/parse-plan.js';
import { InputError } from '../../src/base/input-error.js';
import { seeded } from '../support/random-plans.js';
import { DIALECTS } from './dialects.js';
import { JOB_SHOPS } from './job-shops.js';
import { mutated } from './mutate.js';
import { FULL_YAML, fullPlan } from './samples.js';
import { TASK_LISTS } from './table/task-list/lists.js';

const SEEDS = {
  ...Object.fromEntries(FORMATS.map((format) => [format, formatPlan(fullPlan, format).text])),
  ...DIALECTS,
  'typed yaml': FULL_YAML,
  ...TASK_LISTS,
  ...JOB_SHOPS,
};

const verdict = ({ network }) => isControllable(network);

/** Whether `source` gave a plan. Fails on anything but a sound plan or a clean refusal. */
function survives(source, format) {
  let plan;
  try {
    plan = parsePlan(source, { file: 'fuzz' });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message).toMatch(/^fuzz(:[1-9]\d*)?: \S/);
    if (!/NaN|undefined/.test(source)) expect(error.message).not.toMatch(/undefined|NaN|\[object/);
    return false;
  }
  const { min, max } = plan.network;
  expect(
    [...min, ...max].filter((ticks) => !Number.isSafeInteger(ticks) && Math.abs(ticks) !== Infinity),
  ).toEqual([]);
  expect(verdict(parsePlan(formatPlan(plan, format).text))).toBe(verdict(plan));
  return true;
}

const formats = fc.noBias(fc.constantFrom(...FORMATS));

test.each(Object.entries(SEEDS))('mutated %s gives a plan that converts, or a clean error', (_, text) => {
  const outcomes = new Set();
  const property = fc.property(mutated(fc.constant(text)), formats, (source, format) => {
    outcomes.add(survives(source, format));
  });
  fc.assert(property, seeded(300));
  expect(outcomes.size).toBe(2);
});

test('so do damaged bytes, in each encoding', () => {
  const damage = fc.array(fc.tuple(fc.noBias(fc.nat(1e6)), fc.noBias(fc.nat(255))), { maxLength: 3 });
  const encodings = fc.constantFrom('utf8', 'utf16le', 'latin1');
  const texts = fc.constantFrom(...Object.values(SEEDS));
  const property = fc.property(texts, encodings, damage, formats, (text, encoding, changes, format) => {
    const bytes = Buffer.from(text, encoding);
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
    survives(bytes, format);
  });
  fc.assert(property, seeded(500));
});
