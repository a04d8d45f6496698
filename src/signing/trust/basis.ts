// What a signer is judged by, and the rules that hold whether it is an anchor itself or has a path to one.
import { CorimkitError } from "../../core/findings.js";
import { outsidePeriod } from "../../formats/common/validity.js";
import type { Anchor } from "../x509/anchor.js";
import type { Certificate } from "../x509/certificate.js";
import { distinctObjections, type Objection } from "../x509/certificate-rules.js";
import { describeCertificate } from "../x509/certificates.js";
import type { Crl } from "../x509/crl.js";
import { type CrlListing, checkAnchor } from "../x509/crl-listings.js";
import { certificatesWithAnchor, type Path } from "../x509/path.js";
import type { Grounds } from "./grounds.js";
import type { JudgedSignature } from "./judged-signature.js";
import { outsideScope, type SignedTags } from "./store-scope.js";

export interface TrustBasis {
  readonly anchors: readonly Anchor[];
  readonly intermediates: readonly Certificate[];
  readonly crls: readonly Crl[];
  /** Whether a missing CRL is only a warning. */
  readonly permissive: boolean;
  /** When CRLs and stores must be current. */
  readonly at: Date;
  /** When certificates must be valid: the stamped time, if there is one. */
  readonly signedAt: Date;
}

/** The certificates that came from the user, and not with the signature. */
export function certificatesGiven({ anchors, intermediates }: TrustBasis): Certificate[] {
  return [...anchors.flatMap(({ certificate }) => certificate ?? []), ...intermediates];
}

/** Why an anchor cannot vouch for this content: it is revoked, or its store has expired or is for other content. */
export async function anchorObjections(
  anchor: Anchor,
  subject: () => SignedTags,
  { anchors, crls, at }: TrustBasis,
): Promise<Objection[]> {
  const { store, periods = [], file } = anchor;
  const revocation = await checkAnchor(anchor, anchors, crls, at);
  const outside = store && outsideScope(store, subject());
  const faults = [
    ...periods
      .flatMap((period) => outsidePeriod(period, at) ?? [])
      .map(({ message }) => `is not current: ${message}; use one that is`),
    ...(outside ? [`does not vouch for this: ${outside}; use a store that does`] : []),
  ];
  return [
    ...(revocation ? [revocation] : []),
    ...faults.map((fault): Objection => ({ code: "store-scope", message: `the store in ${file} ${fault}` })),
  ];
}

/** The part of the grounds that names the anchor and the way to it. */
export function groundsOfPath(path: Path): Pick<Grounds, "trustedKey" | "anchor" | "path" | "periods"> {
  const { anchor } = path;
  const certificates = certificatesWithAnchor(path);
  return {
    trustedKey: anchor.certificate ? undefined : anchor.publicKey,
    anchor: anchor.description,
    path: certificates.length > 0 ? certificates : undefined,
    periods: anchor.periods,
  };
}

/** Warns of each CRL that lists a certificate but that anyone may have signed. Returns the lines for `notChecked`. */
export function warnOfUnprovenCrls(
  listings: readonly CrlListing[],
  { report, file }: JudgedSignature,
): string[] {
  const doubts = listings.flatMap(({ certificate, unproven }) =>
    unproven.map(
      (crl) =>
        `the CRL in ${crl.file} lists ${describeCertificate(certificate)} as revoked, but no key that leads to an anchor signed it`,
    ),
  );
  const fix =
    "if its CA has a new key, give the new CA certificate with --intermediates; otherwise leave the CRL out";
  for (const doubt of doubts) report.warning("certificate-revoked", `${doubt}; ${fix}`, { file });
  return doubts.map((doubt) => `revocation, since ${doubt}`);
}

export function refusal(objections: readonly Objection[], { file }: JudgedSignature): CorimkitError {
  return new CorimkitError(
    distinctObjections(objections).map((objection) => ({ ...objection, severity: "error", file })),
  );
}
