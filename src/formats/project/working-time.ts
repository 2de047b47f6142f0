import { type Calendar, DAY_MINUTES, ELAPSED as ELAPSED_NAME } from '../../plan/dates/calendar.js';
import { type Dates, datesOf, type Side, type TimeScale } from '../../plan/dates/dates.js';
import { dateText } from '../../plan/dates/local-time.js';
import type { Diagnostics } from '../diagnostics.js';
import { groupedBy } from '../grouped-by.js';
import { quoted, refuse } from '../refuse.js';
import { nameMaker } from '../written.js';
import { calendarKeys, ELAPSED, hasWork, trimExceptions } from './calendars.js';
import type { OutlineDependency, OutlineTask, TimeLimit } from './outline.js';
import {
  type DateRule,
  dayOf,
  localTimeOf,
  type Moment,
  momentText,
  type NamedCalendar,
  type Schedule,
  type ScheduleDependency,
  type ScheduleTask,
} from './schedule.js';

const PER_HOUR = 1e6;

/** Converts minutes to hours with six decimals. It rounds down, so that rounding alone never misses a date. */
export const hoursIn = (minutes: number): number => Math.floor((minutes / 60) * PER_HOUR + 1e-3) / PER_HOUR;

export const addHours = (a: number, b: number): number => Math.round((a + b) * PER_HOUR) / PER_HOUR;

/**
 * Converts a schedule's dates to working hours since its origin. The plan's own calendar is `main`, and the others get
 * names as they are needed.
 */
export class WorkingTime {
  readonly scale: TimeScale;
  readonly dates: Dates;
  readonly main: NamedCalendar;
  /** Whether any unfinished work, or a lag before it, has another calendar than `main`. */
  readonly isMixed: boolean;
  private readonly keyOf: (calendar: NamedCalendar) => string;
  private readonly firstDay: string;
  private readonly datesByKey = new Map<string, Dates>();
  private readonly names = new Map<string, string | undefined>();
  private readonly others: [name: string, calendar: Calendar][] = [];
  private readonly newName = nameMaker(new Set([ELAPSED_NAME]));

  constructor(
    readonly schedule: Schedule,
    readonly origin: Moment,
    readonly diagnostics: Diagnostics,
  ) {
    this.firstDay = dateText(dayOf(origin));
    this.keyOf = calendarKeys(this.firstDay);
    this.main = this.commonest(schedule);
    if (this.main !== schedule.calendar) {
      const names = [this.main, schedule.calendar].map(({ name }) => quoted(name));
      diagnostics.note(`more tasks use the calendar ${names[0]} than the project's own, ${names[1]}`);
    }
    this.scale = { unit: 'h', start: momentText(origin), calendar: this.hoursOf(this.main) };
    this.dates = this.datesIn(this.main);
    this.names.set(this.keyOf(ELAPSED), ELAPSED_NAME).set(this.keyOf(this.main), undefined);
    const summaries = new Set(schedule.tasks.map(({ parent }) => parent));
    const differs = ({ calendar }: { calendar: NamedCalendar }): boolean =>
      this.keyOf(calendar) !== this.keyOf(this.main);
    this.isMixed = schedule.tasks.some(
      (task) =>
        task.actualFinish === undefined &&
        ((differs(task) && !summaries.has(task.key)) ||
          task.after.some((each) => each.lag !== 0 && differs(each))),
    );
  }

  /** The calendars that `nameOf` has named so far. */
  get calendars(): TimeScale['calendars'] {
    return this.others.length > 0 ? Object.fromEntries(this.others) : undefined;
  }

  /** The calendar to count dates in. Where some work goes on while `main` rests, only elapsed time tells all dates apart. */
  get forDates(): NamedCalendar {
    return this.isMixed ? ELAPSED : this.main;
  }

  /** A calendar's name in the plan. It is undefined for one that works the same hours as `main`. */
  nameOf(calendar: NamedCalendar): string | undefined {
    const key = this.keyOf(calendar);
    if (!this.names.has(key)) {
      this.names.set(key, this.newName(calendar.name));
      this.others.push([this.names.get(key)!, this.hoursOf(calendar)]);
    }
    return this.names.get(key);
  }

  /** Converts a date, plus `lag` working minutes, to working hours of a calendar. It rounds down. */
  timeOf(moment: Moment, calendar = this.main, lag = 0): number {
    return hoursIn(this.minutesTo(moment, calendar) + lag);
  }

  /** Converts a date to a time, rounding up, for use as an upper bound. */
  latestTimeOf(moment: Moment, calendar = this.main): number {
    return 0 - hoursIn(-this.minutesTo(moment, calendar));
  }

  /** The date that lies `minutes` of a calendar's working time after another. */
  dateAfter(moment: Moment, minutes: number, calendar: NamedCalendar): Moment {
    if (minutes === 0) return moment;
    const { day, minute } = this.datesIn(calendar).localTimeOf(
      this.timeOf(moment, calendar, minutes),
      'finish',
    );
    return day * DAY_MINUTES + minute;
  }

  /** Whether a date is written as the start of work or as its finish. */
  sideOf(moment: Moment): Side {
    const finish = this.dates.dateOf(this.timeOf(moment), 'finish');
    const start = this.dates.dateOf(this.timeOf(moment), 'start');
    const day = dateText(dayOf(moment));
    return finish === momentText(moment) || (finish.startsWith(day) && !start.startsWith(day))
      ? 'finish'
      : 'start';
  }

  private minutesTo(moment: Moment, calendar: NamedCalendar): number {
    return Math.round(60 * this.datesIn(calendar).timeOf(localTimeOf(moment)));
  }

  private datesIn(calendar: NamedCalendar): Dates {
    const key = this.keyOf(calendar);
    if (!this.datesByKey.has(key))
      this.datesByKey.set(key, datesOf({ ...this.scale, calendar: this.hoursOf(calendar) })!);
    return this.datesByKey.get(key)!;
  }

  private hoursOf(calendar: NamedCalendar): Calendar {
    if (!hasWork(calendar)) refuse(`the calendar ${quoted(calendar.name)} has no working time in its week`);
    const { week, exceptions } = trimExceptions(calendar, this.firstDay);
    return { week, exceptions };
  }

  /** Chooses the calendar that most unfinished tasks use. The project's own calendar wins a draw. */
  private commonest({ calendar: own, tasks }: Schedule): NamedCalendar {
    const summaries = new Set(tasks.map(({ parent }) => parent));
    const working = tasks.filter(
      (task) => task.duration !== 0 && !summaries.has(task.key) && hasWork(task.calendar),
    );
    const users = groupedBy(working, ({ calendar }) => this.keyOf(calendar));
    const countOf = (calendar: NamedCalendar): number => users.get(this.keyOf(calendar))?.length ?? 0;
    return working.reduce((best, { calendar }) => (countOf(calendar) > countOf(best) ? calendar : best), own);
  }
}

/**
 * Converts a schedule's tasks to working hours, each of its own calendar, with the progress of each. `now` is the date
 * from which unfinished work may go on.
 */
export function toOutlineTasks(time: WorkingTime, now: Moment): OutlineTask[] {
  const { schedule, diagnostics } = time;
  const { tasks, retainsLogic } = schedule;
  const summaries = new Set(tasks.map(({ parent }) => parent));
  const isWork = ({ key }: ScheduleTask): boolean => !summaries.has(key);
  const waiting = retainsLogic ? startedButWaiting(time, isWork, now) : new Map<string, ScheduleTask>();
  /** When the remaining work of a started task may go on, in working hours of `calendar`. */
  const resumeOf = (
    { actualStart, worked = 0, resume = now }: ScheduleTask,
    calendar: NamedCalendar,
  ): number => {
    const afterWork = addHours(time.timeOf(actualStart!, calendar), hoursIn(worked));
    return Math.max(time.timeOf(Math.max(now, resume), calendar), afterWork);
  };

  return tasks.map((task): OutlineTask => {
    const { key, id, name, line, parent, lane, actualStart, actualFinish } = task;
    const identity = { key, id, name, line, parent, lane };
    const dependencies = (): OutlineDependency[] =>
      task.after.map(({ key, type, lag: minutes, calendar }) => {
        let lag = hoursIn(minutes);
        const earlier = type[0] === 'S' ? waiting.get(key) : undefined;
        if (earlier && earlier.actualFinish === undefined) {
          // The predecessor's activity is only its remaining work, so subtract the part of the lag that has passed.
          const passed = resumeOf(earlier, calendar) - time.timeOf(earlier.actualStart!, calendar);
          lag = Math.min(lag, Math.max(0, addHours(lag, -passed)));
        }
        return { key, type, lag, calendar: lag === 0 ? undefined : time.nameOf(calendar) };
      });

    if (isWork(task) && actualFinish !== undefined) {
      const happened = { start: time.timeOf(actualStart!), end: time.timeOf(actualFinish) };
      // The actual start and end say how long it took. It gets no duration, so that a spread leaves it alone.
      const side = happened.start === happened.end ? time.sideOf(actualFinish) : undefined;
      return {
        ...identity,
        min: 0,
        happened,
        side,
        ...(waiting.has(key) && { passesDelays: true, after: dependencies() }),
      };
    }
    const after = dependencies();
    const limits = task.rules.map((rule) => limitOf(rule, task, time));
    if (!isWork(task)) return { ...identity, after, limits };

    const calendar = time.nameOf(task.calendar);
    // A pause counts as spent, since a spread should not vary it.
    const pause = hoursIn(task.pause ?? 0);
    const duration = addHours(hoursIn(task.duration), pause);
    const work = {
      ...identity,
      after,
      limits,
      duration,
      spent: pause || undefined,
      calendar,
      side: task.side,
      uses: task.uses,
    };
    if (actualStart === undefined) {
      const [present, min] = [now, schedule.start].map((date) => time.timeOf(date, time.forDates));
      if (present < min && !task.rules.some((rule) => startsBefore(rule, schedule)))
        limits.push({
          label: 'starts with the project or later',
          event: 'start',
          min,
          calendar: time.nameOf(time.forDates),
        });
      return { ...work, usesFloat: task.usesFloat };
    }
    const resume = resumeOf(task, task.calendar);
    const onFinish = limits.filter(({ event }) => event === 'end');
    if (waiting.has(key)) {
      diagnostics.noteAbout(
        'a task has started before its predecessors finished, so its remaining work waits for them:',
        name,
      );
      return { ...work, limits: [...onFinish, { label: 'resumes', event: 'start', min: resume, calendar }] };
    }
    const worked = addHours(resume, -time.timeOf(actualStart, task.calendar));
    const happened = { start: time.timeOf(actualStart) };
    // Drop the dependencies. They have been met, or the schedule lets progress override them.
    return {
      ...work,
      after: [],
      limits: onFinish,
      duration: addHours(worked, duration),
      spent: addHours(worked, pause),
      happened,
    };
  });
}

/** Whether a date constraint puts a task before the start of its project. */
export const startsBefore = ({ event, bound, date }: DateRule, { start, dataDate }: Schedule): boolean =>
  dataDate === undefined && event === 'start' && bound !== 'no later than' && date < start;

function limitOf(rule: DateRule, { duration }: ScheduleTask, time: WorkingTime): TimeLimit {
  const { event, bound, date, delay } = rule;
  const calendar = time.forDates;
  const earliest = delay ? time.dateAfter(date, delay.lag, delay.calendar) : date;
  const isFinish = event === 'finish' || (duration === 0 && time.sideOf(date) === 'finish');
  return {
    label: `${event === 'start' ? 'starts' : 'finishes'} ${bound} ${momentText(date)}`,
    event: isFinish ? 'end' : 'start',
    min: bound === 'no later than' ? undefined : time.timeOf(earliest, calendar),
    max: bound === 'no earlier than' ? undefined : time.latestTimeOf(date, calendar),
    calendar: time.nameOf(calendar),
  };
}

/**
 * Finds, by key, the started tasks that still depend on something that has not happened. A task that depends on the
 * start of such a task waits too, and so does any that follows a finished one.
 */
function startedButWaiting(
  time: WorkingTime,
  isWork: (task: ScheduleTask) => boolean,
  now: Moment,
): Map<string, ScheduleTask> {
  const { tasks, retainsFinishedLogic } = time.schedule;
  const byKey = new Map(tasks.map((task) => [task.key, task]));
  const started = new Set<string>();
  const unfinished = new Set<string>();
  for (const task of tasks.filter(isWork)) {
    for (let at: ScheduleTask | undefined = task; at; at = byKey.get(at.parent ?? '')) {
      if (task.actualStart !== undefined) started.add(at.key);
      if (task.actualFinish === undefined) unfinished.add(at.key);
    }
  }
  const isOpen = ({ key, type, lag, calendar }: ScheduleDependency, task: ScheduleTask): boolean => {
    if (type[0] === 'S' ? !started.has(key) : unfinished.has(key)) return true;
    if (!unfinished.has(task.key)) return lag > 0 && unfinished.has(key);
    if (type[1] === 'F') return lag > 0;
    const date = byKey.get(key)?.[type[0] === 'S' ? 'actualStart' : 'actualFinish'];
    const isUnspent =
      lag > 0 && date !== undefined && time.timeOf(date, calendar, lag) > time.timeOf(now, calendar);
    return isUnspent && retainsFinishedLogic === true;
  };
  const candidates = tasks.filter(
    (task) => isWork(task) && started.has(task.key) && (retainsFinishedLogic || unfinished.has(task.key)),
  );
  const waiting = new Map(
    candidates
      .filter((task) => task.after.some((each) => isOpen(each, task)))
      .map((task) => [task.key, task]),
  );
  const followers = groupedBy(
    candidates.flatMap((task) => task.after.map(({ key }) => ({ key, task }))),
    ({ key }) => key,
  );
  for (const key of waiting.keys())
    for (const { task } of followers.get(key) ?? []) waiting.set(task.key, task);
  return waiting;
}
