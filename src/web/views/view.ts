import type { Content } from '../../report/charts/markup.js';
import { Background } from '../background.js';
import { problemText, show } from '../dom.js';
import { connectZoom } from '../draw/viewport.js';
import type { Checked } from '../worker/checked.js';

export type Settings = Record<string, string>;

/**
 * One tab's panel, drawn from its settings and from what its worker last gave. Any field or button with a `name`
 * sets the setting of that name, so a link that holds the settings holds all that the panel shows.
 */
export abstract class View {
  /** Only those that have been set. */
  settings: Settings = {};
  protected readonly background: Background;
  protected problem: Content = null;

  constructor(
    protected readonly panel: HTMLElement,
    private readonly defaults: Settings = {},
    onProgress?: (done: number, total: number) => void,
  ) {
    this.background = new Background(onProgress);
    panel.addEventListener('input', ({ target }) => {
      const { name, type, checked, value } = target as HTMLInputElement;
      this.set(name, type === 'checkbox' ? (checked ? 'on' : '') : value);
    });
    panel.addEventListener('click', ({ target }) => {
      const button = (target as Element).closest<HTMLButtonElement>(
        'button[name]:not([aria-disabled="true"])',
      );
      if (button) this.set(button.name, button.value);
    });
  }

  /** Called when the panel goes out of sight, or the text has no plan. */
  pause(): void {}

  /** Takes the settings of a link. */
  restore(settings: Settings): void {
    this.settings = { ...settings };
  }

  protected get(name: string): string {
    return this.settings[name] ?? this.defaults[name] ?? '';
  }

  protected set(name: string, value: string): void {
    this.settings[name] = value;
    this.changed(name);
    this.draw();
  }

  protected forget(isForgotten: (name: string) => boolean): void {
    for (const name of Object.keys(this.settings).filter(isForgotten)) delete this.settings[name];
  }

  /** Asks the worker for whatever the new setting needs. */
  protected abstract changed(name: string): void;

  protected abstract content(): Content;

  protected draw(): void {
    show(this.panel, this.content());
    connectZoom(this.panel);
  }

  /** Dims the panel until the answer comes, and then draws it. A refusal gives no answer, and a `problem`. */
  protected load<Answer>(coming: Promise<Answer>, take: (answer: Answer | undefined) => void): void {
    const settle = (answer: Answer | undefined, problem: Content): void => {
      this.problem = problem;
      take(answer);
      this.draw();
      this.panel.ariaBusy = String(this.background.busy);
    };
    this.panel.ariaBusy = 'true';
    coming.then(
      (answer) => settle(answer, null),
      (error) => settle(undefined, problemText(error)),
    );
  }
}

/** A view of the plan in the editor. */
export abstract class PlanView extends View {
  protected checked!: Checked;
  private isRestored = false;

  override restore(settings: Settings): void {
    super.restore(settings);
    this.isRestored = true;
  }

  /** Called when the panel is in sight and has not yet had this plan. */
  open(checked: Checked): void {
    if (!this.isRestored) this.forget((name) => this.isAboutThePlan(name));
    this.isRestored = false;
    this.checked = checked;
    this.begin();
  }

  /** Does the setting lose its meaning with another plan? */
  protected abstract isAboutThePlan(name: string): boolean;

  protected abstract begin(): void;
}
