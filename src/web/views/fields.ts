import { type Content, type Markup, markup } from '../../report/charts/markup.js';
import { NATURE_NAMES } from '../../nature/nature.js';
import { DEFAULT_SEED } from '../../nature/random.js';
import { find } from '../dom.js';
import type { StageSettings } from '../worker/stage.js';
import type { Checked } from './view.js';

export function menu(label: string, name: string, choices: readonly string[], chosen = choices[0]): Markup {
  const options = choices.map(
    (choice) => markup`<option${choice === chosen && ' selected'}>${choice}</option>`,
  );
  return markup`<label>${label} <select name="${name}">${options}</select></label>`;
}

export const NATURE_FIELD = menu('Nature', 'nature', [...NATURE_NAMES, 'overrun:0.05']);
export const SEED_FIELD = markup`<label>Seed <input name="seed" value="${DEFAULT_SEED}" size="4"></label>`;
export const FORCE_FIELD = markup`<label class="force"><input type="checkbox" name="force"> Force</label>`;

export function field(panel: HTMLElement, name: string): HTMLInputElement {
  return find(`[name="${name}"]`, panel);
}

/** Offers to force only where that would make a difference. */
export function offerForce(panel: HTMLElement, { plan, conflict }: Checked): void {
  const matters =
    conflict !== null || plan.constraints.some(({ distribution }) => distribution?.truncate === false);
  find('.force', panel).hidden = !matters;
  field(panel, 'force').checked &&= matters;
}

/** The settings that every run has. A panel with no menu of natures leaves nature to the user. */
export function sharedSettings(panel: HTMLElement): Pick<StageSettings, 'nature' | 'seed' | 'force'> {
  return {
    nature: (panel.querySelector<HTMLSelectElement>('[name="nature"]')?.value ??
      'user') as StageSettings['nature'],
    seed: field(panel, 'seed').value,
    force: field(panel, 'force').checked,
  };
}

/** Takes the user to a line of the text. */
export function lineButton({ line }: { line?: number }): Content {
  return (
    line !== undefined &&
    markup`<button class="line" data-line="${line}" aria-label="Go to line ${line}">${line}</button>`
  );
}
