import { filterAwaited } from "../../core/awaited.js";
import { formatTime } from "../../core/time.js";
import type { Anchor } from "./anchor.js";
import type { Certificate } from "./certificate.js";
import { partsOf } from "./certificate-parts.js";
import type { Objection } from "./certificate-rules.js";
import { describeCertificate, distinguishedName } from "./certificates.js";
import { type Crl, type CrlEntry, isCrlSignedBy, serialKey } from "./crl.js";
import {
  coversOtherKeys,
  type Issuer,
  namesCrlIssuer,
  whyNoCrlSigner,
  whyNotFresh,
  whyNotUsable,
  whyOfOtherKey,
} from "./crl-rules.js";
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

/** A key other than the issuer's that signed a CRL in the issuer's name, and what speaks against that key. */
export interface OtherSigner {
  readonly signer: Issuer;
  readonly objection?: Objection;
}

/**
 * RFC 5280, section 6.3, for complete CRLs in the name of the certificate's issuer. Returns what speaks against
 * the certificate, or nothing where a fresh CRL clears it. `above` is the rest of the path.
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
  // A key higher on the path may revoke, whatever else speaks against it.
  const byHigherKey = await filterAwaited(foreign, async (crl) => (await signersOf(crl, above)).length > 0);
  const listed = listing(certificate, [...own, ...byHigherKey], unjudged, newest);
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
    if (!flaw && !objection) return listing(certificate, [crl], [], crl);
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
    if (authentic.includes(crl)) return revoked(certificate, entry, crl, authentic);
    const message = `the CRL in ${crl.file} lists ${describeCertificate(certificate)} as revoked, though its signature cannot be checked; have the file signed under another`;
    return { code: "certificate-revoked", message };
  }
  return undefined;
}

function revoked(
  certificate: Certificate,
  { date, reason }: CrlEntry,
  { file }: Crl,
  all: readonly Crl[],
): Objection {
  const serial = serialKey(partsOf(certificate).serialNumber);
  const isLifted = all.some(({ entries }) =>
    entries.get(serial)?.some((entry) => entry.reason === REMOVE_FROM_CRL),
  );
  const fix =
    reason === CERTIFICATE_HOLD && isLifted
      ? "a delta CRL lifts the hold, which corimkit does not support, so give a newer complete CRL"
      : "have the file signed under another";
  const why = reason ? ` (${reasons[reason] || reason})` : "";
  const message = `${describeCertificate(certificate)} was revoked on ${formatTime(date)}${why}, by the CRL in ${file}; ${fix}`;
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
