import { basename } from "node:path";
import { toHex } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { type Input, readEmbeddedInput, readInput } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../../core/report.js";
import { openSwidFile, type SwidFile } from "../../formats/swid-xml/file.js";
import { warnOfInvalidXml } from "../../review/validate/before-signing-xml.js";
import { encodeSignedData, signedAttributes } from "../../signing/cms/write.js";
import { toDerSignature } from "../../signing/keys/ecdsa-signature.js";
import { chooseMethod, type Method, type SwidAlgorithm } from "../../signing/swid/algorithms.js";
import { detachedSignature, envelopedSignatures } from "../../signing/xmldsig/sign.js";
import { splice } from "../../signing/xmldsig/splice.js";
import type { Unsigned, XmlSigner } from "../../signing/xmldsig/write.js";
import { readChain } from "./signer-chain.js";
import { loadSigningKey, type SigningKey, type SigningKeyOptions, signatureBy } from "./signing-key.js";

export const swidSignatureFormats = ["enveloped", "detached", "raw", "cms"] as const;
export const canonicalizations = ["1.0", "1.1", "exclusive"] as const;

export interface SignSwidOptions extends CommonOptions, SigningKeyOptions<SwidAlgorithm> {
  /** `enveloped` unless given. */
  format?: (typeof swidSignatureFormats)[number];
  intermediates?: readonly Input[];
  /** The signature algorithm. By default it follows from the key. */
  alg?: SwidAlgorithm;
  /** The XML canonicalization to use for `enveloped` and `detached` signatures. The default is 1.0. */
  c14n?: (typeof canonicalizations)[number];
  /** The path by which a detached signature names the tag; the name of its file unless given. */
  reference?: string;
}

export interface SignedSwid {
  /** The signed tag if the format is `enveloped`, else the signature alone. With `prepare`, the bytes to be signed. */
  bytes: Uint8Array;
  algorithm: SwidAlgorithm;
}

interface SwidSigner extends XmlSigner {
  readonly key: SigningKey<SwidAlgorithm>;
  readonly method: Method<SwidAlgorithm>;
}

/** Signs the SWID tags in an XML file as they are. */
export function signSwid(input: Input, options: SignSwidOptions): Promise<WithFindings<SignedSwid>> {
  return reporting(options, async (report) => {
    checkOptions(options);
    const enveloped = (options.format ?? "enveloped") === "enveloped";
    const read = enveloped && !options.prepare ? readEmbeddedInput : readInput;
    const file = (await report.attempt(() => openSwidFile(read(input, report)))) as SwidFile;
    const signer = (await report.attempt(() => loadSigner(options, report))) as SwidSigner;
    report.stopOnErrors();
    await warnOfInvalidXml(file, report);
    report.stopOnErrors();
    const bytes = enveloped
      ? await signInside(file, signer, options, report)
      : await signBeside(draftBeside(file, signer, options, report), signer);
    return { bytes, algorithm: signer.method.name };
  });
}

function checkOptions({ format = "enveloped", c14n }: SignSwidOptions): void {
  if (!swidSignatureFormats.includes(format))
    throw failure(
      "usage",
      `unknown --format ${quote(format)}; use one of ${swidSignatureFormats.join(", ")}`,
    );
  if (c14n !== undefined && !canonicalizations.includes(c14n))
    throw failure("usage", `unknown --c14n ${quote(c14n)}; use one of ${canonicalizations.join(", ")}`);
  if (c14n !== undefined && (format === "raw" || format === "cms"))
    throw failure("usage", `--format ${format} signs the exact bytes; leave --c14n out`);
}

async function loadSigner(options: SignSwidOptions, report: Report): Promise<SwidSigner> {
  const key = await loadSigningKey(options, report);
  const method = chooseMethod(key, options.alg, report);
  const chain = await readChain(options, key, report);
  if (options.format === "cms" && chain.length === 0)
    throw failure("usage", "CMS names the signer by its certificate; add --cert");
  const kid = options.kid ?? key.kid;
  const keyName = kid instanceof Uint8Array ? toHex(kid) : kid;
  if (keyName && /[\p{Cc}\p{Cs}\ufffe\uffff]/u.test(keyName))
    throw failure("usage", "the key id has characters that XML cannot hold; give another as --kid");
  return { key, method, chain, keyName, version: options.c14n ?? "1.0" };
}

async function signInside(
  file: SwidFile,
  signer: SwidSigner,
  options: SignSwidOptions,
  report: Report,
): Promise<Uint8Array> {
  const drafts = envelopedSignatures(file, signer, report);
  report.stopOnErrors();
  if (drafts.length > 1 && (options.prepare || options.signature !== undefined)) {
    const message = `--prepare and --signature make one signature, and ${drafts.length} tags need one each; give each its own file, or use --format detached`;
    throw failure("usage", message, { file: file.file });
  }
  const edits = [];
  for (const { data, complete } of drafts) {
    const value = await signatureBy(signer.key, signer.method, data);
    if (!value) return data;
    edits.push(complete(value));
  }
  return splice(file, edits);
}

function draftBeside(
  file: SwidFile,
  signer: SwidSigner,
  { format, reference }: SignSwidOptions,
  report: Report,
): Unsigned<Uint8Array> {
  const { method, chain } = signer;
  if (format === "detached") {
    const name = ["-", "(bytes)"].includes(file.file) ? "tag.swidtag" : basename(file.file);
    return detachedSignature(file, reference || name, signer, report);
  }
  const asOpenssl = (value: Uint8Array): Uint8Array =>
    method.family === "EC" ? toDerSignature(value) : value;
  if (format === "raw") return { data: file.bytes, complete: asOpenssl };
  const data = signedAttributes(file.bytes, method);
  return { data, complete: (value) => encodeSignedData(data, asOpenssl(value), method, chain) };
}

async function signBeside(
  { data, complete }: Unsigned<Uint8Array>,
  { key, method }: SwidSigner,
): Promise<Uint8Array> {
  const value = await signatureBy(key, method, data);
  return value ? complete(value) : data;
}
