import { sameBytes, toHex } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { host } from "../../core/host.js";
import { parsePublicKey, subjectPublicKeyInfo } from "../keys/public-key.js";
import { encodeDer } from "./der-encoding.js";
import {
  childrenOf,
  Der,
  type DerItem,
  derItem,
  MalformedDer,
  oidOf,
  timeText,
  unlessMalformed,
} from "./der-item.js";
import * as is from "./der-shapes.js";
import type { SignedDer } from "./signature-algorithms.js";
import { nameShape, writtenName } from "./written-name.js";

/** An X.509 certificate (RFC 5280, section 4.1) that is well formed. Nothing in it has been judged. */
export interface Certificate extends SignedDer {
  readonly raw: Uint8Array;
  /** A line for each relative name. */
  readonly subject: string;
  readonly issuer: string;
  /** The two names in a form for comparing: see `WrittenName`. */
  readonly subjectKey: string;
  readonly issuerKey: string;
  readonly serialNumber: Uint8Array;
  /** In seconds, or NaN where the time cannot be read. */
  readonly notBefore: number;
  readonly notAfter: number;
  readonly publicKey: PublicKey;
  /** In the order of the certificate. One extension may appear twice. */
  readonly extensions: readonly { readonly id: string; readonly value: Uint8Array }[];
}

const [VERSION, EXTENSIONS] = [0xa0, 0xa3];
const time = is.choice(is.ofTag(Der.utcTime), is.ofTag(Der.generalizedTime));

const tbsCertificate = is.sequence(
  is.optional(is.tagged(VERSION, is.integer)),
  is.integer,
  is.algorithmIdentifier,
  nameShape,
  is.sequence(time, time),
  nameShape,
  subjectPublicKeyInfo,
  is.optional(is.retagged(0x81, Der.bitString, is.bitString)),
  is.optional(is.retagged(0x82, Der.bitString, is.bitString)),
  is.optional(is.tagged(EXTENSIONS, is.listOf(is.sequence(is.oid, is.optional(is.boolean), is.octetString)))),
);
const certificate = is.sequence(tbsCertificate, is.algorithmIdentifier, is.bitString);

/** Returns nothing unless the bytes are exactly one certificate, with a key that can be read. */
export function parseCertificate(der: Uint8Array): Certificate | undefined {
  return unlessMalformed(() => read(der));
}

/** Whether `parseCertificate` refuses the bytes for their key alone. */
export function hasUnreadableKey(der: Uint8Array): boolean {
  const item = unlessMalformed(() => derItem(der));
  if (!item || !certificate(item)) return false;
  const spki = childrenOf(childrenOf(item)[0]).filter(({ tag }) => tag !== VERSION)[5] as DerItem;
  return parsePublicKey(spki.bytes) === undefined;
}

function read(raw: Uint8Array): Certificate {
  const item = derItem(raw);
  if (!certificate(item)) throw new MalformedDer();
  const [tbs, outerAlgorithm, signature] = childrenOf(item) as [DerItem, DerItem, DerItem];
  // The unsigned parts must be strict DER. Otherwise anyone could give one certificate many fingerprints.
  if (!sameBytes(raw, encodeDer(Der.sequence, tbs.bytes, shortest(outerAlgorithm), bitsOf(signature))))
    throw new MalformedDer();

  const fields = childrenOf(tbs).filter(({ tag }) => tag !== VERSION);
  const [serialNumber, algorithm, issuerName, validity, subjectName, spki] = fields as [
    DerItem,
    DerItem,
    DerItem,
    DerItem,
    DerItem,
    DerItem,
  ];
  const publicKey = parsePublicKey(spki.bytes);
  if (!publicKey) throw new MalformedDer();
  const [issuer, subject] = [writtenName(issuerName), writtenName(subjectName)];
  const [notBefore, notAfter] = childrenOf(validity).map(secondsOf) as [number, number];
  const isUsable = signature.content[0] === 0 && sameBytes(shortest(algorithm), outerAlgorithm.bytes);
  return {
    raw,
    subject: subject.text,
    issuer: issuer.text,
    subjectKey: subject.key,
    issuerKey: issuer.key,
    serialNumber: serialNumber.content,
    notBefore,
    notAfter,
    publicKey,
    extensions: extensionsIn(fields.find(({ tag }) => tag === EXTENSIONS)),
    signed: tbs.bytes,
    algorithm,
    signature: isUsable ? signature.content.subarray(1) : undefined,
  };
}

/** An AlgorithmIdentifier with its lengths as DER has them. */
function shortest(algorithm: DerItem): Uint8Array {
  const parts = childrenOf(algorithm).map(({ tag, content, bytes }) =>
    tag < Der.sequence ? encodeDer(tag, content) : bytes,
  );
  return encodeDer(Der.sequence, ...parts);
}

/** A BIT STRING as DER has it, with its unused bits clear. */
function bitsOf({ content }: DerItem): Uint8Array {
  const bits = Uint8Array.from(content);
  const last = bits.length - 1;
  if (last > 0) bits[last] = (bits[last] as number) & (0xff << (bits[0] as number));
  return encodeDer(Der.bitString, bits);
}

function extensionsIn(field: DerItem | undefined): Certificate["extensions"] {
  return (field ? childrenOf(derItem(field.content)) : []).map((extension) => {
    const parts = childrenOf(extension);
    return { id: oidOf(parts[0]), value: (parts.at(-1) as DerItem).content };
  });
}

/**
 * Also reads a time without seconds, or with a fraction or a time zone. RFC 5280 forbids those, but OpenSSL reads them.
 */
function secondsOf(item: DerItem): number {
  const [, year, month, day, hour, minute, second = "00", fraction = "", sign, hours = "0", minutes = "0"] =
    /^(\d{4})(\d\d)(\d\d)([01]\d|2[0-3])(\d\d)(?:(\d\d)(\.\d+)?)?(?:Z|([+-])(0\d|1[0-2])([0-5]\d))$/.exec(
      timeText(item),
    ) ?? [];
  if (year === undefined || (fraction && item.tag === Der.utcTime)) return Number.NaN;
  const date = new Date(`${year}-${month}-${day}T${hour}:${minute}:${second}${fraction}Z`);
  const zone = (sign === "-" ? -60 : 60) * (Number(hours) * 60 + Number(minutes));
  // Date takes 31 April for 1 May.
  return date.getUTCDate() === Number(day) ? date.getTime() / 1000 - zone : Number.NaN;
}

/** The SHA-256 of the whole certificate, in hex. */
export function fingerprintOf({ raw }: Certificate): string {
  return toHex(host.crypto.digest("sha-256", raw));
}

export function sameCertificate(a: Certificate, b: Certificate | undefined): boolean {
  return b !== undefined && sameBytes(a.raw, b.raw);
}
