// RFC 3161, section 2.4.2.
import { sameBytes } from "../../core/bytes.js";
import { CorimkitError, failure, type Place } from "../../core/findings.js";
import { limits } from "../../core/limits.js";
import { readSignedData, type SignedData, type SignerInfo } from "../cms/read.js";
import { digestIds, digestOf, hashes } from "../keys/digests.js";
import { type Certificate, parseCertificate } from "../x509/certificate.js";
import {
  childrenOf,
  countOf,
  Der,
  type DerItem,
  derItem,
  expectDer,
  extensionsOf,
  MalformedDer,
  oidOf,
  secondsOfTime,
  timeText,
  unlessMalformed,
} from "../x509/der-item.js";
import type { CarriedToken } from "./stamp.js";

export const TST_INFO = "1.2.840.113549.1.9.16.1.4";
const EXTENSIONS = 0xa1;

export interface TstInfo {
  readonly imprint: { readonly algorithm: string; readonly digest: Uint8Array };
  /** In whole seconds since 1970. */
  readonly time: number;
  /** The INTEGER, with its tag and length. */
  readonly nonce?: Uint8Array;
  readonly hasCriticalExtension: boolean;
}

/** A TimeStampToken that is well formed. Its signature has not been checked. */
export interface TimeStampToken extends TstInfo {
  /** The TSTInfo as it was signed. */
  readonly content: Uint8Array;
  readonly signer: SignerInfo;
  readonly certificates: readonly Certificate[];
  readonly place: Place & { file: string };
}

export function badToken(fault: string, place: Place): CorimkitError {
  return failure("timestamp", `the time stamp ${fault}; have the file stamped again`, place);
}

/** Throws unless the token is well formed, and is for the covered bytes. */
export function openToken({ token: bytes, covered, place }: CarriedToken): TimeStampToken {
  const token = readToken(bytes, place);
  const { algorithm, digest } = token.imprint;
  const hash = hashes.find((name) => digestIds[name] === algorithm);
  if (!hash) throw badToken(`has an imprint by ${algorithm}, and not by SHA-256, SHA-384 or SHA-512`, place);
  if (!covered.some((data) => sameBytes(digestOf(data, hash), digest)))
    throw badToken("is for another signature, or the signers were changed after stamping", place);
  return token;
}

/** Throws unless the token is well formed. */
export function readToken(bytes: Uint8Array | undefined, place: TimeStampToken["place"]): TimeStampToken {
  const signed = bytes && signedDataIn(bytes);
  if (!signed) throw badToken("is damaged or cut short", place);
  const { contentType, content, signers } = signed;
  const [signer] = signers;
  if (contentType !== TST_INFO || !content || !signer || signers.length > 1)
    throw badToken("is CMS, but no time-stamp token with one signer", place);
  if (signed.certificates.length > limits.chain)
    throw badToken(`carries more than the limit of ${limits.chain} certificates`, place);
  const info = unlessMalformed(() => readTstInfo(content));
  if (!info) throw badToken("has a TSTInfo that cannot be read", place);
  if (info.hasCriticalExtension) throw badToken("has a critical extension that corimkit cannot judge", place);
  const certificates = signed.certificates.flatMap((der) => parseCertificate(der) ?? []);
  return { ...info, content, signer, certificates, place };
}

function signedDataIn(bytes: Uint8Array): SignedData | undefined {
  try {
    return readSignedData({ file: "", bytes });
  } catch (error) {
    if (error instanceof CorimkitError) return undefined;
    throw error;
  }
}

function readTstInfo(der: Uint8Array): TstInfo {
  const [version, policy, imprint, serialNumber, genTime, ...optional] = childrenOf(derItem(der));
  if (countOf(expectDer(version, Der.integer)) !== 1) throw new MalformedDer();
  expectDer(policy, Der.oid);
  expectDer(serialNumber, Der.integer);
  const [algorithm, digest] = childrenOf(imprint);
  const extensions = optional.find(({ tag }) => tag === EXTENSIONS);
  return {
    imprint: {
      algorithm: oidOf(childrenOf(algorithm)[0]),
      digest: expectDer(digest, Der.octetString).content,
    },
    time: secondsOf(expectDer(genTime, Der.generalizedTime)),
    nonce: optional.find(({ tag }) => tag === Der.integer)?.bytes,
    hasCriticalExtension: [...extensionsOf(extensions && { ...extensions, tag: Der.sequence }).values()].some(
      ({ critical }) => critical,
    ),
  };
}

/** Certificates and CRLs have no fractions of a second, so one is dropped here. */
function secondsOf(item: DerItem): number {
  return secondsOfTime(timeText(item).replace(/\.\d+Z$/, "Z"));
}
