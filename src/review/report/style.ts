const colours = `
:root { --page: #f5f6f8; --card: #fff; --text: #1a202b; --minor: #535d6e; --line: #d8dce3; --edge: #768093;
  --focus: #1558c0; --good: #11663a; --good-fill: #e4f4ea; --bad: #ab1c1c; --bad-fill: #fdeaea;
  --caution: #7a4e00; --caution-fill: #fdf2d6; --neutral: #454f60; --neutral-fill: #eceef2; }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #101319; --card: #191e27; --text: #e6e9ef; --minor: #a3adbd; --line: #313947; --edge: #7b8699;
    --focus: #86b6ff; --good: #74d69d; --good-fill: #132d20; --bad: #ff9d96; --bad-fill: #3a1a1b;
    --caution: #f0c566; --caution-fill: #33290f; --neutral: #bcc4d2; --neutral-fill: #272e3a; }
}`;

const frame = `
* { box-sizing: border-box; }
html { font: 93.75%/1.45 system-ui, "Segoe UI", Roboto, Helvetica, Arial, sans-serif; -webkit-text-size-adjust: 100%; }
body { max-width: 78rem; margin: 0 auto; padding: 1.5rem; background: var(--page); color: var(--text); overflow-wrap: anywhere; }
h1, h2, h3, p, ul, ol, dl, dd { margin: 0; padding: 0; }
h2 { font-size: 1.2rem; }
h3 { font-size: 1rem; }
h2 span, nav span { color: var(--minor); font-weight: 400; margin-left: .2em; }
code { unicode-bidi: isolate; }
code, :is(.code, .removed, .added) bdi { font: .87rem/1.5 ui-monospace, "SF Mono", Consolas, "DejaVu Sans Mono", monospace; }
:focus-visible { outline: 3px solid var(--focus); outline-offset: 2px; }
main { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 1rem; }
section, header { background: var(--card); border: 1px solid var(--line); border-radius: .6rem; }
section { grid-column: span 2; padding: 1.1rem 1.4rem 1.3rem; }
section > * + * { margin-top: .75rem; }
section > * + h3 { margin-top: 1.3rem; }
section > h2 + h3 { margin-top: .75rem; }
section.half { grid-column: span 1; }
nav ul { display: flex; flex-wrap: wrap; gap: 0 .4rem; margin: .6rem 0; list-style: none; }
nav a { display: block; padding: .5rem .7rem; color: var(--focus); font-weight: 600; text-decoration: none; }
nav a:hover { text-decoration: underline; }
a { color: var(--focus); }
section:focus-visible { outline-offset: -3px; }
footer { margin: 1rem .2rem; }
dl { display: grid; grid-template-columns: 6.5rem minmax(0, 1fr); gap: .3rem 1rem; align-items: baseline; }
dt { color: var(--minor); }
dd > div + div { margin-top: .25rem; }
dd ul, .note ul { padding-left: 1.3rem; }
dd, td, .chain li > *, .subject { overflow: clip; }
bdi, code { white-space: pre-wrap; }
.minor, footer { color: var(--minor); font-size: .87rem; }
.strong { font-weight: 600; }
.good, .bad, .caution, .neutral { width: fit-content; padding: .05rem .55rem; border-radius: .7rem; font-size: .83rem; font-weight: 600; }
.good { color: var(--good); background: var(--good-fill); }
.bad { color: var(--bad); background: var(--bad-fill); }
.caution { color: var(--caution); background: var(--caution-fill); }
.neutral { color: var(--neutral); background: var(--neutral-fill); }
.note { padding: .5rem .8rem; border-left: 4px solid var(--caution); background: var(--caution-fill); }`;

const verdict = `
header { overflow: hidden; }
header.verified { --tone: var(--good); --fill: var(--good-fill); }
header.failed { --tone: var(--bad); --fill: var(--bad-fill); }
header.not-verified { --tone: var(--caution); --fill: var(--caution-fill); }
.verdict { padding: 1.2rem 1.4rem; background: var(--fill); border-top: 6px solid var(--tone); }
.verdict > * + * { margin-top: .4rem; }
.verdict ul { padding-left: 1.2rem; }
.verdict .note { background: var(--card); }
h1 { display: flex; align-items: center; gap: .6rem; color: var(--tone); font-size: 2rem; line-height: 1.2; }
h1 svg { flex: none; fill: none; stroke: currentColor; stroke-width: 2.2; stroke-linecap: round; stroke-linejoin: round; }
.about { padding: 1.1rem 1.4rem 1.3rem; }
.columns { display: flex; flex-wrap: wrap; gap: .3rem 2.5rem; }
.columns dl { flex: 1 1 24rem; align-content: start; }
.columns dl:first-child { flex: 0 1 43.2rem; }
.subject { margin-bottom: .6rem; font-size: 1.2rem; font-weight: 600; }`;

const drawings = `
.chain, .timeline { list-style: none; }
.chain li { position: relative; padding: 0 0 .9rem 1.7rem; }
.chain li:last-child { padding-bottom: 0; }
.chain li::before { content: ""; position: absolute; left: 0; top: .15rem; width: .95rem; height: .95rem; box-sizing: border-box;
  border: 2px solid var(--good); border-radius: 50%; background: var(--good); }
.chain li:not(:last-child)::after { content: ""; position: absolute; left: calc(.475rem - 1px); top: 1.1rem; bottom: -.15rem;
  border-left: 2px solid var(--good); }
.chain.claimed li::before { border-color: var(--edge); background: none; }
.chain.claimed li::after { border-left: 0; }
.chain.claimed li.linked::after { border-left: 2px dashed var(--edge); }
.chain code { font-size: .8rem; }
.timeline li + li { margin-top: .9rem; }
.timeline svg { display: block; overflow: visible; }
.period { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; gap: 0 1rem; }
.good-period { --tone: var(--good); --fill: var(--good-fill); }
.bad-period { --tone: var(--bad); --fill: var(--bad-fill); }
.neutral-period { --tone: var(--edge); --fill: var(--neutral-fill); }
.track { fill: var(--line); }
.bar { fill: var(--tone); }
.claimed .bar { fill: var(--fill); stroke: var(--tone); stroke-width: 1.5; stroke-dasharray: 4 3; }
.now { stroke: var(--text); stroke-width: 2; }`;

const tables = `
table { width: 100%; border-collapse: collapse; table-layout: fixed; }
th, td { padding: .5rem 1rem .5rem 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
th:last-child, td:last-child { padding-right: 0; }
th { color: var(--minor); font-size: .87rem; border-bottom-color: var(--edge); }
td b { color: var(--minor); font-size: .83rem; font-weight: 400; }
.brief { display: inline-block; margin-right: 1rem; }
td > div + div { margin-top: .1rem; }
.removed, .added { padding: .1rem .5rem; border-left: 3px solid; }
.removed { border-color: var(--bad); background: var(--bad-fill); }
.added { border-color: var(--good); background: var(--good-fill); }
.removed b { color: var(--bad); }
.added b { color: var(--good); }
:is(.boot, .comparisons) tr:has(.bad) { background: var(--bad-fill); }
:is(.boot, .comparisons) tr .bad { outline: 1px solid; }
:is(.boot, .comparisons, .environments) :is(th, td):first-child { padding-left: .5rem; }
th[data-label=Outcome], th[data-label=Event] { width: 9rem; }
th[data-label=References], .comparisons th[data-label=Item] { width: 22%; }
.comparisons td:last-child { padding-right: 1rem; }
span:is(.good, .bad, .caution) { display: inline-block; }
th[data-label=Digests] { width: 50%; }
.environments th[data-label=Environment] { width: 42%; }
:is(.code, .removed, .added) b + bdi { display: inline-block; max-width: 100%; }
th[data-label=Severity] { width: 6.5rem; }
th[data-label=Change], th[data-label=Alert], th[data-label=Code] { width: 10.5rem; }
th[data-label=Where], .changes th[data-label=Item] { width: 25%; }
.tags th[data-label=Tag] { width: 30%; }
th[data-label=Holds] { width: 18%; }
.values th[data-label=Value] { width: 49%; }
.values th[data-label=Tag] { width: 14%; }
.controls { display: none; flex-wrap: wrap; gap: .6rem .8rem; }
.controls div { flex: 1 1 9rem; min-width: 0; }
.controls .wide { flex: 3 1 18rem; }
label { display: block; margin-bottom: .2rem; color: var(--minor); font-size: .87rem; }
input, select, button { height: 2.6rem; padding: 0 .7rem; border: 1px solid var(--edge); border-radius: .4rem;
  background: var(--card); color: inherit; font: inherit; }
input, select { width: 100%; text-overflow: ellipsis; }
::placeholder { color: var(--minor); }
button { padding: 0 1.2rem; cursor: pointer; }
.more { margin-top: .8rem; }
.position { display: flex; flex-wrap: wrap; gap: 0 1rem; justify-content: space-between; align-items: center; }
.pager:not([hidden]) { display: flex; flex-wrap: wrap; gap: .3rem; align-items: center; margin: .5rem 0; white-space: nowrap; }
.pager label, .pages { margin: 0; color: var(--minor); font-size: .87rem; }
.pager button, .pager input { height: 2.2rem; padding: 0 .45rem; }
.pager input { width: 4rem; color: var(--text); }
.pager [aria-disabled=true] { border-color: var(--line); color: var(--minor); cursor: default; }
.copy { position: relative; width: 1.6rem; height: 1.6rem; margin: -.3rem 0; padding: 0; border: 0; background: none;
  color: var(--minor); vertical-align: middle; user-select: none; }
.copy:hover { color: var(--focus); }
.copy:focus-visible { outline-offset: -3px; }
.copy::before, .copy::after { content: ""; position: absolute; left: .65rem; top: .58rem; width: .6rem; height: .66rem;
  box-sizing: border-box; border: 1.5px solid; border-radius: 2px; }
.copy::before { left: .42rem; top: .35rem; border-width: 1.5px 0 0 1.5px; }
.copy.done::before { display: none; }
.copy.done::after { left: .6rem; top: .3rem; width: .45rem; height: .8rem; border-width: 0 2px 2px 0; border-radius: 0;
  color: var(--good); rotate: 45deg; }
.copy-notice { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
.status, .cut { margin: .6rem 0 .2rem; color: var(--minor); font-size: .87rem; }
.cut { color: var(--text); font-weight: 600; }
@media screen { .live .controls { display: flex; } .live .later, .live .cut { display: none; } }`;

const phone = `
@media screen and (max-width: 60rem) { section.half { grid-column: span 2; } }
@media screen and (max-width: 44rem) {
  body { padding: .6rem; }
  section, .verdict, .about { padding: .9rem; }
  h1 { font-size: 1.6rem; }
  dl, table, tbody, tr, td { display: block; }
  dt { margin-top: .5rem; font-size: .87rem; }
  thead { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
  tr { padding: .6rem 0; border-top: 1px solid var(--edge); }
  td { padding: .15rem 0; border: 0; }
  :is(.boot, .comparisons, .environments) td { padding-inline: .5rem; }
  .boot td:first-child > div { display: inline-block; margin-right: .6rem; }
  td:empty { display: none; }
  td:is([data-label=Severity], [data-label=Code]) { display: inline-block; margin-right: .6rem; vertical-align: baseline; }
  td:is([data-label=Before], [data-label=After], [data-label=Holds], [data-label=Expected], [data-label=Actual])::before, .values td[data-label=Tag]::before {
    display: block; content: attr(data-label); color: var(--minor); font-size: .72rem; letter-spacing: .04em; text-transform: uppercase; }
  input, select { font-size: 16px; }
}`;

const print = `
@page { margin: 14mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
@media print {
  html { font-size: 9pt; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
  body { max-width: none; padding: 0; background: none; }
  nav, button, .pager:not([hidden]), .status span { display: none; }
  main { display: block; }
  section { margin-top: 1.4rem; padding: 0; border: 0; }
  tr, .chain li, .timeline li, dl, header { break-inside: avoid; }
  h2, h3, h2 + p, .status, .cut { break-after: avoid; }
}`;

export const styleSheet = [colours, frame, verdict, drawings, tables, phone, print].join("");
