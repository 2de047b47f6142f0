// A table of our own form while it is being read, and how its cells are spelt in YAML.

import type { Diagnostics } from '../../diagnostics.js';
import type { ValueCount } from '../../refuse.js';
import type { ReadChance } from '../chances.js';
import type { FixDecimal, GridRow } from '../grid.js';
import { NUMBER_COLUMNS, type OwnColumn } from '../own-columns.js';
import type { PlanSettings } from '../settings.js';

export interface OwnTable {
  readonly columns: readonly (OwnColumn | undefined)[];
  readonly fixDecimal: FixDecimal;
  readonly readChance: ReadChance;
  readonly settings: PlanSettings;
  readonly unit?: string;
  /** Counts the items of lists in cells. */
  readonly listItems: ValueCount;
  readonly diagnostics: Diagnostics;
}

export const cellOf = ({ cells }: GridRow, key: string, { columns }: OwnTable): string =>
  cells.find((cell, at) => cell !== '' && columns[at]?.key === key) ?? '';

/** Converts a cell to YAML's spelling: a number gets a decimal point, and the unit from its heading. */
export function scalarOf(
  cell: string,
  { key, unit }: OwnColumn,
  line: number,
  fixDecimal: FixDecimal,
): string {
  if (!NUMBER_COLUMNS.includes(key)) return cell;
  const number = fixDecimal(cell, line);
  return unit && /^[+−–-]?[\d.]+(e[+-]?\d+)?$/i.test(number) ? number + unit : number;
}
