import { parseTime } from "../../core/time.js";
import { outsidePeriod } from "../../formats/common/validity.js";
import type { Manifest, ManifestKind } from "../../manifest/manifest.js";
import type { Judgement, ReportVerdict } from "./judgement.js";
import { counted, html, type Markup, type Part } from "./markup.js";
import { code, type Fact, facts, name } from "./page.js";
import { readableTime } from "./timeline.js";
import { isSignedInParts } from "./trusted-path.js";

export const verdictWords: Record<ReportVerdict, string> = {
  verified: "Verified",
  failed: "Failed verification",
  "not-verified": "Not verified",
};

/** A tick, a cross and an exclamation mark, for a circle of 24 units. */
const signs: Record<ReportVerdict, string> = {
  verified: "M7.5 12.5l3 3 6-6.5",
  failed: "M8.5 8.5l7 7m0-7l-7 7",
  "not-verified": "M12 7v6m0 3.8v.1",
};

export const kindWords: Record<ManifestKind, string> = {
  corim: "CoRIM",
  comid: "CoMID",
  coswid: "CoSWID",
  cotl: "CoTL",
  cots: "CoTS store",
  uswid: "uSWID container",
  "swid-xml": "SWID tag in XML",
};

const MOST_CAUSES = 5;

export interface Occasion {
  readonly at: Date;
  /** The user chose the time. */
  readonly chosen: boolean;
  /** From the sections. */
  readonly cautions: readonly Part[];
}

/** The top of the page: the verdict, why, and what exactly it is about. */
export function drawVerdict(judgement: Judgement, occasion: Occasion): Markup {
  const { verdict, file, size, sha256, beside } = judgement;
  const judged = readableTime(occasion.at.getTime() / 1000);
  const ofFile: Fact[] = [
    ["SHA-256", code(sha256)],
    [
      beside?.role ?? "",
      beside && html`${name(beside.file)}, with SHA-256 <div>${code(beside.sha256)}</div>`,
    ],
    ["Content", contentOf(judgement, size)],
    ...(verdict === "failed"
      ? [["Claimed id", code(judgement.claims?.id)] as const]
      : factsOf(judgement.manifest)),
  ];
  const ofJudgement: Fact[] = [
    ["Judged at", occasion.chosen ? `${judged}, a time that was chosen with --at` : judged],
    ...(verdict === "verified" ? limitsOf(judgement.manifest) : []),
  ];
  return html`<header class="${verdict}"><div class="verdict">
    <h1><svg width="36" height="36" viewBox="0 0 24 24" aria-hidden="true"><circle cx="12" cy="12" r="10.5"/><path d="${signs[verdict]}"/></svg>${verdictWords[verdict]}</h1>
    ${reasonOf(judgement)}${cautionsOf(judgement, occasion).map((caution) => html`<p class="note">${caution}</p>`)}</div>
    <div class="about"><p class="subject">${name(file)}</p>
    <div class="columns">${facts(ofFile)}${facts(ofJudgement)}</div></div></header>`;
}

function reasonOf(judgement: Judgement): Markup {
  if (judgement.verdict === "failed") {
    return html`<p>Do not rely on this file. Its tags and reference values are left out of this report.</p>
      ${drawCauses(judgement)}`;
  }
  const { manifest, trusted } = judgement;
  const { signature, verification } = manifest;
  if (isSignedInParts(manifest, trusted)) {
    return html`<p>The tags have different signers, ${counted(trusted.length)} in all, and each is trusted. Tags says who signed which.</p>`;
  }
  const [first, ...others] = trusted;
  if (first) {
    const { signedBy, anchor } = first.grounds;
    return html`<p>Signed by <strong>${name(signedBy)}</strong>, with ${verification?.algorithm}${anchor !== undefined && html`, under the trust anchor <strong>${name(anchor)}</strong>`}.
      ${others.length > 0 && `See Signer for ${counted(others.length, "other trusted signer")}.`}</p>`;
  }
  const cause =
    signature === "none"
      ? "The file has no signature."
      : "The file carries a signature, but no key or trust anchor was given to check it with.";
  return html`<p>${cause} All that follows is what the file claims, and anyone could have written it.</p>`;
}

export function drawCauses({ report }: Judgement): Markup {
  const errors = report.findings.filter(({ severity }) => severity === "error");
  const more = errors.length - MOST_CAUSES;
  const causes = errors.slice(0, MOST_CAUSES).map(({ message }) => html`<li>${name(message)}</li>`);
  return html`<ul>${causes}${more > 0 && html`<li>and ${counted(more, "more error")} under Findings</li>`}</ul>`;
}

/** What a reader who stops at the verdict must still know. */
function cautionsOf(judgement: Judgement, { at, cautions }: Occasion): Part[] {
  if (judgement.verdict === "failed") return [];
  const { verdict, manifest, report } = judgement;
  const excuse = verdict === "verified" ? "Accepted only because of --allow-expired" : "By its own dates";
  const outside = manifest.periods.flatMap((period) => (period && outsidePeriod(period, at)?.message) ?? []);
  const failing = manifest.verification?.signers?.filter(({ verified }) => !verified).length ?? 0;
  return [
    outside.length > 0 && `${excuse}: ${outside.join("; ")}.`,
    failing > 0 &&
      `The file also has ${counted(failing, "signature")} that could not be verified. See Signer.`,
    report.errors > 0 && `The file has ${counted(report.errors, "error")}. See Findings.`,
    ...cautions,
  ].filter(Boolean);
}

function contentOf(judgement: Judgement, size: number): string {
  if (judgement.verdict === "failed") {
    return [judgement.claims && kindWords[judgement.claims.kind], counted(size, "byte")]
      .filter(Boolean)
      .join(", ");
  }
  const { kind, generation } = judgement.manifest;
  return `${kindWords[kind]}${generation ? ` (generation ${generation})` : ""}, ${counted(size, "byte")}`;
}

function factsOf({ id, profiles }: Manifest): Fact[] {
  return [
    ["Id", code(id)],
    ["Profile", name(profiles.join(", ") || undefined)],
  ];
}

function limitsOf({ verification: { validUntil, timestamp, notChecked = [] } = {} }: Manifest): Fact[] {
  const end = validUntil === undefined ? undefined : parseTime(validUntil);
  return [
    [
      "Stamped",
      timestamp &&
        html`${readableTime(parseTime(timestamp.time) as number)}, by ${name(timestamp.authority)}. The signer's certificates were judged at that time.`,
    ],
    ["Valid until", end === undefined ? (validUntil ?? "no end is set") : readableTime(end)],
    [
      "Not checked",
      notChecked.length > 0 && html`<ul>${notChecked.map((what) => html`<li>${what}</li>`)}</ul>`,
    ],
  ];
}
