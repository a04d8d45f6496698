import type { X509Certificate } from "node:crypto";
import type { Anchor } from "./anchor.js";
import { partsOf } from "./certificate-parts.js";
import { keyObjections, type Objection, objectionsTo } from "./certificate-rules.js";
import { describeCertificate, distinguishedName } from "./certificates.js";
import { unlessMalformed } from "./der-item.js";

export interface Path {
  /** From the signer up, without the anchor. It is empty where the signer's certificate is the anchor. */
  readonly certificates: readonly X509Certificate[];
  readonly anchor: Anchor;
}

export interface PathSearch {
  readonly signer: X509Certificate;
  /** In any order. None of them is trusted for being there. */
  readonly others: readonly X509Certificate[];
  readonly anchors: readonly Anchor[];
  readonly at: Date;
  /** What speaks against a whole path whose links are sound. */
  judge(path: Path): Objection[];
}

/** Certificates that sign each other allow more orders than could ever be tried. */
const MOST_LINKS = 400;

/** Finds a valid path from the signer to an anchor. Where one fails, another may hold, as with cross-signed CAs. */
export function findPath({ signer, others, anchors, at, judge }: PathSearch): Path | Objection[] {
  const objections: Objection[] = [];
  const deadEnds: Objection[] = [];
  const passes = (found: readonly Objection[]): boolean => {
    objections.push(...found);
    return found.length === 0;
  };
  // A root that is an anchor ends the path, so the file's copy of it adds nothing.
  const isRootAnchor = (certificate: X509Certificate): boolean =>
    certificate.subject === certificate.issuer &&
    anchors.some((anchor) => anchor.certificate?.raw.equals(certificate.raw));
  const pool = [...new Map(others.map((other) => [other.fingerprint256, other])).values()].filter(
    (other) => !isRootAnchor(other),
  );
  let links = 0;

  function linkHolds(
    last: X509Certificate,
    issuer: X509Certificate,
    casBelow: number,
    anchor: boolean,
  ): boolean {
    return (
      passes(objectionsTo(issuer, { casBelow, anchor }, at)) &&
      passes(last.checkIssued(issuer) ? [] : [notItsIssuer(last)])
    );
  }

  function extend(certificates: readonly X509Certificate[], casBelow: number): Path | undefined {
    const last = certificates.at(-1) as X509Certificate;
    const unused = pool.filter((issuer) => !certificates.some(({ raw }) => raw.equals(issuer.raw)));
    const named = [
      anchors.filter((anchor) => mayBeUnder(anchor, last)),
      unused.filter((issuer) => mayHaveIssued(issuer, last)),
    ] as const;
    const issuingAnchors = named[0].filter(({ publicKey }) => last.verify(publicKey));
    const issuers = named[1].filter(({ publicKey }) => last.verify(publicKey));
    if (issuingAnchors.length + issuers.length === 0) {
      deadEnds.push(
        noIssuer(last, named[1].length > 0 || named[0].some(({ certificate, name }) => certificate ?? name)),
      );
    }
    for (const anchor of issuingAnchors) {
      const sound = anchor.certificate
        ? linkHolds(last, anchor.certificate, casBelow, true)
        : passes(keyObjections(anchor));
      if (sound && passes(lengthObjections(anchor, casBelow)) && passes(judge({ certificates, anchor })))
        return { certificates, anchor };
    }
    for (const issuer of issuers) {
      if (++links > MOST_LINKS) return undefined;
      if (!linkHolds(last, issuer, casBelow, false)) continue;
      const path = extend([...certificates, issuer], casBelow + (partsOf(issuer).selfIssued ? 0 : 1));
      if (path) return path;
    }
    return undefined;
  }

  const own = anchors.filter(({ certificate }) => certificate?.raw.equals(signer.raw));
  for (const anchor of own) {
    const path = { certificates: [], anchor };
    if (passes(objectionsTo(signer, { anchor: true }, at)) && passes(judge(path))) return path;
  }
  const againstSigner = objectionsTo(signer, { anchor: false }, at);
  const goesOn = !isRootAnchor(signer) && unlessMalformed(() => partsOf(signer)) !== undefined;
  const path = goesOn ? extend([signer], 0) : undefined;
  if (path && againstSigner.length === 0) return path;
  // A way that led nowhere is of interest only where no better cause is known.
  const causes = [...againstSigner, ...(path ? [] : objections.length > 0 ? objections : deadEnds)];
  return [
    ...new Map(
      (causes.length > 0 ? causes : [noIssuer(signer, false)]).map((cause) => [cause.message, cause]),
    ).values(),
  ];
}

function mayBeUnder(
  { certificate: issuer, name, issuesNone }: Anchor,
  certificate: X509Certificate,
): boolean {
  if (issuesNone || (name && name.key !== partsOf(certificate).issuer.key)) return false;
  return !issuer || (!issuer.raw.equals(certificate.raw) && mayHaveIssued(issuer, certificate));
}

/** `checkIssued` compares names as RFC 5280 does, but also refuses on key usage, which deserves its own message. */
function mayHaveIssued(issuer: X509Certificate, certificate: X509Certificate): boolean {
  return (
    certificate.checkIssued(issuer) || (Boolean(issuer.subject) && issuer.subject === certificate.issuer)
  );
}

function lengthObjections({ pathLength = Infinity, description }: Anchor, casBelow: number): Objection[] {
  const message = `the anchor ${description} allows a path length of ${pathLength}, but has ${casBelow} CAs below it; use a shorter chain`;
  return casBelow > pathLength ? [{ code: "certificate-not-ca", message }] : [];
}

function notItsIssuer(certificate: X509Certificate): Objection {
  const message = `${describeCertificate(certificate)} has a malformed extension, or names another authority key; have it issued again`;
  return { code: "certificate-invalid", message };
}

function noIssuer(certificate: X509Certificate, namesake: boolean): Objection {
  const issuer = `"${distinguishedName(certificate.issuer)}"`;
  const cause = namesake
    ? `was not signed by the key of the ${issuer} that is given`
    : certificate.subject === certificate.issuer
      ? "is self-signed, and is not a trust anchor"
      : `was issued by ${issuer}, which leads to no trust anchor`;
  const fix = "check --trust-anchors, and that it was signed with --intermediates";
  return { code: "chain-untrusted", message: `${describeCertificate(certificate)} ${cause}; ${fix}` };
}
