import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ALGORITHMS, findCycle } from '../../src/check/decide.js';
import { check } from '../../src/pipeline/check.js';
import { constructPlan } from '../../src/plan/construct/construct-plan.js';
import { dispatcherWins } from '../oracles/game.js';
import { everyOutcome, hasSchedule } from '../oracles/timetables.js';
import { drafts, scheduledDrafts, seeded } from '../support/random-plans.js';
import { changed, planOf, tangledDrafts, withPrices } from '../support/tangled-plans.js';

const small = withPrices(fc.oneof(drafts(), tangledDrafts())).map(constructPlan);
const larger = withPrices(
  fc.oneof(scheduledDrafts(), tangledDrafts({ links: 5, free: 3, requirements: 8, spread: 8 })),
).map(constructPlan);

const byGame = (constraints) => dispatcherWins(planOf(constraints));
const byMorris = (constraints) => findCycle(planOf(constraints).network, 'morris') === null;
const membersOf = (plan, { constraints }) =>
  plan.constraints.filter(({ name }) => constraints.includes(name));

/** Runs `assertion` on the conflict of each plan that has one, and insists that many do. */
function forConflicts(plans, runs, assertion, options = {}) {
  let seen = 0;
  fc.assert(
    fc.property(plans, (plan) => {
      const result = check(plan, options);
      if (result.controllable) return;
      seen++;
      assertion(result.conflict, membersOf(plan, result.conflict), plan, result);
    }),
    seeded(runs),
  );
  expect(seen).toBeGreaterThan(runs / 4);
}

describe.each([
  ['small plans, by the game', small, byGame],
  ['larger plans, by Morris', larger, byMorris],
])('in %s', (_, plans, passes) => {
  test.each(ALGORITHMS)(
    'a conflict from %s is uncontrollable, and needs each of its constraints',
    (algorithm) => {
      const isMinimal = (conflict, members) => {
        expect(conflict).toMatchObject({ minimal: true, complete: true });
        expect(passes(members)).toBe(false);
        for (const spare of members) expect(passes(members.filter((member) => member !== spare))).toBe(true);
      };
      forConflicts(plans, 500, isMinimal, { algorithm });
    },
  );

  test('a fix removes the conflict, a tick less does not, and it knows whether the plan then passes', () => {
    forConflicts(plans, 300, ({ fixes }, members, plan) => {
      for (const fix of fixes) {
        const constraint = members.find(({ name }) => name === fix.constraint);
        expect(constraint).toMatchObject({ fixed: false, [fix.bound]: fix.from });
        expect(fix.cost).toBe(constraint.cost * Math.abs(fix.to - fix.from));
        expect(passes(changed(members, [fix]))).toBe(true);
        expect(passes(changed(members, [{ ...fix, to: fix.to - Math.sign(fix.to - fix.from) }]))).toBe(false);
        expect(fix.planPasses).toBe(passes(changed(plan.constraints, [fix])));
      }
    });
  });

  test('no bound that could remove the conflict alone is left out of the fixes', () => {
    forConflicts(plans, 300, ({ fixes }, members) => {
      for (const { name, contingent, min, max } of members.filter(({ fixed }) => !fixed)) {
        const furthest = contingent ? { min: max, max: min } : { min: -Infinity, max: Infinity };
        for (const [bound, to] of Object.entries(furthest)) {
          const offered = fixes.some((fix) => fix.constraint === name && fix.bound === bound);
          expect(offered).toBe(passes(changed(members, [{ constraint: name, bound, to }])));
        }
      }
    });
  });

  test('the conflicts of `all` share no constraint, and the plan passes without them', () => {
    let several = 0;
    const areIndependent = (conflict, _members, plan, { conflicts, allListed }) => {
      const names = conflicts.flatMap(({ constraints }) => constraints);
      if (conflicts.length > 1) several++;
      expect(allListed).toBe(true);
      expect(conflicts[0]).toEqual(conflict);
      expect(new Set(names).size).toBe(names.length);
      for (const each of conflicts) expect(passes(membersOf(plan, each))).toBe(false);
      expect(passes(plan.constraints.filter(({ name }) => !names.includes(name)))).toBe(true);
    };
    forConflicts(plans, 300, areIndependent, { all: true });
    expect(several).toBeGreaterThan(5);
  });
});

describe('inequalities', () => {
  const sumOver = (constraints, { terms }) =>
    terms.reduce(
      (sum, { constraint, bound, coefficient }) =>
        sum + coefficient * constraints.find(({ name }) => name === constraint)[bound],
      0,
    );

  test('each misses by what it says, over the bounds that it quotes', () => {
    forConflicts(larger, 800, ({ inequalities }, members) => {
      expect(inequalities.map(({ link }) => link === null)).toEqual(
        inequalities.map((_, index) => index === 0),
      );
      for (const inequality of inequalities) {
        expect(inequality.shortfall).toBeGreaterThan(0);
        expect(sumOver(members, inequality)).toBe(-inequality.shortfall);
        expect(inequality.terms.reduce((sum, term) => sum + term.coefficient * term.value, 0)).toBe(
          -inequality.shortfall,
        );
      }
    });
  });

  test('meeting one need not remove the conflict, so a fix is checked before it is offered', () => {
    const plan = planOf([
      { name: 'link', from: 'A', to: 'C', min: 1, max: 10, contingent: true },
      { name: 'ahead', from: 'X', to: 'C', min: 1 },
      { name: 'late', from: 'A', to: 'X', min: 5 },
    ]);
    const passesAt = (to) => byGame(changed(plan.constraints, [{ constraint: 'ahead', bound: 'min', to }]));
    expect([0, -3, -4].map(passesAt)).toEqual([false, false, true]);
    expect(check(plan).conflict.fixes).toContainEqual(
      expect.objectContaining({ constraint: 'ahead', to: -4 }),
    );
  });
});

test('the kind says whether no outcome has a schedule, a named one has none, or only foresight is lacking', () => {
  const seen = { inconsistent: 0, durations: 0, foresight: 0 };
  const pinned = (members, durationOf) =>
    members.map((each) => {
      const duration = each.contingent ? durationOf(each) : undefined;
      return duration === undefined ? each : { ...each, min: duration, max: duration };
    });
  forConflicts(small, 1500, ({ kind, durations, explanation }, members, plan) => {
    seen[kind]++;
    const schedules = everyOutcome(members).map((outcome) =>
      hasSchedule(pinned(members, (link) => outcome.get(link))),
    );
    expect(kind).toBe(
      schedules.every(Boolean) ? 'foresight' : schedules.some(Boolean) ? 'durations' : 'inconsistent',
    );
    if (kind === 'durations') expect(hasSchedule(pinned(members, ({ name }) => durations[name]))).toBe(false);
    expect(/is a contradiction|contradicts itself/.test(explanation.join())).toBe(
      !hasSchedule(plan.constraints),
    );
    expect(explanation.join()).not.toMatch(/undefined|NaN|Infinity/);
  });
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(50);
});
