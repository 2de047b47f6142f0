import { exact, percent } from '../../base/words.js';
import type { ForecastResult } from '../../forecast/forecast-result.js';
import { type Content, markup } from '../../report/charts/markup.js';
import { plannedFinish } from '../../report/forecast-phrases.js';
import { finishAt, precisionOf } from '../../report/moments.js';
import type { DeadlineChance } from '../../simulate/simulate-result.js';

const TITLES = ['Planned finish', 'P50', 'P80', 'Chance of the deadline'];

/** Draws the four figures of a forecast. Those of a first estimate are marked as rough. */
export function drawAnswer(result: ForecastResult | undefined, isRough: boolean): Content {
  const figures = result ? figuresOf(result, isRough ? '≈ ' : '') : TITLES.map(() => ['–', '']);
  const tiles = figures.map(
    ([figure, detail], at) =>
      markup`<div class="${isRough && at > 0 && 'rough'}"><dt>${TITLES[at]}</dt><dd><strong>${figure}</strong><small>${detail}</small></dd></div>`,
  );
  return markup`<dl class="figures">${tiles}</dl>`;
}

function figuresOf(result: ForecastResult, about: string): (readonly [figure: string, detail: string])[] {
  const { when, gap } = precisionOf(result, result.unit);
  const planned = plannedFinish(result);
  const percentile = (name: 'p50' | 'p80', share: string): readonly [string, string] => {
    const finish = finishAt(result, name);
    const slip = gap(planned, finish) ?? 'As planned';
    return [about + when(finish), `${slip}. ${share} of runs finish by then.`];
  };
  const { deadline, makespan } = result;
  // A sample does not show certainty, so none and all of the runs are not 0% and 100%.
  const chanceOf = (due: DeadlineChance): readonly [string, string] => {
    const by = `by ${when(due, exact)}.`;
    if (makespan!.min === makespan!.max) return [about + (due.rate > 0 ? 'Met' : 'Missed'), `Due ${by}`];
    if (about) return [`${about}${Math.round(100 * due.rate)}%`, `Of finishing ${by}`];
    if (due.rate === 0) return ['Under 1%', `No run finishes ${by}`];
    return due.rate === 1
      ? ['Over 99%', `Every run finishes ${by}`]
      : [percent(due.rate, 0), `Of finishing ${by}`];
  };
  return [
    [when(planned), 'If every task takes its most likely time.'],
    percentile('p50', 'Half'),
    percentile('p80', '80%'),
    deadline ? chanceOf(deadline) : ['–', 'Give a deadline to see it.'],
  ];
}
