import type { Change } from '../../explain/conflict.js';
import { syntaxOf } from '../../formats/detect-format.js';
import { activitiesOf } from '../../plan/activities.js';
import { InputError } from '../../plan/input-error.js';
import { alreadyBrokenWarning } from '../../plan/progress/rest-of-plan.js';
import { counted, exact, withUnit } from '../../plan/words.js';
import { type Content, headline, markup, note } from '../../report/charts/markup.js';
import { constraintList, explanation, fixList, leftOut, verdictHeadline } from '../../report/html/verdict.js';
import { changeText } from '../../report/text/conflict-text.js';
import { Background } from '../background.js';
import { find, onClick, problemText, show } from '../dom.js';
import { tidy } from '../draw/axis.js';
import { isSame } from '../store/source.js';
import { lineButton } from '../views/fields.js';
import type { Checked } from '../worker/checked.js';
import type { Rewritten } from '../worker/rewrite.js';
import type { Editor } from './editor.js';

const MOST_LISTED = 8;

/** The verdict under the editor, and the changes to the text that it offers. */
export class Verdict {
  private readonly background = new Background();
  private checked: Checked | undefined;
  /** Moves that are not yet in the text. A slider can be let go again before the last one is written. */
  private moves: Omit<Change, 'from'>[] = [];

  constructor(private readonly editor: Editor) {
    find('#to-yaml').onclick = () =>
      this.attempt(async () =>
        this.take(await this.background.ask('toYaml', editor.source), 'Converted to YAML.'),
      );
    find('#repair').onclick = () => this.attempt(() => this.repair());
    onClick(find('#verdict'), 'fix', (index) =>
      this.move(this.checked!.conflict!.fixes[Number(index)], 'Changed:'),
    );
    onClick(find('#verdict'), 'undo', () => {
      editor.undo();
      find('#verdict').focus();
    });
  }

  /** The text has changed, so nothing that was worked out for the old text may be written. */
  invalidate(): void {
    this.background.cancel();
    this.moves = [];
    this.tell(null);
    find('#verdict').ariaBusy = 'true';
  }

  /** With no title, it says nothing unless more than the number has changed. */
  move({ constraint, bound, to }: Omit<Change, 'from'>, title?: string): void {
    this.moves.push({ constraint, bound, to });
    this.attempt(async () =>
      this.take(await this.background.askNext('moveBounds', this.editor.source, this.moves), title),
    );
  }

  showVerdict(checked: Checked): void {
    const { plan, rest, conflict, orderings } = (this.checked = checked);
    const names = new Set(conflict?.constraints);
    this.editor.mark(rest.constraints.flatMap(({ name, line }) => (names.has(name) && line) || []));
    this.editor.names = { events: plan.events, activities: activitiesOf(plan).map(({ name }) => name) };
    const offer = (fix: Change, index: number): Content =>
      markup`<button data-fix="${index}" aria-label="Apply: ${changeText(fix)}">Apply</button> <span>${changeText(fix)}</span>`;
    const turns = orderings
      .slice(0, MOST_LISTED)
      .map(({ before, after, resource }) => markup`<li>${resource}: "${before}" before "${after}"</li>`);
    this.display(verdictHeadline(plan, conflict), [
      conflict
        ? [fixList(conflict, offer), markup`<h3>Why</h3>`, explanation(conflict)]
        : note(
            `Whatever durations nature picks within their bounds, a dispatcher can meet every constraint${plan.progress ? ' that is left' : ''}.`,
          ),
      turns.length > 0 &&
        markup`<details><summary>That is with ${counted(orderings.length, 'ordering')} added for its resources</summary><ul>${turns}</ul>${leftOut(orderings.length, turns.length)}</details>`,
      [...alreadyBrokenWarning(rest), ...plan.warnings].map((warning) => note(`Warning: ${warning}`)),
      plan.notes?.map(note),
    ]);
  }

  showError(error: Error): void {
    this.checked = undefined;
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
    find('#to-yaml').hidden =
      !this.checked || (syntaxOf(this.checked.source.text) === 'yaml' && !this.checked.plan.notes?.length);
    find('#verdict').ariaBusy = 'false';
  }

  private tell(news: Content): void {
    show(find('#changed'), news);
  }

  private attempt(change: () => Promise<void>): void {
    change().catch((error) => {
      this.moves = [];
      this.tell(problemText(error));
    });
  }

  private async repair(): Promise<void> {
    this.tell(note('Looking for the least repair…'));
    const result = await this.background.ask('repair', this.editor.source);
    const { repaired, optimal, cost, changes, obstacle, plan } = result;
    if (repaired && changes.length === 0) return this.tell(note('No bound needs to move.'));
    if (repaired) {
      const moved = tidy(changes.reduce((sum, { from, to }) => sum + Math.abs(to - from), 0));
      const least =
        tidy(cost) === moved
          ? 'No smaller change would do'
          : "Weighed by each constraint's cost, no change is cheaper";
      const size = `${counted(changes.length, 'bound')} by ${withUnit(exact(moved), plan.unit)}${changes.length > 1 ? ' in all' : ''}`;
      return this.take(
        result,
        `Repaired by moving ${size}. ${optimal ? least : 'A smaller repair may exist'}.`,
      );
    }
    this.tell(
      obstacle
        ? markup`<p><strong>No repair exists.</strong> These conflict, however far those that may move are moved:</p>
            ${constraintList(plan, obstacle.constraints, lineButton)}`
        : markup`<p><strong>No repair was found</strong> within the limit on work.</p>`,
    );
  }

  private take({ source, plan, changes, warnings }: Rewritten, title?: string): void {
    // A later move is on its way, and holds this one too.
    if (this.background.busy) return;
    const old = this.editor.source;
    const isInPlace = isSame({ ...old, text: source.text }, source);
    if (isInPlace) this.editor.edit(source.text);
    else this.editor.open(source);
    if (title === undefined && isInPlace && warnings.length === 0) return;

    const items = changes.slice(0, MOST_LISTED).map((change) => markup`<li>${changeText(change)}</li>`);
    const promises = changes.some(
      ({ constraint, bound, from, to }) =>
        to < from === (bound === 'max') &&
        plan.constraints.some(({ name, contingent }) => contingent && name === constraint),
    );
    this.tell([
      markup`<div class="strip"><strong>${title ?? 'Changed:'}</strong><button data-undo="">Undo this</button></div>`,
      items.length > 0 && markup`<ul>${items}</ul>`,
      leftOut(changes.length, items.length),
      promises && note('A narrowed link is a promise about nature: the plan is safe only while it is kept.'),
      changes.length > 0 &&
        source.file !== old.file &&
        note('The plan is now YAML, since this kind of file is never rewritten.'),
      warnings.map((warning) => note(`Warning: ${warning}`)),
    ]);
    if (title !== undefined) find('[data-undo]').focus();
  }
}
