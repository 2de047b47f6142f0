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

/** Text after the stretch from `start` to `end`, or before it if there is no room. */
export function caption(scale: Scale, start: number, end: number, text: string, baseline = 4): Markup {
  const fits = scale.share(Math.max(start, end)) <= 0.8;
  const x = scale.at(fits ? Math.max(start, end) : Math.min(start, end));
  return markup`<text class="caption" x="${x}" dx="${fits ? 8 : -8}" y="${baseline}" text-anchor="${fits ? 'start' : 'end'}">${text}</text>`;
}

export { legend } from './chart.js';
