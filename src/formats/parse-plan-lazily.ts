import type { Plan } from '../plan/plan.js';
import { chooseReader, type ParseOptions, type Read, type ReaderId, readPlanFile } from './readers.js';

/**
 * These are kept out of `readers.ts`, where they would make a bundler split the web page into a file for each
 * reader.
 */
const LOADERS: Record<ReaderId, () => Promise<Read>> = {
  workbook: async () => (await import('./table/xlsx/read.js')).readWorkbook,
  primavera: async () => (await import('./primavera/read.js')).readXer,
  msproject: async () => (await import('./msproject/read.js')).readMicrosoftProject,
  psplib: async () => (await import('./psplib/read.js')).readPsplib,
  'job-shop': async () => (await import('./job-shop/read.js')).readJobShop,
  pddl: async () => (await import('./pddl/read.js')).readPddl,
  graphml: async () => (await import('./cstnu/read-graphml.js')).readGraphml,
  plain: async () => (await import('./cstnu/read-plain.js')).readPlain,
  'mapped-table': async () => (await import('./table/read.js')).readCsvPlan,
  'own-table': async () => (await import('./table/read.js')).readCsvPlan,
  'task-list': async () => (await import('./table/read.js')).readCsvPlan,
  'simple-yaml': async () => (await import('./native/read.js')).readSimpleYaml,
  document: async () => (await import('./read-document.js')).readDocument,
};

/** Does what `parsePlan` does, but loads only the reader that the file needs. */
export async function parsePlanLazily(source: string | Uint8Array, options: ParseOptions): Promise<Plan> {
  const { file, reader } = chooseReader(source, options);
  return readPlanFile(file, reader, await LOADERS[reader.id]());
}
