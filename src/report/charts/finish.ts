import { counted, grouped } from '../../base/words.js';
import type { Bin, CurvePoint, RunFigures } from '../../simulate/simulate-result.js';
import type { PolicyFigures } from '../answer-phrases.js';
import { finishAt, type PlanTime, precisionOf } from '../moments.js';
import { rateWords } from '../number-phrases.js';
import {
  AXIS_HEIGHT,
  axisWithDeadline,
  type ChartScale,
  drawAxis,
  drawLevels,
  drawMarker,
  type Frame,
  numberAxis,
  placer,
} from './axes.js';
import { bar, type Chart, line, path, px, text, textWidth } from './chart.js';
import { type Content, markup } from './markup.js';
import { roundStep } from './scale.js';

const MARKED = ['p50', 'p80', 'p95'] as const;
/** The bars keep below the curve's labels. */
const BARS_SHARE = 0.4;
export const SHARES = numberAxis(0, 100, '', '%');

/**
 * The corners of an S-curve, as percentages of the runs. A jump of over 2.5% is many runs finishing at one time, so
 * it is drawn as a step.
 */
export function cornersOf(
  { curve, runs }: RunFigures,
  count: Exclude<keyof CurvePoint, 'time'>,
): (readonly [time: number, share: number])[] {
  return curve.flatMap((point, at) => {
    const before = curve[at - 1] as CurvePoint | undefined;
    const jumps = !before || point.finished - before.finished > 0.025 * runs;
    const counts = jumps ? [before?.[count] ?? 0, point[count]] : [point[count]];
    return counts.map((some) => [point.time, (100 * some) / runs] as const);
  });
}

/** The histogram, with the bin that holds the deadline cut in two, so that no late run is drawn before the deadline. */
function splitAtDeadline({ histogram, deadline }: RunFigures): Bin[] {
  let earlier = 0;
  return histogram.flatMap((bin) => {
    const { from, to, count, failures = 0 } = bin;
    const onTime = (deadline?.met ?? 0) - earlier;
    const late = count - onTime;
    earlier += count;
    if (
      !deadline ||
      deadline.time <= from ||
      deadline.time >= to ||
      onTime < 0 ||
      late < 0 ||
      late > failures
    )
      return bin;
    return [
      { from, to: deadline.time, count: onTime, failures: failures - late },
      { from: deadline.time, to, count: late, failures: late },
    ];
  });
}

/** The S-curve over the histogram, for runs whose makespans differ. */
export function finishChart(
  statistics: RunFigures & Pick<PolicyFigures, 'mayFail'>,
  scale: ChartScale,
  planned?: PlanTime,
  [succeeded, failed] = ['runs that succeeded', 'runs that failed'],
): Chart {
  const { histogram, makespan, makespanDates, deadline, runs, successes, curve, mayFail } = statistics;
  const { when: wordsOf } = precisionOf(statistics, scale.unit);
  const from = Math.min(histogram[0].from, planned?.time ?? Infinity);
  const to = Math.max(histogram.at(-1)!.to, planned?.time ?? -Infinity);
  const axis = axisWithDeadline(
    from === planned?.time ? Math.max(0, from - (to - from) / 30) : from,
    to,
    'Finish',
    scale,
    deadline,
  );
  const tallest = Math.max(...histogram.map(({ count }) => count));
  const step = Math.max(1, roundStep(tallest / 5));
  const most = 2 * step * Math.ceil(tallest / (2 * step));
  const isOneYear = makespanDates?.min.slice(0, 4) === makespanDates?.max.slice(0, 4);
  const labels = MARKED.map((name) => {
    const when = wordsOf(finishAt(statistics, name));
    return `${name.toUpperCase()}: ${makespanDates && isOneYear ? when.replace(/ \d{4}/, '') : when}`;
  });
  const finishedShare = curve.at(-1)!.finished / runs;

  const draw: Chart['draw'] = (width) => {
    const frame = {
      left: 42,
      right: width - Math.max(30, textWidth(grouped(most))) - 8,
      top: planned && deadline ? 42 : 26,
      bottom: 250,
      width,
    };
    const { left, right, top, bottom } = frame;
    const x = placer(axis, left, right);
    const y = placer(SHARES, bottom, top);
    const heightOf = (count: number): number =>
      count && Math.max(1.5, (BARS_SHARE * (bottom - top) * count) / most);
    const bins = splitAtDeadline(statistics).map(({ from, to, count, failures = 0 }) => {
      const block = (kind: string, some: number): Content =>
        some > 0 &&
        markup`<rect class="${kind}" x="${px(x(from, 'start') + 0.5)}" width="${px(Math.max(1, x(to) - x(from, 'start') - 1))}" y="${px(bottom - heightOf(some))}" height="${px(heightOf(some))}"/>`;
      return markup`<g><title>${counted(count, 'run')}${failures > 0 && `; ${failed}: ${grouped(failures)}`}</title>${[block('bin', count), block('bad', failures)]}</g>`;
    });
    const counts = [0, most / 2, most].map((count) =>
      text(right + 6, bottom - heightOf(count) + 4, grouped(count), 'dim'),
    );
    const points = MARKED.map((name) => [x(makespan![name]), y(Number(name.slice(1)) * finishedShare)]);
    const percentiles = [
      points.map(([at, level]) => line('drop', at, level, at, bottom)),
      points.map(([at, level], place) => {
        const label = labels[place];
        // The curve leaves room above on the left, and below on the right.
        const from = at - 9 - textWidth(label);
        const to = at + 9 + textWidth(label);
        const crosses = deadline && x(deadline.time) > from && x(deadline.time) < at;
        const goesRight = to < right && (from < left || crosses);
        return [
          markup`<circle class="event" cx="${px(at)}" cy="${px(level)}" r="4"/>`,
          goesRight ? text(at + 8, level + 14, label, 'halo') : text(at - 9, level - 5, label, 'halo', 'end'),
        ];
      }),
    ];
    const corners = cornersOf(statistics, 'finished');
    return {
      height: bottom + AXIS_HEIGHT,
      marks: [
        drawAxis(axis, frame, bins),
        drawLevels(SHARES, frame),
        [counts, text(right + 6, bottom - heightOf(most) - 12, 'runs', 'dim')],
        deadline &&
          drawMarker(
            axis,
            frame,
            `, met in ${rateWords(deadline.rate, mayFail, 0).replace('all', 'every run')}`,
            planned ? 16 : 0,
          ),
        planned && drawPlanned(x(planned.time), `Planned ${wordsOf(planned)}`, frame),
        path(
          'curve',
          [...corners, [Infinity, 100 * finishedShare]].map(([time, share]) => [x(time), y(share)]),
        ),
        percentiles,
      ],
    };
  };
  return {
    name: 'finish',
    title: 'When it finishes',
    caption:
      'The S-curve gives the chance of finishing by each time. The bars count the runs that finish then.',
    key: [
      [line('curve', 0, 0, 28, 0), 'finished by then'],
      successes > 0 && [bar('bin', 0, 28, 12), successes < runs ? succeeded : 'runs'],
      successes < runs && [bar('bad', 0, 28, 12), failed],
    ],
    draw,
  };
}

function drawPlanned(x: number, label: string, { top, bottom, width }: Frame): Content {
  const half = textWidth(label) * 0.55;
  return [
    line('planned', x, top - 6, x, bottom),
    text(Math.min(width - half, Math.max(half, x)), top - 10, label, 'strong decided', 'middle'),
  ];
}
