// Turns orderings into a plan's constraints. Each is named by a sentence that gives the fact behind it, so the reason
// appears wherever the constraint does: in a conflict, a failed run, JSON or a converted file.

import { exact } from '../../base/words.js';
import type { ConstraintDraft } from '../../plan/draft.js';
import { literalText } from './ground.js';
import type { Happening } from './history.js';
import type { Ordering, Party } from './orderings.js';
import { dueTime, releaseTime } from './reduce.js';
import { unitsOf } from './time.js';

/** The event at time 0, from which the times of timed literals count. */
export const ORIGIN = 'start';

export function constraintsOf(orderings: readonly Ordering[]): {
  constraints: ConstraintDraft[];
  barriers: string[];
} {
  const barriers = new Map<Happening, string>();
  const nameOf = (happening: Happening): string =>
    happening.step?.label ??
    barriers.get(happening) ??
    barriers.set(happening, `(barrier ${barriers.size + 1})`).get(happening)!;
  // An instantaneous action is an activity of no length. It is entered at its start and left at its end.
  const eventOf = (happening: Happening, side: 'start' | 'end'): string => {
    const { kind, step } = happening;
    return nameOf(happening) + (step ? `.${kind === 'instant' ? side : kind}` : '');
  };

  const constraints = orderings.map((ordering): ConstraintDraft => {
    const { happening: earlier } = ordering.earlier;
    const { happening: later } = ordering.later;
    const name = sentenceFor(ordering, nameOf);
    const fact = (ordering.later.variable ?? ordering.earlier.variable)?.name ?? `(${later.step!.ground})`;
    const shared = { name, fact, fixed: true, line: (later.step ?? earlier.step)?.line };
    // A timed literal is no event of the plan, because nobody executes it, and the plan does not last until it.
    if (earlier.kind === 'timed')
      return { from: ORIGIN, to: eventOf(later, 'start'), min: unitsOf(releaseTime(ordering)), ...shared };
    if (later.kind === 'timed')
      return { from: ORIGIN, to: eventOf(earlier, 'end'), max: unitsOf(dueTime(ordering)), ...shared };
    return {
      from: eventOf(earlier, 'end'),
      to: eventOf(later, 'start'),
      min: unitsOf(ordering.gap),
      ...shared,
    };
  });
  return { constraints, barriers: [...barriers.values()] };
}

function sentenceFor({ earlier, later, cause }: Ordering, nameOf: (happening: Happening) => string): string {
  const subject = ({ happening }: Party): string => `\`${nameOf(happening)}\``;
  const verb = ({ happening: { kind } }: Party): string =>
    kind === 'start' || kind === 'end' ? kind : 'come';

  if (earlier.happening.kind === 'timed' || later.happening.kind === 'timed') {
    const isRelease = earlier.happening.kind === 'timed';
    const literal = isRelease ? earlier : later;
    const party = isRelease ? later : earlier;
    const { variable, after } = literal.access!;
    const value = variable.isNumeric ? exact(after) : String(after === 1);
    const when = `time ${exact(unitsOf(literal.happening.time))}, when ${cause === 'goal' ? "the goal's " : ''}\`${variable.name}\` becomes ${value}`;
    return `${subject(party)} must ${verb(party)} ${isRelease ? 'after' : 'before'} ${when}`;
  }

  const before = `must ${verb(earlier)} before ${subject(later)}${verb(later) === 'come' ? '' : ` ${verb(later)}s`}`;
  if (cause === 'repeat') return `${subject(earlier)} ${before}, which repeats it`;
  if (later.happening.kind === 'barrier')
    return `${subject(earlier)}${earlier.happening.step ? `, which ${partOf(earlier, true)},` : ''} ${before}`;
  const isSupport = later.invariant ?? (later.access!.reads && !earlier.invariant && earlier.access?.write);
  if (isSupport || earlier.happening.kind === 'barrier')
    return `${subject(earlier)} ${before}, which ${partOf(later, !isSupport)}`;
  const laterPart = partOf(later, true).replace(`\`${earlier.variable!.name}\``, 'it');
  return `${subject(earlier)}, which ${partOf(earlier, true)}, ${before}, which ${laterPart}`;
}

/** What a happening does with a fact, such as "needs `(open door1)`". One that reads and writes can be told either way. */
function partOf({ variable, access, invariant }: Party, asWriter: boolean): string {
  const name = `\`${variable!.name}\``;
  if (access?.write && asWriter)
    return `${variable!.isNumeric ? 'changes' : access.after ? 'adds' : 'deletes'} ${name}`;
  const needs = invariant?.isLiteral ? Number(invariant.signs.get(variable!)! > 0) : access?.needs;
  const part = needs === undefined ? `reads ${name}` : `needs \`${literalText(variable!, needs)}\``;
  return invariant ? `${part} throughout` : part;
}
