import { counted } from '../../base/words.js';
import type { PolicyFigures } from '../answer-phrases.js';
import { percentSpan, rateWords } from '../number-phrases.js';
import { whisker } from './activities.js';
import {
  type Axis,
  AXIS_HEIGHT,
  axisWithDeadline,
  type ChartRow,
  type ChartScale,
  drawAxis,
  drawLevels,
  drawMarker,
  drawRows,
  numberAxis,
  placer,
} from './axes.js';
import { bar, type Chart, line, path } from './chart.js';
import { cornersOf, SHARES } from './finish.js';
import { SERIES } from './style.js';

const MOST_ROWS = 36;

type Corners = readonly (readonly [value: number, share: number])[];

/** A policy's line style. Each has its own dashes, so that a line that lies on another still shows. */
const seriesOf = (place: number): string => `series series-${place % SERIES.length}`;

function drawCurves(axis: Axis, curves: readonly Corners[]): Chart['draw'] {
  return (width) => {
    const frame = { left: 42, right: width - 12, top: axis.marker ? 26 : 10, bottom: 246, width };
    const x = placer(axis, frame.left, frame.right);
    const y = placer(SHARES, frame.bottom, frame.top);
    const lines = curves.map((corners, place) =>
      path(
        seriesOf(place),
        corners.map(([value, share]) => [x(value), y(share)]),
      ),
    );
    return {
      height: frame.bottom + AXIS_HEIGHT,
      marks: [drawLevels(SHARES, frame), drawAxis(axis, frame), drawMarker(axis, frame), lines],
    };
  };
}

export function policiesChart(policies: readonly PolicyFigures[], scale: ChartScale): Chart | undefined {
  const times = policies.flatMap(({ curve }) => curve.map(({ time }) => time));
  if (times.length === 0) return undefined;
  const [{ deadline }] = policies;
  const first = Math.min(...times);
  const last = Math.max(...times);
  const axis = axisWithDeadline(first, last + (last - first) / 20, 'Finish', scale, deadline);
  const curves = policies.map((policy): Corners => [
    [-Infinity, 0],
    ...cornersOf(policy, 'succeeded'),
    [Infinity, 100 * policy.successRate!],
  ]);
  return {
    name: 'policies',
    title: 'The policies side by side',
    caption:
      'The share of runs that have finished by each time with every requirement met. Further left is sooner, and what a curve lacks of 100% is the runs that failed.',
    key: policies.map(({ policy, successRate, mayFail }, place) => [
      line(seriesOf(place), 0, 0, 28, 0),
      `${policy}: ${rateWords(successRate!, mayFail)}`,
    ]),
    draw: drawCurves(axis, curves),
  };
}

/** The success rate of each plan and policy. Every plan must have runs of the same policies. */
export function plansChart(plans: readonly { title: string; policies: readonly PolicyFigures[] }[]): Chart {
  const names = plans[0].policies.map(({ policy }) => policy);
  const axis = numberAxis(0, 100, 'Runs that succeeded', '%');
  const heading = { name: 'plans', title: `Success across ${counted(plans.length, 'plan')}` };
  if (plans.length * names.length > MOST_ROWS) {
    const curves = names.map((_, place): Corners => {
      const rates = plans.map(({ policies }) => 100 * policies[place].successRate!).sort((a, b) => a - b);
      const steps = rates.flatMap((rate, below) =>
        [below, below + 1].map((fewer) => [rate, 100 - (100 * fewer) / rates.length] as const),
      );
      return [[0, 100], ...steps];
    });
    return {
      ...heading,
      caption: 'The share of the plans on which at least that many of the runs succeeded. Higher is better.',
      key: names.map((name, place) => [line(seriesOf(place), 0, 0, 28, 0), name]),
      draw: drawCurves(axis, curves),
    };
  }
  const kindOf = (place: number): string => (names.length > 1 ? `fill-${place % SERIES.length}` : 'bin');
  const rows = plans.flatMap(({ title, policies }) =>
    policies.map(({ policy, successRate, interval, mayFail }, place): ChartRow => ({
      label: place === 0 ? title : '',
      figure: `${names.length > 1 ? `${policy.slice(-16)} ` : ''}${rateWords(successRate!, mayFail, 1)}`,
      title: `${title}, ${policy}: ${percentSpan(interval!, mayFail)}`,
      marks: (x) => [
        bar(kindOf(place), x(0), x(100 * successRate!), 12),
        whisker(x(100 * interval![0]), x(100 * interval![1])),
      ],
    })),
  );
  return {
    ...heading,
    caption: 'How often every requirement was met.',
    key: [
      ...names.map((name, place) => [bar(kindOf(place), 0, 28, 12), name] as const),
      [whisker(1, 27), '95% interval'],
    ],
    draw: drawRows(axis, rows),
  };
}
