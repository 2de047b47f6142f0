import { counted, exact, rounded } from '../../plan/words.js';
import type { PolicyResult } from '../../simulate/compare/compare.js';
import type { Bin, Makespan, Slack } from '../../simulate/simulate-result.js';
import { percent } from '../number-phrases.js';
import { type Markup, markup } from './markup.js';
import { AXIS_HEIGHT, bar, caption, rowChart } from './row-chart.js';
import { Scale } from './scale.js';

const HISTOGRAM_HEIGHT = 130;
const HEADROOM = 32;

export function histogram(bins: readonly Bin[], { p50, p90 }: Makespan, scale: Scale): Markup {
  const tallest = Math.max(...bins.map(({ count }) => count));
  const bars = bins.map(({ from, to, count }) => {
    const height = count && Math.max(2, Math.round(((HISTOGRAM_HEIGHT - HEADROOM) * count) / tallest));
    return markup`<rect class="bin" ${scale.across(from, to)} y="${HISTOGRAM_HEIGHT - height}" height="${height}"><title>${exact(from)} to ${exact(to)}: ${counted(count, 'run')}</title></rect>`;
  });
  const marker = (name: string, value: number, y: number): Markup => {
    const leftwards = scale.share(value) > (name === 'median' ? 0.25 : 0.75);
    return markup`<line class="marker" x1="${scale.at(value)}" x2="${scale.at(value)}" y1="${y - 10}" y2="${HISTOGRAM_HEIGHT}"/>
      <text class="caption" x="${scale.at(value)}" y="${y}" dx="${leftwards ? -5 : 5}" text-anchor="${leftwards ? 'end' : 'start'}">${name} ${rounded(value)}</text>`;
  };
  return markup`<div class="chart"><svg role="img" aria-label="Histogram of the makespan" height="${HISTOGRAM_HEIGHT + AXIS_HEIGHT}">
    ${scale.axis(HISTOGRAM_HEIGHT)}${bars}${marker('median', p50, 11)}${marker('p90', p90, 26)}</svg></div>`;
}

export function slackChart(slack: readonly Slack[], unit?: string): Markup {
  const values = [0, ...slack.map(({ least }) => least)];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const scale = new Scale(low, high + (high - low) / 3);
  const rows = slack.map(({ constraint, bound, limit, least }) => {
    const figure = least < 0 ? `✗ ${rounded(least)}` : rounded(least);
    return {
      label: constraint,
      aside: `${bound} ${exact(limit)}`,
      title: `${constraint}: ${figure}`,
      marks: [
        bar(scale, least < 0 ? 'bad' : 'decided', 0, least, 12),
        caption(scale, low, Math.max(0, least), figure),
      ],
    };
  });
  return rowChart({ description: 'Least slack by constraint', scale, unit, rows });
}

export function successChart(policies: readonly PolicyResult[]): Markup {
  const scale = new Scale(0, 100);
  const rows = policies.map(({ policy, successes, runs }) => ({
    label: policy,
    aside: percent(successes / runs),
    title: `${policy}: ${percent(successes / runs)} succeeded`,
    marks: [
      bar(scale, 'band', 0, 100, 4),
      successes > 0 && bar(scale, 'decided', 0, (100 * successes) / runs, 14),
    ],
  }));
  return rowChart({ description: 'Success rate by policy', scale, unit: '%', rows });
}
