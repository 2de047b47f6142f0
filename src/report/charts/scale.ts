import { exact } from '../../plan/words.js';
import { type Content, markup } from './markup.js';

const MOST_TICKS = 7;

/** The least of 1, 2 or 5 times a power of ten that is no smaller than `size`. */
export function roundStep(size: number): number {
  const power = 10 ** Math.floor(Math.log10(size));
  return ([1, 2, 5].find((factor) => factor * power >= size) ?? 10) * power;
}

/** Places values as percentages of a chart's width, so that it fits any page and its text keeps its size. */
export class Scale {
  readonly to: number;

  constructor(
    readonly from: number,
    to: number,
  ) {
    this.to = to > from ? to : from + Math.max(1, Math.abs(from) / 100);
  }

  /** Values off the scale stop at its ends. */
  share(value: number): number {
    return Math.min(1, Math.max(0, (value - this.from) / (this.to - this.from)));
  }

  at(value: number): string {
    return percentage(this.share(value));
  }

  /** The `x` and `width` attributes of a bar, which never vanishes. */
  across(start: number, end: number): Content {
    const [left, right] = [this.share(Math.min(start, end)), this.share(Math.max(start, end))];
    return markup`x="${percentage(left)}" width="${percentage(Math.max(0.003, right - left))}"`;
  }

  /** Grid lines from the top of a chart down to `bottom`, with round numbers under them. */
  axis(bottom: number): Content {
    const step = roundStep((this.to - this.from) / MOST_TICKS);
    const first = Math.ceil(this.from / step);
    const ticks = Array.from({ length: MOST_TICKS + 1 }, (_, at) =>
      Number(((first + at) * step).toPrecision(14)),
    );
    return ticks
      .filter((tick) => tick <= this.to)
      .map(
        (tick, at) => markup`<line class="grid" x1="${this.at(tick)}" x2="${this.at(tick)}" y2="${bottom}"/>
          <text class="tick${at % 2 === 1 && ' minor'}" x="${this.at(tick)}" y="${bottom + 15}">${exact(tick)}</text>`,
      );
  }
}

function percentage(share: number): string {
  return `${Number((100 * share).toFixed(2))}%`;
}
