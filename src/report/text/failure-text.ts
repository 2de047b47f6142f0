import { counted } from '../../base/words.js';
import type { Conflict } from '../../explain/conflict.js';
import type { Residual } from '../../lower/residual.js';
import type { Durations } from '../../nature/nature.js';
import type { Failure } from '../../run/diagnosis/failure.js';
import { conflictLines, placeOf } from './conflict-text.js';
import { leftOut, paragraphs, printable, type Style, table } from './layout.js';

const MOST_BROKEN = 10;

export const CAUSES: Record<Failure['cause'], string> = {
  nature: 'an uncertain duration fell outside its bounds',
  policy: 'the policy made a mistake',
  plan: 'the plan is not controllable',
  report: 'a message came late',
  activity: 'an activity failed or began late',
  stopped: 'the run was stopped',
};

/** The conflict under a forced run is the plan's, and a reader could take it for a proof that this run had to fail. */
const WHOSE_CONFLICT = [
  '  The conflict below says why the plan has no guarantee. It does not show that every policy would fail in this run.',
];

/** What a run broke, by how much, and the cause. */
export function failureLines(
  plan: Residual,
  failure: Failure,
  durations: Durations,
  style: Style,
  verdict = 'failed',
): string[] {
  const { broken, cause, conflict, message, overbooked = [] } = failure;
  const byName = new Map(plan.constraints.map((constraint) => [constraint.name, constraint]));
  const rows = broken
    .slice(0, MOST_BROKEN)
    .map((miss) => [
      placeOf(plan, byName.get(miss.constraint)!, style),
      style.bold(printable(miss.constraint)),
      printable(miss.message),
    ]);
  const unmet = new Set(broken.map(({ constraint }) => constraint)).size;
  const outcome =
    unmet > 0
      ? `${counted(unmet, 'constraint was', 'constraints were')} not met`
      : overbooked.length > 0
        ? `${counted(overbooked.length, 'resource was', 'resources were')} overbooked`
        : failure.constraints.length > 0
          ? 'some work was not done'
          : 'the run was abandoned';
  return paragraphs([
    [
      `${style.red(style.bold(`${verdict}:`))} ${outcome}${cause === 'stopped' ? ';' : ', because'} ${CAUSES[cause]}`,
    ],
    [...table(rows), ...leftOut(broken.length - rows.length, '  ', style)],
    overbooked.map((each) => `  ${printable(each.message)}`),
    [`  ${printable(message)}`, ...(cause === 'plan' && conflict && broken.length > 0 ? WHOSE_CONFLICT : [])],
    !conflict
      ? []
      : cause === 'nature' || (cause === 'activity' && failure.breaches.length > 0)
        ? conflictLines(asObserved(plan, conflict, durations), conflict, style, {
            verdict: 'with those durations',
          })
        : conflictLines(plan, conflict, style),
  ]);
}

/**
 * The plan as a conflict caused by nature sees it. If no schedule could suit the durations even in hindsight, each
 * is fixed at what it took. Otherwise its bounds are widened to include that.
 */
function asObserved(plan: Residual, { kind }: Conflict, durations: Durations): Residual {
  const constraints = plan.constraints.map((constraint) => {
    const { name, contingent, min, max } = constraint;
    if (!contingent || !Object.hasOwn(durations, name)) return constraint;
    const took = durations[name];
    return kind === 'inconsistent'
      ? { ...constraint, min: took, max: took }
      : { ...constraint, min: Math.min(min, took), max: Math.max(max, took) };
  });
  return { ...plan, constraints };
}
