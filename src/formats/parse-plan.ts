import type { Plan } from '../plan/plan.js';
import { readGraphml } from './cstnu/read-graphml.js';
import { readPlain } from './cstnu/read-plain.js';
import { readJobShop } from './job-shop/read.js';
import { readMicrosoftProject } from './msproject/read.js';
import { readSimpleYaml } from './native/read.js';
import { readPddl } from './pddl/read.js';
import { readXer } from './primavera/read.js';
import { readPsplib } from './psplib/read.js';
import { readDocument } from './read-document.js';
import { chooseReader, type ParseOptions, type Read, type ReaderId, readPlanFile } from './readers.js';
import { readCsvPlan } from './table/read.js';
import { readWorkbook } from './table/xlsx/read.js';

export type { ParseOptions };

/** Every reader, loaded in advance, because `parsePlan` is synchronous. */
const LOADED: Record<ReaderId, Read> = {
  workbook: readWorkbook,
  primavera: readXer,
  msproject: readMicrosoftProject,
  psplib: readPsplib,
  'job-shop': readJobShop,
  pddl: readPddl,
  graphml: readGraphml,
  plain: readPlain,
  'mapped-table': readCsvPlan,
  'own-table': readCsvPlan,
  'task-list': readCsvPlan,
  'simple-yaml': readSimpleYaml,
  document: readDocument,
};

/** Reads a plan from text, or from a file's bytes, telling the format from the content. */
export function parsePlan(source: string | Uint8Array, options: ParseOptions = {}): Plan {
  const { file, reader } = chooseReader(source, options);
  return readPlanFile(file, reader, LOADED[reader.id]);
}
