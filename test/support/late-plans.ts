import fc from 'fast-check';
import { constructPlan } from '../../src/plan/construct/construct-plan.js';
import { residualPlan } from '../../src/lower/residual.js';

const LATENCIES = [0, 1, 1, 2, [0, 1], [0, 1], [1, 2], [0, 2], [1, 3], Infinity];
const latency = fc.noBias(fc.constantFrom(...LATENCIES));

function isDecidable(plan) {
  try {
    return Boolean(residualPlan(plan));
  } catch (error) {
    if (/cannot be checked exactly/.test(error.message)) return false;
    throw error;
  }
}

/** Plans of the given drafts, with a latency for the plan and for some of its links. */
export const latePlans = (drafts) =>
  fc
    .tuple(
      drafts,
      latency,
      fc.array(fc.option(latency, { freq: 2, nil: undefined }), { minLength: 3, maxLength: 3 }),
    )
    .map(([draft, shared, own]) =>
      constructPlan({
        ...draft,
        latency: shared,
        constraints: draft.constraints.map((c, at) => (c.contingent ? { ...c, latency: own[at % 3] } : c)),
      }),
    )
    .filter(isDecidable);

const whole = (min, max) => fc.noBias(fc.integer({ min, max }));

/** Tiny drafts in which events must follow uncertain ends closely, so that latency often decides the verdict. */
export const reactiveDrafts = fc
  .tuple(
    fc.array(fc.tuple(whole(0, 2), whole(0, 4)), { minLength: 2, maxLength: 2 }),
    fc.constantFrom('a', 'x', 'x', 'c', null, null),
    fc.noBias(fc.array(fc.tuple(whole(0, 4), whole(1, 4), whole(-2, 2), whole(0, 4)), { maxLength: 2 })),
    fc.tuple(whole(-1, 2), whole(0, 3)),
  )
  .map(([[first, second], secondFrom, others, [low, width]]) => {
    const events = ['a', 'c', 'x', 'y', 'd'];
    const link = (from, to, [min, more]) => ({ from, to, min, max: min + more, contingent: true });
    return {
      resolution: 1,
      events,
      constraints: [
        link('a', 'c', first),
        ...(secondFrom ? [link(secondFrom, 'd', second)] : []),
        { from: 'c', to: 'x', min: low, max: low + width },
        ...others.map(([from, step, min, more]) => ({
          from: events[from],
          to: events[(from + step) % 5],
          min,
          max: min + more + 1,
        })),
      ].map((constraint, at) => ({ name: `c${at}`, ...constraint })),
    };
  });
