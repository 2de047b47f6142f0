import type { Change } from '../../explain/conflict.js';
import { syntaxOf } from '../../formats/detect-format.js';
import { InputError } from '../../plan/input-error.js';
import type { Plan } from '../../plan/plan.js';
import { exact } from '../../plan/words.js';
import { type Content, headline, markup, note } from '../../report/charts/markup.js';
import { changeText } from '../../report/text/conflict-text.js';
import { constraintList, explanation, fixList, leftOut, verdictHeadline } from '../../report/html/verdict.js';
import { Background } from '../background.js';
import { find, onClick, problemText, show } from '../dom.js';
import type { Editor } from '../editor.js';
import { lineButton } from './fields.js';
import type { Checked } from './view.js';

const MOST_CHANGES = 8;

/** The verdict under the editor, and the changes to the text that it offers. */
export class VerdictView {
  private readonly background = new Background();
  private checked: Checked | undefined;

  constructor(private readonly editor: Editor) {
    const attempt = (change: (checked: Checked) => Promise<void>): void => {
      if (this.checked) change(this.checked).catch((error) => this.tell(problemText(error)));
    };
    find('#to-yaml').onclick = () => attempt(({ plan }) => this.convert(plan));
    find('#repair').onclick = () => attempt(({ plan }) => this.repair(plan));
    onClick(find('#verdict'), 'fix', (index) =>
      attempt(({ plan, conflict }) => this.apply(plan, [conflict!.fixes[index]], 'Changed:')),
    );
    onClick(find('#verdict'), 'undo', () => {
      editor.undo();
      find('#verdict').focus();
    });
  }

  /** The text has changed, so nothing offered for the old text may be applied. */
  invalidate(): void {
    this.checked = undefined;
    this.background.cancel();
    this.tell(null);
    find('#verdict').ariaBusy = 'true';
  }

  showVerdict(checked: Checked): void {
    const { plan, conflict } = (this.checked = checked);
    const names = new Set(conflict?.constraints);
    this.editor.mark(plan.constraints.flatMap(({ name, line }) => (names.has(name) && line) || []));
    const offer = (fix: Change, index: number): Content =>
      markup`<button data-fix="${index}" aria-label="Apply: ${changeText(fix)}">Apply</button> ${changeText(fix)}`;
    this.display(verdictHeadline(plan, conflict), [
      conflict
        ? [explanation(conflict), fixList(conflict, offer)]
        : note(
            'Whatever durations nature picks within their bounds, a dispatcher can meet every constraint.',
          ),
      plan.warnings.map((warning) => note(`Warning: ${warning}`)),
    ]);
  }

  showError(error: Error): void {
    const { line, reason } = error instanceof InputError ? error : { line: undefined, reason: error.message };
    this.editor.mark(line === undefined ? [] : [line], reason);
    this.display(
      headline(false, 'No verdict'),
      markup`<p>${line !== undefined && markup`Line ${lineButton({ line })}: `}${reason}</p>`,
    );
  }

  private display(verdict: Content, details: Content): void {
    show(find('#headline'), verdict);
    show(find('#details'), details);
    find('#repair').hidden = !this.checked?.conflict;
    find('#to-yaml').hidden = !this.checked || syntaxOf(this.editor.source.text) === 'yaml';
    find('#verdict').ariaBusy = 'false';
  }

  private tell(news: Content): void {
    show(find('#changed'), news);
  }

  private async repair(plan: Plan): Promise<void> {
    this.tell(note('Looking for the cheapest repair…'));
    const { repaired, optimal, cost, changes, obstacle } = await this.background.ask('repair', plan);
    if (repaired) {
      const rank = optimal ? 'No repair is cheaper' : 'A cheaper repair may exist';
      return this.apply(plan, changes, `Repaired at a cost of ${exact(cost)}. ${rank}.`);
    }
    this.tell(
      obstacle
        ? markup`<p><strong>No repair exists.</strong> These conflict, however far those that may move are moved:</p>
            ${constraintList(plan, obstacle.constraints, lineButton)}`
        : markup`<p><strong>No repair was found</strong> within the limit on work.</p>`,
    );
  }

  private async apply(plan: Plan, changes: readonly Change[], title: string): Promise<void> {
    const { text, warnings } = await this.background.ask(
      'applyChanges',
      this.editor.source.text,
      plan,
      changes,
    );
    this.editor.replace({ text });
    const items = changes.slice(0, MOST_CHANGES).map((change) => markup`<li>${changeText(change)}</li>`);
    const promises = plan.constraints.some(
      ({ name, contingent }) => contingent && changes.some(({ constraint }) => constraint === name),
    );
    this.offerUndo(title, warnings, [
      markup`<ul>${items}</ul>`,
      leftOut(changes.length, items.length),
      promises && note('A narrowed link is a promise about nature: the plan is safe only while it is kept.'),
    ]);
  }

  private async convert(plan: Plan): Promise<void> {
    const { text, warnings } = await this.background.ask('toYaml', plan);
    this.editor.replace({ text, file: this.editor.source.file.replace(/(\.\w+)?$/, '.yaml') });
    this.offerUndo('Converted to YAML.', warnings);
  }

  private offerUndo(title: string, warnings: readonly string[], details?: Content): void {
    this.tell([
      markup`<div class="strip"><strong>${title}</strong><button data-undo="">Undo this</button></div>`,
      details,
      warnings.map((warning) => note(`Warning: ${warning}`)),
    ]);
    find('[data-undo]').focus();
  }
}
