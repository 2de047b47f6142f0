import { parse } from 'yaml';
import { buildPlan } from '../plan/build-plan.js';
import type { PlanDraft } from '../plan/draft.js';
import type { Plan } from '../plan/plan.js';

export interface ParseOptions {
  /** What errors and conflicts call the text. */
  readonly file?: string;
}

/** Reads a plan from text, or from a file's bytes. */
export function parsePlan(source: string | Uint8Array, { file }: ParseOptions = {}): Plan {
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
  return buildPlan({ ...(parse(text) as PlanDraft), file });
}
