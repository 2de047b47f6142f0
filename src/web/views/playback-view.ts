import { POLICY_NAMES, type PolicyName } from '../../dispatch/policies/policy.js';
import type { RunOptions } from '../../execute/run.js';
import { DEFAULT_SEED } from '../../nature/random.js';
import { toUnits } from '../../plan/time.js';
import { type Content, markup } from '../../report/charts/markup.js';
import { roundStep } from '../../report/charts/scale.js';
import { replayCommand } from '../../report/replay-command.js';
import { onClick } from '../dom.js';
import { Axis, tidy } from '../draw/axis.js';
import { drawClock, drawLog, drawStates, drawWindows } from '../draw/run-panels.js';
import { drawTimeline, timelineKey } from '../draw/timeline.js';
import type { Rescue } from '../worker/run/recorder.js';
import { isLost, type Recording, type Row } from '../worker/run/recording.js';
import {
  canForce,
  explainedMenu,
  forceBox,
  menu,
  numberIn,
  pager,
  setter,
  textField,
  wholeIn,
} from './fields.js';
import { glossary, POLICIES } from './glossary.js';
import { Player } from './player.js';
import { pageAt, ROWS_A_PAGE, stretchOf } from './row-pages.js';
import { rejection, runOutcome } from './run-outcome.js';
import { PlanView } from './view.js';

const SPEEDS = ['0.25×', '0.5×', '1×', '2×', '4×', '16×'];
const SECONDS_A_PAGE = 20;
const MOMENTS_A_RUN = 500;
const MOST_PINNED = 12;
/** A setting of this name and a link's holds the duration that the user gave it. */
export const TOOK = 'took:';

/** A recorded run on a timeline, which can be played, stepped and scrubbed both ways. */
export abstract class PlaybackView extends PlanView {
  /** Null for a plan that is rejected. */
  protected recording: (Recording & { rescue: Rescue | null }) | null | undefined;
  protected readonly player = new Player((seconds) => this.advance(seconds));
  /** It only grows during a drag, so that the axis holds still. */
  private span = 0;
  private owed = 0;

  protected abstract readonly userIsNature: boolean;
  protected abstract nature(): string;
  /** The times at which playing stops by itself. */
  protected abstract stops(recording: Recording): number[];
  protected abstract extras(): {
    intro?: Content;
    fields?: Content;
    moves?: Content;
    handle?: (row: Row, axis: Axis) => Content;
  };

  constructor(panel: HTMLElement) {
    super(panel, { policy: 'earliest', nature: 'plan', seed: DEFAULT_SEED, run: '0', speed: '1×' });
    onClick(panel, 'play', () => (this.player.isPlaying ? this.pause() : this.play()));
  }

  override pause(): void {
    if (!this.player.isPlaying) return;
    this.player.pause();
    this.draw();
  }

  protected isAboutThePlan = (name: string): boolean => /^(time$|page$|took:)/.test(name);

  protected begin(): void {
    this.player.pause();
    this.background.cancel();
    this.span = 0;
    this.record();
  }

  protected changed(name: string): void {
    if (name === 'time') {
      this.player.pause();
      delete this.settings.page;
    } else if (name !== 'speed' && name !== 'page') this.record(name.startsWith(TOOK));
  }

  protected record(keepsAxis = false): void {
    this.load(
      this.background.askNext('record', this.checked, this.options(), this.userIsNature),
      (recording) => {
        this.recording = recording;
        this.span = Math.max(keepsAxis ? this.span : 0, recording?.span ?? 0);
        if (!recording) this.player.pause();
      },
    );
  }

  protected get pins(): [link: string, duration: number][] {
    return Object.entries(this.settings).flatMap(([name, value]) =>
      name.startsWith(TOOK) ? [[name.slice(TOOK.length), Number(value)]] : [],
    );
  }

  private options(): RunOptions & { policy: PolicyName; seed: string; run: number; force: boolean } {
    return {
      ...{ policy: this.get('policy') as PolicyName, nature: this.nature() as RunOptions['nature'] },
      ...{ seed: this.get('seed'), run: Number(this.get('run')), durations: Object.fromEntries(this.pins) },
      force: this.get('force') !== '' && canForce(this.checked),
    };
  }

  /** A run opens at its end, unless it is the user's to make. */
  protected get now(): number {
    const { start, end } = this.recording!;
    return numberIn(this.get('time'), start, end) ?? (this.userIsNature ? start : end);
  }

  /** Stopping only on round numbers keeps the user's durations short to write. */
  private get grain(): number {
    const pages = Math.ceil(this.recording!.rows.length / ROWS_A_PAGE);
    return Math.max(
      toUnits(1, this.checked.plan.tick),
      tidy(roundStep((this.span || 1) / MOMENTS_A_RUN / pages)),
    );
  }

  protected play(): void {
    if (this.recording && this.now === this.recording.end) this.rewind();
    delete this.settings.page;
    this.player.play();
    this.draw();
  }

  protected rewind(): void {
    this.settings.time = '0';
  }

  private advance(seconds: number): void {
    const { recording } = this;
    if (!recording || this.background.busy) return;
    const { now, grain } = this;
    const pace = (this.span / Math.ceil(recording.rows.length / ROWS_A_PAGE) || 1) / SECONDS_A_PAGE;
    const wanted = now + this.owed + seconds * pace * (numberIn(this.get('speed')) ?? 1);
    const stop = this.stops(recording).reduce(
      (first, time) => (time > now && time < first ? time : first),
      recording.end,
    );
    const until = Math.min(stop, Math.max(now, tidy(Math.floor(wanted / grain) * grain)));
    this.owed = until === stop ? 0 : wanted - until;
    this.settings.time = String(until);
    if (until === stop) this.player.pause();
    this.draw();
  }

  protected content(): Content {
    const { recording, checked } = this;
    const { intro, fields } = this.extras();
    const rejected = recording === null && [
      drawStates('rejected'),
      markup`<div class="outcome">${rejection(checked, 'Rejected')}</div>`,
    ];
    return markup`${intro}<div class="settings">
        ${explainedMenu('Policy', 'policy', POLICY_NAMES, this.get('policy'), POLICIES)}${fields}
        ${textField('Seed', 'seed', this.get('seed'))}${forceBox(checked, this.get('force') !== '')}
      </div>
      <div>${this.problem}${rejected}${recording && this.scene(recording)}</div>
      ${glossary('dispatcher', 'policy', 'nature', 'seed', 'enabled', 'safe window', 'wait', 'on track')}`;
  }

  private scene(recording: NonNullable<typeof this.recording>): Content {
    const { now, checked, userIsNature, grain } = this;
    const { start, end, rows, moments, log } = recording;
    const isOver = now === end;
    const moment = isOver ? undefined : moments.findLast(({ time }) => time <= now);
    const hasLost = rows.some((row) => row.kind === 'limit' && isLost(row, now));
    const state = isOver ? recording.state : hasLost ? 'broken' : (moment?.status ?? 'onTrack');

    const times = [
      start,
      end,
      ...log.map(({ time }) => time),
      ...moments.map(({ time }) => time),
      ...this.stops(recording),
    ]
      .filter((time) => time >= start && time <= end)
      .sort((a, b) => a - b);
    const page = wholeIn(this.get('page'), 0, Math.ceil(rows.length / ROWS_A_PAGE) - 1) ?? pageAt(rows, now);
    const shown = rows.slice(page * ROWS_A_PAGE, (page + 1) * ROWS_A_PAGE);
    const whole = new Axis(0, tidy(Math.ceil(this.span / grain) * grain));
    const axis = shown.length < rows.length ? new Axis(...stretchOf(shown)) : whole;
    const { moves, handle } = this.extras();
    const timeline = drawTimeline({
      ...{
        rows: shown,
        axis,
        unit: checked.plan.unit,
        now,
        windows: moment?.windows,
        showsFuture: !userIsNature,
      },
      handle: (row) => handle?.(row, axis),
      scrubber: [
        whole.mark('rail', start, end),
        whole.slider('scrubber', 'time', 'Time', [0, whole.to], now, { step: grain }),
      ],
    });
    return markup`<div class="controls">
        <button class="primary" data-play="">${this.player.isPlaying ? 'Pause' : 'Play'}</button>
        ${setter('Restart', 'time', now > start ? start : undefined)}
        ${setter(
          'Back',
          'time',
          times.findLast((time) => time < now),
        )}
        ${setter(
          'Step',
          'time',
          times.find((time) => time > now),
        )}
        ${setter('To the end', 'time', isOver ? undefined : end)}
        ${menu('Speed', 'speed', SPEEDS, this.get('speed'))}
      </div>
      <div class="clock">${drawClock(checked.plan, now, moment)}${drawStates(state)}</div>
      <div class="moves" aria-live="polite">${moves}</div>
      ${timeline}<div>${pager('rows', page, ROWS_A_PAGE, rows.length)}</div>${timelineKey(shown, true)}
      <div class="outcome" role="status">${isOver && [runOutcome(checked, recording, userIsNature), this.command()]}</div>
      <div class="columns"><div class="windows">${moment && drawWindows(moment, now)}</div><div class="log">${drawLog(log, now)}</div></div>`;
  }

  private command(): Content {
    const { pins } = this;
    const { file, reading = {} } = this.checked.source;
    const flags = Object.entries(reading).flatMap(([name, value]) => [`--${name}`, value]);
    const options = this.options();
    const command = replayCommand({ ...options, nature: this.nature(), file, flags }, options.run, pins);
    return pins.length <= MOST_PINNED && markup`<code class="command">${command}</code>`;
  }
}
