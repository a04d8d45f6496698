// Whether a current CRL clears a certificate. crl-listings.ts has the opposite question: whether any CRL revokes it.
import { filterAwaited } from "../../core/awaited.js";
import type { Certificate } from "./certificate.js";
import type { Objection } from "./certificate-rules.js";
import { describeCertificate, distinguishedName } from "./certificates.js";
import type { Crl } from "./crl.js";
import { crlsFor, revocationIn, signaturesBy, signersOf } from "./crl-entries.js";
import {
  coversOtherKeys,
  type Issuer,
  namesCrlIssuer,
  whyNoCrlSigner,
  whyNotFresh,
  whyNotUsable,
  whyOfOtherKey,
} from "./crl-rules.js";

/** A key other than the issuer's that signed a CRL in the issuer's name, and any objection to that key. */
export interface OtherSigner {
  readonly signer: Issuer;
  readonly objection?: Objection;
}

/**
 * RFC 5280, section 6.3, for complete CRLs in the name of the certificate's issuer. Returns nothing if a current CRL
 * clears the certificate, and otherwise the objection. `above` are the issuers higher on the path.
 */
export async function checkRevocation(
  certificate: Certificate,
  [issuer, ...above]: readonly [Issuer, ...Issuer[]],
  all: readonly Crl[],
  at: Date,
  otherSigner: (crl: Crl) => Promise<OtherSigner | undefined>,
): Promise<Objection | undefined> {
  const named = crlsFor(certificate, all);
  const signatures = await signaturesBy(named, issuer);
  const own = named.filter((crl) => signatures.get(crl));
  const foreign = named.filter((crl) => signatures.get(crl) === false);
  const unjudged = named.filter((crl) => signatures.get(crl) === undefined);
  const flawOf = (crl: Crl, signer: Issuer): string | undefined =>
    whyNoCrlSigner(signer) ??
    whyOfOtherKey(crl, signer) ??
    whyNotUsable(crl, certificate) ??
    whyNotFresh(crl, at);
  const newest = own.find((crl) => !flawOf(crl, issuer));
  // A CRL that a CA higher on the path signed can revoke the certificate, even if it could not clear it.
  const byHigherKey = await filterAwaited(foreign, async (crl) => (await signersOf(crl, above)).length > 0);
  const listed = revocationIn(certificate, [...own, ...byHigherKey], unjudged, newest);
  if (listed || newest) return listed;

  const invalid = (crl: Crl, flaw: string): Objection => ({
    code: "crl-invalid",
    message: `the CRL in ${crl.file} cannot clear ${describeCertificate(certificate)}: ${flaw}`,
  });
  // The most telling cause comes first.
  const causes: Objection[] = [];
  const strangers: Objection[] = [];
  for (const crl of foreign) {
    const other = await otherSigner(crl);
    if (!other) strangers.push(invalid(crl, whyOfOtherKey(crl, issuer) ? OF_UNKNOWN_KEY : FORGED));
    if (!other || !coversOtherKeys(crl)) continue;
    const { signer, objection } = other;
    const flaw =
      objection && objection.code !== "crl-missing"
        ? `another key signed it, and ${objection.message}`
        : flawOf(crl, signer);
    if (!flaw && !objection) return revocationIn(certificate, [crl], [], crl);
    causes.push(flaw ? invalid(crl, flaw) : (objection as Objection));
  }
  const ofOwn = own.map((crl) => invalid(crl, flawOf(crl, issuer) as string));
  const [cause] = [
    ...causes.filter(({ code }) => code === "crl-invalid"),
    ...ofOwn,
    ...causes,
    ...strangers,
    ...unjudged.map((crl) => invalid(crl, WEAK)),
  ];
  return cause ?? missingCrl(certificate, foreign.length > 0);
}

const FORGED = "its signature is not the issuer's; fetch it again";
const OF_UNKNOWN_KEY =
  "it is signed by another key than the issuer's; if the CA has a new key or a key for CRLs, give that key's certificate with --intermediates";
const WEAK = "its signature algorithm is weak or not known; have it issued with SHA-256 or better";

function missingCrl(certificate: Certificate, hasOtherKeys: boolean): Objection {
  const which = hasOtherKeys
    ? ", signed by the key that issued it"
    : namesCrlIssuer(certificate)
      ? ", and corimkit does not support the indirect CRL that it names"
      : "";
  const message = `no CRL of "${distinguishedName(certificate.issuer)}" is given for ${describeCertificate(certificate)}${which}`;
  return { code: "crl-missing", message };
}
