import { type Content, type Markup, markup } from './markup.js';
import type { Scale } from './scale.js';

const ROW_HEIGHT = 26;
export const AXIS_HEIGHT = 22;

export interface ChartRow {
  readonly label: string;
  readonly aside?: string;
  /** The row's figures in words, shown on hover. */
  readonly title: string;
  /** Drawn about y = 0. */
  readonly marks: Content;
}

export interface RowChart {
  readonly description: string;
  readonly scale: Scale;
  readonly unit: string | undefined;
  readonly rows: readonly ChartRow[];
  /** Drawn over all the rows, given their height. */
  readonly overlay?: (height: number) => Content;
}

/** Named rows of marks over one axis. */
export function rowChart({ description, scale, unit, rows, overlay }: RowChart): Markup {
  const height = rows.length * ROW_HEIGHT;
  const labels = rows.map(
    ({ label, aside }) =>
      markup`<div title="${label}">${label}${aside && markup` <small>· ${aside}</small>`}</div>`,
  );
  const marks = rows.map(
    ({ title, marks }, row) =>
      markup`<g transform="translate(0 ${(row + 0.5) * ROW_HEIGHT})"><title>${title}</title>${marks}</g>`,
  );
  return markup`<div class="chart rows" style="--row:${ROW_HEIGHT}px">
    <div class="labels">${labels}<div class="note">${unit && `in ${unit}`}</div></div>
    <svg role="img" aria-label="${description}" height="${height + AXIS_HEIGHT}">${scale.axis(height)}${marks}${overlay?.(height)}</svg>
  </div>`;
}

export function bar(scale: Scale, kind: string, start: number, end: number, height: number): Markup {
  return markup`<rect class="${kind}" ${scale.across(start, end)} y="${-height / 2}" height="${height}" rx="2"/>`;
}

/** Marks of a fixed size, drawn about a value. */
export function pinned(scale: Scale, value: number, marks: Content): Markup {
  return markup`<svg aria-hidden="true" x="${scale.at(value)}">${marks}</svg>`;
}

/** Text beside the stretch from `start` to `end`, on the side with more room, or over it if there is none. */
export function caption(scale: Scale, start: number, end: number, text: string): Markup {
  const [before, after] = [scale.share(Math.min(start, end)), 1 - scale.share(Math.max(start, end))];
  const leftwards = before > after || after < 0.2;
  const value = leftwards && before >= 0.2 ? Math.min(start, end) : Math.max(start, end);
  return markup`<text class="caption" x="${scale.at(value)}" dx="${leftwards ? -10 : 10}" dy="4" text-anchor="${leftwards ? 'end' : 'start'}">${text}</text>`;
}

/** Each mark is drawn about y = 0 in a box 28 wide. */
export function legend(entries: readonly (readonly [mark: Content, meaning: string] | false)[]): Markup {
  return markup`<ul class="legend">${entries.map(
    (entry) =>
      entry &&
      markup`<li><svg aria-hidden="true" width="28" height="16"><g transform="translate(0 8)">${entry[0]}</g></svg>${entry[1]}</li>`,
  )}</ul>`;
}
