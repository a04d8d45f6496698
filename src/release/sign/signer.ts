import { encode, encodeFloat } from "../../cbor/encode.js";
import { type CborMap, type CborValue, Tagged } from "../../cbor/value.js";
import { failure } from "../../core/findings.js";
import type { Input } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import { formatTime } from "../../core/time.js";
import { periodOf, warnOfDates } from "../../formats/common/validity.js";
import { contentTypes } from "../../formats/corim/cose-message.js";
import { Label } from "../../formats/corim/header-rules.js";
import { type Meta, meta, metaSignedAt } from "../../formats/corim/meta.js";
import { Claim } from "../../formats/corim/signer-claims.js";
import { COSE_SIGN_TAG } from "../../formats/document.js";
import type { SignedKind } from "../../manifest/signed-content.js";
import type { ParsedFile } from "../../schema/syntax/source.js";
import { parseTemplate } from "../../schema/template.js";
import { coseDigest, SHA_256 } from "../../signing/cose/hash.js";
import { encodeSign1, sign1Structure, signStructure } from "../../signing/cose/signature.js";
import type { Algorithm, SignatureAlgorithm } from "../../signing/keys/algorithms.js";
import { chooseAlgorithm } from "../../signing/keys/keys.js";
import { readChain } from "./signer-chain.js";
import { loadSigningKey, type SigningKey, type SigningKeyOptions, signatureBy } from "./signing-key.js";

export interface SignatureOptions extends SigningKeyOptions {
  intermediates?: readonly Input[];
  /** The signature algorithm. By default it follows from the key; for an RSA key, use this to choose one. */
  alg?: SignatureAlgorithm;
  /** Also writes the signer's name and the validity period from `meta` as CWT claims. */
  cwt?: boolean;
  /** Leaves the payload out of the message. */
  detached?: boolean;
  /** Signs the SHA-256 of the manifest in place of the manifest itself (a COSE hash envelope). */
  hashEnvelope?: boolean;
}

export interface Signer extends Pick<SignatureOptions, "detached" | "hashEnvelope"> {
  readonly kind: SignedKind;
  readonly key: SigningKey;
  readonly algorithm: Algorithm;
  /** The entries of the protected header that describe the signer. `seal` adds those that describe the content. */
  readonly header: CborMap;
}

/**
 * Reads the key, the certificates and the meta template. After an error, which goes to the report, it returns
 * nothing.
 */
export async function loadSigner(
  kind: SignedKind,
  options: SignatureOptions,
  metaTemplate: (() => ParsedFile | Promise<ParsedFile>) | undefined,
  report: Report,
): Promise<Signer | undefined> {
  const { cwt = false, detached, hashEnvelope } = options;
  if (!metaTemplate && (cwt || kind === "corim"))
    throw failure(
      "usage",
      '--meta is missing: give a file that names the signer, such as {"signer": {"name": "ACME"}}',
    );
  const claims = metaTemplate
    ? await report.attempt(async () => signerClaims(await metaTemplate(), options, report))
    : [];
  return report.attempt(async () => {
    const key = await loadSigningKey(options, report);
    const algorithm = chooseAlgorithm(key, options.alg);
    const chain = (await readChain(options, key, report)).map(({ raw }) => raw);
    if (!claims) return undefined;
    const header: CborMap = new Map([[Label.alg, algorithm.id], ...claims]);
    const kid = options.kid ?? key.kid;
    if (kid?.length) header.set(Label.kid, Buffer.from(kid));
    // RFC 9360 has a single certificate without an array.
    if (chain[0]) header.set(Label.x5chain, chain.length === 1 ? chain[0] : chain);
    return { kind, key, algorithm, header, detached, hashEnvelope };
  });
}

/** The entries of the header that name the signer. */
async function signerClaims(
  source: ParsedFile,
  { cwt, prepare, signature }: SignatureOptions,
  report: Report,
): Promise<[CborValue, CborValue][]> {
  const { errors } = report;
  const { value, context } = await parseTemplate(metaSignedAt(new Date()), source, { report });
  report.stopOnErrors(errors);
  const end = value.validity?.["not-after"];
  if (end?.relative && (prepare || signature !== undefined)) {
    const message = `a span would give --prepare and --signature different bytes; write not-after as ${formatTime(end.seconds)}`;
    throw failure("invalid-value", message, context.placeOf("validity"));
  }
  const period =
    value.validity && periodOf("the signature", value.validity, () => context.placeOf("validity"));
  warnOfDates([period], source.file, new Date(), report);
  const entries: [CborValue, CborValue][] = [[Label.corimMeta, encode(meta.write(value, context))]];
  return cwt ? [...entries, [Label.cwtClaims, cwtClaims(value)]] : entries;
}

function cwtClaims({ signer, validity }: Meta): CborMap {
  const claims: CborMap = new Map([[Claim.iss, signer.name]]);
  for (const [claim, time] of [
    [Claim.exp, validity?.["not-after"]],
    [Claim.nbf, validity?.["not-before"]],
  ] as const) {
    if (time) claims.set(claim, Number.isInteger(time.seconds) ? time.seconds : encodeFloat(time.seconds));
  }
  return claims;
}

function contentHeader({ kind, hashEnvelope }: Signer): CborMap {
  if (!hashEnvelope) return new Map([[Label.contentType, contentTypes[kind]]]);
  return new Map<CborValue, CborValue>([
    [Label.payloadHashAlg, SHA_256],
    [Label.preimageContentType, contentTypes[kind]],
  ]);
}

/** The COSE_Sign1 message, or with `prepare` the bytes to be signed. */
export async function seal(manifest: Uint8Array, signer: Signer): Promise<Uint8Array> {
  const { key, algorithm, header, detached, hashEnvelope } = signer;
  const protectedBytes = encode(new Map([...header, ...contentHeader(signer)]));
  const payload = hashEnvelope ? coseDigest(manifest, SHA_256) : manifest;
  const data = sign1Structure(protectedBytes, payload);
  const signature = await signatureBy(key, algorithm, data);
  if (!signature) return data;
  return encodeSign1(protectedBytes, detached ? null : payload, Buffer.from(signature));
}

/** Like `seal`, but makes a COSE_Sign message, to which other signers can be added. */
export async function sealForSeveral(manifest: Uint8Array, signer: Signer): Promise<Uint8Array> {
  const { key, algorithm, header, detached, hashEnvelope } = signer;
  const [body, own] = [encode(contentHeader(signer)), encode(header)];
  const payload = hashEnvelope ? coseDigest(manifest, SHA_256) : manifest;
  const data = signStructure(body, own, payload);
  const signature = await signatureBy(key, algorithm, data);
  if (!signature) return data;
  const signers = [[own, new Map(), signature]];
  return encode(new Tagged(COSE_SIGN_TAG, [body, new Map(), detached ? null : payload, signers]));
}
