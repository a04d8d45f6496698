import { failure } from "../../core/findings.js";
import { limits } from "../../core/limits.js";
import type { Report } from "../../core/report.js";
import { authorityOf, timeStamping, whyNotForTimeStamping } from "../timestamp/authority.js";
import type { CarriedToken, Stamp } from "../timestamp/stamp.js";
import { openToken } from "../timestamp/token.js";
import type { Certificate } from "../x509/certificate.js";
import type { Objection } from "../x509/certificate-rules.js";
import { distinguishedName } from "../x509/certificates.js";
import type { Crl } from "../x509/crl.js";
import { checkAnchor, listingsFinder } from "../x509/crl-listings.js";
import { findPath, type Path } from "../x509/path.js";
import { constraintObjections } from "../x509/path-constraints.js";
import type { TrustOptions } from "./options.js";
import type { PathMaterial } from "./path-material.js";
import { crlsSince } from "./stamped-crls.js";
import { readTrustAnchors } from "./trust-anchors.js";

/** Returns the earliest time that the tokens prove. A token that is damaged, or is for other bytes, is an error. */
export type StampJudge = (tokens: readonly CarriedToken[], report: Report) => Promise<Stamp | undefined>;

export async function timestampTrust(
  options: TrustOptions,
  material: PathMaterial,
  at: Date,
  report: Report,
): Promise<StampJudge> {
  const { anchors, intermediates, refused } = await readTrustAnchors(
    options.timestampAnchors ?? [],
    [],
    report,
  );
  const store = [...anchors.filter(({ store }) => store), ...refused][0];
  if (store) {
    const message = "a CoTS store cannot vouch for time stamps; give certificates as --timestamp-anchors";
    throw failure("wrong-kind", message, { file: store.file });
  }
  const given = [...intermediates, ...material.intermediates];
  const known = [...anchors.flatMap(({ certificate }) => certificate ?? []), ...given];

  /** An authority needs no CRL, but one that lists a certificate of its path is heeded. */
  async function revocationsOf(
    path: Path,
    offered: readonly Certificate[],
    time: number,
  ): Promise<Objection[]> {
    const since = crlsSince(material.crls, time, at);
    const listings = await listingsFinder({ anchors, ...since }, offered)(path);
    const objections = listings.flatMap(({ revocation, unproven }) => revocation ?? unproven.map(doubtOf));
    // A file with the whole chain makes the authority its own anchor, and its CAs are then not on the path.
    const above = await checkAnchor(path.anchor, anchors, since.crls, since.at);
    return above ? [...objections, above] : objections;
  }

  /** Returns the stamp, or the reason why the token does not count. */
  async function judge(carried: CarriedToken): Promise<Stamp | string> {
    const token = openToken(carried);
    const signer = await authorityOf(token, known);
    if (!signer) return "it does not carry its authority's certificate; add that to --timestamp-anchors";
    const unfit = whyNotForTimeStamping(signer);
    if (unfit) return unfit;
    const others = [...token.certificates, ...given];
    const found = await findPath({
      signer,
      others,
      anchors,
      at: new Date(token.time * 1000),
      purpose: timeStamping,
      judge: async (path) => [
        ...constraintObjections(path),
        ...(await revocationsOf(path, others, token.time)),
      ],
    });
    // These messages end in advice about a signer's path, which does not apply to an authority.
    if (Array.isArray(found))
      return `${(found[0] as Objection).message.replace(/; [^"]*$/, "")}; check --timestamp-anchors`;
    return {
      time: token.time,
      authority: distinguishedName(signer.subject),
      notChecked: [
        material.crls.length > 0
          ? "that the CRLs cover the time-stamping authority; none of them lists it"
          : "revocation of the time-stamping authority, since no CRL was given",
      ],
    };
  }

  return async (tokens, findings) => {
    const surplus = tokens[limits.signers];
    if (surplus) {
      const message = `there are more than the limit of ${limits.signers} time stamps; stamp it with fewer`;
      throw failure("limit-chain", message, surplus.place);
    }
    const stamps: Stamp[] = [];
    for (const carried of tokens) {
      const verdict = await findings.attempt(() => judge(carried));
      if (typeof verdict === "string")
        findings.warning("timestamp", `the time stamp does not count: ${verdict}`, carried.place);
      else if (verdict) stamps.push(verdict);
    }
    return stamps.sort((a, b) => a.time - b.time)[0];
  };
}

function doubtOf({ file }: Crl): Objection {
  return {
    code: "certificate-revoked",
    message: `the CRL in ${file} lists a certificate of its path as revoked`,
  };
}
