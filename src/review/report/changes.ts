import type { Manifest } from "../../manifest/manifest.js";
import type { Alert, Change } from "../diff/changes.js";
import { diffManifests } from "../diff/diff-manifests.js";
import { flattened } from "../diff/flattened.js";
import { type DistinctValues, itemOf } from "./distinct-values.js";
import type { Judgement } from "./judgement.js";
import { counted, html, type MarkupPart } from "./markup.js";
import { code, facts, linkTo, name, type Section } from "./page.js";
import { keyIdText } from "./signer.js";
import { type Line, type Row, tableOf } from "./table.js";
import { keyDigestOf, type TrustedSigner } from "./trusted-path.js";
import { fieldLine, itemLines } from "./values.js";
import { drawCauses, verdictWords } from "./verdict.js";

export function changesSection(
  manifest: Manifest,
  trusted: readonly TrustedSigner[],
  values: DistinctValues,
  old: Judgement,
): Section {
  const section = { id: "changes", title: "Changes" };
  if (old.verdict === "failed") {
    const refusal = html`<div class="note"><p>Nothing is used from a file that fails, so the two were not compared.</p>
      ${drawCauses(old.findings)}</div>`;
    const caution = html`The earlier file, ${name(old.file)}, failed verification, so no changes are shown.`;
    return { ...section, caution, count: "not compared", body: [drawEarlier(old), refusal] };
  }
  const differences = diffManifests(flattened(old.manifest), flattened(manifest));
  const alerts = eachOnce(differences.alerts.map(alertRow));
  const alertedFirst = differences.changes.toSorted(
    (a, b) => Math.sign(b.alerts.length) - Math.sign(a.alerts.length),
  );
  const changes = eachOnce(
    alertedFirst.map((change) => changeRow(change, values.alternativesOf(itemOf(change)), manifest)),
  );
  const hasSigner = differences.changes.some(({ kind }) => kind === "signer");
  const alerted = alerts.length > 0 && counted(alerts.length, "alert");
  // The names that are compared below are the files' own claims, and may be the same under another key.
  const otherKey =
    keysOf(trusted) !== keysOf(old.trusted) &&
    html`The earlier file, ${name(old.file)}, was not signed with the same key. `;
  const raised =
    alerted &&
    html`The changes since ${name(old.file)} raise ${alerted}. See ${linkTo("changes", "Changes")}.`;
  return {
    ...section,
    count: (changes.length > 0 ? counted(changes.length) : "none") + (alerted ? `, with ${alerted}` : ""),
    caution: (otherKey || raised) && [otherKey, raised],
    body: [
      drawEarlier(old),
      otherKey && html`<p class="note">${otherKey}</p>`,
      drawDifferences(changes, alerts, hasSigner),
    ],
  };
}

function keysOf(signers: readonly TrustedSigner[]): string {
  return [...new Set(signers.map(({ grounds }) => keyDigestOf(grounds.signerKey)))].sort().join();
}

function drawEarlier(old: Judgement): MarkupPart {
  const tone = { verified: "good", failed: "bad", "not-verified": "caution" }[old.verdict];
  const warnings = old.findings.filter(({ severity }) => severity === "warning").length;
  return facts([
    ["Earlier file", html`${name(old.file)} <span class="${tone}">${verdictWords[old.verdict]}</span>`],
    ["SHA-256", code(old.sha256)],
    ["Signed by", old.verdict === "verified" && name(old.manifest.signedBy)],
    ["File checks", warnings > 0 && `${counted(warnings, "warning")}, which a report on that file lists`],
  ]);
}

function drawDifferences(changes: Row[], alerts: Row[], hasSigner: boolean): MarkupPart {
  const columns = ["Change", "Item", "Before", "After"];
  const filters = ["Change", "Kind", "Alert", "Environment"];
  return [
    alerts.length > 0 &&
      html`<h3 id="alerts-title">Look at these first</h3>${tableOf({
        id: "alerts",
        rowsAre: "alerts",
        columns: ["Alert", "What happened"],
        filters: ["Alert"],
        rows: alerts,
      })}<h3>All changes</h3>`,
    hasSigner && html`<p class="minor">Signers are compared as the files name them.</p>`,
    changes.length === 0
      ? html`<p>The two mean the same. Order, generation and tag ids are no difference.</p>`
      : tableOf({ id: "changes", rowsAre: "changes", columns, filters, rows: changes }),
  ];
}

function alertRow({ code, message }: Alert): Row {
  return { cells: [[[code, "bad"]], [[message, "plain"]]], choices: [[code]] };
}

function eachOnce(rows: readonly Row[]): Row[] {
  return [...new Map(rows.map((row) => [JSON.stringify(row.cells), row])).values()];
}

/** `alternatives` is the number of states that the newer manifest allows the item, if there are several. */
function changeRow(
  { change, kind, environment, key, name, fields, alerts }: Change,
  alternatives: number | undefined,
  manifest: Manifest,
): Row {
  const side = (which: "old" | "new"): Line[] =>
    fields.flatMap((one): Line[] => {
      const { field, [which]: value } = one;
      if (value === undefined) return [];
      const text = kind === "signer" && field === "key-id" ? keyIdText(value, manifest) : value;
      // A field may have other values that stay, so one that is on one side alone did not replace "nothing".
      const isMember = one.old === undefined || one.new === undefined || field.startsWith("digests.");
      if (change !== "changed" || !isMember) return [fieldLine(field, text)];
      const style = which === "old" ? "removed" : "added";
      return [[text, style, `${style} ${field}`]];
    });
  const notes = [
    kind,
    alternatives && `${change === "removed" ? "the item still has" : "one of"} ${alternatives} alternatives`,
    fields.some(({ field }) => field === "together") &&
      "Each line is one alternative: values that must be met together",
  ];
  return {
    cells: [
      [[change, "neutral"], ...alerts.map((alert): Line => [alert, "bad"])],
      [
        ...itemLines(key, name),
        ...(environment ? [[environment, "plain"] as const] : []),
        ...notes.flatMap((note): Line[] => (note ? [[note, "minor"]] : [])),
      ],
      side("old"),
      side("new"),
    ],
    choices: [[change], [kind], alerts.length > 0 ? alerts : ["none"], [environment || "(none)"]],
  };
}
