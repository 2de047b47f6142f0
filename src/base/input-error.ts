import { unlessThrown } from './unless-thrown.js';

/** A position in an input file. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

/** Formats a place as `plan.yaml:5`, `line 5` or `plan.yaml`, or as an empty string if nothing is known. */
export function describePlace({ file, line }: Place): string {
  if (line === undefined) return file ?? '';
  return file === undefined ? `line ${line}` : `${file}:${line}`;
}

/** Prefixes a message with its place, if one is known. */
export function atPlace(place: Place, text: string): string {
  const where = describePlace(place);
  return where ? `${where}: ${text}` : text;
}

/** Reports a plan, an option or a size that is refused. Any other exception is a bug in this package. */
export class InputError extends Error {
  override readonly name = 'InputError';
  /** The message without its place. */
  readonly reason: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;

  constructor(reason: string, place: Place = {}) {
    super(atPlace(place, reason));
    this.reason = reason;
    this.file = place.file;
    this.line = place.line;
    this.column = place.column;
  }
}

/** Gives undefined in place of a refusal. */
export function unlessRefused<Result>(job: () => Result): Result | undefined {
  return unlessThrown(InputError, job);
}
