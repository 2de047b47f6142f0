import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { check, parsePlan, repair, simulate } from '../../src/index.js';
import { constructPlan } from '../../src/plan/construct/construct-plan.js';
import { toDraft } from '../../src/plan/construct/to-draft.js';
import { changedPlan } from '../../src/search/repair/changed-plan.js';
import { lateDispatcherWins } from '../oracles/late-game.js';
import { latePlans, reactiveDrafts } from '../support/late-plans.js';
import { drafts, largerPlans, scheduledDrafts, seeded } from '../support/random-plans.js';

const tiny = latePlans(
  fc.oneof({ weight: 3, arbitrary: reactiveDrafts }, drafts({ events: 4, links: 2, requirements: 3 })),
);
const larger = latePlans(fc.oneof(reactiveDrafts, scheduledDrafts({ events: 10, slack: 10 })));
const edited = (plan, changes) => constructPlan({ ...toDraft(plan), ...changes });
const only = (plan, names) =>
  edited(plan, {
    origin: undefined,
    events: plan.events,
    constraints: plan.constraints.filter(({ name }) => names.includes(name)),
  });

test('verdicts agree with a game in which the dispatcher is told late', () => {
  const seen = { controllable: 0, dueToLatency: 0 };
  fc.assert(
    fc.property(tiny, (plan) => {
      const { controllable, conflict } = check(plan);
      expect(controllable).toBe(lateDispatcherWins(plan));
      expect(check(plan, { algorithm: 'morris' }).controllable).toBe(controllable);
      seen.controllable += Number(controllable);
      seen.dueToLatency += Number(conflict?.latency !== undefined);
    }),
    seeded(500),
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(40);
});

test('a latency of 0 gives the dynamic verdict, and inf the strong one', () => {
  fc.assert(
    fc.property(largerPlans, (plan) => {
      const { controllable, strong } = check(plan, { strong: true });
      expect(check(edited(plan, { latency: 0 })).controllable).toBe(controllable);
      expect(check(edited(plan, { latency: Infinity })).controllable).toBe(strong.controllable);
    }),
    seeded(500),
  );
});

test('safe policies never fail, on either engine', async () => {
  await fc.assert(
    fc.asyncProperty(
      larger.filter((plan) => check(plan).controllable),
      async (plan) => {
        for (const policy of ['earliest', 'latest', 'random']) {
          const result = await simulate(plan, { policy, runs: 12, nature: 'uniform' });
          expect(result).toMatchObject({ successes: 12, unsafeRuns: 0 });
          if (policy === 'random')
            expect(await simulate(plan, { policy, runs: 12, nature: 'uniform', engine: 'reactive' })).toEqual(
              result,
            );
        }
      },
    ),
    seeded(150),
  );
});

describe('a conflict under latency', () => {
  const conflicted = larger.filter((plan) => !check(plan).controllable);

  test('is minimal, adds up, and offers the least fixes and the latency that would do', () => {
    fc.assert(
      fc.property(conflicted, (plan) => {
        const { constraints, fixes, inequalities, latency } = check(plan).conflict;
        const alone = only(plan, constraints);
        expect(check(alone).controllable).toBe(false);
        for (const name of constraints) {
          expect(
            check(
              only(
                plan,
                constraints.filter((other) => other !== name),
              ),
            ).controllable,
          ).toBe(true);
        }
        for (const { terms, shortfall, latency = 0 } of inequalities) {
          expect(terms.reduce((sum, { coefficient, value }) => sum + coefficient * value, latency)).toBe(
            -shortfall,
          );
        }
        for (const fix of fixes) {
          const less = { ...fix, to: fix.to - Math.sign(fix.to - fix.from) };
          expect([fix, less].map((change) => check(changedPlan(alone, [change])).controllable)).toEqual([
            true,
            false,
          ]);
        }
        const capped = (most) => {
          const cap = (own) => (Array.isArray(own) ? own.map(cap) : Math.min(own, most));
          const links = alone.constraints.map((c) =>
            c.contingent ? { ...c, latency: cap(c.latency ?? plan.latency) } : c,
          );
          return check(edited(alone, { constraints: links })).controllable;
        };
        expect(latency !== undefined).toBe(capped(0));
        if (latency?.wouldDo != null)
          expect([capped(latency.wouldDo), capped(latency.wouldDo + 1)]).toEqual([true, false]);
      }),
      seeded(300),
    );
  });

  test('has no repair cheaper than the one found', async () => {
    const passesWithin = (plan, budget, first = 0) =>
      check(plan).controllable ||
      (budget > 0 &&
        plan.constraints.some((c, at) => {
          if (at < first || c.fixed || (c.contingent && c.min === c.max)) return false;
          return ['min', 'max'].some((bound) => {
            const to = c[bound] + ((bound === 'max') === c.contingent ? -1 : 1);
            const change = { constraint: c.name, bound, from: c[bound], to };
            return Number.isFinite(to) && passesWithin(changedPlan(plan, [change]), budget - 1, at);
          });
        }));
    await fc.assert(
      fc.asyncProperty(
        latePlans(reactiveDrafts).filter((plan) => !check(plan).controllable),
        async (plan) => {
          const { repaired, optimal, cost, changes } = await repair(plan);
          expect([repaired, optimal, check(changedPlan(plan, changes)).controllable]).toEqual([
            true,
            true,
            true,
          ]);
          expect(passesWithin(plan, Math.min(cost - 1, 2))).toBe(false);
        },
      ),
      seeded(100),
    );
  });
});

test('margins are exact under latency', () => {
  fc.assert(
    fc.property(
      latePlans(reactiveDrafts).filter((plan) => check(plan).controllable),
      (plan) => {
        const { margins, latencyMargin } = check(plan, { margins: true });
        for (const { constraint, contingent, max, limit } of margins.filter(({ limit }) => limit !== null)) {
          const passes = (to) =>
            check(changedPlan(plan, [{ constraint, bound: 'max', from: max, to }])).controllable;
          expect([passes(limit), passes(limit + (contingent ? 1 : -1))]).toEqual([true, false]);
        }
        const passes = (latency) => check(edited(plan, { latency })).controllable;
        if (latencyMargin === null) expect(passes(1000)).toBe(true);
        else if (latencyMargin !== undefined)
          expect([passes(latencyMargin), passes(latencyMargin + 1)]).toEqual([true, false]);
      },
    ),
    seeded(150),
  );
});

const GLUE = `
unit: s
activities: [{ name: move, min: 1, max: 3, contingent: true }, { name: glue, duration: 1 }]
constraints: [{ name: while wet, from: move.end, to: glue.start, min: 0, max: 0.5 }]`;

test('a conflict that is due to latency says so, and what would do', () => {
  const { conflict } = check(parsePlan(GLUE, { latency: '800ms' }));
  expect(conflict.latency).toEqual({ links: ['move'], wouldDo: 0.5, planPasses: true });
  expect(conflict.explanation.join(' ')).toMatch(
    /due to latency.*until 0.8 s after.*at most 0.5 s for "move" would remove this conflict/,
  );
  expect(check(parsePlan(GLUE), { margins: true }).latencyMargin).toBe(0.5);
});

test('links in a chain whose latencies cannot be decided are refused by name', () => {
  const chain = `constraints:
  - { name: fly, from: a, to: b, min: 1, max: 5, contingent: true }
  - { name: land, from: b, to: c, min: 1, max: 2, contingent: true }`;
  expect(() => check(parsePlan(chain, { latency: [1, 2] }))).toThrow(
    /line 3: "land" starts at the end of "fly"/,
  );
  expect(check(parsePlan(chain, { latency: 2 })).controllable).toBe(true);
});
