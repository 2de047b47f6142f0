import { unlessRefused } from '../../../base/input-error.js';
import { LIMITS } from '../../../base/limits.js';
import type { Change } from '../../../explain/conflict.js';
import { decodeText } from '../../../formats/decode-text.js';
import { detectFormat, type Format } from '../../../formats/detect-format.js';
import { quotedNames, warningFor } from '../../../formats/diagnostics.js';
import { formatPlan } from '../../../formats/format-plan.js';
import { parsePlan } from '../../../formats/parse-plan.js';
import { isImported } from '../../../formats/readers.js';
import type { Written } from '../../../formats/written.js';
import { requireIntact } from '../../../plan/intact.js';
import type { Constraint, Plan } from '../../../plan/plan.js';
import { changedPlan } from '../changed-plan.js';
import { editText } from './edit-text.js';

/**
 * The most rounds of editing. An edit to a YAML anchor also changes other constraints, and each further round
 * restores their values.
 */
const MOST_ROUNDS = 4;

/**
 * Applies `changes` to the `text` that `plan` was read from. YAML and JSON keep their comments and layout.
 * The plan is written afresh if the text is in another format, or if `format` differs from the text's. A task list
 * or a project file becomes YAML by default.
 */
export function applyChanges(text: string, plan: Plan, changes: readonly Change[], format?: Format): Written {
  requireIntact(plan);
  const wanted = changedPlan(plan, changes);
  const own = isImported(plan) ? undefined : detectFormat(decodeText(text));
  const reshaped = wanted.constraints.filter(
    ({ distribution }, index) => distribution !== plan.constraints[index].distribution,
  );
  const warnings = warningFor(
    quotedNames(reshaped),
    (names) => `the distribution of ${names} lay outside the new bounds, and was moved to the nearer one`,
  );
  if (own && (format ?? own) === own) {
    if (changes.length === 0) return { text, warnings };
    if (own === 'yaml' || own === 'json') {
      const edited = editedInPlace(text, own, plan, wanted);
      if (edited !== undefined) return { text: edited, warnings };
      warnings.push('the plan was written afresh, so its comments and layout are not kept');
    }
  }
  const written = formatPlan(wanted, format ?? own ?? 'yaml');
  return { text: written.text, warnings: [...warnings, ...written.warnings] };
}

/** Edits the values in the text itself. It is undefined unless the edited text reads back as `wanted`. */
function editedInPlace(
  source: string,
  syntax: 'yaml' | 'json',
  original: Plan,
  wanted: Plan,
): string | undefined {
  if (syntax === 'yaml' && source.length > LIMITS.fullYamlCharacters) return undefined;
  const essence = (constraint: Constraint): string =>
    JSON.stringify({ ...constraint, line: undefined, spelling: undefined });
  let text = source;
  let plan = original;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    text = editText(text, syntax, plan, wanted);
    const reread = unlessRefused(() => parsePlan(text));
    if (!reread) return undefined;
    plan = reread;
    if (plan.constraints.length !== wanted.constraints.length || plan.resolution !== wanted.resolution) break;
    if (plan.constraints.every((each, index) => essence(each) === essence(wanted.constraints[index])))
      return text;
  }
  return undefined;
}
