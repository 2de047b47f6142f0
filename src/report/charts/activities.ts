import { counted, exact, grouped, percent } from '../../base/words.js';
import type { ActivityStatistics, RunFigures, Spread } from '../../simulate/simulate-result.js';
import { clearDrivers, drivers } from '../answer-phrases.js';
import { briefMoment } from '../moments.js';
import { twoPlaces, withMinus } from '../number-phrases.js';
import { axisWithDeadline, type ChartRow, type ChartScale, drawRows, numberAxis } from './axes.js';
import { bar, type Chart, diamond, line } from './chart.js';

const MOST_DRIVERS = 10;
/** Lanes are left out if they would make any label longer than this. */
const LONGEST_WITH_LANE = 40;
const MOST_BARS = 25;
const SHADES = [
  [0.8, 'critical', 'critical in 80% of runs or more'],
  [0.2, 'critical often', 'in 20% to 80%'],
  [0, 'critical seldom', 'in under 20%'],
] as const;

/** An event that belongs to no activity. */
export interface Milestone {
  readonly name: string;
  readonly time: Spread<number>;
}

const sampleNote = ({ activityRuns, runs }: RunFigures): string =>
  activityRuns < runs ? ` From ${grouped(activityRuns)} of the ${counted(runs, 'run')}.` : '';

export function tornadoChart(statistics: RunFigures): Chart | undefined {
  const shown = clearDrivers(statistics)
    .slice(0, MOST_DRIVERS)
    .sort((a, b) => Math.abs(b.sensitivity) - Math.abs(a.sensitivity));
  if (shown.length === 0) return undefined;
  const reach = Math.ceil(5 * Math.abs(shown[0].sensitivity)) / 5;
  const least = shown.some(({ sensitivity }) => sensitivity < 0) ? -reach : 0;
  const axis = numberAxis(least, reach, 'Correlation with the finish');
  const rows = shown.map(({ name, sensitivity }): ChartRow => {
    const figure = withMinus(twoPlaces(sensitivity));
    return {
      label: name,
      figure,
      title: `${name}: ${figure}`,
      marks: (x) => bar('plain', x(0), x(sensitivity), 14),
    };
  });
  return {
    name: 'tornado',
    title: 'What drives the finish',
    caption: `At 1, that duration alone decides the finish; at 0, it makes no difference.${sampleNote(statistics)}`,
    key: [],
    draw: drawRows(axis, rows),
  };
}

export function ganttChart(
  statistics: RunFigures,
  milestones: readonly Milestone[],
  lanes: ReadonlyMap<string, string>,
  scale: ChartScale,
): Chart | undefined {
  const { activities, deadline } = statistics;
  const byCriticality = (): ActivityStatistics[] =>
    [...activities].sort((a, b) => b.criticality - a.criticality);
  const bars =
    activities.length > MOST_BARS
      ? [...new Set([...drivers(statistics), ...byCriticality()])].slice(0, MOST_BARS)
      : activities;
  const events = milestones.slice(0, MOST_BARS - bars.length);
  const shown = [
    ...events.map(({ name, time }) => ({
      name,
      start: time,
      end: time,
      endDate: undefined,
      criticality: undefined,
    })),
    ...bars,
  ];
  if (shown.length === 0) return undefined;
  shown.sort((a, b) => a.start.p50 - b.start.p50);

  const say = (times: Spread<number>, dates?: Spread<string>): string => {
    const [p10, p50, p90] = (['p10', 'p50', 'p90'] as const).map((name) =>
      briefMoment({ time: times[name], date: dates?.[name] }, (dates && scale.dateUnit) || scale.unit),
    );
    return `${p50} (P10 ${p10}, P90 ${p90})`;
  };
  const withLane = (name: string): string => (lanes.has(name) ? `${name} · ${lanes.get(name)}` : name);
  const showsLanes = shown.every(({ name }) => withLane(name).length <= LONGEST_WITH_LANE);
  const rows = shown.map(({ name, start, end, endDate, criticality }): ChartRow => {
    const kind =
      criticality === undefined ? 'event' : SHADES.find(([least]) => criticality + 0.005 >= least)![1];
    return {
      label: showsLanes ? withLane(name) : name,
      figure: criticality === undefined ? undefined : percent(criticality, 0),
      title: `${name}: ends at ${say(end, endDate)}`,
      marks: (x) => [
        whisker(x(start.p10, start.p10 === end.p10 ? 'finish' : 'start'), x(end.p90)),
        ['paper', kind].map((fill) =>
          start.p50 === end.p50
            ? diamond(fill, x(end.p50))
            : bar(fill, x(start.p50, 'start'), x(end.p50), 12),
        ),
      ],
    };
  });
  const total = activities.length + milestones.length;
  // In a project that is under way, the rows that matter may all be long after its start.
  const first = total > shown.length ? Math.min(...shown.map(({ start }) => start.p10)) : 0;
  const axis = axisWithDeadline(first, Math.max(...shown.map(({ end }) => end.p90)), 'Time', scale, deadline);
  const some =
    total > shown.length
      ? ` These are the ${exact(shown.length)} of ${grouped(total)} rows that matter most.`
      : '';
  return {
    name: 'gantt',
    title: 'When each activity happens, and how often it is critical',
    caption: `A bar runs from the median start to the median end. An activity is critical in a run if it is on the chain that holds back the finish.${some}${sampleNote(statistics)}`,
    key: [
      ...SHADES.map(([, kind, meaning]) => bars.length > 0 && ([bar(kind, 0, 28, 12), meaning] as const)),
      events.length > 0 && [diamond('event', 14), 'an event'],
      [whisker(1, 27), 'P10 start to P90 end'],
    ],
    draw: drawRows(axis, rows, bars.length > 0 ? 'critical' : ''),
  };
}

export function whisker(from: number, to: number): ReturnType<typeof line>[] {
  return [
    line('whisker', from, 0, to, 0),
    line('whisker', from, -4, from, 4),
    line('whisker', to, -4, to, 4),
  ];
}
