import { counted, grouped } from '../../base/words.js';
import type { Conflict, Fix } from '../../explain/conflict.js';
import type { Constraint, Plan } from '../../plan/plan.js';
import type { Failure } from '../../run/diagnosis/failure.js';
import { type Content, dataTable, headline, markup, type Markup, note, strong } from '../charts/markup.js';
import { changeText, conflictSize, fixGroups, meaningOf } from '../text/conflict-text.js';
import { CAUSES } from '../text/failure-text.js';

const MOST_CONSTRAINTS = 20;
const MOST_FIXES = 5;
const MOST_BROKEN = 5;

export function leftOut(total: number, shown: number): Content {
  return total > shown && note(`and ${grouped(total - shown)} more`);
}

export function verdictHeadline({ events, constraints }: Plan, conflict: Conflict | null): Markup {
  if (!conflict) {
    const links = constraints.filter(({ contingent }) => contingent).length;
    return headline(
      true,
      'Controllable',
      `${counted(events.length, 'event')}, ${counted(links, 'uncertain duration')}`,
    );
  }
  return headline(false, 'Not controllable', conflictSize(conflict));
}

export function explanation(conflict: Conflict): Markup {
  return markup`<div class="explanation">${conflict.explanation.map(
    (sentence) => markup`<p${sentence.startsWith('  ') && markup` class="step"`}>${sentence.trim()}</p>`,
  )}</div>`;
}

/** Where each named constraint was written, and what it says. */
export function constraintList(
  plan: Plan,
  names: readonly string[],
  place = ({ line }: Constraint): Content => line,
): Markup {
  const shown = new Set(names.slice(0, MOST_CONSTRAINTS));
  const rows = plan.constraints
    .filter(({ name }) => shown.has(name))
    .map((constraint) => [place(constraint), strong(constraint.name), meaningOf(constraint, plan.unit)]);
  return markup`${dataTable(['Line', 'Constraint', 'What it says'], rows, 'r')}${leftOut(names.length, shown.size)}`;
}

/** `offer` words one fix, given its place in the conflict's list. */
export function fixList(
  { fixes }: Conflict,
  offer: (fix: Fix, index: number) => Content = changeText,
): Content {
  const shown = fixes.slice(0, MOST_FIXES);
  const item = (fix: Fix): Content => markup`<li>${offer(fix, fixes.indexOf(fix))}</li>`;
  const groups = fixGroups(shown).map(
    ([title, group]) => markup`<p>${title}</p><ul class="fixes">${group.map(item)}</ul>`,
  );
  return [groups, leftOut(fixes.length, shown.length)];
}

/** What a run broke, by how much, and the cause. */
export function failureAccount({ broken, cause, message, overbooked = [] }: Failure): Markup {
  const line = (name: string, words: string): Markup => markup`<p>${strong(name)}: ${words}.</p>`;
  const lines = broken.slice(0, MOST_BROKEN).map((miss) => line(miss.constraint, miss.message));
  // Where the plan is to blame, the message says so itself.
  const blame = cause !== 'plan' && markup`<span class="note">Cause: ${CAUSES[cause]}.</span>`;
  const overloads = overbooked.map((each) => line(each.resource, each.message));
  return markup`${lines}${leftOut(broken.length, lines.length)}${overloads}<p>${message} ${blame}</p>`;
}
