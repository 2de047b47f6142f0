import { decodeText } from '../formats/decode-text.js';
import { markup } from '../report/charts/markup.js';
import { find, show } from './dom.js';
import type { Editor } from './editor.js';
import { linkTo, recall, type Source, takeLinked } from './source.js';

const LAST_EDIT = 'last edit';

export const SCENARIOS: readonly Source[] = Object.entries(
  import.meta.glob<string>('../../scenarios/*.yaml', { query: '?raw', import: 'default', eager: true }),
).map(([path, text]) => ({ file: path.split('/').at(-1)!, text }));

export function notify(message: string | Error): void {
  const notice = find('#notice');
  show(notice, message instanceof Error ? `✗ ${message.message}` : message);
  notice.classList.toggle('problem', message instanceof Error);
}

/** Brings the toolbar into line with the text. */
export function refreshToolbar({ text }: Source): void {
  const menu = find<HTMLSelectElement>('#scenarios');
  const edited = recall('edited');
  const titleOf = (scenario: Source): string => /^name: (.*)/m.exec(scenario.text)?.[1] ?? scenario.file;
  show(menu, [
    markup`<option value="" disabled>Scenarios</option>`,
    SCENARIOS.map((scenario) => markup`<option value="${scenario.file}">${titleOf(scenario)}</option>`),
    edited && markup`<option value="${LAST_EDIT}">Your last edit</option>`,
  ]);
  menu.value =
    SCENARIOS.find((scenario) => scenario.text === text)?.file ?? (edited?.text === text ? LAST_EDIT : '');
  find('#link').hidden = true;
  notify('');
}

/** Connects every way of getting a plan in or out. */
export function connectToolbar(editor: Editor): void {
  const open = (source: Source | undefined): void => source && editor.replace(source);
  const openFile = async (file: File | undefined): Promise<void> =>
    file && open({ file: file.name, text: decodeText(new Uint8Array(await file.arrayBuffer()), file.name) });

  const menu = find<HTMLSelectElement>('#scenarios');
  menu.onchange = () => open(SCENARIOS.find(({ file }) => file === menu.value) ?? recall('edited'));

  const picker = find<HTMLInputElement>('#picker');
  find('#open').onclick = () => picker.click();
  picker.onchange = () =>
    openFile(picker.files?.[0])
      .catch(notify)
      .finally(() => (picker.value = ''));

  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    window.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') openFile(event.dataTransfer.files[0]).catch(notify);
    });
  }
  window.addEventListener('hashchange', () => void takeLinked().then(open, notify));

  find('#download').onclick = () => download(editor.source);
  find('#share').onclick = () => share(editor.source);
}

function download({ file, text }: Source): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: file }).click();
  URL.revokeObjectURL(href);
}

async function share(source: Source): Promise<void> {
  const field = Object.assign(find<HTMLInputElement>('#link'), { value: await linkTo(source) });
  field.hidden = false;
  field.select();
  const reach = ['127.0.0.1', 'localhost'].includes(location.hostname)
    ? ' It opens wherever "rehearse play" is running.'
    : '';
  try {
    await navigator.clipboard.writeText(field.value);
    notify(`Link copied.${reach}`);
  } catch {
    notify(`Copy this link.${reach}`);
  }
}
