// Recognises the exports of Jira, Asana and Primavera P6, whose headings are fixed and mean what no planner's would.

import type { Diagnostics } from '../../diagnostics.js';
import { quoted } from '../../refuse.js';
import { type Grid, type GridRow, HEADER_ROWS } from '../grid.js';
import { type ColumnRequest, headingOf, indexOfHeading } from '../headings.js';

/** A table that reads as an ordinary task list, given these roles for its columns. */
interface Adapted {
  readonly grid: Grid;
  readonly requests: readonly ColumnRequest[];
  /** The index of the header, where the tool is known. */
  readonly headerAt?: number;
  /** The unit that the tool shows its times in, though it saves them in another. */
  readonly unit?: string;
}

/** Adapts a known tool's export, and returns any other table as it is. The caller's `requests` win over the tool's. */
export function adaptExport(
  grid: Grid,
  requests: readonly ColumnRequest[],
  diagnostics: Diagnostics,
): Adapted {
  const top = grid.rows.slice(0, HEADER_ROWS);
  const jira = top.findIndex(
    ({ cells }) =>
      cells.some((cell) => /^issue key$/i.test(cell)) &&
      cells.some((cell) => JIRA_TIMES.test(cell) || JIRA_BLOCKS.test(cell)),
  );
  const primavera = top.findIndex(({ cells }) => cells.includes('task_code'));
  const asana = top.findIndex(({ cells }) => cells.includes('Blocked By (Dependencies)'));
  const headerAt = [jira, primavera, asana].find((at) => at >= 0);
  if (headerAt === undefined) return { grid, requests };
  const adapt = jira >= 0 ? adaptJira : primavera >= 0 ? adaptPrimavera : adaptAsana;
  const adapted = adapt(grid, headerAt, diagnostics);
  const { cells: headings } = adapted.grid.rows[headerAt];
  const taken = requests.map(({ column }) =>
    /^\d+$/.test(column) ? column : String(indexOfHeading(column, headings) + 1),
  );
  const isOpen = ({ role, column }: ColumnRequest): boolean =>
    !taken.includes(column) && (role === 'ignore' || !requests.some((request) => request.role === role));
  return { ...adapted, requests: [...requests, ...adapted.requests.filter(isOpen)] };
}

/** Gives each column the role of the first pattern that its heading matches. */
function requestsFor(
  headings: readonly string[],
  roles: readonly (readonly [ColumnRequest['role'], RegExp])[],
): ColumnRequest[] {
  return headings.flatMap((heading, at) => {
    const [role] = roles.find(([, pattern]) => pattern.test(heading)) ?? [];
    return role ? [{ role, column: String(at + 1) }] : [];
  });
}

const JIRA_TIMES = /^(Σ )?((original|remaining) estimate|time spent)$/i;
const JIRA_BLOCKS = /^(in|out)ward issue link \((blocks|blocker|gantt end to start)\)$/i;
const JIRA_ORDERS = /issue link \(.*(depend|preced|predecessor|follow|gantt|finish|sequence)/i;
const JIRA_KEY = /^[A-Z][A-Z\d_]*-\d+$/;
const JIRA_ROLES = [
  ['id', /^issue key$/i],
  ['name', /^summary$/i],
  ['duration', /^original estimate$/i],
  ['after', /^inward issue link \((blocks|blocker|gantt end to start)\)$/i],
  ['before', JIRA_BLOCKS],
  ['parent', /^parent( id)?$/i],
  ['uses', /^assignee$/i],
  // Links of other kinds name issues too, but do not order them.
  [
    'ignore',
    /issue link|^parent |^issue id$|^Σ|^work ratio$|^(project|description|custom field \((?!.*(optimis|pessimis|likely)))/i,
  ],
] as const;

/** Jira saves estimates in seconds, of which 8 hours make a day, and has a column for each link of an issue. */
function adaptJira(grid: Grid, headerAt: number, diagnostics: Diagnostics): Adapted {
  const written = grid.rows[headerAt];
  const header = { ...written, cells: written.cells.map((heading) => heading.normalize('NFKC')) };
  const body = grid.rows.slice(headerAt + 1);
  const find = (pattern: RegExp): number => header.cells.findIndex((heading) => pattern.test(heading));
  const [keyAt, idAt, estimateAt, parentAt] = [
    /^issue key$/i,
    /^issue id$/i,
    /^original estimate$/i,
    /^parent( id)?$/i,
  ].map(find);
  const issues = new Map(body.flatMap(({ cells }) => [keyAt, idAt].map((at) => [cells[at], cells] as const)));
  const isTime = header.cells.map((heading) => JIRA_TIMES.test(heading));
  const isLink = header.cells.map((heading) => JIRA_BLOCKS.test(heading));
  const adapt = (cell: string, at: number): string => {
    if (cell === '') return cell;
    if (isTime[at]) {
      // Seconds are whole, so a mark before three digits only groups them.
      const seconds = cell
        .normalize('NFKC')
        .replace(/^\d{1,3}([., ]\d{3})+$/, (digits) => digits.replace(/\D/g, ''));
      return /^[\d.,' ]+(e[+-]?\d+)?$/i.test(seconds) ? `${seconds} sec` : cell;
    }
    // A parent's own estimate is work beside that of its children, so only a parent with none is a summary.
    if (at === parentAt)
      return /[1-9]/.test(issues.get(cell)?.[estimateAt] ?? '') ? '' : (issues.get(cell)?.[keyAt] ?? '');
    if (!isLink[at] || !JIRA_KEY.test(cell) || issues.has(cell)) return cell;
    diagnostics.warnAbout('dependencies on issues that are not in the export are ignored:', cell);
    return '';
  };
  const progress = [/^time spent$/i, /^resolved$/i, /^status category$/i, /^status$/i]
    .map(find)
    .find((at) =>
      body.some(({ cells }) => /[1-9]|^(done|closed|resolved|in progress)$/i.test(cells[at] ?? '')),
    );
  if (progress !== undefined)
    diagnostics.warn(`${quoted(header.cells[progress])} is not read, so all the work is still to do`);
  const ordering = header.cells.findIndex(
    (heading, at) => JIRA_ORDERS.test(heading) && !isLink[at] && body.some(({ cells }) => cells[at]),
  );
  if (ordering >= 0)
    diagnostics.warn(
      `${quoted(header.cells[ordering])} is not read, since only issue links of the type Blocks are dependencies`,
    );
  diagnostics.note('an export of Jira, whose estimates are in seconds');
  const rows = [
    ...grid.rows.slice(0, headerAt + 1),
    ...body.map((row) => ({ ...row, cells: row.cells.map(adapt) })),
  ];
  return { grid: { ...grid, rows }, headerAt, unit: 'd', requests: requestsFor(header.cells, JIRA_ROLES) };
}

/** Asana's estimated time is effort. It serves as the duration only if no task has a start date. */
function adaptAsana(grid: Grid, headerAt: number): Adapted {
  const { cells: headings } = grid.rows[headerAt];
  const startAt = headings.indexOf('Start Date');
  const isDated = grid.rows.slice(headerAt + 1).some(({ cells }) => cells[startAt]);
  return { grid, requests: isDated ? requestsFor(headings, [['ignore', /^estimated time$/i]]) : [] };
}

const PRIMAVERA_ROLES = [
  ['id', /^task_code$/],
  ['name', /^task_name$/],
  ['after', /^pred_(list|details)$/],
  ['before', /^succ_(list|details)$/],
  ['calendar', /^clndr_id$/],
  // This is the code of the group that a task is in, which has no row of its own.
  ['ignore', /^wbs_|^delete_record_flag$/],
] as const;

/**
 * Primavera heads a sheet with its field names, and then with captions. Only a caption gives a duration's unit: a field
 * such as `target_drtn_hr_cnt` is in days if its caption says so.
 */
function adaptPrimavera(grid: Grid, headerAt: number, diagnostics: Diagnostics): Adapted {
  const fields = grid.rows[headerAt];
  const captions = captionsBelow(grid.rows, headerAt);
  if (!captions) return { grid, requests: [] };
  const has = (field: string): boolean => fields.cells.includes(field);
  const duration = has('target_drtn_hr_cnt') ? /^target_drtn_hr_cnt$/ : /^remain_drtn_hr_cnt$/;
  const hasDetails = has('pred_details') || has('succ_details');
  if (!hasDetails && (has('pred_list') || has('succ_list')))
    diagnostics.warn(
      'this export gives no types or lags, so each dependency is finish-to-start; to keep them, export the Activity Relationships too',
      fields.line,
    );
  const rows = grid.rows.filter((row) => row !== fields && !isDeleted(row, fields));
  return {
    grid: { ...grid, rows },
    headerAt,
    requests: requestsFor(fields.cells, [['duration', duration], ...PRIMAVERA_ROLES]),
  };
}

/** The row of captions under a row of Primavera's field names, if there is one. Unlike a task, it has no gap or number. */
export function captionsBelow(rows: readonly GridRow[], at: number): GridRow | undefined {
  const cells = rows[at + 1]?.cells ?? [];
  const areFields = rows[at].cells.some((cell) => cell === 'task_code' || cell === 'pred_task_id');
  const areWords = cells.every((cell) => /\p{L}/u.test(cell) && !/^\d/.test(cell));
  return areFields && areWords && cells.filter((cell) => headingOf(cell).meaning).length > 1
    ? rows[at + 1]
    : undefined;
}

/** Whether a row of Primavera's is marked to be deleted when the sheet is imported. */
export const isDeleted = ({ cells }: GridRow, fields: GridRow): boolean =>
  /^d$/i.test(cells[fields.cells.indexOf('delete_record_flag')] ?? '');
