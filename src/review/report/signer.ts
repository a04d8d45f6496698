import { fromHex, sameBytes } from "../../core/bytes.js";
import type { ClaimedSigner, Manifest } from "../../manifest/manifest.js";
import type { Certificate } from "../../signing/x509/certificate.js";
import { fingerprintOf, parseCertificate } from "../../signing/x509/certificate.js";
import { certificatePeriod, distinguishedName } from "../../signing/x509/certificates.js";
import type { Judgement } from "./judgement.js";
import { html, type Markup } from "./markup.js";
import { code, facts, name, type Section } from "./page.js";
import { type DrawnPeriod, drawTimeline } from "./timeline.js";
import { type PathStep, trustedPath } from "./trusted-path.js";

/** Shows the certificate paths that were validated and, separately, what the file only claims about its signers. */
export function signerSection(judgement: Judgement): Section {
  const failed = judgement.verdict === "failed";
  const { signers = [], signature, kind } = (failed ? judgement.claims : judgement.manifest) ?? {};
  const outcomes = (failed ? undefined : judgement.manifest.verification?.signers) ?? [];
  const trusted = failed ? [] : judgement.trusted;
  const claims = signers.flatMap((signer, index) => {
    const outcome = outcomes[index];
    // The algorithm of a verified signature is shown with the verdict, and not among the claims.
    const claimed = drawClaims(
      {
        ...signer,
        keyId: signer.keyId && keyIdText(signer.keyId, { kind }),
        algorithm: outcome?.verified ? undefined : signer.algorithm,
      },
      outcome?.grounds?.path,
    );
    if (signers.length === 1) return claimed.length > 0 ? html`<h3>Claimed by the file</h3>${claimed}` : [];
    const state = outcome?.verified
      ? html`Verified: ${name(outcome.signedBy)}`
      : html`Not verified: ${name(outcome?.reason)}`;
    return html`<h3>Signer ${index + 1} of ${signers.length}</h3>${outcome && html`<p>${state}</p>`}
      ${claimed.length > 0 && html`<p class="minor">Claimed by the file:</p>`}${claimed}`;
  });
  const paths = trusted.map(({ grounds, signatures }) => {
    const numbers = signatures.map((index) => index + 1).join(", ");
    const whose = signers.length > 1 && `: signer${signatures.length > 1 ? "s" : ""} ${numbers}`;
    return html`<h3>${grounds.anchor === undefined ? "Verified with a key" : "Validated path"}${whose}</h3>${drawPath(trustedPath(grounds))}`;
  });
  const none = signature === "none" ? "The file holds no signature." : "The signature could not be read.";
  const body = [paths, claims, paths.length + claims.length === 0 && html`<p>${none}</p>`];
  return { id: "signer", title: "Signer", half: true, body };
}

/** A COSE key id comes in hex, and is shown as text if its bytes are readable. An XML key id is text already. */
export function keyIdText(keyId: string, { kind }: Partial<Pick<Manifest, "kind">>): string {
  const bytes = kind === "swid-xml" ? undefined : fromHex(keyId);
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  return /^[^\p{C}\ufffd]+$/u.test(text) ? JSON.stringify(text) : keyId;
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

function drawClaims(signer: ClaimedSigner, path: readonly Certificate[] = []): Markup[] {
  const offered = signer.certificates
    .flatMap((der, index) =>
      path.some(({ raw }) => sameBytes(raw, der)) ? [] : { index, certificate: parseCertificate(der) },
    )
    .map(({ index, certificate }, place, all) => {
      const details = certificate
        ? html`${drawCertificate(certificate)}<div class="minor">Names as its issuer: ${name(shortName(certificate.issuer))}</div>`
        : html`<div>This is no certificate.</div>`;
      const linked =
        Boolean(certificate?.issuer) && certificate?.issuer === all[place + 1]?.certificate?.subject;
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

function drawCertificate(certificate: Certificate): Markup {
  const { subject } = certificate;
  const short = shortName(subject);
  const rest = distinguishedName(
    subject
      .split("\n")
      .filter((part) => part !== `CN=${short}`)
      .join("\n"),
  );
  return html`<div class="strong">${name(short)}</div>
    ${rest && rest !== short && html`<div class="minor">${name(rest)}</div>`}
    ${digest("SHA-256", fingerprintOf(certificate))}`;
}

function digest(label: string, hex: string): Markup {
  return html`<div class="minor">${label} ${code(hex)}</div>`;
}

/** A name has one part on each line. */
function shortName(parts: string): string {
  const common = parts.split("\n").findLast((part) => part.startsWith("CN="));
  return common?.slice(3) ?? (distinguishedName(parts) || "(no name)");
}

export function validitySection(judgement: Judgement, at: Date): Section {
  const established = judgement.verdict === "verified";
  const { periods = [], signers = [] } =
    (judgement.verdict === "failed" ? judgement.claims : judgement.manifest) ?? {};
  const trusted = established ? judgement.trusted.map(({ grounds }) => grounds) : [];
  const certificates = established
    ? trusted.flatMap(({ path = [] }) => path)
    : signers.flatMap((signer) => signer.certificates.flatMap((der) => parseCertificate(der) ?? []));
  const drawn: DrawnPeriod[] = [
    ...periods.flatMap((period) => (period ? { ...period, of: period.of.replace(/^the/, "The") } : [])),
    ...[...new Set(trusted.flatMap((grounds) => grounds.periods ?? []))].map((period) => ({
      ...period,
      of: "The store of trust anchors",
    })),
    ...Array.from(new Map(certificates.map((one) => [fingerprintOf(one), one])).values(), (one) => ({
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
