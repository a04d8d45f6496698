import type { KeyObject, X509Certificate } from "node:crypto";
import { toHex } from "../../core/bytes.js";
import { formatTime } from "../../core/time.js";
import { describeCertificate, distinguishedName } from "../certificates.js";
import type { Anchor } from "./anchor.js";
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
 * against the certificate, or nothing where a fresh CRL clears it. `above` is the rest of the path.
 */
export function checkRevocation(
  certificate: X509Certificate,
  [issuer, ...above]: readonly [Issuer, ...Issuer[]],
  all: readonly Crl[],
  at: Date,
): Objection | undefined {
  const named = crlsFor(certificate, all);
  const signatures = new Map(named.map((crl) => [crl, signatureBy(crl, issuer)]));
  // After a key rollover, the CA's other key may revoke. It does not clear, since a CA may keep a CRL for each key.
  const byOtherKey = named.filter((crl) => !signatures.get(crl) && above.some((ca) => signatureBy(crl, ca)));
  const own = named.filter((crl) => signatures.get(crl));
  const flaws = new Map(
    own.map((crl) => [
      crl,
      whyNoCrlSigner(issuer) ??
        whyOfOtherKey(crl, issuer) ??
        whyNotUsable(crl, certificate) ??
        whyNotFresh(crl, at),
    ]),
  );
  const newest = own.find((crl) => !flaws.get(crl));
  const unjudged = named.filter((crl) => signatures.get(crl) === undefined);
  const listed = listing(certificate, [...own, ...byOtherKey], unjudged, newest);
  if (listed || newest) return listed;

  const name = describeCertificate(certificate);
  const [crl] = [...own, ...named.filter((crl) => !byOtherKey.includes(crl))];
  if (!crl) {
    const key = byOtherKey.length > 0 ? ", signed by the key that issued it" : "";
    const message = `no CRL of "${distinguishedName(certificate.issuer)}" is given for ${name}${key}`;
    return { code: "crl-missing", message };
  }
  const flaw =
    flaws.get(crl) ??
    (unjudged.includes(crl)
      ? "its signature algorithm is weak or not known; have it issued with SHA-256 or better"
      : "its signature is not the issuer's; fetch it again");
  return { code: "crl-invalid", message: `the CRL in ${crl.file} cannot clear ${name}: ${flaw}` };
}

/**
 * An anchor needs no CRL, but one that lists it is heeded: a bundle or a CA's folder makes anchors of
 * intermediates and signers too. So is one that lists each of the anchors that issued it.
 */
export function checkAnchor(
  { certificate }: Anchor,
  anchors: readonly Anchor[],
  all: readonly Crl[],
  at: Date,
  seen: Map<X509Certificate, Objection | undefined> = new Map(),
): Objection | undefined {
  if (!certificate || all.length === 0) return undefined;
  if (seen.has(certificate)) return seen.get(certificate);
  seen.set(certificate, undefined);
  const issuers = anchors.filter(
    (anchor) =>
      (!anchor.certificate || certificate.checkIssued(anchor.certificate)) &&
      certificate.verify(anchor.publicKey),
  );
  const named = unlessMalformed(() => crlsFor(certificate, all)) ?? [];
  const [issuer] = issuers;
  const own = named.filter((crl) => issuer && signatureBy(crl, issuer));
  const unjudged = named.filter((crl) => !issuer || signatureBy(crl, issuer) === undefined);
  const newest = own.find((crl) => !whyNotUsable(crl, certificate) && !whyNotFresh(crl, at));
  const higher = issuers.map((anchor) => checkAnchor(anchor, anchors, all, at, seen));
  const objection =
    listing(certificate, own, unjudged, newest) ?? (higher.every(Boolean) ? higher[0] : undefined);
  seen.set(certificate, objection);
  return objection;
}

/** Those in the name of its issuer, the newest first. */
function crlsFor(certificate: X509Certificate, all: readonly Crl[]): Crl[] {
  const { key } = partsOf(certificate).issuer;
  return all.filter(({ issuer }) => issuer.key === key).sort((a, b) => b.thisUpdate - a.thisUpdate);
}

/** A revocation is final, so a CRL counts whatever its age and scope. Only a hold ends, by a later CRL that is sound. */
function listing(
  certificate: X509Certificate,
  authentic: readonly Crl[],
  unjudged: readonly Crl[],
  newest: Crl | undefined,
): Objection | undefined {
  for (const crl of [...authentic, ...unjudged]) {
    const superseded = newest !== undefined && newest.thisUpdate > crl.thisUpdate;
    const entry = crl.entries
      .get(serialKey(partsOf(certificate).serialNumber))
      ?.find(({ reason }) => reason !== REMOVE_FROM_CRL && !(reason === CERTIFICATE_HOLD && superseded));
    if (!entry) continue;
    if (authentic.includes(crl)) return revoked(certificate, entry, crl);
    const message = `the CRL in ${crl.file} lists ${describeCertificate(certificate)} as revoked, though its signature cannot be checked; have the file signed under another`;
    return { code: "certificate-revoked", message };
  }
  return undefined;
}

function revoked(certificate: X509Certificate, { date, reason }: CrlEntry, { file }: Crl): Objection {
  const why = reason ? ` (${reasons[reason] || reason})` : "";
  const message = `${describeCertificate(certificate)} was revoked on ${formatTime(date)}${why}, by the CRL in ${file}; have the file signed under another`;
  return { code: "certificate-revoked", message };
}

/** Nothing, where the algorithm is weak or not known. */
function signatureBy(crl: Crl, { publicKey }: Issuer): boolean | undefined {
  return unlessMalformed(() => isSignedBy(crl, publicKey));
}

function whyNoCrlSigner({ certificate }: Issuer): string | undefined {
  const usage = certificate && extensionOf(certificate, ExtensionId.keyUsage);
  if (!usage) return undefined;
  const [unused = 0, bits = 0, ...more] = usage.content;
  return bits & CRL_SIGN && (more.length > 0 || unused < 2)
    ? undefined
    : "the issuer's key usage lacks cRLSign; have the issuer's certificate issued again";
}

function whyOfOtherKey({ extensions }: Crl, { certificate }: Issuer): string | undefined {
  const authority = extensions.get(ExtensionId.authorityKeyIdentifier);
  const own = certificate && extensionOf(certificate, ExtensionId.subjectKeyIdentifier);
  if (!authority || !own) return undefined;
  const agrees = unlessMalformed(() =>
    childrenOf(derItem(authority.value)).every(
      ({ tag, content }) => tag !== 0x80 || toHex(content) === toHex(own.content),
    ),
  );
  return agrees ? undefined : "it names another authority key; have it issued again";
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
  for (const listed of entries.values()) {
    if (listed.some((entry) => entry.hasCriticalExtension))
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
