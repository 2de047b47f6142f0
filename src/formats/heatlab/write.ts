import { NONE } from '../../plan/network.js';
import type { Constraint, Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import { quotedNames, warningFor } from '../diagnostics.js';
import { withoutNoise } from '../numbers.js';
import { onePerPair, type Span } from '../one-per-pair.js';
import { quoted } from '../refuse.js';
import { jsonDocument, lossWarnings, type Written } from '../written.js';
import { ADDED_DOMAINS, PER_SECOND, ZERO } from './read.js';

const isNormal = ({ distribution }: Constraint): boolean => distribution?.type === 'normal';

/** Writes the STNU dialect, with `name` fields that HEATlab's programs pass over. */
export function writeHeatlab(plan: Plan): Written {
  const { events, links, requirements, merged, warnings } = onePerPair(plan, { ownStarts: false });
  const spans = [...links, ...requirements].sort((a, b) => a.source - b.source);
  const zero = events.indexOf(ZERO);
  const ids = idsOf(
    events,
    spans.some(({ from, to }) => from === zero || to === zero),
  );
  // DREAM needs an owner and a domain. Where 0 is not one of the plan's events, all may as well follow it.
  const domain = { owner_id: 0, min_domain: ids.includes(0) ? -Infinity : 0, max_domain: Infinity };
  const nodes = events
    .map((event, index) => ({
      node_id: ids[index],
      ...domain,
      name: event === String(ids[index]) ? undefined : event,
    }))
    .filter(({ node_id }) => node_id !== 0);

  const constraintOf = ({ from, to, min, max, source }: Span): object => {
    const constraint = source === NONE ? undefined : plan.constraints[source];
    return {
      first_node: ids[from],
      second_node: ids[to],
      type: constraint?.contingent ? 'stcu' : 'stc',
      min_duration: toUnits(min, plan.tick),
      max_duration: toUnits(max, plan.tick),
      distribution: constraint && distributionOf(constraint),
      name: constraint?.name === `${events[from]} to ${events[to]}` ? undefined : constraint?.name,
    };
  };
  const truncated = plan.constraints.filter(
    (link) => isNormal(link) && link.distribution?.truncate !== false,
  );
  return {
    text: jsonDocument({
      name: plan.name,
      [ADDED_DOMAINS]: true,
      nodes,
      constraints: spans.map(constraintOf),
    }),
    warnings: [
      ...lossWarnings(plan, 'HEATlab JSON', { name: true, constraintNames: true, distribution: isNormal }),
      ...warningFor(
        quotedNames(truncated),
        (names) => `HEATlab JSON does not keep the draws of ${names} in bounds`,
      ),
      // A `U_` name would do for DREAM, but DCforPSTN reads it in another unit and then never stops drawing.
      ...warningFor(
        quotedNames(plan.constraints.filter((link) => link.contingent && !isNormal(link))),
        (names) =>
          `DREAM, unlike HEATlab's other programs, treats a duration as uncertain only if its distribution is normal, which leaves out ${names}`,
      ),
      ...warningFor(
        merged.map(quoted),
        (names) => `constraints between the same events are merged, absorbing ${names}`,
      ),
      ...warnings,
    ],
  };
}

/**
 * Numbers the events from 1 without gaps, keeping their names if those are such numbers. Files never list event 0,
 * so it keeps its ID only if a constraint mentions it.
 */
function idsOf(events: readonly string[], usesZero: boolean): number[] {
  const last = usesZero ? events.length - 1 : events.length;
  const isId = (event: string): boolean =>
    event === ZERO ? usesZero : /^[1-9]\d*$/.test(event) && +event <= last;
  return events.every(isId) ? events.map(Number) : events.map((_, index) => index + 1);
}

function distributionOf({ distribution }: Constraint): object | undefined {
  if (distribution?.type !== 'normal') return undefined;
  const [mean, sd] = [distribution.mean, distribution.sd].map((value) => withoutNoise(value / PER_SECOND));
  return { type: 'Empirical', name: `N_${mean}_${sd}` };
}
