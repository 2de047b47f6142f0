import { escapeControls, readTable } from '../formats/table/csv.js';
import { decodeText } from '../formats/decode-text.js';
import { InputError } from '../base/input-error.js';
import type { Plan } from '../plan/plan.js';
import { RUN_COLUMNS } from '../report/runs-csv.js';
import { describeLinks, linksByName, unknownLink } from '../nature/links.js';
import type { Durations, Nature, NatureFunction } from '../nature/nature.js';
import { readBytes } from './files.js';
import { loadFunction, MODULE_FILE } from './user-modules.js';

const TABLE_FILE = /\.(csv|tsv|txt)$/i;

export const isNatureFile = (nature: string): boolean => MODULE_FILE.test(nature) || TABLE_FILE.test(nature);

/** Resolves a nature from a built-in name, the path of a table of durations, or the path of a module. */
export async function resolveNature(plan: Plan, nature = 'plan'): Promise<Nature> {
  if (MODULE_FILE.test(nature)) return loadFunction<Parameters<NatureFunction>[0], number>(nature, 'nature');
  return TABLE_FILE.test(nature) ? loadDurations(nature, plan) : (nature as Nature);
}

/**
 * Reads recorded durations, with a column for each uncertain duration and a row for each run. An empty cell means
 * that the duration is drawn at random.
 */
export async function loadDurations(file: string, plan: Plan): Promise<Durations[]> {
  const table = readTable(decodeText(await readBytes(file), file), file);
  const links = describeLinks(plan);
  const named = [...linksByName(links)];
  // A heading may spell a name as `--csv` writes it.
  const byName = new Map([
    ...named.map(([name, link]) => [escapeControls(name).trim(), link] as const),
    ...named,
  ]);
  if (table.rows.length < 2) {
    throw new InputError(
      'it needs a header that names the uncertain durations, then a row of durations for each run',
      { file },
    );
  }
  // Skip any title rows above the header.
  const headerAt = Math.max(
    0,
    table.rows.findIndex(({ cells }) => cells.some((cell) => byName.has(cell))),
  );
  const header = table.rows[headerAt];
  const ownColumns = RUN_COLUMNS.every((name, column) => header.cells[column] === name)
    ? RUN_COLUMNS.length
    : 0;

  const seen = new Set<string>();
  const columns = header.cells.map((cell, column) => {
    const name = column < ownColumns ? undefined : byName.get(cell)?.constraint.name;
    const place = { file, line: header.line };
    if (name === undefined) {
      if (column < ownColumns || /^(run|#|)$/i.test(cell)) return undefined;
      throw new InputError(unknownLink(cell, links), place);
    }
    if (seen.has(name)) throw new InputError(`two columns are for "${name}"`, place);
    seen.add(name);
    return name;
  });

  const rows = table.rows.slice(headerAt + 1);
  if (seen.size === 0 || rows.length === 0) throw new InputError('it holds no durations', { file });
  return rows.map(({ cells, line }) => {
    if (cells.length > columns.length) {
      throw new InputError(`this row has ${cells.length} cells, and the header ${columns.length}`, {
        file,
        line,
      });
    }
    const entries = cells.flatMap((cell, column) => {
      const name = columns[column];
      if (name === undefined || cell === '') return [];
      const what = `the duration of "${name}"`;
      const duration = table.number(cell, what, line, plan.unit);
      if (duration >= 0 && duration < Infinity) return [[name, duration] as const];
      throw new InputError(`${what} must be a number, 0 or more, not ${cell}`, { file, line });
    });
    return Object.fromEntries(entries);
  });
}
