import { listed, rounded, withUnit } from '../../base/words.js';
import { datesOf } from '../../plan/dates/dates.js';
import type { Plan } from '../../plan/plan.js';
import { type Content, dataTable, markup, type Markup, note } from '../../report/charts/markup.js';
import { pager } from '../views/fields.js';
import type { Range } from '../../explain/margins.js';
import { isLost, type LogEntry, type Moment, type Recording, type Row } from '../worker/run/recording.js';
import { drawTimeline, timelineKey } from './timeline.js';
import { denoise, Track } from './track.js';

export interface Scene {
  readonly now: number;
  /** `span` is the length of the time axis, and `grain` is the step of its slider. */
  readonly span: number;
  readonly grain: number;
  /** The page of rows to show. By default, the page follows the run. */
  readonly page?: number;
  readonly showsFuture?: boolean;
  readonly moves?: Content;
  readonly outcome?: Content;
  readonly handle?: (row: Row, axis: Track) => Content;
}

/** Draws one moment of a recorded run: the clock, the timeline, the enabled events and the log. */
export function drawScene(plan: Plan, recording: Recording, scene: Scene): Content {
  const { now, span, grain, showsFuture, moves, outcome, handle } = scene;
  const { start, end, rows, moments, log } = recording;
  const moment = now < end ? moments.findLast(({ time }) => time <= now) : undefined;
  const hasLost = rows.some((row) => row.kind === 'limit' && isLost(row, now));
  const state = now >= end ? recording.state : hasLost ? 'broken' : (moment?.status ?? 'onTrack');

  const { count, size } = pagesOf(rows);
  const page = Math.min(count - 1, scene.page ?? pageAt(rows, now));
  const shown = rows.slice(page * size, (page + 1) * size);
  const whole = new Track(0, denoise(Math.ceil(span / grain) * grain));
  const axis = count > 1 ? new Track(...stretchOf(shown)) : whole;
  const scrubber = [
    whole.mark('rail', start, end),
    whole.slider('scrubber', 'time', 'Time', [0, whole.to], now, { step: grain }),
  ];
  const timeline = drawTimeline({
    rows: shown,
    axis,
    unit: plan.unit,
    now,
    windows: moment?.windows,
    showsFuture,
    handle: (row) => handle?.(row, axis),
    scrubber: count === 1 && scrubber,
  });
  // Each page has its own axis, so the slider for the whole run is drawn separately.
  const paging = count > 1 && [
    markup`<div class="whole-run"><span class="note">time</span><div class="track">${scrubber}</div></div>`,
    pager('rows', page, size, rows.length),
  ];
  return markup`<div class="clock">${drawClock(plan, now, moment)}${drawStates(state)}</div>
    <div class="moves" aria-live="polite">${moves}</div>
    <div>${paging}</div>${timeline}${timelineKey(shown, now < end)}
    <div class="outcome" role="status">${outcome}</div>
    <div class="columns"><div class="windows">${moment && drawWindows(moment, now)}</div><div class="log">${drawLog(log, now)}</div></div>`;
}

const MOST_WINDOWS = 8;
const MOST_LOGGED = 50;

const UNDER_WAY = { onTrack: 'on track', atRisk: 'at risk', broken: 'broken' };
const OVER = { completed: 'completed', failed: 'failed', rejected: 'rejected' };

/** Draws the states of the dispatcher's statechart that a rehearsal can reach, and marks the current one. */
export function drawStates(state: string): Markup {
  const chips = (states: Record<string, string>): Content =>
    Object.entries(states).map(
      ([name, words]) =>
        markup`<span class="state ${name}"${name === state && markup` aria-current="true"`}>${words}</span>`,
    );
  return markup`<div class="states" role="group" aria-label="The dispatcher's state">${chips(UNDER_WAY)}<span aria-hidden="true">→</span>${chips(OVER)}</div>`;
}

/** Draws the current time and the dispatcher's next planned action. */
function drawClock(plan: Plan, now: number, moment: Moment | undefined): Content {
  const { decision } = moment ?? {};
  const intent = decision ? `Next: ${decision.event} at ${rounded(decision.at)}` : 'Waiting for nature';
  return [
    markup`<strong class="time">${withUnit(rounded(now), plan.unit)}</strong>`,
    markup`<span class="note">${datesOf(plan)?.dateOf(now).replace('T', ' ')}</span>`,
    markup`<span class="intent">${moment && intent}</span>`,
  ];
}

function drawWindows({ windows }: Moment, now: number): Content {
  if (!windows) return null;
  const rows = windows
    .slice(0, MOST_WINDOWS)
    .map(({ event, earliest, latest, waits }) => [
      event,
      rounded(Math.max(now, earliest)),
      latest === Infinity ? '∞' : rounded(latest),
      listed(
        waits.flatMap(({ observed, until }) => (until > now ? `${observed} (until ${rounded(until)})` : [])),
      ),
    ]);
  return markup`<h3>Enabled events</h3>${
    rows.length > 0
      ? dataTable(['Event', 'Earliest', 'Latest', 'Waits for'], rows, 'lrr')
      : note('None, until an uncertain duration ends.')
  }${windows.length > rows.length && note(`These are the soonest ${MOST_WINDOWS}.`)}`;
}

function drawLog(log: readonly LogEntry[], now: number): Content {
  const count = log.findLastIndex(({ time }) => time <= now) + 1;
  const rows = log
    .slice(Math.max(0, count - MOST_LOGGED), count)
    .reverse()
    .map(({ time, type, event, reason }) => [
      rounded(time),
      markup`<span class="verb">${type}</span>`,
      markup`<strong>${event}</strong> <small>${reason}</small>`,
    ]);
  return (
    rows.length > 0 &&
    markup`<h3>What happened, latest first</h3>${dataTable(['Time', 'What', 'Event, and why'], rows, 'r')}`
  );
}

const MOST_ROWS = 20;

/** Splits the timeline's rows into pages of nearly equal size. */
export function pagesOf({ length }: readonly Row[]): { count: number; size: number } {
  const size = Math.ceil(length / Math.ceil(length / MOST_ROWS)) || 1;
  return { count: Math.ceil(length / size) || 1, size };
}

/** Returns the page of the activity or event that started most recently. */
export function pageAt(rows: readonly Row[], now: number): number {
  const starts = rows.map((row) => (row.kind !== 'limit' && row.start <= now ? row.start : -Infinity));
  const latest = starts.reduce((best, start, at) => (start > starts[best] ? at : best), 0);
  return Math.floor(latest / pagesOf(rows).size);
}

/** Returns the time range that a page of rows needs, allowing for each uncertain duration's maximum. */
function stretchOf(rows: readonly Row[]): Range {
  const times = rows
    .flatMap((row) => (row.kind === 'limit' ? row.at : [row.start, row.end, row.link?.latest ?? NaN]))
    .filter(Number.isFinite);
  return times.length > 0 ? [Math.min(...times), Math.max(...times)] : [0, 1];
}
