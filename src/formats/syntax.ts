// Tells a file's format from the start of its text, without parsing it. The editor also uses this to choose its
// colours.

import { bestHeaderScore } from './table/find-header.js';
import type { Tree } from './tree/tree.js';

export type Syntax = 'yaml' | 'json' | 'csv' | 'graphml' | 'plain';

/** The start of a text, which is enough to tell its format. */
const headOf = (text: string): string => text.trimStart().slice(0, 2 ** 14);

const PLAN_KEY = /^ *["']?(events|activities|constraints)["']? *:/m;

/** Tells the syntax of a text. For YAML and JSON, `schemaOf` then tells whose schema the document follows. */
export function syntaxOf(text: string): Syntax {
  const head = headOf(text);
  if (/^<[?!\w]/.test(head)) return 'graphml';
  if (/^(\{\s*["}/]|\[\s*[[\]{"]|\/[/*]|"\{\\)/.test(head)) return 'json';
  // A CSV cell may look like a YAML key, and a YAML list like a CSV header. Whichever comes first decides.
  const keyAt = head.search(PLAN_KEY);
  const beforeKey = keyAt < 0 ? head : head.slice(0, keyAt);
  if (/^#[ \t]*(kind of network|time-point names)[ \t]*$/im.test(beforeKey)) return 'plain';
  const hasColumn = (names: string): boolean =>
    new RegExp(`^(?!#)(.*[,;\\t|])? ?"?(${names})"? ?([,;\\t|]|$)`, 'im').test(beforeKey);
  if (hasColumn('from') && hasColumn('to')) return 'csv';
  if (keyAt >= 0) return 'yaml';
  const [first = ''] = /^[^#\n].*/m.exec(head) ?? [];
  const isLikeYaml = /^([{%-]|[\w"' ]+:( |$))/.test(first);
  if (isLikeYaml && !hasColumn('min|max') && bestHeaderScore(head) === 0) return 'yaml';
  return (/[,;\t]/.test(head) && first !== '') || bestHeaderScore(head) > 0 ? 'csv' : 'yaml';
}

/** Tells whose schema a YAML or JSON document follows. It is undefined unless the document is a mapping. */
export function schemaOf(tree: Tree | undefined): 'native' | 'heatlab' | 'mit' | 'dc-checking' | undefined {
  const value = tree?.value;
  if (!(value instanceof Map)) return undefined;
  if (value.has('nodes')) return 'heatlab';
  if (value.has('instances')) return 'mit';
  return value.get('type')?.value === 'TemporalNetwork' ? 'dc-checking' : 'native';
}

/** Project files that are recognised and cannot be read, each with what to do instead. */
export const REFUSALS = {
  'untabbed xer': 'it is a Primavera XER file whose tabs have been removed; export it again',
  mpx: 'it is a Microsoft Project MPX file; open it there, and save it as XML',
  'primavera xml': 'it is Primavera XML; in P6, choose File > Export > Primavera PM (XER), and open that',
  'other xml': "it is another tool's project file; export it as Microsoft Project XML, and open that",
};
export type ProjectKind = 'xer' | 'microsoft xml' | 'sm' | 'sch' | 'job shop' | keyof typeof REFUSALS;

const ROOTS = new Map<string | undefined, ProjectKind>([
  ['Project', 'microsoft xml'],
  ['APIBusinessObjects', 'primavera xml'],
  ['BusinessObjects', 'primavera xml'],
  // GanttProject and Planner.
  ['project', 'other xml'],
]);

export function projectKindOf(text: string): ProjectKind | undefined {
  const head = headOf(text);
  if (/^(ERMHDR|%T)\t/.test(head)) return 'xer';
  if (/^"?ERMHDR"?[ ,;\t]/.test(head)) return 'untabbed xer';
  if (/^MPX[,;].*\n\d+[,;]/.test(head)) return 'mpx';
  if (/^\*{8,}[ \t]*\n(file with basedata|projects)[ \t]*:/.test(head)) return 'sm';
  // ProGen/max opens with the counts of jobs and resources, and then job 0 with its lags in brackets.
  if (/^\d+([ \t]+\d+){1,4}\s*\n\s*0([ \t]+\d+){3,}[ \t]+\[/.test(head)) return 'sch';
  if (isJobShop(head)) return 'job shop';
  if (!head.startsWith('<')) return undefined;
  return ROOTS.get(/<(?![?!])(?:[\w.-]+:)?([\w.-]+)/.exec(head.replace(/<!--[^]*?(-->|$)/g, ''))?.[1]);
}

/** The OR-Library's collection opens with some pages of prose. This heading then stands over each of its shops. */
const SHOP_HEADING = /^ *\+{10,}\s+instance \S+\s+\+{10,} *$/m;

/** A job shop opens with the heading of the OR-Library or of Taillard, or with its numbers of jobs and machines. */
function isJobShop(head: string): boolean {
  if (SHOP_HEADING.test(head)) return true;
  const lines = head.split('\n').map((line) => line.replace(/#.*/, '').trim());
  const [first = '', second = ''] = lines.filter((line) => line !== '');
  if (/^nb of jobs, *nb of machines/i.test(first)) return true;
  if (/^(\+{3,}\ninstance \S+|instance \S+\n\+{3,})$/.test(`${first}\n${second}`)) return true;
  // Two numbers with a tab between them may also be the first row of a table.
  return /^\d+ +\d+$/.test(first) || (/^\d+\s+\d+$/.test(first) && /^\d+(\s+\d+){3}/.test(second));
}

const PDDL_STEP = String.raw`\([a-z][\w \t?-]*\)[ \t]*(\[[^\]\n]*\]\)?[ \t]*)?(;.*)?$`;
/** What ROS puts before a line: tags such as `[planner-1] [INFO]:`, or the time stamp of `rostopic echo -p`. */
export const LOG_PREFIX = String.raw`(?:(?:\[[^\]\n]{0,80}\]:?[ \t]*){1,8}|\d{10,20},)`;
const PDDL_SIGNS = [
  String.raw`^(${LOG_PREFIX}|[ \t]*)\(?\d[\d.]*\)?[ \t]*:[ \t]*${PDDL_STEP}`,
  // These come from unified-planning, PlanSys2, FF and Fast Downward.
  String.raw`^(Hierarchical )?(TimeTriggered|Sequential)Plan:$`,
  String.raw`^plan: *\n[\d.]+\t\(`,
  String.raw`^ff: found legal plan`,
  String.raw`^${LOG_PREFIX}?Plan length: \d+ step\(s\)`,
  String.raw`^[ \t]*\(\s*define\s*\(\s*(domain|problem)\b`,
].join('|');

/**
 * Whether a text is a PDDL planner's output, or a PDDL file given in its place. Planners print in many styles, so any
 * text that is no other kind of plan counts once `hasDomain` says that PDDL is expected.
 */
export function isPddl(text: string, hasDomain: boolean): boolean {
  const head = headOf(text);
  if (/^[<{]/.test(head) || PLAN_KEY.test(head)) return false;
  // A planner may print a long log before its plan.
  if (hasDomain || new RegExp(PDDL_SIGNS, 'im').test(`${head}\n${text.slice(-head.length)}`)) return true;
  // A sequential plan has no times to tell it by, and a table's title may be in brackets too.
  const step = new RegExp(`^${PDDL_STEP}`, 'i');
  const lines = head.match(/^[^;\n].*/gm) ?? [];
  return lines.length > 0 && lines.slice(0, 3).every((line) => step.test(line));
}

export const isProjectFile = (text: string): boolean => projectKindOf(text) !== undefined;

export const isZip = (source: string | Uint8Array): source is Uint8Array =>
  typeof source !== 'string' && String.fromCharCode(...source.subarray(0, 4)) === 'PK\x03\x04';
