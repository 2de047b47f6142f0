import { checkFileSize } from '../formats/decode-text.js';
import { type Content, markup } from '../report/charts/markup.js';
import { Background } from './background.js';
import { download, find, notify, onClick, show } from './dom.js';
import type { Editor } from './editor/editor.js';
import { pageWords } from './offers.js';
import { isProject } from './project/is-project.js';
import { SCENARIOS, STARTER } from './store/examples.js';
import { linkTo, type SharedLink } from './store/link.js';
import { type Companion, isWorkbook, type Source, withExtension } from './store/source.js';
import { draftOf, drafts } from './store/storage.js';

/** Opens a source. `asProject` says whether it belongs in the project view; by default the view on show stays. */
type Open = (source: Source, asProject?: boolean) => void;

const WHEN = { month: 'short', day: 'numeric', hour: 'numeric', minute: '2-digit' } as const;

/** Redraws the menu of scenarios and drafts, and selects the entry for `source` if it has one. */
export function refreshMenu(source?: Source): void {
  const chosen =
    SCENARIOS.find(({ text }) => text === source?.text && !source.reading)?.file ??
    (source && draftOf(source)?.key) ??
    '';
  const option = (value: string, title: string): Content =>
    markup`<option value="${value}"${value === chosen && ' selected'}${value === '' && ' disabled'}>${title}</option>`;
  const edits = drafts().map(({ key, source: { file }, begun }) =>
    option(key, begun ? `${file}, ${begun.toLocaleString(undefined, WHEN)}` : file),
  );
  const scenarios = SCENARIOS.map(({ file, text }) => option(file, /^name: (.*)/m.exec(text)?.[1] ?? file));
  show(find('#scenarios'), [
    option('', 'Scenarios'),
    scenarios,
    edits.length > 0 && markup`<optgroup label="Your edits">${edits}</optgroup>`,
  ]);
  find<HTMLSelectElement>('#scenarios').value = chosen;
}

export function connectToolbar(open: Open, editor: Editor, shared: () => SharedLink): void {
  const menu = find<HTMLSelectElement>('#scenarios');
  menu.onchange = () => {
    const source =
      SCENARIOS.find(({ file }) => file === menu.value) ??
      drafts().find(({ key }) => key === menu.value)?.source;
    if (source) open(source, isProject(source) || undefined);
  };
  find('#new').onclick = () => open(STARTER, false);
  find('#download').onclick = () => {
    const { source } = editor;
    download(isWorkbook(source) ? withExtension(source.file, '.csv') : source.file, source.text);
  };
  find('#share').onclick = () => share(shared());
  find('#undo').onclick = () => editor.undo();
  find('#redo').onclick = () => editor.redo();
  connectFiles(open, editor);
}

async function share(linked: SharedLink): Promise<void> {
  const link = await linkTo(linked);
  const isCopied = await navigator.clipboard?.writeText(link).then(
    () => true,
    () => false,
  );
  const reach =
    ['127.0.0.1', 'localhost'].includes(location.hostname) &&
    ' It opens wherever "rehearse play" is running.';
  notify(
    markup`<input id="link" aria-label="Link to this page" readonly value="${link}"> ${isCopied ? 'Link copied.' : 'Copy this link.'}${reach}`,
  );
  find<HTMLInputElement>('#link').select();
}

/**
 * Opens files that are picked or dropped. For a workbook with several sheets, it offers a button for each. In the
 * project view, a table of ranges or a risk register is applied to the open project.
 */
function connectFiles(open: Open, editor: Editor): void {
  const background = new Background();
  let last: File | undefined;
  /** The kind of table that the picker was opened for. */
  let picking: Companion | undefined;

  async function readPlan(file: File, bytes: Uint8Array, wanted?: string): Promise<void> {
    const {
      source,
      sheets,
      sheet,
      remarks = [],
    } = await background.ask('openFile', file.name, bytes, wanted);
    notify(null);
    if (source) open(source, isProject(source));
    const buttons = sheets.map(
      (name) =>
        markup`<button data-sheet="${name}" aria-pressed="${String(name === sheet)}">${name}</button>`,
    );
    const news = [
      ...remarks.map((remark) => markup`<span>${pageWords(remark, file.name)}</span>`),
      ...(sheets.length > 1
        ? [`${file.name} has several sheets. ${source ? '' : 'Which holds the plan? '}`, buttons]
        : []),
    ];
    if (news.length > 0) notify(news);
  }

  /** Without `as`, the content decides what the file is. */
  async function read(file: File, as?: Companion | 'plan', sheet?: string): Promise<void> {
    last = file;
    checkFileSize({ length: file.size });
    notify(markup`<progress aria-label="Opening the file"></progress> Opening ${file.name}…`);
    const bytes = new Uint8Array(await file.arrayBuffer());
    const isInProject = document.body.dataset.tab === 'project';
    const kind =
      as ?? (isInProject ? await background.ask('companionKind', file.name, bytes, editor.source) : 'plan');
    if (kind === undefined || kind === 'plan') return readPlan(file, bytes, sheet);
    const text = await background.ask('companionText', file.name, bytes, kind);
    notify(null);
    editor.setReading({ [kind]: text });
    if (as === undefined)
      notify(
        markup`${file.name} now gives this project's ${kind}. <button data-as-plan="">Open it as a task list instead</button>`,
      );
  }

  function attempt(
    file: File | undefined,
    as?: Companion | 'plan',
    sheet?: string,
  ): Promise<void> | undefined {
    // The worker's errors do not name the file.
    return (
      file &&
      read(file, as, sheet).catch(({ message }: Error) => notify(new Error(`${file.name}: ${message}`)))
    );
  }

  /** A schedule that is dropped together with its ranges and risks has to be opened before them. */
  async function readAll(files: readonly File[]): Promise<void> {
    const rank = ({ name }: File): number => Number(/range|risk/i.test(name));
    for (const file of files.toSorted((a, b) => rank(a) - rank(b))) await attempt(file);
  }

  const picker = find<HTMLInputElement>('#picker');
  onClick(document.body, 'pick', (kind) => {
    picking = kind === 'plan' ? undefined : (kind as Companion);
    picker.click();
  });
  picker.onchange = () => {
    void attempt(picker.files?.[0], picking);
    picker.value = '';
  };
  onClick(find('#notice'), 'sheet', (sheet) => void attempt(last, 'plan', sheet));
  onClick(find('#notice'), 'as-plan', () => {
    editor.undo();
    void attempt(last, 'plan');
  });

  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    window.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') void readAll([...event.dataTransfer.files]);
    });
  }
}
