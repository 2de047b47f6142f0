// Turns what the command tells a plan's author into what a report tells a client: no folders, no lines and no flags.
import { briefMoment } from '../moments.js';

/** The folders of an absolute path, POSIX or Windows, that starts a word or an item of a list. */
const FOLDERS =
  /(?<=^|[=,:\s"'])(?:[A-Za-z]:[\\/]|[\\/])(?:(?!,\S|\s["']?(?:[\\/]|[A-Za-z]:[\\/]|--)).)*(?<=[\\/])/g;
/** The absolute path that a message starts with, which may be of a file that the caller does not know of. */
const ABSOLUTE_PLACE = /^(?:[A-Za-z]:)?[\\/].*?(?=(:\d+)*: )/;
const FLAG = /(?<=^|\s)--[a-z]/;
const NAME = /"[^"]*"/g;
const DATE = /\d{4}-\d\d-\d\dT\d\d:\d\d/g;

/**
 * Parts of messages that only a plan's author would follow, and what a client needs in their place.
 * test/web/reworded-messages.test.ts provokes the message of each.
 */
export const REWORDINGS = [
  [
    /"--resources use" makes activities take turns$/,
    'the figures do not allow for that, and so may be optimistic',
  ],
  [
    /^for (\S+ tasks?) we compute another finish than the file stores/,
    'the finish of $1 differs from the date stored in the file',
  ],
  [/these figures say nothing about its schedule risk\..*/, 'the figures show one outcome, and not a range.'],
  [/; if it cannot start so early, [^;"]*$/, ''],
  [/^except in "forecast" and in floats, /, ''],
  [/^read as /, 'it was read as '],
  [/^it is read as (?=.*--encoding$)/, 'its text was read as '],
] as const;

export const fileName = (path: string): string => path.split(/[\\/]/).at(-1)!;

/** Cuts each absolute path in an argument of a command down to its file's name. */
export const withoutFolders = (argument: string): string => argument.replace(FOLDERS, '');

/**
 * A warning or a note as sentences, without its place or its advice on flags. `files` are those that it may name, the
 * plan's first. It is empty if the message is only about flags.
 */
export function clientWords(message: string, files: readonly (string | undefined)[]): string {
  const names: string[] = [];
  // Names are set aside, so that nothing in them is taken for punctuation, a flag or a date.
  const setAside = (name: string): string => `\0${names.push(name) - 1}\0`;
  let text = message.replaceAll('\0', '\\0').replace(/^line \d+: /, '');
  let source = '';
  for (const [at, file] of [...files, ABSOLUTE_PLACE.exec(message)?.[0]].entries()) {
    if (!file) continue;
    if (text.startsWith(`${file}:`)) {
      text = text.slice(file.length).replace(/^(:\d+)*: /, '');
      if (at > 0) source = `${fileName(file)}: `;
    }
    if (file !== fileName(file)) text = text.replaceAll(file, () => fileName(file));
  }
  for (const [pattern, words] of REWORDINGS) text = text.replace(pattern, words);
  const [first, ...others] = text
    .replace(NAME, (name) => setAside(`“${name.slice(1, -1)}”`))
    .replace(DATE, (date) => briefMoment({ time: 0, date }, null))
    .split(/; |\. (?=[A-Z\0])/);
  // The first clause states the fact, so it loses only the phrase that has the flag.
  const flagAt = first.search(FLAG);
  const fact = flagAt < 0 ? first : first.slice(0, Math.max(0, first.lastIndexOf(', ', flagAt)));
  if (fact === '') return '';
  const sentences = [fact, ...others.filter((clause) => !FLAG.test(clause))].map(
    (clause) => `${clause.charAt(0).toUpperCase()}${clause.slice(1).replace(/\.$/, '')}.`,
  );
  return source + sentences.join(' ').replace(/\0(\d+)\0/g, (_, at: string) => names[Number(at)]);
}

export const inQuotes = (name: string): string => `“${name}”`;
