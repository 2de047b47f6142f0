import { POLICY_NAMES, type PolicyName } from '../../dispatch/policies/policy.js';
import type { Plan } from '../../plan/plan.js';
import { rounded, withUnit } from '../../plan/words.js';
import { type Content, headline, markup, note } from '../../report/charts/markup.js';
import { failureAccount } from '../../report/html/verdict.js';
import { replayCommand } from '../../report/replay-command.js';
import { Background } from '../background.js';
import { find, onClick, problemText, setAvailable, show } from '../dom.js';
import { drawClock, drawLog, drawStates, drawTimeline, drawWindows } from '../draw/scene.js';
import type { Scene } from '../worker/scene.js';
import type { StageSettings } from '../worker/stage.js';
import { field, FORCE_FIELD, menu, NATURE_FIELD, offerForce, SEED_FIELD, sharedSettings } from './fields.js';
import type { Checked, View } from './view.js';

const SPEEDS = ['0.25×', '0.5×', '1×', '2×', '4×', '16×'];
/** A hidden tab gets no frames, and should not leap ahead when it is seen again. */
const LONGEST_FRAME_SECONDS = 0.1;
const MOST_PINNED = 12;

const CHALLENGE =
  'You are nature: end each uncertain activity when you like, within its bounds, and try to break the plan. ' +
  'The clock stops whenever you have a new choice. On a controllable plan only greedy and fixed can be beaten.';

/** A run on a timeline, with durations either drawn from a seed or chosen by the user. */
export class RunView implements View {
  private readonly background = new Background();
  private plan!: Plan;
  private settings!: StageSettings;
  private scene: Scene | undefined;
  private playing = false;
  /** The clock was running when it stopped for the user's move, so it goes on after that move. */
  private resumeAfterMove = false;
  /** The worker holds the run, so each request waits for the one before. */
  private queue: Promise<void> = Promise.resolve();
  private frame = 0;

  constructor(
    private readonly panel: HTMLElement,
    private readonly userIsNature: boolean,
  ) {
    const runField = markup`<label>Run <input name="run" type="number" min="0" value="0"></label>`;
    show(
      panel,
      markup`${userIsNature && note(CHALLENGE)}
      <div class="controls settings">
        ${menu('Policy', 'policy', POLICY_NAMES)}${!userIsNature && NATURE_FIELD}${SEED_FIELD}${!userIsNature && runField}${FORCE_FIELD}
      </div>
      <div class="controls">
        <button class="play primary">Play</button><button class="one-step">Step</button>
        <button class="finish">To the end</button><button class="restart">Restart</button>
        ${menu('Speed', 'speed', SPEEDS, '1×')}<div class="clock"></div>
      </div>
      <div class="statechart"></div><div class="moves" aria-live="polite"></div>
      <div class="timeline"></div><div class="outcome" role="status"></div>
      <div class="columns"><div class="windows"></div><div class="log"></div></div>`,
    );
    const manually = (job: 'step' | 'finishRun') => (): void => {
      this.pause();
      this.request(() => this.background.ask(job));
    };
    this.part('settings').onchange = this.part('restart').onclick = () => this.restart();
    this.part('play').onclick = () => (this.playing ? this.pause() : this.play());
    this.part('one-step').onclick = manually('step');
    this.part('finish').onclick = manually('finishRun');
    onClick(panel, 'end', (event) => {
      this.request(() => this.background.ask('endLink', event));
      if (this.resumeAfterMove) this.play();
    });
  }

  open(checked: Checked): void {
    this.plan = checked.plan;
    offerForce(this.panel, checked);
    this.restart();
  }

  replay(settings: StageSettings): void {
    for (const name of ['policy', 'nature', 'seed', 'run'] as const)
      field(this.panel, name).value = String(settings[name]);
    field(this.panel, 'force').checked = settings.force;
    this.restart();
    this.play();
    this.part('play').focus();
  }

  pause(): void {
    this.playing = this.resumeAfterMove = false;
    cancelAnimationFrame(this.frame);
    show(this.part('play'), 'Play');
  }

  private play(): void {
    if (this.scene?.result) this.restart();
    this.pause();
    this.playing = true;
    show(this.part('play'), 'Pause');
    let last = performance.now();
    const tick = (): void => {
      this.frame = requestAnimationFrame(tick);
      if (this.background.busy) return;
      const seconds = Math.min(LONGEST_FRAME_SECONDS, (performance.now() - last) / 1000);
      last = performance.now();
      this.request(() =>
        this.background.ask('advance', seconds * parseFloat(field(this.panel, 'speed').value)),
      );
    };
    this.frame = requestAnimationFrame(tick);
  }

  private restart(): void {
    const { panel } = this;
    this.pause();
    this.scene = undefined;
    this.settings = {
      ...sharedSettings(panel),
      policy: field(panel, 'policy').value as PolicyName,
      run: this.userIsNature ? 0 : Number(field(panel, 'run').value),
    };
    panel.ariaBusy = 'true';
    this.queue = this.draw(this.background.ask('startRun', this.plan, this.settings));
  }

  private request(ask: () => Promise<Scene>): void {
    this.queue = this.queue.then(() => this.scene && this.draw(ask()));
  }

  private async draw(coming: Promise<Scene>): Promise<void> {
    try {
      this.drawScene((this.scene = await coming));
    } catch (error) {
      this.pause();
      for (const name of ['clock', 'statechart', 'timeline', 'moves', 'windows', 'log'])
        show(this.part(name), null);
      show(this.part('outcome'), problemText(error));
    }
    this.panel.ariaBusy = 'false';
  }

  private drawScene(scene: Scene): void {
    const { plan, playing } = this;
    if (playing && (scene.result || scene.yourMove)) {
      this.pause();
      this.resumeAfterMove = scene.yourMove;
    }
    const focusedMove = this.panel.querySelector<HTMLElement>('[data-end]:focus')?.dataset.end;
    const parts = {
      clock: drawClock(plan, scene),
      statechart: drawStates(scene),
      timeline: drawTimeline(plan, scene),
      moves: this.userIsNature && moves(scene),
      outcome: this.outcome(scene),
      windows: drawWindows(plan, scene),
      log: drawLog(scene),
    };
    for (const [name, content] of Object.entries(parts)) show(this.part(name), content);
    for (const name of ['one-step', 'finish']) setAvailable(this.part(name), !scene.result);
    if (focusedMove !== undefined) {
      (this.panel.querySelector<HTMLElement>(`[data-end="${focusedMove}"]`) ?? this.part('play')).focus();
    }
    if (scene.result && scene.state !== 'rejected') this.part('outcome').scrollIntoView({ block: 'nearest' });
  }

  private outcome({ result, state }: Scene): Content {
    const { plan, settings, userIsNature } = this;
    if (!result) return null;
    if (state === 'rejected') {
      return [
        headline(false, 'Rejected', 'The plan is not controllable.'),
        note('Tick "Force" to dispatch it anyway.'),
      ];
    }
    const pins = userIsNature ? Object.entries(result.durations) : [];
    const replay = { ...settings, file: plan.file!, ...(userIsNature && { nature: 'plan' }) };
    const finish = `Every constraint held; it ended at ${withUnit(rounded(result.makespan ?? 0), plan.unit)}.`;
    return [
      result.failure
        ? [
            headline(false, userIsNature ? 'You broke the plan' : 'The run failed'),
            failureAccount(result.failure),
          ]
        : headline(true, userIsNature ? 'The plan held' : 'The run succeeded', finish),
      pins.length <= MOST_PINNED &&
        markup`<code class="command">${replayCommand(replay, settings.run, pins)}</code>`,
    ];
  }

  private part(name: string): HTMLElement {
    return find(`.${name}`, this.panel);
  }
}

/** These hold no running time, since a button that is redrawn under the pointer loses its click. */
function moves({ links, now, yourMove }: Scene): Content {
  const buttons = links.map(({ name, end, earliest, latest }) => {
    const range = `${rounded(earliest)} to ${rounded(latest)}`;
    return markup`<button data-end="${end}"${now < earliest && ' disabled'}>End <strong>${name}</strong> now <small>· ${range}</small></button>`;
  });
  return [buttons, yourMove && note('Your move. Play or Step lets it run on.')];
}
