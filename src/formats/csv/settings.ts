import { quoted, refuse } from '../refuse.js';
import type { Tree } from '../tree/tree.js';
import { PLAN_COLUMNS } from './columns.js';
import type { WithPoint } from './decimal-mark.js';
import { nearMiss, type Warn } from './header.js';
import type { Row } from './table.js';

const LABELS = ['name', ...PLAN_COLUMNS];

/** Gathers what a table says of the whole plan, in its columns or above its header. */
export class Settings {
  private readonly entries = new Map<string, { line: number; value: string }>();
  private readonly events: Tree[] = [];

  constructor(private readonly withPoint: WithPoint) {}

  add(label: string, cell: string, line: number): void {
    if (label === 'events') return void this.events.push({ line, value: cell });
    const key = label === 'plan' ? 'name' : label;
    const value = key === 'resolution' ? this.withPoint(cell, line) : cell;
    const first = this.entries.get(key);
    if (!first) return void this.entries.set(key, { line, value });
    if (first.value === value) return;
    const hint = key === 'unit' ? '; give a number its own unit as in 90s' : '';
    const clash = `${quoted(cell)} here and ${quoted(first.value)} on line ${first.line}`;
    refuse(`a plan has one ${key}, but it is ${clash}${hint}`, line);
  }

  /** `unit,min` or `Unit: min`. Any other row is a title. */
  addRowAboveHeader({ cells, line }: Row, warn: Warn): void {
    const filled = cells.filter((cell) => cell !== '');
    const [first, ...values] = filled.length === 1 ? filled[0].split(/: +(.*)/, 2) : filled;
    const label = first.toLowerCase().replace(/:$/, '');
    if (values.length === 0) return;
    if (LABELS.includes(label)) return values.forEach((value) => this.add(label, value, line));
    const hint = values.length === 1 ? nearMiss(label, LABELS) : '';
    const looksLikeData = filled.length > 3 && values.some((value) => /^\d+$/.test(value));
    if (hint || looksLikeData) warn(`this row is above the header, and is ignored${hint}`, line);
  }

  /** `unit` serves where the table names none. */
  tree(unit: string | undefined): Tree {
    const value = new Map<string, Tree>(this.entries).set('events', { line: 1, value: this.events });
    if (unit && !value.has('unit')) value.set('unit', { line: 1, value: unit });
    return { line: 1, value };
  }
}
