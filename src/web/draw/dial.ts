import { withUnit } from '../../base/words.js';
import { type Content, type Markup, markup } from '../../report/charts/markup.js';
import type { Range } from '../../explain/margins.js';
import { Track } from './track.js';
import { figure } from './geometry.js';

export interface Dial {
  readonly name: string;
  readonly label: string;
  readonly title?: Content;
  readonly value: number;
  readonly unit: string | undefined;
  readonly range: Range;
  /** The part of `range` that the bound may be set to. */
  readonly allowed?: Range;
  readonly step?: number;
  /** The values for which the plan is controllable, if there are any. */
  readonly safe: Range | undefined;
}

/** Draws a slider for one bound. Its track shows where the verdict changes, with a button that sets that value. */
export function drawDial({
  name,
  label,
  title = label,
  value,
  unit,
  range,
  allowed = range,
  step,
  safe,
}: Dial): Markup {
  const axis = new Track(...range);
  const least = Math.max(range[0], allowed[0]);
  const most = Math.min(range[1], allowed[1]);
  const limit = (at: number): Content =>
    axis.mark(
      'margin',
      at,
      at,
      markup`<button type="button" name="${name}" value="${at}" aria-label="${label}: set to its limit, ${figure(at)}">${figure(at)}</button>`,
    );
  return markup`<div class="dial">
    <span class="title">${title}</span><strong class="figure">${withUnit(figure(value), unit)}</strong>
    <div class="track">
      ${axis.slider('bound', name, label, range, value, { step })}${axis.mark(safe ? 'zone unsafe' : 'zone', least, most)}
      ${
        safe && [
          axis.mark('zone safe', Math.max(least, safe[0]), Math.min(most, safe[1])),
          safe[0] > least && limit(safe[0]),
          safe[1] < most && limit(safe[1]),
        ]
      }
    </div></div>`;
}

/** Draws the legend for the colours of a slider's track. */
export function dialKey(safe: string, unsafe: string, neither?: string): Markup {
  const entries = Object.entries({ safe, unsafe, neither }).map(
    ([kind, meaning]) =>
      meaning && markup`<li><span class="sample"><span class="zone ${kind}"></span></span>${meaning}</li>`,
  );
  return markup`<ul class="legend">${entries}</ul>`;
}
