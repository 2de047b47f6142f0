import { clockText, dateText } from '../../plan/dates/local-time.js';
import { withoutNoise } from '../numbers.js';
import type { Archive } from './archive.js';

/** What a cell's style says of its meaning. */
export interface Style {
  readonly shows?: 'date' | 'time' | 'percent';
  readonly indent?: number;
}

/** Days from a workbook's day 0 to 1970, where it counts from 1900 and from 1904. */
export const EPOCHS = { 1900: 25_569, 1904: 24_107 };
const LAST_DAY = 2_950_000;

export function readStyles(archive: Archive, path: string): Style[] {
  const formats = new Map<string | undefined, string>();
  const styles: Style[] = [];
  let isInCells = false;
  archive.read(path, {
    open(name, { numFmtId, formatCode = '', indent }) {
      if (name === 'numFmt' && styles.length === 0) formats.set(numFmtId, formatCode);
      if (name === 'cellXfs') isInCells = true;
      if (!isInCells) return;
      if (name === 'xf') styles.push({ shows: shownBy(formats.get(numFmtId) ?? builtIn(Number(numFmtId))) });
      if (name === 'alignment') styles.push({ ...styles.pop(), indent: Math.min(Number(indent) || 0, 250) });
    },
    close: (name) => void (name === 'cellXfs' && (isInCells = false)),
  });
  return styles;
}

/** Enough of a built-in format to tell its kind. */
function builtIn(id: number): string {
  const within = (...ranges: [number, number][]): boolean =>
    ranges.some(([from, to]) => from <= id && id <= to);
  if (within([18, 21], [32, 35], [45, 47])) return 'h';
  return within([14, 22], [27, 36], [50, 58]) ? 'd' : within([9, 10]) ? '%' : '';
}

function shownBy(format: string): Style['shows'] {
  const codes = format.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, '');
  if (/[dy]|mmm/i.test(codes)) return 'date';
  return /[hms]/i.test(codes) ? 'time' : codes.includes('%') ? 'percent' : undefined;
}

/** A stored number as its style shows it, but with every digit, and with dates as in 2026-03-02. */
export function numberText(stored: string, { shows }: Style, epoch: number): string {
  const value = Number(stored);
  if (stored === '' || !Number.isFinite(value)) return stored;
  if (shows === 'percent') return `${withoutNoise(100 * value)}%`;
  if (!shows || value < 0 || value > LAST_DAY)
    return String(stored.length > 15 ? withoutNoise(value) : value);
  const minutes = Math.round(value * 86_400) / 60;
  if (shows === 'time') return clockText(minutes);
  const [day, minute] = [Math.floor(minutes / 1440), minutes % 1440];
  return dateText(day - epoch) + (minute > 0 ? `T${clockText(minute)}` : '');
}
