import { InputError } from '../../base/input-error.js';
import { counted, exact, withUnit } from '../../base/words.js';
import type { Change } from '../../explain/conflict.js';
import { isImported } from '../../formats/readers.js';
import { syntaxOf } from '../../formats/syntax.js';
import { activitiesOf } from '../../plan/activities.js';
import { alreadyBrokenWarning } from '../../plan/progress.js';
import { type Content, headline, markup, note } from '../../report/charts/markup.js';
import { constraintList, explanation, fixList, leftOut, verdictHeadline } from '../../report/html/verdict.js';
import { changeText } from '../../report/text/conflict-text.js';
import type { RepairResult } from '../../search/repair/repair.js';
import { Background } from '../background.js';
import { find, onClick, problemText, show } from '../dom.js';
import { denoise } from '../draw/track.js';
import { isSameSource } from '../store/source.js';
import { lineButton } from '../views/fields.js';
import type { Checked } from '../worker/checked.js';
import type { Rewritten } from '../worker/rewrite.js';
import type { Editor } from './editor.js';

/** The panel under the editor. It shows the verdict, and applies fixes and repairs to the text. */
export class Verdict {
  private readonly background = new Background();
  private checked: Checked | undefined;
  /**
   * Changes of bounds not yet written to the text. A slider can be released again before the last change is written.
   */
  private moves: Omit<Change, 'from'>[] = [];

  constructor(private readonly editor: Editor) {
    find('#to-yaml').onclick = () =>
      this.attempt(async () =>
        this.applyRewrite(await this.background.ask('toYaml', editor.source), 'Converted to YAML.'),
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

  /** Cancels pending changes when the text is edited, because they were computed for the old text. */
  invalidate(): void {
    this.background.cancel();
    this.moves = [];
    this.announce(null);
    find('#verdict').ariaBusy = 'true';
  }

  /**
   * Writes a new bound into the text. Without a title, the change is announced only if more than the number changed.
   */
  move({ constraint, bound, to }: Omit<Change, 'from'>, title?: string): void {
    this.moves.push({ constraint, bound, to });
    this.attempt(async () =>
      this.applyRewrite(await this.background.askNext('moveBounds', this.editor.source, this.moves), title),
    );
  }

  showVerdict(checked: Checked): void {
    const { plan, residual, conflict } = (this.checked = checked);
    const names = new Set(conflict?.constraints);
    this.editor.mark(residual.constraints.flatMap(({ name, line }) => (names.has(name) && line) || []));
    this.editor.names = { events: plan.events, activities: activitiesOf(plan).map(({ name }) => name) };
    this.display(verdictHeadline(plan, conflict), verdictDetails(checked));
  }

  showError(error: Error): void {
    this.checked = undefined;
    // An error in the ranges or the risks names its file, and is on no line of the editor.
    const isInText = error instanceof InputError && error.file === undefined;
    const { line, reason } = isInText ? error : { line: undefined, reason: error.message };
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
      !this.checked || (syntaxOf(this.checked.source.text) === 'yaml' && !isImported(this.checked.plan));
    find('#verdict').ariaBusy = 'false';
  }

  private announce(news: Content): void {
    show(find('#changed'), news);
  }

  private attempt(change: () => Promise<void>): void {
    change().catch((error) => {
      this.moves = [];
      this.announce(problemText(error));
    });
  }

  private async repair(): Promise<void> {
    this.announce(note('Looking for the least repair…'));
    const result = await this.background.ask('repair', this.editor.source);
    const { repaired, changes, obstacle, plan } = result;
    if (repaired && changes.length === 0) return this.announce(note('No bound needs to move.'));
    if (repaired) return this.applyRewrite(result, repairTitle(result));
    this.announce(
      obstacle
        ? markup`<p><strong>No repair exists.</strong> These conflict, however far those that may move are moved:</p>
            ${constraintList(plan, obstacle.constraints, lineButton)}`
        : markup`<p><strong>No repair was found</strong> within the limit on work.</p>`,
    );
  }

  private applyRewrite(rewritten: Rewritten, title?: string): void {
    // A later move is being computed, and its result will include this one.
    if (this.background.busy) return;
    const { source, warnings } = rewritten;
    const old = this.editor.source;
    const isInPlace = isSameSource({ ...old, text: source.text }, source);
    if (isInPlace) this.editor.edit(source.text);
    else this.editor.open(source);
    if (title === undefined && isInPlace && warnings.length === 0) return;

    this.announce(describeChanges(title ?? 'Changed:', rewritten, old.file));
    if (title !== undefined) find('[data-undo]').focus();
  }
}

const MOST_LISTED = 8;
/** More warnings than this are collapsed, so that they do not crowd out the editor. */
const MOST_UNFOLDED = 2;

function list(items: readonly string[]): Content {
  const shown = items.slice(0, MOST_LISTED).map((item) => markup`<li>${item}</li>`);
  return items.length > 0 && markup`<ul>${shown}</ul>${leftOut(items.length, shown.length)}`;
}

function warningList(file: string, warnings: readonly string[]): Content {
  const notes = warnings.map((warning) =>
    note(`Warning: ${warning.replace(`${file}: `, '').replace(`${file}:`, 'line ')}`),
  );
  return notes.length <= MOST_UNFOLDED
    ? notes
    : markup`<details><summary>${counted(notes.length, 'warning')}</summary>${notes}</details>`;
}

/** Renders the details of a verdict. The fixes come before the explanation, so that a small screen shows them. */
function verdictDetails({ source, plan, residual, conflict, orderings }: Checked): Content {
  const offer = (fix: Change, index: number): Content =>
    markup`<button data-fix="${index}" aria-label="Apply: ${changeText(fix)}">Apply</button> <span>${changeText(fix)}</span>`;
  const turns = orderings.map(({ before, after, resource }) => `${resource}: "${before}" before "${after}"`);
  const which = plan.progress ? 'every constraint that is left' : 'every constraint';
  return [
    conflict
      ? [fixList(conflict, offer), markup`<h3>Why</h3>`, explanation(conflict)]
      : note(`Whatever durations nature picks within their bounds, a dispatcher can meet ${which}.`),
    turns.length > 0 &&
      markup`<details><summary>That is with ${counted(turns.length, 'ordering')} added for its resources</summary>${list(turns)}</details>`,
    warningList(source.file, alreadyBrokenWarning(residual)),
    warningList(source.file, plan.warnings),
    plan.notes?.map((text) =>
      note(text.replace(`${source.file}: `, '').replace(/^./, (first) => first.toUpperCase())),
    ),
  ];
}

function repairTitle({ changes, optimal, plan }: RepairResult & Rewritten): string {
  const moved = denoise(changes.reduce((sum, { from, to }) => sum + Math.abs(to - from), 0));
  const size = `${counted(changes.length, 'bound')} by ${withUnit(exact(moved), plan.unit)}${changes.length > 1 ? ' in all' : ''}`;
  const least = plan.constraints.every((constraint) => constraint.cost === 1)
    ? 'No smaller change would do'
    : 'No change is cheaper, at the price that each constraint\'s "cost" puts on it';
  return `Repaired by moving ${size}. ${optimal ? least : 'A smaller repair may exist'}.`;
}

function describeChanges(
  title: string,
  { source, plan, changes, warnings }: Rewritten,
  oldFile: string,
): Content {
  const narrowsLink = ({ constraint, bound, from, to }: Change): boolean =>
    (bound === 'max' ? to < from : to > from) &&
    plan.constraints.some(({ name, contingent }) => contingent && name === constraint);
  return [
    markup`<div class="strip"><strong>${title}</strong><button data-undo="">Undo this</button></div>`,
    list(changes.map(changeText)),
    changes.some(narrowsLink) &&
      note(
        'Narrowing an uncertain duration is a promise about nature. The plan is safe only while that promise is kept.',
      ),
    changes.length > 0 &&
      source.file !== oldFile &&
      note('The plan is now YAML, since this kind of file is never rewritten.'),
    warningList(oldFile, warnings),
  ];
}
