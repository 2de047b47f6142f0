import type { Plan } from '../../plan/plan.js';
import { grouped, listed, rounded, withUnit } from '../../plan/words.js';
import { failureGantt, kindsKey, SWATCH, timedRow } from '../../report/charts/gantt.js';
import { type Content, dataTable, type Markup, markup, note } from '../../report/charts/markup.js';
import { bar, type ChartRow, legend, pinned, rowChart } from '../../report/charts/row-chart.js';
import { Scale } from '../../report/charts/scale.js';
import type { EventWindow, Scene } from '../worker/scene.js';

const MOST_WINDOWS = 8;

const STATES = [
  [['checking', 'checking']],
  [['deciding', 'deciding']],
  [
    ['waitingForTime', 'waiting for a time'],
    ['waitingForNature', 'waiting for nature'],
  ],
  [
    ['completed', 'completed'],
    ['failed', 'failed'],
    ['rejected', 'rejected'],
  ],
];

/** The dispatcher's statechart in a line. It passes through `checking` and `deciding` in no time. */
export function drawStates({ state }: Scene): Markup {
  const joints = ['', '→', '⇄', '→'];
  const groups = STATES.map(
    (group, at) =>
      markup`<span aria-hidden="true">${joints[at]}</span>${group.map(
        ([name, words]) =>
          markup`<span class="state"${name === state && markup` aria-current="true"`}>${words}</span>`,
      )}`,
  );
  return markup`<div class="states" role="group" aria-label="The dispatcher's state">${groups}</div>`;
}

function windowMarks(scale: Scale, earliest: number, latest: number): Content {
  const end = (value: number, shape: string): Markup =>
    pinned(scale, value, markup`<path class="window-end" d="${shape}"/>`);
  return [
    bar(scale, 'window', earliest, latest, 16),
    end(earliest, 'M4-8H0V8H4'),
    end(latest, latest > scale.to ? 'M-1-6 4 0-1 6' : 'M-4-8H0V8H-4'),
  ];
}

function waitMark(scale: Scale, from: number, until: number): Markup {
  return markup`<line class="wait" x1="${scale.at(from)}" x2="${scale.at(until)}"/>`;
}

function waitCaption(scale: Scale, from: number, until: number, event: string): Markup {
  const [x, anchor] = scale.share(until) > 0.4 ? [until, 'end'] : [from, 'start'];
  return markup`<text class="waits-for" x="${scale.at(x)}" dx="${anchor === 'end' ? -5 : 5}" y="-5" text-anchor="${anchor}">waits for ${event}</text>`;
}

function waitsInForce({ waits }: EventWindow, now: number): EventWindow['waits'] {
  return waits.filter(({ until }) => until > now);
}

export function drawTimeline({ events, unit }: Plan, scene: Scene): Content {
  const { now, span, firstRow, rowCount } = scene;
  if (scene.rows.length === 0) return null;
  if (scene.failedRun) return failureGantt(scene.failedRun, unit);
  const from = Math.min(span[0], ...scene.rows.map(({ start }) => start).filter(Number.isFinite));
  const scale = new Scale(from, span[1] + (span[1] - from) / 25);
  const rows = scene.rows.map((row): ChartRow => {
    const drawn = timedRow(scale, row, now);
    const link = row.kind === 'nature' && scene.links.find(({ end }) => end === row.to);
    const window = scene.windows.find(({ event }) => event === (Number.isNaN(row.start) ? row.from : row.to));
    const waits = window ? waitsInForce(window, now) : [];
    const until = Math.max(...waits.map((wait) => wait.until));
    const marks = [
      link && bar(scale, 'may-end', Math.max(now, link.earliest), Math.max(now, link.latest), 12),
      window && window.earliest <= window.latest && windowMarks(scale, window.earliest, window.latest),
      drawn.marks,
      waits.length > 0 && [
        waitMark(scale, now, until),
        waitCaption(scale, now, until, events[waits[0].observed]),
      ],
    ];
    return { ...drawn, marks };
  });

  const overlay = (height: number): Markup =>
    markup`<line class="now" x1="${scale.at(now)}" x2="${scale.at(now)}" y2="${height}"/>`;
  return [
    rowChart({ description: 'Gantt chart of the run so far', scale, unit, rows, overlay }),
    legend([
      ...kindsKey(scene.rows),
      [bar(SWATCH, 'may-end', 0, 1, 12), 'may end'],
      [windowMarks(SWATCH, 0, 1), 'safe window'],
      [waitMark(SWATCH, 0, 1), 'wait'],
    ]),
    rowCount > scene.rows.length &&
      note(
        `Rows ${grouped(firstRow + 1)} to ${grouped(firstRow + scene.rows.length)} of ${grouped(rowCount)}. The chart follows the run.`,
      ),
  ];
}

/** The time, and what the dispatcher means to do next. */
export function drawClock({ unit }: Plan, { now, decision, result }: Scene): Content {
  const intent = decision ? `Next: ${decision.event} at ${rounded(decision.at)}` : 'Next: an observation';
  return [
    markup`<strong class="time">${withUnit(rounded(now), unit)}</strong>`,
    !result && markup`<span>${intent}</span>`,
  ];
}

export function drawWindows({ events }: Plan, { windows, now, result }: Scene): Content {
  if (result) return null;
  const rows = windows.slice(0, MOST_WINDOWS).map((window) => {
    const { event, earliest, latest } = window;
    const waits = waitsInForce(window, now).map(
      ({ observed, until }) => `${events[observed]} (until ${rounded(until)})`,
    );
    return [events[event], rounded(earliest), latest === Infinity ? '∞' : rounded(latest), listed(waits)];
  });
  return markup`<h4>Enabled events</h4>${
    rows.length > 0
      ? dataTable(['Event', 'Earliest', 'Latest', 'Waits for'], rows, 'lrr')
      : note('None, until nature ends a link.')
  }${windows.length > rows.length && note(`These are the soonest ${MOST_WINDOWS}.`)}`;
}

export function drawLog({ log }: Scene): Content {
  const rows = log.map(({ time, type, event, reason }) => [
    rounded(time),
    markup`<span class="verb">${type}</span>`,
    markup`<strong>${event}</strong> <small>${reason}</small>`,
  ]);
  return (
    rows.length > 0 &&
    markup`<h4>What happened, latest first</h4>${dataTable(['Time', 'What', 'Event, and why'], rows, 'r')}`
  );
}
