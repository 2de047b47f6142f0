import { describePlace } from '../../base/input-error.js';
import { exact, grouped, withUnit } from '../../base/words.js';
import type { Change, Conflict, Fix, Inequality } from '../../explain/conflict.js';
import type { Residual } from '../../lower/residual.js';
import { boundDates } from '../../plan/dates/bound-dates.js';
import type { Bound } from '../../plan/network.js';
import { type Constraint, isOrdering, type Plan } from '../../plan/plan.js';
import { toTicks, toUnits } from '../../plan/time.js';
import { dateWords } from '../moments.js';
import { leftOut, paragraphs, printable, type Style, table } from './layout.js';

const MOST_CONSTRAINTS = 20;
const MOST_FIXES = 8;
const MOST_INEQUALITIES = 6;
const MOST_TERMS = 8;
const LONGEST_ACTION = 36;

const OUTCOMES = [
  [true, ', and makes the whole plan controllable'],
  [false, ', but the plan has another'],
  [null, ' (the whole plan was not checked again)'],
] as const;

/** Why a plan is not controllable, and what would help. */
export function conflictLines(
  plan: Residual,
  conflict: Conflict,
  style: Style,
  {
    verdict = conflict.shortage?.proved === false ? 'no schedule found' : 'not controllable',
    inequalities = false,
  } = {},
): string[] {
  const shorten = actionShortener(plan);
  return paragraphs([
    [`${style.red(style.bold(`${verdict}:`))} ${conflictSize(conflict)}`],
    constraintTable(plan, conflict.constraints, style),
    conflict.explanation.map((sentence) => `  ${printable(shorten(sentence))}`),
    inequalities && !conflict.shortage
      ? inequalityLines(plan, conflict.inequalities, style).map(shorten)
      : [],
    conflict.shortage ? [] : fixLines(conflict, style),
  ]);
}

export function conflictSize({ constraints: { length }, minimal, shortage }: Conflict): string {
  if (shortage)
    return shortage.proved
      ? 'it is impossible to order the activities within capacity'
      : 'the search reached its limit, so a schedule may still exist';
  const size = length === 1 ? '1 constraint cannot be met' : `${grouped(length)} constraints conflict`;
  return minimal ? size : `${size} (too many to check that each is needed)`;
}

/** Where each named constraint was written, and what it says. */
export function constraintTable(plan: Residual, names: readonly string[], style: Style): string[] {
  const shown = new Set(names.length > MOST_CONSTRAINTS ? names.slice(0, MOST_CONSTRAINTS - 5) : names);
  // Progress takes away the bounds that are past or already broken, so those are shown as they were written.
  const stated = plan.past ? plan.stated.constraints : [];
  const constraints = plan.constraints
    .map((each, index) => (!each.begun && stated.at(index)?.name === each.name ? stated[index] : each))
    .filter(({ name }) => shown.has(name));
  // An ordering of a PDDL plan is named by a sentence, which is too long for a column and needs no other meaning.
  const isInSentences = constraints.some(({ fact, action }) => fact ?? action);
  const shorten = actionShortener(plan);
  const rows = constraints.map((constraint) => {
    const place = placeOf(plan, constraint, style);
    if (constraint.fact !== undefined) return [place, printable(shorten(constraint.name))];
    const name = style.bold(printable(constraint.name));
    const meaning = printable(meaningOf(constraint, plan.unit) + onDates(plan, constraint));
    return isInSentences ? [place, `${name}: ${meaning}`] : [place, name, meaning];
  });
  return [...table(rows), ...leftOut(names.length - shown.size, '  ', style)];
}

/** Returns a function that replaces each long, quoted PDDL action in a text by its name and line: `drive (line 12)`. */
export function actionShortener({ constraints }: Plan): (text: string) => string {
  const actions = constraints.filter(({ action }) => action);
  const hasOwnLines = new Set(actions.map(({ line }) => line)).size === actions.length;
  const long = hasOwnLines ? actions.filter(({ name, line }) => line && name.length > LONGEST_ACTION) : [];
  const shortNames = new Map(long.map(({ name, action, line }) => [name, `${action!.name} (line ${line})`]));
  return (text) =>
    shortNames.size === 0
      ? text
      : text.replace(
          /([`"])([^`"]*?)(\.start|\.end|)\1/g,
          (whole, mark: string, name: string, event: string) =>
            shortNames.has(name) ? mark + shortNames.get(name)! + event + mark : whole,
        );
}

const boundDate = (bound: Bound, time: number, date: string): string =>
  dateWords({ time, date }, bound === 'min' ? 'start' : 'finish');

function onDates(plan: Residual, constraint: Constraint): string {
  const dates = (['min', 'max'] as const).flatMap((bound) => {
    const dateOf =
      Number.isFinite(constraint[bound]) && !isOrdering(constraint) && boundDates(plan, constraint, bound);
    return dateOf ? boundDate(bound, constraint[bound], dateOf(constraint[bound])) : [];
  });
  const shown = constraint.min === constraint.max ? dates.slice(0, 1) : dates;
  return shown.length > 0 ? `: ${shown.join(' to ')}` : '';
}

export function placeOf({ file }: Plan, { line }: Constraint, style: Style): string {
  return style.dim(printable(describePlace({ file, line })));
}

/** `raise the max of "warn" from 10 to 20`. */
export function changeText({ constraint, bound, from, to, dates }: Change): string {
  if (dates)
    return printable(
      `move "${constraint}" from ${boundDate(bound, from, dates.from)} to ${boundDate(bound, to, dates.to)}`,
    );
  const verb = to > from ? 'raise' : 'lower';
  return printable(`${verb} the ${bound} of "${constraint}" from ${exact(from)} to ${exact(to)}`);
}

export function meaningOf(constraint: Constraint, unit: string | undefined): string {
  const { min, max, contingent, fixed, kind, role, begun } = constraint;
  // An event called 18 must not read as a bound.
  const [from, to] = [constraint.from, constraint.to].map((event) =>
    /^[-\d.]+$/.test(event) ? `"${event}"` : event,
  );
  if (role === 'not yet') return `it is now ${withUnit(exact(min), unit)}`;
  if (role === 'fact')
    return `at ${withUnit(min < max ? `${exact(min)} to ${exact(max)}` : exact(min), unit)}`;
  const range = (low: number, high: number): string => {
    if (high === Infinity) return withUnit(`at least ${exact(low)}`, unit);
    if (low === -Infinity) return withUnit(`at most ${exact(high)}`, unit);
    return withUnit(low === high ? `exactly ${exact(low)}` : `${exact(low)} to ${exact(high)}`, unit);
  };
  let meaning = `${to} ${range(min, max)} after ${from}`;
  if (max < 0 || (max === 0 && min < 0)) meaning = `${to} ${range(0 - max, 0 - min)} before ${from}`;
  else if (min < 0 && max === Infinity) meaning = `${to} ${range(-Infinity, 0 - min)} before ${from}`;
  if (min === 0 && max === Infinity) meaning = `${to} no earlier than ${from}`;
  if (min === -Infinity && max === 0) meaning = `${to} no later than ${from}`;
  if (kind === 'activity') meaning = `takes ${range(min, max)}`;
  if (contingent) {
    meaning = `${min === max ? 'takes' : 'uncertain, takes'} ${range(min, max)}`;
    if (kind !== 'activity') meaning += ` from ${from} to ${to}`;
  }
  if (constraint.exposure) meaning += ', allowing for its risks';
  if (begun && min > begun.stated.min) meaning += ', given how long it has run';
  return fixed && kind !== 'after' && kind !== 'origin' ? `${meaning} (fixed)` : meaning;
}

function inequalityLines(plan: Residual, inequalities: readonly Inequality[], style: Style): string[] {
  const { unit, constraints, tick } = plan;
  // An ordering adds 0 to a sum, and has no number to edit.
  const orderings = new Set(constraints.filter(isOrdering).map(({ name }) => name));
  // The bounds that a PDDL plan calls for cannot be edited either, so they are shown as one number.
  const given = new Set(constraints.filter(({ fact }) => fact !== undefined).map(({ name }) => name));
  const lines = inequalities.slice(0, MOST_INEQUALITIES).map(({ terms, shortfall, link, latency = 0 }) => {
    const side = (sign: number): string => {
      const own = terms.filter(
        ({ constraint, coefficient }) => coefficient * sign > 0 && !orderings.has(constraint),
      );
      const constant = own
        .filter(({ constraint }) => given.has(constraint))
        .reduce((sum, { coefficient, value }) => sum + Math.abs(coefficient) * toTicks(value, tick), 0);
      const parts = own
        .filter(({ constraint }) => !given.has(constraint))
        .map(({ constraint, bound, coefficient }) => {
          const times = Math.abs(coefficient);
          return `${times === 1 ? '' : `${times} × `}${bound}("${constraint}")`;
        });
      const rest = parts.length > MOST_TERMS ? [`${grouped(parts.length - MOST_TERMS + 1)} more`] : [];
      const late = latency * sign > 0 ? [`${exact(Math.abs(latency))} of latency`] : [];
      const number = constant === 0 ? [] : [exact(toUnits(constant, tick))];
      return [...parts.slice(0, MOST_TERMS - rest.length), ...rest, ...number, ...late].join(' + ') || '0';
    };
    const purpose = link === null ? '' : `, and would allow waiting for "${link}"`;
    return printable(
      `    ${side(1)} >= ${side(-1)}  misses by ${withUnit(exact(shortfall), unit)}${purpose}`,
    );
  });
  const late = inequalities.some(({ latency }) => latency);
  return [
    `  ${late ? 'Unless the latency is reduced, any' : 'Any'} fix has to make ${lines.length === 1 ? 'this' : 'at least one of these'} true:`,
    ...lines,
    ...leftOut(inequalities.length - lines.length, '    ', style),
  ];
}

/** Groups fixes by what each does for the whole plan, and gives each group a title. */
export function fixGroups(fixes: readonly Fix[]): [title: string, fixes: Fix[]][] {
  return OUTCOMES.flatMap(([passes, outcome]) => {
    const group = fixes.filter(({ planPasses }) => planPasses === passes);
    const subject = group.length === 1 ? 'This change' : 'Any one of these';
    return group.length === 0 ? [] : [[`${subject} removes this conflict${outcome}:`, group]];
  });
}

function fixLines({ fixes, complete }: Conflict, style: Style): string[] {
  if (fixes.length === 0) {
    return complete
      ? ['  No single bound that may be changed can remove this conflict.']
      : ['  The search reached its limit before it found a single change that removes this conflict.'];
  }
  const shown = fixes.slice(0, MOST_FIXES);
  const priced = shown.some(({ cost, from, to }) => Math.abs(cost - Math.abs(to - from)) > 1e-6 * cost);
  const rowOf = (fix: Fix): string[] => [
    style.cyan(changeText(fix)),
    priced ? `cost ${exact(fix.cost)}` : '',
  ];
  return [
    ...fixGroups(shown).flatMap(([title, group]) => [`  ${title}`, ...table(group.map(rowOf), '', '    ')]),
    ...leftOut(fixes.length - shown.length, '    ', style),
    ...(complete ? [] : [style.dim('  Other bounds were not tried, to keep the check quick.')]),
  ];
}
