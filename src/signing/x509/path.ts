import { filterAwaited } from "../../core/awaited.js";
import type { Anchor } from "./anchor.js";
import type { Certificate } from "./certificate.js";
import { fingerprintOf, sameCertificate } from "./certificate.js";
import { partsOf } from "./certificate-parts.js";
import { distinctObjections, keyObjections, type Objection, objectionsTo } from "./certificate-rules.js";
import { describeCertificate, distinguishedName } from "./certificates.js";
import { unlessMalformed } from "./der-item.js";
import { fitsAsIssuer } from "./issuance.js";
import type { PathPurpose } from "./purposes.js";
import { isSignedBy } from "./signature-algorithms.js";

export interface Path {
  /** From the signer up, without the anchor. It is empty where the signer's certificate is the anchor. */
  readonly certificates: readonly Certificate[];
  readonly anchor: Anchor;
}

/** From the signer up to the anchor's own certificate, if the anchor has one. */
export function certificatesWithAnchor({ certificates, anchor }: Path): Certificate[] {
  return anchor.certificate ? [...certificates, anchor.certificate] : [...certificates];
}

export interface PathSearch {
  readonly signer: Certificate;
  /** In any order. None of them is trusted for being there. */
  readonly others: readonly Certificate[];
  readonly anchors: readonly Anchor[];
  readonly at: Date;
  readonly purpose?: PathPurpose;
  /** The caller's objections to a whole path. It is asked only when each link of the path is valid. */
  judge(path: Path): Promise<Objection[]>;
}

/**
 * A limit on the links that are tried. Certificates that sign each other allow more paths than could ever be searched.
 */
const MOST_LINKS = 400;

/**
 * Finds a valid path from the signer to an anchor, and returns the very object that `judge` accepted. Where one path
 * fails, the others are tried, as cross-signed CAs need. Without a valid path, it returns the objections.
 */
export async function findPath(search: PathSearch): Promise<Path | Objection[]> {
  const { signer, others, anchors, at, purpose, judge } = search;
  const objections: Objection[] = [];
  const deadEnds: Objection[] = [];
  const passes = (found: readonly Objection[]): boolean => {
    objections.push(...found);
    return found.length === 0;
  };
  // A root that is an anchor ends the path, so the file's copy of it adds nothing.
  const isRootAnchor = (certificate: Certificate): boolean =>
    certificate.subject === certificate.issuer &&
    anchors.some((anchor) => sameCertificate(certificate, anchor.certificate));
  const pool = [...new Map(others.map((other) => [fingerprintOf(other), other])).values()].filter(
    (other) => !isRootAnchor(other),
  );
  let links = 0;

  function linkHolds(last: Certificate, issuer: Certificate, casBelow: number, anchor: boolean): boolean {
    return (
      passes(objectionsTo(issuer, { casBelow, anchor, purpose }, at)) &&
      passes(fitsAsIssuer(issuer, last) ? [] : [notItsIssuer(last)])
    );
  }

  async function extend(certificates: readonly Certificate[], casBelow: number): Promise<Path | undefined> {
    const last = certificates.at(-1) as Certificate;
    const unused = pool.filter((issuer) => !certificates.some((used) => sameCertificate(used, issuer)));
    const named = [
      anchors.filter((anchor) => mayBeUnder(anchor, last)),
      unused.filter((issuer) => mayHaveIssued(issuer, last)),
    ] as const;
    const issuingAnchors = await filterAwaited(named[0], ({ publicKey }) => isSignedBy(last, publicKey));
    const issuers = await filterAwaited(named[1], ({ publicKey }) => isSignedBy(last, publicKey));
    if (issuingAnchors.length + issuers.length === 0) {
      deadEnds.push(
        noIssuer(last, named[1].length > 0 || named[0].some(({ certificate, name }) => certificate ?? name)),
      );
    }
    for (const anchor of issuingAnchors) {
      const sound = anchor.certificate
        ? linkHolds(last, anchor.certificate, casBelow, true)
        : passes(keyObjections(anchor));
      const path = { certificates, anchor };
      if (sound && passes(lengthObjections(anchor, casBelow)) && passes(await judge(path))) return path;
    }
    for (const issuer of issuers) {
      if (++links > MOST_LINKS) return undefined;
      if (!linkHolds(last, issuer, casBelow, false)) continue;
      const path = await extend([...certificates, issuer], casBelow + (partsOf(issuer).selfIssued ? 0 : 1));
      if (path) return path;
    }
    return undefined;
  }

  const own = anchors.filter(({ certificate }) => sameCertificate(signer, certificate));
  for (const anchor of own) {
    const path = { certificates: [], anchor };
    if (passes(objectionsTo(signer, { anchor: true, purpose }, at)) && passes(await judge(path))) return path;
  }
  const againstSigner = objectionsTo(signer, { anchor: false, purpose }, at);
  const goesOn = !isRootAnchor(signer) && unlessMalformed(() => partsOf(signer)) !== undefined;
  const path = goesOn ? await extend([signer], 0) : undefined;
  if (path && againstSigner.length === 0) return path;
  // A dead end is reported only where no more specific cause is known.
  const causes = [...againstSigner, ...(path ? [] : objections.length > 0 ? objections : deadEnds)];
  return causes.length > 0 ? distinctObjections(causes) : [noIssuer(signer, false)];
}

function mayBeUnder({ certificate: issuer, name, issuesNone }: Anchor, certificate: Certificate): boolean {
  if (issuesNone || (name && name.key !== partsOf(certificate).issuer.key)) return false;
  return !issuer || (!sameCertificate(issuer, certificate) && mayHaveIssued(issuer, certificate));
}

/** A wider test than `fitsAsIssuer`, so that an issuer with the wrong key usage is found and gets its own message. */
function mayHaveIssued(issuer: Certificate, certificate: Certificate): boolean {
  return (
    fitsAsIssuer(issuer, certificate) || (Boolean(issuer.subject) && issuer.subject === certificate.issuer)
  );
}

function lengthObjections({ pathLength = Infinity, description }: Anchor, casBelow: number): Objection[] {
  const message = `the anchor ${description} allows a path length of ${pathLength}, but has ${casBelow} CAs below it; use a shorter chain`;
  return casBelow > pathLength ? [{ code: "certificate-not-ca", message }] : [];
}

function notItsIssuer(certificate: Certificate): Objection {
  const message = `${describeCertificate(certificate)} has a malformed extension, or names another authority key; have it issued again`;
  return { code: "certificate-invalid", message };
}

function noIssuer(certificate: Certificate, namesake: boolean): Objection {
  const issuer = `"${distinguishedName(certificate.issuer)}"`;
  const cause = namesake
    ? `was not signed by the key of the ${issuer} that is given`
    : certificate.subject === certificate.issuer
      ? "is self-signed, and is not a trust anchor"
      : `was issued by ${issuer}, which leads to no trust anchor`;
  const fix = "check --trust-anchors, and that it was signed with --intermediates";
  return { code: "chain-untrusted", message: `${describeCertificate(certificate)} ${cause}; ${fix}` };
}
