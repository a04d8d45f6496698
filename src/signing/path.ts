import type { X509Certificate } from "node:crypto";
import { CorimkitError } from "../core/findings.js";
import { type Objection, objectionsTo } from "./certificate-rules.js";
import { describeCertificate, distinguishedName } from "./certificates.js";

interface Candidate {
  /** From the signer up. */
  readonly path: readonly X509Certificate[];
  readonly casBelow: number;
}

/**
 * Finds a valid path from the first certificate of the chain, which is the signer's, to an anchor.
 * The other certificates may come in any order, and none of them is trusted for being there.
 */
export function validatePath(
  [signer, ...others]: readonly [X509Certificate, ...X509Certificate[]],
  anchors: readonly X509Certificate[],
  at: Date,
  file: string,
): readonly X509Certificate[] {
  const isAnchor = (certificate: X509Certificate): boolean =>
    anchors.some(({ raw }) => raw.equals(certificate.raw));
  const objections = objectionsTo(signer, { anchor: isAnchor(signer) }, at);
  const signerIsFit = objections.length === 0;
  // Breadth first and each issuer once, so that certificates that sign each other cannot make it run long.
  const queue: Candidate[] = [{ path: [signer], casBelow: 0 }];
  const reached = new Set([signer.fingerprint256]);
  for (const { path, casBelow } of queue) {
    const last = path.at(-1) as X509Certificate;
    if (isAnchor(last)) {
      if (signerIsFit) return path;
      break;
    }
    const named = [...anchors, ...others].filter(
      (issuer) => !issuer.raw.equals(last.raw) && mayHaveIssued(issuer, last),
    );
    const issuers = named.filter((issuer) => last.verify(issuer.publicKey));
    if (issuers.length === 0) objections.push(noIssuer(last, named.length > 0));
    for (const issuer of issuers) {
      if (reached.has(issuer.fingerprint256)) continue;
      const against = objectionsTo(issuer, { casBelow, anchor: isAnchor(issuer) }, at);
      if (against.length === 0 && !last.checkIssued(issuer)) against.push(notItsIssuer(last));
      objections.push(...against);
      if (against.length > 0) continue;
      reached.add(issuer.fingerprint256);
      queue.push({
        path: [...path, issuer],
        casBelow: casBelow + (issuer.subject === issuer.issuer ? 0 : 1),
      });
    }
  }
  if (objections.length === 0) objections.push(noIssuer(signer, false));
  const distinct = new Map(objections.map((objection) => [objection.message, objection]));
  throw new CorimkitError(
    [...distinct.values()].map((objection) => ({ ...objection, severity: "error", file })),
  );
}

/** `checkIssued` compares names as RFC 5280 does, but also refuses on key usage, which deserves its own message. */
function mayHaveIssued(issuer: X509Certificate, certificate: X509Certificate): boolean {
  return (
    certificate.checkIssued(issuer) || (Boolean(issuer.subject) && issuer.subject === certificate.issuer)
  );
}

function notItsIssuer(certificate: X509Certificate): Objection {
  const message = `${describeCertificate(certificate)} has a malformed extension, or names another authority key; have it issued again`;
  return { code: "certificate-invalid", message };
}

function noIssuer(certificate: X509Certificate, namesake: boolean): Objection {
  const issuer = `"${distinguishedName(certificate.issuer)}"`;
  const cause = namesake
    ? `was not signed by the key of the ${issuer} that is given`
    : certificate.subject === certificate.issuer
      ? "is self-signed, and is not a trust anchor"
      : `was issued by ${issuer}, which leads to no trust anchor`;
  const fix = "check --trust-anchors, and that it was signed with --intermediates";
  return { code: "chain-untrusted", message: `${describeCertificate(certificate)} ${cause}; ${fix}` };
}
