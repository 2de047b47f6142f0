import { describe, expect, test } from 'vitest';
import { writeGraphml } from '../../src/formats/cstnu/write.js';
import { formatPlan } from '../../src/formats/format-plan.js';
import { parsePlan } from '../../src/formats/parse-plan.js';
import { check } from '../../src/pipeline/check.js';
import { DIALECTS, edge, graphml, labelledLink, nodes } from './dialects.js';
import { refusal, shapeOf } from './samples.js';

const read = (dialect) => parsePlan(DIALECTS[dialect]);

test.each([
  ['old GraphML', ['A C 1 5 link', 'C Ω 2 7']],
  ['compiled GraphML', ['A C 1 5 link', 'A X 1 Infinity', 'X C -Infinity 1', 'Y C -Infinity 0']],
  ['plain text with waits', ['A C 1 5 link', 'A X -Infinity 4', 'X C -Infinity 1']],
  ['HEATlab STNU', ['0 1 0 50 link', '1 2 1 Infinity', '2 1 -7 -3']],
  [
    'HEATlab PSTN',
    ['1 2 0 16000 link', '2 3 6709.473269 13290.526731 link', '3 4 1100 2300 link', '0 1 -Infinity 0'],
  ],
  ['MIT', ['a b 1000 2000 link', 'b c 13418.946537 26581.053463 link', 'c d 3000 4000 link', 'a d 0 60500']],
  ['dc-checking, unnamed', ['e1 e2 1 5 link', 'e2 e3 -Infinity 2', 'e1 e3 0 Infinity']],
  ['a German sheet', ['Ofen an fertig 20.5 60 link', 'fertig Gäste -1.25 1200.5']],
])('reads %s', (dialect, shape) => {
  expect(shapeOf(read(dialect))).toEqual(shape);
});

describe('CSTNU Tool', () => {
  test('only Z is an origin', () => {
    const verdict = (name) => check(parsePlan(graphml([nodes(name, 'X'), edge(name, 'X', { Value: -1 })])));
    expect([verdict('Z').controllable, verdict('O').controllable]).toEqual([false, true]);
  });

  test('keeps the negative self-loops, parallel edges and decimals that the tool does not', () => {
    const edges = [
      edge('A', 'A', { Value: -1 }),
      edge('A', 'B', { Value: 1.5 }),
      edge('A', 'B', { Value: 3 }),
    ];
    expect(shapeOf(parsePlan(graphml([nodes('A', 'B'), ...edges])))).toEqual([
      'A A -Infinity -1',
      'A B -Infinity 1.5',
      'A B -Infinity 3',
    ]);
  });

  test('a PSTN link has the distribution of its end, decimal commas or not', () => {
    expect(read('PSTN').constraints[0].distribution).toEqual({
      type: 'lognormal',
      mu: 1.5,
      sigma: 0.25,
      shift: 2,
    });
  });

  test('a written wait reads back as the same requirement', () => {
    const plan = parsePlan(
      'events: [A, C, X]\nconstraints: [{ from: A, to: C, min: 1, max: 5, contingent: true }]',
    );
    const { text } = writeGraphml(plan, [{ event: 'X', link: 0, after: 4 * plan.network.min[0] }]);
    expect(text).toContain('UC(C):-4<');
    expect(shapeOf(parsePlan(text))).toEqual(['A C 1 5 link', 'X C -Infinity 1']);
  });

  test('written files have one edge for each pair, whole numbers, and a start for each link', () => {
    const plan = parsePlan(
      'from,to,min,max,contingent\nA,B,1,2.5,yes\nA,C,1,2,yes\nA,B,0,2\nB,B,1,1\n<&>,A,0',
    );
    const { text } = formatPlan(plan, 'graphml');
    const pairs = text.match(/source=".*?" target=".*?"/g);
    const starts = [...text.matchAll(/source="(.*?)".*LC\(/g)].map(([, start]) => start);
    expect(new Set(pairs).size).toBe(pairs.length);
    expect(starts).toEqual(['A', 'A_same']);
    expect(text).toContain('UC(B):-25<');
    expect(formatPlan(plan, 'plain').text).not.toMatch(/[<&>]/);
  });

  test('warns of weights that overflow the tool', () => {
    const { warnings } = formatPlan(parsePlan('from,to,max\na,b,2e9'), 'graphml');
    expect(warnings).toEqual([expect.stringContaining('will refuse this file')]);
  });

  const two = nodes('A', 'C');
  test.each([
    [
      [two, labelledLink[0]],
      'plan:7: a contingent link is two contingent edges, and the one from "C" to "A" is missing',
    ],
    [
      [two, labelledLink[0], edge('C', 'A', { Type: 'contingent', Value: -2, LabeledValue: 'UC(C):-5' })],
      'two values for its min',
    ],
    [[two, edge('A', 'c', { Value: 1 })], 'plan:7: unknown node "c"; did you mean "C"?'],
    [[two, edge('A', 'C', { Type: 'soft', Value: 1 })], 'plan:7: unknown edge type "soft"'],
    [[two, edge('A', 'C', { LabeledValue: 'UC(C):-1' })], 'plan:7: this wait needs a contingent link'],
    [[two, edge('A', 'C', { LabeledValue: 'wait' })], 'plan:7: "LabeledValue" is "wait"'],
    [[two, edge('A', 'C', { LabeledValues: '{(1, p) }' })], 'conditional network'],
    [['<data key="NetworkType">CSTNU</data>', two], 'conditional network (CSTNU)'],
    [[two, edge('A', 'C', { weight: 1 })], 'no edge has a "Value"'],
    [[two, edge('A', 'C', { Value: '1</data><data key="Value">2' })], 'plan:7: "Value" is given twice'],
    [[two, '<data>1</data>'], 'plan:7: this data has no "key"'],
    [[two, '<key/>'], 'plan:7: this key has no "id"'],
    [[two, two], 'plan:7: node "A" is declared twice'],
    [[two, '<desc>'], 'plan:8: not valid XML'],
  ])('refuses %j', (body, message) => {
    expect(refusal(graphml(body))).toContain(message);
  });

  test("an edge's own direction overrides its graph's, and an undirected edge is refused", () => {
    const file = (graph, own) =>
      graphml([two, edge('A', 'C', { Value: 5 }).replace('<edge', `<edge ${own}`)]).replace(
        'edgedefault="directed"',
        `edgedefault="${graph}"`,
      );
    expect(refusal(file('undirected', ''))).toContain('plan:5: the graph is undirected');
    expect(refusal(file('directed', 'directed="false"'))).toContain('plan:7: this edge is undirected');
    expect(refusal(file('directed', 'directed="0"'))).toContain('plan:7: this edge is undirected');
    expect(shapeOf(parsePlan(file('undirected', 'directed="true"')))).toEqual(['A C -Infinity 5']);
  });

  test.each([
    ['for="node"', 'A C 5 Infinity'],
    ['for="graph"', 'A C 5 Infinity'],
    ['for="edge"', 'A C 5 7'],
    ['for="all"', 'A C 5 7'],
    ['', 'A C 5 7'],
  ])('a default whose key has %j gives %s', (scope, shape) => {
    const key = `<key id="d1" ${scope} attr.name="Value"><default>7</default></key>`;
    const text = graphml([two, edge('A', 'C', {}), edge('C', 'A', { Value: -5 })], key);
    expect(shapeOf(parsePlan(text))).toEqual([shape]);
  });

  test('plain text names a short line, and warns of missing ones', () => {
    const text = DIALECTS['plain text with waits'];
    expect(refusal(text.replace('A 1 5 C', 'A 1 C'))).toBe(
      'plan:14: expected FROM MIN MAX TO, but found "A 1 C"',
    );
    expect(parsePlan(text.replace("A 4 'X'", '')).warnings).toEqual([expect.stringContaining('but holds 0')]);
  });
});

describe('HEATlab', () => {
  test('event 0 is no origin, and a negative link is raised with a warning', () => {
    const { origin, warnings } = read('HEATlab STNU');
    expect([origin, warnings]).toEqual([
      undefined,
      ['line 2: the min of the uncertain duration "0 to 1", -2.27, is raised to 0'],
    ]);
  });

  test('a normal distribution is in seconds, and not truncated', () => {
    expect(read('HEATlab PSTN').constraints[0].distribution).toEqual({
      type: 'normal',
      mean: 4000,
      sd: 3000,
      truncate: false,
    });
  });

  test('warns of a uniform distribution that reaches past its bounds', () => {
    const file = (name) =>
      `{"nodes": [{"node_id": 1}], "constraints": [{"first_node": 0, "second_node": 1, "min_duration": 2000, "max_duration": 4000, "distribution": {"name": "${name}"}}]}`;
    for (const name of ['U_1_9', 'U_1_3', 'U_3_9'])
      expect(parsePlan(file(name)).warnings).toEqual([
        expect.stringContaining('past the bounds of its uncertain duration'),
      ]);
    for (const name of ['U_2_4', 'U_2.5_3', 'U_2000_4000'])
      expect(parsePlan(file(name)).warnings).toEqual([]);
    expect(refusal(file('U_5_9'))).toContain('all outside the bounds of its uncertain duration');
  });

  test('written nodes have the owner and the domain that DREAM needs, and the plan is the same', () => {
    for (const [plan, min_domain] of [
      [read('old GraphML'), 0],
      [read('HEATlab STNU'), '-inf'],
    ]) {
      const { text } = formatPlan(plan, 'heatlab');
      for (const node of JSON.parse(text).nodes)
        expect(node).toMatchObject({ owner_id: 0, min_domain, max_domain: 'inf' });
      expect(parsePlan(text).events).toEqual(plan.events);
    }
  });

  test('Infinity in a string stays text', () => {
    expect(parsePlan('{"events": ["a \\" Infinity", "-Infinity"]}').events).toEqual([
      'a " Infinity',
      '-Infinity',
    ]);
  });

  test.each([
    ['"second_node": 2', '"second_node": 9', 'plan:3: "second_node" is 9, which is not among the nodes'],
    [
      '"type": "stcu"',
      '"distribution": {"name": "N_1e17_1"}',
      'its mean is 100000000000000000000, and a number must',
    ],
    ['"stcu"', '"soft"', 'plan:2: unknown constraint type "soft"'],
    ['"max_duration": 50', '"max": 50', 'plan:2: a constraint needs "max_duration"'],
  ])('refuses a file with %s changed to %s', (old, typed, message) => {
    expect(refusal(DIALECTS['HEATlab STNU'].replace(old, typed))).toContain(message);
  });
});

test("dc-checking's UUIDs and repeated names give way to readable ones", () => {
  const plan = read('dc-checking, unnamed');
  expect([plan.name, ...plan.constraints.map(({ name }) => name)]).toEqual([
    undefined,
    'e1 to e2',
    'c',
    'e1 to e3',
  ]);
});
