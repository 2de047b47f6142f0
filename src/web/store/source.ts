/** The options that version 1 of the stored format has. */
export const FIRST_KEYS = ['columns', 'project', 'spread', 'deadline', 'latency', 'resources'] as const;
/** Those that version 2 adds. `ranges` and `risks` hold the text of their tables. */
const LATER_KEYS = ['start', 'calendar', 'ranges', 'risks'] as const;
const READING_KEYS = [...FIRST_KEYS, ...LATER_KEYS];

/** A table that goes with a plan. */
export type Companion = 'ranges' | 'risks';

/** The names that messages on the page give to those tables. */
export const RANGES_FILE = 'ranges.csv';
export const RISKS_FILE = 'risks.csv';

/** Options for reading a file, with the same names and text values as the command line's flags. */
export type ReadOptions = Readonly<Partial<Record<(typeof READING_KEYS)[number], string>>>;

/** A plan's text, and the name of its file. */
export interface Source {
  readonly file: string;
  readonly text: string;
  readonly reading?: ReadOptions;
}

/**
 * Serialises a source in the one format that browser storage, links and `rehearse play` all use. It is version 1 unless
 * it needs version 2, which an earlier release refuses. That release would otherwise open it without its ranges.
 */
export function serialise({ file, text, reading: given }: Source): string {
  const reading = readingOf(given);
  return JSON.stringify({ version: LATER_KEYS.some((key) => reading?.[key]) ? 2 : 1, file, text, reading });
}

export function deserialise(json: string | null): Source | undefined {
  try {
    const { version, file, text, reading } = JSON.parse(json ?? '') as Record<string, unknown>;
    if ((version !== 1 && version !== 2) || typeof file !== 'string' || typeof text !== 'string')
      return undefined;
    return { file, text, reading: readingOf(reading) };
  } catch {
    return undefined;
  }
}

/** Picks out the known keys that have a value. Returns undefined if there are none. */
export function readingOf(given: unknown): ReadOptions | undefined {
  const entries = READING_KEYS.flatMap((key) => {
    const value = (given as Record<string, unknown> | null | undefined)?.[key];
    return typeof value === 'string' && value.trim() !== ''
      ? [[key, key === 'ranges' || key === 'risks' ? value.trimEnd() : value.trim()] as const]
      : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function isSameSource(a: Source | undefined, b: Source | undefined): boolean {
  return (
    a?.text === b?.text && a?.file === b?.file && JSON.stringify(a?.reading) === JSON.stringify(b?.reading)
  );
}

export function withExtension(file: string, extension: string): string {
  return file.replace(/(\.\w+)?$/, extension);
}

/** Whether a source came from a workbook. It keeps the workbook's name, though its text is one sheet as CSV. */
export const isWorkbook = ({ file }: Source): boolean => /\.xls[xm]$/i.test(file);

/** The name under which a source's ranges or risks are saved. */
export const companionFile = ({ file }: Source, kind: Companion): string =>
  withExtension(file, `-${kind}.csv`);

/** The source without the options that are applied after its file is read. */
export function withoutEstimates(source: Source): Source {
  return {
    ...source,
    reading: readingOf({ ...source.reading, spread: '', deadline: '', ranges: '', risks: '' }),
  };
}
