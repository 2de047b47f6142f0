// The worker's side of the project view. `estimateProject` reads a source and gives its tasks with a quick forecast.
// `finishForecast` and `projectReport` then work on that same plan, which stays in the worker.

import { forecastWarnings } from '../../../forecast/differences.js';
import type { ForecastResult } from '../../../forecast/forecast-result.js';
import { forecast } from '../../../forecast/forecast.js';
import { readTable } from '../../../formats/table/csv.js';
import { readRemarks } from '../../../formats/table/workbook-remarks.js';
import { WEEKDAYS } from '../../../plan/dates/calendar.js';
import type { Plan } from '../../../plan/plan.js';
import { nothingUncertain } from '../../../report/answer-phrases.js';
import { forecastReport } from '../../../report/html/report.js';
import { shellCommand } from '../../../report/replay-command.js';
import type { Pacing } from '../../../simulate/pacing.js';
import { companionFile, isWorkbook, type Source } from '../../store/source.js';
import { parseOptionsOf } from '../checked.js';
import { readProject } from './read-project.js';
import { listTasks, type TaskList } from './tasks.js';

/** The first estimate draws about this many durations, in a number of runs within these limits. */
const FIRST_DRAWS = 100_000;
const FIRST_RUNS = { fewest: 40, most: 500 };

export interface Project extends TaskList {
  readonly start: string | undefined;
  /** The working days, as in `mon,tue`. Undefined if the plan has no calendar. */
  readonly week: string | undefined;
  /** Whether the file has its own start and calendars, which the page cannot replace. */
  readonly hasOwnDates: boolean;
  readonly isCertain: boolean;
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

let current: { source: Source; plan: Plan; result?: ForecastResult };

export async function estimateProject(source: Source): Promise<{ project: Project; result: ForecastResult }> {
  const { plan, draft } = readProject(source);
  current = { source, plan };
  const list = listTasks(plan, draft, parseOptionsOf(source));
  const { fewest, most } = FIRST_RUNS;
  const runs = Math.max(fewest, Math.min(most, Math.round(FIRST_DRAWS / list.tasks.length)));
  const project = {
    ...list,
    start: plan.start,
    week: plan.calendar && WEEKDAYS.filter((_, day) => plan.calendar!.week[day].length > 0).join(),
    hasOwnDates: plan.reader === 'primavera' || plan.reader === 'msproject',
    isCertain: nothingUncertain(plan).length > 0,
    warnings: forecastWarnings(plan),
    notes: plan.notes ?? [],
  };
  return { project, result: await forecast(plan, { runs }) };
}

/** Makes the command's own runs, with its seed. */
export async function finishForecast(onProgress: Pacing['onProgress']): Promise<ForecastResult> {
  return (current.result = await forecast(current.plan, { onProgress }));
}

/** The HTML report of the finished forecast. */
export function projectReport(): string {
  const { source, result } = current;
  const { reading = {} } = source;
  // The report names the tables as the page saves them, so that its command runs on the saved files.
  const [ranges, risks] = (['ranges', 'risks'] as const).map(
    (kind) => reading[kind] && companionFile(source, kind),
  );
  const sources = { ...parseOptionsOf(source), rangesFile: ranges, risksFile: risks };
  const { plan } = readProject(source, sources);
  const sheet = isWorkbook(source) ? readRemarks(readTable(source.text)).sheet : undefined;
  const flags = Object.entries({ sheet, ...reading, ranges, risks }).flatMap(([name, value]) =>
    value ? [`--${name}`, value] : [],
  );
  // The further sentences of this caveat are advice about flags.
  const section = { plan, result: result!, caveats: nothingUncertain(plan).slice(0, 1), sources };
  return forecastReport([section], shellCommand(['forecast', source.file, ...flags])).page;
}
