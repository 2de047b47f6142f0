// The list of readers, and the steps that every reading takes.
//
// Input: a file's text or bytes. Output: a `Plan` that records which reader made it.
// A reader only turns its format into a `PlanDraft`. Applying the caller's overrides and validating the plan are done
// here, in the same way for every format. This file imports no reader: `parsePlan` imports them all, and
// `parsePlanLazily` loads only the one that it needs.
import { constructPlan } from '../plan/construct/construct-plan.js';
import { dateSettler } from '../plan/dates/local-time.js';
import type { PlanDraft } from '../plan/draft.js';
import type { Plan } from '../plan/plan.js';
import { overbookingWarning } from '../plan/resources/overbooking.js';
import { decodeText } from './decode-text.js';
import { Diagnostics } from './diagnostics.js';
import { type Overrides, withOverrides } from './overrides.js';
import { inFile, refuse } from './refuse.js';
import {
  isPddl,
  isZip,
  type ProjectKind,
  projectKindOf,
  REFUSALS,
  schemaOf,
  type Syntax,
  syntaxOf,
} from './syntax.js';
import { readTable } from './table/csv.js';
import { headerScore } from './table/find-header.js';
import type { Grid } from './table/grid.js';
import { parseColumnRequests } from './table/headings.js';
import { ownHeaderAt } from './table/own-columns.js';
import { NotSimple, parseSimpleYaml } from './tree/simple-yaml.js';
import type { Tree } from './tree/tree.js';

export type Read = (file: PlanFile) => PlanDraft;

const READER_OPTIONS = [
  'sheet',
  'columns',
  'project',
  'start',
  'calendar',
  'domain',
  'problem',
  'epsilon',
] as const;

interface Reader {
  readonly id: string;
  /** Whether the file is in this format. The first reader in the list that accepts a file reads it. */
  readonly sniff: (file: PlanFile) => boolean;
  /**
   * Whether an edited plan may replace the file. It is false where the file holds more than we read, or we have no
   * writer.
   */
  readonly writable: boolean;
  /** The options that it takes. Any other gets a warning. */
  readonly options?: readonly (typeof READER_OPTIONS)[number][];
}

const isOwnTable = (file: PlanFile): boolean => file.syntax === 'csv' && ownHeaderAt(file.grid()) >= 0;

const READERS = [
  {
    id: 'workbook',
    sniff: ({ syntax }) => syntax === 'zip',
    writable: false,
    options: ['sheet', 'columns', 'start', 'calendar'],
  },
  { id: 'primavera', sniff: ({ syntax }) => syntax === 'xer', writable: false, options: ['project'] },
  {
    id: 'msproject',
    sniff: ({ syntax }) => syntax === 'microsoft xml',
    writable: false,
    options: ['project'],
  },
  { id: 'psplib', sniff: ({ syntax }) => syntax === 'sm' || syntax === 'sch', writable: false },
  { id: 'job-shop', sniff: ({ syntax }) => syntax === 'job shop', writable: false, options: ['project'] },
  { id: 'graphml', sniff: ({ syntax }) => syntax === 'graphml', writable: true },
  { id: 'plain', sniff: ({ syntax }) => syntax === 'plain', writable: true },
  {
    id: 'pddl',
    sniff: (file) => isPddl(file.text, (file.options.domain ?? file.options.problem) !== undefined),
    writable: false,
    options: ['domain', 'problem', 'epsilon'],
  },
  // A table that needs `columns` is somebody else's, even if most of its headings are ours.
  {
    id: 'mapped-table',
    sniff: (file) => file.options.columns !== undefined && isOwnTable(file),
    writable: false,
    options: ['columns', 'start', 'calendar'],
  },
  {
    id: 'own-table',
    sniff: isOwnTable,
    writable: true,
    options: ['start', 'calendar'],
  },
  {
    id: 'task-list',
    sniff: ({ syntax }) => syntax === 'csv',
    writable: false,
    options: ['columns', 'start', 'calendar'],
  },
  // Most plans are simple YAML in our own schema, and can do without the `yaml` package, which is slow to load.
  {
    id: 'simple-yaml',
    sniff: (file) => file.syntax === 'yaml' && schemaOf(file.simpleYaml()) === 'native',
    writable: true,
    options: ['start', 'calendar'],
  },
  { id: 'document', sniff: () => true, writable: true, options: ['start', 'calendar'] },
] as const satisfies readonly Reader[];

export type ReaderId = (typeof READERS)[number]['id'];

/** Whether the plan came from a file that an edited plan must not replace, such as a task list or a project file. */
export function isImported(plan: Plan): boolean {
  return READERS.some(({ id, writable }) => id === plan.reader && !writable);
}

export function chooseReader(
  source: string | Uint8Array,
  options: ParseOptions,
): { file: PlanFile; reader: Reader & { id: ReaderId } } {
  return inFile(options.file, () => {
    const file = new PlanFile(source, withDatesAlike(options));
    return { file, reader: READERS.find(({ sniff }) => sniff(file))! };
  });
}

/** Lets each of the start and the deadline show whether the other has its day or its month first. */
function withDatesAlike(options: ParseOptions): ParseOptions {
  const { start, deadline } = options;
  if (typeof start !== 'string' || typeof deadline !== 'string') return options;
  const settle = dateSettler(() => [start, deadline]);
  return { ...options, start: settle(start), deadline: settle(deadline) };
}

/** Makes the plan of a file. `read` is that reader's function. */
export function readPlanFile(file: PlanFile, reader: Reader, read: Read): Plan {
  const { options, diagnostics } = file;
  for (const flag of READER_OPTIONS) {
    if (options[flag] !== undefined && !reader.options?.includes(flag))
      diagnostics.warn(`--${flag} does not apply to this kind of file, and changes nothing`);
  }
  return inFile(options.file, () => {
    const draft = read(file);
    file.release();
    const warnings = [...diagnostics.warnings, ...(draft.warnings ?? [])];
    const plan = constructPlan(
      withOverrides({ ...draft, file: options.file, reader: reader.id, warnings }, options),
    );
    if (![draft.events, draft.activities, draft.constraints].some((list) => list?.length) && !draft.origin)
      refuse('it holds no plan: there are no events, activities or constraints');
    const overbooked = overbookingWarning(plan);
    return overbooked.length > 0 ? { ...plan, warnings: [...plan.warnings, ...overbooked] } : plan;
  });
}

export interface ParseOptions extends Overrides {
  /** The file name to show in errors and conflicts. */
  readonly file?: string;
  /** What a task list's columns are, as in `id=ac,after=pr,duration=3`: by heading, or by number from 1. */
  readonly columns?: string;
  /** The sheet to read from a workbook, by name or number. */
  readonly sheet?: string;
  /** The project to read from a file that holds several. */
  readonly project?: string;
  /** The encoding of a file that has no byte-order mark, such as `windows-1250`. By default it is guessed. */
  readonly encoding?: string;
}

/**
 * A file that is being read. It keeps what is parsed while the reader is chosen, so that the reader need not parse
 * it again.
 */
export class PlanFile {
  readonly diagnostics: Diagnostics;
  /** The decoded text. It is empty for a workbook. */
  readonly text: string;
  readonly syntax: 'zip' | ProjectKind | Syntax;
  private parsed: { grid?: Grid; tree?: Tree } = {};

  constructor(
    readonly source: string | Uint8Array,
    readonly options: ParseOptions,
  ) {
    this.diagnostics = new Diagnostics(options.file);
    this.text = isZip(source) ? '' : decodeText(source, options.file, this.diagnostics, options.encoding);
    this.syntax = isZip(source) ? 'zip' : (projectKindOf(this.text) ?? syntaxOf(this.text));
    if (/^\s*```/.test(this.text)) refuse('it is in a Markdown code block; remove the lines of backticks', 1);
    if (this.syntax in REFUSALS) refuse(REFUSALS[this.syntax as keyof typeof REFUSALS]);
  }

  /** The text as rows of cells. */
  grid(): Grid {
    const requests = parseColumnRequests(this.options.columns);
    return (this.parsed.grid ??= readTable(this.text, this.options.file, (cells) =>
      headerScore(cells, requests),
    ));
  }

  /** The text as YAML, or undefined if it needs the full parser. */
  simpleYaml(): Tree | undefined {
    try {
      return (this.parsed.tree ??= parseSimpleYaml(this.text));
    } catch (error) {
      if (error instanceof NotSimple) return undefined;
      throw error;
    }
  }

  /** Frees the rows or the tree, which in a large file take as much memory as the plan will. */
  release(): void {
    this.parsed = {};
  }
}
