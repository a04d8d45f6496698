// Finding a certificate's CRLs, who signed them, and its entries in them.
import { filterAwaited } from "../../core/awaited.js";
import { formatTime } from "../../core/time.js";
import type { Certificate } from "./certificate.js";
import { partsOf } from "./certificate-parts.js";
import type { Objection } from "./certificate-rules.js";
import { describeCertificate } from "./certificates.js";
import { type Crl, type CrlEntry, isCrlSignedBy, serialKey } from "./crl.js";
import type { Issuer } from "./crl-rules.js";
import { unlessMalformed } from "./der-item.js";

const [CERTIFICATE_HOLD, REMOVE_FROM_CRL] = [6, 8];
const reasons = [
  "unspecified",
  "keyCompromise",
  "cACompromise",
  "affiliationChanged",
  "superseded",
  "cessationOfOperation",
  "certificateHold",
  "",
  "",
  "privilegeWithdrawn",
  "aACompromise",
];

/** The entries that revoke the certificate or put it on hold. An indirect CRL names the issuer in its entries. */
export function entriesFor(certificate: Certificate, crl: Crl): CrlEntry[] {
  const parts = unlessMalformed(() => partsOf(certificate));
  const entries = parts && crl.entries.get(serialKey(parts.serialNumber));
  return (entries ?? []).filter(
    ({ reason, certificateIssuers = [] }) =>
      reason !== REMOVE_FROM_CRL &&
      [crl.issuer, ...certificateIssuers].some(({ key }) => key === parts?.issuer.key),
  );
}

/** The CRLs that bear the name of the certificate's issuer, the newest first. */
export function crlsFor(certificate: Certificate, all: readonly Crl[]): Crl[] {
  const { key } = partsOf(certificate).issuer;
  return all.filter(({ issuer }) => issuer.key === key).sort((a, b) => b.thisUpdate - a.thisUpdate);
}

/**
 * The revocation of a certificate by one of these CRLs. A revocation is final, so a CRL counts whatever its age and
 * scope. Only a hold can end, when `newest` is later and no longer lists it. `authentic` CRLs have a good signature,
 * and that of `unjudged` ones cannot be checked.
 */
export function revocationIn(
  certificate: Certificate,
  authentic: readonly Crl[],
  unjudged: readonly Crl[],
  newest: Crl | undefined,
): Objection | undefined {
  for (const crl of [...authentic, ...unjudged]) {
    const superseded = newest !== undefined && newest.thisUpdate > crl.thisUpdate;
    const entry = entriesFor(certificate, crl).find(
      ({ reason }) => reason !== CERTIFICATE_HOLD || !superseded,
    );
    if (!entry) continue;
    if (authentic.includes(crl)) return revoked(certificate, entry, crl, authentic);
    const message = `the CRL in ${crl.file} lists ${describeCertificate(certificate)} as revoked, though its signature cannot be checked; have the file signed under another certificate`;
    return { code: "certificate-revoked", message };
  }
  return undefined;
}

function revoked(
  certificate: Certificate,
  { date, reason }: CrlEntry,
  { file }: Crl,
  all: readonly Crl[],
): Objection {
  const serial = serialKey(partsOf(certificate).serialNumber);
  const isLifted = all.some(({ entries }) =>
    entries.get(serial)?.some((entry) => entry.reason === REMOVE_FROM_CRL),
  );
  const fix =
    reason === CERTIFICATE_HOLD && isLifted
      ? "a delta CRL lifts the hold, which corimkit does not support, so give a newer complete CRL"
      : "have the file signed under another certificate";
  const why = reason ? ` (${reasons[reason] || reason})` : "";
  const message = `${describeCertificate(certificate)} was revoked on ${formatTime(date)}${why}, by the CRL in ${file}; ${fix}`;
  return { code: "certificate-revoked", message };
}

/** For each CRL, whether the issuer signed it. The answer is undefined if the algorithm is weak or not known. */
export async function signaturesBy(
  crls: readonly Crl[],
  { publicKey }: Issuer,
): Promise<Map<Crl, boolean | undefined>> {
  const signatures = new Map<Crl, boolean | undefined>();
  for (const crl of crls) signatures.set(crl, await isCrlSignedBy(crl, publicKey));
  return signatures;
}

export function signersOf(crl: Crl, issuers: readonly Issuer[]): Promise<Issuer[]> {
  return filterAwaited(issuers, ({ publicKey }) => isCrlSignedBy(crl, publicKey));
}
