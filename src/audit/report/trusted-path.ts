import { createHash, type X509Certificate } from "node:crypto";
import { readInput } from "../../core/input.js";
import { Report } from "../../core/report.js";
import { distinguishedName, parseCertificate } from "../../signing/certificates.js";
import type { Manifest } from "../manifest/manifest.js";
import type { ManifestTrust } from "../manifest/trust.js";

/** One step from the signer to what the user trusts. */
export interface PathStep {
  readonly role: "Signer" | "Intermediate CA" | "Trust anchor" | "Signer and trust anchor" | "Trusted key";
  readonly subject: string;
  readonly certificate?: X509Certificate;
  /** Of a key without a certificate: the SHA-256 of its SubjectPublicKeyInfo. */
  readonly keyDigest?: string;
}

/** The grounds on which a manifest was verified. */
export async function trustedPath(manifest: Manifest, trust: ManifestTrust): Promise<PathStep[]> {
  const { anchor, certificatePath = [] } = manifest.verification ?? {};
  if (anchor === undefined) {
    return [{ role: "Trusted key", subject: manifest.signedBy ?? "", keyDigest: await keyDigestOf(trust) }];
  }
  const candidates = await candidatesFor(manifest, trust);
  const steps: Omit<PathStep, "role">[] = certificatePath.map((subject) => {
    // Verifying names the path by its subjects. Where two certificates share one, either may be the one that was not used.
    const [certificate, ...others] = candidates.filter((one) => distinguishedName(one.subject) === subject);
    const isCertain = certificate && others.every(({ raw }) => raw.equals(certificate.raw));
    return { subject, certificate: isCertain ? certificate : undefined };
  });
  if (certificatePath.at(-1) !== anchor) steps.push({ subject: anchor });
  return steps.map((step, index) => ({ ...step, role: roleAt(index, steps.length) }));
}

function roleAt(index: number, count: number): PathStep["role"] {
  if (index === count - 1) return index === 0 ? "Signer and trust anchor" : "Trust anchor";
  return index === 0 ? "Signer" : "Intermediate CA";
}

/** Every certificate that the path can have been built from, or none. */
async function candidatesFor({ signers }: Manifest, trust: ManifestTrust): Promise<X509Certificate[]> {
  const { readTrustAnchors } = await import("../../signing/trust-anchors.js");
  const unheard = new Report({ maxSize: trust.maxSize });
  const given = await unheard.attempt(() =>
    readTrustAnchors(trust.trustAnchors ?? [], trust.storeNames ?? [], unheard),
  );
  if (!given || signers.length === 0) return [];
  return [
    ...signers.flatMap(({ certificates }) => certificates.flatMap((der) => parseCertificate(der) ?? [])),
    ...given.anchors.flatMap(({ certificate }) => certificate ?? []),
    ...given.intermediates,
  ];
}

/** Nothing for a set of keys, or for one that would need its passphrase again. */
async function keyDigestOf({ key, maxSize }: ManifestTrust): Promise<string | undefined> {
  const { readKeySet } = await import("../../signing/keys.js");
  const unheard = new Report({ maxSize });
  if (key === undefined) return undefined;
  const keys = await unheard.attempt(() => readKeySet(readInput(key, unheard), undefined));
  if (!keys?.[0] || keys.length > 1) return undefined;
  return createHash("sha256")
    .update(keys[0].publicKey.export({ type: "spki", format: "der" }))
    .digest("hex");
}
