import type { Appraisal, AppraisedEvidence } from "../../appraise/appraisal.js";
import type { Appraised } from "./appraised.js";
import { html, type Markup, type MarkupPart } from "./markup.js";
import { code, type Fact, facts, linkTo, name } from "./page.js";
import type { Shorten } from "./short-names.js";
import { type Banner, drawCauses, drawHeader, judgedAt, listOf, type Occasion } from "./verdict.js";

/** Green needs more than a pass: the evidence must be authentic, and every manifest verified. */
export function appraisalBanner({
  ok,
  evidence,
  manifests,
  environments,
}: Appraisal): Omit<Banner, "reason"> {
  if (!ok) {
    const statuses = new Set(environments.map(({ status }) => status));
    const isOpen = statuses.has("cannot-judge") && !statuses.has("mismatch");
    return { tone: "failed", words: isOpen ? "Cannot judge the evidence" : "Evidence fails" };
  }
  return evidence.signature === "verified" && manifests.every(({ signature }) => signature === "verified")
    ? { tone: "verified", words: "Evidence passes" }
    : { tone: "not-verified", words: "Evidence passes, but is not proven" };
}

/** The top of a page about evidence. */
export function drawAppraisalVerdict(appraised: Appraised, occasion: Occasion, shorten: Shorten): Markup {
  const { appraisal, sha256, log, manifestDigests } = appraised;
  const { ok, evidence, manifests, notChecked, findings } = appraisal;
  const reason = ok
    ? html`<p>It matches the reference values. ${linkTo("appraisal", "Appraisal")} sets each value beside the expected one.</p>`
    : drawCauses(findings, (message) => shorten(message).replace(/; see the list$/, ""));
  const unverified = manifests
    .filter(({ signature }) => signature !== "verified")
    .map(({ file }) => shorten(file));
  const cautions: MarkupPart[] = [
    ...occasion.cautions,
    (evidence.unverified || (ok && evidence.signature !== "verified")) &&
      "Nothing proves where the evidence came from, so anyone could have written it.",
    unverified.length > 0 &&
      html`Not verified, so anyone could have written the reference values: ${name(unverified.join(", "))}.`,
  ];
  const ofFiles: Fact[] = [
    ["SHA-256", code(sha256)],
    ["Content", appraised.evidence.format.description.replace(/^an? /, "")],
    ["Signature", signatureOf(evidence, shorten)],
    ["Log", log && html`${name(shorten(log.file))}<div>${code(log.sha256)}</div>`],
    ...manifests.map(({ file, signature, signedBy = "" }, index): Fact => {
      const state =
        signature === "verified"
          ? html`<span class="good">Verified</span> signed by ${name(shorten(signedBy))}`
          : html`<span class="caution">Not verified</span>`;
      return ["Manifest", html`${name(shorten(file))} ${state}<div>${code(manifestDigests[index])}</div>`];
    }),
  ];
  const ofJudgement: Fact[] = [
    ["Judged at", judgedAt(occasion)],
    ["Lifecycle", name(evidence.lifecycle)],
    ...Object.entries(evidence.facts ?? {}).map(([label, value]): Fact => [label, name(value)]),
    ["Not checked", listOf(notChecked.map(shorten))],
  ];
  return drawHeader(
    { ...appraisalBanner(appraisal), reason },
    cautions,
    html`<p class="subject">${name(shorten(evidence.file))}</p><div class="columns">${facts(ofFiles)}${facts(ofJudgement)}</div>`,
  );
}

function signatureOf({ signature, key, anchor }: AppraisedEvidence, shorten: Shorten): MarkupPart {
  if (signature === "none") return "The evidence is not signed";
  if (signature === "no-key") return "Not checked: no key or root is trusted for it";
  if (signature === "invalid") return html`<span class="bad">Not authentic</span>`;
  const grounds = key ? `the key in ${key.file}` : anchor;
  return html`<span class="good">Verified</span> ${grounds !== undefined && html`under ${name(shorten(grounds))}`}`;
}
