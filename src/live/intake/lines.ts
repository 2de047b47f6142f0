import { quote } from '../../base/quote.js';

/** A parsed line of input. It has not yet been checked against the plan. */
export type Request =
  | { readonly kind: 'abort' }
  | { readonly kind: 'pause' | 'continue' }
  | { readonly kind: 'retry'; readonly name: string; readonly attempt?: number }
  | { readonly kind: 'amend'; readonly plan: unknown }
  | { readonly kind: 'unusable'; readonly reason: string }
  | Report;

export interface Report {
  readonly kind: 'done' | 'failed';
  readonly name: string;
  readonly time?: number;
  readonly attempt?: number;
  /** Why it must not be taken for a completion. It can still confirm a start. */
  readonly doubt?: string;
  /** The equipment's own description of a failure. */
  readonly detail?: unknown;
  readonly otherKeys: readonly string[];
}

const KNOWN_KEYS = ['event', 'link', 'time', 'status', 'attempt'];
/** How many levels of nested objects to search for a sign of failure. */
const MAX_DEPTH = 3;
const FAILURE_WORDS = /fail|error|abort|cancel|time.?d?.?out|preempt|reject|fault/i;

/**
 * Could this field signal a failure? Equipment says so in many ways, and none of them may be taken for a completion.
 */
function mayMeanFailure(given: string, value: unknown, depth = 0): boolean {
  if (value === null || value === undefined) return false;
  const key = given.replace(/^(is|has|was|last)_?/i, '');
  if (/^status$/i.test(key) && depth === 0) return value !== 'done';
  if (/^(success(ful)?|succeeded|ok|done|completed?)$/i.test(key)) return value !== true;
  const inner = typeof value === 'object' ? Object.entries(value) : undefined;
  if (/^(err|exception|fail|fault|abort|cancel|timed?[_-]?out|(exit|return)_?code)/i.test(key))
    return inner ? inner.length > 0 || value instanceof Error : Boolean(value);
  if (inner) return depth < MAX_DEPTH && inner.some((entry) => mayMeanFailure(...entry, depth + 1));
  return (
    /(status|state|result|outcome|^type)$/i.test(key) &&
    (value === false || (typeof value === 'string' && FAILURE_WORDS.test(value)))
  );
}

const DONE_WORDS = /^(done|complete|succe|finish|ended$|end$|ok$)/i;
/** The values of `type` that say nothing against a completion. */
const OBSERVATION_WORDS = /^(observ|report|result|event)/i;
const UNDER_WAY_WORDS =
  /running|active|executing|progress|feedback|pending|queued|start(ed|ing)|accepted|busy|moving|working|paused|waiting|heartbeat|under.?way|ongoing|blocked|stalled/i;
const WHOLE: readonly unknown[] = [1, 100, '100%', true];

/** Could this field say that the work is still under way? `saysDone` is whether the line also has a `status` of `done`. */
function mayMeanProgress(given: string, value: unknown, saysDone: boolean, depth = 0): boolean {
  if (value === null || value === undefined) return false;
  const key = given.replace(/^(is|still)_?/i, '');
  if (/progress|completion|percent|pct|fraction|feedback/i.test(key) && !/^in_?progress$/i.test(key))
    return depth === 0 ? !(saysDone && (WHOLE.includes(value) || /feedback/i.test(key))) : !saysDone;
  if (/remaining|^eta/i.test(key) && depth === 0) return !saysDone;
  if (/^(running|busy|active|moving|pending|in_?progress|partial)$/i.test(key)) return Boolean(value);
  if (/^(finished|final|ended)$/i.test(key)) return value !== true;
  if (typeof value === 'object') {
    return (
      depth < MAX_DEPTH &&
      Object.entries(value).some(([name, inner]) => mayMeanProgress(name, inner, saysDone, depth + 1))
    );
  }
  if (!/(status|state|phase|stage|result|outcome|^type|^kind)$/i.test(key)) return false;
  const text = typeof value === 'string' ? value : quote(value);
  if (depth > 0 && saysDone) return false;
  if (UNDER_WAY_WORDS.test(text)) return true;
  // A mistyped instruction, or a state that we do not know, is no completion either.
  const isVerdict = depth === 0 && /^(state|phase|type)$/i.test(key);
  return isVerdict && !saysDone && !DONE_WORDS.test(text) && !OBSERVATION_WORDS.test(text);
}

/** Why a line that reports no failure is no completion either, if it is not. */
function doubtAbout(name: string, fields: Record<string, unknown>, isStrict: boolean): string | undefined {
  const saysDone = fields.status === 'done';
  const field = Object.entries(fields).find(([key, value]) => mayMeanProgress(key, value, saysDone));
  if (field) return `${describeField(name, field)}, which may mean that it is still running; ${ADVICE}`;
  return isStrict && !saysDone
    ? `the message about ${quote(name)} has no "status", and this run is strict; ${ADVICE}`
    : undefined;
}

const ADVICE = 'give a "status" of "done" or "failed"';

const describeField = (name: string, [key, value]: [string, unknown]): string =>
  `the message about ${quote(name)} has ${quote(key)}: ${quote(value)}`;

export function parseRequest(line: unknown, isStrict = false): Request {
  const fields = (typeof line === 'string' ? { event: line } : (line ?? {})) as Record<string, unknown>;
  if (fields.type === 'abort') return { kind: 'abort' };
  if (fields.type === 'pause' || fields.type === 'continue') return { kind: fields.type };
  if (fields.type === 'amend') return { kind: 'amend', plan: fields.plan };
  const unusable = (reason: string): Request => ({ kind: 'unusable', reason });

  const name = fields.event ?? fields.link;
  if (typeof name !== 'string') {
    if (fields.type === 'retry')
      return unusable('a retry names what failed, as in {"type":"retry","event":"drive"}');
    return unusable(`${quote(line)} is not an observation, such as {"event":"drive.end"}`);
  }
  const time = Number.isFinite(fields.time) ? (fields.time as number) : undefined;
  const attempt = /^[1-9]\d*$/.test(String(fields.attempt)) ? Number(fields.attempt) : undefined;
  // A failure is believed even if its time or its attempt cannot be read.
  if (fields.status === 'failed' && fields.type !== 'retry')
    return { kind: 'failed', name, time, attempt, detail: fields.error ?? fields.reason, otherKeys: [] };
  if (attempt === undefined && (fields.attempt ?? undefined) !== undefined)
    return unusable(
      `the attempt of ${quote(name)} must be a whole number from 1, not ${quote(fields.attempt)}`,
    );
  if (fields.type === 'retry') return { kind: 'retry', name, attempt };

  const suspectField = Object.entries(fields).find(([key, value]) => mayMeanFailure(key, value));
  if (suspectField)
    return unusable(`${describeField(name, suspectField)}, which may mean failure; ${ADVICE}`);
  if (time === undefined && (fields.time ?? undefined) !== undefined)
    return unusable(`the time of ${quote(name)} must be a number, not ${quote(fields.time)}`);
  const otherKeys = Object.keys(fields).filter((key) => !KNOWN_KEYS.includes(key));
  return { kind: 'done', name, time, attempt, doubt: doubtAbout(name, fields, isStrict), otherKeys };
}
