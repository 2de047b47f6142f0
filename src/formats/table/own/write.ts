import { exact } from '../../../base/words.js';
import type { ActivityDraft, ConstraintDraft, Dependency, Latency, PlanDraft } from '../../../plan/draft.js';
import type { Plan } from '../../../plan/plan.js';
import { warningFor } from '../../diagnostics.js';
import { VERSION } from '../../native/keys.js';
import { asDependency, documentOf, flow, ignoredResourcesWarning } from '../../native/write.js';
import { fitNames, type Written } from '../../written.js';
import { markFor, writeCsv } from '../csv.js';
import { COLUMNS, USUAL_COLUMNS } from '../own-columns.js';

type Cell = string | number | boolean | undefined;

type Document = Omit<PlanDraft, 'calendar' | 'calendars' | 'deadline'> & {
  calendars?: Record<string, object>;
  calendar?: object;
  deadline?: number | string;
};
type Spell = (name: string) => string;

/** Writes a plan as a table in our own form, which reads back as the same plan. */
export function writeCsvPlan(plan: Plan): Written {
  const document = documentOf(plan) as Document;
  const { name, unit, origin, resolution, start, deadline, latency } = document;
  const { events = [], activities = [], constraints = [] } = document;
  // Reading trims a cell, and splits an `after` cell into names.
  const listed = new Set(
    activities.flatMap(({ after = [] }) => after.map((entry) => asDependency(entry).activity)),
  );
  const fit = (text: string): string => {
    const tidy = text.replace(/[^\P{Cc}\t\n]/gu, '_').trim() || '_';
    return listed.has(text) ? tidy.replace(/[,;\n]/g, '_') : tidy;
  };
  const activityNames = activities.map(({ name }) => name);
  const endsOf = (name: string): string[] => [`${name}.start`, `${name}.end`, `${name}.done`];
  const activityEnds = new Set(activityNames.flatMap(endsOf));
  const texts = [
    name,
    unit,
    ...plan.events,
    ...activities.flatMap(({ name, id, lane }) => [name, id, lane]),
    ...constraints.map(({ name }) => name),
    ...Object.keys(document.calendars ?? {}),
  ];
  const { rename, changes } = fitNames(
    texts.filter((text): text is string => text !== undefined && !activityEnds.has(text)),
    fit,
  );
  const spell = (text: string): string => {
    if (!activityEnds.has(text)) return rename(text);
    const dot = text.lastIndexOf('.');
    return rename(text.slice(0, dot)) + text.slice(dot);
  };

  const labels = new Set(
    [...activities.flatMap(({ name, id }) => [name, id ?? name]), ...plan.events].map(spell),
  );
  const records = [...activities, ...constraints].map((item) => recordOf(item, spell, labels));
  // Settings get rows of their own, so that deleting a constraint never deletes a setting.
  const settings = {
    plan: name && spell(name),
    unit: unit && spell(unit),
    origin: origin && spell(origin),
    resolution,
    start,
    deadline,
    latency: latencyCell(latency),
  };
  if (activities.length > 0 || Object.values(settings).some((value) => value !== undefined))
    records.push({ ...settings, version: VERSION });
  for (const event of events) records.push({ events: spell(event) });
  for (const record of yamlRecords(document, spell)) records.push(record);
  const columns = COLUMNS.filter(
    (column) => USUAL_COLUMNS.includes(column) || records.some((record) => record[column] !== undefined),
  );
  const text = writeCsv([columns, ...records.map((record) => columns.map((column) => record[column]))]);
  return {
    text: markFor(text) + text,
    warnings: [
      ...warningFor(changes, (names) => `a CSV cell cannot hold every name, so ${names}`),
      ...ignoredResourcesWarning(plan),
      ...(activities.some(({ action }) => action)
        ? ['CSV has no place for PDDL actions; YAML keeps them']
        : []),
    ],
  };
}

/** Writes a mapping as YAML without its braces. */
const inline = (mapping: object): string => flow(mapping).slice(2, -2);

const latencyCell = (latency: Latency | undefined): Cell =>
  typeof latency === 'object' ? flow(latency) : latency;

/**
 * Makes a row for each entry of the calendars, resources, correlations, risks and progress, since a spreadsheet limits a
 * cell's length.
 */
function yamlRecords(
  { calendar, calendars = {}, resources, correlations = [], risks = [], progress }: Document,
  spell: Spell,
): Record<string, Cell>[] {
  const entries = (mapping: object = {}): object[] =>
    Object.entries(mapping).flatMap(([key, value]: [string, unknown]) =>
      value === undefined ? [] : [{ [key]: value }],
    );
  const facts = Object.entries(progress?.happened ?? {}).map(([event, time]) => ({
    happened: { [spell(event)]: time },
  }));
  return Object.entries({
    calendar: entries(calendar),
    calendars: Object.entries(calendars).flatMap(([name, each]) =>
      entries(each).map((piece) => ({ [spell(name)]: piece })),
    ),
    resources: entries(resources),
    correlations: correlations.map(({ among, coefficient }) => ({ among: among.map(spell), coefficient })),
    risks: risks.map((risk) => ({ ...risk, to: risk.to.map(spell) })),
    progress: progress ? [{ now: progress.now }, ...facts] : [],
  }).flatMap(([column, pieces]) => pieces.map((piece) => ({ [column]: inline(piece) })));
}

/** Writes a dependency as `dig` or `dig SS+1`. */
function dependencyText(dependency: string | Dependency, spell: Spell, labels: ReadonlySet<string>): string {
  if (typeof dependency === 'string') return spell(dependency);
  const { activity, type = 'FS', lag = 0 } = dependency;
  let text = `${spell(activity)} ${type}${lag === 0 ? '' : `${lag > 0 ? '+' : ''}${exact(lag)}`}`;
  // If an activity is itself called `dig SS+1`, pad the lag with zeros until the two differ.
  while (labels.has(text))
    text = lag === 0 && text.endsWith(type) ? `${text}+0` : text.replace(/[\d.]+$/, '0$&');
  return text;
}

/** Writes one name if all the dependencies have that calendar, and otherwise a list, with `""` for the plan's own. */
function lagCalendarCell(after: readonly (string | Dependency)[], spell: Spell): Cell {
  const names = after.map((entry) => asDependency(entry).calendar).map((name) => (name ? spell(name) : ''));
  if (names.every((name) => name === '')) return undefined;
  return new Set(names).size === 1 && names[0][0] !== '[' ? names[0] : flow(names);
}

function recordOf(
  item: Partial<ActivityDraft & ConstraintDraft>,
  spell: Spell,
  labels: ReadonlySet<string>,
): Record<string, Cell> {
  const { name, from, to, min, max, contingent, distribution, cost, fixed, after, lane } = item;
  const { id, duration, estimate: [optimistic, likely, pessimistic] = [], latency, uses } = item;
  const record: Record<string, Cell> = {
    id: id && spell(id),
    duration,
    optimistic,
    likely,
    pessimistic,
    latency: latencyCell(latency),
    uses: uses && inline(uses),
    name: name && spell(name),
    from: from && spell(from),
    to: to && spell(to),
    min,
    max,
    contingent: contingent ? 'yes' : undefined,
    cost,
    fixed: fixed ? 'yes' : undefined,
    after: after?.map((dependency) => dependencyText(dependency, spell, labels)).join('; '),
    lagCalendar: lagCalendarCell(after ?? [], spell),
    calendar: item.calendar && spell(item.calendar),
    usesFloat: item.usesFloat,
    side: item.side,
    chance: item.chance,
    retry: item.retry && inline(item.retry),
    lane: lane && spell(lane),
    failSafe: item.failSafe ? 'yes' : undefined,
  };
  for (const [key, value] of Object.entries(distribution ?? {})) {
    record[key === 'type' ? 'distribution' : key] = Array.isArray(value) ? value.join(' ') : (value as Cell);
  }
  return record;
}
