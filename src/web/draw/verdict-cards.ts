import { type Content, type Markup, markup } from '../../report/charts/markup.js';
import type { Verdicts } from '../worker/verdicts.js';

const KINDS: Record<keyof Verdicts, readonly [title: string, term: string]> = {
  strong: ['One fixed timetable', 'strongly controllable'],
  dynamic: ['Reacting as it goes', 'dynamically controllable'],
  known: ['If the durations were known', 'weakly controllable'],
};

/** The three kinds of controllability, side by side. `inside` may add to each card. */
export function verdictCards(
  verdicts: Verdicts,
  inside: (kind: keyof Verdicts, title: string) => { title: Content; more?: Content } = (_, title) => ({
    title,
  }),
): Markup {
  const cards = (Object.keys(KINDS) as (keyof Verdicts)[]).map((kind) => {
    const [[words, term], holds] = [KINDS[kind], verdicts[kind]];
    const { title, more } = inside(kind, words);
    const [look, answer, detail] =
      holds === null
        ? ['', '? Not settled', 'too many outcomes to try']
        : holds
          ? ['good', kind === 'strong' ? '✓ Some timetable always works' : '✓ Always works', term]
          : ['bad', kind === 'strong' ? '✗ Every timetable can fail' : '✗ Can fail', `not ${term}`];
    return markup`<div class="card ${kind} ${look}"><div class="title">${title}</div><strong>${answer}</strong><small>${detail}</small>${more}</div>`;
  });
  return markup`<div class="cards" role="group" aria-label="Three verdicts">${cards}</div>`;
}
