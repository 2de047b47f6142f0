// Recognises what planners write in cells, in the major languages: blanks, units, dependency types, dates and lengths
// of time.
import { ROUND_THE_CLOCK } from '../../plan/dates/calendar.js';
import type { TimeScale } from '../../plan/dates/dates.js';
import { nanosecondsIn } from '../../plan/dates/units.js';
import type { Dependency } from '../../plan/draft.js';
import { parseNumber, withoutNoise } from '../numbers.js';
import { quoted, refuse } from '../refuse.js';
import type { FixDecimal } from './grid.js';

/** Converts text to lower case and removes its accents, which people often leave out. */
export function foldCase(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.toLowerCase();
  const bare = text.normalize('NFKD').replace(/[\u0300-\u036f]|\p{Cf}/gu, '');
  return bare.normalize('NFC').toLowerCase().replaceAll('ı', 'i').replaceAll('ł', 'l').replaceAll('đ', 'd');
}

/** Splits a list of words at white space. Within a word, `_` stands for a space. */
export const wordsOf = (list: string): string[] =>
  foldCase(list)
    .split(/\s+/)
    .map((word) => word.replaceAll('_', ' '));

export function oneOf(list: string): (cell: string) => boolean {
  const words = new Set(wordsOf(list));
  return (cell) => cell.length < 30 && words.has(foldCase(cell).replace(/^\(|[).:]$/g, ''));
}

const isNoneWord = oneOf(`na n/a n.a nan none null nil nothing ninguna ninguno nenhum nenhuma aucun aucune
  néant rien keine keiner nessuno nessuna geen brak yok нет tidak_ada không 无 無 なし 없음`);

/** Whether a cell is empty, or says so with a dash or a word such as `none`. */
export const isNone = (cell: string): boolean =>
  cell === '' || (!/^\d/.test(cell) && (/^[-–—−_/.:∅\s]*$/.test(cell) || isNoneWord(cell)));

/** Matches a spreadsheet's error in any language, such as `#N/A`, `#REF!` or `#NV`, and a number too wide to show. */
const ERROR_VALUE = /^(#(N\/[A-Z]|NV|NB|Н\/Д|N\.A\.|YOK|[¡¿]?[\p{Lu}/0_ ]{3,14}[!?]|##+)|Err:\d{3})$/iu;

export const RECALCULATE = 'formulas are never run, so open the file in a spreadsheet and save it again';

/** Whether a cell holds an error or a formula, in place of the value that the spreadsheet should have worked out. */
export const isUncalculated = (cell: string): boolean => cell[0] === '=' || ERROR_VALUE.test(cell);

/** Refuses a cell that holds an error or a formula. `what` names the value. */
export function checkValue(cell: string, what: string, line: number): void {
  if (!isUncalculated(cell)) return;
  const cause =
    cell[0] === '='
      ? `a formula with no saved result; ${RECALCULATE}`
      : "a spreadsheet's error; correct or clear the cell";
  refuse(`${what} is ${quoted(cell)}, which is ${cause}`, line);
}

/** Words that mean "no task" in a column of predecessors or successors, unless a task has that name. */
export const isEdgeOfPlan = oneOf('0 0.0 -1 no start begin end finish inicio fin fim début ende anfang');

export const isTotal =
  oneOf(`total totals grand_total subtotal sum total_duration project_duration totale summe
  gesamt suma soma totaal razem toplam jumlah итого всего 合计 总计 合計 합계`);

export const isNo = oneOf('no n false 0 non nein não нет 否 いいえ');

/** Task types that only span other work, and have no duration of their own. */
export const isSpan = oneOf('summary wbs wbs_summary level_of_effort loe hammock tt_loe tt_wbs');

const UNITS = new Map(
  Object.entries({
    ms: 'ms msec millisecond milliseconds',
    s: 's sec secs second seconds sekunden segundos secondes secondi сек 秒',
    min: 'm min mins minute minutes minuten minuto minutos minuti menit dakika мин минут 分 分钟 분',
    h: `h hr hrs hour hours std stunde stunden hora horas heure heures ora ore uur uren godz jam saat ч час часа
      часов часы 小时 小時 時間 시간`,
    d: `d dy day days wd workday workdays t tag tage tagen arbeitstage día días j jr jrs jour jours g gg giorno
      giorni dag dagen dagar dni dzień hari gün ngày д дн день дня дней дни днях 天 日 工作日 个工作日 일`,
    w: `w wk wks week weeks woche wochen sm sem semana semanas semaine semaines settimana settimane weken tyg tygodnie
      minggu hafta tuần н нед неделя недели недель 周 週 週間 주`,
    months: `mo mos mon mons mth mths month months monat monate mes meses mois mese mesi maanden bulan ay мес месяц месяца
      месяцев 月 个月 ヶ月 개월`,
    years: 'y yr yrs year years jahr jahre año años an ans anni tahun год года лет 年',
  }).flatMap(([unit, list]) => wordsOf(list).map((word) => [word, unit] as const)),
);

export const unitOf = (word: string): string | undefined => UNITS.get(foldCase(word));

/** Reads a unit such as `days` or `working days`, or one of elapsed time such as `ed`, `edays` or `calendar days`. */
export function parseUnit(words: string): { unit: string; isElapsed: boolean } | undefined {
  const working = unitOf(words) ?? unitOf(words.replace(/^(work(ing)?|business) ?/i, ''));
  const unit = working ?? unitOf(words.replace(/^(elapsed|calendar|e) ?/i, ''));
  return unit ? { unit, isElapsed: !working } : undefined;
}

/**
 * Maps a code such as `FS` to its dependency type. The pairs are the letters for finish and start in English,
 * Spanish, French, German, Portuguese, Italian, Dutch, Polish and Russian.
 */
export const DEPENDENCY_CODES = new Map(
  ['FS', 'FC', 'FD', 'EA', 'TI', 'FI', 'EB', 'ZR', 'ОН'].flatMap(([f, s]) =>
    Object.entries({ FS: f + s, SS: s + s, FF: f + f, SF: s + f }).map(
      ([type, code]) => [code, type as NonNullable<Dependency['type']>] as const,
    ),
  ),
);

/** Reads `SS`, `PR_SS` or `Start-to-Start`. */
export function parseDependencyType(cell: string): Dependency['type'] {
  const spelt = /^(finish|end|start)[ _-]*(?:to)?[ _-]*(finish|end|start)(?: ?\(\w\w\))?$/i.exec(cell);
  const code = spelt ? spelt[1][0] + spelt[2][0] : cell.replace(/^PR_/, '').replace(/^(.)-(.)$/, '$1$2');
  return DEPENDENCY_CODES.get(spelt ? code.toUpperCase().replaceAll('E', 'F') : code.toUpperCase());
}

/** Splits a cell such as `SS` or `SS+2d` into its type and its lag. */
export function typeAndLag(cell: string): [type: string, lag?: string] {
  const at = cell.search(/[+−-] ?\d/);
  return at < 0 ? [cell] : [cell.slice(0, at).trim(), cell.slice(at)];
}

/** The two events of an activity that is named after them, as in `1-2`. */
export function arrowOf(label: string): [string, string] | undefined {
  const [, from, to] = /^\(?(\d+) ?(?:[-–→,]|->) ?(\d+)\)?$/.exec(label) ?? [];
  return Number(from) < Number(to) ? [from, to] : undefined;
}

/** Whether a cell looks like a date: `2026-03-02`, `Mon 2/3/26`, `2-Mar-26` or `March 2, 2026`. */
export const isDate = (cell: string): boolean =>
  cell.length < 40 &&
  /\b\d{4}[-/.年]\d\d?[-/.月]\d|\b\d\d?([-/])\d\d?\1\d\d|\b\d\d?\.\d\d?\.\d{4}|\b\d\d?[-/ ]\p{L}{3,9}\.?[-/ ]\d\d|\p{L}{3} \d\d?, \d{4}/u.test(
    cell,
  );

/**
 * Matches a resource with an amount: `Crane[200%]`, `Crane (2)`, `Crane: 2` or `Crane x2`. A material also has a
 * unit, as in `Concrete[5 m3]`.
 */
const COUNTED = /^(.+?) ?(?:[[(:=*×]| x) ?(\d+(?:[.,]\d+)?) ?(%|\p{L}[^\])]*)?[\])]?$/u;
const LONGEST_COUNTED = 200;

export const parseAmount = (text: string): number => Number(text.replace(',', '.'));

/** The resources that a cell names, with how much of each. */
export function amountsIn(cell: string): [string, number][] {
  const items = cell.split(/[;\n|、，；]| & |,(?!\d+ ?%?\])/).map((item) => item.trim());
  return items.flatMap((item): [string, number][] => {
    const [, name = item, amount = '1', unit] = (item.length < LONGEST_COUNTED && COUNTED.exec(item)) || [];
    return isNone(item) || (unit && unit !== '%') ? [] : [[name, parseAmount(amount) / (unit ? 100 : 1)]];
  });
}

/** A length of time as it was written: `1d 4h` has two terms, and a bare number has no unit. */
export type Length = readonly {
  readonly amount: number;
  readonly unit?: string;
  readonly isElapsed?: boolean;
  /** The unit says that it is working time, as `working days` does and `days` does not. */
  readonly isWorking?: boolean;
}[];

const LONGEST = 80;
const TERM =
  /(\d[\d.,'’]*(?:[ \u00a0\u202f]\d{3}(?!\d))*(?:e[+-]?\d+)?|\.\d+)\s*(?:(\p{L}+(?: \p{L}+)?)\.?\s*)?/iuy;
const PLAIN = /^\d+(\.\d+)?$/;
const CLOCK = /^(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$/;
/** Microsoft Project's working month. */
const WEEKS: Readonly<Record<string, number>> = { months: 4, years: 48 };
const ELAPSED_WEEKS: typeof WEEKS = { months: 30 / 7, years: 365 / 7 };

/** Splits a cell such as `5d`, `3-5 days` or `2/4/8` into its one, two or three lengths. */
export function partsOf(cell: string): string[] {
  if (cell.length > LONGEST || PLAIN.test(cell) || !/.[-–~/;]| to |^\[/.test(cell) || /\de-\d/i.test(cell))
    return [cell];
  const parts = cell.replace(/^\[|\]$/g, '').split(cell[0] === '[' ? /\s*[,;]\s*/ : /\s*(?:[-–~/;]| to )\s*/);
  // `1/2` is a fraction, and `2026-03-02` a date.
  if (parts.length > 3 || (parts.length === 2 && cell.includes('/')) || /^\d{4}-\d\d-/.test(cell))
    return [cell];
  const unit = /(\p{L}+( \p{L}+)?|%)$/u.exec(parts.at(-1)!)?.[0] ?? '';
  return parts.map((part) => (/\d$/.test(part) ? part + unit : part));
}

/** Splits a length into numbers and their units. It is undefined if the text is not a length of time. */
function termsOf(cell: string): (Omit<Length[number], 'amount'> & { digits: string })[] | undefined {
  if (cell.length > LONGEST) return undefined;
  if (PLAIN.test(cell)) return [{ digits: cell }];
  const text = cell.normalize('NFKC').replace(/^[+−–-] ?|^~(?=0$)|^PT?(?=\d)| ?[?*]$/g, '');
  const clock = CLOCK.exec(text);
  // A zero in front keeps seconds such as 12.125 from looking like thousands.
  if (clock) return ['h', 'min', 's'].map((unit, at) => ({ digits: `0${clock[at + 1] ?? ''}`, unit }));
  const terms = [];
  TERM.lastIndex = 0;
  do {
    const [, digits, word] = TERM.exec(text) ?? [];
    if (!digits) return undefined;
    const { unit, isElapsed } = (word && parseUnit(word)) || {};
    if (!unit && (word || terms.length > 0 || TERM.lastIndex < text.length)) return undefined;
    terms.push({ digits, unit, isElapsed, isWorking: /^(work|business|wd$)/i.test(word ?? '') });
  } while (TERM.lastIndex < text.length);
  return terms;
}

export const isLength = (cell: string): boolean => partsOf(cell).every((part) => termsOf(part));

/** Reads a task list's lengths of time. It counts the units that they use, so that the plan's unit can be chosen. */
export class LengthReader {
  private readonly counts = new Map<string, number>();
  /** The first length in `s` or `m`, which some lists write for weeks and months. */
  private lettered: { text: string; line: number } | undefined;
  private bare: { text: string; line: number } | undefined;
  /** The first line with a length such as `2ed`, which runs on through nights and weekends. */
  elapsedLine: number | undefined;

  constructor(private readonly fixDecimal: FixDecimal) {}

  /** Parses one length. `usual` is the unit of a number that has none. */
  read(text: string, usual: string | undefined, what: string, line: number): Length {
    checkValue(text, what, line);
    const terms = termsOf(text) ?? refuse(`${what} is ${quoted(text)}, which is not a length of time`, line);
    if (/^[^\p{L}]*[1-9][^\p{L}]*[sm]\W*$/iu.test(text)) this.lettered ??= { text, line };
    const sign = /^[−–-]/.test(text) ? -1 : 1;
    return terms.map(({ digits, unit = usual, isElapsed, isWorking }) => {
      const amount = sign * parseNumber(this.fixDecimal(digits, line), what, line);
      if (amount === 0) return { amount: 0 };
      if (isElapsed) this.elapsedLine ??= line;
      if (unit) this.counts.set(unit, (this.counts.get(unit) ?? 0) + 1);
      else this.bare ??= { text, line };
      return { amount, unit, isElapsed, isWorking };
    });
  }

  /**
   * Refuses `1s` or `1m` in a list that has days or weeks but no hours. There it may well mean a week (semana) or a
   * month.
   */
  checkLetters(): void {
    const { lettered, counts } = this;
    if (!lettered || counts.has('h') || !(counts.has('d') || counts.has('w'))) return;
    const units = /s/i.test(lettered.text)
      ? 'seconds or weeks; write sec or wk'
      : 'minutes or months; write min or mo';
    refuse(`${quoted(lettered.text)} could be ${units}`, lettered.line);
  }

  /** The unit of every length so far, if they agree. */
  soleUnit(): string | undefined {
    return this.counts.size === 1 && !this.bare ? [...this.counts.keys()][0] : undefined;
  }

  /**
   * Chooses the commonest unit, and `preferred` among equals. If some numbers have no unit, it chooses days if any length is in days, and
   * otherwise refuses.
   */
  commonestUnit(preferred?: string): string | undefined {
    const weight = ([unit, count]: [string, number]): number => count + (unit === preferred ? 0.5 : 0);
    const [unit] = [...this.counts].sort((a, b) => weight(b) - weight(a))[0] ?? [];
    if (!this.bare || unit === undefined) return unit;
    if (this.counts.has('d')) return 'd';
    const fix = 'put its unit in the heading, as in "Duration (days)"';
    return refuse(
      `${quoted(this.bare.text)} has no unit, and other times are in ${unit}; ${fix}`,
      this.bare.line,
    );
  }

  /** Whether converting to `unit` depends on how long a day or a week is. */
  needsCalendar(unit: string | undefined): boolean {
    const units = new Set([unitOf(unit ?? '') ?? '', ...this.counts.keys()]);
    return units.size > 1 && (units.has('d') || units.has('w') || units.has('months'));
  }
}

/** Converts a length to the plan's unit. */
export function inUnit(length: Length, { unit: wanted = '', calendar }: TimeScale, line: number): number {
  if (length.length === 1 && (length[0].unit ?? wanted) === wanted) return length[0].amount;
  const size = (word: string): number => {
    const unit = unitOf(word) ?? word;
    const size = Object.hasOwn(WEEKS, unit)
      ? (calendar === ROUND_THE_CLOCK ? ELAPSED_WEEKS : WEEKS)[unit] * nanosecondsIn('w', calendar)!
      : nanosecondsIn(unit, calendar);
    return size ?? refuse(`this row has units of time, but the plan's unit is ${quoted(wanted)}`, line);
  };
  let total = 0;
  for (const { amount, unit = wanted } of length)
    total += unit === wanted ? amount : (amount * size(unit)) / size(wanted);
  return withoutNoise(total);
}

/** Rewrites elapsed units as plain ones: `5ed` as `5d`. */
export const withoutElapsed = (text: string): string =>
  text.replace(/(?<=\d ?)\p{L}+( \p{L}+)?/gu, (words) => {
    const { unit = words, isElapsed } = parseUnit(words) ?? {};
    return isElapsed ? unit : words;
  });
