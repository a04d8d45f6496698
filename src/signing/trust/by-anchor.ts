// Trust in a signature that an anchor of a CoTS store made with its own key.
import { filterAwaited } from "../../core/awaited.js";
import type { Anchor } from "../x509/anchor.js";
import { type Objection, objectionsTo } from "../x509/certificate-rules.js";
import { type CrlListing, listingsFinder, revocationsIn } from "../x509/crl-listings.js";
import { anchorObjections, groundsOfPath, type TrustBasis, warnOfUnprovenCrls } from "./basis.js";
import type { Grounds } from "./grounds.js";
import type { JudgedSignature } from "./judged-signature.js";
import type { SignedTags } from "./store-scope.js";

interface SigningAnchor {
  readonly anchor: Anchor;
  readonly listings: readonly CrlListing[];
  /** Empty where the anchor may sign this content. */
  readonly objections: readonly Objection[];
}

/** Each anchor of a store whose key made the signature. One key may be in several stores, with different scopes. */
export async function assessSigningAnchors(
  check: JudgedSignature,
  subject: () => SignedTags,
  basis: TrustBasis,
): Promise<SigningAnchor[]> {
  const { anchors, intermediates, signedAt } = basis;
  const listingsOn = listingsFinder(basis, intermediates);
  const assessed: SigningAnchor[] = [];
  for (const anchor of await filterAwaited(anchors, (one) => one.store && check.matches(one))) {
    const listings = await listingsOn({ certificates: [], anchor });
    const objections = [
      ...revocationsIn(listings),
      ...(anchor.certificate ? objectionsTo(anchor.certificate, { anchor: true }, signedAt) : []),
      ...(await anchorObjections(anchor, subject, basis)),
    ];
    assessed.push({ anchor, listings, objections });
  }
  return assessed;
}

export async function groundsOfAnchor(
  { anchor, listings }: SigningAnchor,
  check: JudgedSignature,
): Promise<Grounds> {
  const { publicKey, description } = anchor;
  await check.require({ publicKey, name: description });
  return {
    signedBy: description,
    signerKey: publicKey,
    ...groundsOfPath({ certificates: [], anchor }),
    notChecked: ["revocation, since the signer is the anchor", ...warnOfUnprovenCrls(listings, check)],
  };
}
