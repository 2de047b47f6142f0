import { isImported } from '../../formats/readers.js';
import { isProjectFile, syntaxOf } from '../../formats/syntax.js';
import { nothingUncertain } from '../../report/answer-phrases.js';
import { type Content, markup } from '../../report/charts/markup.js';
import { find, show } from '../dom.js';
import { type Offer, offerButtons, offerIn } from '../offers.js';
import { FIRST_KEYS } from '../store/source.js';
import { textField } from '../views/fields.js';
import type { Checked } from '../worker/checked.js';
import type { Editor } from './editor.js';

const FIELDS: Record<(typeof FIRST_KEYS)[number], readonly [label: string, example: string]> = {
  spread: ['Spread', '0.8,1,1.5'],
  deadline: ['Deadline', 'a number or a date'],
  latency: ['Latency', '2, or 1,3'],
  resources: ['Resources', 'use or ignore'],
  columns: ['Columns', 'id=1,after=Pred'],
  project: ['Project', 'its ID or name'],
};

const SPREAD: Offer = {
  why: 'No duration is uncertain.',
  key: 'spread',
  choices: [['0.8,1,1.5', 'Let each vary from 0.8 to 1.5 times']],
};

/** The form for the command line's reading flags. The project view has fields for the others. */
export class ReadingForm {
  constructor(private readonly editor: Editor) {
    const change = ({ name, value }: HTMLInputElement | HTMLButtonElement): void => {
      editor.setReading({ [name]: value });
    };
    find('#reading').onchange = ({ target }) => change(target as HTMLInputElement);
    find('#reading').addEventListener(
      'click',
      ({ target }) => target instanceof HTMLButtonElement && change(target),
    );
  }

  show(outcome: Checked | Error): void {
    const { text, reading } = this.editor.source;
    const plan = outcome instanceof Error ? undefined : outcome.plan;
    const isCertain = plan && nothingUncertain(plan).some((sentence) => sentence.includes('--spread'));
    const messages = outcome instanceof Error ? [outcome.message] : outcome.plan.warnings;
    const offers = [
      ...(isCertain ? [SPREAD] : []),
      ...messages.flatMap((message) => offerIn(message, reading?.columns) ?? []),
    ];
    const isForeign = plan ? isImported(plan) : syntaxOf(text) === 'csv' || isProjectFile(text);
    const fields = FIRST_KEYS.map((key): Content => {
      const [label, example] = FIELDS[key];
      return textField(label, key, reading?.[key] ?? '', markup` placeholder="${example}"`);
    });
    const given = Object.entries(reading ?? {}).map(([key, value]) =>
      key === 'ranges' || key === 'risks' ? ` · ${key}` : ` · ${key} ${value}`,
    );
    show(find('#reading'), [
      (isForeign || reading) &&
        markup`<details><summary>How the file is read<small>${given}</small></summary><div class="fields">${fields}</div></details>`,
      offers.map((offer) => markup`<p>${offer.why} ${offerButtons(offer)}</p>`),
    ]);
  }
}
