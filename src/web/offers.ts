// The readers' messages are written for the command line. Here the flags that they suggest become buttons, and each
// message names the page's fields.

import { type Content, markup } from '../report/charts/markup.js';
import type { ReadOptions } from './store/source.js';

export interface Offer {
  readonly why: string;
  readonly key: keyof ReadOptions;
  /** Each value on offer, with the label of its button. */
  readonly choices: readonly (readonly [value: string, words: string])[];
}

/** Finds the flag that a message suggests. `columns` is what the reader was already told of the columns. */
export function offerIn(message: string, columns = ''): Offer | undefined {
  const suggested = /--columns (\S+=\S*[^\s.])/.exec(message.replace(/as in --columns/, ''))?.[1];
  if (suggested) {
    const words =
      suggested === 'after=none'
        ? 'No task waits for another'
        : /^ignore=[^=]*$/.test(suggested)
          ? 'Leave the column out'
          : 'Read them as suggested';
    return {
      why: 'Its columns are in doubt.',
      key: 'columns',
      choices: [[withColumns(columns, suggested), words]],
    };
  }
  const projects = [...message.matchAll(/"([^"]*)" \([\d,]+ tasks?\)/g)].map(
    ([, name]) => [name, name] as const,
  );
  if (projects.length > 0) return { why: 'It has other projects:', key: 'project', choices: projects };
  if (message.includes('--resources use'))
    return {
      why: 'Resources are overbooked.',
      key: 'resources',
      choices: [['use', 'Make activities take turns']],
    };
  if (message.includes('--resources ignore'))
    return {
      why: 'Resources cannot be levelled.',
      key: 'resources',
      choices: [['ignore', 'Ignore resources']],
    };
  if (message.includes('add --calendar mon-fri'))
    return {
      why: 'Weekends count as working days.',
      key: 'calendar',
      choices: [['mon-fri', 'Work Monday to Friday']],
    };
  return undefined;
}

/** Splits a list of columns into its entries, such as `id=1`. A heading may hold a comma. */
export const columnEntries = (columns: string): string[] => columns.split(/,(?=[^,=]*=)/).filter(Boolean);

/** Adds entries to a list of columns. They replace earlier ones of the same role, but any number can be ignored. */
function withColumns(columns: string, added: string): string {
  const roleOf = (entry: string): string => (entry.startsWith('ignore=') ? entry : entry.split('=')[0]);
  const roles = columnEntries(added).map(roleOf);
  return [...columnEntries(columns).filter((entry) => !roles.includes(roleOf(entry))), added].join();
}

export function offerButtons({ key, choices }: Offer): Content {
  return choices.map(
    ([value, words]) => markup`<button class="small" name="${key}" value="${value}">${words}</button> `,
  );
}

/**
 * Each wording of a flag, and what to say in its place. The first that matches a part of a message wins.
 * test/web/reworded-messages.test.ts provokes the message of each, so a reworded message cannot slip past its pattern.
 */
export const WORDINGS: readonly (readonly [RegExp, string])[] = [
  [/Any column can be left out as ignore=COLUMN\. /, ''],
  [/,? name it as in --columns \S+/, ', choose it under Columns'],
  [/add: --columns \S*[^\s.]/, 'use this button'],
  [/add --resources ignore/, 'use this button'],
  [/; "--resources use" makes/, '; this button makes'],
  [/(choose one) with --project/, '$1:'],
  [/--project chooses/, 'the file also holds'],
  [/add --calendar mon-fri/, 'choose a working week'],
  [/add one, as in --start \S+ --calendar \S+/, 'fill in Start'],
  [/, or --start/, ', or a date in Start'],
  [/ with --ranges/, ' in the table of tasks'],
  [/, or name its --encoding/, ''],
  [/"rehearse simulate"/, 'the Rehearse tab'],
  [/"rehearse check" shows/, 'the Network tab shows'],
  [/--calendar\b/g, 'the working week'],
  [/--columns\b/g, 'the choice of columns'],
  [/--(start|spread|deadline|project|sheet)\b/g, 'the $1'],
];

/** Rewords a reader's message as a sentence for the page. The name of the plan's own file is left out. */
export function pageWords(message: string, file: string): string {
  const placed = message.startsWith(`${file}:`)
    ? message
        .slice(file.length + 1)
        .replace(/^\d/, 'line $&')
        .trim()
    : message;
  return WORDINGS.reduce((text, [flag, words]) => text.replace(flag, words), placed)
    .replace(/^(ranges|risks)\.csv(?::(\d+))?:/, (_, table: string, line?: string) =>
      line ? `${table}, line ${line}:` : `${table}:`,
    )
    .replace(/^./, (first) => first.toUpperCase())
    .replace(/[^.?]$/, '$&.');
}
