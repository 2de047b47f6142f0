import { InputError } from '../../base/input-error.js';
import type { Conflict } from '../../explain/conflict.js';
import { type ParseOptions, parsePlan } from '../../formats/parse-plan.js';
import type { Residual } from '../../lower/residual.js';
import { checkPlan } from '../../pipeline/check.js';
import type { Plan } from '../../plan/plan.js';
import type { Ordering } from '../../search/schedule/add-orderings.js';
import { RANGES_FILE, RISKS_FILE, type Source } from '../store/source.js';

/** A text with its verdict: what every view is given. */
export interface Checked {
  readonly source: Source;
  /** The plan, with the orderings that its resources need. */
  readonly plan: Plan;
  /** The same plan after its progress is applied. The conflict names this plan's constraints. */
  readonly residual: Residual;
  readonly orderings: readonly Ordering[];
  readonly conflict: Conflict | null;
}

export function parseOptionsOf({ file, reading = {} }: Source): ParseOptions {
  const spread = reading.spread?.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (spread && spread.length !== 3)
    throw new InputError('the spread must be three multiples of each duration, as in 0.8,1,1.5');
  return { ...reading, spread, file, rangesFile: RANGES_FILE, risksFile: RISKS_FILE } as ParseOptions;
}

export function read(source: Source): Plan {
  return parsePlan(source.text, parseOptionsOf(source));
}

export function checkSource(source: Source): Checked {
  const { plan, result } = checkPlan(read(source));
  return {
    source,
    plan: plan.stated,
    residual: plan,
    orderings: result.orderings ?? [],
    conflict: result.conflict,
  };
}
