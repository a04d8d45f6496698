import type { KeyObject, X509Certificate } from "node:crypto";
import { encode } from "../cbor/encode.js";
import type { CborMap, CborValue } from "../cbor/value.js";
import { failure } from "../core/findings.js";
import { type Content, type Input, readEmbeddedInput, readInput } from "../core/input.js";
import { limits } from "../core/limits.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../core/report.js";
import { periodOf } from "../formats/common/validity.js";
import { contentTypes } from "../formats/corim/cose-message.js";
import { Label } from "../formats/corim/header-rules.js";
import { meta } from "../formats/corim/meta.js";
import { openCorim, readCorim, validating, warnOfDates } from "../formats/corim/read.js";
import type { Target } from "../formats/generations/targets.js";
import { openTemplate } from "../formats/template.js";
import type { Source } from "../schema/syntax/source.js";
import { parseTemplate } from "../schema/template.js";
import type { Algorithm, SignatureAlgorithm } from "./algorithms.js";
import { certificatePeriod, describeCertificate, readCertificates } from "./certificates.js";
import { chooseAlgorithm, type Key, readPrivateKey } from "./keys.js";
import { encodeSign1, type SignedParts, signatureHolds, signParts } from "./sign1.js";

export interface SignerOptions {
  /** The private key, as JWK, PEM or DER. */
  key: Input;
  /** A template that names the signer, and may limit the signature's validity. */
  meta: Input;
  /** The key's certificate, for x5chain. */
  cert?: Input;
  intermediates?: readonly Input[];
  /** Follows from the key, unless that is RSA. */
  alg?: SignatureAlgorithm;
}

export interface SignOptions extends CommonOptions, SignerOptions {
  /** The CoRIM is embedded as it is; this only gives a warning if it is of another generation. */
  target?: Target;
}

export interface Signer {
  readonly key: Key & { privateKey: KeyObject };
  readonly algorithm: Algorithm;
  readonly protectedBytes: Uint8Array;
}

/** Signs an unsigned CoRIM, which becomes the payload of a COSE_Sign1 message byte for byte. */
export function signCorim(corim: Input, options: SignOptions): Promise<WithFindings<{ bytes: Uint8Array }>> {
  return reporting(options, async (report) => {
    const payload = await report.attempt(() =>
      readPayload(readEmbeddedInput(corim, report), options.target, report),
    );
    const signer = await loadSigner(
      { ...options, meta: () => openTemplate(readInput(options.meta, report), "meta") },
      report,
    );
    report.stopOnErrors();
    return { bytes: await seal(payload as Uint8Array, signer as Signer) };
  });
}

/** The levels that tag 18 and its array put around the payload. */
const PAYLOAD_DEPTH = 2;

function readPayload(content: Content, target: Target | undefined, report: Report): Uint8Array {
  const { file } = content;
  const options = validating(report);
  const { document, periods, generations } = readCorim(
    openCorim(content, ["corim"], options, PAYLOAD_DEPTH),
    options,
  );
  warnOfDates(periods, file, new Date(), report);
  if (target && generations[0] && !generations.includes(target)) {
    report.warning(
      "target-unknown",
      `this CoRIM is for ${generations[0]}, and is signed as it is; create it again for ${target}`,
      { file },
    );
  }
  return document.bytes;
}

/** Reads all that a signature needs. Nothing is returned if the report got an error from it. */
export async function loadSigner(
  options: Omit<SignerOptions, "meta"> & { meta: () => Source | Promise<Source> },
  report: Report,
): Promise<Signer | undefined> {
  const metaBytes = await report.attempt(async () => encodeMeta(await options.meta(), report));
  return report.attempt(async () => {
    const key = await readPrivateKey(readInput(options.key, report));
    const algorithm = chooseAlgorithm(key, options.alg);
    const chain = (await readChain(options, key, report)).map(({ raw }) => raw);
    if (!metaBytes) return undefined;
    const header: CborMap = new Map<CborValue, CborValue>([
      [Label.alg, algorithm.id],
      [Label.contentType, contentTypes.corim],
      [Label.corimMeta, metaBytes],
    ]);
    // RFC 9360 has a single certificate without an array.
    if (chain[0]) header.set(Label.x5chain, chain.length === 1 ? chain[0] : chain);
    return { key, algorithm, protectedBytes: encode(header) };
  });
}

async function encodeMeta(source: Source, report: Report): Promise<Uint8Array> {
  const { errors } = report;
  const { value, context } = await parseTemplate(meta, source, { report });
  report.stopOnErrors(errors);
  if (value.validity) {
    warnOfDates(
      [periodOf("the signature", value.validity, () => context.placeOf("validity"))],
      source.file,
      new Date(),
      report,
    );
  }
  return encode(meta.write(value, context));
}

async function readChain(
  { cert, intermediates = [] }: Pick<SignerOptions, "cert" | "intermediates">,
  key: Key,
  report: Report,
): Promise<X509Certificate[]> {
  if (cert === undefined) {
    if (intermediates.length === 0) return [];
    throw failure("usage", "intermediates need the signer's own certificate; add --cert");
  }
  const read = (input: Input): { file: string; certificate: X509Certificate }[] => {
    const content = readInput(input, report);
    return readCertificates(content).map((certificate) => ({ file: content.file, certificate }));
  };
  const own = read(cert);
  const signer = own.find(({ certificate }) => certificate.publicKey.equals(key.publicKey));
  if (!signer) {
    const { file, certificate } = own[0] as (typeof own)[number];
    throw failure(
      "key-mismatch",
      `${describeCertificate(certificate)} is not for the key in ${key.file}; give that key's certificate`,
      { file },
    );
  }
  const chain = new Map(
    [signer, ...own, ...intermediates.flatMap(read)].map((entry) => [
      entry.certificate.fingerprint256,
      entry,
    ]),
  );
  if (chain.size > limits.chain) {
    throw failure(
      "limit-chain",
      `the chain has ${chain.size} certificates, over the limit of ${limits.chain}; give only those on the path`,
      { file: signer.file },
    );
  }
  const { objectionsTo } = await import("./certificate-rules.js");
  for (const { code, message } of objectionsTo(signer.certificate, { anchor: true }, new Date())) {
    if (code !== "certificate-dates") {
      report.warning(code, `verify --trust-anchors will refuse this: ${message}`, { file: signer.file });
    }
  }
  return [...chain.values()].map(({ file, certificate }) => {
    warnOfDates([certificatePeriod(certificate)], file, new Date(), report);
    return certificate;
  });
}

export async function seal(
  payload: Uint8Array,
  { key, algorithm, protectedBytes }: Signer,
): Promise<Uint8Array> {
  const damaged = (): Error =>
    failure("key-invalid", "the parts of this key do not belong together; export it again", {
      file: key.file,
    });
  let parts: SignedParts;
  try {
    parts = signParts(protectedBytes, payload, algorithm, key.privateKey);
  } catch {
    throw damaged();
  }
  // A key file whose halves do not belong together signs without complaint.
  if (!(await signatureHolds(parts, algorithm, key.publicKey))) throw damaged();
  return encodeSign1(parts, algorithm);
}
