import { CborReader } from "../cbor/reader.js";
import { type Content, readInput } from "../core/input.js";
import type { Report } from "../core/report.js";
import { formatTime } from "../core/time.js";
import { looksLikeCbor } from "../formats/cbor-start.js";
import { outsidePeriod, type Period } from "../formats/common/validity.js";
import { envelopeOf } from "../formats/corim/read.js";
import { cborIn, type Document, describeDocument, identify } from "../formats/document.js";
import { kindNames, wrongKind } from "../formats/kinds.js";
import { describeOtherFile } from "../formats/other-file.js";
import { haveRules, profileWithId } from "../formats/profiles/registry.js";
import { readingContext } from "../formats/tags.js";
import { resolvePayload } from "../signing/cose/payload.js";
import { type SignerVerdict, verifySigners } from "../signing/cose/verify-signers.js";
import { algorithmNamed } from "../signing/keys/algorithms.js";
import { tokensInCose } from "../signing/timestamp/cose.js";
import { periodsOf } from "../signing/trust/grounds.js";
import { requiredSigners } from "../signing/trust/required-signers.js";
import { describeGrounds, loadTrust } from "../signing/trust/trust.js";
import {
  type PayloadReading,
  payloadReader,
  type SignedContent,
  type SignedEnvelope,
  type SignedKind,
} from "./signed-content.js";
import type { VerifiedSignature, VerifyOptions } from "./verification.js";

/** A manifest that is verified, with the model that was judged. */
export interface JudgedEnvelope extends SignedContent {
  readonly envelope: SignedEnvelope;
  readonly verdicts: readonly SignerVerdict[];
  readonly verified: VerifiedSignature;
}

/**
 * Verifies a COSE message, and throws unless it is verified. `open` is called only after the keys and anchors have been
 * loaded, so that their faults are reported first.
 */
export async function verifyEnvelope(
  open: () => SignedEnvelope | Promise<SignedEnvelope>,
  options: VerifyOptions,
  report: Report,
  reading: PayloadReading,
): Promise<JudgedEnvelope> {
  const { at = new Date(), allowExpired = false } = options;
  const stated = options.alg === undefined ? undefined : algorithmNamed(options.alg);
  const trust = await loadTrust(options, at, report);
  const { envelope, signed, bytes } = await attachPayload(await open(), options, report);
  const { kind, file, message } = envelope;
  const tokens = tokensInCose(envelope.document, message, file);
  const payload = payloadReader(envelope, report, reading);

  const verdicts = await verifySigners(
    { file, message, payload: signed, tokens, subject: () => ({ kind, tags: payload.tags() }) },
    trust,
    stated,
    report,
  );
  stopIfBroken(verdicts, report);
  const content = payload.content(message.signers && trustedOf(verdicts));
  checkValidity(content.periods, at, allowExpired, file, report);
  const needed = requireSigners(verdicts, options, file, report);
  report.stopOnErrors();

  const summary = summaryOf(verdicts, needed, content, allowExpired, report);
  const verified = { ...summary, at: formatTime(Math.floor(at.getTime() / 1000)), payload: bytes };
  return { ...content, envelope, verdicts, verified };
}

/** Opens a signed manifest of the `wanted` kind, or else of either. */
export function openSigned(content: Content, wanted: SignedKind | undefined, report: Report): SignedEnvelope {
  const { file } = content;
  const options = { report, purpose: "verify" } as const;
  const reader = cborIn(content);
  const document = reader && identify(reader, readingContext(file, options), 0);
  if (reader && !document) report.stopOnErrors();
  const kind = wanted ?? (document?.kind?.endsWith("coswid") ? "coswid" : "corim");
  if (document?.kind !== `signed-${kind}`) {
    const found = document ? describeDocument(document) : describeOtherFile(content.bytes);
    throw wrongKind(found, kindNames[`signed-${kind}`], { file });
  }
  return { ...envelopeOf(document as Document, file, options), kind } as SignedEnvelope;
}

/** For a file that holds CBOR. Where that is saved as text, the text around it must not be another manifest. */
export async function requireOnlyCbor(content: Content): Promise<void> {
  if (looksLikeCbor(new CborReader(content.bytes))) return;
  await (await import("./one-reading.js")).requireOneReading(content, "cbor");
}

/**
 * Puts the manifest into the envelope. `bytes` is the manifest, and `signed` is the payload as it was signed: the same
 * bytes, or their digest.
 */
async function attachPayload(
  envelope: SignedEnvelope,
  { payload }: VerifyOptions,
  report: Report,
): Promise<{ envelope: SignedEnvelope; signed: Uint8Array; bytes: Uint8Array }> {
  const given = payload === undefined ? undefined : readInput(payload, report);
  const { content, signed } = resolvePayload(envelope.message, given, envelope.file);
  if (given) await requireOnlyCbor(given);
  return {
    envelope: { ...envelope, message: { ...envelope.message, content } },
    signed,
    bytes: content.source,
  };
}

function trustedOf(verdicts: readonly SignerVerdict[]): SignerVerdict["signer"][] {
  return verdicts.filter(({ trusted }) => trusted).map(({ signer }) => signer);
}

/**
 * Stops if a signature or a header is broken, since the payload is then not worth reading. After any other failure, the
 * payload's faults are reported too.
 */
function stopIfBroken(verdicts: readonly SignerVerdict[], report: Report): void {
  const broken = report.findings.some(({ code }) => code === "signature-invalid" || code === "header");
  if (broken && trustedOf(verdicts).length === 0) report.stopOnErrors();
}

type TrustedSigner = NonNullable<SignerVerdict["trusted"]>;

/** Returns the signers that the verdict rests on. Where none is trusted, that has been reported. */
function requireSigners(
  verdicts: readonly SignerVerdict[],
  options: VerifyOptions,
  file: string,
  report: Report,
): TrustedSigner[] {
  const holding = verdicts.flatMap(({ trusted }) => trusted ?? []);
  if (holding.length === 0) return [];
  const { needed, shortfalls } = requiredSigners(holding, options);
  for (const message of shortfalls) report.error("signer-missing", message, { file });
  return needed;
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
  needed: readonly TrustedSigner[],
  { manifest, periods, signerName }: SignedContent,
  allowExpired: boolean,
  report: Report,
): Omit<VerifiedSignature, "at" | "payload"> {
  const holding = verdicts.flatMap(({ trusted }) => trusted ?? []);
  const [first] = needed;
  if (!first) throw new Error("a manifest passed without a trusted signer");
  return {
    algorithm: first.algorithm.name,
    ...describeGrounds(first, [...periods, ...needed.flatMap(periodsOf)]),
    signerName,
    notChecked: [
      ...new Set(holding.flatMap(({ notChecked }) => notChecked)),
      ...(allowExpired ? ["the expiry of the manifest and the signature, because of --allow-expired"] : []),
      ...(signerName === undefined ? [] : ["that the name in the header is the signer's"]),
      ...rulesNotChecked(manifest.profiles.filter(Boolean), report),
    ],
    signers: verdicts.map(({ keyId, trusted, reason }) => ({
      verified: trusted !== undefined,
      keyId,
      signedBy: trusted?.signedBy,
      reason,
    })),
  };
}

function rulesNotChecked(profiles: readonly string[], report: Report): string[] {
  const hasUnknown = profiles.some((id) => !profileWithId(id, report));
  return [
    ...(haveRules(profiles, report) ? ["the rules of the profile, which corim validate checks"] : []),
    ...(hasUnknown ? ["any rules of the profile, which corimkit does not know"] : []),
  ];
}
