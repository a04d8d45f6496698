// Whether any CRL revokes a certificate, also one that could not clear it.
import { filterAwaited } from "../../core/awaited.js";
import type { Anchor } from "./anchor.js";
import type { Certificate } from "./certificate.js";
import { partsOf } from "./certificate-parts.js";
import type { Objection } from "./certificate-rules.js";
import { certifiedKeys } from "./certified-keys.js";
import { type Crl, isCrlSignedBy } from "./crl.js";
import { crlsFor, entriesFor, revocationIn, signaturesBy, signersOf } from "./crl-entries.js";
import { type Issuer, whyNotFresh, whyNotUsable } from "./crl-rules.js";
import { unlessMalformed } from "./der-item.js";
import { isIssuedBy } from "./issuance.js";
import { certificatesWithAnchor, type Path } from "./path.js";

/** What the CRLs that list one certificate amount to. */
export interface CrlListing {
  readonly certificate: Certificate;
  /** By a CRL whose signer leads to an anchor. */
  readonly revocation?: Objection;
  /** The CRLs that list it, but that anyone may have signed. */
  readonly unproven: readonly Crl[];
}

/**
 * Returns a function that gives a listing for each certificate of a path, the anchor's included. A CA that has changed
 * its key signs its CRLs with the new one, which is on no path of its older certificates. So a CRL may come from any
 * key among `offered` that leads to an anchor.
 */
export function listingsFinder(
  { anchors, crls, at }: { anchors: readonly Anchor[]; crls: readonly Crl[]; at: Date },
  offered: readonly Certificate[],
): (path: Path) => Promise<CrlListing[]> {
  // Finding those keys takes many signature checks, so it waits until a CRL lists a certificate.
  let found: Promise<Issuer[]> | undefined;
  const certified = (): Promise<Issuer[]> => (found ??= certifiedKeys(anchors, offered));
  return async (path) => {
    const listings: CrlListing[] = [];
    for (const certificate of certificatesWithAnchor(path))
      listings.push(await listingOf(certificate, crls, certified, at));
    return listings;
  };
}

export function revocationsIn(listings: readonly CrlListing[]): Objection[] {
  return listings.flatMap(({ revocation }) => revocation ?? []);
}

async function listingOf(
  certificate: Certificate,
  all: readonly Crl[],
  certified: () => Promise<readonly Issuer[]>,
  at: Date,
): Promise<CrlListing> {
  const revocations: Objection[] = [];
  const unproven: Crl[] = [];
  for (const crl of all.filter((one) => entriesFor(certificate, one).length > 0)) {
    const named = (await certified()).filter((signer) => mayHaveName(signer, crl));
    const signers = await signersOf(crl, named);
    if (signers.length === 0) unproven.push(crl);
    for (const { publicKey } of signers) {
      const own = await filterAwaited(crlsFor(certificate, all), (later) => isCrlSignedBy(later, publicKey));
      const revocation = revocationIn(certificate, [crl], [], newestSound(own, certificate, at));
      if (revocation) revocations.push(revocation);
    }
  }
  return { certificate, revocation: revocations[0], unproven };
}

function mayHaveName({ certificate }: Issuer, { issuer }: Crl): boolean {
  return !certificate || unlessMalformed(() => partsOf(certificate).subject.key) === issuer.key;
}

/**
 * An anchor needs no CRL, but one that lists it is heeded, since a bundle or a CA's folder also makes anchors of
 * intermediates and signers. An anchor also counts as revoked if all the anchors that issued it are revoked.
 */
export async function checkAnchor(
  { certificate }: Anchor,
  anchors: readonly Anchor[],
  all: readonly Crl[],
  at: Date,
  seen: Map<Certificate, Objection | undefined> = new Map(),
): Promise<Objection | undefined> {
  if (!certificate || all.length === 0) return undefined;
  if (seen.has(certificate)) return seen.get(certificate);
  seen.set(certificate, undefined);
  const issuers = await filterAwaited(anchors, (anchor) => isIssuedBy(certificate, anchor));
  const named = unlessMalformed(() => crlsFor(certificate, all)) ?? [];
  const [issuer] = issuers;
  const signatures = issuer && (await signaturesBy(named, issuer));
  const own = named.filter((crl) => signatures?.get(crl));
  const unjudged = named.filter((crl) => signatures?.get(crl) === undefined);
  const newest = newestSound(own, certificate, at);
  const higher: (Objection | undefined)[] = [];
  for (const anchor of issuers) higher.push(await checkAnchor(anchor, anchors, all, at, seen));
  const objection =
    revocationIn(certificate, own, unjudged, newest) ?? (higher.every(Boolean) ? higher[0] : undefined);
  seen.set(certificate, objection);
  return objection;
}

/** The first of these CRLs that is current and covers the certificate. They come with the newest first. */
function newestSound(crls: readonly Crl[], certificate: Certificate, at: Date): Crl | undefined {
  return crls.find((crl) => !whyNotUsable(crl, certificate) && !whyNotFresh(crl, at));
}
