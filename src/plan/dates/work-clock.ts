import { lowestLane } from '../../base/block-pass.js';
import { type Calendar, DAY_MINUTES, weekMinutes } from './calendar.js';
import { Dates } from './dates.js';
import type { LocalTime } from './local-time.js';

const DAY = 60 * DAY_MINUTES;
const PER_DAY = 1 / DAY;

/** The tables first cover about three years, and at most about seven centuries. */
const TABLE_DAYS = { first: 2 ** 10, most: 2 ** 18 };
/** Making the tables of this many days costs about as much as one answer without them. */
const DAYS_PER_MISS = 8;

/**
 * Converts between real time and one calendar's working time, both in seconds since a plan's start. A forecast converts
 * millions of times, so the answers are looked up in tables. Those are made, and then extended, once they would pay.
 * `Dates` answers for all other days. Both ways must agree to the last bit, or a result would depend on the runs before it.
 */
export class WorkClock {
  /** The plan's start, to the second. So every working period opens and closes on a whole second. */
  private readonly start: Required<LocalTime>;
  private readonly dates: Dates;
  private readonly firstMinute: number;
  /** When each working period opens and closes, and the work done before it. `before` ends with the total. */
  private opens = new Float64Array();
  private closes = new Float64Array();
  private before = new Float64Array();
  /** The period to search on from, for each day of real time and for each average day's work. */
  private periodByDay: Int32Array = new Int32Array();
  private periodByWork: Int32Array = new Int32Array();
  private readonly perDayOfWork: number;
  private lastClose = 0;
  private totalWork = 0;
  private nextDays = TABLE_DAYS.first;
  private misses = 0;
  /** The share of a week that is working time. */
  readonly share: number;

  constructor(calendar: Calendar, { day = 0, minute = 0 }: LocalTime) {
    this.start = { day, minute: Math.round(60 * minute) / 60 };
    this.dates = new Dates(this.start, 1 / 60, calendar);
    this.firstMinute = day * DAY_MINUTES + this.start.minute;
    this.share = weekMinutes(calendar) / (7 * DAY_MINUTES);
    this.perDayOfWork = PER_DAY / this.share;
  }

  /** The working time from the plan's start to a moment. */
  workedBy(moment: number): number {
    if (!(moment >= 0 && moment < this.lastClose)) return this.workedOutsideTable(moment);
    const period = firstAbove(this.closes, this.periodByDay[(moment * PER_DAY) | 0], moment);
    return this.before[period] + positivePart(moment - this.opens[period]);
  }

  /** The last moment by which only this much work is done. At the end of a week, that is Monday morning. */
  startAt(worked: number): number {
    if (!(worked >= 0 && worked < this.totalWork)) return this.momentOutsideTable(worked, 'start');
    const period =
      firstAbove(this.before, this.periodByWork[(worked * this.perDayOfWork) | 0] + 1, worked) - 1;
    return this.opens[period] - this.before[period] + worked;
  }

  /** The first moment by which this much work is done. At the end of a week, that is Friday evening. */
  finishAt(worked: number): number {
    if (!(worked > 0 && worked < this.totalWork)) return worked && this.momentOutsideTable(worked, 'finish');
    let period = firstAbove(this.before, this.periodByWork[(worked * this.perDayOfWork) | 0] + 1, worked) - 1;
    if (this.before[period] === worked) period--;
    return this.opens[period] - this.before[period] + worked;
  }

  /**
   * Moves `times[start]` up to working time, and gives the moment at which `length` of work from there is done. It is
   * `startAt` and `finishAt` with one look-up fewer.
   */
  work(times: Float64Array, start: number, length: number): number {
    const moment = times[start];
    let worked: number;
    if (moment >= 0 && moment < this.lastClose) {
      const period = firstAbove(this.closes, this.periodByDay[(moment * PER_DAY) | 0], moment);
      times[start] = Math.max(moment, this.opens[period]);
      worked = this.before[period] - this.opens[period] + times[start];
    } else {
      worked = this.workedBy(moment);
      times[start] = this.startAt(worked);
    }
    return length > 0 ? this.finishAt(worked + length) : times[start];
  }

  /**
   * `work` for a row of a block. It reads the starts from the row `start` and the lengths from the row `end`, and
   * overwrites both, which must be whole seconds. This loop is most of a forecast with several calendars, so it keeps
   * the tables at hand.
   */
  workAlong(times: Float64Array, start: number, end: number, count: number, mayBeSkipped: boolean): void {
    const { opens, closes, before, periodByDay, periodByWork, perDayOfWork, lastClose, totalWork } = this;
    let unusual = 0;
    for (let lane = 0; lane < count; lane++) {
      const moment = times[(start + lane) | 0];
      const length = times[(end + lane) | 0];
      if (moment >= 0 && moment < lastClose && length > 0) {
        const first = firstAbove(closes, periodByDay[(moment * PER_DAY) | 0], moment);
        const into = positivePart(moment - opens[first]);
        const worked = before[first] + into + length;
        if (worked < totalWork) {
          const last = firstAbove(before, periodByWork[(worked * perDayOfWork) | 0] + 1, worked - 0.5) - 1;
          times[(start + lane) | 0] = opens[first] + into;
          times[(end + lane) | 0] = opens[last] + worked - before[last];
          continue;
        }
      }
      unusual |= 1 << lane;
    }
    for (; unusual !== 0; unusual &= unusual - 1) {
      const lane = lowestLane(unusual);
      const length = times[end + lane];
      times[end + lane] =
        length === 0 && mayBeSkipped ? times[start + lane] : this.work(times, start + lane, length);
    }
  }

  /** Moves each moment of a block's `row` by the working time in the row `gaps`, as `startAt` or `finishAt` would place it. */
  shiftAlong(times: Float64Array, row: number, gaps: number, count: number, side: 'start' | 'finish'): void {
    const { opens, closes, before, periodByDay, periodByWork, perDayOfWork, lastClose, totalWork } = this;
    const tie = side === 'start' ? 0 : 0.5;
    let unusual = 0;
    for (let lane = 0; lane < count; lane++) {
      const moment = times[(row + lane) | 0];
      const gap = times[(gaps + lane) | 0];
      if (gap === 0) continue;
      if (moment >= 0 && moment < lastClose) {
        const first = firstAbove(closes, periodByDay[(moment * PER_DAY) | 0], moment);
        const worked = before[first] + positivePart(moment - opens[first]) + gap;
        if (worked > 0 && worked < totalWork) {
          const last = firstAbove(before, periodByWork[(worked * perDayOfWork) | 0] + 1, worked - tie) - 1;
          times[(row + lane) | 0] = opens[last] + worked - before[last];
          continue;
        }
      }
      unusual |= 1 << lane;
    }
    for (; unusual !== 0; unusual &= unusual - 1) {
      const lane = lowestLane(unusual);
      const worked = this.workedBy(times[row + lane]) + times[gaps + lane];
      times[row + lane] = side === 'start' ? this.startAt(worked) : this.finishAt(worked);
    }
  }

  /** `nextFinish` for a row of a block, in whole seconds. */
  nextFinishAlong(times: Float64Array, row: number, count: number): void {
    const { opens, closes, periodByDay, lastClose } = this;
    for (let lane = 0; lane < count; lane++) {
      const moment = times[(row + lane) | 0];
      if (moment > 0 && moment < lastClose) {
        const period = firstAbove(closes, periodByDay[(moment * PER_DAY) | 0], moment - 0.5);
        times[(row + lane) | 0] = moment + positivePart(opens[period] - moment);
      } else times[row + lane] = this.nextFinish(moment);
    }
  }

  /** The first moment, from this one on, at which work can finish. That is working time, or the close of a period. */
  nextFinish(moment: number): number {
    if (moment > 0 && moment < this.lastClose) {
      let period = this.periodByDay[(moment * PER_DAY) | 0];
      while (this.closes[period] < moment) period++;
      return Math.max(moment, this.opens[period]);
    }
    const worked = this.workedBy(moment);
    return worked !== 0 && this.finishAt(worked) === moment ? moment : this.startAt(worked);
  }

  /** The last moment, up to this one, at which work can finish. */
  lastFinish(moment: number): number {
    return Math.min(moment, this.finishAt(this.workedBy(moment)));
  }

  /** Counts an answer that longer tables would have had, and makes those tables after enough such answers. */
  private noteMiss(moment: number): void {
    const days = this.nextDays;
    const canBeCovered = moment >= 0 && moment < TABLE_DAYS.most * DAY && days <= TABLE_DAYS.most;
    if (canBeCovered && ++this.misses >= days / DAYS_PER_MISS) this.makeTables(days);
  }

  private makeTables(days: number): void {
    const { day: firstDay, minute } = this.start;
    const opens: number[] = [];
    const closes: number[] = [];
    const before = [0];
    for (let day = 0; day < days; day++) {
      for (const [from, to] of this.dates.periodsOn(firstDay + day)) {
        const open = Math.max(0, day * DAY + Math.round(60 * (from - minute)));
        const close = day * DAY + Math.round(60 * (to - minute));
        if (close <= open) continue;
        before.push(before[opens.length] + close - open);
        opens.push(open);
        closes.push(close);
      }
    }
    this.opens = Float64Array.from(opens);
    this.closes = Float64Array.from(closes);
    this.before = Float64Array.from(before);
    this.lastClose = closes.at(-1) ?? 0;
    this.totalWork = before[opens.length];
    this.periodByDay = firstReaching(this.closes, DAY);
    this.periodByWork = firstReaching(this.before.subarray(1), DAY * this.share);
    this.nextDays = 4 * days;
    this.misses = 0;
  }

  private workedOutsideTable(moment: number): number {
    if (!Number.isFinite(moment)) return moment;
    this.noteMiss(moment);
    // `Dates` counts whole seconds. Each of those is all work or all rest.
    const second = Math.floor(moment);
    const worked = this.workedBySecond(second);
    return moment > second && this.workedBySecond(second + 1) > worked ? worked - second + moment : worked;
  }

  private workedBySecond(second: number): number {
    const minutes = this.firstMinute + second / 60;
    const day = Math.floor(minutes / DAY_MINUTES);
    return Math.round(this.dates.timeOf({ day, minute: minutes - day * DAY_MINUTES }));
  }

  private momentOutsideTable(worked: number, side: 'start' | 'finish'): number {
    if (!Number.isFinite(worked)) return worked;
    this.noteMiss(worked / this.share);
    const whole = Math.floor(worked);
    const { day, minute } = this.dates.localTimeOf(whole, worked > whole ? 'start' : side);
    return Math.round(60 * (day * DAY_MINUTES + minute - this.firstMinute)) - whole + worked;
  }
}

const positivePart = (value: number): number => (value + Math.abs(value)) * 0.5;

/**
 * The first of the rising `values`, from `index` on, that is above `limit`. It is nearly always one of the next three, and
 * which one cannot be foreseen. So the first two steps are sums, which spare the processor a wrong guess.
 */
function firstAbove(values: Float64Array, index: number, limit: number): number {
  index += +(values[index] <= limit);
  index += +(values[index] <= limit);
  while (values[index] <= limit) index++;
  return index;
}

/** For each multiple of `step`, the first of the rising `ends` that reaches it. */
function firstReaching(ends: Float64Array, step: number): Int32Array {
  const firsts = new Int32Array(Math.floor((ends.at(-1) ?? 0) / step) + 1);
  for (let multiple = 0, at = 0; multiple < firsts.length; multiple++) {
    // The second of slack allows for rounding in the product that picks the multiple.
    while (ends[at] < multiple * step - 1) at++;
    firsts[multiple] = at;
  }
  return firsts;
}
