// How CRLs bear on a signature that is known to have existed at a stamped time.
import { formatTime } from "../../core/time.js";
import type { Certificate } from "../x509/certificate.js";
import { partsOf } from "../x509/certificate-parts.js";
import { describeCertificate } from "../x509/certificates.js";
import type { Crl, CrlEntry } from "../x509/crl.js";

/**
 * The reasons that cast no doubt on the key: unspecified, affiliationChanged, superseded and cessationOfOperation
 * (RFC 3161, section 4), and privilegeWithdrawn. An entry without a reason may hide a compromise.
 */
const orderlyReasons: readonly unknown[] = [0, 3, 4, 5, 9];

/**
 * Adjusts the CRLs for a signature that was stamped at `stamped`, and gives the time at which to judge them. A later
 * revocation for an orderly reason is left out. A CRL that was current at that time or later counts as fresh.
 */
export function crlsSince(crls: readonly Crl[], stamped: number, at: Date): { crls: Crl[]; at: Date } {
  const now = Math.max(stamped, Math.floor(at.getTime() / 1000));
  const counts = ({ since, reason }: CrlEntry): boolean =>
    since <= stamped || !orderlyReasons.includes(reason);
  return {
    at: new Date(now * 1000),
    crls: crls.map((crl) => ({
      ...crl,
      nextUpdate: (crl.nextUpdate ?? -Infinity) >= stamped ? Infinity : crl.nextUpdate,
      entries: new Map(Array.from(crl.entries, ([serial, entries]) => [serial, entries.filter(counts)])),
    })),
  };
}

/** The lines for `notChecked`: revocations of a stamped signer's certificates that these CRLs could not show. */
export function gapsInCrls(certificates: readonly Certificate[], crls: readonly Crl[], at: Date): string[] {
  return certificates.flatMap((certificate) => {
    const own = crls.filter(({ issuer }) => issuer.key === partsOf(certificate).issuer.key);
    if (own.length === 0) return [];
    const name = describeCertificate(certificate);
    const end = Math.max(...own.map(({ thisUpdate, nextUpdate = thisUpdate }) => nextUpdate));
    const now = Math.floor(at.getTime() / 1000);
    if (end < now) return `revocation of ${name} after ${formatTime(end)}, since its CRL has expired`;
    return certificate.notAfter < now
      ? `that the CRL still lists ${name} if it was revoked, since a CA may drop a certificate that has expired`
      : [];
  });
}
