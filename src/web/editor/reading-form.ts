import { syntaxOf } from '../../formats/detect-format.js';
import { isProjectFile } from '../../formats/project/detect.js';
import { isImported } from '../../formats/written.js';
import { nothingUncertain } from '../../report/answer-phrases.js';
import { type Content, markup } from '../../report/charts/markup.js';
import { find, show } from '../dom.js';
import { type Reading, READING_KEYS, readingOf } from '../store/source.js';
import { textField } from '../views/fields.js';
import type { Checked } from '../worker/checked.js';
import type { Editor } from './editor.js';

const FIELDS: Record<keyof Reading, readonly [label: string, example: string]> = {
  spread: ['Spread', '0.8,1,1.5'],
  deadline: ['Deadline', 'a number or a date'],
  latency: ['Latency', '2, or 1,3'],
  resources: ['Resources', 'use or ignore'],
  columns: ['Columns', 'id=1,after=Pred'],
  project: ['Project', 'its ID or name'],
};

type Offer = readonly [key: keyof Reading, value: string, words: string];

/** What the readers' messages propose as flags, as things to click. */
export function offersIn(message: string): Offer[] {
  const columns = /add: --columns (\S+)$/.exec(message)?.[1];
  const projects = message.includes('--project') ? [...message.matchAll(/"([^"]*)" \([\d,]+ tasks?\)/g)] : [];
  return [
    ...(columns ? [['columns', columns, 'Read the columns that way'] as const] : []),
    ...projects.map(([, name]) => ['project', name, `Open project ${name}`] as const),
    ...(message.includes('--spread')
      ? [['spread', '0.8,1,1.5', 'Let each take 0.8 to 1.5 times as long'] as const]
      : []),
    ...(message.includes('--resources use')
      ? [['resources', 'use', 'Make activities take turns'] as const]
      : []),
    ...(message.includes('--resources ignore') ? [['resources', 'ignore', 'Ignore resources'] as const] : []),
  ];
}

/** The command line's flags for reading a file, which a task list or a project file has no other way to say. */
export class ReadingForm {
  constructor(private readonly editor: Editor) {
    const change = ({ name, value }: HTMLInputElement | HTMLButtonElement): void => {
      const { source } = editor;
      editor.open({ ...source, reading: readingOf({ ...source.reading, [name]: value }) });
    };
    find('#reading').onchange = ({ target }) => change(target as HTMLInputElement);
    find('#reading').onclick = ({ target }) => target instanceof HTMLButtonElement && change(target);
  }

  show(outcome: Checked | Error): void {
    const { text, reading } = this.editor.source;
    const plan = outcome instanceof Error ? undefined : outcome.plan;
    const isCertain = plan && nothingUncertain(plan).some((sentence) => sentence.includes('--spread'));
    const messages = plan
      ? [...plan.warnings, ...(isCertain ? ['--spread'] : [])]
      : [(outcome as Error).message];
    const offers = messages
      .flatMap(offersIn)
      .map(([key, value, words]) => markup`<button name="${key}" value="${value}">${words}</button>`);
    const isForeign = plan ? isImported(plan) : syntaxOf(text) === 'csv' || isProjectFile(text);
    const fields = READING_KEYS.map((key): Content => {
      const [label, example] = FIELDS[key];
      return textField(label, key, reading?.[key] ?? '', markup` placeholder="${example}"`);
    });
    const given = Object.entries(reading ?? {}).map(([key, value]) => ` · ${key} ${value}`);
    show(find('#reading'), [
      (isForeign || reading) &&
        markup`<details><summary>How the file is read<small>${given}</small></summary><div class="fields">${fields}</div></details>`,
      offers.length > 0 &&
        markup`<div class="controls">${isCertain && markup`<span>No duration is uncertain yet.</span>`}${offers}</div>`,
    ]);
  }
}
