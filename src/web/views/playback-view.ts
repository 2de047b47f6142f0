import { POLICY_NAMES, type PolicyName } from '../../dispatch/policies/policy.js';
import { DEFAULT_SEED } from '../../nature/random.js';
import { toUnits } from '../../plan/time.js';
import { type Content, markup } from '../../report/charts/markup.js';
import { roundStep } from '../../report/charts/scale.js';
import { replayCommand } from '../../report/replay-command.js';
import type { RunOptions } from '../../run/run.js';
import { onClick } from '../dom.js';
import { drawScene, drawStates, pagesOf, type Scene } from '../draw/scene.js';
import { denoise } from '../draw/track.js';
import type { Rescue } from '../worker/run/recorder.js';
import type { Recording } from '../worker/run/recording.js';
import { canForce, explainedMenu, forceBox, menu, numberIn, setter, textField, wholeIn } from './fields.js';
import { POLICY_WORDS } from '../../report/text/method-text.js';
import { glossary } from './glossary.js';
import { drawRejection, runOutcome } from './run-outcome.js';
import { PlanView } from './view.js';

const SPEEDS = ['0.25×', '0.5×', '1×', '2×', '4×', '16×'];
const SECONDS_A_PAGE = 20;
const MOMENTS_A_RUN = 500;
const MOST_PINNED = 12;
/** This prefix and an uncertain duration's name make the name of the setting that holds the duration chosen by the user. */
export const PIN_PREFIX = 'took:';

export interface PlaybackExtras extends Pick<Scene, 'moves' | 'handle'> {
  readonly intro?: Content;
  readonly fields?: Content;
}

/** The base of the tabs that show a recorded run on a timeline, which can be played, stepped and scrubbed. */
export abstract class PlaybackView extends PlanView {
  /** The recorded run. It is null if the plan was rejected, and undefined if there is no result. */
  protected recording: (Recording & { rescue: Rescue | null }) | null | undefined;
  protected readonly player = new Player((seconds) => this.advance(seconds));
  /** The length of the time axis. During a drag it can grow but not shrink, so that the axis stays steady. */
  private span = 0;
  private carriedTime = 0;

  protected abstract readonly userIsNature: boolean;
  protected abstract nature(): string;
  /** The times at which playback pauses by itself. */
  protected abstract stops(recording: Recording): number[];
  protected abstract extras(): PlaybackExtras;

  constructor(panel: HTMLElement) {
    super(panel, { policy: 'earliest', nature: 'plan', seed: DEFAULT_SEED, run: '0', speed: '1×' });
    onClick(panel, 'play', () => (this.player.isPlaying ? this.pause() : this.play()));
  }

  override pause(): void {
    if (!this.player.isPlaying) return;
    this.player.pause();
    this.draw();
  }

  protected override dependsOnPlan = (name: string): boolean => /^(time$|page$|took:)/.test(name);

  protected begin(): void {
    this.player.pause();
    this.background.cancel();
    this.span = 0;
    this.record();
  }

  protected override changed(name: string): void {
    if (name === 'time') {
      this.player.pause();
      delete this.settings.page;
    } else if (name !== 'speed' && name !== 'page') this.record(name.startsWith(PIN_PREFIX));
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
      name.startsWith(PIN_PREFIX) ? [[name.slice(PIN_PREFIX.length), Number(value)]] : [],
    );
  }

  private options(): RunOptions & { policy: PolicyName; seed: string; run: number; force: boolean } {
    return {
      policy: this.get('policy') as PolicyName,
      nature: this.nature() as RunOptions['nature'],
      seed: this.get('seed'),
      run: Number(this.get('run')),
      durations: Object.fromEntries(this.pins),
      force: this.get('force') !== '' && canForce(this.checked),
    };
  }

  /** The time shown. By default it is the end of the run, or the start if the user plays nature. */
  protected get now(): number {
    const { start, end } = this.recording!;
    return numberIn(this.get('time'), start, end) ?? (this.userIsNature ? start : end);
  }

  /** The step of the clock. It is a round number, so that the durations that the user picks are round too. */
  private get grain(): number {
    const pages = pagesOf(this.recording!.rows).count;
    return Math.max(
      toUnits(1, this.checked.plan.tick),
      denoise(roundStep((this.span || 1) / MOMENTS_A_RUN / pages)),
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
    const pace = (this.span / pagesOf(recording.rows).count || 1) / SECONDS_A_PAGE;
    const wanted = now + this.carriedTime + seconds * pace * (numberIn(this.get('speed')) ?? 1);
    const stop = this.stops(recording).reduce(
      (first, time) => (time > now && time < first ? time : first),
      recording.end,
    );
    const until = Math.min(stop, Math.max(now, denoise(Math.floor(wanted / grain) * grain)));
    this.carriedTime = until === stop ? 0 : wanted - until;
    this.settings.time = String(until);
    if (until === stop) this.player.pause();
    if (until === recording.end && !this.userIsNature) delete this.settings.time;
    this.draw();
  }

  protected content(): Content {
    const { recording, checked } = this;
    const { intro, fields } = this.extras();
    const rejected = recording === null && [
      drawStates('rejected'),
      markup`<div class="outcome">${drawRejection(checked, 'Rejected')}</div>`,
    ];
    return markup`${intro}<div class="settings">
        ${explainedMenu('Policy', 'policy', POLICY_NAMES, this.get('policy'), POLICY_WORDS)}${fields}
        ${textField('Seed', 'seed', this.get('seed'))}${forceBox(checked, this.get('force') !== '')}
      </div>
      <div>${this.problem}${rejected}${recording && this.scene(recording)}</div>
      ${glossary('dispatcher', 'policy', 'nature', 'seed', 'enabled', 'safe window', 'wait', 'on track')}`;
  }

  private scene(recording: NonNullable<typeof this.recording>): Content {
    const { now, checked, userIsNature, grain, span } = this;
    const { start, end, moments, log } = recording;
    const times = [start, end, ...[...log, ...moments].map(({ time }) => time), ...this.stops(recording)]
      .filter((time) => time >= start && time <= end)
      .sort((a, b) => a - b);
    const before = times.findLast((time) => time < now);
    const after = times.find((time) => time > now);
    const outcome = now === end && [runOutcome(checked, recording, userIsNature), this.command()];
    const page = wholeIn(this.get('page'));
    return markup`<div class="controls">
        <button class="primary" data-play="">${this.player.isPlaying ? 'Pause' : 'Play'}</button>
        ${setter('Restart', 'time', now > start ? start : undefined)}${setter('Back', 'time', before)}
        ${setter('Step', 'time', after)}${setter('To the end', 'time', now < end ? end : undefined)}
        ${menu('Speed', 'speed', SPEEDS, this.get('speed'))}
      </div>${drawScene(checked.plan, recording, { ...this.extras(), now, span, grain, page, outcome, showsFuture: !userIsNature })}`;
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

/** A hidden browser tab gets no frames. This cap keeps playback from jumping when the tab is shown again. */
const LONGEST_FRAME_SECONDS = 0.1;

/** Calls `advance` with the seconds since the last frame, until it is paused. */
class Player {
  private frame: number | undefined;

  constructor(private readonly advance: (seconds: number) => void) {}

  get isPlaying(): boolean {
    return this.frame !== undefined;
  }

  play(): void {
    this.pause();
    let last = performance.now();
    const tick = (): void => {
      this.frame = requestAnimationFrame(tick);
      const seconds = Math.min(LONGEST_FRAME_SECONDS, (performance.now() - last) / 1000);
      last = performance.now();
      this.advance(seconds);
    };
    this.frame = requestAnimationFrame(tick);
  }

  pause(): void {
    if (this.frame !== undefined) cancelAnimationFrame(this.frame);
    this.frame = undefined;
  }
}
