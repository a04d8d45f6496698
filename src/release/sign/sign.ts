import { CborReader } from "../../cbor/reader.js";
import type { Finding } from "../../core/findings.js";
import { type Content, type Input, readEmbeddedInput, readInput } from "../../core/input.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../../core/report.js";
import { warnOfDates } from "../../formats/common/validity.js";
import { openCorim, readCorim, validating } from "../../formats/corim/read.js";
import { type CoswidTagOption, withCoswidTag } from "../../formats/coswid/cbor-tag.js";
import { openFile } from "../../formats/document.js";
import type { Target } from "../../formats/generations/targets.js";
import { readingContext, readTag } from "../../formats/tags.js";
import { openTemplate } from "../../formats/template.js";
import type { SignedKind } from "../../manifest/signed-content.js";
import { warnOfInvalidTags } from "../../review/validate/before-writing.js";
import type { ParsedFile } from "../../schema/syntax/source.js";
import type { SignatureAlgorithm } from "../../signing/keys/algorithms.js";
import { warnOfPlaceholders } from "./placeholders.js";
import { appendSigner, openEarlier, type SignAgainOptions } from "./sign-again.js";
import { loadSigner, type SignatureOptions, type Signer, seal, sealForSeveral } from "./signer.js";

export interface SignCoswidOptions extends CommonOptions, SignatureOptions {
  /** A template that names the signer, and may limit the signature's validity. */
  meta?: Input;
}

export interface SignOptions extends SignCoswidOptions, SignAgainOptions {
  meta: Input;
  /** Warns if the CoRIM is of another generation than this. The CoRIM is always embedded unchanged. */
  target?: Target;
}

export interface Signed {
  /** The COSE_Sign1 message, or COSE_Sign with `addSigner`. With `prepare`, the bytes to be signed. */
  bytes: Uint8Array;
  algorithm: SignatureAlgorithm;
}

/** Signs an unsigned CoRIM, which becomes the payload of a COSE_Sign1 message byte for byte. */
export function signCorim(corim: Input, options: SignOptions): Promise<WithFindings<Signed>> {
  return signManifest("corim", corim, options, (content, report) =>
    corimPayload(content, options.target, report),
  );
}

/** Signs an unsigned CoSWID, as section 7 of RFC 9393 describes. */
export async function signCoswid(
  coswid: Input,
  options: SignCoswidOptions & SignAgainOptions & CoswidTagOption,
): Promise<WithFindings<Signed>> {
  const signed = await signManifest("coswid", coswid, options, coswidPayload);
  return options.tagged && !options.prepare ? { ...signed, bytes: withCoswidTag(signed.bytes) } : signed;
}

function signManifest(
  kind: SignedKind,
  input: Input,
  options: SignCoswidOptions & SignAgainOptions,
  payloadOf: (content: Content, report: Report) => Uint8Array | Promise<Uint8Array | undefined>,
): Promise<WithFindings<Signed>> {
  return reporting(options, async (report) => {
    const { meta, detached, hashEnvelope, prepare, replace, addSigner } = options;
    const read = detached || hashEnvelope || prepare ? readInput : readEmbeddedInput;
    const opened = await report.attempt(async () => {
      const content = read(input, report);
      const earlier = await openEarlier(content, kind, options, report);
      const payload = (await payloadOf(earlier?.manifest ?? content, report)) as Uint8Array;
      return { earlier, payload };
    });
    const template =
      meta === undefined
        ? undefined
        : (): ParsedFile | Promise<ParsedFile> => openTemplate(readInput(meta, report), "meta");
    const signer = (await loadSigner(kind, options, template, report)) as Signer;
    report.stopOnErrors();
    const { earlier, payload } = opened as NonNullable<typeof opened>;
    const bytes =
      earlier && !replace
        ? await appendSigner(earlier, signer, report)
        : await (addSigner ? sealForSeveral : seal)(payload, signer);
    return { bytes, algorithm: signer.algorithm.name };
  });
}

/** The levels that tag 18 and its array put around the payload. */
const PAYLOAD_DEPTH = 2;

function corimPayload(content: Content, target: Target | undefined, report: Report): Uint8Array {
  const { file } = content;
  const options = validating(report);
  const { document, periods, generations } = readCorim(
    openCorim(content, ["corim"], options, PAYLOAD_DEPTH),
    options,
  );
  warnOfDates(periods, file, new Date(), report);
  warnOfPlaceholders(document.bytes, file, report);
  if (target && generations[0] && !generations.includes(target)) {
    report.warning(
      "target-unknown",
      `this CoRIM is for ${generations[0]}, and is signed as it is; create it again for ${target}`,
      { file },
    );
  }
  return document.bytes;
}

async function coswidPayload(content: Content, report: Report): Promise<Uint8Array | undefined> {
  const own = report.aside();
  const options = validating(own);
  const document = openFile(content, ["coswid"], readingContext(content.file, options), PAYLOAD_DEPTH);
  const tag = readTag("coswid", document, content.file, options);
  if (tag) await warnOfInvalidTags([tag]);
  for (const finding of own.findings)
    report.add(isOlderType(finding, document?.bytes) ? { ...finding, severity: "warning" } : finding);
  return document?.bytes;
}

/** Older tools write hashes as hex text and sizes as text. Their tags can still be signed. */
function isOlderType({ code, path = "", offset }: Finding, bytes: Uint8Array | undefined): boolean {
  if (code !== "wrong-type" || !bytes || !/\.(?:hash|thumbprint|size)$/.test(path)) return false;
  const value = new CborReader(bytes.subarray(offset)).value();
  const text = Array.isArray(value) && value.length === 2 && !path.endsWith("size") ? value[1] : value;
  return typeof text === "string";
}
