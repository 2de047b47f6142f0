import type { Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import { describeMembers, firstConflict } from '../describe-conflict.js';
import type { Conflict } from '../conflict.js';
import { quickChecker } from '../metered-checker.js';
import { strongTimetable } from './timetable.js';

export interface StrongResult {
  /** One timetable meets every requirement, whatever durations nature picks. */
  readonly controllable: boolean;
  /** The earliest such timetable, for the events that the dispatcher executes. */
  readonly timetable: Readonly<Record<string, number>> | null;
  /** Constraints that no one timetable meets. Its `minimal` and `fixes` are about timetables too. */
  readonly conflict: Conflict | null;
}

export function checkStrong(plan: Plan): StrongResult {
  const times = strongTimetable(plan.network);
  if (!times) {
    const suspects = quickChecker('strong').refute(plan.network)!.constraints();
    const conflict = describeMembers(plan, firstConflict(plan, suspects, 'strong'));
    return { controllable: false, timetable: null, conflict };
  }
  const entries = plan.events.map((event, index) => [event, toUnits(times[index], plan.tick)] as const);
  const timetable = Object.fromEntries(entries.filter(([, time]) => !Number.isNaN(time)));
  return { controllable: true, timetable, conflict: null };
}
