import type { X509Certificate } from "node:crypto";
import { certificatePeriod, distinguishedName, parseCertificate } from "../../signing/certificates.js";
import type { ClaimedSigner } from "../manifest/manifest.js";
import type { Judgement } from "./judgement.js";
import { html, type Markup } from "./markup.js";
import { code, facts, name, type Section } from "./page.js";
import { type DrawnPeriod, drawTimeline } from "./timeline.js";
import type { PathStep } from "./trusted-path.js";

/** The path that was validated, and apart from it all that the file only claims. */
export function signerSection(judgement: Judgement, path: readonly PathStep[]): Section {
  const failed = judgement.verdict === "failed";
  const { signers, signature } = (failed ? judgement.claims : judgement.manifest) ?? {};
  const outcomes = failed ? undefined : judgement.manifest.verification?.signers;
  const claims = signers?.flatMap((signer, index) => {
    const outcome = outcomes?.[index];
    // The algorithm of a signature that holds is no mere claim, and is beside the verdict.
    const claimed = drawClaims(outcome?.verified ? { ...signer, algorithm: undefined } : signer, path);
    if (signers.length === 1) return claimed.length > 0 ? html`<h3>Claimed by the file</h3>${claimed}` : [];
    const state = outcome?.verified ? `Verified: ${outcome.signedBy}` : `Not verified: ${outcome?.reason}`;
    return html`<h3>Signer ${index + 1} of ${signers.length}</h3>${outcome && html`<p>${state}</p>`}
      ${claimed.length > 0 && html`<p class="minor">Claimed by the file:</p>`}${claimed}`;
  });
  const none = signature === "none" ? "The file holds no signature." : "The signature could not be read.";
  const body = [
    path.length > 0 &&
      html`<h3>${path[0]?.role === "Trusted key" ? "Verified with a key" : "Validated path"}</h3>${drawPath(path)}`,
    claims?.length ? claims : path.length === 0 && html`<p>${none}</p>`,
  ];
  return { id: "signer", title: "Signer", half: true, body };
}

function drawPath(path: readonly PathStep[]): Markup {
  const steps = path.map(({ role, subject, certificate, keyDigest }, index) => {
    const relation = index > 0 && ", issuer of the one above";
    const details = certificate
      ? drawCertificate(certificate)
      : html`<div class="strong">${name(subject)}</div>`;
    return html`<li><div class="minor">${role}${relation}</div>${details}${keyDigest && digest("Key SHA-256", keyDigest)}</li>`;
  });
  return html`<ol class="chain">${steps}</ol>`;
}

function drawClaims(signer: ClaimedSigner, path: readonly PathStep[]): Markup[] {
  const offered = signer.certificates
    .flatMap((der, index) => (isOnPath(der, path) ? [] : { index, certificate: parseCertificate(der) }))
    .map(({ index, certificate }, place, all) => {
      const details = certificate
        ? html`${drawCertificate(certificate)}<div class="minor">Names as its issuer: ${name(shortName(certificate.issuer))}</div>`
        : html`<div>This is no certificate.</div>`;
      const linked =
        certificate?.issuer !== undefined && certificate.issuer === all[place + 1]?.certificate?.subject;
      return html`<li${linked && html` class="linked"`}><div class="minor">Certificate ${index + 1} in the file, not validated</div>${details}</li>`;
    });
  const claimed = facts([
    ["Name", name(signer.name)],
    ["URI", name(signer.uri || undefined)],
    ["Key id", code(signer.keyId || undefined)],
    ["Algorithm", signer.algorithm],
  ]);
  return [claimed ?? [], offered.length > 0 ? html`<ol class="chain claimed">${offered}</ol>` : []].flat();
}

function isOnPath(der: Uint8Array, path: readonly PathStep[]): boolean {
  return path.some(({ certificate }) => certificate?.raw.equals(der));
}

function drawCertificate({ subject, fingerprint256 }: X509Certificate): Markup {
  const short = shortName(subject);
  const rest = distinguishedName(
    subject
      ?.split("\n")
      .filter((part) => part !== `CN=${short}`)
      .join("\n"),
  );
  return html`<div class="strong">${name(short)}</div>
    ${rest && rest !== short && html`<div class="minor">${name(rest)}</div>`}
    ${digest("SHA-256", fingerprint256.replaceAll(":", "").toLowerCase())}`;
}

function digest(label: string, hex: string): Markup {
  return html`<div class="minor">${label} ${code(hex)}</div>`;
}

/** Node gives one part of a name on each line, and none for an empty name. */
function shortName(parts: string | undefined): string {
  const common = parts?.split("\n").findLast((part) => part.startsWith("CN="));
  return common?.slice(3) ?? (distinguishedName(parts) || "(no name)");
}

export function validitySection(judgement: Judgement, path: readonly PathStep[], at: Date): Section {
  const established = judgement.verdict === "verified";
  const { periods = [], signers = [] } =
    (judgement.verdict === "failed" ? judgement.claims : judgement.manifest) ?? {};
  const certificates = established
    ? path.flatMap(({ certificate }) => certificate ?? [])
    : signers.flatMap((signer) => signer.certificates.flatMap((der) => parseCertificate(der) ?? []));
  const drawn: DrawnPeriod[] = [
    ...periods.flatMap((period) => (period ? { ...period, of: period.of.replace(/^the/, "The") } : [])),
    ...certificates.map((one) => ({
      ...certificatePeriod(one),
      of: `Certificate: ${shortName(one.subject)}`,
    })),
  ].map((period) => ({ ...period, established }));
  const body = [
    periods.includes(undefined) && html`<p class="note">A validity period in the file cannot be read.</p>`,
    drawn.length > 0 && drawTimeline(drawn, at),
    periods.length === 0 &&
      html`<p>${judgement.verdict === "failed" ? "No validity period was found in the file itself." : "The manifest itself sets no validity period."}</p>`,
  ];
  return { id: "validity", title: "Validity", half: true, body };
}
