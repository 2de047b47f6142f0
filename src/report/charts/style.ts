import { markup } from './markup.js';

/** Each colour for a light page, then for a dark one. A colour has one meaning wherever it is used. */
const COLOURS = {
  page: ['#fff', '#16191e'],
  panel: ['#f6f7f9', '#1d2128'],
  rule: ['#e0e3e8', '#323843'],
  ink: ['#1d232b', '#e3e7ed'],
  dim: ['#5b6573', '#9ba5b3'],
  faint: ['#aeb6c2', '#596372'],
  decided: ['#2b62b8', '#7eaaf0'],
  nature: ['#a86400', '#e6ac4c'],
  good: ['#19733f', '#68ca8e'],
  bad: ['#bf2c38', '#ff8c93'],
  critical: ['#5b2fa3', '#c4a5ff'],
  'policy-1': ['#1d232b', '#e3e7ed'],
  'policy-2': ['#008b9a', '#4fd0de'],
  'policy-3': ['#c8479c', '#f08fd0'],
  'policy-4': ['#7d8a00', '#c3d14f'],
} as const;

type Colour = keyof typeof COLOURS;

/** Each policy's colour and dashes. */
export const SERIES = ['none', '9 5', '2 5', '12 4 2 4', '5 9', '16 5', '1 8', '6 3 1 3'].map(
  (dashes, place) => [`policy-${(place % 4) + 1}` as Colour, dashes] as const,
);

const chartRules = (colour: (name: Colour) => string): string => `
.plot text { fill: ${colour('ink')}; font-size: 12px; }
.plot .dim { fill: ${colour('dim')}; }
.plot .strong { font-weight: 600; }
.plot .halo { paint-order: stroke; stroke: ${colour('page')}; stroke-width: 4px; stroke-linejoin: round; }
.plot .grid { stroke: ${colour('rule')}; }
.plot .day-off { fill: ${colour('panel')}; shape-rendering: crispEdges; }
.plot .planned { stroke: ${colour('decided')}; stroke-width: 1.5; }
.plot .base { stroke: ${colour('faint')}; }
.plot .limit { stroke: ${colour('ink')}; stroke-width: 1.5; stroke-dasharray: 6 3; }
.plot .drop { stroke: ${colour('dim')}; }
.plot .whisker { stroke: ${colour('dim')}; stroke-width: 1.25; }
.plot .curve { fill: none; stroke: ${colour('ink')}; stroke-width: 2.25; stroke-linejoin: round; }
.plot .bin { fill: ${colour('faint')}; }
.plot .plain { fill: ${colour('dim')}; }
.plot .event { fill: ${colour('ink')}; }
.plot .bad { fill: ${colour('bad')}; }
.plot .decided { fill: ${colour('decided')}; }
.plot .nature { fill: url(#stripes); }
.plot .critical { fill: ${colour('critical')}; stroke: ${colour('critical')}; }
.plot .often { fill-opacity: 0.4; }
.plot .seldom, .plot .paper { fill: ${colour('page')}; }
.plot .series { fill: none; stroke-width: 2.5; stroke-linejoin: round; stroke-linecap: round; }
${SERIES.map(
  ([name, dashes], place) => `.plot .series-${place} { stroke: ${colour(name)}; stroke-dasharray: ${dashes}; }
.plot .fill-${place} { fill: ${colour(name)}; }`,
).join('\n')}
.stripe { fill: ${colour('nature')}; }
.stripe-gap { fill: ${colour('page')}; opacity: 0.6; }
`;

/** Stripes tell nature's bars from the dispatcher's without colour. */
export const stripes = markup`<pattern id="stripes" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect class="stripe" width="6" height="6"/><rect class="stripe-gap" width="2" height="6"/></pattern>`;

/** Goes once in a page. */
export const PATTERNS = markup`<svg width="0" height="0" aria-hidden="true" style="position:absolute">${stripes}</svg>`;

/** In plain colours, since few programs that open an SVG file know of CSS variables. */
export const STANDALONE_STYLE = `${chartRules((name) => COLOURS[name][0])}
.plot { font-family: Inter, Helvetica, Arial, sans-serif; }
.plot .heading { font-size: 16px; font-weight: 600; }
`;

/** The look that the report and the playground share. It is a string so that the report can carry it. */
export const SHARED_STYLE = `
:root {
  color-scheme: light dark;
${Object.entries(COLOURS)
  .map(([name, [light, dark]]) => `  --${name}: light-dark(${light}, ${dark});`)
  .join('\n')}
  --mono: ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 14px/1.5 Inter, system-ui, sans-serif; overflow-wrap: anywhere; }
h1, h2, h3, h4, strong { font-weight: 600; }
h2 { font-size: 20px; margin: 0; }
h3 { font-size: 16px; margin: 28px 0 6px; padding-top: 20px; border-top: 1px solid var(--rule); }
h4 { font-size: 14px; margin: 22px 0 6px; }
p { margin: 6px 0; }
code { font: 12.5px/1.5 var(--mono); }
small, .note { color: var(--dim); font-size: 12.5px; }
:focus-visible { outline: 2px solid var(--decided); outline-offset: 2px; }
summary { cursor: pointer; }
details { margin: 10px 0; }
td code { user-select: all; }
.command { display: block; margin: 6px 0; padding: 8px 12px; border-radius: 6px; background: var(--panel); user-select: all; }
.headline strong { font-size: 16px; margin-right: 4px; }
.headline.good strong { color: var(--good); }
.headline.bad strong { color: var(--bad); }
.step { margin: 2px 0 2px 16px; }
.fixes { margin: 4px 0; padding-left: 20px; }

.table { overflow-x: auto; margin: 8px 0; }
table { border-collapse: collapse; width: 100%; font-size: 13px; overflow-wrap: break-word; }
th, td { padding: 4px 14px 4px 0; text-align: left; vertical-align: baseline; border-bottom: 1px solid var(--rule); }
th { color: var(--dim); font-weight: 500; font-size: 12px; white-space: nowrap; }
th.figure:first-child { width: 1%; }
.figure { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.stacks { container-type: inline-size; }
@container (max-width: 520px) {
  .stacks thead { display: none; }
  .stacks :is(table, tbody, tr) { display: block; }
  .stacks tr { padding: 6px 0; border-bottom: 1px solid var(--rule); }
  .stacks td { display: grid; grid-template-columns: 7.5em minmax(0, 1fr); padding: 1px 0; border: 0; text-align: left; white-space: normal; }
  .stacks td::before { content: attr(data-heading); color: var(--dim); }
}

.conclusion { margin: 16px 0; font-size: 16px; line-height: 1.6; }
.tiles { display: flex; flex-wrap: wrap; gap: 10px; margin: 16px 0; }
.tiles div { flex: 1 1 0; min-width: max-content; padding: 10px 12px; border: 1px solid var(--rule); border-radius: 8px; background: var(--panel); }
.tiles dt { color: var(--dim); font-size: 12.5px; }
.tiles dd { margin: 0; }
.tiles strong { display: block; font-size: 17px; }
.tiles small { display: block; line-height: 1.3; }
.tiles .good strong { color: var(--good); }
.tiles .bad strong { color: var(--bad); }

figure.plot { margin: 10px 0; container-type: inline-size; }
.plot > svg { display: block; width: 100%; max-width: 860px; overflow: visible; }
.plot > .narrow { display: none; max-width: 460px; }
@container (max-width: 600px) { .plot > .wide { display: none; } .plot > .narrow { display: block; } }
${chartRules((name) => `var(--${name})`)}
.legend { display: flex; flex-wrap: wrap; gap: 4px 18px; margin: 6px 0; padding: 0; color: var(--dim); font-size: 12px; }
.legend li { display: flex; align-items: center; gap: 7px; }
.legend svg { overflow: visible; flex: none; }
`;
