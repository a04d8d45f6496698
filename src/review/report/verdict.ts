import type { Finding } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import { parseTime } from "../../core/time.js";
import { outsidePeriod } from "../../formats/common/validity.js";
import { profileWithId } from "../../formats/profiles/registry.js";
import type { Manifest, ManifestKind } from "../../manifest/manifest.js";
import type { Judgement, ReportVerdict } from "./judgement.js";
import { counted, html, type Markup, type MarkupPart } from "./markup.js";
import { code, type Fact, facts, name, type Section } from "./page.js";
import { softwareOf } from "./software.js";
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
  sbom: "SBOM",
};

const MOST_CAUSES = 5;

export interface Occasion {
  readonly at: Date;
  /** The user chose the time. */
  readonly chosen: boolean;
  /** From the sections. */
  readonly cautions: readonly MarkupPart[];
}

export interface Banner {
  readonly tone: ReportVerdict;
  readonly words: string;
  readonly reason: MarkupPart;
}

export function drawHeader(
  { tone, words, reason }: Banner,
  cautions: readonly MarkupPart[],
  about: MarkupPart,
): Markup {
  return html`<header class="${tone}"><div class="verdict">
    <h1><svg width="36" height="36" viewBox="0 0 24 24" aria-hidden="true"><circle cx="12" cy="12" r="10.5"/><path d="${signs[tone]}"/></svg>${words}</h1>
    ${reason}${cautions.filter(Boolean).map((caution) => html`<p class="note">${caution}</p>`)}</div>
    <div class="about">${about}</div></header>`;
}

/** The top of the page: the verdict, why, and what exactly it is about. */
export function drawVerdict(judgement: Judgement, occasion: Occasion): Markup {
  const { verdict } = judgement;
  const banner = { tone: verdict, words: verdictWords[verdict], reason: reasonOf(judgement) };
  return drawHeader(
    banner,
    [...cautionsOf(judgement, occasion.at), ...occasion.cautions],
    drawAbout(judgement, occasion),
  );
}

/** The same, where the top of the page is about evidence. */
export function manifestSection(judgement: Judgement, occasion: Occasion): Section {
  const body = [reasonOf(judgement), drawAbout(judgement, occasion)];
  return { id: "manifest", title: "Manifest", count: verdictWords[judgement.verdict].toLowerCase(), body };
}

export function judgedAt({ at, chosen }: Occasion): string {
  const judged = readableTime(at.getTime() / 1000);
  return chosen ? `${judged}, a time that was chosen with --at` : judged;
}

export function listOf(items: readonly string[]): MarkupPart {
  return items.length > 0 && html`<ul>${items.map((item) => html`<li>${item}</li>`)}</ul>`;
}

function drawAbout(judgement: Judgement, occasion: Occasion): Markup {
  const { verdict, file, size, sha256, beside } = judgement;
  const ofFile: Fact[] = [
    ["Software", verdict !== "failed" && softwareOf(judgement.manifest)],
    ["SHA-256", code(sha256)],
    [
      beside?.role ?? "",
      beside && html`${name(beside.file)}, with SHA-256 <div>${code(beside.sha256)}</div>`,
    ],
    ["Content", contentOf(judgement, size)],
    ...(verdict === "failed"
      ? [["Claimed id", code(judgement.claims?.id)] as const]
      : factsOf(judgement.manifest, judgement.report)),
  ];
  const ofJudgement: Fact[] = [
    ["Judged at", judgedAt(occasion)],
    ...(verdict === "verified" ? limitsOf(judgement.manifest) : []),
  ];
  return html`<p class="subject">${name(file)}</p><div class="columns">${facts(ofFile)}${facts(ofJudgement)}</div>`;
}

function reasonOf(judgement: Judgement): Markup {
  if (judgement.verdict === "failed") {
    return html`<p>Do not rely on this file. Its tags and reference values are left out of this report.</p>
      ${drawCauses(judgement.findings)}`;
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

export function drawCauses(findings: readonly Finding[], reword = (message: string) => message): Markup {
  const errors = findings.filter(({ severity }) => severity === "error");
  const more = errors.length - MOST_CAUSES;
  const causes = errors.slice(0, MOST_CAUSES).map(({ message }) => html`<li>${name(reword(message))}</li>`);
  return html`<ul>${causes}${more > 0 && html`<li>and ${counted(more, "more error")} under File checks</li>`}</ul>`;
}

/** The warnings that go with the verdict, for a reader who reads no further. */
export function cautionsOf(judgement: Judgement, at: Date): MarkupPart[] {
  if (judgement.verdict === "failed") return [];
  const { verdict, manifest, report } = judgement;
  const excuse = verdict === "verified" ? "Accepted only because of --allow-expired" : "By its own dates";
  const outside = manifest.periods.flatMap((period) => (period && outsidePeriod(period, at)?.message) ?? []);
  const failing = manifest.verification?.signers?.filter(({ verified }) => !verified).length ?? 0;
  return [
    outside.length > 0 && `${excuse}: ${outside.join("; ")}.`,
    failing > 0 &&
      `The file also has ${counted(failing, "signature")} that could not be verified. See Signer.`,
    report.errors > 0 && `The file has ${counted(report.errors, "error")}. See File checks.`,
  ];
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

function factsOf({ id, profiles }: Manifest, report: Report): Fact[] {
  return [
    ["Id", code(id)],
    ["Profile", name(profiles.map((profile) => describeProfile(profile, report)).join(", ") || undefined)],
  ];
}

function describeProfile(id: string, report: Report): string {
  const known = profileWithId(id, report)?.name;
  return known === undefined || known === id ? id : `${known} (${id})`;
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
    ["Not checked", listOf(notChecked)],
  ];
}
