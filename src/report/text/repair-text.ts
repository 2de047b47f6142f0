import { counted, exact, listedUpTo } from '../../base/words.js';
import type { Residual } from '../../lower/residual.js';
import type { RepairOptions, RepairResult } from '../../search/repair/repair.js';
import { changeText, constraintTable, placeOf } from './conflict-text.js';
import { leftOut, paragraphs, printable, type Style, table } from './layout.js';

const MOST_CHANGES = 40;
const MOST_NAMED = 8;

/** What `repair` found, for a terminal. */
export function repairLines(
  plan: Residual,
  result: RepairResult & { readonly orderings?: unknown },
  { only }: RepairOptions,
  style: Style,
): string[] {
  const { repaired, optimal, changes, cost, obstacle } = result;
  if (obstacle) return obstacleLines(plan, obstacle, only, style);
  if (!repaired) {
    return [
      `${style.red(style.bold('no repair found:'))} the search reached its limit. Try a higher --limit.`,
    ];
  }
  if (changes.length === 0) return [`${style.green(style.bold('controllable:'))} there is nothing to repair`];

  const byName = new Map(plan.constraints.map((constraint) => [constraint.name, constraint]));
  const rows = changes.slice(0, MOST_CHANGES).map((change) => {
    const constraint = byName.get(change.constraint)!;
    const price = constraint.cost === 1 ? '' : `at ${exact(constraint.cost)} per ${plan.unit ?? 'unit'}`;
    return [placeOf(plan, constraint, style), style.cyan(changeText(change)), printable(price)];
  });
  const count = `${counted(changes.length, 'change')} ${changes.length === 1 ? 'makes' : 'make'}`;
  const narrowsDuration = changes.some(({ constraint }) => byName.get(constraint)!.contingent);
  return paragraphs([
    [`${style.green(style.bold('repaired:'))} ${count} the plan controllable, at a cost of ${exact(cost)}`],
    [...table(rows), ...leftOut(changes.length - rows.length, '  ', style)],
    [
      optimal
        ? `  No repair ${only ? `of the ${only === 'links' ? 'uncertain durations' : only} alone ` : ''}is cheaper.`
        : result.orderings
          ? '  With other orderings, a cheaper repair may exist.'
          : '  The search reached its limit, so a cheaper repair may exist. A higher --limit may find it.',
      ...(narrowsDuration
        ? [
            '  This narrows an uncertain duration. The guarantee holds only if you can keep it within the new range.',
          ]
        : []),
    ],
  ]);
}

function obstacleLines(
  plan: Residual,
  { constraints, fixed }: NonNullable<RepairResult['obstacle']>,
  only: RepairOptions['only'],
  style: Style,
): string[] {
  const held = new Set(fixed);
  const reasons = new Map<string, string[]>();
  for (const { name, kind, contingent, min, max, fixed: isFixed } of plan.constraints) {
    if (!held.has(name)) continue;
    let reason = 'Bounds that have no room to move';
    if (kind === 'after' || kind === 'origin') reason = 'Dependencies and orderings, which a repair keeps';
    else if (isFixed) reason = 'Marked as fixed';
    else if (only && (only === 'links') !== contingent && !(contingent && min === max))
      reason = `Ruled out by --only ${only}`;
    if (!reasons.get(reason)?.push(`"${name}"`)) reasons.set(reason, [`"${name}"`]);
  }
  const verdict =
    held.size === constraints.length
      ? 'these constraints conflict, and none of them may be changed'
      : 'these constraints still conflict after every change that is allowed';
  return paragraphs([
    [`${style.red(style.bold('no repair exists:'))} ${verdict}`],
    constraintTable(plan, constraints, style),
    [...reasons].map(([reason, names]) => `  ${reason}: ${printable(listedUpTo(MOST_NAMED, names))}`),
  ]);
}
