// The project view's fields. Each stands for one of the command's reading flags, and holds that flag's text.

import { unlessRefused } from '../../base/input-error.js';
import type { ForecastResult } from '../../forecast/forecast-result.js';
import { readTable } from '../../formats/table/csv.js';
import { findHeader } from '../../formats/table/find-header.js';
import { columnArgument } from '../../formats/table/headings.js';
import { WEEKDAYS } from '../../plan/dates/calendar.js';
import { type Content, markup, note } from '../../report/charts/markup.js';
import { dateWords } from '../../report/moments.js';
import { denoise } from '../draw/track.js';
import { columnEntries } from '../offers.js';
import type { ReadOptions } from '../store/source.js';
import type { Project } from '../worker/project/jobs.js';
import { ESTIMATES } from './tables.js';

const WEEKS = {
  'mon-fri': 'Monday to Friday',
  'mon-sat': 'Monday to Saturday',
  'mon-thu': 'Monday to Thursday',
  'sun-thu': 'Sunday to Thursday',
  'sat-thu': 'Saturday to Thursday',
};
const ISO_DAY = /^\d{4}-\d\d-\d\d/;
/** A spread that suits a first look: each task may take from 10% less to 40% more. */
export const USUAL_SPREAD = '0.9,1,1.4';

const percentagesOf = (spread: string): string[] =>
  spread.split(',').map((factor) => (Number(factor) >= 0 ? String(denoise(100 * Number(factor))) : ''));

/** Turns the three percentages of the spread's fields into its text. An empty field means 100%. */
export function spreadOf(percentages: readonly string[]): string {
  if (percentages.every((typed) => typed === '')) return '';
  return percentages.map((typed) => denoise(Number(typed || 100) / 100)).join();
}

/** `project` and `result` are the last that could be made. They give what the file itself says. */
export function drawSettings(reading: ReadOptions, project?: Project, result?: ForecastResult): Content {
  const locked = project?.hasOwnDates && markup` disabled title="The project file decides this"`;
  const start = reading.start ?? ISO_DAY.exec(project?.start ?? '')?.[0] ?? '';
  const due = result?.deadline;
  const deadline = reading.deadline ?? (due?.date ? dateWords(due).split(' ')[0] : String(due?.time ?? ''));
  const isDay = (text: string): boolean => text.replace(ISO_DAY, '') === '';
  const field = (name: string, value: string, isDate: boolean, more: Content): Content =>
    markup`<input type="${isDate ? 'date' : 'text'}" name="${name}" value="${value}" autocomplete="off"${isDate && markup` max="9999-12-31"`}${more}>`;
  const spread = reading.spread === undefined ? [] : percentagesOf(reading.spread);
  const percentages = ESTIMATES.map(
    (label, at) =>
      markup`<input type="number" name="spread" min="0" step="5" value="${spread[at]}" placeholder="100" aria-label="Spread: ${label.toLowerCase()}, in percent" title="${label}">`,
  );
  return markup`<label>Start ${field('start', start, isDay(start), locked)}</label>
    <label>Working week <select name="calendar"${locked}>${weekOptions(reading.calendar, project)}</select></label>
    <label>Deadline ${field('deadline', deadline, start !== '' && isDay(deadline), markup` placeholder="${project?.unit ? `as in 30${project.unit}` : 'a number'}"`)}</label>
    <div class="spread-fields" role="group" aria-labelledby="spread-label"><span id="spread-label">Spread, %: low, likely, high</span><div>${percentages}</div></div>`;
}

function weekOptions(chosen: string | undefined, project: Project | undefined): Content {
  const ownWeek = chosen === undefined ? project?.week : undefined;
  const own = ownWeek && ownWeek !== WEEKDAYS.join() ? `${weekWords(ownWeek)} (the file's)` : 'Every day';
  const weeks = new Map([['', chosen ? 'As in the file' : own], ...Object.entries(WEEKS)]);
  if (ownWeek !== undefined || chosen === 'mon-sun') weeks.set('mon-sun', 'All seven days');
  if (chosen && !weeks.has(chosen)) weeks.set(chosen, chosen);
  return [...weeks].map(
    ([value, words]) =>
      markup`<option value="${value}"${value === (chosen ?? '') && ' selected'}>${words}</option>`,
  );
}

/** Words a list such as `mon,tue,sun` as `Sun to Tue`, or as `Mon, Wed` if its days do not follow each other. */
function weekWords(week: string): string {
  const days = week.split(',');
  const first = WEEKDAYS.findIndex((day, at) => days.includes(day) && !days.includes(WEEKDAYS.at(at - 1)!));
  const run = [...WEEKDAYS, ...WEEKDAYS].slice(first, first + days.length);
  const isUnbroken = days.length > 2 && run.every((day) => days.includes(day));
  const words = isUnbroken ? `${run[0]} to ${run.at(-1)}` : days.join(', ');
  return words.replace(/\b\w(?=\w\w)/g, (letter) => letter.toUpperCase());
}

const ROLES = {
  id: 'ID',
  name: 'Name',
  after: 'Predecessors',
  duration: 'Duration',
  optimistic: 'Optimistic',
  likely: 'Most likely',
  pessimistic: 'Pessimistic',
  ignore: 'Leave out',
};
const HEAD_LENGTH = 2 ** 16;
const MOST_COLUMNS = 200;

/** Gives a role to a column in a list of columns. With no column, the reader finds it by its heading. */
export function withColumn(columns: string, role: string, column: string): string {
  const entries = columnEntries(columns);
  const at = entries.findIndex((entry) => entry.startsWith(`${role}=`));
  return entries.toSpliced(at < 0 ? entries.length : at, 1, ...(column ? [`${role}=${column}`] : [])).join();
}

/** Draws a menu for each of the usual roles of a task list's columns. */
export function drawColumns(text: string, columns = ''): Content {
  const labels = columnLabels(text);
  const menus = Object.entries(ROLES).map(([role, label]) => {
    const entry = columnEntries(columns).find((each) => each.startsWith(`${role}=`));
    const chosen = entry?.slice(role.length + 1) ?? '';
    const choices = new Map([['', role === 'ignore' ? 'Nothing' : 'By its heading'], ...labels]);
    if (role !== 'ignore') choices.set('none', 'There is none');
    if (!choices.has(chosen)) choices.set(chosen, chosen);
    const options = [...choices].map(
      ([value, words]) =>
        markup`<option value="${value}"${value === chosen && ' selected'}>${words}</option>`,
    );
    return markup`<label>${label} <select name="column" data-role="${role}">${options}</select></label>`;
  });
  return [note('Which column of the task list holds what.'), markup`<div class="fields">${menus}</div>`];
}

/** Each column as the reader names it, with its heading or else its first cell. */
function columnLabels(text: string): (readonly [string, string])[] {
  return (
    unlessRefused(() => {
      const head = text.length > HEAD_LENGTH ? text.slice(0, text.lastIndexOf('\n', HEAD_LENGTH)) : text;
      const { header, body } = findHeader(readTable(head).rows, []);
      const width = body.reduce((most, { cells }) => Math.max(most, cells.length), header.cells.length);
      return Array.from({ length: Math.min(MOST_COLUMNS, width) }, (_, at) => [
        columnArgument(at, header.cells),
        header.cells[at] || `Column ${at + 1}: ${body.find(({ cells }) => cells[at])?.cells[at] ?? ''}`,
      ]);
    }) ?? []
  );
}
