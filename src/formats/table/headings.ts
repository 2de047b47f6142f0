// Recognises a task list's column headings in many languages, and reads the `--columns` flag that overrides them.

import { suggestion } from '../../base/suggest.js';
import { listed } from '../../base/words.js';
import { quoted, refuse } from '../refuse.js';
import { foldCase, unitOf, wordsOf } from './cells.js';
import type { GridRow } from './grid.js';

/** The roles that a column can have. `--columns` takes the same words. */
export const ROLES = [
  ...(['id', 'name', 'duration', 'optimistic', 'likely', 'pessimistic', 'sd', 'variance'] as const),
  ...(['distribution', 'unit', 'after', 'before', 'type', 'lag', 'from', 'to', 'level', 'wbs'] as const),
  ...(['parent', 'active', 'release', 'deadline', 'uses', 'calendar', 'start', 'finish'] as const),
  'chance' as const,
];
export type Role = (typeof ROLES)[number];

export const ESTIMATES = ['optimistic', 'likely', 'pessimistic'] as const;
/** The roles of the columns that say how long a task takes. */
export const LENGTH_ROLES = ['duration', ...ESTIMATES] as const;

/** What a heading means: a role, or a kind of column that is recognised but not read. */
export type Meaning = Role | 'description' | 'date' | 'progress' | 'constraint' | 'effort' | 'extra';

export interface Heading {
  readonly meaning?: Meaning;
  /** The heading often means something else. It counts only if its cells fit and no other column has the role. */
  readonly isWeak?: boolean;
  readonly unit?: string;
  /** The unit is one of elapsed time, as in `Duration (calendar days)`. */
  readonly isElapsed?: boolean;
}

const LONGEST_HEADING = 80;

const TASK = `task* activit* actividad* atividade* attività aktivit* activiteit* tarea* tarefa* tâche* vorgang*
  aufgabe* arbeitspaket* taak zadani* czynnoś* kegiatan pekerjaan tugas görev* faaliyet* công_việc задач* работ*
  действи* операци* job step item act 任务 任務 工作 活动 工序 作业 作業 タスク 작업 활동`;
const FILLER = `of the in de del la da do du di della en der в working work_package calendar business estimated
  planned normal original required case`;

/**
 * The first rule that matches a heading gives its meaning. In a word, `*` is any letters and `_` is a space.
 * - `has` matches anywhere in the heading.
 * - `is` must be the whole heading, once the words of `TASK` and `FILLER` are removed.
 * - `weak` works like `is`, and marks the meaning as weak.
 */
const RULES: readonly { meaning: Meaning; has?: string; is?: string; weak?: string }[] = [
  { meaning: 'distribution', is: 'probability_distribution' },
  {
    meaning: 'chance',
    has: 'probability probabilit* probabilidad* prob likelihood chance odds risk_% *wahrscheinlichkeit prawdopodobieństwo вероятность 概率 確率 확률',
  },
  {
    meaning: 'progress',
    is: 'completed_at',
    has: '% percent* pct progres* fortschritt avance avancement actual 进度 進捗',
  },
  {
    meaning: 'constraint',
    has: 'constraint_type constraint_date primary_constraint cstr must_start must_finish einschränkung*',
  },
  { meaning: 'release', has: 'not_before no_earlier', is: 'release release_time release_date' },
  { meaning: 'deadline', has: 'deadline stichtag fecha_límite крайний_срок' },
  {
    meaning: 'extra',
    has: `cost* price budget* kosten coût* custo* biaya стоимост* 成本 费用 crash* slack float puffer* holgura folga
      marge резерв* baseline remaining critical early earliest late latest count number_of num_of status priorit*`,
    is: 'es ef ls lf note* comment* remark* quantity qty workers crew weight points story_points score',
  },
  {
    meaning: 'lag',
    has: 'lag lags desfase décalage zeitabstand запаздыван* 延隔 滞后',
    weak: 'delay offset wait waiting retraso atraso retard ritardo verzögerung wartezeit jeda',
  },
  { meaning: 'type', has: 'type tipo typ тип 类型', weak: 'relation relationship link' },
  { meaning: 'after', weak: 'wbs_predecessors unique_id_predecessors predecessor_name* dependent* prev pre' },
  { meaning: 'before', weak: 'wbs_successors unique_id_successors successor_name*' },
  {
    meaning: 'before',
    has: `succ succs successor* succesor* sucessor* sucesor* successeur* successiv* nachfolger* opvolger* następni* ardil*
      penerus pengikut последовател* последующ* followed_by precedes 后续 紧后 後続 후속 후행`,
    is: 'blocks blocking',
  },
  {
    meaning: 'after',
    has: `pred preds predec* preced* prereq* pre_req* prérequis prerreq* pré_requisito* depend* deps antecess*
      antecesor* antécédent* antérieur* anterior* vorgänger* vorgaenger* abhängig* voorganger* voorafgaand* poprzed* öncül*
      pendahulu *dahului sebelum* предшеств* предыдущ* зависи* попередн* blocked_by previous 前置 紧前 先行 依赖 선행`,
    is: 'after follows folgt requires needs dep prior',
  },
  { meaning: 'optimistic', has: 'optimi* otimi* ottimi* optymi* оптимист* iyimser 乐观 樂觀 楽観 낙관' },
  { meaning: 'pessimistic', has: 'pessimi* pesimi* pesymi* пессимист* kötümser 悲观 悲觀 悲観 비관' },
  {
    meaning: 'likely',
    has: `likely mostlikely probable provável probabile wahrscheinlich* realist* prawdopodobn* вероятн* olasi
      mungkin 最可能 最頻 최빈`,
    weak: 'm ml tm mode modal moda most typical nominal',
  },
  { meaning: 'optimistic', is: 'best', weak: 'o a to ta opt min minim* low lower shortest' },
  { meaning: 'pessimistic', is: 'worst', weak: 'p b tp tb pes pess max maxim* high upper longest' },
  { meaning: 'sd', has: 'sd std_dev* stdev stddev standard_deviation', weak: 'sigma std' },
  { meaning: 'variance', weak: 'variance var varianza varianz' },
  { meaning: 'distribution', is: 'distribution dist' },
  { meaning: 'unit', weak: 'unit units einheit unidad unité' },
  {
    meaning: 'duration',
    has: `dur duration* duraci* duraç* durée* durata durasi dauer *dauer duur trwania süre* длительност*
      продолжительност* тривалість thời_gian 工期 持续时间 历时 所要 期間 기간 소요`,
    weak: `time times tiempo tempo temps zeit czas waktu время 时间 estimate* est length expected mean te t d
      completion_time processing_time`,
  },
  { meaning: 'effort', is: 'work effort aufwand trabajo travail esfuerzo' },
  {
    meaning: 'level',
    has: 'outline_level nivel_de_esquema gliederungsebene niveau_hiérarchique estrutura_de_tópicos уровень_структуры 大纲级别',
    weak: 'level indent outline nivel niveau ebene livello уровень 层级 レベル',
  },
  { meaning: 'wbs', has: 'wbs edt eap psp сдр outline_number' },
  { meaning: 'parent', weak: 'parent parent_id padre' },
  { meaning: 'active', weak: 'active aktiv activo actif' },
  {
    meaning: 'uses',
    has: 'resource* ressource* recurso* risors* zasob* ресурс* 资源 リソース 자원',
    is: 'uses assigned_to assignee assignees',
  },
  { meaning: 'from', weak: 'from source from_node from_event start_node start_event tail i von desde' },
  { meaning: 'to', weak: 'target to_node to_event end_node end_event head j nach bis hasta' },
  {
    meaning: 'date',
    has: `start begin* finish end due date fecha comienzo inicio fin término début anfang ende datum дата начало
      окончание mulai selesai 开始 完成 结束 開始 終了`,
  },
  {
    meaning: 'id',
    is: `id # no nr n num number code key ref identif* código kode kod nummer numéro número nomor код номер 编号 代码
      代号 序号 标识号 番号 번호`,
    weak: 'uid unique_id s_no sr_no sl_no row index label symbol node lp stt',
  },
  {
    meaning: 'name',
    is: 'name title nombre nom nome naam nazwa nama ad adı tên bezeichnung libellé название наименование 名称 名 名前 이름 명',
  },
  {
    meaning: 'description',
    is: 'desc descri* beschreibung omschrijving opis deskripsi uraian summary описание 描述',
  },
];

/** Scripts that put no spaces between words. */
const UNSPACED = /[\u3040-\ud7af]/;

function pattern(list: string | undefined, isWhole: boolean, flags = ''): RegExp {
  const alternatives = wordsOf(list ?? '(?!)').map((word) => {
    const source = word.replaceAll('*', '[^ ]*');
    return isWhole || UNSPACED.test(word) ? source : `(?<![^ ])${source}(?![^ ])`;
  });
  return new RegExp(isWhole ? `^(?:${alternatives.join('|')})$` : alternatives.join('|'), flags);
}

interface Patterns extends Record<'task' | 'filler' | 'length', RegExp> {
  readonly rules: readonly ({ meaning: Meaning } & Record<'has' | 'is' | 'weak', RegExp>)[];
}

// Built on first use, since most commands never meet a table.
const compile = (): Patterns => ({
  task: pattern(TASK, false, 'g'),
  filler: pattern(FILLER, false, 'g'),
  length: pattern('dur duration time estimate duración tiempo', false, 'g'),
  rules: RULES.map(({ meaning, has, is, weak }) => ({
    meaning,
    has: pattern(has, false),
    is: pattern(is, true),
    weak: pattern(weak, true),
  })),
});
let patterns: Patterns | undefined;

/** Normalises a heading, so that `Task_ID`, `taskId` and `Task ID:` are the same. */
function plainHeading(text: string): string {
  const parted = text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').replace(/^(Vorgangs|Aufgaben)(?=\p{L})/u, '$1 ');
  const words = foldCase(parted.replace(/[º°]/, '')).match(/%|[\p{L}\p{M}]+|\d+|^#$/gu);
  return words?.join(' ') ?? '';
}

/** Short words such as `m` and `min` are units only at the end, after other words. */
const isUnit = (word: string, at: number, words: readonly string[]): boolean =>
  /^(min|[dhswj])$/.test(word)
    ? at > 0 && at === words.length - 1
    : !/^(ay|an|tag|std|[a-zа-я])$/.test(word) && unitOf(word) !== undefined;

/** Tells what a heading means, and which unit it gives. */
export function headingOf(text: string): Heading {
  if (text.length > LONGEST_HEADING || text === '') return {};
  const plain = plainHeading(text).replace(/\be ?(?=(d|days?|hrs?|hours|wks?|weeks)$)/, 'elapsed ');
  const words = plain.split(' ');
  const unit = unitOf(words.find(isUnit) ?? '');
  const rest = words.filter((...word) => !isUnit(...word));
  // `Work days` are a duration, and `Work (days)` is effort.
  if (/^work[ _-]days$/i.test(text)) return { meaning: 'duration', unit };
  // Beside other words, `calendar` only qualifies a unit.
  if (
    /^((task|activity|work|working) )?(calendar|calendario|calendrier|kalender|календарь|日历)( name| id)?$/.test(
      words.join(' '),
    )
  )
    return { meaning: 'calendar' };
  const whole = meaningOf(rest.join(' '));
  // Words in brackets may say which duration this is. Otherwise the words before them decide, as in `Predecessors
  // (type, lag)`.
  const lead = plainHeading(text.split(/[([（]/)[0]).split(' ');
  const outside = meaningOf(lead.filter((word) => rest.includes(word)).join(' '));
  const found = outside?.meaning === 'duration' ? (whole ?? outside) : (outside ?? whole);
  return {
    ...(found ?? (unit && { meaning: 'duration', isWeak: true })),
    unit,
    ...(unit && /\b(elapsed|calendar)\b/.test(plain) && { isElapsed: true }),
  };
}

function meaningOf(words: string): Heading | undefined {
  const { task, filler, length, rules } = (patterns ??= compile());
  const without = (text: string, ...parts: RegExp[]): string =>
    parts
      .reduce((rest, part) => rest.replace(part, ' '), text)
      .replace(/ +/g, ' ')
      .trim();
  const core = without(words, task, filler);
  const cores = [core, without(core, length)];
  for (const { meaning, has, is, weak } of rules) {
    if (cores.some((text) => weak.test(text)) && !(meaning === 'duration' && has.test(words)))
      return { meaning, isWeak: true };
    if (has.test(words) || cores.some((text) => is.test(text))) return { meaning };
  }
  return core === '' && without(words, filler) !== '' ? { meaning: 'name' } : undefined;
}

const KEYS = [...ROLES, 'ignore'] as const;

/** One entry of `--columns`. `column` is a heading, a number from 1, or `none`. */
export interface ColumnRequest {
  readonly role: Role | 'ignore';
  readonly column: string;
}

export function parseColumnRequests(text: string | undefined): ColumnRequest[] {
  if (text === undefined) return [];
  // A heading may hold a comma.
  return text.split(/,(?=[^,=]*=)/).map((entry) => {
    const [, key, column] = /^([^=]*)=(.*)$/s.exec(entry)?.map((part) => part.trim()) ?? [];
    if (key === undefined)
      refuse(`--columns is ${quoted(text)}; write it as in id=1,after=Pred,duration=Days`);
    const { meaning, isWeak } = headingOf(key);
    const role = KEYS.find((known) => known === key) ?? KEYS.find((known) => known === meaning && !isWeak);
    if (role) return { role, column: column.replace(/^"(.*)"$/s, '$1') };
    const hint = suggestion(key, KEYS) || `; it takes ${listed(KEYS)}`;
    return refuse(`--columns has no role ${quoted(key)}${hint}`);
  });
}

/** Finds a heading, first exactly and then ignoring case and punctuation. It gives -1 if there is none. */
export function indexOfHeading(column: string, headings: readonly string[]): number {
  const plain = plainHeading(column);
  if (column === '' || headings.includes(column)) return column === '' ? -1 : headings.indexOf(column);
  return plain === '' ? -1 : headings.findIndex((heading) => plainHeading(heading) === plain);
}

/** Finds the column index for each entry of `--columns`. One column may be given two roles. */
export function resolveRequests(
  requests: readonly ColumnRequest[],
  { cells: headings, line }: GridRow,
  width: number,
): { role: ColumnRequest['role']; at: number }[] {
  return requests.flatMap(({ role, column }) => {
    const at = /^\d+$/.test(column) ? Number(column) - 1 : indexOfHeading(column, headings);
    if (at >= 0 && at < width) return [{ role, at }];
    if (/^(none)?$/.test(column)) return [];
    const hint = (/\D/.test(column) && suggestion(column, headings)) || `; its columns are 1 to ${width}`;
    return refuse(`--columns has ${role}=${column}, but the table has no such column${hint}`, line);
  });
}

/**
 * Names a column for a suggested `--columns`: by its heading if a shell needs no quotes for that, and otherwise by
 * its number.
 */
export function columnArgument(at: number, headings: readonly string[]): string {
  const heading = headings[at] ?? '';
  const isPlain = /^\p{L}[\p{L}\p{N}_.-]{0,30}$/u.test(heading) && headings.indexOf(heading) === at;
  return isPlain ? heading : String(at + 1);
}
