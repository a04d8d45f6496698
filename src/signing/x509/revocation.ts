import { filterAwaited } from "../../core/awaited.js";
import { formatTime } from "../../core/time.js";
import type { Anchor } from "./anchor.js";
import type { Certificate } from "./certificate.js";
import { partsOf } from "./certificate-parts.js";
import type { Objection } from "./certificate-rules.js";
import { describeCertificate, distinguishedName } from "./certificates.js";
import { type Crl, type CrlEntry, isCrlSignedBy, serialKey } from "./crl.js";
import { type Issuer, whyNoCrlSigner, whyNotFresh, whyNotUsable, whyOfOtherKey } from "./crl-rules.js";
import { unlessMalformed } from "./der-item.js";
import { isIssuedBy } from "./issuance.js";

const [CERTIFICATE_HOLD, REMOVE_FROM_CRL] = [6, 8];
const reasons = [
  "unspecified",
  "keyCompromise",
  "cACompromise",
  "affiliationChanged",
  "superseded",
  "cessationOfOperation",
  "certificateHold",
  "",
  "",
  "privilegeWithdrawn",
  "aACompromise",
];

/**
 * RFC 5280, section 6.3, for complete CRLs that the certificate's own issuer signed. Returns what speaks
 * against the certificate, or nothing where a fresh CRL clears it. `above` is the rest of the path.
 */
export async function checkRevocation(
  certificate: Certificate,
  [issuer, ...above]: readonly [Issuer, ...Issuer[]],
  all: readonly Crl[],
  at: Date,
): Promise<Objection | undefined> {
  const named = crlsFor(certificate, all);
  const signatures = await signaturesBy(named, issuer);
  // After a key rollover, the CA's other key may revoke. It does not clear, since a CA may keep a CRL for each key.
  const byOtherKey = await filterAwaited(
    named,
    async (crl) => !signatures.get(crl) && (await signersOf(crl, above)).length > 0,
  );
  const own = named.filter((crl) => signatures.get(crl));
  const flaws = new Map(
    own.map((crl) => [
      crl,
      whyNoCrlSigner(issuer) ??
        whyOfOtherKey(crl, issuer) ??
        whyNotUsable(crl, certificate) ??
        whyNotFresh(crl, at),
    ]),
  );
  const newest = own.find((crl) => !flaws.get(crl));
  const unjudged = named.filter((crl) => signatures.get(crl) === undefined);
  const listed = listing(certificate, [...own, ...byOtherKey], unjudged, newest);
  if (listed || newest) return listed;

  const name = describeCertificate(certificate);
  const [crl] = [...own, ...named.filter((crl) => !byOtherKey.includes(crl))];
  if (!crl) {
    const key = byOtherKey.length > 0 ? ", signed by the key that issued it" : "";
    const message = `no CRL of "${distinguishedName(certificate.issuer)}" is given for ${name}${key}`;
    return { code: "crl-missing", message };
  }
  const flaw =
    flaws.get(crl) ??
    (unjudged.includes(crl)
      ? "its signature algorithm is weak or not known; have it issued with SHA-256 or better"
      : "its signature is not the issuer's; fetch it again");
  return { code: "crl-invalid", message: `the CRL in ${crl.file} cannot clear ${name}: ${flaw}` };
}

/**
 * An anchor needs no CRL, but one that lists it is heeded: a bundle or a CA's folder makes anchors of
 * intermediates and signers too. So is one that lists each of the anchors that issued it.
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
  const newest = own.find((crl) => !whyNotUsable(crl, certificate) && !whyNotFresh(crl, at));
  const higher: (Objection | undefined)[] = [];
  for (const anchor of issuers) higher.push(await checkAnchor(anchor, anchors, all, at, seen));
  const objection =
    listing(certificate, own, unjudged, newest) ?? (higher.every(Boolean) ? higher[0] : undefined);
  seen.set(certificate, objection);
  return objection;
}

/**
 * Judges each CRL that lists the certificate, whoever signed it. A CA that has changed its key signs its CRLs with
 * the new one, which is in no path of its older certificates. `certified` gives every key that leads to an anchor.
 */
export async function checkListings(
  certificate: Certificate,
  all: readonly Crl[],
  certified: () => Promise<readonly Issuer[]>,
  at: Date,
): Promise<{ revocation?: Objection; unproven: Crl[] }> {
  const lists = all.filter((crl) => entriesFor(certificate, crl).length > 0);
  const revocations: Objection[] = [];
  const unproven: Crl[] = [];
  for (const crl of lists) {
    const named = (await certified()).filter((signer) => mayHaveName(signer, crl));
    const signers = await signersOf(crl, named);
    if (signers.length === 0) unproven.push(crl);
    for (const { publicKey } of signers) {
      const own = await filterAwaited(crlsFor(certificate, all), (later) => isCrlSignedBy(later, publicKey));
      const newest = own.find((later) => !whyNotUsable(later, certificate) && !whyNotFresh(later, at));
      const listed = listing(certificate, [crl], [], newest);
      if (listed) revocations.push(listed);
    }
  }
  return { revocation: revocations[0], unproven };
}

function mayHaveName({ certificate }: Issuer, { issuer }: Crl): boolean {
  return !certificate || unlessMalformed(() => partsOf(certificate).subject.key) === issuer.key;
}

/** The entries that revoke the certificate or put it on hold. An indirect CRL names the issuer in its entries. */
function entriesFor(certificate: Certificate, crl: Crl): CrlEntry[] {
  const parts = unlessMalformed(() => partsOf(certificate));
  const entries = parts && crl.entries.get(serialKey(parts.serialNumber));
  return (entries ?? []).filter(
    ({ reason, certificateIssuers = [] }) =>
      reason !== REMOVE_FROM_CRL &&
      [crl.issuer, ...certificateIssuers].some(({ key }) => key === parts?.issuer.key),
  );
}

/** Those in the name of its issuer, the newest first. */
function crlsFor(certificate: Certificate, all: readonly Crl[]): Crl[] {
  const { key } = partsOf(certificate).issuer;
  return all.filter(({ issuer }) => issuer.key === key).sort((a, b) => b.thisUpdate - a.thisUpdate);
}

/** A revocation is final, so a CRL counts whatever its age and scope. Only a hold ends, by a later CRL that is sound. */
function listing(
  certificate: Certificate,
  authentic: readonly Crl[],
  unjudged: readonly Crl[],
  newest: Crl | undefined,
): Objection | undefined {
  for (const crl of [...authentic, ...unjudged]) {
    const superseded = newest !== undefined && newest.thisUpdate > crl.thisUpdate;
    const entry = entriesFor(certificate, crl).find(
      ({ reason }) => reason !== CERTIFICATE_HOLD || !superseded,
    );
    if (!entry) continue;
    if (authentic.includes(crl)) return revoked(certificate, entry, crl);
    const message = `the CRL in ${crl.file} lists ${describeCertificate(certificate)} as revoked, though its signature cannot be checked; have the file signed under another`;
    return { code: "certificate-revoked", message };
  }
  return undefined;
}

function revoked(certificate: Certificate, { date, reason }: CrlEntry, { file }: Crl): Objection {
  const why = reason ? ` (${reasons[reason] || reason})` : "";
  const message = `${describeCertificate(certificate)} was revoked on ${formatTime(date)}${why}, by the CRL in ${file}; have the file signed under another`;
  return { code: "certificate-revoked", message };
}

/** Whether the issuer signed each CRL. Nothing, where the algorithm is weak or not known. */
async function signaturesBy(
  crls: readonly Crl[],
  { publicKey }: Issuer,
): Promise<Map<Crl, boolean | undefined>> {
  const signatures = new Map<Crl, boolean | undefined>();
  for (const crl of crls) signatures.set(crl, await isCrlSignedBy(crl, publicKey));
  return signatures;
}

function signersOf(crl: Crl, issuers: readonly Issuer[]): Promise<Issuer[]> {
  return filterAwaited(issuers, ({ publicKey }) => isCrlSignedBy(crl, publicKey));
}
