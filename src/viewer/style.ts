/** What the inspector adds to the report's style sheet. */
export const viewerStyle = `
.inspector { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1rem; align-items: start; }
.inspector [hidden] { display: none; }
#inputs { padding: 1rem; background: var(--card); border: 1px solid var(--line); border-radius: .6rem; }
#inputs > * + *, .group > * + * { margin-top: .7rem; }
#inputs .product { font-size: 1.2rem; font-weight: 600; }
#inputs .product + p { margin-top: .1rem; }
#inputs label { color: var(--text); }
#inputs label code { color: var(--minor); font-size: .76rem; white-space: nowrap; }
#inputs button { margin: 0; padding: 0 .7rem; }
#inputs button:disabled { color: var(--minor); border-color: var(--line); cursor: default; }
#inputs .actions { display: flex; flex-wrap: wrap; gap: .5rem; }
#inputs .actions button { flex: 1 1 auto; }
.group { border-top: 1px solid var(--line); }
.group:last-child { border-bottom: 1px solid var(--line); }
.group[open] { padding-bottom: .9rem; }
.group > summary { padding: .6rem 0; font-weight: 600; cursor: pointer; }
.group > summary + * { margin-top: 0; }
.group > summary span { color: var(--focus); font-size: .87rem; font-weight: 400; }
.slot ul { list-style: none; }
.slot li { display: flex; align-items: center; gap: .5rem; margin-bottom: .35rem; padding-left: .7rem; border-radius: .4rem; background: var(--neutral-fill); }
.slot li bdi { flex: 1; min-width: 0; padding: .3rem 0; font-weight: 600; }
#inputs .slot li button { flex: none; border: 0; background: none; color: var(--focus); font-size: .87rem; }
.chooser { position: relative; padding: .55rem .7rem; border: 1px dashed var(--edge); border-radius: .4rem; color: var(--focus); }
.chooser input { position: absolute; inset: 0; height: 100%; opacity: 0; cursor: pointer; }
.chooser:has(:focus-visible) { outline: 3px solid var(--focus); outline-offset: 2px; }
.chooser:hover, .aimed .chooser { border-style: solid; border-color: var(--focus); background: var(--neutral-fill); }
.switch { display: flex; gap: .5rem; margin-bottom: 0; }
.switch input { flex: none; width: 1.2rem; height: 1.2rem; margin: 0; }
#problems:not(:empty) { margin-bottom: 1rem; padding: .8rem 1rem; border-left: 4px solid var(--bad); background: var(--bad-fill); }
#problems p { color: var(--bad); font-weight: 600; }
#problems ul { margin: .3rem 0; list-style: none; }
#activity { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
#activity progress { display: none; width: 100%; margin-top: .6rem; accent-color: var(--focus); }
[data-state=working] #activity { position: static; width: auto; height: auto; clip-path: none; padding: 1.4rem;
  background: var(--card); border: 1px solid var(--line); border-radius: .6rem; }
[data-state=working] #activity progress { display: block; }
[data-state]:not([data-state=empty]) #welcome { display: none; }
.invitation { margin-bottom: 1rem; padding: clamp(1.5rem, 9vw, 8rem) 1.2rem; border: 2px dashed var(--edge); border-radius: .6rem; text-align: center; }
.invitation h1 { justify-content: center; color: var(--text); }
.invitation p { max-width: 38rem; margin: .8rem auto 0; color: var(--minor); }
#welcome pre { white-space: pre-wrap; }
#welcome summary { cursor: pointer; }
#files-checked th[data-label=Result] { width: 11rem; }
#files-checked th[data-label=File] { width: 36%; }
@media screen and (min-width: 76rem) {
  .inspector { grid-template-columns: 19rem minmax(0, 1fr); max-width: 98rem; }
}
@media print { html { color-scheme: light; } .inspector { display: block; } #inputs, #activity, #welcome details { display: none; } }`;
