import { printable } from '../text/layout.js';

/** HTML or SVG that we wrote. Any other string is text, and is escaped on its way in. */
export class Markup {
  constructor(readonly source: string) {}
}

/** `false`, `null` and `undefined` add nothing. */
export type Content = Markup | string | number | false | null | undefined | readonly Content[];

/** A template tag whose values are safe between tags and in quoted attributes. */
export function markup(literals: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(literals.reduce((source, literal, at) => source + sourceOf(values[at - 1]) + literal));
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false || content === null || content === undefined) return '';
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return printable(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/**
 * `align` has an `r` for each column of figures. On a narrow page a table scrolls sideways by itself, or, if it
 * `stacks`, gives each cell a line.
 */
export function dataTable(
  head: readonly string[],
  rows: readonly (readonly Content[])[],
  align = '',
  { stacks = false } = {},
): Markup {
  const side = (column: number): Content => align[column] === 'r' && markup` class="figure"`;
  const cell = (content: Content, at: number): Content =>
    stacks
      ? markup`<td${side(at)} data-heading="${head[at]}"><span>${content}</span></td>`
      : markup`<td${side(at)}>${content}</td>`;
  return markup`<div class="table${stacks && ' stacks'}" tabindex="0"><table>
    <thead><tr>${head.map((title, at) => markup`<th scope="col"${side(at)}>${title}</th>`)}</tr></thead>
    <tbody>${rows.map((row) => markup`<tr>${row.map(cell)}</tr>`)}</tbody>
  </table></div>`;
}

/** A section under a heading. A printed page keeps it whole if it can. */
export function part(title: string, content: Content, level = 3): Markup {
  return markup`<section class="part"><h${level}>${title}</h${level}>${content}</section>`;
}

export const strong = (text: string): Markup => markup`<strong>${text}</strong>`;

export function note(text: Content): Markup {
  return markup`<p class="note">${text}</p>`;
}

/** Good or bad news, told by a sign as well as by colour. */
export function headline(good: boolean, verdict: string, detail?: Content): Markup {
  return markup`<p class="headline ${good ? 'good' : 'bad'}"><strong><span aria-hidden="true">${good ? '✓' : '✗'}</span> ${verdict}</strong> ${detail}</p>`;
}
