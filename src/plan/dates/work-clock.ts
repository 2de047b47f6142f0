import type { Block } from '../../base/block/block.js';
import { type Calendar, DAY_MINUTES, weekMinutes } from './calendar.js';
import { Dates } from './dates.js';
import type { LocalTime } from './local-time.js';

const DAY = 60 * DAY_MINUTES;
const HOUR = 3600;
/** Time is cut into slots, to find the period of a moment quickly. A slot is an hour, unless there would be more than this. */
const MOST_SLOTS = 2 ** 18;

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
  /** The period to search on from, for each slot of real time and for each slot of work. */
  private periodByMoment: Int32Array = new Int32Array();
  private periodByWork: Int32Array = new Int32Array();
  private perSlot = 1 / HOUR;
  private lastClose = 0;
  private totalWork = 0;
  /** The days that the tables cover. */
  private days = 0;
  private misses = 0;
  /** The share of a week that is working time. */
  readonly share: number;

  constructor(calendar: Calendar, { day = 0, minute = 0 }: LocalTime) {
    this.start = { day, minute: Math.round(60 * minute) / 60 };
    this.dates = new Dates(this.start, 1 / 60, calendar);
    this.firstMinute = day * DAY_MINUTES + this.start.minute;
    this.share = weekMinutes(calendar) / (7 * DAY_MINUTES);
  }

  /** The working time from the plan's start to a moment. */
  workedBy(moment: number): number {
    if (!(moment >= 0 && moment < this.lastClose)) return this.workedOutsideTable(moment);
    const period = firstAbove(this.closes, this.periodByMoment[(moment * this.perSlot) | 0], moment);
    return this.before[period] + positivePart(moment - this.opens[period]);
  }

  /** The last moment by which only this much work is done. At the end of a week, that is Monday morning. */
  startAt(worked: number): number {
    if (!(worked >= 0 && worked < this.totalWork)) return this.momentOutsideTable(worked, 'start');
    const period = firstAbove(this.before, this.periodByWork[(worked * this.perSlot) | 0] + 1, worked) - 1;
    return this.opens[period] - this.before[period] + worked;
  }

  /** The first moment by which this much work is done. At the end of a week, that is Friday evening. */
  finishAt(worked: number): number {
    if (!(worked > 0 && worked < this.totalWork)) return worked && this.momentOutsideTable(worked, 'finish');
    let period = firstAbove(this.before, this.periodByWork[(worked * this.perSlot) | 0] + 1, worked) - 1;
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
      const period = firstAbove(this.closes, this.periodByMoment[(moment * this.perSlot) | 0], moment);
      times[start] = Math.max(moment, this.opens[period]);
      worked = this.before[period] - this.opens[period] + times[start];
    } else {
      worked = this.workedBy(moment);
      times[start] = this.startAt(worked);
    }
    return length > 0 ? this.finishAt(worked + length) : times[start];
  }

  /** The first moment, from this one on, at which work can finish. That is working time, or the close of a period. */
  nextFinish(moment: number): number {
    if (moment > 0 && moment < this.lastClose) {
      let period = this.periodByMoment[(moment * this.perSlot) | 0];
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

  /** Copies the tables into a block, as the block kernel reads them, and returns their place. They cover `horizon` if they can. */
  storeIn(block: Block, horizon: number): number {
    const days = Math.min(TABLE_DAYS.most, Math.ceil(horizon / DAY));
    if (days > this.days) this.makeTables(days);
    const { perSlot, lastClose, totalWork, opens, closes, before, periodByMoment, periodByWork } = this;
    const places = [opens, closes, before, periodByMoment, periodByWork].map((table) => block.store(table));
    return block.store(Float64Array.of(perSlot, lastClose, totalWork, ...places));
  }

  /** Counts an answer that longer tables would have had, and makes those tables after enough such answers. */
  private noteMiss(moment: number): void {
    const days = Math.min(TABLE_DAYS.most, Math.max(TABLE_DAYS.first, 4 * this.days));
    const canBeCovered = moment >= 0 && moment < TABLE_DAYS.most * DAY && days > this.days;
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
    const slot = HOUR * Math.ceil((days * DAY) / HOUR / MOST_SLOTS);
    // A time on the edge between two slots belongs to the earlier one, however the product is rounded.
    this.perSlot = (1 - 2 ** -40) / slot;
    this.periodByMoment = firstBeyond(this.closes, slot);
    this.periodByWork = firstBeyond(this.before.subarray(1), slot);
    this.days = days;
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

/** The first of the rising `values`, from `index` on, that is above `limit`. It is nearly always the one at `index`. */
function firstAbove(values: Float64Array, index: number, limit: number): number {
  while (values[index] <= limit) index++;
  return index;
}

/** For each multiple of `step`, the first of the rising `ends` that is beyond it. */
function firstBeyond(ends: Float64Array, step: number): Int32Array {
  const firsts = new Int32Array(Math.floor((ends.at(-1) ?? 0) / step) + 1);
  for (let multiple = 0, at = 0; multiple < firsts.length; multiple++) {
    while (ends[at] <= multiple * step) at++;
    firsts[multiple] = at;
  }
  return firsts;
}
