import { html, jsonBlock, Markup } from "../review/report/markup.js";
import { drawHead, policyHash } from "../review/report/page.js";
import { styleSheet } from "../review/report/style.js";
import { type FieldName, type FormField, fields, type Group, groups, isSlot } from "./fields.js";
import { viewerStyle } from "./style.js";

/** What the build makes for the page. */
export interface Bundles {
  readonly script: string;
  readonly worker: string;
  /** Of the packages in those two. */
  readonly licences: string;
}

export function drawViewer({ script, worker, licences }: Bundles): string {
  // The worker starts from a blob and inherits this policy. WebAssembly unpacks xz.
  const allowed = [
    `script-src ${policyHash(script)} 'wasm-unsafe-eval'`,
    "worker-src blob:",
    "trusted-types inspector",
  ];
  return html`<!doctype html>
    <html lang="en"><head>${drawHead("corimkit inspector", styleSheet + viewerStyle, allowed)}
    </head><body class="inspector">
    <aside id="inputs" aria-label="Inputs"><p class="product">corimkit inspector</p>
    <p class="minor">Nothing leaves this page. It works offline, and the browser is told to refuse it every request.</p>
    <noscript><p class="note">The inspector needs JavaScript. Without it, use <code>corimkit report</code>.</p></noscript>
    ${drawField("manifest")}
    <input id="paste-box" aria-label="Paste a manifest" placeholder="Or paste its text here" autocomplete="off">
    <div>${groups.map(drawGroup)}</div>
    <div class="actions"><button type="button" id="save-report" disabled>Save the report</button>
    <button type="button" id="clear-inputs">Start again</button></div></aside>
    <div id="outputs"><div id="problems" role="alert"></div>
    <div id="activity"><p role="status"></p><progress aria-label="Progress"></progress></div>
    ${welcome(licences)}<div id="shown-report"></div></div>
    <div id="worker-source" hidden>${jsonBlock(JSON.stringify(worker))}</div>
    <script>${new Markup(script)}</script>
    </body></html>\n`.source;
}

function welcome(licences: string): Markup {
  return html`<div id="welcome"><div class="invitation"><h1>Drop a manifest here</h1>
    <p>A CoRIM, CoMID, CoSWID or SWID tag, signed or not. You can also paste it, or choose its file.</p>
    <p>Then add a key or trust anchors to verify it, an earlier manifest to compare it with, evidence to appraise, or
    a file to see whether the manifest vouches for it.</p></div>
    <details class="minor"><summary>Licences</summary><p>corimkit is under Apache-2.0. This page also holds these packages:</p>
    <pre>${licences.split(/\r?\n/).map((line) => html`${line.replace(/[\t\f]/g, " ")}\n`)}</pre></details></div>`;
}

function drawGroup({ title, names }: Group): Markup {
  return html`<details class="group"><summary>${title} <span></span></summary>${names.map(drawField)}</details>`;
}

function drawField(name: FieldName): Markup {
  const { label, flag, takes, hint }: FormField = fields[name];
  const id = `give-${name}`;
  const words = html`${label}${flag && html` <code>--${flag}</code>`}`;
  const caption = html`<label for="${id}">${words}</label>`;
  if (isSlot(name)) {
    return html`<div class="slot" data-slot="${name}">${caption}<ul></ul>
      <div class="chooser"><input id="${id}" type="file"${takes === "files" && html` multiple`}>
      <span aria-hidden="true">Choose or drop ${takes === "files" ? "files" : "a file"}</span></div></div>`;
  }
  const common = html`id="${id}" data-setting="${name}" autocomplete="off"`;
  if (takes === "switch")
    return html`<label class="switch"><input type="checkbox" ${common}><span>${words}</span></label>`;
  if (typeof takes === "string")
    return html`<div>${caption}<input ${common} placeholder="${hint}" autocapitalize="off" spellcheck="false"></div>`;
  const options = takes.map((choice) => html`<option>${choice}</option>`);
  return html`<div>${caption}<select ${common}><option value="">default</option>${options}</select></div>`;
}
