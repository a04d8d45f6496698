import { type Input, readInput } from "../core/input.js";
import { type CommonOptions, Report, reporting, type WithFindings } from "../core/report.js";
import { formatTime } from "../core/time.js";
import { outsidePeriod, type Period } from "../formats/common/validity.js";
import { type CoseMessage, readCoseMessage } from "../formats/corim/cose-message.js";
import { type Document, openFile } from "../formats/document.js";
import { readingContext } from "../formats/tags.js";
import { resolvePayload } from "../signing/cose/payload.js";
import { type SignerVerdict, verifySigners } from "../signing/cose/verify-signers.js";
import { algorithmNamed, type SignatureAlgorithm } from "../signing/keys/algorithms.js";
import type { Subject } from "../signing/trust/store-scope.js";
import { describeGrounds, type Grounds, loadTrust, type TrustOptions } from "../signing/trust/trust.js";
import { type ManifestKind, readSignedContent, type SignedContent } from "./signed-content.js";

export interface VerifyOptions extends CommonOptions, TrustOptions {
  /** When dates are judged; now unless given. */
  at?: Date;
  /** Makes an expired CoRIM or signature a warning. An expired certificate or CRL still fails. */
  allowExpired?: boolean;
  /** The algorithm that the signer is known to use, where the header does not protect it or it does not fit the curve. */
  alg?: SignatureAlgorithm;
  /** The manifest, for a signature that is detached or a hash envelope. */
  payload?: Input;
}

export interface VerifiedSigner {
  verified: boolean;
  /** In hex. */
  keyId?: string;
  signedBy?: string;
  /** Why it is not verified. */
  reason?: string;
}

/** Where several signers are verified, the single values are the first's. */
export interface VerifiedSignature {
  algorithm: SignatureAlgorithm;
  /** The subject of the signer's certificate, or which key it was. */
  signedBy: string;
  /** What the signer calls itself in the protected header. No certificate vouches for this name. */
  signerName?: string;
  anchor?: string;
  /** With trust anchors: the subjects of the path, from the signer to the anchor. */
  certificatePath?: string[];
  /** The first end of any validity period or certificate on the path, in RFC 3339. */
  validUntil?: string;
  /** When the dates were judged, in RFC 3339. */
  at: string;
  /** What this result says nothing about, in words. */
  notChecked: string[];
  signers: VerifiedSigner[];
  /** The unsigned manifest that the signature covers. */
  payload: Uint8Array;
}

export interface Verified extends VerifiedSignature {
  corimId: string;
  profile?: string;
}

export interface VerifiedCoswid extends VerifiedSignature {
  tagId?: string;
}

/** Returns only for a CoRIM that is verified; throws for any other. */
export function verifyCorim(input: Input, options: VerifyOptions): Promise<WithFindings<Verified>> {
  return reporting(options, async (report) => {
    const [verified, { id = "", profile }] = await verifyManifest("corim", input, options, report);
    return { corimId: id, profile, ...verified };
  });
}

/** Returns only for a CoSWID that is verified; throws for any other. */
export function verifyCoswid(input: Input, options: VerifyOptions): Promise<WithFindings<VerifiedCoswid>> {
  return reporting(options, async (report) => {
    const [verified, { id }] = await verifyManifest("coswid", input, options, report);
    return { tagId: id, ...verified };
  });
}

/** As the two above, with the grounds of each signer that is trusted. */
export function verifyCose(
  kind: ManifestKind,
  input: Input,
  options: VerifyOptions,
): Promise<WithFindings<VerifiedSignature & { grounds: (Grounds | undefined)[] }>> {
  return reporting(options, async (report) => {
    const [verified, , verdicts] = await verifyManifest(kind, input, options, report);
    return { ...verified, grounds: verdicts.map(({ trusted }) => trusted) };
  });
}

async function verifyManifest(
  kind: ManifestKind,
  input: Input,
  options: VerifyOptions,
  report: Report,
): Promise<[VerifiedSignature, SignedContent, SignerVerdict[]]> {
  const { at = new Date(), allowExpired = false } = options;
  const stated = options.alg === undefined ? undefined : algorithmNamed(options.alg);
  const trust = await loadTrust(options, at, report);

  const { file, document, message } = openMessage(kind, input, report);
  const given = options.payload === undefined ? undefined : readInput(options.payload, report);
  const { content, signed } = resolvePayload(message, given, file);
  const read = (signers: CoseMessage["signers"], own: Report, whole: boolean): SignedContent =>
    readSignedContent(kind, { file, document, message: { ...message, content, signers } }, own, whole);
  let subject: Subject | undefined;
  const subjectOf = (): Subject => {
    subject ??= { kind, tags: tagsOrNone(() => read(message.signers && [], new Report(), true)) };
    return subject;
  };

  const verdicts = await verifySigners(
    { file, message, payload: signed, subject: subjectOf },
    trust,
    stated,
    report,
  );
  const trusted = verdicts.filter((verdict) => verdict.trusted);
  // Under a broken signature or header, nothing is worth reading. After any other failure, the rest may have faults too.
  const broken = report.findings.some(({ code }) => code === "signature-invalid" || code === "header");
  if (trusted.length === 0 && broken) report.stopOnErrors();
  // Only those who are trusted have a say in the name and the period.
  const manifest = read(message.signers && trusted.map(({ signer }) => signer), report, false);
  checkValidity(manifest.periods, at, allowExpired, file, report);
  report.stopOnErrors();
  return [
    {
      ...summaryOf(verdicts, manifest, allowExpired),
      at: formatTime(Math.floor(at.getTime() / 1000)),
      payload: content.source,
    },
    manifest,
    verdicts,
  ];
}

function openMessage(
  kind: ManifestKind,
  input: Input,
  report: Report,
): { file: string; document: Document; message: CoseMessage } {
  const content = readInput(input, report);
  const context = readingContext(content.file, { report, purpose: "verify" });
  const document = openFile(content, [`signed-${kind}`], context);
  const message = document && readCoseMessage(document, context);
  if (!message) report.stopOnErrors();
  return { file: content.file, document: document as Document, message: message as CoseMessage };
}

/** Content that cannot be read is one tag that cannot be judged. Its faults are reported when it is read in earnest. */
function tagsOrNone(read: () => SignedContent): Subject["tags"] {
  try {
    const { tags } = read();
    return tags.length > 0 ? tags : [undefined];
  } catch (error) {
    new Report().absorb(error);
    return [undefined];
  }
}

function checkValidity(
  periods: readonly (Period | undefined)[],
  at: Date,
  allowExpired: boolean,
  file: string,
  report: Report,
): void {
  for (const period of periods) {
    if (!period) {
      report.error("wrong-type", "a validity period cannot be read, so it cannot be judged; sign it again", {
        file,
      });
      continue;
    }
    const outside = outsidePeriod(period, at);
    if (!outside) continue;
    const expired = outside.code === "expired";
    const place = { file, ...period.place?.() };
    if (expired && allowExpired) report.warning(outside.code, outside.message, place);
    else {
      const fix = `to judge it at another time, pass --at${expired ? " or --allow-expired" : ""}`;
      report.error(outside.code, `${outside.message}; ${fix}`, place);
    }
  }
}

function summaryOf(
  verdicts: readonly SignerVerdict[],
  manifest: SignedContent,
  allowExpired: boolean,
): Omit<VerifiedSignature, "at" | "payload"> {
  const holding = verdicts.flatMap(({ trusted }) => trusted ?? []);
  const [first] = holding;
  if (!first) throw new Error("a manifest passed without a trusted signer");
  return {
    algorithm: first.algorithm.name,
    ...describeGrounds(first, manifest.periods),
    signerName: manifest.signerName,
    notChecked: [
      ...new Set(holding.flatMap(({ notChecked }) => notChecked)),
      ...(allowExpired ? ["the expiry of the manifest and the signature, because of --allow-expired"] : []),
      ...(manifest.signerName === undefined ? [] : ["that the name in the header is the signer's"]),
      ...(manifest.profile === undefined ? [] : ["the rules of the profile, which corim validate checks"]),
    ],
    signers: verdicts.map(({ keyId, trusted, reason }) => ({
      verified: trusted !== undefined,
      keyId,
      signedBy: trusted?.signedBy,
      reason,
    })),
  };
}
