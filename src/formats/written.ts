// What the writers share: warnings of what a format loses, JSON layout, and names changed to fit a format.

import { listed } from '../base/words.js';
import { usesOtherCalendars } from '../plan/critical-path/timeline.js';
import type { Constraint, Plan } from '../plan/plan.js';
import { quotedNames, warningFor } from './diagnostics.js';
import { quoted } from './refuse.js';

export interface Written {
  readonly text: string;
  /** What the format could not hold, and what was changed to fit it. */
  readonly warnings: readonly string[];
}

/** The features that another tool's format can hold, beyond events and bounds. */
interface FormatFeatures {
  readonly name?: boolean;
  readonly origin?: boolean;
  readonly constraintNames?: boolean;
  readonly distribution?: (link: Constraint) => boolean;
}

/** Warns of what `plan` uses and `format` has no place for. */
export function lossWarnings(plan: Plan, format: string, kept: FormatFeatures): string[] {
  const stated = plan.constraints.filter(({ kind }) => kind === 'constraint' || kind === 'activity');
  const lost = keysThatHold({
    "the plan's name": !kept.name && plan.name !== undefined,
    'the unit': plan.unit !== undefined,
    'the resolution': plan.resolution !== undefined,
    'the origin (its orderings become constraints)': !kept.origin && plan.origin !== undefined,
    'activities (they become events and constraints)': stated.some(({ kind }) => kind === 'activity'),
    'constraint names':
      !kept.constraintNames && stated.some(({ name, from, to }) => name !== `${from} to ${to}`),
    'the start date': plan.start !== undefined,
    'the calendar': plan.calendar !== undefined,
    'the calendars of activities and lags (each becomes its planned span)': usesOtherCalendars(plan),
    '"usesFloat"': stated.some(({ usesFloat }) => usesFloat),
    correlations: plan.correlations !== undefined,
    'risks, chances and retries (each duration keeps only its widest bounds)': stated.some(
      ({ exposure }) => exposure,
    ),
    IDs: stated.some(({ id }) => id !== undefined),
    lanes: stated.some(({ lane }) => lane !== undefined),
    '"failSafe"': stated.some(({ failSafe }) => failSafe),
    'PDDL actions': stated.some(({ action }) => action),
    'repair costs': stated.some(({ cost, fixed }) => cost !== 1 || fixed),
  });
  const weighty = keysThatHold({
    latency: plan.network.delays !== undefined,
    progress: plan.progress !== undefined,
    resources: Object.keys(plan.resources ?? {}).length > 0 && !plan.ignoresResources,
  });
  const flattened = stated.filter(
    (link) => link.distribution && link.distribution.type !== 'uniform' && !kept.distribution?.(link),
  );
  return [
    ...(lost.length > 0 ? [`${format} has no place for ${listed(lost, 'or')}`] : []),
    ...(weighty.length > 0
      ? [`${format} has no place for ${listed(weighty, 'or')}, so its verdict may differ`]
      : []),
    ...warningFor(quotedNames(flattened), (names) => `${format} cannot hold the distribution of ${names}`),
  ];
}

const keysThatHold = (tests: Record<string, boolean>): string[] =>
  Object.keys(tests).filter((key) => tests[key]);

/** Characters that JSON allows unescaped, but that a terminal or a YAML reader would act on. */
const UNPRINTABLE = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/g;

function escapeUnprintable(json: string): string {
  return json.replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export const jsonString = (text: string): string => escapeUnprintable(JSON.stringify(text));

function infinityAsText(_key: string, value: unknown): unknown {
  return value === Infinity ? 'inf' : value === -Infinity ? '-inf' : value;
}

/** Writes JSON with each item of a list on its own line, so that a line number points at one constraint. */
export function jsonDocument(document: Record<string, unknown>): string {
  const inline = (value: unknown): string => JSON.stringify(value, infinityAsText);
  const entries = Object.entries(document).flatMap(([key, value]) => {
    if (value === undefined) return [];
    const isLong = Array.isArray(value) && value.length > 0;
    return `  "${key}": ${isLong ? `[\n    ${value.map(inline).join(',\n    ')}\n  ]` : inline(value)}`;
  });
  return escapeUnprintable(`{\n${entries.join(',\n')}\n}\n`);
}

/**
 * Makes a function that hands out unique names. It adds a number to a name that is in `taken`, and adds the result
 * to `taken`.
 */
export function nameMaker(taken: Set<string>): (wanted: string) => string {
  const lastSuffix = new Map<string, number>();
  return (wanted) => {
    let name = wanted;
    let suffix = lastSuffix.get(wanted) ?? 1;
    while (taken.has(name)) name = `${wanted}_${++suffix}`;
    if (suffix > 1) lastSuffix.set(wanted, suffix);
    taken.add(name);
    return name;
  };
}

/** Respells each name with `fit`, and keeps the results distinct. A name that already fits does not change. */
export function fitNames(
  names: readonly string[],
  fit: (name: string) => string,
): { rename: (name: string) => string; changes: string[] } {
  const kept = new Set(names.filter((name) => fit(name) === name));
  const misfits = new Set(names.filter((name) => !kept.has(name)));
  const newName = nameMaker(kept);
  const renamed = new Map([...misfits].map((name) => [name, newName(fit(name))]));
  return {
    rename: (name) => renamed.get(name) ?? name,
    changes: [...renamed].map(
      ([name, columnArgument]) => `${quoted(name)} becomes ${quoted(columnArgument)}`,
    ),
  };
}
