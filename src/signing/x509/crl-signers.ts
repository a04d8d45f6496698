// CRLs from a key other than the one that issued the certificate: a CA's new key, or one that it keeps for CRLs alone.
// RFC 5280, section 6.3.3 (f), asks for a valid path from that key to the same anchor.
import { filterAwaited } from "../../core/awaited.js";
import { sameKey } from "../keys/public-key.js";
import type { Certificate } from "./certificate.js";
import { ExtensionId, partsOf } from "./certificate-parts.js";
import type { Objection } from "./certificate-rules.js";
import { describeCertificate } from "./certificates.js";
import { type Crl, isCrlSignedBy } from "./crl.js";
import { type Issuer, whyNoCrlSigner } from "./crl-rules.js";
import { unlessMalformed } from "./der-item.js";
import { isValidCa } from "./issuance.js";
import { findPath, type Path } from "./path.js";
import { constraintObjections } from "./path-constraints.js";
import { codeSigning } from "./purposes.js";
import { checkRevocation, type OtherSigner } from "./revocation.js";

export interface RevocationBasis {
  readonly crls: readonly Crl[];
  /** When the CRLs must be current. */
  readonly at: Date;
  /** The path of a CRL's signer must be valid at one of these. */
  readonly times: readonly Date[];
  /** Where the certificates of those signers are looked for. None is trusted for being here. */
  readonly pool: readonly Certificate[];
  /** The revocations of a path's certificates by any CRL whose signer leads to an anchor. */
  listed(path: Path): Promise<Objection[]>;
}

/**
 * How many CRL signers may depend on each other. The path of each needs CRLs too, which yet another key may have
 * signed.
 */
const DEEPEST = 3;
const crlSigning = { ...codeSigning, signsNothing: true };

/**
 * The objections to each certificate of a path that no CRL clears. `waiting` are the CRL signers whose own paths are
 * being judged, so that none can vouch for itself.
 */
export async function pathRevocation(
  { certificates, anchor }: Path,
  basis: RevocationBasis,
  waiting: readonly Certificate[] = [],
): Promise<Objection[]> {
  const objections: Objection[] = [];
  for (const [index, certificate] of (basis.crls.length > 0 ? certificates : []).entries()) {
    const above = certificates
      .slice(index + 1)
      .map((ca): Issuer => ({ certificate: ca, publicKey: ca.publicKey }));
    const [issuer = anchor, ...higher] = [...above, anchor];
    const rest = { certificates: certificates.slice(index), anchor };
    const objection = await checkRevocation(certificate, [issuer, ...higher], basis.crls, basis.at, (crl) =>
      otherSigner(crl, rest, basis, waiting),
    );
    if (objection) objections.push(objection);
  }
  return objections;
}

const issuersOn = ({ certificates }: Path): string[] => certificates.map((one) => partsOf(one).issuer.key);

/** Finds who signed a CRL that bears the name of the first certificate's issuer, but not its signature. */
async function otherSigner(
  crl: Crl,
  path: Path,
  basis: RevocationBasis,
  waiting: readonly Certificate[],
): Promise<OtherSigner | undefined> {
  const { anchor } = path;
  if (issuersOn(path).at(-1) === crl.issuer.key && (await isCrlSignedBy(crl, anchor.publicKey)))
    return { signer: anchor };
  const candidates = await filterAwaited(
    basis.pool.filter((one) => unlessMalformed(() => partsOf(one).subject.key) === crl.issuer.key),
    ({ publicKey }) => isCrlSignedBy(crl, publicKey),
  );
  const refused: OtherSigner[] = [];
  for (const certificate of candidates) {
    const signer = { certificate, publicKey: certificate.publicKey };
    const objection = await objectionTo(certificate, path, basis, waiting);
    if (!objection) return { signer };
    refused.push({ signer, objection });
  }
  return refused.find(({ objection }) => objection?.code === "crl-missing") ?? refused[0];
}

async function objectionTo(
  signer: Certificate,
  path: Path,
  basis: RevocationBasis,
  waiting: readonly Certificate[],
): Promise<Objection | undefined> {
  const name = describeCertificate(signer);
  const hasUsage = partsOf(signer).extensions.has(ExtensionId.keyUsage);
  // Without this rule, any certificate with the CA's name could clear the CA's other certificates.
  if (hasUsage ? whyNoCrlSigner({ certificate: signer }) : !isValidCa(signer))
    return { code: "crl-invalid", message: `${name} has no key usage with cRLSign; have it issued with one` };
  if (waiting.length >= DEEPEST || waiting.some(({ publicKey }) => sameKey(publicKey, signer.publicKey))) {
    const message = `no CRL of the key that issued ${name} is given, and its own key cannot vouch for it`;
    return { code: "crl-missing", message };
  }
  const judge = async (own: Path): Promise<Objection[]> => {
    // One CA must not clear the certificates of another by issuing a namesake of it (RFC 4158, section 8.2).
    if (!issuersOn(own).every((issuer) => issuersOn(path).includes(issuer)))
      return [
        {
          code: "crl-invalid",
          message: `${name} is from another branch of the hierarchy; give the CA's own CRL`,
        },
      ];
    return [
      ...constraintObjections(own),
      ...(await basis.listed(own)),
      ...(await pathRevocation(own, basis, [...waiting, signer])),
    ];
  };
  const objections: Objection[] = [];
  for (const at of basis.times) {
    const search = { signer, others: basis.pool, anchors: [path.anchor], at, purpose: crlSigning, judge };
    const found = await findPath(search);
    if (!Array.isArray(found)) return undefined;
    objections.push(...found);
  }
  const worst = objections.find(({ code }) => code !== "crl-missing") ?? objections[0];
  if (worst?.code !== "chain-untrusted") return worst;
  const fix = "give the certificate that links the CA's keys with --intermediates";
  return { code: "crl-invalid", message: `${name} does not lead to the same trust anchor; ${fix}` };
}
