import { readMicrosoftProject } from '../../../formats/msproject/read.js';
import { parsePlan } from '../../../formats/parse-plan.js';
import { readXer } from '../../../formats/primavera/read.js';
import { chooseReader, type Read, type ReaderId, readPlanFile } from '../../../formats/readers.js';
import { readCsvPlan } from '../../../formats/table/read.js';
import { toDraft } from '../../../plan/construct/to-draft.js';
import type { PlanDraft } from '../../../plan/draft.js';
import type { Plan } from '../../../plan/plan.js';
import { type Source, withoutEstimates } from '../../store/source.js';
import { parseOptionsOf, read } from '../checked.js';

/** The readers of task lists and project files. */
const PROJECT_READERS: Partial<Record<ReaderId, Read>> = {
  primavera: readXer,
  msproject: readMicrosoftProject,
  'task-list': readCsvPlan,
};

/** The last file that was read. A range, a risk, the spread and the deadline apply afterwards, so they can reuse it. */
let last: { key: string; text: string; draft: PlanDraft } | undefined;

/** Reads the same plan as `parsePlan`. It also gives the draft, as it is before any spread, range or risk applies. */
export function readProject(
  source: Source,
  options = parseOptionsOf(source),
): { plan: Plan; draft: PlanDraft } {
  const { text } = source;
  const { file, reader } = chooseReader(text, options);
  const readFile = PROJECT_READERS[reader.id];
  if (!readFile) {
    const plan = parsePlan(text, options);
    return { plan, draft: toDraft(read(withoutEstimates(source))) };
  }
  const { columns, project, start, calendar } = file.options;
  const key = JSON.stringify([source.file, columns, project, start, calendar]);
  const plan = readPlanFile(file, reader, () => {
    if (last?.key === key && last.text === text) return last.draft;
    const earlier = file.diagnostics.warnings.length;
    const draft = readFile(file);
    const warnings = [...file.diagnostics.warnings.slice(earlier), ...(draft.warnings ?? [])];
    last = { key, text, draft: { ...draft, warnings } };
    return draft;
  });
  return { plan, draft: last!.draft };
}
