export const READING_KEYS = ['columns', 'project', 'spread', 'deadline', 'latency', 'resources'] as const;

/** How to read a file, spelt as the command line's flags are. */
export type Reading = Readonly<Partial<Record<(typeof READING_KEYS)[number], string>>>;

/** A plan's text, and the name of its file. */
export interface Source {
  readonly file: string;
  readonly text: string;
  readonly reading?: Reading;
}

const VERSION = 1;

/** Storage, links and the server all hold a source in this form. */
export function serialise({ file, text, reading }: Source): string {
  return JSON.stringify({ version: VERSION, file, text, reading: readingOf(reading) });
}

export function deserialise(json: string | null): Source | undefined {
  try {
    const { version, file, text, reading } = JSON.parse(json ?? '') as Record<string, unknown>;
    if (version !== VERSION || typeof file !== 'string' || typeof text !== 'string') return undefined;
    return { file, text, reading: readingOf(reading) };
  } catch {
    return undefined;
  }
}

/** The known keys that have a value, or undefined if none has. */
export function readingOf(given: unknown): Reading | undefined {
  const entries = READING_KEYS.flatMap((key) => {
    const value = (given as Record<string, unknown> | null | undefined)?.[key];
    return typeof value === 'string' && value.trim() !== '' ? [[key, value.trim()] as const] : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function isSame(a: Source | undefined, b: Source | undefined): boolean {
  return (
    a?.text === b?.text && a?.file === b?.file && JSON.stringify(a?.reading) === JSON.stringify(b?.reading)
  );
}

export function withExtension(file: string, extension: string): string {
  return file.replace(/(\.\w+)?$/, extension);
}
