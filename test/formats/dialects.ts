/** Small files in the other tools' dialects, each with the oddities of that dialect. */

export const graphml = (body, keys = '') => `<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns/graphml">
<key id="NetworkType" for="graph"><desc>Kind</desc><default>CSTNU</default></key>
<key id="Type" for="edge"><default>normal</default></key><key id="Value" for="edge"><default> </default></key>${keys}
<graph edgedefault="directed">
${body.join('\n')}
</graph></graphml>`;

export const nodes = (...names) => names.map((name) => `<node id="${name}"/>`).join('');

export const edge = (from, to, data) =>
  `<edge source="${from}" target="${to}">${Object.entries(data)
    .map(([key, value]) => `<data key="${key}">${value}</data>`)
    .join('')}</edge>`;

export const labelledLink = [
  edge('A', 'C', { Type: 'contingent', LabeledValue: 'LC(C):1' }),
  edge('C', 'A', { Type: 'contingent', LabeledValue: 'UC(C):-5' }),
];

export const DIALECTS = {
  'old GraphML': graphml([
    nodes('Z', 'A', 'C', 'Ω'),
    edge('C', 'A', { Type: 'contingent', Value: -1 }),
    edge('A', 'C', { Type: 'contingent', Value: 5 }),
    edge('Ω', 'C', { Value: -2 }),
    edge('C', 'Ω', { Type: 'constraint', Value: '+7' }),
    edge('A', 'Z', { Value: 0 }),
    edge('A', 'Ω', {}),
  ]),

  'compiled GraphML': graphml([
    nodes('A', 'C', 'X', 'Y'),
    ...labelledLink,
    edge('X', 'A', { Type: 'requirement', Value: -1, LabeledValue: 'UC(C):-4' }),
    edge('Y', 'A', { Type: 'derived', LabeledValue: 'UC(C):-9' }),
  ]),

  PSTN: graphml([
    '<node id="A"><data key="LogNormalDistribution">ignored</data></node>',
    `<node id="C"><data key="LogNormalDistribution">
      LogNormalDistributionParameter[location=1,500000, scale=0,250000, shift=2]
    </data></node>`,
    ...labelledLink,
  ]),

  'plain text with waits': `# Nodes are in any order
# KIND OF NETWORK
STNU
# Num Time-Points
3
# Num Ordinary Edges
1
; a remark
# Time-Point Names
'A' C X${' '}
# Ordinary Edges
A 4 'X'
# Contingent Links
A 1 5 C
# Waits
X C:-4 A
`,

  'HEATlab STNU': `{"nodes": [{"node_id": 1}, {"node_id": 2}], "constraints": [
{"first_node": 0, "second_node": 1, "type": "stcu", "min_duration": -2.27, "max_duration": 50},
{"first_node": 1, "second_node": 2, "type": "stc", "min_duration": 1, "max_duration": "inf"},
{"first_node": 2, "second_node": 1, "type": "stc", "min_duration": -7, "max_duration": -3}]}`,

  'HEATlab PSTN': `{"num_agents": 1, "nodes": [
{"node_id": 1, "owner_id": 0, "min_domain": -Infinity, "max_domain": -0.0},
{"node_id": 2, "min_domain": -Infinity, "max_domain": Infinity}, {"node_id": 3}, {"node_id": 4}], "constraints": [
{"first_node": 1, "second_node": 2, "min_duration": -500, "max_duration": 16000, "distribution": {"type": "Empirical", "name": "N_4_3."}},
{"first_node": 2, "second_node": 3, "min_duration": "-inf", "max_duration": "inf", "distribution": {"name": "N_10_1"}},
{"first_node": 3, "second_node": 4, "min_duration": 1100, "max_duration": 2300, "distribution": {"name": "U_1.1_2.3"}}]}`,

  MIT: `{"instances": [{"trip": [
{"start_event_name": "a", "end_event_name": "b", "type": "uncontrollable_bounded", "properties": {"lb": 1, "ub": 2}},
{"start_event_name": "b", "end_event_name": "c", "type": "uncontrollable_probabilistic",
 "properties": {"distribution": {"type": "gaussian", "mean": 20, "variance": 4}}},
{"start_event_name": "c", "end_event_name": "d", "type": "uncontrollable_probabilistic",
 "properties": {"distribution": {"type": "uniform", "lb": 3, "ub": 4}}},
{"start_event_name": "a", "end_event_name": "d", "type": "controllable", "properties": {"lb": 0, "ub": 60.5}}]}]}`,

  'dc-checking, unnamed': `{"type": "TemporalNetwork", "name": "3f2b8c1e-0000-4000-8000-123456789abc", "constraints": [
{"type": "SimpleContingentTemporalConstraint", "name": "3f2b8c1e-0000-4000-8000-123456789abd", "start": "e1", "end": "e2", "lb": 1, "ub": 5},
{"type": "SimpleTemporalConstraint", "name": "c", "start": "e2", "end": "e3", "lb": null, "ub": 2},
{"type": "SimpleTemporalConstraint", "name": "c", "start": "e1", "end": "e3", "lb": 0, "ub": null}]}`,

  'a German sheet': `sep=;
Frühstück, Woche 12;;;;;;
Unit: min;;;;;;
;;;;;;
Name;From;To;Min;Max;Contingent;Notes
backen;Ofen an;fertig;20,5;1h;WAHR;"zwei
Zeilen; ""heiß"""
;;;;;;
rufen;fertig;Gäste;-1,250;1.200,5;FALSCH;
`,
};
