// What a CRL must be like to clear a certificate (RFC 5280, section 6.3.3).

import { toHex } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { formatTime } from "../../core/time.js";
import type { Certificate } from "./certificate.js";
import { allowsUsage, ExtensionId, extensionOf, KeyUsage } from "./certificate-parts.js";
import type { Crl } from "./crl.js";
import { childrenOf, Der, type DerItem, derItem, derSequence, unlessMalformed } from "./der-item.js";

/** A key that may have signed a CRL. It has no certificate if it is an anchor that is a bare key. */
export interface Issuer {
  readonly publicKey: PublicKey;
  readonly certificate?: Certificate;
}

const [DELTA_INDICATOR, DISTRIBUTION_POINT] = ["2.5.29.27", "2.5.29.28"];
/** Authority key identifier, issuer's alternative name and CRL number. None of them limits a CRL. */
const harmless = ["2.5.29.35", "2.5.29.18", "2.5.29.20"];
/**
 * The "CA version" extension. A Microsoft CA keeps one CRL for each of its keys, and only this extension shows that.
 */
const CA_VERSION = "1.3.6.1.4.1.311.21.1";
const lacking = "which corimkit does not support";
const OTHER_SCOPE = "it covers other certificates";

export function whyNoCrlSigner({ certificate }: Pick<Issuer, "certificate">): string | undefined {
  const usage = certificate && extensionOf(certificate, ExtensionId.keyUsage);
  return allowsUsage(usage, KeyUsage.cRLSign)
    ? undefined
    : "the issuer's key usage lacks cRLSign; have the issuer's certificate issued again";
}

export function whyOfOtherKey({ extensions }: Crl, { certificate }: Issuer): string | undefined {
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

/** Whether a CRL can be taken to list the certificates of its CA's other keys too. */
export function coversOtherKeys({ extensions }: Crl): boolean {
  return !extensions.has(CA_VERSION);
}

export function whyNotFresh({ thisUpdate, nextUpdate }: Crl, at: Date): string | undefined {
  const now = Math.floor(at.getTime() / 1000);
  if (now < thisUpdate)
    return `it is not valid before ${formatTime(thisUpdate)}; give one that was current at --at`;
  if (nextUpdate === undefined)
    return "it has no next update, so it cannot be known to be fresh; have it issued with one";
  return now > nextUpdate
    ? `it is stale, and expired on ${formatTime(nextUpdate)}; fetch a newer one`
    : undefined;
}

export function whyNotUsable({ extensions, entries }: Crl, certificate: Certificate): string | undefined {
  const fix = "give the issuer's complete CRL";
  if (extensions.has(DELTA_INDICATOR)) return `it is a delta CRL, ${lacking}; ${fix}`;
  for (const [id, { critical, value }] of extensions) {
    if (id === DISTRIBUTION_POINT) {
      const gap = unlessMalformed(() => gapsOf(childrenOf(derItem(value)), certificate)) ?? [OTHER_SCOPE];
      if (gap[0]) return `${gap[0]}; ${fix}`;
    } else if (critical && !harmless.includes(id))
      return `it has the critical extension ${id}, which cannot be judged; ${fix}`;
  }
  for (const listed of entries.values()) {
    if (listed.some((entry) => entry.hasCriticalExtension))
      return `an entry has a critical extension, which cannot be judged; ${fix}`;
  }
  return undefined;
}

/**
 * Why a CRL's IssuingDistributionPoint does not cover the certificate. Features that corimkit lacks are named first.
 */
function gapsOf(fields: readonly DerItem[], certificate: Certificate): string[] {
  const isSet = (field: DerItem): boolean => field.tag === 0x83 || field.content.some(Boolean);
  const has = (tag: number): boolean => fields.some((field) => field.tag === tag && isSet(field));
  if (has(0x84)) return [`it is an indirect CRL, ${lacking}`];
  if (has(0x83)) return [`it is one of several CRLs that are split by reason, ${lacking}`];
  return fields
    .filter((field) => field.tag === 0xa0 || isSet(field))
    .flatMap((field) => {
      if (field.tag !== 0xa0) return field.tag === (isCa(certificate) ? 0x82 : 0x81) ? [] : OTHER_SCOPE;
      if (pointsOf(certificate).some((name) => fullNamesOf(field).includes(name))) return [];
      if (namesCrlIssuer(certificate)) return `the certificate names an indirect CRL, ${lacking}`;
      const names = [field, ...distributionPoints(certificate).flatMap(([name]) => name ?? [])];
      return names.some(({ tag, content }) => tag === 0xa0 && content[0] === 0xa1)
        ? `a distribution point is named relative to the CRL's issuer, ${lacking}`
        : OTHER_SCOPE;
    });
}

/** Whether the certificate says that another authority issues its CRL. */
export function namesCrlIssuer(certificate: Certificate): boolean {
  const points = unlessMalformed(() => distributionPoints(certificate)) ?? [];
  return points.flat().some(({ tag }) => tag === 0xa2);
}

function distributionPoints(certificate: Certificate): DerItem[][] {
  const extension = extensionOf(certificate, ExtensionId.crlDistributionPoints);
  return extension ? childrenOf(extension).map((point) => childrenOf(point)) : [];
}

function isCa(certificate: Certificate): boolean {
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
function pointsOf(certificate: Certificate): string[] {
  return distributionPoints(certificate).flatMap(([name, ...limits]) =>
    name?.tag === 0xa0 && limits.length === 0 ? fullNamesOf(name) : [],
  );
}
