import type { PlanDraft } from '../../plan/draft.js';
import { readMicrosoftProject } from '../msproject/read.js';
import { readXer } from '../primavera/read.js';
import { refuse } from '../refuse.js';

const HEAD_LENGTH = 2 ** 14;

/** The plan in a scheduling tool's file. Undefined for any other text. */
export function readProjectFile(
  text: string,
  { file, project }: { file?: string; project?: string },
): PlanDraft | undefined {
  const head = text.trimStart().slice(0, HEAD_LENGTH);
  if (/^(ERMHDR|%T)\t/.test(head)) return readXer(text, file, project);
  if (/^"?ERMHDR\b/.test(head))
    refuse('it is a Primavera XER file that has lost its tabs; export it again', 1);
  if (/^MPX[,;]/.test(head)) refuse('it is a Microsoft Project MPX file; open it there, and save it as XML');
  if (!head.startsWith('<')) return undefined;
  const root = /<(?![?!])(?:[\w.-]+:)?([\w.-]+)/.exec(head.replace(/<!--[^]*?(-->|$)/g, ''))?.[1];
  if (root === 'Project') return readMicrosoftProject(text, file);
  if (root === 'APIBusinessObjects' || root === 'BusinessObjects')
    refuse('it is Primavera XML; in P6, choose File > Export > Primavera PM (XER), and open that');
  if (root === 'project')
    refuse("it is another tool's project file; export it as Microsoft Project XML, and open that");
  return undefined;
}
