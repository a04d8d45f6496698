import { toHex, viewOf } from "../core/bytes.js";
import type { Container, ContainerPart, Image, StoredDigest } from "./container.js";
import { bytesAt, InvalidFormat, type Source, viewAt, within } from "./source.js";

const IMAGE_MAGIC = 0x96f3b83d;
const IMAGE_HEADER_SIZE = 32;
const IMAGE_TLV_INFO_MAGIC = 0x6907;
const IMAGE_TLV_PROT_INFO_MAGIC = 0x6908;
/** IMAGE_F_ENCRYPTED_AES128 and IMAGE_F_ENCRYPTED_AES256. */
const ENCRYPTED = 0x04 | 0x08;
/** IMAGE_F_COMPRESSED_LZMA1, IMAGE_F_COMPRESSED_LZMA2 and IMAGE_F_COMPRESSED_ARM_THUMB_FLT. */
const COMPRESSED = 0x200 | 0x400 | 0x800;
const IMAGE_F_RAM_LOAD = 0x20;
const IMAGE_TLV_DECOMP_SHA = 0x71;

const hashTlvs = new Map<number, { algorithm: StoredDigest["algorithm"]; size: number }>([
  [0x10, { algorithm: "sha-256", size: 32 }],
  [0x11, { algorithm: "sha-384", size: 48 }],
  [0x12, { algorithm: "sha-512", size: 64 }],
]);

export interface Layout {
  readonly little: boolean;
  readonly flags: number;
  /** The number of bytes that the hash covers, from the start of the image. */
  readonly length: number;
  readonly protectedTlvs: readonly Tlv[];
  readonly tlvs: readonly Tlv[];
  readonly parts: ContainerPart[];
}

export interface Tlv {
  readonly type: number;
  readonly value: Uint8Array;
  readonly at: number;
}

export const mcubootProgram: NonNullable<Container["program"]> = { way: "mcuboot", read: readMcuboot };

export const mcuboot: Container<"mcuboot"> = {
  name: "mcuboot",
  description: "an MCUboot image",
  recognises: (head) =>
    head.length >= 4 &&
    (head[0] === 0x3d || head[0] === 0x96) &&
    viewOf(head).getUint32(0, head[0] === 0x3d) === IMAGE_MAGIC,
  program: mcubootProgram,
  parts: (source) => readLayout(source).parts,
};

/** An image is a header, a body, the protected TLVs if any, and the other TLVs. Padding and a trailer may follow. */
export function readLayout(source: Source): Layout {
  const header = viewAt(source, 0, IMAGE_HEADER_SIZE, "the image header");
  const little = header.getUint32(0, true) === IMAGE_MAGIC;
  const headerSize = header.getUint16(8, little);
  const protectedSize = header.getUint16(10, little);
  if (headerSize < IMAGE_HEADER_SIZE) throw new InvalidFormat(`ih_hdr_size is only ${headerSize}`, 8);
  const bodyEnd = within(source, 0, headerSize + header.getUint32(12, little), "the image", 12).length;
  const protectedArea =
    protectedSize > 0 ? tlvArea(source, bodyEnd, IMAGE_TLV_PROT_INFO_MAGIC, little) : { size: 0, tlvs: [] };
  if (protectedArea.size !== protectedSize) {
    throw new InvalidFormat("ih_protect_tlv_size is not the size of the protected TLVs", 10);
  }
  const length = bodyEnd + protectedSize;
  const { tlvs, size } = tlvArea(source, length, IMAGE_TLV_INFO_MAGIC, little);
  const flags = header.getUint32(16, little);
  const address = flags & IMAGE_F_RAM_LOAD ? BigInt(header.getUint32(4, little)) : undefined;
  const parts = [
    { name: "header", offset: 0, size: headerSize, address },
    { name: "body", offset: headerSize, size: bodyEnd - headerSize },
    { name: "protected TLVs", offset: bodyEnd, size: protectedSize },
    { name: "TLVs", offset: length, size },
    { name: "padding and trailer", offset: length + size, size: source.size - length - size },
  ].filter((part) => part.size > 0);
  return { little, flags, length, protectedTlvs: protectedArea.tlvs, tlvs, parts };
}

export function readMcuboot(source: Source): Image {
  const { flags, length, protectedTlvs, tlvs } = readLayout(source);
  const stored = tlvs.flatMap(storedDigest);
  // Damage could have set the flag, so an image counts as encrypted only with a key TLV too (types 0x30 to 0x3f).
  const hasKey = tlvs.some(({ type }) => type >> 4 === 3);
  return {
    ordinary: [{ offset: 0, length }],
    encrypted: hasKey && (flags & ENCRYPTED) !== 0,
    installed: flags & COMPRESSED ? installedDigest(protectedTlvs, stored) : undefined,
    storedDigests: () => stored,
  };
}

/**
 * The loader checks the decompressed image against IMAGE_TLV_DECOMP_SHA, and installs that value as the hash TLV.
 * So the value has the algorithm of the hash TLV. The loader looks for it among the protected TLVs only.
 */
function installedDigest(protectedTlvs: readonly Tlv[], stored: readonly StoredDigest[]): Image["installed"] {
  const [tlv, second] = protectedTlvs.filter(({ type }) => type === IMAGE_TLV_DECOMP_SHA);
  if (!tlv) return "has no protected TLV 0x71 with the digest of the installed image";
  if (second) return "has more than one TLV 0x71";
  const digest = toHex(tlv.value);
  const algorithm = stored.find((hash) => hash.algorithm && hash.digest.length === digest.length)?.algorithm;
  if (algorithm) return { algorithm, identifier: "TLV 0x71", digest };
  return `its TLV 0x71 has ${tlv.value.length} bytes, which fits no known hash TLV of the image`;
}

function tlvArea(
  source: Source,
  start: number,
  magic: number,
  little: boolean,
): { size: number; tlvs: Tlv[] } {
  const info = viewAt(source, start, 4, "the TLV header");
  const size = info.getUint16(2, little);
  if (info.getUint16(0, little) !== magic || size < 4) {
    throw new InvalidFormat("there are no TLVs where the image header puts them", start);
  }
  const area = bytesAt(source, start, size, "the TLVs");
  const view = viewOf(area);
  const tlvs: Tlv[] = [];
  for (let at = 4; at < size; ) {
    const end = at + 4 + (at + 4 <= size ? view.getUint16(at + 2, little) : 0);
    if (end > size) throw new InvalidFormat("a TLV runs past the end of its area", start + at);
    // imgtool writes the standard types as one byte and a zero, in either byte order.
    const type = view.getUint16(at, little || area[at + 1] === 0);
    tlvs.push({ type, value: area.subarray(at + 4, end), at: start + at });
    at = end;
  }
  return { size, tlvs };
}

/** The digest in a hash TLV. Any type from 0x10 to 0x1f counts as one, since MCUboot numbers its new hashes there. */
function storedDigest({ type, value, at }: Tlv): StoredDigest[] {
  if (type >> 4 !== 1) return [];
  const known = hashTlvs.get(type);
  if (known && known.size !== value.length) {
    throw new InvalidFormat(`the ${known.algorithm} TLV has ${value.length} bytes`, at);
  }
  return [{ algorithm: known?.algorithm, identifier: `TLV 0x${type.toString(16)}`, digest: toHex(value) }];
}
