import { describe, expect, test } from 'vitest';
import { futuresOf, knownAtFirst } from '../../src/nature/futures.js';
import { describeLinks } from '../../src/nature/links.js';
import { outcomesOf } from '../../src/nature/outcomes.js';
import { stream } from '../../src/nature/random.js';
import { residualPlan } from '../../src/lower/residual.js';
import { planOf } from '../support/scenarios.js';

const SHAPES = {
  uniform: { type: 'uniform' },
  triangular: { type: 'triangular', mode: 14 },
  pert: { type: 'pert', mode: 13 },
  normal: { type: 'normal', mean: 13, sd: 3 },
  tails: { type: 'normal', mean: 14, sd: 4, truncate: false },
  lognormal: { type: 'lognormal', mu: 1.5, sigma: 0.8, shift: 9 },
  empirical: { type: 'empirical', samples: [10, 11, 11, 13, 16, 19] },
};
const NAMES = Object.keys(SHAPES);
const link = (name, distribution = SHAPES[name]) => ({
  name,
  min: 10,
  max: 20,
  contingent: true,
  distribution,
});
const shapes = (more = {}) => planOf({ origin: 'Z', activities: NAMES.map((name) => link(name)), ...more });
const uniforms = (names, correlations) =>
  planOf({ activities: names.map((name) => link(name, SHAPES.uniform)), correlations });

/** Each link's durations over the runs, by name. */
function columns(plan, count, fill = outcomesOf(plan, describeLinks(plan), { seed: 1 })) {
  const links = describeLinks(plan);
  const all = links.map(() => []);
  const outcome = new Float64Array(plan.events.length);
  for (let run = 0; run < count; run++) {
    fill(run, outcome);
    links.forEach(({ end }, at) => all[at].push(outcome[end] / 1e6));
  }
  return Object.fromEntries(links.map(({ constraint }, at) => [constraint.name, all[at]]));
}

function rankCorrelation(xs, ys) {
  const ranks = (values) => {
    const rank = [];
    [...values.keys()].sort((a, b) => values[a] - values[b]).forEach((at, place) => (rank[at] = place));
    return rank;
  };
  const [a, b, n] = [ranks(xs), ranks(ys), xs.length];
  return 1 - (6 * a.reduce((sum, rank, at) => sum + (rank - b[at]) ** 2, 0)) / (n * (n * n - 1));
}

/** Kolmogorov and Smirnov's test of two samples, which chance fails once in ten thousand times. */
function alike(xs, ys) {
  const below = (values, limit) => values.filter((value) => value <= limit).length / values.length;
  const gaps = Array.from({ length: 41 }, (_, step) => below(xs, 10 + step / 4) - below(ys, 10 + step / 4));
  return Math.max(...gaps.map(Math.abs)) < 2.23 * Math.sqrt(1 / xs.length + 1 / ys.length);
}

const independent = columns(shapes(), 20_000);

describe('correlations', () => {
  test('are of ranks, and each link keeps its distribution', () => {
    const drawn = columns(shapes({ correlations: [{ among: NAMES, coefficient: 0.6 }] }), 20_000);
    for (const name of NAMES) expect(alike(drawn[name], independent[name]), name).toBe(true);
    for (const name of NAMES.slice(1, -1))
      expect(Math.abs(rankCorrelation(drawn.uniform, drawn[name]) - 0.6), name).toBeLessThan(0.013);
  });

  test.each([
    ['opposed', { ab: -0.8 }, { ab: -0.8, ac: 0 }],
    ['perfect', { ab: 1, cd: -1 }, { ab: 1, cd: -1, bc: 0 }],
    ['overlapping', { abc: 0.5, cd: -0.4 }, { ab: 0.5, bc: 0.5, cd: -0.4, ad: 0 }],
    ['repeated', { abc: 0.5, ab: 0.5 }, { ab: 0.5, ac: 0.5 }],
    ['as opposed as three can be', { abc: -0.5 }, { ab: -0.49, bc: -0.49 }],
  ])('%s', (_, stated, expected) => {
    const correlations = Object.entries(stated).map(([among, coefficient]) => ({
      among: [...among],
      coefficient,
    }));
    const drawn = columns(uniforms([...'abcd'], correlations), 8000);
    for (const [[x, y], coefficient] of Object.entries(expected))
      expect(Math.abs(rankCorrelation(drawn[x], drawn[y]) - coefficient), x + y).toBeLessThan(0.035);
  });

  test.each([
    [{ abc: -0.6 }, /3 uncertain durations cannot each have a correlation of -0.6.*-1\/2/],
    [{ ab: 0.9, bc: 0.9, ac: -0.9 }, /correlations of "c".*cannot all hold/],
    [{ ab: 1, bc: 0.5 }, /count as 0/],
    [{ abc: 0.3, ab: 0.7 }, /"a" and "b" have two correlations, 0.3 and 0.7/],
  ])('%j is refused', (stated, message) => {
    const correlations = Object.entries(stated).map(([among, coefficient]) => ({
      among: [...among],
      coefficient,
    }));
    expect(() => columns(uniforms([...'abc'], correlations), 1)).toThrow(message);
  });

  test('hold in a group of thousands, and along a chain of thousands', () => {
    const names = Array.from({ length: 2000 }, (_, at) => `t${at}`);
    const chain = names.slice(1).map((name, at) => ({ among: [names[at], name], coefficient: 0.45 }));
    for (const correlations of [[{ among: names, coefficient: 0.45 }], chain]) {
      const drawn = columns(uniforms(names, correlations), 300);
      expect(Math.abs(rankCorrelation(drawn.t1998, drawn.t1999) - 0.45)).toBeLessThan(0.15);
    }
  });

  test.each(['uniform', 'extremes', 'overrun:0'])('hold under the nature %s', (nature) => {
    const plan = uniforms(['a', 'b'], [{ among: ['a', 'b'], coefficient: 1 }]);
    const { a, b } = columns(plan, 50, outcomesOf(plan, describeLinks(plan), { nature, seed: 1 }));
    expect(a).toEqual(b);
    expect(new Set(a).size).toBeGreaterThan(1);
  });
});

// The oracle draws whole outcomes, and keeps those that agree with the past.
describe('given the past', () => {
  const started = (names, time = 0) => Object.fromEntries(names.map((name) => [`${name}.start`, time]));

  test.each([12, 15.5])('a link that has run for %d has the rest of its stated distribution', (now) => {
    const drawn = columns(residualPlan(shapes({ progress: { now, happened: started(NAMES) } })), 5000);
    for (const name of NAMES) {
      expect(Math.min(...drawn[name]), name).toBeGreaterThanOrEqual(now);
      expect(
        alike(
          drawn[name],
          independent[name].filter((duration) => duration >= now),
        ),
        name,
      ).toBe(true);
    }
  });

  const correlations = [
    { among: ['uniform', 'pert', 'normal', 'lognormal'], coefficient: 0.7 },
    { among: ['pert', 'triangular'], coefficient: -0.3 },
  ];
  const happened = { ...started(['uniform', 'pert', 'triangular']), 'normal.start': 1, 'uniform.end': 13 };
  const whole = shapes({ correlations });
  const all = columns(whole, 150_000);
  const agrees = (_, run) =>
    Math.abs(all.uniform[run] - 13) < 0.7 &&
    all.pert[run] >= 14 &&
    all.triangular[run] >= 14 &&
    all.normal[run] >= 13;

  function expectAgreement(drawn) {
    for (const name of ['pert', 'triangular', 'normal', 'lognormal'])
      expect(alike(drawn[name], all[name].filter(agrees)), name).toBe(true);
    expect(alike(drawn.lognormal, independent.lognormal)).toBe(false);
  }

  test('ended and running links bear on those that they are correlated with', () => {
    expectAgreement(columns(residualPlan(shapes({ correlations, progress: { now: 14, happened } })), 5000));
  });

  function imagined(now, count, doubt = 0) {
    const known = knownAtFirst(whole);
    const endOf = (name) => whole.events.indexOf(`${name}.end`);
    for (const name of ['pert', 'triangular', 'normal'])
      known.least[endOf(name)] = (now - happened[`${name}.start`]) * 1e6;
    [known.least[endOf('uniform')], known.most[endOf('uniform')]] = [(13 - doubt) * 1e6, (13 + doubt) * 1e6];
    const future = futuresOf(whole, describeLinks(whole))(known);
    return columns(whole, count, (run, outcome) => future(stream(2, run, 'policy'), outcome));
  }

  test('an imagined future does the same, and keeps what has ended', () => {
    const drawn = imagined(14, 5000);
    expectAgreement(drawn);
    expect(new Set(drawn.uniform)).toEqual(new Set([13]));
  });

  test('an end that is known only roughly is drawn within its range', () => {
    const drawn = imagined(14, 3000, 0.7);
    expectAgreement(drawn);
    expect(
      alike(
        drawn.uniform,
        all.uniform.filter((duration) => Math.abs(duration - 13) < 0.7),
      ),
    ).toBe(true);
  });

  test('a link past its max is imagined to end at once', () => {
    const { pert, triangular, normal, lognormal } = imagined(30, 20);
    expect(new Set([...pert, ...triangular, ...normal])).toEqual(new Set([30, 29]));
    expect(lognormal.every((duration) => duration >= 10 && duration <= 20)).toBe(true);
  });
});
