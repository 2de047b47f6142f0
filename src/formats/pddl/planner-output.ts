// Finds the plan in what a planner printed. That may hold log lines, colour codes and several plans, each better than
// the one before. The last plan is the one that counts.

import { checkCount } from '../../plan/construct/network-builder.js';
import { checkLength, quoted, refuse, replaceMany } from '../refuse.js';
import { LOG_PREFIX } from '../syntax.js';
import { countWhile, timeOf, unitsOf } from './time.js';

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
const LOG_PREFIX_OF_STEP = new RegExp(String.raw`^${LOG_PREFIX}(?=${NUMBER}:\s*\()`);
const COMMENT = /^(;|#|\/\/)/;
/** The comments that planners put above or below each plan. A figure stands alone, unlike one in a person's comment. */
const BANNER =
  /^;+\s*(plan found|solution found|states evaluated|version lpg|(cost|makespan|metric\w*|time)[\s:=]*[\d.]+( \(.*\))?$)/;
/** The most that LPG's log, which prints durations as `[D:2.50; C:0.10]`, rounds one up, with the error of two starts. */
const LPG_ROUNDING = 0.0051;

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
    .flatMap(
      (text, index) => classify(text.trim().replace(LOG_PREFIX_OF_STEP, ''), index + 1, isAction) ?? [],
    );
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

  const plans = plansIn(lines, isStep);
  const plan = plans.at(-1) ?? [];
  checkCount('events', 2 * plan.length, { line: plan.at(-1)?.line });
  const steps = plan.map(({ step, text, line }) => step ?? refuseStep(text, line));
  const untimed = steps.find(({ start }) => start === undefined);
  if (untimed && steps.some(({ start }) => start !== undefined))
    refuse('this step has no start time, and others do', untimed.line);
  const hasLog = lines.some(({ text }, at) => !isStep[at] && text[0] !== ';');
  const isRounded = plan.some(({ text }) => /\[d:\d+\.\d\d;/.test(text));
  return { steps: isRounded ? withoutRoundedOverlaps(steps) : steps, planCount: plans.length, hasLog };
}

/**
 * Groups the steps into plans. A log line ends a plan, unless all the steps in the next block start later than those
 * before it. A block's steps need not be in the order of their starts.
 */
function plansIn(lines: readonly Candidate[], isStep: readonly boolean[]): Candidate[][] {
  const blocks: Candidate[][] = [];
  lines.forEach((candidate, at) => {
    if (isStep[at] && !isStep[at - 1]) blocks.push([]);
    if (isStep[at]) blocks.at(-1)!.push(candidate);
  });
  const plans: Candidate[][] = [];
  let first = NaN;
  let last = NaN;
  for (const block of blocks) {
    const starts = block.flatMap(({ step }) => step?.start ?? []).sort((a, b) => a - b);
    const goesOn = starts[0] > first && starts[0] >= last;
    if (!goesOn) {
      plans.push([]);
      first = starts[0];
    }
    last = starts.at(-1) ?? NaN;
    for (const candidate of block) plans.at(-1)!.push(candidate);
  }
  return plans;
}

/**
 * LPG starts a step at the very end of the one that it needs, and its log rounds durations more coarsely than starts.
 * A step that is rounded up would seem to overlap its successor, and be ordered after it. So it ends at that start.
 */
function withoutRoundedOverlaps(steps: readonly PrintedStep[]): PrintedStep[] {
  const starts = steps.map(({ start = 0 }) => timeOf(start)).sort((a, b) => a - b);
  return steps.map((step) => {
    const { start = 0, duration = 0 } = step;
    const end = timeOf(start + duration);
    const next = starts[countWhile(starts, (time) => time < end - timeOf(LPG_ROUNDING))];
    return next > timeOf(start) && next < end ? { ...step, duration: unitsOf(next - timeOf(start)) } : step;
  });
}

/** Undefined for a blank line or an ordinary comment, which separate nothing. */
function classify(text: string, line: number, isAction: (name: string) => boolean): Candidate | undefined {
  if (BANNER.test(text.slice(0, 80))) return { kind: 'log', text, line };
  if (text === '' || COMMENT.test(text)) return undefined;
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
    const mentioned =
      /^(?:[^(]{0,24}|[^(]*\d:\s*)\(\s*([^\s()]+)/.exec(body)?.[1] ?? /^[^\s(]*/.exec(body)![0];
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
