// Finds the plan in what a planner printed. That may hold log lines, colour codes and several plans, each better than
// the one before. The last plan is the one that counts.

import { checkCount } from '../../plan/construct/network-builder.js';
import { checkLength, quoted, refuse, replaceMany } from '../refuse.js';

/** One line of a plan. A sequential plan gives no times. */
export interface PrintedStep {
  readonly name: string;
  readonly arguments: readonly string[];
  readonly start?: number;
  readonly duration?: number;
  readonly line: number;
}

// eslint-disable-next-line no-control-regex
const COLOUR_CODE = /\u001b\[[\d;]*[a-z]/gi;
const NUMBER = String.raw`[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?(?:/\d+)?`;
/** `0.5:` from most planners, `(0.5):` from ENHSP, `step 0:` from FF, and a column of times from PlanSys2. */
const TIME = new RegExp(String.raw`^(?:step\s+)?\(?(${NUMBER})\)?(?:\s*:\s*|\s+(?=\())`);
/** `[5.0]` from most planners, `[D:5.0; C:0.1]` or `[5.0])` from LPG, and a column of durations from PlanSys2. */
const DURATION = new RegExp(
  String.raw`^(?:\[\s*(?:d:\s*)?(${NUMBER})\s*(?:;\s*c:[^\]]*)?\]\)?|(${NUMBER}))?\s*(?:;.*)?$`,
);
const BRACKETED = /^\(([^()]*)\)\s*(.*)$/;
/** `move(a, b)` from unified-planning. */
const CALL = /^([^\s(),]+)\(([^()]*)\)\s*(.*)$/;
/** `move a b` from FF, or with its cost, as in `move a b (1)`, from Fast Downward. */
const BARE = /^([\p{L}_][\p{L}\p{N}_\s-]*)(?:\(\d+\))?(\[.*|;.*)?$/u;
/** The comments that planners put above or below each plan. */
const BANNER =
  /^;+\s*(plan found|solution found|states evaluated|(cost|makespan|metric\w*|time|version)\b\W*\w*\d)/;

interface Candidate {
  /** Undefined if the line cannot be read as a step. */
  readonly step?: PrintedStep;
  /**
   * - `step`: it must be a step, so it is refused if it is a faulty one.
   * - `doubtful`: it looks like a step, but so may a log line. It counts only next to a step.
   */
  readonly kind: 'step' | 'doubtful' | 'log';
  readonly text: string;
  readonly line: number;
}

/** Gives the steps of the last plan, how many plans there are, and whether there are log lines besides comments. */
export function lastPlanIn(
  output: string,
  isAction: (name: string) => boolean,
): { steps: PrintedStep[]; planCount: number; hasLog: boolean } {
  const lines = replaceMany(output, COLOUR_CODE, () => '')
    .toLowerCase()
    .split('\n')
    .flatMap((text, index) => classify(text.trim(), index + 1, isAction) ?? []);
  const isTimed = lines.some(({ kind, step }) => kind === 'step' && step?.start !== undefined);
  // The log of a temporal planner names actions too, but gives them no times.
  const isUntimed = ({ step }: Candidate): boolean =>
    isTimed && step !== undefined && step.start === undefined;
  const isStep = lines.map((each) => each.kind === 'step' && !isUntimed(each));
  // A faulty step among good ones must be refused, and never skipped as a log line.
  const isSuspect = (each: Candidate): boolean => each.kind === (isUntimed(each) ? 'step' : 'doubtful');
  const adjoin = (at: number, neighbour: number): boolean =>
    (isStep[at] ||= isSuspect(lines[at]) && isStep[neighbour] === true);
  for (let at = 0; at < lines.length; at++) adjoin(at, at - 1);
  for (let at = lines.length - 1; at >= 0; at--) adjoin(at, at + 1);

  let plan: Candidate[] = [];
  let planCount = 0;
  let latest = -Infinity;
  lines.forEach((candidate, at) => {
    if (!isStep[at]) return;
    const start = candidate.step?.start;
    // A log line within a plan does not split it, unless the times then begin again.
    const beginsAgain = !isTimed || start === undefined || start < latest || start === plan[0]?.step?.start;
    if (plan.length === 0 || (!isStep[at - 1] && beginsAgain)) {
      plan = [];
      planCount++;
      latest = -Infinity;
    }
    checkCount('events', 2 * plan.push(candidate), { line: candidate.line });
    latest = Math.max(latest, start ?? latest);
  });
  const steps = plan.map(({ step, text, line }) => step ?? refuseStep(text, line));
  const untimed = steps.find(({ start }) => start === undefined);
  if (untimed && steps.some(({ start }) => start !== undefined))
    refuse('this step has no start time, and others do', untimed.line);
  const hasLog = lines.some(({ text }, at) => !isStep[at] && text[0] !== ';');
  return { steps, planCount, hasLog };
}

/** Undefined for a blank line or an ordinary comment, which separate nothing. */
function classify(text: string, line: number, isAction: (name: string) => boolean): Candidate | undefined {
  if (text === '' || (text[0] === ';' && !BANNER.test(text.slice(0, 80)))) return undefined;
  if (text[0] === ';') return { kind: 'log', text, line };
  const [prefix = '', time] = TIME.exec(text) ?? [];
  const body = text.slice(prefix.length);
  const isTimed = time !== undefined;
  const bracketed = BRACKETED.exec(body);
  const call = bracketed ? null : CALL.exec(body);
  const [, words, tail = ''] =
    bracketed ?? (call ? [body, `${call[1]} ${call[2]}`, call[3]] : BARE.exec(body)) ?? [];
  const [name, ...objects] = words?.match(/[^\s,]+/g) ?? [];
  const duration = DURATION.exec(tail);
  const isTimedAndBracketed = isTimed && prefix.includes(':') && body[0] === '(';

  if (name === undefined || !duration) {
    const mentioned = /^[^(]{0,24}\(\s*([^\s()]+)/.exec(body)?.[1] ?? /^[^\s(]*/.exec(body)![0];
    const isDoubtful = isAction(mentioned) && (isTimed || body.includes('('));
    return { kind: isTimedAndBracketed ? 'step' : isDoubtful ? 'doubtful' : 'log', text, line };
  }
  // FF ends some plans with a step of its own.
  if (name === 'reach-goal' && !isAction(name)) return undefined;
  checkLength(text.length, line);
  const length = duration[1] ?? duration[2];
  const step = { name, arguments: objects, start: valueOf(time), duration: valueOf(length), line };
  // Words alone, as in "plan found", are a step only with a time or a cost beside them.
  const isMarked = isTimed || body.includes('(') || length !== undefined;
  if (isTimedAndBracketed || (isAction(name) && isMarked)) return { step, kind: 'step', text, line };
  const isDoubtful = isAction(name) || isTimed || bracketed || call || /\(\d+\)$/.test(body);
  return { step, kind: isDoubtful ? 'doubtful' : 'log', text, line };
}

/** Reads a decimal, or a fraction such as `1/3`. */
function valueOf(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [numerator, denominator = 1] = text.split('/').map(Number);
  return numerator / denominator;
}

function refuseStep(text: string, line: number): never {
  const isUnbalanced = text.split(/[([]/).length !== text.split(/[)\]]/).length;
  const problem = isUnbalanced ? 'has an unbalanced bracket' : 'is not a step that can be read';
  return refuse(`${quoted(text)} ${problem}; a step looks like 0.5: (move r1 a b) [2.0]`, line);
}
