import { buildPlan } from '../plan/build/build-plan.js';
import type { PlanDraft } from '../plan/draft.js';
import type { Plan } from '../plan/plan.js';
import { readGraphml } from './cstnu/read-graphml.js';
import { readPlain } from './cstnu/read-plain.js';
import { readCsv } from './csv/read.js';
import { readDcChecking } from './dc-checking/read.js';
import { decodeText } from './decode-text.js';
import { schemaOf, syntaxOf } from './detect-format.js';
import { readMit } from './heatlab/read-mit.js';
import { readHeatlab } from './heatlab/read.js';
import { readNative } from './native/read.js';
import { type Overrides, withOverrides } from './overrides.js';
import { inFile, refuse } from './refuse.js';
import { parseJson } from './tree/json.js';
import { Fields, type Tree } from './tree/tree.js';
import { parseYaml } from './tree/yaml.js';

export interface ParseOptions extends Overrides {
  /** What errors and conflicts call the text. */
  readonly file?: string;
  /** What a task list's columns are, as in `id=ac,after=pr,duration=3`: by heading, or by number from 1. */
  readonly columns?: string;
  /** Which sheet of a workbook. */
  readonly sheet?: string;
  /** Which project, of a file that holds several. */
  readonly project?: string;
}

/** Reads a plan from text, or from a file's bytes, telling the format from the content. */
export function parsePlan(source: string | Uint8Array, options: ParseOptions = {}): Plan {
  const { file } = options;
  return inFile(file, () => {
    const doubts: string[] = [];
    const draft = readDraft(
      decodeText(source, file, (doubt) => doubts.push(doubt)),
      file,
    );
    const plan = buildPlan(
      withOverrides({ ...draft, file, warnings: [...doubts, ...(draft.warnings ?? [])] }, options),
    );
    if (![draft.events, draft.activities, draft.constraints].some((list) => list?.length) && !draft.origin)
      refuse('it holds no plan: there are no events, activities or constraints');
    return plan;
  });
}

function readDraft(text: string, file: string | undefined): PlanDraft {
  if (/^\s*```/.test(text)) refuse('it is in a Markdown code block; remove the lines of backticks', 1);
  switch (syntaxOf(text)) {
    case 'graphml':
      return readGraphml(text);
    case 'plain':
      return readPlain(text, file);
    case 'json':
      return readDocument(parseJson(text), file);
    case 'csv':
      return readCsv(text, file);
    case 'yaml':
      return readDocument(parseYaml(text), file);
  }
}

function readDocument(tree: Tree, file: string | undefined): PlanDraft {
  if (tree.value === null) refuse('it holds no plan: it is empty');
  if (!(tree.value instanceof Map)) {
    refuse('it holds no plan: expected "activities:" or "constraints:", a table, or GraphML', tree.line);
  }
  const root = new Fields(tree, 'a network');
  switch (schemaOf(tree)) {
    case 'native':
      return readNative(tree);
    case 'heatlab':
      return readHeatlab(root, file);
    case 'mit':
      return readMit(root, file);
    case 'dc-checking':
      return readDcChecking(root);
  }
}
