import { withUnit } from '../../plan/words.js';
import { type Content, type Markup, markup } from '../../report/charts/markup.js';
import type { Range } from '../worker/bounds.js';
import { Axis } from './axis.js';
import { figure } from './geometry.js';

export interface Dial {
  readonly name: string;
  readonly label: string;
  readonly title?: Content;
  readonly value: number;
  readonly unit: string | undefined;
  readonly range: Range;
  readonly step?: number;
  /** Where the plan is controllable. Null for nowhere; undefined if that is not known. */
  readonly safe: Range | null | undefined;
}

/** A slider for one bound. Its track shows where the verdict flips, and that margin is a button. */
export function drawDial({ name, label, title = label, value, unit, range, step, safe }: Dial): Markup {
  const axis = new Axis(...range);
  const margin = (at: number, side: string): Content =>
    axis.mark(
      `margin ${side}`,
      at,
      at,
      markup`<button type="button" name="${name}" value="${at}" aria-label="${label}: set to its margin, ${figure(at)}">${figure(at)}</button>`,
    );
  return markup`<div class="dial">
    <span class="title">${title}</span><strong class="figure">${withUnit(figure(value), unit)}</strong>
    <div class="track">
      ${axis.mark(safe === undefined ? 'zone' : 'zone unsafe', ...range)}${safe && axis.mark('zone safe', ...safe)}
      ${axis.slider('bound', name, label, range, value, { step })}
      ${safe && [safe[0] > range[0] && margin(safe[0], 'low'), safe[1] < range[1] && margin(safe[1], 'high')]}
    </div></div>`;
}

export const DIAL_KEY = markup`<ul class="legend"><li><span class="sample"><span class="zone safe"></span></span>controllable</li><li><span class="sample"><span class="zone unsafe"></span></span>not controllable</li></ul>`;
