import type { FindingCode } from "../../core/codes.js";
import type { PublicKey } from "../../core/crypto.js";
import { outsidePeriod } from "../../formats/common/validity.js";
import { isAccepted, keyType, usableKeys } from "../keys/algorithms.js";
import type { Anchor } from "./anchor.js";
import type { Certificate } from "./certificate.js";
import { ExtensionId, extensionOf } from "./certificate-parts.js";
import { certificatePeriod, describeCertificate } from "./certificates.js";
import { isValidCa } from "./issuance.js";
import {
  BasicConstraintsExtension,
  ExtendedKeyUsageExtension,
  KeyUsageFlags,
  KeyUsagesExtension,
  ParsedCertificate,
} from "./library.js";
import { codeSigning, EXTENDED_KEY_USAGE, type PathPurpose } from "./purposes.js";

/** One reason not to trust a certificate or a key. It becomes an error unless another path holds. */
export interface Objection {
  readonly code: FindingCode;
  readonly message: string;
}

/** Each message once. Paths that share a certificate also share its faults. */
export function distinctObjections(objections: readonly Objection[]): Objection[] {
  return [...new Map(objections.map((objection) => [objection.message, objection])).values()];
}

/** Where a certificate stands in a path. */
export interface Role {
  /** How many CAs below this issuer count toward its path length. Missing for the signer's certificate. */
  readonly casBelow?: number;
  /** An anchor is trusted as it is, so its own signature does not matter. */
  readonly anchor: boolean;
  /** What the path is validated for. The default is signing code. */
  readonly purpose?: PathPurpose;
}

/** Extensions that are judged here, or that put no limit on a path. */
const understood = new Set<string>([...Object.values(ExtensionId), EXTENDED_KEY_USAGE]);

/** Extensions that restrict a path even where they are not marked critical. corimkit cannot judge them. */
const unjudgedLimits = new Map([
  ["1.3.6.1.5.5.7.1.7", "IP address limits"],
  ["1.3.6.1.5.5.7.1.8", "AS number limits"],
  ["1.3.6.1.5.5.7.1.14", "proxy information"],
]);

/** Every objection to a certificate in its role. Whether its issuer signed it is checked elsewhere. */
export function objectionsTo(certificate: Certificate, role: Role, at: Date): Objection[] {
  const name = describeCertificate(certificate);
  const objections = dateObjections(certificate, at);
  const object = (code: FindingCode, message: string): void =>
    void objections.push({ code, message: `${name} ${message}` });
  try {
    const parsed = new ParsedCertificate(Uint8Array.from(certificate.raw));
    // Parsing these here lets the later checks of a path assume that they are well formed.
    for (const id of Object.values(ExtensionId)) extensionOf(certificate, id);
    checkExtensions(parsed, role, object);
    checkUsage(parsed, role, object);
    checkStrength(certificate, parsed, role, object);
  } catch {
    object("certificate-invalid", "has a part that cannot be read; have it issued again");
  }
  // Our own reading must agree with the library's: two parsers that differ mean a crafted certificate.
  if (objections.length === 0 && role.casBelow !== undefined && !isValidCa(certificate)) {
    object("certificate-not-ca", "is no valid CA; have it issued again");
  }
  return objections;
}

/** The objections to an anchor that is a bare key: it may be too weak. */
export function keyObjections({ publicKey, description }: Anchor): Objection[] {
  return isAccepted(publicKey)
    ? []
    : [{ code: "certificate-weak", message: `the anchor (${description}) ${weakKey(publicKey)}` }];
}

function weakKey(key: PublicKey): string {
  return `has a key of type ${keyType(key)}, which is not accepted; use ${usableKeys}`;
}

type Objector = (code: FindingCode, message: string) => void;

function dateObjections(certificate: Certificate, at: Date): Objection[] {
  const period = certificatePeriod(certificate);
  if (Number.isNaN(period.start + period.end)) {
    return [{ code: "certificate-invalid", message: `${period.of} has dates that cannot be read` }];
  }
  const outside = outsidePeriod(period, at);
  return outside
    ? [{ code: "certificate-dates", message: `${outside.message}; to judge it at another time, pass --at` }]
    : [];
}

function checkExtensions({ extensions }: ParsedCertificate, { purpose }: Role, object: Objector): void {
  if (new Set(extensions.map(({ type }) => type)).size < extensions.length) {
    object("certificate-invalid", "has one extension twice; have it issued again");
  }
  for (const { type, critical } of extensions) {
    const isJudged = understood.has(type) || purpose?.extensions?.includes(type);
    const what = unjudgedLimits.get(type) ?? (critical && !isJudged && `the critical extension ${type}`);
    if (what) {
      object(
        "unsupported",
        `has ${what}, which corimkit cannot judge; check the path with openssl verify, then pass the signer's certificate as --key`,
      );
    }
  }
}

function checkUsage(
  parsed: ParsedCertificate,
  { casBelow, purpose = codeSigning }: Role,
  object: Objector,
): void {
  const usages = parsed.getExtension(KeyUsagesExtension)?.usages;
  const purposes = parsed.getExtension(ExtendedKeyUsageExtension)?.usages;
  if (purposes && !purposes.some((id) => purpose.keyPurposes.includes(String(id))))
    object("certificate-usage", `has an extended key usage without ${purpose.lack}`);
  if (casBelow === undefined) {
    if (!purpose.signsNothing && usages !== undefined && !(usages & KeyUsageFlags.digitalSignature)) {
      object(
        "certificate-usage",
        "has a key usage without digitalSignature; use one that was issued for signing",
      );
    }
    return;
  }
  const constraints = parsed.getExtension(BasicConstraintsExtension);
  if (!constraints?.ca) {
    object(
      "certificate-not-ca",
      "issued another, but is not a CA (basic constraints); only a certificate with CA:TRUE may issue",
    );
  } else if (constraints.pathLength !== undefined && !(casBelow <= constraints.pathLength)) {
    object(
      "certificate-not-ca",
      `allows a path length of ${constraints.pathLength}, but has ${casBelow} CAs below it; use a shorter chain`,
    );
  }
  if (usages !== undefined && !(usages & KeyUsageFlags.keyCertSign)) {
    object(
      "certificate-usage",
      "issued another, but has a key usage without keyCertSign; have it issued again",
    );
  }
}

function checkStrength(
  certificate: Certificate,
  parsed: ParsedCertificate,
  { anchor }: Role,
  object: Objector,
): void {
  if (!isAccepted(certificate.publicKey)) object("certificate-weak", weakKey(certificate.publicKey));
  if (certificate.publicKey.type === "ec" && !(parsed.publicKey.algorithm as EcKeyAlgorithm).namedCurve) {
    object(
      "certificate-invalid",
      "spells out its curve, which RFC 5480 forbids; have it issued with a named curve",
    );
  }
  if (anchor) return;
  const { name, hash } = parsed.signatureAlgorithm as { name: string; hash?: { name: string } };
  if (!/^(?:SHA-(?:256|384|512)|Ed25519|Ed448|EdDSA|ML-DSA-(?:44|65|87))$/.test(hash?.name ?? name)) {
    object(
      "certificate-weak",
      `is signed with ${hash?.name ?? name}, which is not accepted; have it issued with SHA-256, SHA-384 or SHA-512`,
    );
  }
}
