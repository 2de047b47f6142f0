import { DEFAULT_SEED } from '../nature/random.js';
import { printable } from './text/layout.js';

/** What decides a run, as the command line spells it. */
export interface Replay {
  readonly file: string;
  readonly policy: string;
  readonly nature: string;
  readonly seed: string;
  readonly force: boolean;
}

/** The command that plays one run again. */
export function replayCommand(
  { file, policy, nature, seed, force }: Replay,
  run: number,
  durations: readonly (readonly [link: string, duration: number])[] = [],
): string {
  return shellCommand([
    'run',
    file.length > 1 && file.startsWith('-') ? `./${file}` : file,
    ...(policy === 'earliest' ? [] : ['--policy', policy]),
    ...(nature === 'plan' ? [] : ['--nature', nature]),
    ...(force ? ['--force'] : []),
    ...(seed === DEFAULT_SEED ? [] : ['--seed', seed]),
    ...(run === 0 && durations.length > 0 ? [] : ['--run', String(run)]),
    ...durations.flatMap(([link, duration]) => ['--duration', `${link}=${duration}`]),
  ]);
}

/** `rehearse` and its arguments, safe to print and to paste into a shell. */
export function shellCommand(words: readonly string[]): string {
  return ['rehearse', ...words.map(shellWord)].join(' ');
}

function shellWord(word: string): string {
  if (/^[\w%+,./:@-][\w%+,./:=@-]*$/.test(word)) return word;
  if (printable(word) === word) return `'${word.replaceAll("'", `'\\''`)}'`;
  return `$'${printable(word.replace(/[\\']/g, '\\$&'))}'`;
}
