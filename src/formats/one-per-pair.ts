import { linkIntoEachEvent, linksOf, NONE } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import { warningFor } from './diagnostics.js';
import { quoted } from './refuse.js';
import { nameMaker } from './written.js';

/** Bounds, in ticks, between two events by index. */
export interface Span {
  readonly from: number;
  readonly to: number;
  min: number;
  max: number;
  /** The index of the first constraint that it stands for. It is `NONE` for a span that pins a helper event. */
  readonly source: number;
}

interface SimpleNetwork {
  /** The plan's events, then the helpers. */
  readonly events: readonly string[];
  readonly links: readonly Span[];
  readonly requirements: readonly Span[];
  /** The names of requirements that were folded into another constraint. */
  readonly merged: readonly string[];
  readonly warnings: readonly string[];
}

/**
 * Makes an equivalent network with at most one constraint between any two events, as other tools demand.
 * Requirements on the same pair are intersected. A constraint that cannot be merged moves to a helper, which is a
 * new event pinned to the time of an old one. With `ownStarts`, every contingent link also starts at an event that
 * is part of no other link.
 */
export function onePerPair(plan: Plan, { ownStarts }: { ownStarts: boolean }): SimpleNetwork {
  const { network } = plan;
  const events = [...plan.events];
  const newName = nameMaker(new Set(events));
  const links: Span[] = [];
  const requirements: Span[] = [];
  const merged: string[] = [];
  const between = new Map<number, Span>();
  const mostEvents = events.length + 2 * network.from.length;
  const pair = (a: number, b: number): number => Math.min(a, b) * mostEvents + Math.max(a, b);

  const add = (list: Span[], span: Span): void => {
    list.push(span);
    between.set(pair(span.from, span.to), span);
  };
  const helperAt = (event: number): number => {
    const helper = events.push(newName(`${events[event]}_same`)) - 1;
    add(requirements, { from: event, to: helper, min: 0, max: 0, source: NONE });
    return helper;
  };
  const spanOf = (source: number, from = network.from[source]): Span => {
    return { from, to: network.to[source], min: network.min[source], max: network.max[source], source };
  };

  const inLink = Uint8Array.from(linkIntoEachEvent(network), (link) => Number(link !== NONE));
  for (const link of linksOf(network)) {
    const start = network.from[link];
    add(links, spanOf(link, ownStarts && inLink[start] ? helperAt(start) : start));
    inLink[start] = 1;
  }

  for (let source = 0; source < network.from.length; source++) {
    if (network.contingent[source]) continue;
    const span = spanOf(source);
    const rival = span.from === span.to ? { ...span, min: 0, max: 0 } : between.get(pair(span.from, span.to));
    if (!rival) {
      add(requirements, span);
      continue;
    }
    const [min, max] = rival.from === span.from ? [span.min, span.max] : [-span.max, -span.min];
    const isImplied = min <= rival.min && max >= rival.max;
    if (!isImplied && (span.from === span.to || network.contingent[rival.source])) {
      const start = helperAt(rival.from);
      // A self-loop needs two helpers, because the first already has a constraint with the event.
      const from = span.from === span.to ? helperAt(start) : start;
      add(requirements, { from, to: rival.to, min, max, source });
      continue;
    }
    rival.min = Math.max(rival.min, min);
    rival.max = Math.min(rival.max, max);
    if (plan.constraints[source].kind !== 'origin') merged.push(plan.constraints[source].name);
  }

  const warnings = warningFor(
    events.slice(plan.events.length).map(quoted),
    (names) => `helper events are added where the format cannot hold a constraint as it is written: ${names}`,
  );
  return { events, links, requirements, merged, warnings };
}
