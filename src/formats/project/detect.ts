import type { PlanDraft } from '../../plan/draft.js';
import { readMicrosoftProject } from '../msproject/read.js';
import { readXer } from '../primavera/read.js';
import { refuse } from '../refuse.js';

const HEAD_LENGTH = 2 ** 14;

const REFUSALS = {
  'untabbed xer': 'it is a Primavera XER file that has lost its tabs; export it again',
  mpx: 'it is a Microsoft Project MPX file; open it there, and save it as XML',
  'primavera xml': 'it is Primavera XML; in P6, choose File > Export > Primavera PM (XER), and open that',
  'other xml': "it is another tool's project file; export it as Microsoft Project XML, and open that",
};
type Kind = 'xer' | 'microsoft xml' | keyof typeof REFUSALS;

const ROOTS = new Map<string | undefined, Kind>([
  ['Project', 'microsoft xml'],
  ['APIBusinessObjects', 'primavera xml'],
  ['BusinessObjects', 'primavera xml'],
  // GanttProject and Planner.
  ['project', 'other xml'],
]);

function kindOf(text: string): Kind | undefined {
  const head = text.trimStart().slice(0, HEAD_LENGTH);
  if (/^(ERMHDR|%T)\t/.test(head)) return 'xer';
  if (/^"?ERMHDR"?[ ,;\t]/.test(head)) return 'untabbed xer';
  if (/^MPX[,;].*\n\d+[,;]/.test(head)) return 'mpx';
  if (!head.startsWith('<')) return undefined;
  return ROOTS.get(/<(?![?!])(?:[\w.-]+:)?([\w.-]+)/.exec(head.replace(/<!--[^]*?(-->|$)/g, ''))?.[1]);
}

export const isProjectFile = (text: string): boolean => kindOf(text) !== undefined;

/** The plan in a scheduling tool's file. Undefined for any other text. */
export function readProjectFile(
  text: string,
  { file, project }: { file?: string; project?: string },
): PlanDraft | undefined {
  const kind = kindOf(text);
  if (kind === 'xer') return readXer(text, file, project);
  if (kind === 'microsoft xml') return readMicrosoftProject(text, file);
  return kind && refuse(REFUSALS[kind]);
}
