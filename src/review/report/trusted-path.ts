import { toHex } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { host } from "../../core/host.js";
import type { Manifest } from "../../manifest/manifest.js";
import type { Grounds } from "../../signing/trust/trust.js";
import type { Certificate } from "../../signing/x509/certificate.js";
import { fingerprintOf } from "../../signing/x509/certificate.js";
import { distinguishedName } from "../../signing/x509/certificates.js";

/** One step from the signer to what the user trusts. */
export interface PathStep {
  readonly role: "Signer" | "Intermediate CA" | "Trust anchor" | "Signer and trust anchor" | "Trusted key";
  readonly subject: string;
  readonly certificate?: Certificate;
  /** Of a key without a certificate. */
  readonly keyDigest?: string;
}

/** The keys and certificates that verifying used, and no others. */
export function trustedPath({ signedBy, anchor, path = [], trustedKey }: Grounds): PathStep[] {
  const key = trustedKey && { subject: anchor ?? signedBy, keyDigest: keyDigestOf(trustedKey) };
  if (key && anchor === undefined) return [{ ...key, role: "Trusted key" }];
  const steps = [
    ...path.map((certificate) => ({ subject: distinguishedName(certificate.subject), certificate })),
    ...(key ? [key] : []),
  ];
  return steps.map((step, index) => ({ ...step, role: roleAt(index, steps.length) }));
}

function roleAt(index: number, count: number): PathStep["role"] {
  if (index === count - 1) return index === 0 ? "Signer and trust anchor" : "Trust anchor";
  return index === 0 ? "Signer" : "Intermediate CA";
}

/** The SHA-256 of its SubjectPublicKeyInfo. */
export function keyDigestOf(key: PublicKey): string {
  return toHex(host.crypto.digest("sha-256", key.spki));
}

/** One signer on one path, who may have made several of a file's signatures. */
export interface TrustedSigner {
  readonly grounds: Grounds;
  /** The indexes of its signatures. */
  readonly signatures: number[];
  /** For XML: the indexes of the tags that they cover. */
  readonly tags: Set<number>;
}

/** Told apart by their keys and certificates, since two signers may have one name. */
export function trustedSigners({ verification }: Pick<Manifest, "verification">): TrustedSigner[] {
  const found = new Map<string, TrustedSigner>();
  for (const [index, { grounds, tags = [] }] of (verification?.signers ?? []).entries()) {
    if (!grounds) continue;
    const identity = trustedPath(grounds)
      .map((step) => (step.certificate ? fingerprintOf(step.certificate) : step.keyDigest))
      .join();
    const signer = found.get(identity) ?? { grounds, signatures: [], tags: new Set() };
    found.set(identity, signer);
    signer.signatures.push(index);
    for (const tag of tags) signer.tags.add(tag);
  }
  return [...found.values()];
}

/** Whether one of the trusted signers has signed only some of the tags, as only XML allows. */
export function isSignedInParts(manifest: Manifest, signers: readonly TrustedSigner[]): boolean {
  return manifest.kind === "swid-xml" && signers.some(({ tags }) => tags.size < manifest.tags.length);
}
