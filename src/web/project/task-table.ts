import { counted, listed, percent } from '../../base/words.js';
import type { ForecastResult } from '../../forecast/forecast-result.js';
import { DAY_MINUTES } from '../../plan/dates/calendar.js';
import { dateText, parseLocalTime } from '../../plan/dates/local-time.js';
import { type Axis, timeAxis } from '../../report/charts/axes.js';
import { type Content, markup } from '../../report/charts/markup.js';
import { finishAt, type PlanTime, type Precision, precisionOf } from '../../report/moments.js';
import type { ActivityStatistics } from '../../simulate/simulate-result.js';
import { find, show } from '../dom.js';
import { Track } from '../draw/track.js';
import type { Task } from '../worker/project/tasks.js';
import { ESTIMATES } from './tables.js';

/** Rows drawn beyond each edge of the window, so that the Tab key always has a next field to reach. */
const SPARE_ROWS = 6;
const PIXELS_PER_TICK = 70;
/** A task that decides the finish in this share of the runs is drawn as critical. */
const CRITICAL = 0.5;

export const ORDERS = { file: 'As in the file', start: 'By start', effect: 'By effect on the finish' };

export interface TableData {
  readonly tasks: readonly Task[];
  readonly result: ForecastResult;
  /** The estimates of each task that has a row of its own, by its key. */
  readonly own: ReadonlyMap<string, readonly string[]>;
  /** The key of the task whose range was refused. */
  readonly refused: string | undefined;
  readonly search: string;
  readonly order: string;
}

/** The table of tasks with its Gantt chart. Only the rows in sight are in the page, so any number of tasks is quick. */
export class TaskTable {
  private data: TableData | undefined;
  private statistics = new Map<string, ActivityStatistics>();
  /** The indices of the tasks that are listed, in order. */
  private listed: number[] = [];
  private listing: { search: string; order: string; count: number } | undefined;
  private chart!: Chart;
  private precision!: Precision;
  /** The rows that are in the page, by their place in `listed`. */
  private readonly drawn = new Map<number, HTMLElement>();
  private readonly body: HTMLElement;

  constructor(private readonly table: HTMLElement) {
    this.body = find('.body', table);
    table.addEventListener('scroll', () => this.drawRows(false));
    new ResizeObserver(() => this.draw()).observe(table);
  }

  /** Forgets the order of the rows, as when another file is opened. */
  reset(): void {
    this.listing = undefined;
  }

  /** Shows new data, and returns how many tasks are listed. */
  update(data: TableData): number {
    const { tasks, result, search, order } = data;
    if (result !== this.data?.result) {
      this.statistics = new Map(result.activities.map((activity) => [activity.name, activity]));
      this.chart = chartOf(tasks, result);
      this.precision = precisionOf(result, result.unit);
    }
    this.data = data;
    // The rows keep their places while a range is edited, even if their starts or effects change.
    const { listing } = this;
    if (listing?.search !== search || listing.order !== order || listing.count !== tasks.length) {
      this.listing = { search, order, count: tasks.length };
      this.listed = this.list(data);
      this.table.scrollTop = 0;
    }
    this.draw();
    return this.listed.length;
  }

  private list({ tasks, search, order }: TableData): number[] {
    const words = search.toLowerCase().split(/\s+/);
    const rank = ({ name, start }: Task): number =>
      order === 'start'
        ? start.time
        : order === 'effect'
          ? -(this.statistics.get(name)?.sensitivity ?? 0)
          : 0;
    return [...tasks.keys()]
      .filter((at) =>
        words.every((word) => `${tasks[at].id ?? ''} ${tasks[at].name}`.toLowerCase().includes(word)),
      )
      .sort((a, b) => rank(tasks[a]) - rank(tasks[b]));
  }

  private draw(): void {
    const { table, data } = this;
    if (!data || table.clientWidth === 0) return;
    const longestId = data.tasks.reduce((most, { id = '' }) => Math.max(most, id.length), 0);
    table.classList.toggle('no-ids', longestId === 0);
    table.style.setProperty('--id', `${longestId && Math.min(14, longestId) + 2}ch`);
    table.style.setProperty('--rows', String(this.listed.length));
    table.ariaRowCount = String(this.listed.length + 1);
    const axis = find('.axis', table);
    show(axis, this.chart.ticks(Math.max(2, Math.floor(axis.clientWidth / PIXELS_PER_TICK))));
    this.drawRows(true);
  }

  /** Rows are added and removed only at the ends, and never moved, so that a field keeps the focus. */
  private drawRows(isStale: boolean): void {
    const { table, body, drawn, listed, data } = this;
    if (!data) return;
    const height = parseFloat(getComputedStyle(table).getPropertyValue('--task-row'));
    const first = Math.max(0, Math.floor(table.scrollTop / height) - SPARE_ROWS);
    const end = Math.min(
      listed.length,
      Math.ceil((table.scrollTop + table.clientHeight) / height) + SPARE_ROWS,
    );
    for (const [place, row] of drawn) {
      if (place >= first && place < end) continue;
      row.remove();
      drawn.delete(place);
    }
    for (let place = end - 1; place >= first; place--) {
      if (drawn.has(place) && !isStale) continue;
      if (!drawn.has(place)) {
        const row = Object.assign(document.createElement('div'), {
          role: 'row',
          ariaRowIndex: String(place + 2),
        });
        row.style.setProperty('--place', String(place));
        drawn.set(place, body.insertBefore(row, drawn.get(place + 1) ?? null));
      }
      show(drawn.get(place)!, this.cells(listed[place]));
    }
  }

  private cells(index: number): Content {
    const { when } = this.precision;
    const { tasks, own, refused } = this.data!;
    const task = tasks[index];
    const { id, name, key, estimates, state, risks } = task;
    const statistics = this.statistics.get(name);
    const p90 = statistics ? { time: statistics.end.p90, date: statistics.endDate?.p90 } : task.end;
    // A reader adds the ID to a name that several tasks share, and the ID has a column of its own.
    const shortName = name.replace(` (${id})`, '');
    const isOpen = key !== undefined && state !== 'finished';
    const fields = ESTIMATES.map((label, at) => {
      const field = markup`<input type="text" name="estimate" data-task="${index}" data-at="${at}" value="${own.get(key!)?.[at]}" placeholder="${estimates[at]}" aria-label="${label}: ${name}" autocomplete="off"${key === refused && markup` aria-invalid="true"`}>`;
      const fixed = state === 'finished' ? at === 1 && 'finished' : estimates[at];
      return markup`<div role="cell" class="estimate">${isOpen ? field : fixed}</div>`;
    });
    const hint =
      risks.length > 0
        ? `${counted(risks.length, 'risk')} to ${name}: ${listed(risks)}`
        : `Add a risk to ${name}`;
    const risk =
      isOpen &&
      markup`<button class="small${risks.length > 0 && ' has-risks'}" name="${risks.length > 0 ? 'part' : 'add-risk'}" value="${risks.length > 0 ? 'risks' : key}" aria-label="${hint}" title="${hint}">${risks.length || '+'}</button>`;
    const criticality = statistics?.criticality ?? 0;
    const says = `Planned from ${when(task.start)} to ${when(task.end)}. 90% of runs finish it by ${when(p90)}. Critical in ${percent(criticality, 0)} of runs`;
    const kind = state === 'finished' ? 'finished' : criticality >= CRITICAL ? 'critical' : '';
    return markup`<div role="cell" class="id" title="${id}">${id}</div>
      <div role="rowheader" class="name" title="${name}">${shortName}${state === 'under way' && markup` <small>under way: time left</small>`}</div>
      ${fields}<div role="cell" class="risk">${risk}</div><div role="cell" class="finish">${when(task.end)}</div>
      <div role="cell" class="gantt"><div role="img" aria-label="${says}" title="${says}">${this.chart.bar(task, p90, kind)}</div></div>`;
  }
}

interface Chart {
  readonly ticks: (count: number) => Content;
  readonly bar: (task: Task, p90: PlanTime, kind: string) => Content;
}

/** Lays out the Gantt chart. A plan with dates is drawn in calendar days, since its tasks may rest on different days. */
function chartOf(tasks: readonly Task[], result: ForecastResult): Chart {
  const dayOf = (date: string | null | undefined): number => {
    const { day = NaN, minute = 0 } = parseLocalTime(date ?? '') ?? {};
    return day + minute / DAY_MINUTES;
  };
  const isDated = !Number.isNaN(dayOf(result.planned.date));
  const firstDay = Math.floor(
    tasks.reduce((first, { start }) => Math.min(first, dayOf(start.date)), dayOf(result.planned.date)),
  );
  const place = ({ time, date }: PlanTime): number => (isDated ? dayOf(date) - firstDay : time);
  const { deadline, planned } = result;
  const last = Math.max(
    place(finishAt(result, 'p90')),
    place({ time: planned.makespan, date: planned.date }),
  );
  // A deadline that is far off would squeeze the bars into a corner.
  const due = deadline && place(deadline) >= 0 && place(deadline) < 1.5 * last ? place(deadline) : undefined;
  const track = new Track(0, 1.02 * Math.max(last, due ?? 0));
  const scale = isDated ? { unit: 'd', start: dateText(firstDay) } : {};
  const axis: Axis = timeAxis(0, track.to, 'Time', scale);
  return {
    ticks: (count) =>
      axis
        .ticks(count)
        .ticks.filter(([at]) => track.share(at) < 1 - 0.5 / count)
        .map(([at, label]) => track.mark('tick', at, at, label)),
    bar: ({ start, end }, p90, kind) => [
      due !== undefined && track.mark('due', due),
      place(p90) > place(end) && track.mark('slip', place(end), place(p90)),
      track.mark(`${place(start) < place(end) ? 'planned' : 'milestone'} ${kind}`, place(start), place(end)),
    ],
  };
}
