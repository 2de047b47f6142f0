// The later sections that a forecast's report and a simulation's both have: the risks, the health and the appendix.
import { exact, listedUpTo, percent } from '../../base/words.js';
import type { HealthFinding } from '../../forecast/forecast-result.js';
import { isInWorkingTime } from '../../plan/dates/calendar.js';
import type { Impact } from '../../plan/draft.js';
import type { Plan } from '../../plan/plan.js';
import { riskEventsOf, type RiskLabel } from '../../plan/risks.js';
import { type Content, dataTable, markup, note, part, strong } from '../charts/markup.js';
import { healthWords } from '../forecast-phrases.js';
import type { Precision } from '../moments.js';
import { riskName } from '../risk-phrases.js';
import { lengthWords } from './assumptions.js';
import { inQuotes } from './client-words.js';
import { leftOut } from './verdict.js';

export const MOST_MILESTONES = 18;
const MOST_EXAMPLES = 3;
const MOST_RISKS = 40;
const MOST_NAMED = 4;

/** What the runs showed of the risk events, in the order to list them. */
export interface RiskColumns {
  readonly head: readonly string[];
  readonly rows: readonly { readonly event: RiskLabel; readonly cells: readonly Content[] }[];
  readonly caption: string;
}

/** The plan's risk events as they were entered, beside what the runs showed. Those with no figures come last. */
export function riskTable(
  plan: Plan,
  precision: Precision,
  { head, rows: found, caption }: RiskColumns,
  level = 3,
): Content {
  const keyOf = ({ kind, name }: RiskLabel): string => `${kind} ${name}`;
  const places = new Map(found.map(({ event }, at) => [keyOf(event), at]));
  const placeOf = (event: RiskLabel): number => places.get(keyOf(event)) ?? found.length;
  const events = riskEventsOf(plan).sort((a, b) => placeOf(a) - placeOf(b));
  if (events.length === 0) return null;
  const rows = events.slice(0, MOST_RISKS).map((event) => {
    const { kind, index, chance, touches } = event;
    const touched = touches.map((at) => plan.constraints[at]);
    const effects: Content[] = [];
    if (kind === 'risk') {
      const { adds, multiplies } = plan.risks![index];
      const calendars = new Set(touched.map(({ calendar }) => calendar));
      const lengths = (values: readonly number[]): string[] =>
        lengthWords(plan, precision, values, calendars.size === 1 ? touched[0].calendar : undefined);
      if (multiplies !== undefined)
        effects.push(impactWords('Multiplies by', multiplies, (factors) => factors.map(exact)));
      if (adds !== undefined)
        effects.push(impactWords(touched.length > 1 ? 'Each takes a further' : 'Adds', adds, lengths));
      if (adds !== undefined && touched.every(({ calendar }) => isInWorkingTime(calendar, plan.calendar)))
        effects.push(markup`<small>in working time</small>`);
    } else if (kind === 'retry')
      effects.push(`Up to ${exact(touched[0].exposure!.retry!.times + 1)} attempts`);
    else effects.push('The work has to be done');
    const on =
      kind === 'risk' &&
      listedUpTo(
        MOST_NAMED,
        touched.map(({ name }) => inQuotes(name)),
      );
    return [
      [strong(riskName(event)), on && markup`<br><small>on ${on}</small>`],
      percent(chance),
      effects.map((effect, at) => [at > 0 && markup`<br>`, effect]),
      ...(found.at(placeOf(event))?.cells ?? head.map(() => '')),
    ];
  });
  return part(
    'Risks',
    [
      dataTable(['Risk', 'Chance', 'If it occurs', ...head], rows, 'lrlrrr', { stacks: true }),
      leftOut(events.length, rows.length),
      caption && note(caption),
    ],
    level,
  );
}

function impactWords(verb: string, impact: Impact, say: (values: readonly number[]) => string[]): Content {
  const [least, likely, most] = say(typeof impact === 'number' ? [impact] : impact);
  if (typeof impact === 'number' || least === most) return `${verb} ${least}`;
  return markup`${verb} ${least} to ${most}<br><small>most likely ${likely}</small>`;
}

/** What a client may skip. Its headings start at the fourth level. */
export function appendix(parts: readonly Content[]): Content {
  return parts.some(Boolean) && markup`<section class="appendix"><h3>Appendix</h3>${parts}</section>`;
}

export function healthTable(health: readonly HealthFinding[]): Content {
  const rows = health.map((found) => {
    const { finding, why } = healthWords(found);
    return [
      [strong(finding), markup`<br><small>${why[0].toUpperCase()}${why.slice(1)}.</small>`],
      listedUpTo(MOST_EXAMPLES, found.activities.map(inQuotes)),
    ];
  });
  return part(
    "The schedule's health",
    rows.length > 0
      ? markup`<div class="health">${dataTable(['Finding', 'Activities'], rows, '', { stacks: true })}</div>`
      : markup`<p>No missing dependency, lead, negative float or very long task was found, and no activity has a due date of its own.</p>`,
  );
}
