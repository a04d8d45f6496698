import { toHex } from "../../core/bytes.js";
import { formatOid } from "../../core/oid.js";
import type { StoredDigest } from "../container.js";
import { bytesAt, type Extent, InvalidFormat, type Source, unlessInvalid, viewAt } from "../source.js";

const WIN_CERTIFICATE_SIZE = 8;
/** What stands between a WIN_CERTIFICATE and its SignedData: nothing for PKCS_SIGNED_DATA, a GUID for EFI_GUID. */
const preambles = new Map<number, number>([
  [0x0002, 0],
  [0x0ef1, 16],
]);
const MOST_SIGNATURES = 256;

const [INTEGER, OCTET_STRING, OID, SEQUENCE, SET, EXPLICIT_0] = [0x02, 0x04, 0x06, 0x30, 0x31, 0xa0];
const SPC_INDIRECT_DATA = "1.3.6.1.4.1.311.2.1.4";
const digestOids = new Map<string, StoredDigest["algorithm"]>([
  ["1.3.14.3.2.26", "sha-1"],
  ["2.16.840.1.101.3.4.2.1", "sha-256"],
  ["2.16.840.1.101.3.4.2.2", "sha-384"],
  ["2.16.840.1.101.3.4.2.3", "sha-512"],
]);

/** The image digest inside each signature of a certificate table. The signatures themselves are not verified. */
export function signedDigests(source: Source, table: Required<Extent>): StoredDigest[] {
  const end = table.offset + table.length;
  const entryAt = (at: number): { length: number; preamble?: number } => {
    if (at + WIN_CERTIFICATE_SIZE > end) return { length: 0 };
    const header = viewAt(source, at, WIN_CERTIFICATE_SIZE, "a signature");
    return { length: header.getUint32(0, true), preamble: preambles.get(header.getUint16(6, true)) };
  };
  const digests: StoredDigest[] = [];
  for (let at = table.offset, count = 0; at < end; count++) {
    const { length, preamble } = entryAt(at);
    // Some signers fill the table up with zeros.
    if (length === 0 && count > 0) break;
    if (length < WIN_CERTIFICATE_SIZE || at + length > end || count === MOST_SIGNATURES) {
      throw new InvalidFormat("a signature does not fit in the certificate table", at);
    }
    if (preamble !== undefined) {
      const read = (): StoredDigest =>
        indirectDigest(derCursor(source, at + WIN_CERTIFICATE_SIZE + preamble, at + length));
      // Damage to a later signature must not hide what the first one says.
      const digest = digests.length === 0 ? read() : unlessInvalid(read);
      if (digest) digests.push(digest);
    }
    at += length;
    // Each entry should be padded to 8 bytes, which not every signer does.
    if (entryAt(at).preamble === undefined) at += -length & 7;
  }
  return digests;
}

/** ContentInfo → SignedData → SpcIndirectDataContent → DigestInfo. */
function indirectDigest(der: DerCursor): StoredDigest {
  der.enter(SEQUENCE).skip(OID).enter(EXPLICIT_0);
  der.enter(SEQUENCE).skip(INTEGER).skip(SET).enter(SEQUENCE);
  if (formatOid(der.take(OID)) !== SPC_INDIRECT_DATA) throw der.fault();
  der.enter(EXPLICIT_0).enter(SEQUENCE).skip(SEQUENCE).enter(SEQUENCE);
  const octets = der.copy().enter(SEQUENCE).take(OID);
  const oid = formatOid(octets) ?? `0x${toHex(octets)}`;
  const digest = toHex(der.skip(SEQUENCE).take(OCTET_STRING));
  return { algorithm: digestOids.get(oid), identifier: `OID ${oid}`, digest };
}

interface DerCursor {
  enter(tag: number): DerCursor;
  skip(tag: number): DerCursor;
  /** Returns the content of the next item, which may have up to 1 KiB. */
  take(tag: number): Uint8Array;
  copy(): DerCursor;
  fault(): InvalidFormat;
}

/**
 * Walks DER in place. An ASN.1 library would need the whole signature in memory, and the file decides how large that
 * is.
 */
function derCursor(source: Source, start: number, limit: number): DerCursor {
  let [at, end] = [start, limit];
  const fault = (): InvalidFormat => new InvalidFormat("a signature is not Authenticode's SignedData", at);
  const read = (length: number): Uint8Array => {
    if (at + length > end) throw fault();
    at += length;
    return bytesAt(source, at - length, length, "a signature");
  };
  const contentLength = (tag: number): number => {
    const [found, first = 0] = read(2);
    if (found !== tag || first > 0x84) throw fault();
    // An indefinite length reaches at most to the end of the item around it.
    if (first === 0x80) return end - at;
    const length = first < 0x80 ? first : read(first - 0x80).reduce((sum, octet) => sum * 256 + octet, 0);
    if (at + length > end) throw fault();
    return length;
  };
  const cursor: DerCursor = {
    enter(tag) {
      end = contentLength(tag) + at;
      return cursor;
    },
    skip(tag) {
      at = contentLength(tag) + at;
      return cursor;
    },
    take(tag) {
      const length = contentLength(tag);
      if (length > 1024) throw fault();
      return read(length);
    },
    copy: () => derCursor(source, at, end),
    fault,
  };
  return cursor;
}
