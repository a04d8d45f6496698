import type { KeyObject, X509Certificate } from "node:crypto";
import { toHex } from "../../core/bytes.js";
import { formatTime } from "../../core/time.js";
import { describeCertificate, distinguishedName } from "../certificates.js";
import { ExtensionId, extensionOf, partsOf } from "./certificate-parts.js";
import type { Objection } from "./certificate-rules.js";
import { type Crl, type CrlEntry, isSignedBy, serialKey } from "./crl.js";
import { childrenOf, Der, type DerItem, derItem, derSequence, unlessMalformed } from "./der-item.js";

/** An anchor may be a key alone. */
export interface Issuer {
  readonly publicKey: KeyObject;
  readonly certificate?: X509Certificate;
}

const [DELTA_INDICATOR, DISTRIBUTION_POINT] = ["2.5.29.27", "2.5.29.28"];
/** Authority key identifier, issuer's alternative name and CRL number. None of them limits a CRL. */
const harmless = ["2.5.29.35", "2.5.29.18", "2.5.29.20"];
const CRL_SIGN = 0x02;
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

/**
 * RFC 5280, section 6.3, for complete CRLs that the certificate's own issuer signed. Returns what speaks
 * against the certificate, or nothing where a fresh CRL clears it.
 */
export function checkRevocation(
  certificate: X509Certificate,
  issuer: Issuer,
  all: readonly Crl[],
  at: Date,
): Objection | undefined {
  const parts = partsOf(certificate);
  const named = all
    .filter((crl) => crl.issuer.key === parts.issuer.key)
    .sort((a, b) => b.thisUpdate - a.thisUpdate);
  const forgeries = new Map(named.map((crl) => [crl, whyNotAuthentic(crl, issuer)]));
  const authentic = named.filter((crl) => !forgeries.get(crl));
  const flaws = new Map(
    authentic.map((crl) => [crl, whyNotUsable(crl, certificate) ?? whyNotFresh(crl, at)]),
  );
  const newest = authentic.find((crl) => !flaws.get(crl));

  // A revocation is final, so any CRL of the issuer counts. Only a hold ends, by a later CRL.
  for (const crl of authentic) {
    const entry = crl.entries.get(serialKey(parts.serialNumber));
    const lifted = entry?.reason === CERTIFICATE_HOLD && newest && newest.thisUpdate > crl.thisUpdate;
    if (entry && !lifted && entry.reason !== REMOVE_FROM_CRL) return revoked(certificate, entry, crl);
  }
  if (newest) return undefined;
  const name = describeCertificate(certificate);
  const [crl] = [...authentic, ...named];
  if (!crl) {
    const message = `no CRL of "${distinguishedName(certificate.issuer)}" is given for ${name}`;
    return { code: "crl-missing", message };
  }
  const flaw = forgeries.get(crl) ?? flaws.get(crl);
  return { code: "crl-invalid", message: `the CRL in ${crl.file} cannot clear ${name}: ${flaw}` };
}

function revoked(certificate: X509Certificate, { date, reason }: CrlEntry, { file }: Crl): Objection {
  const why = reason ? ` (${reasons[reason] || reason})` : "";
  const message = `${describeCertificate(certificate)} was revoked on ${formatTime(date)}${why}, by the CRL in ${file}; have the file signed under another`;
  return { code: "certificate-revoked", message };
}

function whyNotAuthentic(crl: Crl, { publicKey, certificate }: Issuer): string | undefined {
  const signed = unlessMalformed(() => isSignedBy(crl, publicKey));
  if (signed === undefined)
    return "its signature algorithm is weak or not known; have it issued with SHA-256 or better";
  if (!signed) return "its signature is not the issuer's; fetch it again";
  const usage = certificate && extensionOf(certificate, ExtensionId.keyUsage);
  return usage && !((usage.content[1] ?? 0) & CRL_SIGN)
    ? "the issuer's key usage lacks cRLSign; have the issuer's certificate issued again"
    : undefined;
}

function whyNotFresh({ thisUpdate, nextUpdate }: Crl, at: Date): string | undefined {
  const now = Math.floor(at.getTime() / 1000);
  if (now < thisUpdate)
    return `it is not valid before ${formatTime(thisUpdate)}; give one that was current at --at`;
  if (nextUpdate === undefined)
    return "it has no next update, so it cannot be known to be fresh; have it issued with one";
  return now > nextUpdate
    ? `it is stale, and expired on ${formatTime(nextUpdate)}; fetch a newer one`
    : undefined;
}

function whyNotUsable({ extensions, entries }: Crl, certificate: X509Certificate): string | undefined {
  const fix = "give the issuer's complete CRL";
  if (extensions.has(DELTA_INDICATOR)) return `it is a delta CRL; ${fix}`;
  for (const [id, { critical, value }] of extensions) {
    if (id === DISTRIBUTION_POINT) {
      if (!unlessMalformed(() => covers(childrenOf(derItem(value)), certificate))) {
        return `it covers other certificates, or only some reasons; ${fix}`;
      }
    } else if (critical && !harmless.includes(id))
      return `it has the critical extension ${id}, which cannot be judged; ${fix}`;
  }
  for (const entry of entries.values()) {
    if (entry.hasCriticalExtension)
      return `an entry has a critical extension, which cannot be judged; ${fix}`;
  }
  return undefined;
}

/** The fields of IssuingDistributionPoint. Those for some reasons, other issuers or attribute certificates fail. */
function covers(fields: readonly DerItem[], certificate: X509Certificate): boolean {
  return fields.every((field) => {
    if (field.tag === 0xa0) return pointsOf(certificate).some((name) => fullNamesOf(field).includes(name));
    const isSet = field.tag === 0x83 || field.content.some(Boolean);
    return !isSet || (field.tag === 0x81 && !isCa(certificate)) || (field.tag === 0x82 && isCa(certificate));
  });
}

function isCa(certificate: X509Certificate): boolean {
  const constraints = extensionOf(certificate, ExtensionId.basicConstraints);
  return (
    constraints !== undefined &&
    childrenOf(constraints).some(({ tag, content }) => tag === Der.boolean && content.some(Boolean))
  );
}

function fullNamesOf(point: DerItem): string[] {
  const name = derItem(point.content);
  return name.tag === 0xa0 ? derSequence(name.content).map(({ bytes }) => toHex(bytes)) : [];
}

/** The names of the certificate's distribution points that are for all reasons and of its own issuer. */
function pointsOf(certificate: X509Certificate): string[] {
  const extension = extensionOf(certificate, ExtensionId.crlDistributionPoints);
  const points = extension ? childrenOf(extension).map((point) => childrenOf(point)) : [];
  return points.flatMap(([name, ...limits]) =>
    name?.tag === 0xa0 && limits.length === 0 ? fullNamesOf(name) : [],
  );
}
