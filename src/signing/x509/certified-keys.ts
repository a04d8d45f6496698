import type { Anchor } from "./anchor.js";
import type { Certificate } from "./certificate.js";
import type { Issuer } from "./crl-rules.js";
import { isIssuedBy, isValidCa } from "./issuance.js";

/**
 * The anchors, and each of `others` that a chain of CAs' signatures links to an anchor. Dates and constraints are not
 * checked, so these keys are believed when they revoke a certificate, but never when they clear one.
 */
export async function certifiedKeys(
  anchors: readonly Anchor[],
  others: readonly Certificate[],
): Promise<Issuer[]> {
  const certified: Issuer[] = [...anchors];
  const left = new Set(others);
  // The loop also visits the keys that it appends.
  for (const [index, issuer] of certified.entries()) {
    if (index >= anchors.length && !(issuer.certificate && isValidCa(issuer.certificate))) continue;
    for (const certificate of left) {
      if (!(await isIssuedBy(certificate, issuer))) continue;
      left.delete(certificate);
      certified.push({ certificate, publicKey: certificate.publicKey });
    }
  }
  return certified;
}
