/** The look that the report and the playground share. It is a string so that the report can carry it. */
export const SHARED_STYLE = `
:root {
  color-scheme: light dark;
  --page: light-dark(#fff, #16191e);
  --panel: light-dark(#f6f7f9, #1d2128);
  --rule: light-dark(#e0e3e8, #323843);
  --ink: light-dark(#1d232b, #e3e7ed);
  --dim: light-dark(#5b6573, #9ba5b3);
  --faint: light-dark(#aeb6c2, #596372);
  --decided: light-dark(#2b62b8, #7eaaf0);
  --nature: light-dark(#a86400, #e6ac4c);
  --good: light-dark(#19733f, #68ca8e);
  --bad: light-dark(#bf2c38, #ff8c93);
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

.chart { margin: 8px 0; padding: 0 14px 0 8px; container-type: inline-size; }
.chart > svg { display: block; width: 100%; }
.chart svg { overflow: visible; }
.rows { display: grid; grid-template-columns: fit-content(38%) minmax(0, 1fr); column-gap: 14px; padding-left: 0; }
.labels { min-width: 0; font-size: 13px; }
.labels div { line-height: var(--row); height: var(--row); overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.labels small { font-size: 11px; line-height: 1; }
.legend { display: flex; flex-wrap: wrap; gap: 4px 18px; margin: 6px 0; padding: 0; color: var(--dim); font-size: 12px; }
.legend li { display: flex; align-items: center; gap: 7px; }
.legend svg { overflow: visible; flex: none; }
svg text { fill: var(--ink); font-size: 12px; }
svg .tick { fill: var(--dim); font-size: 11px; text-anchor: middle; }
svg .caption { paint-order: stroke; stroke: var(--page); stroke-width: 4px; stroke-linejoin: round; }
svg .grid { stroke: var(--rule); }
svg .marker { stroke: var(--ink); stroke-dasharray: 3 3; }
svg .decided { fill: var(--decided); }
svg .nature { fill: url(#stripes); }
svg .event { fill: var(--ink); }
svg .bad { fill: var(--bad); }
svg .band { fill: var(--faint); }
svg .band.inner { fill: color-mix(in srgb, var(--faint) 55%, var(--page)); }
svg .bin { fill: var(--decided); stroke: var(--page); stroke-width: 0.75; }
@container (max-width: 440px) { svg .minor, .labels small { display: none; } }
`;
