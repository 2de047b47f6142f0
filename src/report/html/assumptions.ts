// What a report's figures rest on, worded for a client: the warnings, the assumptions and the estimates.
import {
  counted,
  exact,
  grouped,
  listed,
  listedUpTo,
  measured,
  percent,
  rounded,
  withUnit,
} from '../../base/words.js';
import { asWritten } from '../../plan/as-written.js';
import { inOtherCalendars } from '../../plan/critical-path/timeline.js';
import { type Calendar, calendarNamed, dayMinutes, minutesIn } from '../../plan/dates/calendar.js';
import { datesOf } from '../../plan/dates/dates.js';
import { type Distribution, likelyDuration } from '../../plan/distribution.js';
import type { Constraint, Plan } from '../../plan/plan.js';
import { riskEventsOf } from '../../plan/risks.js';
import { isWork } from '../../plan/traits.js';
import type { RunFigures } from '../../simulate/simulate-result.js';
import { drivers } from '../answer-phrases.js';
import { type Content, dataTable, markup, note, part, strong } from '../charts/markup.js';
import { briefMoment, type Precision, precisionOf, type Unit, unitOfLengths } from '../moments.js';
import { roughly } from '../number-phrases.js';
import { clientWords, fileName, inQuotes } from './client-words.js';

const MOST_NAMED = 4;
const MOST_ESTIMATES = 15;
const DAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];
const DISTRIBUTIONS: Record<Distribution['type'], readonly [name: string, meaning: string]> = {
  pert: [
    'PERT',
    'a smooth curve from the shortest to the longest duration, with its peak at the most likely',
  ],
  triangular: [
    'Triangular',
    'the chance falls evenly from the most likely duration to each end of the range',
  ],
  uniform: ['Uniform', 'every duration in the range is as likely as any other'],
  normal: ['Normal', 'a bell curve about the mean'],
  lognormal: ['Lognormal', 'a curve with a long tail of overruns'],
  empirical: ['Empirical', 'drawn from recorded durations'],
};

/** What was laid over the plan's own file. These have the names of the options of `parsePlan`. */
export interface Sources {
  readonly spread?: readonly [optimistic: number, likely: number, pessimistic: number];
  readonly rangesFile?: string;
  readonly risksFile?: string;
  readonly domainFile?: string;
  readonly problemFile?: string;
}

/** What a forecast and a simulation both rest on. */
export interface Basis {
  readonly plan: Plan;
  readonly figures: RunFigures;
  /** If this is absent, the report does not say where the estimates came from. */
  readonly sources?: Sources;
  /** Says what a reader must know before trusting any figure. */
  readonly warnings: readonly string[];
  /** The result's notes. */
  readonly notes?: readonly string[];
  readonly interrupted?: boolean;
}

export type Assumption = readonly [topic: string, statement: string | false | undefined];

export const isAboutOrderings = (note: string): boolean => /\b(use each|unit of a) resource\b/.test(note);
/** A file's encoding changes only its names, and a capacity changes nothing unless it is enforced. */
export const changesNoFigure = ({ ignoresResources }: Plan, warning: string): boolean =>
  warning.endsWith('--encoding') || (ignoresResources === true && warning.endsWith('is raised to that need'));

function forClient(
  { plan, sources = {} }: Pick<Basis, 'plan' | 'sources'>,
  messages: readonly string[],
): string[] {
  const { rangesFile, risksFile, domainFile, problemFile } = sources;
  const files = [plan.file, rangesFile, risksFile, domainFile, problemFile];
  return [...new Set(messages.map((message) => clientWords(message, files)).filter(Boolean))];
}

const bullets = (items: readonly string[]): Content =>
  markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;

export function warningBox(basis: Omit<Basis, 'figures'>): Content {
  const { plan, warnings, notes = [], interrupted } = basis;
  const items = forClient(basis, [
    ...(interrupted ? ['This was stopped early, so the figures cover only the runs made before that.'] : []),
    ...warnings.filter((warning) => !changesNoFigure(plan, warning)),
    ...notes.filter((note) => !isAboutOrderings(note)),
  ]);
  return (
    items.length > 0 &&
    markup`<section class="warnings"><h3>Before you rely on this</h3>${bullets(items)}</section>`
  );
}

/** For the appendix: how the file was read. */
export function readingNotes(basis: Omit<Basis, 'figures'>): Content {
  const { plan, warnings } = basis;
  const minor = warnings.filter((warning) => changesNoFigure(plan, warning));
  const items = forClient(basis, [...(plan.notes ?? []), ...minor]);
  return items.length > 0 && part('How the plan was read', bullets(items), 4);
}

/** `own` are those of the command. One with the topic of a common assumption replaces it. */
export function assumptionList(basis: Basis, own: readonly Assumption[]): Content {
  const { plan, figures, sources, notes = [] } = basis;
  const precision = precisionOf(figures, plan.unit);
  const uncertain = uncertainWork(plan);
  const common: Assumption[] = [
    ['Estimates', estimateWords(plan, uncertain.length, sources)],
    ['Distribution', uncertain.length > 0 && distributionWords(uncertain)],
    ['Correlations', uncertain.length > 1 && correlationWords(plan)],
    ['Risks', riskWords(plan, sources)],
    ['Calendar', calendarWords(plan, precision)],
    ['Status date', statusWords(plan, precision)],
    ['Resources', [resourceWords(plan), ...notes.filter(isAboutOrderings)].join(' ')],
  ];
  const rows = [...new Map([...common, ...own])].map(
    ([topic, statement]) => statement && markup`<div><dt>${topic}</dt><dd>${statement}</dd></div>`,
  );
  return markup`<section><h3>Assumptions</h3><dl class="assumptions">${rows}</dl></section>`;
}

/** The work that is not finished, as its author wrote it, and without its risks. */
function remainingWork({ constraints, progress }: Plan): Constraint[] {
  return constraints
    .filter((each) => isWork(each) && !(progress && Object.hasOwn(progress.happened, each.to)))
    .map(asWritten)
    .map((each) => (each.exposure ? { ...each, distribution: undefined, ...each.exposure.own } : each))
    .filter(({ max }) => max > 0);
}

const uncertainWork = (plan: Plan): Constraint[] =>
  remainingWork(plan).filter(
    ({ contingent, min, max, distribution }) => contingent && (min < max || distribution?.truncate === false),
  );

const typeOf = ({ distribution }: Constraint): Distribution['type'] => distribution?.type ?? 'uniform';

function estimateWords(plan: Plan, uncertain: number, sources: Sources | undefined): string {
  if (uncertain === 0) return 'No duration has a range of estimates.';
  const total = remainingWork(plan).length;
  const durations = `${plan.progress ? 'remaining ' : ''}duration`;
  const count =
    uncertain < total
      ? `${grouped(uncertain)} of the ${counted(total, durations)} ${uncertain === 1 ? 'is' : 'are'} uncertain.`
      : `${total === 1 ? `The one ${durations} is` : `All ${counted(total, durations)} are`} uncertain.`;
  if (!sources) return count;
  const { spread, rangesFile } = sources;
  const file = plan.file === undefined || plan.file.startsWith('<') ? 'the plan' : fileName(plan.file);
  if (!spread && rangesFile === undefined) return `${count} The ranges are those in ${file}.`;
  const table = rangesFile !== undefined && `The ranges in ${fileName(rangesFile)} are laid over ${file}.`;
  const [low, likely, high] = (spread ?? []).map((factor) => percent(factor));
  const blanket =
    spread &&
    `Where ${table ? 'that leaves' : `${file} gives`} a single duration, the work is taken to need ${low} to ${high} of it, and most likely ${likely}. That is one blanket range, not an estimate for each activity.`;
  return [count, table, blanket].filter(Boolean).join(' ');
}

function distributionWords(uncertain: readonly Constraint[]): string {
  const types = [...new Set(uncertain.map(typeOf))];
  if (types.length === 1) return `${DISTRIBUTIONS[types[0]].join(': ')}.`;
  const counts = types.map(
    (type) =>
      `${DISTRIBUTIONS[type][0]} for ${counted(uncertain.filter((each) => typeOf(each) === type).length, 'duration')}`,
  );
  return `${listed(counts)}.`;
}

function correlationWords({ correlations = [] }: Plan): string {
  if (correlations.length === 0)
    return 'None: each estimate is drawn independently. If overruns share a cause, the finish may vary more than is shown.';
  const groups = correlations
    .slice(0, MOST_NAMED)
    .map(
      ({ among, coefficient }) =>
        `${listedUpTo(MOST_NAMED, among.map(inQuotes))} have a rank correlation of ${exact(coefficient)}.`,
    );
  const more = correlations.length - groups.length;
  return [
    ...groups,
    ...(more > 0 ? [`${counted(more, 'further group is', 'further groups are')} correlated.`] : []),
    'Any other estimates are drawn independently.',
  ].join(' ');
}

function riskWords(plan: Plan, { risksFile }: Sources = {}): string {
  const events = riskEventsOf(plan);
  if (events.length === 0) return 'No risk event is included, beyond what the ranges allow for.';
  const kinds = (
    [
      ['risk', 'risk', 'risks'],
      ['optional work', 'activity that may not be needed', 'activities that may not be needed'],
      ['retry', 'activity that may need another attempt', 'activities that may need another attempt'],
    ] as const
  ).flatMap(([kind, one, many]) => {
    const count = events.filter((event) => event.kind === kind).length;
    return count > 0 ? counted(count, one, many) : [];
  });
  return `${listed(kinds)}, listed below.${risksFile === undefined ? '' : ` The register is ${fileName(risksFile)}.`}`;
}

function calendarWords(plan: Plan, { dateUnit }: Precision): string {
  const { calendar, unit } = plan;
  const dates = datesOf(plan);
  const start =
    dates &&
    `The plan starts ${dates.hasDays ? 'on' : 'at'} ${briefMoment({ time: 0, date: dates.dateOf(0, 'start') }, dateUnit)}.`;
  const others = new Set(inOtherCalendars(plan).map(({ calendar: name }) => inQuotes(name!)));
  return [
    start ?? `The plan has no start date, so times count from its start${unit ? `, in ${unit}` : ''}.`,
    calendar ? weekWords(calendar) : dates && 'Work goes on at all hours, with no days off.',
    others.size > 0 &&
      `Some work or lags follow ${others.size > 1 ? 'the calendars' : 'the calendar'} ${listedUpTo(MOST_NAMED, [...others])}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function weekWords(calendar: Calendar): string {
  const worked = DAYS.filter((_, day) => calendar.week[day].length > 0);
  const isUnbroken =
    worked.length > 2 && DAYS.indexOf(worked.at(-1)!) - DAYS.indexOf(worked[0]) < worked.length;
  const days = isUnbroken ? `${worked[0]} to ${worked.at(-1)}` : listed(worked);
  const lengths = new Set(calendar.week.filter((periods) => periods.length > 0).map(minutesIn));
  const hours = `${lengths.size > 1 ? 'usually ' : ''}${rounded(dayMinutes(calendar) / 60)} hours a day`;
  const holidays = Object.values(calendar.exceptions).filter((periods) => periods.length === 0).length;
  return `The working week is ${days}, ${hours}. The calendar lists ${holidays > 0 ? counted(holidays, 'holiday') : 'no holidays'}.`;
}

function statusWords(plan: Plan, { dateUnit }: Precision): string {
  const { progress, constraints } = plan;
  if (!progress) return 'None: no progress is recorded, so all the work is still to do.';
  const finished = constraints.filter(
    (each) => isWork(each) && Object.hasOwn(progress.happened, each.to),
  ).length;
  const now = statusDate(plan, progress.now, dateUnit);
  return `${now}. By then ${finished > 0 ? counted(finished, 'activity', 'activities') : 'no activity'} had finished.`;
}

/**
 * The status date as it was given. Where only its working time is known, that time stands for a whole night or
 * weekend, so both ends are named.
 */
function statusDate(plan: Plan, now: number, dateUnit: Unit): string {
  const dates = datesOf(plan);
  if (!dates) return withUnit(measured(now), plan.unit);
  // With the time 0, a date at midnight is worded as the start of its day.
  const asStart = (date: string | undefined): string => briefMoment({ time: 0, date }, dateUnit);
  if (dates.givenDate(plan.dates?.now, now, 'start')) return asStart(plan.dates?.now);
  const stop = dates.dateOf(now, 'finish');
  const start = dates.dateOf(now, 'start');
  const stopped = briefMoment({ time: now, date: stop }, dateUnit);
  return stop === start || stopped === asStart(start)
    ? asStart(start)
    : `Between the end of work on ${stopped} and its next start, on ${asStart(start)}`;
}

function resourceWords({ resources = {}, ignoresResources }: Plan): string {
  const capacities = Object.entries(resources).map(
    ([name, capacity]) => `${inQuotes(name)} (${measured(capacity)})`,
  );
  if (capacities.length === 0) return 'None is modelled, so no work waits for people or equipment.';
  if (ignoresResources)
    return `The plan lists ${counted(capacities.length, 'resource')}, but no capacity is enforced, so no work waits for people or equipment.`;
  return `Work is limited by the capacity of ${listedUpTo(MOST_NAMED, capacities)}.`;
}

/** Words a length of work. A long project that counts in hours gets working days, those of the named calendar. */
export function lengthWords(
  plan: Plan,
  { dateUnit }: Precision,
  lengths: readonly number[],
  calendar?: string,
): string[] {
  const own = calendar === undefined ? plan.calendar : calendarNamed(calendar, plan.calendars);
  const { unit, factor } = unitOfLengths({ unit: plan.unit, calendar: own, dateUnit });
  if (unit === plan.unit) return lengths.map((length) => withUnit(measured(length), unit));
  return lengths.map((length) => withUnit(roughly(length * factor), unit));
}

/** For the appendix: the estimates of a small plan, or those that matter most in a large one. */
export function estimateTable({ plan, figures }: Basis): Content {
  const uncertain = uncertainWork(plan);
  if (uncertain.length === 0) return null;
  const byWeight = [
    ...drivers(figures),
    ...figures.activities.toSorted((a, b) => b.criticality - a.criticality),
  ];
  const byName = new Map(uncertain.map((each) => [each.name, each]));
  const shown =
    uncertain.length <= MOST_ESTIMATES
      ? uncertain
      : [...new Set(byWeight.flatMap(({ name }) => byName.get(name) ?? []))].slice(0, MOST_ESTIMATES);
  const precision = precisionOf(figures, plan.unit);
  const rows = shown.map((each) => {
    const [least, likely, most] = lengthWords(
      plan,
      precision,
      [each.min, likelyDuration(each), each.max],
      each.calendar,
    );
    return [strong(each.name), least, likely, most, DISTRIBUTIONS[typeOf(each)][0]];
  });
  const remarks = [
    shown.length < uncertain.length &&
      `These are the ${shown.length} of ${grouped(uncertain.length)} that matter most to the finish.`,
    plan.calendar && 'Durations are working time.',
    shown.some((each) => !['pert', 'triangular'].includes(typeOf(each))) &&
      'The likely duration is the peak of a PERT or triangular distribution, and otherwise a central value.',
    shown.some(({ exposure }) => exposure) && 'Any risk or further attempt comes on top of them.',
  ].filter(Boolean);
  const table = dataTable(['Activity', 'Shortest', 'Likely', 'Longest', 'Distribution'], rows, 'lrrrl', {
    stacks: true,
  });
  return part('Estimates', [table, remarks.length > 0 && note(remarks.join(' '))], 4);
}
