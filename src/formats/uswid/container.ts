import { CborReader } from "../../cbor/reader.js";
import { scan, scanFirst } from "../../cbor/scan.js";
import { Major } from "../../cbor/value.js";
import { allowance, liftAllowance, requireFewTags } from "../../core/allowance.js";
import { concat, hexBytes, indexOfBytes, viewOf } from "../../core/bytes.js";
import type { FindingCode } from "../../core/codes.js";
import { CorimkitError, failure } from "../../core/findings.js";
import { host } from "../../core/host.js";
import type { Content } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import { watchMemory } from "../../core/memory.js";
import { readUpTo, streamOf } from "../../core/streams.js";
import { looksLikeCbor } from "../cbor-start.js";
import { COSWID_TAG } from "../document.js";
import { kindByShape } from "../kinds.js";
import { USWID_MAGIC } from "./signs.js";

const MAGIC = hexBytes(USWID_MAGIC);

/** Where each part of the header is. Versions 2, 3 and 4 each add one byte. */
const At = { version: 16, headerSize: 17, payloadSize: 19, flags: 23, compression: 24, format: 25 } as const;
const compressions = ["none", "zlib", "LZMA"] as const;

export interface UswidContainer {
  readonly offset: number;
  /** Missing where the tags have no header: in a file of their own, or in the `.sbom` section of a program. */
  readonly version?: number;
  readonly compression: (typeof compressions)[number];
  /** Offsets are the file's, or count from the start of the data where that was compressed. */
  readonly tags: CborReader[];
}

function findUswid(bytes: Uint8Array, from = 0): number {
  return indexOfBytes(bytes, MAGIC, from);
}

/**
 * Whether a file has uSWID containers in it. A CBOR manifest that embeds one does not count, even if it is cut short.
 */
export function holdsUswid(bytes: Uint8Array): boolean {
  if (findUswid(bytes) < 0) return false;
  const reader = new CborReader(bytes);
  return !looksLikeCbor(reader) || scan(reader).fatal?.code === "cbor-malformed";
}

/** The length of the CoSWID that these bytes start with, if they start with a whole one. */
export function lengthOfFirstCoswid(bytes: Uint8Array): number | undefined {
  const reader = new CborReader(bytes);
  if (!startsAsCoswid(bytes) || startsAsComid(bytes)) return undefined;
  const { fatal, length } = scanFirst(reader);
  return !fatal && (reader.major === Major.tag || kindByShape(reader) === "coswid") ? length : undefined;
}

/** A CoMID starts with a map under key 1, perhaps after its language. Seeing that spares a large one a scan. */
function startsAsComid(bytes: Uint8Array): boolean {
  const reader = new CborReader(bytes);
  if (reader.major !== Major.map) return false;
  reader.enter();
  if (bytes[reader.position] === 0) {
    reader.enter();
    if (reader.initial >> 5 !== Major.text || reader.argument === Infinity) return false;
    reader.skip();
  }
  return bytes[reader.position] === 1 && (bytes[reader.position + 1] ?? 0) >> 5 === Major.map;
}

export function startsAsCoswid(bytes: Uint8Array): boolean {
  const reader = new CborReader(bytes);
  return reader.major === Major.map || reader.tag === COSWID_TAG;
}

/** Where a file has CoSWIDs one after the other with no header, perhaps with padding behind them. */
export interface BareTags {
  readonly offset: number;
  readonly length: number;
}

/** Every container in a file, which may be a firmware image. `maxSize` limits all their data together. */
export async function readUswid(
  { file, bytes, bareTags = [] }: Content & { readonly bareTags?: readonly BareTags[] },
  maxSize: number,
): Promise<UswidContainer[]> {
  const containers: UswidContainer[] = [];
  const mostBytes = Math.min(maxSize, allowance(limits.unpacked, bytes.length, maxSize));
  const admit = tagAdmission({ file, bytes }, maxSize);
  let room = mostBytes;
  for (const { offset, length } of bareTags) {
    const data = bytes.subarray(offset, offset + length);
    const tags = split(data, offset, file, (items) => admit(items, offset), isPadding);
    containers.push({ offset, compression: "none", tags });
  }
  for (let offset = findUswid(bytes); offset >= 0; ) {
    const around = bareTags.find((bare) => offset >= bare.offset && offset < bare.offset + bare.length);
    if (around) {
      offset = findUswid(bytes, around.offset + around.length);
      continue;
    }
    const refuse = (code: FindingCode, message: string): Error => failure(code, message, { file, offset });
    const { version, compression, start, end } = readHeader(viewOf(bytes.subarray(offset)), refuse);
    const stored = bytes.subarray(offset + start, offset + end);
    const data = compression === "none" ? stored : await decompress(stored, compression, room, refuse);
    if (!data || data.length > room) {
      const fix = mostBytes === maxSize ? "raise it with --max-size" : liftAllowance;
      throw refuse("limit-size", `unpacked, this is larger than the limit of ${mostBytes} bytes; ${fix}`);
    }
    watchMemory(file);
    room -= data.length;
    containers.push({
      offset,
      version,
      compression,
      tags: split(data, data === stored ? offset + start : 0, file, (items) => admit(items, offset)),
    });
    offset = findUswid(bytes, offset + end);
  }
  return containers;
}

/**
 * Returns a function that counts tags and their CBOR items against the limits. A small compressed file can hold
 * millions.
 */
function tagAdmission({ file, bytes }: Content, maxSize: number): (items: number, offset: number) => void {
  const mostItems = Math.max(bytes.length, allowance(limits.items, bytes.length, maxSize));
  let [tagCount, itemCount] = [0, 0];
  return (items, offset) => {
    requireFewTags(++tagCount, bytes.length, maxSize, { file, offset });
    itemCount += items;
    if (itemCount <= mostItems) return;
    const message = `unpacked, this holds more than ${mostItems} CBOR items and special characters, the limit for a file of its size; ${liftAllowance}`;
    throw failure("limit-count", message, { file, offset });
  };
}

/** Writes an uncompressed container. It has header version 2, since goswid reads no other. */
export function writeUswid(tags: readonly Uint8Array[]): Uint8Array {
  const container = concat([MAGIC, new Uint8Array(At.compression - MAGIC.length), ...tags]);
  const view = viewOf(container);
  view.setUint8(At.version, 2);
  view.setUint16(At.headerSize, At.compression, true);
  view.setUint32(At.payloadSize, container.length - At.compression, true);
  return container;
}

type Refuse = (code: FindingCode, message: string) => Error;

function readHeader(
  header: DataView,
  refuse: Refuse,
): Pick<UswidContainer, "compression"> & { version: number; start: number; end: number } {
  const cutShort = (): Error =>
    refuse("cbor-truncated", "the uSWID container is cut short; fetch the file again");
  if (header.byteLength < At.flags) throw cutShort();
  const version = header.getUint8(At.version);
  const start = header.getUint16(At.headerSize, true);
  const end = start + header.getUint32(At.payloadSize, true);
  if (version < 1 || version > 4)
    throw refuse("unsupported", `uSWID header version ${version} is not known; write version 1 to 4`);
  if (start < At.flags + version - 1)
    throw refuse("wrong-length", "the uSWID header is too short for its version; fetch the file again");
  if (end > header.byteLength) throw cutShort();
  if (version === 4 && header.getUint8(At.format) !== 0) {
    throw refuse("unsupported", "this uSWID container holds CycloneDX or SPDX; only CoSWID is read");
  }
  const code =
    version === 1 ? 0 : version === 2 ? header.getUint8(At.flags) & 1 : header.getUint8(At.compression);
  const compression = compressions[code];
  if (!compression) throw refuse("unsupported", `uSWID compression ${code} is not known; use zlib or LZMA`);
  return { version, compression, start, end };
}

/** Returns undefined if the data would be larger than `room`. */
async function decompress(
  stored: Uint8Array,
  method: "zlib" | "LZMA",
  room: number,
  refuse: Refuse,
): Promise<Uint8Array | undefined> {
  try {
    return await (method === "zlib" ? host.inflate(stored, room) : unxz(stored, room));
  } catch {
    throw refuse(
      "cbor-malformed",
      `the ${method} data of the uSWID container is damaged, cut short or in another framing than uSWID uses; fetch the file again`,
    );
  }
}

async function unxz(stored: Uint8Array, room: number): Promise<Uint8Array | undefined> {
  const { XzReadableStream } = (await import("xz-decompress")).default;
  return readUpTo(new XzReadableStream(streamOf(stored)), room);
}

/** Splits data into its tags, which follow each other with nothing between them. */
function split(
  data: Uint8Array,
  base: number,
  file: string,
  admit: (items: number) => void,
  isEnd?: (rest: Uint8Array) => boolean,
): CborReader[] {
  const tags: CborReader[] = [];
  for (let start = 0; start < data.length && !isEnd?.(data.subarray(start)); ) {
    const { fatal, length, items } = scanFirst(new CborReader(data.subarray(start), base + start));
    if (fatal) throw new CorimkitError([{ ...fatal, severity: "error", file }]);
    admit(items);
    watchMemory(file);
    tags.push(new CborReader(data.subarray(start, start + length), base + start));
    start += length;
  }
  return tags;
}

/** Whether the rest is all zeros, as a section is padded, or all 0xff, as erased flash is. */
function isPadding(rest: Uint8Array): boolean {
  return (rest[0] === 0 || rest[0] === 0xff) && rest.every((byte) => byte === rest[0]);
}
