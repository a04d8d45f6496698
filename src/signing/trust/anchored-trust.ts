import { CorimkitError, failure } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import { formatTime } from "../../core/time.js";
import type { Stamp } from "../timestamp/stamp.js";
import { certificatesGiven, refusal, type TrustBasis } from "./basis.js";
import { assessSigningAnchors, groundsOfAnchor } from "./by-anchor.js";
import { trustByPath } from "./by-path.js";
import type { Grounds, SignerTrust } from "./grounds.js";
import type { JudgedSignature } from "./judged-signature.js";
import type { TrustOptions } from "./options.js";
import type { PathMaterial } from "./path-material.js";
import { crlsSince, gapsInCrls } from "./stamped-crls.js";
import type { SignedTags } from "./store-scope.js";
import { readTrustAnchors, requireUsableAnchors } from "./trust-anchors.js";

/** Trusts a signer whose certificate has a valid path to an anchor, or whose key is itself an anchor of a store. */
export async function anchoredTrust(
  options: TrustOptions,
  material: PathMaterial,
  at: Date,
  report: Report,
): Promise<SignerTrust> {
  const found = await readTrustAnchors(options.trustAnchors ?? [], options.storeNames ?? [], report);
  requireUsableAnchors(found, report);
  const basis: TrustBasis = {
    anchors: found.anchors,
    intermediates: [...found.intermediates, ...material.intermediates],
    crls: material.crls,
    permissive: options.crlPolicy === "permissive",
    at,
    signedAt: at,
  };
  return (check, subject, stamp) =>
    stamp ? judgeStampedSigner(check, subject, basis, stamp) : judgeSigner(check, subject, basis);
}

async function judgeSigner(
  check: JudgedSignature,
  subject: () => SignedTags,
  basis: TrustBasis,
): Promise<Grounds> {
  // A store's anchor may sign manifests itself, and then needs no certificate in the message.
  const signingAnchors = await assessSigningAnchors(check, subject, basis);
  const accepted = signingAnchors.find(({ objections }) => objections.length === 0);
  if (accepted) return groundsOfAnchor(accepted, check);

  let refusedPath: CorimkitError | undefined;
  for (const chain of await check.chains(certificatesGiven(basis))) {
    try {
      return await trustByPath(check, chain, subject, basis);
    } catch (error) {
      if (!(error instanceof CorimkitError)) throw error;
      refusedPath ??= error;
    }
  }
  const objections = signingAnchors.flatMap((anchor) => anchor.objections);
  if (objections.length > 0) throw refusal(objections, check);
  throw refusedPath ?? failure("chain-missing", check.withoutChain, { file: check.file });
}

/** Judges the signer's certificates at the time of the stamp. */
async function judgeStampedSigner(
  check: JudgedSignature,
  subject: () => SignedTags,
  basis: TrustBasis,
  { time }: Stamp,
): Promise<Grounds> {
  const signedAt = new Date(time * 1000);
  // Where the caller asks about a time before the stamp, the signer must have been trusted at that time too.
  if (signedAt > basis.at) await judgeSigner(check, subject, basis);
  try {
    const stamped = { ...basis, ...crlsSince(basis.crls, time, basis.at), signedAt };
    const grounds = await judgeSigner(check, subject, stamped);
    const belowAnchor = grounds.path?.slice(0, grounds.trustedKey ? undefined : -1) ?? [];
    const gaps = gapsInCrls(belowAnchor, basis.crls, basis.at);
    return { ...grounds, notChecked: [...grounds.notChecked, ...gaps] };
  } catch (error) {
    throw error instanceof CorimkitError ? withTimeOfStamp(error, time) : error;
  }
}

/** The usual advice for a certificate's dates is to pass --at, which does not help where a stamp sets the time. */
function withTimeOfStamp({ findings }: CorimkitError, time: number): CorimkitError {
  const cause = `, and the signature was stamped on ${formatTime(time)}; have the file signed again`;
  return new CorimkitError(
    findings.map((finding) =>
      finding.code === "certificate-dates"
        ? { ...finding, message: finding.message.replace(/; [^;]*$/, cause) }
        : finding,
    ),
  );
}
