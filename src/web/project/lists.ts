// The project view's two short tables: the risks, and the ranges that cover groups of tasks.

import { listed } from '../../base/words.js';
import type { ForecastResult } from '../../forecast/forecast-result.js';
import { type Content, dataTable, markup, note } from '../../report/charts/markup.js';
import { rankedRisks } from '../../report/risk-phrases.js';
import { ESTIMATES, isGroup, type Register } from './tables.js';

function cell(name: string, [row, column]: readonly number[], label: string, value = '', kind = ''): Content {
  return markup`<input type="text" class="${kind}" name="${name}" data-row="${row}" data-at="${column}" value="${value}" aria-label="${label}" autocomplete="off">`;
}

const remover = (name: string, row: number, what: string): Content =>
  markup`<button name="${name}" value="${row}" aria-label="Remove ${what}">Remove</button>`;

const loader = (kind: string): Content =>
  markup`<button data-pick="${kind}">Open a file of ${kind}…</button>`;

/** `result` is undefined until the forecast is final. */
export function drawRisks(register: Register | undefined, result: ForecastResult | undefined): Content {
  if (!register) return [note('This register cannot be read.'), loader('risks')];
  const { headings, name, chance, to, impacts } = register.columns;
  const shown = [name, chance, to, ...impacts];
  const ranked = result ? rankedRisks(result) : [];
  const rows = register.risks.map((cells, row) => [
    ...shown.map((at) =>
      cell(
        'risk',
        [row, at],
        `${headings[at]} of risk ${row + 1}`,
        cells[at],
        at === name || at === to ? 'long' : '',
      ),
    ),
    ranked.find(({ event }) => event.kind === 'risk' && event.name === cells[name])?.gainWords,
    remover('remove-risk', row, `risk ${row + 1}`),
  ]);
  const names = new Set(register.risks.map((cells) => cells[name]));
  const others = (result?.riskEvents ?? [])
    .filter((risk) => !names.has(risk.name))
    .map((risk) => `“${risk.name}”`);
  const head = [...shown.map((at) => headings[at]), 'P80 without it', 'Action'];
  return [
    note(
      'A risk may or may not occur. Name its activities by ID or name, with ; between them, or * for all. An impact such as 5d is added to each, and one such as 120% multiplies each.',
    ),
    rows.length > 0 && dataTable(head, rows, '', { stacks: true }),
    markup`<div class="controls"><button name="add-risk" value="*">Add a risk</button>${loader('risks')}</div>`,
    others.length > 0 && note(`The forecast also includes ${listed(others)}.`),
  ];
}

/** `keys` are those of the tasks. A row for a single task is edited in the table of tasks. */
export function drawGroups(
  ranges: readonly (readonly string[])[],
  keys: ReadonlySet<string | undefined>,
): Content {
  const head = ['ID or name', ...ESTIMATES];
  const rows = ranges.flatMap((cells, row) => {
    if (!isGroup(cells) && keys.has(cells[0])) return [];
    const fields = head.map((label, at) =>
      cell('group', [row, at], `${label} of group ${row + 1}`, cells[at], at === 0 ? 'long' : ''),
    );
    return [[...fields, remover('remove-group', row, `group ${row + 1}`)]];
  });
  return [
    note(
      'One range can cover many tasks. In an ID or a name, * stands for any text, as in C*. A word alone finds every task that contains it. A later row wins, and a task with no range has the spread.',
    ),
    rows.length > 0 && dataTable([...head, 'Action'], rows, '', { stacks: true }),
    markup`<div class="controls"><button name="add-group">Add a group</button>${loader('ranges')}</div>`,
  ];
}
