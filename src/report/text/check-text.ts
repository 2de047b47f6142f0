import { counted, exact, grouped, listedUpTo, rounded, withUnit } from '../../base/words.js';
import type { EliminationStep, StepEdge, Steps } from '../../check/steps.js';
import type { Conflict } from '../../explain/conflict.js';
import type { Float } from '../../explain/floats.js';
import type { Margin } from '../../explain/margins.js';
import type { StrongResult } from '../../explain/strong/strong-check.js';
import type { Residual } from '../../lower/residual.js';
import type { CheckResult } from '../../pipeline/check-ordered.js';
import { deadlineOf } from '../../plan/activities.js';
import { dayMinutes } from '../../plan/dates/calendar.js';
import type { Side } from '../../plan/dates/dates.js';
import type { Plan } from '../../plan/plan.js';
import { canPassBounds, riskEventsOf, riskWords } from '../../plan/risks.js';
import { dateWords, unitName } from '../moments.js';
import { conflictLines, constraintTable, placeOf } from './conflict-text.js';
import { leftOut, noteLines, paragraphs, printable, type Style, table } from './layout.js';

const MOST_RISKS = 3;
const MOST_CONFLICTS = 20;
const MOST_MARGINS = 30;
const REPAIR_HINT = '"rehearse repair" looks for the cheapest changes that make the whole plan controllable.';

/** All that `check` found, for a terminal. */
export async function checkLines(plan: Residual, result: CheckResult, style: Style): Promise<string[]> {
  const { steps, conflict, margins, strong } = result;
  return paragraphs([
    steps ? stepsLines(steps, style) : [],
    brokenLines(plan, result, style),
    verdictLines(plan, result, style),
    noteLines([...(conflict ? [] : notesOnRisks(plan)), ...(await notesOnTails(plan))]),
    conflict && !conflict.shortage && !conflict.fixes.some(({ planPasses }) => planPasses)
      ? [REPAIR_HINT]
      : [],
    margins === null ? ['Only a controllable plan has margins.'] : [],
    ...(margins ? [true, false].map((links) => marginLines(plan, margins, links, style)) : []),
    latencyLines(plan, result),
    strong ? strongLines(plan, strong, result.controllable, style) : [],
    result.floats === undefined ? [] : floatsLines(plan, result.floats, style),
  ]);
}

function notesOnRisks(plan: Plan): string[] {
  const events = riskEventsOf(plan).filter(({ touches }) => touches.length > 0);
  if (events.length === 0) return [];
  const hasRetries = events.some(({ kind }) => kind === 'retry');
  return [
    `This verdict allows for ${listedUpTo(MOST_RISKS, events.map(riskWords))}, ${events.length > 1 ? 'all at once and at their' : 'at its'} worst.` +
      (hasRetries
        ? ' It assumes that no work uses up its attempts. "rehearse simulate" gives the chance that some does.'
        : ''),
  ];
}

/** The normal distribution's library is slow to load, so only a plan with an untruncated distribution loads it. */
async function notesOnTails(plan: Plan): Promise<string[]> {
  if (!plan.constraints.some(canPassBounds)) return [];
  return (await import('../../nature/out-of-bounds.js')).outOfBoundsNote(plan);
}

function brokenLines(plan: Residual, { broken = [] }: CheckResult, style: Style): string[] {
  if (broken.length === 0) return [];
  const title = `${style.red(style.bold('already broken:'))} ${counted(broken.length, 'requirement')}`;
  const capacities = Object.keys(plan.stated.resources ?? {})
    .filter((name) => broken.includes(name))
    .map((name) => [style.bold(printable(`capacity of ${name}`)), 'overbooked by work under way']);
  const constraints = constraintTable({ ...plan, progress: undefined }, broken, style);
  return [title, '', ...constraints, ...table(capacities)];
}

function latencyLines({ unit, constraints }: Plan, { latencyMargin }: CheckResult): string[] {
  const links = constraints.filter(({ contingent }) => contingent);
  if (latencyMargin === undefined || links.every(({ latency }) => latency !== undefined)) return [];
  const ends = links.some(({ latency }) => latency !== undefined)
    ? 'The end of each uncertain duration with no latency of its own'
    : 'The end of each uncertain duration';
  if (latencyMargin === null) return [`${ends} may be reported with any delay.`];
  if (latencyMargin === 0) return [`${ends} must be reported at once: any latency is too much.`];
  return [printable(`${ends} may be reported up to ${withUnit(exact(latencyMargin), unit)} late.`)];
}

function verdictLines(
  plan: Residual,
  { conflict, conflicts = [], allListed }: CheckResult,
  style: Style,
): string[] {
  if (!conflict) {
    const links = plan.constraints.filter(({ contingent }) => contingent).length;
    const size = `${counted(plan.events.length, 'event')}, ${counted(links, 'uncertain duration')}`;
    const scope = plan.progress
      ? `from ${withUnit(exact(plan.progress.now), plan.unit)} on, every remaining`
      : 'every';
    const late = plan.network.delays ? ' and however late each end is reported within its latency' : '';
    const promise = `${printable(scope)} requirement can be met${links ? `, however the uncertain durations turn out within their bounds${late}` : ''}`;
    return [`${style.green(style.bold('controllable:'))} ${promise} ${style.dim(`(${size})`)}`];
  }
  const lines = (one: Conflict, verdict?: string): string[] =>
    conflictLines(plan, one, style, { verdict, inequalities: true });
  const limitNote =
    allListed === false ? ['The search for more conflicts reached its limit, so there may be others.'] : [];
  if (conflicts.length < 2) {
    const aloneNote = allListed ? ['Any other conflict shares a constraint with this one.'] : [];
    return paragraphs([lines(conflict), limitNote, aloneNote]);
  }
  const count = grouped(conflicts.length);
  return paragraphs([
    [`${style.red(style.bold('not controllable:'))} ${count} conflicts, no two of which share a constraint`],
    ...conflicts
      .slice(0, MOST_CONFLICTS)
      .map((one, index) => lines(one, `conflict ${index + 1} of ${count}`)),
    leftOut(conflicts.length - MOST_CONFLICTS, '', style),
    limitNote,
  ]);
}

function marginLines(plan: Residual, margins: readonly Margin[], links: boolean, style: Style): string[] {
  const order = ({ margin }: Margin): number => margin ?? Number.MAX_VALUE;
  const sorted = margins.filter(({ contingent }) => contingent === links).sort((a, b) => order(a) - order(b));
  if (sorted.length === 0) return [];
  const byName = new Map(plan.constraints.map((constraint) => [constraint.name, constraint]));
  const rows = sorted
    .slice(0, MOST_MARGINS)
    .map(({ constraint, max, limit, margin }) => [
      placeOf(plan, byName.get(constraint)!, style),
      style.bold(printable(constraint)),
      exact(max),
      limit === null ? 'any' : exact(limit),
      margin === null ? 'unlimited' : margin === 0 ? style.yellow('0') : exact(margin),
    ]);
  const title = links
    ? 'How far the max of each uncertain duration can grow'
    : "How far each requirement's max can shrink";
  return [
    `${title}, one at a time${plan.unit ? `, in ${printable(unitName(plan.unit))}` : ''}:`,
    ...table([['', '', 'max', links ? 'up to' : 'down to', 'margin'].map(style.dim), ...rows], 'llrrr'),
    ...leftOut(sorted.length - rows.length, '  ', style),
  ];
}

function strongLines(
  plan: Residual,
  { timetable, conflict }: StrongResult,
  dynamic: boolean,
  style: Style,
): string[] {
  const verdict = 'not strongly controllable';
  if (!dynamic)
    return [
      `${style.red(style.bold(`${verdict}:`))} no fixed timetable works, because the plan is not even controllable`,
    ];
  if (conflict) return conflictLines(plan, conflict, style, { verdict, inequalities: true });
  const rows = Object.entries(timetable!).sort(([, a], [, b]) => a - b);
  return [
    `${style.green(style.bold('strongly controllable:'))} this timetable works for every outcome`,
    '',
    ...table(
      rows.map(([event, time]) => [printable(`${exact(time)} ${plan.unit ?? ''}`.trim()), printable(event)]),
      'r',
    ),
  ];
}

const MOST_READY = 6;

const ENDINGS = {
  bucket: 'These two edges of the last bucket form a negative cycle:',
  stuck: 'No node is ready, because these negative edges form a cycle:',
  'self-loop': 'This edge is a negative cycle by itself:',
};

/** Bucket elimination, one paragraph for each node. */
function stepsLines({ nodes, edges, eliminations, cycle }: Steps, style: Style): string[] {
  return [
    `${style.bold('Distance graph:')} ${counted(nodes.length, 'node')}, ${counted(edges.length, 'edge')}`,
    style.dim(
      '"X -> Y  w" says that Y is at most w after X. A node such as "A+5" is the earliest end of an uncertain duration.',
    ),
    ...table(edges.map(edgeCells), 'lr'),
    ...eliminations.flatMap((step, index) => ['', ...eliminationLines(step, index + 1, style)]),
    '',
    ...(cycle
      ? [ENDINGS[cycle.found], ...table(cycle.edges.map(edgeCells), 'lr')]
      : ['Every node is eliminated, with no negative cycle.']),
  ];
}

function eliminationLines(step: EliminationStep, number: number, style: Style): string[] {
  const others = step.ready.filter((node) => node !== step.node);
  const ready = others.slice(0, MOST_READY).join(', ') + (others.length > MOST_READY ? ', ...' : '');
  const rows = (verb: string, edges: readonly StepEdge[]): string[][] =>
    edges.map((edge) => [verb, ...edgeCells(edge)]);
  return [
    style.bold(`${number}. Eliminate ${printable(step.node)}`) +
      (ready && style.dim(` (also ready: ${printable(ready)})`)),
    ...table(
      [
        ...rows('in', step.incoming),
        ...rows('out', step.outgoing),
        ...rows(style.green('add'), step.added),
        ...rows(style.yellow('replaced'), step.dominated),
        ...rows(style.dim('no tighter'), step.discarded),
      ],
      'llr',
    ),
  ];
}

function edgeCells({ from, to, weight, label }: StepEdge): string[] {
  const note = label
    ? `${label.case}-case: ${label.link} at its ${label.case === 'lower' ? 'min' : 'max'}`
    : '';
  return [printable(`${from} -> ${to}`), exact(weight), printable(note)];
}

const MOST_ROWS = 40;
const LONGEST_NAME = 40;
const WORKING_DAYS = 'working days';

/** The critical path in order, and then the other activities, those with the least float first. */
export function floatsLines(plan: Plan, floats: readonly Float[] | null, style: Style): string[] {
  if (!floats) return ['There is no critical path: the dependencies form a cycle.'];
  if (floats.length === 0) return ['There is no critical path: nothing in the plan takes time.'];
  const open = floats.filter(({ finished }) => !finished);
  if (open.length === 0) return ['There is no critical path: all the work has finished.'];
  const byStart = (a: Float, b: Float): number =>
    a.earlyStart - b.earlyStart || a.earlyFinish - b.earlyFinish;
  const critical = open.filter(({ critical }) => critical).sort(byStart);
  const others = open
    .filter(({ critical }) => !critical)
    .sort((a, b) => a.totalFloat - b.totalFloat || byStart(a, b));

  const { unit, inUnit } = floatUnit(plan);
  const hasIds = open.some(({ id, activity }) => id !== activity);
  const rowOf = (float: Float): string[] => {
    const slack = rounded(inUnit(float.totalFloat));
    return [
      ...(hasIds ? [style.dim(printable(shorten(float.id)))] : []),
      // A name that repeats ends with the ID, which has its own column here.
      style.bold(printable(shorten(float.activity.replace(` (${float.id})`, '')))),
      when(float.earlyStart, float.earlyStartDate, float.earlyStart < float.earlyFinish ? 'start' : 'finish'),
      when(float.earlyFinish, float.earlyFinishDate),
      when(float.lateFinish, float.lateFinishDate),
      float.totalFloat < 0 ? style.red(slack) : slack,
    ];
  };
  const heading = [...(hasIds ? [''] : []), '', 'start', 'finish', 'latest finish', 'float'].map(style.dim);
  const shown = [critical, others].map((list) => list.slice(0, MOST_ROWS));
  // One table, so that both parts line up.
  const [head, ...rows] = table([heading, ...shown.flat().map(rowOf)], `${hasIds ? 'l' : ''}lrrrr`);
  const part = (title: string, all: readonly Float[], lines: string[]): string[] =>
    all.length === 0 ? [] : [title, head, ...lines, ...leftOut(all.length - lines.length, '  ', style)];
  const finished = floats.length - open.length;
  return paragraphs([
    [finishLine(plan, open, style)],
    part(
      `The critical path${unit ? `, with float in ${printable(unitName(unit))}` : ''}:`,
      critical,
      rows.slice(0, shown[0].length),
    ),
    part('Off the critical path:', others, rows.slice(shown[0].length)),
    finished > 0 ? [`${counted(finished, 'activity has', 'activities have')} finished.`] : [],
  ]);
}

function finishLine(plan: Plan, open: readonly Float[], style: Style): string {
  const last = open.reduce((a, b) => (b.earlyFinish > a.earlyFinish ? b : a));
  const finish = withUnit(
    when(last.earlyFinish, last.earlyFinishDate),
    last.earlyFinishDate ? '' : plan.unit,
  );
  const lead = plan.constraints.some(({ contingent }) => contingent)
    ? 'If each uncertain duration takes its most likely time, the work'
    : 'The work';
  const { unit, inUnit } = floatUnit(plan);
  const amount = (time: number): string => {
    const number = rounded(inUnit(Math.abs(time)));
    return printable(withUnit(number, number === '1' && unit === WORKING_DAYS ? 'working day' : unit));
  };
  const least = open.reduce((least, { totalFloat }) => Math.min(least, totalFloat), Infinity);
  const spare = (deadlineOf(plan)?.max ?? NaN) - last.earlyFinish;
  const clauses = [`${lead} finishes at ${style.bold(printable(finish))}`];
  if (spare > 0) clauses.push(`${amount(spare)} before the deadline`);
  if (spare < 0) clauses.push(style.red(`${amount(spare)} after the deadline`));
  else if (least < 0) clauses.push(style.red(`and misses a deadline by ${amount(least)}`));
  return `${clauses.join(', ')}.`;
}

/** Schedules count in working hours, and their authors in working days. */
function floatUnit({ unit, calendar }: Plan): { unit?: string; inUnit: (time: number) => number } {
  if (unit !== 'h' || !calendar) return { unit, inUnit: (time) => time };
  return { unit: WORKING_DAYS, inUnit: (time) => (60 * time) / dayMinutes(calendar) };
}

const when = (time: number, date?: string, side?: Side): string =>
  date ? dateWords({ time, date }, side) : rounded(time);

function shorten(name: string): string {
  const characters = [...name];
  return characters.length > LONGEST_NAME ? `${characters.slice(0, LONGEST_NAME - 1).join('')}…` : name;
}
