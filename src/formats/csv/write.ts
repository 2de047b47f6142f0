import type { ActivityDraft, ConstraintDraft, Tie } from '../../plan/draft.js';
import type { Plan } from '../../plan/plan.js';
import { toDraft } from '../../plan/build/to-draft.js';
import { VERSION } from '../native/keys.js';
import { renaming } from '../renaming.js';
import { warningFor, type Written } from '../written.js';
import { COLUMNS, USUAL_COLUMNS } from './columns.js';
import { writeCsv } from './table.js';

type Cell = string | number | boolean | undefined;

const nameOf = (tie: string | Tie): string => (typeof tie === 'string' ? tie : tie.activity);

export function writeCsvPlan(plan: Plan): Written {
  const { name, unit, origin, resolution, events = [], activities = [], constraints = [] } = toDraft(plan);
  // Reading trims a cell, and splits an `after` cell into names.
  const listed = new Set(activities.flatMap(({ after = [] }) => after.map(nameOf)));
  const fit = (text: string): string => {
    const tidy = text.replace(/[^\P{Cc}\t\n]/gu, '_').trim() || '_';
    return listed.has(text) ? tidy.replace(/[,;\n]/g, '_') : tidy;
  };
  const activityNames = activities.map(({ name }) => name);
  const endsOf = (name: string): string[] => [`${name}.start`, `${name}.end`];
  const activityEnds = new Set(activityNames.flatMap(endsOf));
  const texts = [
    name,
    unit,
    ...plan.events,
    ...activities.flatMap(({ name, lane }) => [name, lane]),
    ...constraints.map(({ name }) => name),
  ];
  const { rename, changes } = renaming(
    texts.filter((text): text is string => text !== undefined && !activityEnds.has(text)),
    fit,
  );
  const spell = (text: string): string => {
    if (!activityEnds.has(text)) return rename(text);
    const dot = text.lastIndexOf('.');
    return rename(text.slice(0, dot)) + text.slice(dot);
  };

  const records = [...activities, ...constraints].map((item) => recordOf(item, spell));
  // In rows of their own, so that deleting a constraint never takes a setting with it.
  const settings = {
    plan: name && spell(name),
    unit: unit && spell(unit),
    origin: origin && spell(origin),
    resolution,
  };
  if (activities.length > 0 || Object.values(settings).some((value) => value !== undefined))
    records.push({ ...settings, version: VERSION });
  for (const event of events) records.push({ events: spell(event) });
  const columns = COLUMNS.filter(
    (column) => USUAL_COLUMNS.includes(column) || records.some((record) => record[column] !== undefined),
  );
  const text = writeCsv([columns, ...records.map((record) => columns.map((column) => record[column]))]);
  return {
    // Excel takes a file with no byte-order mark for Windows-1252.
    text: /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text,
    warnings: warningFor(changes, (names) => `a CSV cell cannot hold every name, so ${names}`),
  };
}

function recordOf(
  item: Partial<ActivityDraft & ConstraintDraft>,
  spell: (name: string) => string,
): Record<string, Cell> {
  const { name, from, to, min, max, contingent, distribution, cost, fixed, after, lane } = item;
  const record: Record<string, Cell> = {
    name: name && spell(name),
    from: from && spell(from),
    to: to && spell(to),
    min,
    max,
    contingent: contingent ? 'yes' : undefined,
    cost,
    fixed: fixed ? 'yes' : undefined,
    after: after?.map(nameOf).map(spell).join('; '),
    lane: lane && spell(lane),
  };
  for (const [key, value] of Object.entries(distribution ?? {})) {
    record[key === 'type' ? 'distribution' : key] = Array.isArray(value) ? value.join(' ') : (value as Cell);
  }
  return record;
}
