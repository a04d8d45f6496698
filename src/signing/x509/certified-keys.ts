import type { X509Certificate } from "node:crypto";
import type { Anchor } from "./anchor.js";
import type { Issuer } from "./crl-rules.js";

/**
 * The anchors, and each of `others` from which CAs' signatures lead to one. Dates and constraints are not judged, so
 * these keys may revoke a certificate, but never vouch for one.
 */
export function certifiedKeys(anchors: readonly Anchor[], others: readonly X509Certificate[]): Issuer[] {
  const certified: Issuer[] = [...anchors];
  const left = new Set(others);
  // The loop also visits the keys that it appends.
  for (const [index, issuer] of certified.entries()) {
    if (index >= anchors.length && !issuer.certificate?.ca) continue;
    for (const certificate of left) {
      if (issuer.certificate && !certificate.checkIssued(issuer.certificate)) continue;
      if (!certificate.verify(issuer.publicKey)) continue;
      left.delete(certificate);
      certified.push({ certificate, publicKey: certificate.publicKey });
    }
  }
  return certified;
}
