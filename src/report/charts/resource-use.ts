import type { TimeScale } from '../../plan/dates/dates.js';
import { counted, exact, grouped, measured } from '../../base/words.js';
import { AXIS_HEIGHT, drawAxis, drawLevels, numberAxis, placer, timeAxis } from './axes.js';
import { bar, type Chart, truncateToWidth, line, path, text, textWidth } from './chart.js';

const MOST_RESOURCES = 6;
const PANEL = { title: 24, height: 72, gap: 10 };

/** How much of each resource is held in each of some equal steps of time from 0 to `until`. */
export interface ResourceUse {
  readonly runs: number;
  readonly until: number;
  /** Whether work waits for a resource that is at its capacity. */
  readonly isEnforced: boolean;
  readonly resources: readonly {
    readonly name: string;
    readonly capacity: number;
    readonly mean: readonly number[];
    readonly most: readonly number[];
  }[];
}

export function resourceChart({ runs, until, isEnforced, resources }: ResourceUse, scale: TimeScale): Chart {
  const shown = resources
    .map((resource) => ({ ...resource, peak: Math.max(...resource.most) }))
    .sort((a, b) => b.peak * a.capacity - a.peak * b.capacity)
    .slice(0, MOST_RESOURCES);
  const axis = timeAxis(0, until, 'Time', scale);
  const pitch = PANEL.title + PANEL.height + PANEL.gap;

  const draw: Chart['draw'] = (width) => {
    const tops = shown.map(({ peak, capacity }) => exact(Math.ceil(Math.max(peak, capacity))));
    const left = 26 + Math.max(...tops.map(textWidth));
    const whole = {
      left,
      right: width - 10,
      top: PANEL.title,
      bottom: shown.length * pitch - PANEL.gap,
      width,
    };
    const panels = shown.map(({ name, capacity, peak, mean, most }, at) => {
      const frame = { ...whole, top: at * pitch + PANEL.title, bottom: (at + 1) * pitch - PANEL.gap };
      const amounts = numberAxis(0, Math.max(capacity, peak), '');
      const xOfTime = placer(axis, left, whole.right);
      const x = (step: number): number => xOfTime((until * step) / mean.length);
      const y = placer(amounts, frame.bottom, frame.top);
      const meanWithin = mean.map((level) => Math.min(level, capacity));
      const area = (kind: string, levels: readonly number[], base: number): ReturnType<typeof path> =>
        path(kind, [
          [x(0), y(base)],
          ...levels.flatMap((level, step) =>
            [step, step + 1].map((edge) => [x(edge), y(Math.max(base, level))] as const),
          ),
          [x(levels.length), y(base)],
        ]);
      const figures = `: capacity ${measured(capacity, peak)}${peak > capacity ? `, overbooked to ${measured(peak, capacity)}` : ''}`;
      return [
        drawLevels(amounts, frame, Math.max(1, Math.min(3, Math.floor(amounts.to)))),
        area('bin', most, 0),
        peak > capacity && area('bad', most, capacity),
        area('plain', meanWithin, 0),
        line('limit', left, y(capacity), whole.right, y(capacity)),
        text(
          left,
          frame.top - 8,
          truncateToWidth(name, width - left - 1.1 * textWidth(figures)) + figures,
          'strong halo',
        ),
      ];
    });
    return { height: whole.bottom + AXIS_HEIGHT, marks: [drawAxis(axis, whole), panels] };
  };
  const some =
    resources.length > shown.length
      ? ` These are the ${shown.length} busiest of ${grouped(resources.length)}.`
      : '';
  // The warning about overbooking tries the longest durations too, so it may name a resource that looks safe here.
  const unsampled =
    !isEnforced && shown.some(({ peak, capacity }) => peak <= capacity)
      ? ' No capacity is enforced. A resource that stays within its capacity in these runs may still be overbooked in others, such as when every duration is at its longest.'
      : '';
  return {
    name: 'resources',
    title: 'Resource use',
    caption: `How much of each resource is held at each time, over ${counted(runs, 'run')}.${some}${unsampled}`,
    key: [
      [bar('plain', 0, 28, 12), 'on average'],
      [bar('bin', 0, 28, 12), 'the most in any run'],
      [line('limit', 0, 0, 28, 0), 'capacity'],
      shown.some(({ peak, capacity }) => peak > capacity) && [
        bar('bad', 0, 28, 12),
        'over capacity in some run',
      ],
    ],
    draw,
  };
}
