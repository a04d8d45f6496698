// Trust in a signature whose certificate has a valid path to an anchor.
import type { Objection } from "../x509/certificate-rules.js";
import { distinguishedName } from "../x509/certificates.js";
import { type CrlListing, listingsFinder, revocationsIn } from "../x509/crl-listings.js";
import { pathRevocation } from "../x509/crl-signers.js";
import { findPath, type Path } from "../x509/path.js";
import { constraintObjections } from "../x509/path-constraints.js";
import {
  anchorObjections,
  certificatesGiven,
  groundsOfPath,
  refusal,
  type TrustBasis,
  warnOfUnprovenCrls,
} from "./basis.js";
import type { Grounds } from "./grounds.js";
import { type Chain, type JudgedSignature, keyOf } from "./judged-signature.js";
import type { SignedTags } from "./store-scope.js";

/** What the CRLs say of one path. */
interface CrlStatus {
  /** One for each certificate below the anchor that no CRL clears. */
  readonly uncleared: readonly Objection[];
  readonly listings: readonly CrlListing[];
}

/** Throws unless the first certificate of the chain has a valid path, and its key made the signature. */
export async function trustByPath(
  check: JudgedSignature,
  chain: Chain,
  subject: () => SignedTags,
  basis: TrustBasis,
): Promise<Grounds> {
  const [signer, ...others] = chain;
  const crlStatusOf = crlStatusFinder(chain, basis);
  const path = await findPath({
    signer,
    others: [...others, ...basis.intermediates],
    anchors: basis.anchors,
    at: basis.signedAt,
    judge: async (candidate) => [
      ...constraintObjections(candidate),
      ...crlObjections(await crlStatusOf(candidate), basis),
      ...(await anchorObjections(candidate.anchor, subject, basis)),
    ],
  });
  if (Array.isArray(path)) throw refusal(path, check);
  await check.require(keyOf(signer));

  const unbound = check.whyUnbound(signer);
  return {
    signedBy: distinguishedName(signer.subject),
    signerKey: signer.publicKey,
    ...groundsOfPath(path),
    notChecked: [
      ...warnOfOpenRevocation(path, await crlStatusOf(path), check, basis),
      ...(unbound ? [`that it was signed with this certificate, since ${unbound}`] : []),
    ],
  };
}

/** The answer for a path is kept, since the one that is chosen is asked about again, for the warnings. */
function crlStatusFinder(chain: Chain, basis: TrustBasis): (path: Path) => Promise<CrlStatus> {
  const { crls, at, signedAt, intermediates } = basis;
  const listingsOn = listingsFinder(basis, [...chain, ...intermediates]);
  const revocationBasis = {
    crls,
    at,
    // The key that signs a CA's CRLs now may be younger than the time stamp.
    times: signedAt === at ? [at] : [at, signedAt],
    pool: [...chain.slice(1), ...certificatesGiven(basis)],
    listed: async (path: Path) => revocationsIn(await listingsOn(path)),
  };
  const known = new WeakMap<Path, CrlStatus>();
  return async (path) => {
    const status = known.get(path) ?? {
      uncleared: await pathRevocation(path, revocationBasis),
      listings: await listingsOn(path),
    };
    known.set(path, status);
    return status;
  };
}

function crlObjections({ uncleared, listings }: CrlStatus, { permissive }: TrustBasis): Objection[] {
  const fix = "add it with --crl, or pass --crl-policy permissive";
  return [
    ...uncleared.flatMap(({ code, message }) => {
      if (code !== "crl-missing") return { code, message };
      return permissive ? [] : { code, message: `${message}; ${fix}` };
    }),
    ...revocationsIn(listings),
  ];
}

/** Warns of what the CRLs leave open about a path that was accepted. Returns the lines for `notChecked`. */
function warnOfOpenRevocation(
  { certificates, anchor }: Path,
  { uncleared, listings }: CrlStatus,
  check: JudgedSignature,
  { crls }: TrustBasis,
): string[] {
  if (crls.length === 0) return ["revocation, since no CRL was given"];
  for (const { code, message } of uncleared)
    check.report.warning(code, `${message}, so it may be revoked`, { file: check.file });
  const unproven = warnOfUnprovenCrls(listings, check);
  if (certificates.length === 0) return ["revocation, since the signer is the anchor", ...unproven];
  const isRoot = anchor.certificate?.subject === anchor.certificate?.issuer;
  return [
    ...uncleared.map(({ message }) => `revocation, since ${message}`),
    ...unproven,
    ...(isRoot ? [] : ["revocation of the anchor itself, which is no root"]),
  ];
}
