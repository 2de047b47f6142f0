// The project view: a forecast for a planner who has no terminal.
//
// Its input is the editor's source. Every field and cell edits that source's reading options, which are the command's
// own flags and tables. So storage, links and Undo need nothing more, and the figures are those of `rehearse forecast`.
// After each edit the worker gives a quick first estimate, and then makes the command's runs.

import { InputError } from '../../base/input-error.js';
import { counted, grouped } from '../../base/words.js';
import type { ForecastResult } from '../../forecast/forecast-result.js';
import { isProjectFile, syntaxOf } from '../../formats/syntax.js';
import { markFor } from '../../formats/table/csv.js';
import { type Content, markup } from '../../report/charts/markup.js';
import { Background } from '../background.js';
import { download, find, notify, show } from '../dom.js';
import type { Editor } from '../editor/editor.js';
import { SCENARIOS } from '../store/examples.js';
import {
  type Companion,
  companionFile,
  isSameSource,
  RANGES_FILE,
  type Source,
  withExtension,
  withoutEstimates,
} from '../store/source.js';
import type { ViewSettings } from '../views/view.js';
import type { Project } from '../worker/project/jobs.js';
import { drawAnswer } from './answer.js';
import { drawGroups, drawRisks } from './lists.js';
import { drawAdvice, drawProblem, drawReading, drawWelcome, isNoProject, listWarnings } from './messages.js';
import { drawColumns, drawSettings, spreadOf, withColumn } from './settings.js';
import {
  isGroup,
  ownRangeRows,
  rangesText,
  Register,
  withEstimate,
  withGroup,
  withRangeCell,
} from './tables.js';
import { ORDERS, TaskTable } from './task-table.js';

const TYPING_PAUSE_MS = 200;

type Control = HTMLInputElement | HTMLSelectElement | HTMLButtonElement;

export class ProjectView {
  /** Which `part` is on show, and the table's `search` and `order`. */
  settings: ViewSettings = {};
  private readonly background = new Background((done, total) => {
    find<HTMLProgressElement>('progress', this.panel).value = done / total;
  }, true);
  private readonly table: TaskTable;
  /** The source that was last sent to the worker. */
  private asked: Source | undefined;
  /** The last forecast of this file. It stays on show while a half-typed cell is refused. */
  private shown: { project: Project; result: ForecastResult; ranges: string | undefined } | undefined;
  private stage: 'reading' | 'first estimate' | 'final' | Error = 'reading';
  private register: Register | undefined;
  private wantsReport = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly panel: HTMLElement,
    private readonly editor: Editor,
  ) {
    this.table = new TaskTable(find('.tasks', panel));
    panel.addEventListener('input', ({ target }) => this.edit(target as Control));
    panel.addEventListener('click', ({ target }) => {
      const button = (target as Element).closest<HTMLButtonElement>(
        'button[name]:not([aria-disabled="true"])',
      );
      if (button) this.press(button);
    });
    // A field is not redrawn while it has the focus, so a number gets its unit only now.
    panel.addEventListener('focusout', () => setTimeout(() => this.draw()));
  }

  restore(settings: ViewSettings): void {
    this.settings = { ...settings };
  }

  pause(): void {
    if (this.stage === 'final' || this.stage instanceof Error) return;
    clearTimeout(this.timer);
    this.background.cancel();
    this.asked = undefined;
  }

  /** Called when the panel is shown, and whenever the source changes while it is. */
  open(): void {
    const { source } = this.editor;
    if (isSameSource(source, this.asked)) return;
    const structureOf = (of?: Source): Source | undefined =>
      of && { ...of, reading: { project: of.reading?.project, columns: of.reading?.columns } };
    const isAnother = !isSameSource(structureOf(source), structureOf(this.asked));
    if (isAnother) {
      this.background.cancel();
      this.shown = undefined;
      this.table.reset();
    }
    if (this.asked && this.asked.text !== source.text) this.settings = {};
    this.asked = source;
    this.stage = 'reading';
    this.wantsReport = false;
    this.background.interrupt();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.forecast(source), isAnother ? 0 : TYPING_PAUSE_MS);
    this.draw();
  }

  private async forecast(source: Source): Promise<void> {
    const { background } = this;
    const isCurrent = (): boolean => source === this.asked;
    const ranges = source.reading?.ranges;
    try {
      const first = await background.askNext('estimateProject', source);
      if (!isCurrent()) return;
      this.shown = { ...first, ranges };
      this.stage = 'first estimate';
      this.draw();
      const result = await background.ask('finishForecast');
      if (!isCurrent()) return;
      this.shown = { project: first.project, result, ranges };
      this.stage = 'final';
    } catch (error) {
      if (!isCurrent()) return;
      // The tasks are still listed where they can be, so that a refused range can be corrected in its row.
      const bare = withoutEstimates(source);
      if (!this.shown && !isSameSource(bare, source)) {
        const found = await background.ask('estimateProject', bare).catch(() => undefined);
        if (!isCurrent()) return;
        this.shown = found && { ...found, ranges: undefined };
      }
      this.stage = error as Error;
    }
    this.draw();
    if (this.wantsReport && this.stage === 'final') this.saveReport();
  }

  /** The rows of ranges. Undefined for a table in another layout that the worker has not restated. */
  private get ranges(): readonly (readonly string[])[] | undefined {
    const text = this.editor.source.reading?.ranges;
    const rows = ownRangeRows(text);
    const restated = this.shown?.ranges === text ? this.shown?.project.ranges : undefined;
    if (!rows || !restated) return rows ?? restated;
    // A file may name a task in another way than by its key, or give it a row that a later group replaces.
    const single = (all: typeof rows): string =>
      JSON.stringify(
        all
          .filter((row) => !isGroup(row))
          .map(([key]) => key)
          .sort(),
      );
    const keys = new Set(this.shown!.project.tasks.map(({ key }) => key));
    return single(rows.filter(([key]) => keys.has(key))) === single(restated) ? rows : restated;
  }

  private edit({ name, value, type, dataset }: Control): void {
    const { editor, ranges, shown } = this;
    const unit = shown?.project.unit ?? '';
    const [row, at] = [dataset.row ?? dataset.task, dataset.at].map(Number);
    if (name === 'search' || name === 'order') return this.choose(name, value);
    // A date field passes through the years 2, 20 and 202 while 2026 is typed.
    if (type === 'date' && value.startsWith('0')) return;
    if (name === 'spread') {
      const fields = [...this.panel.querySelectorAll<HTMLInputElement>('input[name="spread"]')];
      editor.setReading({ spread: spreadOf(fields.map((field) => field.value)) });
    } else if (name === 'column') {
      this.settings.part = 'file';
      editor.setReading({ columns: withColumn(editor.source.reading?.columns ?? '', dataset.role!, value) });
    } else if (name === 'risk') this.setRisks(this.register!.withCell(row, at, value, unit));
    else if (name === 'group')
      editor.setReading({ ranges: rangesText(withRangeCell(ranges!, row, at, value, unit)) });
    else if (name === 'estimate') {
      const { key, estimates: inherited } = shown!.project.tasks[row];
      if (ranges)
        editor.setReading({
          ranges: rangesText(withEstimate(ranges, { key: key!, inherited }, at, value, unit)),
        });
    } else editor.setReading({ [name]: value });
  }

  private press({ name, value }: HTMLButtonElement): void {
    const { editor, ranges = [] } = this;
    const focusLast = (selector: string): void =>
      [...this.panel.querySelectorAll<HTMLInputElement>(selector)].at(-1)?.select();
    if (name === 'part') this.choose(name, value);
    else if (name === 'save') this.save(value as Companion | 'report');
    else if (name === 'undo') editor.undo();
    else if (name === 'example') editor.open(SCENARIOS.find(({ file }) => file === 'house-extension.yaml')!);
    else if (name === 'add-risk') {
      this.choose('part', 'risks');
      if (this.register) this.setRisks(this.register.withRisk(value));
      focusLast(`input[name="risk"][data-at="${this.register?.columns.name}"]`);
    } else if (name === 'add-group') {
      editor.setReading({ ranges: rangesText(withGroup(ranges, '*name*')) });
      focusLast('input[name="group"][data-at="0"]');
    } else if (name === 'remove-risk') this.setRisks(this.register!.without(Number(value)));
    else if (name === 'remove-group')
      editor.setReading({ ranges: rangesText(ranges.toSpliced(Number(value), 1)) });
    else editor.setReading({ [name]: value });
  }

  private choose(name: string, value: string): void {
    this.settings[name] = value;
    this.draw();
  }

  private setRisks(register: Register): void {
    this.register = register;
    this.editor.setReading({ risks: register.text });
  }

  private save(what: Companion | 'report'): void {
    const { source } = this.editor;
    if (what !== 'report') {
      const text = `${source.reading![what]!}\n`;
      return download(companionFile(source, what), markFor(text) + text);
    }
    // A report is never made from a first estimate, so it may have to wait.
    this.wantsReport = true;
    if (this.stage === 'final') this.saveReport();
    else this.draw();
  }

  private saveReport(): void {
    const name = withExtension(this.asked!.file, '-report.html');
    this.wantsReport = false;
    this.background.askNext('projectReport').then((page) => download(name, page), notify);
  }

  private draw(): void {
    const { panel, shown, stage, editor } = this;
    if (panel.hidden) return;
    const { source } = editor;
    const { reading = {} } = source;
    const part = (name: string): HTMLElement => find(`.${name}`, panel);
    const problem = stage instanceof Error ? stage : undefined;
    this.register = Register.read(reading.risks, this.register);

    show(part('welcome'), problem && isNoProject(problem) && drawWelcome(problem, source));
    show(part('file'), source.file);
    const unavailable = { report: Boolean(problem), ranges: !reading.ranges, risks: !reading.risks };
    for (const [what, is] of Object.entries(unavailable))
      find(`[name="save"][value="${what}"]`, panel).ariaDisabled = String(is);
    find('[name="undo"]', panel).ariaDisabled = String(!editor.history.undo);
    show(part('project-fields'), drawSettings(reading, shown?.project, shown?.result));
    const isEditable = { ranges: Boolean(shown && this.ranges), risks: Boolean(shown && this.register) };
    // A problem takes the answer's place, so that the table does not move while a cell is half typed.
    show(
      part('answer'),
      problem ? drawProblem(problem, source, isEditable) : drawAnswer(shown?.result, stage !== 'final'),
    );
    show(part('stage'), this.stageWords());
    const progress = find<HTMLProgressElement>('progress', panel);
    progress.hidden = stage === 'final' || Boolean(problem);
    if (stage === 'reading') progress.removeAttribute('value');
    show(part('messages'), shown && drawAdvice(shown.project, shown.result, source));
    this.drawParts(problem);
    panel.dataset.stage = problem ? 'refused' : String(stage);
  }

  private stageWords(): string {
    const { stage, shown, wantsReport } = this;
    if (stage instanceof Error) return 'There is no forecast until that is settled.';
    if (stage === 'final') return `From ${counted(shown!.result.runs, 'simulated run')}.`;
    const report = wantsReport ? ' The report will be saved when the runs are done.' : '';
    if (stage === 'reading') return (shown ? 'Updating…' : 'Reading the file…') + report;
    return `A first estimate, from ${counted(shown!.result.runs, 'run')}. The full forecast is on its way.${report}`;
  }

  /** Draws the buttons that choose a part, and the part that is chosen. */
  private drawParts(problem: Error | undefined): void {
    const { panel, shown, settings, register, ranges = [] } = this;
    const { source } = this.editor;
    const keys = new Set(shown?.project.tasks.map(({ key }) => key));
    const warnings = shown ? listWarnings(shown.project, shown.result, source) : [];
    const isTaskList = (): boolean => !isProjectFile(source.text) && syntaxOf(source.text) === 'csv';
    const parts: Record<string, readonly [label: string, count: number | undefined, draw: () => Content]> = {
      tasks: ['Tasks', shown?.project.tasks.length, () => null],
      groups: ['Groups', ranges.filter(isGroup).length, () => drawGroups(ranges, keys)],
      risks: [
        'Risks',
        register?.risks.length,
        () => drawRisks(register, this.stage === 'final' ? shown!.result : undefined),
      ],
      warnings: [
        'Warnings',
        warnings.length,
        () =>
          warnings.length > 0
            ? markup`<ul>${warnings.map((each) => markup`<li>${each}</li>`)}</ul>`
            : markup`<p>Nothing was found.</p>`,
      ],
      file: [
        'File',
        undefined,
        () => [
          drawReading(shown?.project.notes ?? [], source),
          isTaskList() && drawColumns(source.text, source.reading?.columns),
        ],
      ],
    };
    // Until the file can be read, there is only the choice of how to read it.
    const chosen = !shown ? 'file' : Object.hasOwn(parts, settings.part ?? '') ? settings.part : 'tasks';
    const buttons = Object.entries(parts).map(
      ([name, [label, count]]) =>
        markup`<button name="part" value="${name}" aria-pressed="${String(name === chosen)}">${label}${count ? markup` <small>${grouped(count)}</small>` : null}</button>`,
    );
    show(find('.parts', panel), shown && buttons);
    show(find('.other-part', panel), (shown ?? problem ?? settings.part) && parts[chosen][2]());
    for (const name of ['task-tools', 'tasks', 'task-key'])
      find(`.${name}`, panel).hidden = chosen !== 'tasks';
    if (shown && chosen === 'tasks') this.drawTasks(shown, problem);
  }

  private drawTasks(
    { project, result }: NonNullable<ProjectView['shown']>,
    problem: Error | undefined,
  ): void {
    const { panel, ranges = [] } = this;
    const { search = '', order = 'file' } = this.settings;
    const isInRanges = problem instanceof InputError && problem.file === RANGES_FILE;
    const count = this.table.update({
      tasks: project.tasks,
      result,
      own: new Map(ranges.map(([key, ...estimates]) => [key, estimates])),
      // The header is line 1.
      refused: isInRanges ? ranges[(problem.line ?? 0) - 2]?.[0] : undefined,
      search,
      order,
    });
    const orders = Object.entries(ORDERS).map(
      ([name, words]) => markup`<option value="${name}"${name === order && ' selected'}>${words}</option>`,
    );
    show(
      find('.task-tools', panel),
      markup`<span class="note" role="status">${search && `${grouped(count)} found`}</span>
        <input type="text" name="search" value="${search}" placeholder="Find a task" aria-label="Find a task" autocomplete="off">
        <select name="order" aria-label="Order of the tasks">${orders}</select>`,
    );
  }
}
