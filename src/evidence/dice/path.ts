import { Report } from "../../core/report.js";
import { riotEnvironment } from "../../formats/profiles/riot.js";
import { readKey } from "../../signing/keys/keys.js";
import { sameKey, spkiPem } from "../../signing/keys/public-key.js";
import { type Certificate, sameCertificate } from "../../signing/x509/certificate.js";
import { describeCertificate, readCertificates } from "../../signing/x509/certificates.js";
import { isSignedBy } from "../../signing/x509/signature-algorithms.js";
import { authenticateAttester } from "../attester.js";
import type { AttesterTrust, Authenticity } from "../format.js";
import { refuted, unproven } from "../unproven.js";
import { environmentOf } from "./claims.js";
import { devicePurpose } from "./purpose.js";
import { type ChainLink, type DiceChain, issuersOf, warnOfWrappedEvidence, withLinksOf } from "./read.js";

const NEEDS = "give the vendor's root, or the device's own first certificate, with --attester-anchors";

/** A TcbInfo is signed by the issuer of its certificate, so each must lie on a path to an anchor. */
export async function authenticateChain(chain: DiceChain, trust: AttesterTrust): Promise<Authenticity> {
  const { file, report } = trust;
  const { links } = chain;
  const certificates = links.map(({ certificate }) => certificate);
  if (!(await linksHold(certificates, trust))) return refuted;
  const given = (trust.given.certificates ?? []).flatMap(readCertificates);
  const named = withLinksOf(
    issuersOf((links.at(-1) as ChainLink).certificate, given),
    chain,
    file,
    new Report(),
  ).links;
  const environments = named.flatMap(({ components, ueid }) =>
    components.map((one) => environmentOf(one, ueid)),
  );
  const found = await authenticateAttester(
    {
      noun: "the chain",
      environments: [...environments, riotEnvironment],
      chain: certificates,
      purpose: { ...devicePurpose, signsNothing: true },
      signs: async (key) => sameKey(key, links[0].certificate.publicKey),
      needs: NEEDS,
    },
    await withKeyAsAnchor(trust),
  );
  if (found.signature === "invalid") return found;
  const result = found.anchor ? anchored(links, found, trust) : await unanchored(named, found, trust);
  // The certificates that were given beside the evidence are read only now, so their faults are reported here.
  const added = withLinksOf(result.path ?? [], chain, file, report).links.slice(links.length);
  warnOfWrappedEvidence(added, file, report);
  return result;
}

function anchored(
  links: readonly ChainLink[],
  found: Authenticity,
  { file, report }: AttesterTrust,
): Authenticity {
  const outside = links.find(
    ({ certificate, components }) =>
      components.length > 0 && !found.path?.some((one) => sameCertificate(one, certificate)),
  );
  if (outside) {
    const message = `${describeCertificate(outside.certificate)} has measurements, but is not on the path to the anchor, so nothing vouches for them; give an anchor above it`;
    report.error("evidence-binding", message, { file });
    return refuted;
  }
  const possession = "that the device holds the last certificate's key now: a chain can be copied";
  return { ...found, notChecked: [...found.notChecked, possession] };
}

/**
 * The result for a chain that leads to no anchor. Its path follows the names of the issuers, so that all the layers
 * that were given are still compared.
 */
async function unanchored(
  links: readonly ChainLink[],
  found: Authenticity,
  trust: AttesterTrust,
): Promise<Authenticity> {
  const path = links.map(({ certificate }) => certificate);
  if (!(await linksHold(path, trust))) return refuted;
  const cause = found.unproven ?? `the last certificate's own key vouches for nothing in it; ${NEEDS}`;
  return { ...unproven(cause), path };
}

/** These signatures need no anchor, so a changed certificate fails even where none is known. */
async function linksHold(path: readonly Certificate[], { file, report }: AttesterTrust): Promise<boolean> {
  for (const [index, certificate] of path.entries()) {
    const issuer = path[index + 1];
    if (!issuer || (await isSignedBy(certificate, issuer.publicKey))) continue;
    const message = `the signature of ${describeCertificate(certificate)} does not hold under the key of its issuer; it was changed, or another key signed it`;
    report.error("signature-invalid", message, { file });
    return false;
  }
  return true;
}

/**
 * Makes --attester-key the anchor, where no anchors are given. No key signs a chain as a whole, so that key is the one
 * that the chain must lead to.
 */
async function withKeyAsAnchor(trust: AttesterTrust): Promise<AttesterTrust> {
  const { key, ...given } = trust.given;
  if (!key || given.anchors?.length) return trust;
  const value = spkiPem((await readKey(key)).publicKey);
  // The key takes the place of all that the manifests trust.
  const keysApplyingTo: AttesterTrust["keysApplyingTo"] = (environment) => ({
    attester: "the chain",
    triples: [{ keys: [{ type: "pkix-base64-key", value }], environment, place: { file: key.file } }],
  });
  return { ...trust, given, keysApplyingTo, stores: [] };
}
