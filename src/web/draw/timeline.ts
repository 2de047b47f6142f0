import { measured, rounded, withUnit } from '../../base/words.js';
import { type Content, type Markup, markup } from '../../report/charts/markup.js';
import {
  type EventWindow,
  type Held,
  isLost,
  type LimitRow,
  type Row,
  type WorkRow,
} from '../worker/run/recording.js';
import type { Track } from './track.js';

interface Timeline {
  readonly rows: readonly Row[];
  readonly axis: Track;
  readonly unit: string | undefined;
  /** The time up to which the run is drawn. Infinity shows all of it. */
  readonly now: number;
  readonly windows?: readonly EventWindow[];
  /** Whether to draw, faintly, what happens after `now`. */
  readonly showsFuture?: boolean;
  /** Returns a slider to lay over a row, if it has one. */
  readonly handle?: (row: Row) => Content;
  readonly scrubber?: Content;
}

const KEY = {
  'bar decided': 'the dispatcher decides',
  'bar nature': 'nature decides',
  'may-end': 'when it may end',
  window: 'safe window',
  wait: 'wait',
  report: 'report on its way',
  allowed: 'allowed by a requirement',
};

interface Drawn {
  readonly marks: Content;
  /** A description of the marks, for screen readers and tooltips. */
  readonly says: string;
  readonly isLost?: boolean;
}

/** Returns a row's extra CSS class. A row with a wait is `held`, which leaves room above it for the wait's text. */
const stateOf = (row: Row, isLost = false): string =>
  isLost ? ' lost' : row.kind !== 'limit' && row.wait ? ' held' : '';

export function drawTimeline(timeline: Timeline): Markup {
  const { rows, axis, unit, now, handle, scrubber } = timeline;
  const drawn = rows.map((row) => (row.kind === 'limit' ? limitRow(row, timeline) : workRow(row, timeline)));
  const names = rows.map((row, at) => {
    const { isLost } = drawn[at];
    const lane = row.kind !== 'limit' && row.lane && markup` <small>· ${row.lane}</small>`;
    return markup`<div class="${row.kind}${stateOf(row, isLost)}" title="${row.name}">${isLost && '✗ '}${row.name}${lane}</div>`;
  });
  const tracks = rows.map((row, at) => {
    const { marks, says, isLost } = drawn[at];
    return markup`<div class="track${stateOf(row, isLost)}"><div role="img" aria-label="${row.name}: ${says}" title="${row.name}: ${says}">${marks}</div>${handle?.(row)}</div>`;
  });
  return markup`<div class="timeline">
    <div class="names">${scrubber && markup`<div class="note">time</div>`}${names}<div class="note">${unit && `in ${unit}`}</div></div>
    <div class="tracks"><div aria-hidden="true">${axis.ticks()}${now >= axis.from && now <= axis.to && axis.mark('now', now)}</div>
      ${scrubber && markup`<div class="track">${scrubber}</div>`}${tracks}</div>
  </div>`;
}

/** Draws a legend of the kinds of mark that these rows can have. */
export function timelineKey(rows: readonly Row[], withWindows: boolean): Markup {
  const kinds = new Set(
    rows.flatMap((row) =>
      row.kind === 'limit'
        ? 'allowed'
        : [
            `bar ${row.kind}`,
            row.link && 'may-end',
            row.wait && 'wait',
            row.link?.heardAt !== undefined && 'report',
            withWindows && 'window',
          ],
    ),
  );
  const entries = Object.entries(KEY).map(
    ([kind, meaning]) =>
      kinds.has(kind) && markup`<li><span class="sample"><span class="${kind}"></span></span>${meaning}</li>`,
  );
  return markup`<ul class="legend">${entries}</ul>`;
}

function workRow(row: WorkRow, { axis, now, windows, showsFuture }: Timeline): Drawn {
  const { kind, start, end, link, wait } = row;
  const hasStarted = start <= now;
  const hasEnded = end <= now;
  const shape = kind === 'event' ? 'instant' : `bar ${kind}`;
  const window = windows?.find(({ event }) => event === (hasStarted ? row.to : row.from));
  const opens = Math.max(now, window?.earliest ?? 0);
  const marks = [
    showsFuture && !hasEnded && !Number.isNaN(end) && axis.mark(`${shape} future`, start, end),
    link &&
      (hasStarted || showsFuture) &&
      link.min < link.max &&
      axis.mark('may-end', link.earliest, link.latest),
    window &&
      opens <= window.latest &&
      axis.mark(`window${window.latest > axis.to ? ' open-high' : ''}`, opens, window.latest),
    wait && wait.since <= now && waitMarks(wait, wait.event === row.from ? '' : 'its end ', now, axis),
    hasEnded && link?.heardAt !== undefined && axis.mark('report', end, Math.min(now, link.heardAt)),
    hasStarted && axis.mark(shape, start, hasEnded ? end : now),
  ];
  const until = kind === 'event' ? '' : hasEnded ? ` to ${rounded(end)}` : ' onwards';
  return { marks, says: hasStarted ? rounded(start) + until : 'not yet' };
}

function waitMarks(
  { observed, since, until, lifted, isIgnored }: Held,
  subject: string,
  now: number,
  axis: Track,
): Content {
  const text = `${subject}${isIgnored ? 'should wait' : 'waits'} for ${observed}, or until ${rounded(until)}`;
  const isLate = axis.share(since) > 0.5;
  return [
    axis.mark('wait', since, now < lifted ? until : lifted),
    axis.mark('wait-end', until),
    isLate
      ? axis.mark('words above before', axis.from, until, text)
      : axis.mark('words above', since, axis.to, text),
  ];
}

function limitRow(row: LimitRow, { rows, axis, unit, now, showsFuture }: Timeline): Drawn {
  const { since, event, earliest, latest, at } = row;
  const hasBegun = since <= now;
  const hasCome = at <= now;
  const lost = isLost(row, now);
  if (Number.isNaN(since) || (!hasBegun && !showsFuture)) return { marks: null, says: 'not yet begun' };
  const from = Math.max(since, earliest);
  const sides = `${earliest < since ? ' open-low' : ''}${latest > axis.to ? ' open-high' : ''}`;
  const [missFrom, missTo] = at < earliest ? [at, earliest] : [latest, hasCome ? at : Math.min(now, axis.to)];
  const miss = hasCome
    ? `${withUnit(measured(Number((missTo - missFrom).toFixed(9))), unit)} too ${at < earliest ? 'early' : 'late'}`
    : 'overdue';
  // A miss is taken to be the dispatcher's, so one by an event that nature times has to name that event.
  const isObserved = rows.some((other) => other.kind === 'nature' && other.to === event);
  const marks = [
    axis.mark(`allowed${sides}${hasBegun ? '' : ' future'}`, Math.min(from, latest), latest),
    lost && [
      axis.mark('miss', missFrom, missTo),
      axis.words(
        'bad',
        Math.min(missFrom, from),
        Math.max(missTo, latest),
        isObserved ? `${event} came ${miss}` : miss,
      ),
    ],
    hasCome && axis.mark('met', at),
  ];
  const allows =
    latest === Infinity
      ? `from ${rounded(from)}`
      : `${rounded(Math.min(from, latest))} to ${rounded(latest)}`;
  const state = lost ? `, and is broken: ${miss}` : hasCome ? ', and is met' : '';
  return { marks, says: `allows ${event} ${allows}${state}`, isLost: lost };
}
