import { viewOf } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { bytesAt, InvalidFormat, type Source, viewAt, within } from "../source.js";

export const [LOCAL_HEADER, END_OF_DIRECTORY] = [0x04034b50, 0x06054b50];
const [CENTRAL_HEADER, ZIP64_END, ZIP64_LOCATOR] = [0x02014b50, 0x06064b50, 0x07064b50];
const [END_SIZE, LOCATOR_SIZE, ZIP64_END_SIZE, CENTRAL_HEADER_SIZE] = [22, 20, 56, 46];
const ZIP64_FIELD = 0x0001;
/** A field of four bytes has this where its value is in the zip64 field. */
const IN_ZIP64 = 0xffffffff;

/** A header of the central directory. */
export interface CentralHeader {
  readonly at: number;
  /** The upper byte of "version made by". */
  readonly system: number;
  readonly flags: number;
  readonly method: number;
  readonly crc: number;
  readonly compressedSize: number;
  readonly size: number;
  readonly attributes: number;
  readonly localHeaderAt: number;
  readonly name: Uint8Array;
  readonly extra: Uint8Array;
}

export function* centralHeaders(source: Source): Generator<CentralHeader> {
  const { offset, length, count, hasWideCount, at: endAt } = findDirectory(source);
  within(source, offset, length, "the central directory", endAt);
  let found = 0;
  for (let at = offset; at < offset + length; found++) {
    const view = viewAt(source, at, CENTRAL_HEADER_SIZE, "the central directory");
    const half = (field: number): number => view.getUint16(field, true);
    const word = (field: number): number => view.getUint32(field, true);
    if (word(0) !== CENTRAL_HEADER) throw new InvalidFormat("the central directory has no header here", at);
    const texts = bytesAt(source, at + CENTRAL_HEADER_SIZE, half(28) + half(30), "a name", at);
    const [name, extra] = [texts.subarray(0, half(28)), texts.subarray(half(28))];
    const [size, compressedSize, localHeaderAt] = widened([word(24), word(20), word(42)], extra, at) as [
      number,
      number,
      number,
    ];
    yield {
      at,
      system: half(4) >> 8,
      flags: half(8),
      method: half(10),
      crc: word(16),
      compressedSize,
      size,
      attributes: word(38),
      localHeaderAt,
      name,
      extra,
    };
    at += CENTRAL_HEADER_SIZE + texts.length + half(32);
  }
  // Without zip64 the count has 16 bits, and some programs let it wrap around.
  if ((hasWideCount ? found : found % 0x10000) !== count) {
    throw new InvalidFormat(
      `the central directory has ${found} entries, and its end record counts ${count}`,
      endAt,
    );
  }
}

export function extraField(extra: Uint8Array, id: number): Uint8Array | undefined {
  const view = viewOf(extra);
  for (let at = 0; at + 4 <= extra.length; at += 4 + view.getUint16(at + 2, true)) {
    if (view.getUint16(at, true) === id) return extra.subarray(at + 4, at + 4 + view.getUint16(at + 2, true));
  }
  return undefined;
}

function widened(values: number[], extra: Uint8Array, at: number): number[] {
  const field = extraField(extra, ZIP64_FIELD);
  let used = 0;
  return values.map((value) => {
    if (value !== IN_ZIP64 || !field) return value;
    used += 8;
    if (used > field.length) throw new InvalidFormat("a zip64 field is too short", at);
    return Number(viewOf(field).getBigUint64(used - 8, true));
  });
}

function findDirectory(source: Source): {
  offset: number;
  length: number;
  count: number;
  hasWideCount: boolean;
  at: number;
} {
  const at = findEnd(source);
  const locator =
    at >= LOCATOR_SIZE ? viewAt(source, at - LOCATOR_SIZE, LOCATOR_SIZE, "the zip64 locator") : undefined;
  const split = (): Error =>
    failure("unsupported", "this is one part of a split archive; join the parts with zip -s 0", {
      offset: at,
    });
  if (locator?.getUint32(0, true) !== ZIP64_LOCATOR) {
    const end = viewAt(source, at, END_SIZE, "the end record");
    if (end.getUint16(4, true) !== 0) throw split();
    return {
      offset: end.getUint32(16, true),
      length: end.getUint32(12, true),
      count: end.getUint16(10, true),
      hasWideCount: false,
      at,
    };
  }
  if (locator.getUint32(16, true) > 1) throw split();
  const wideAt = Number(locator.getBigUint64(8, true));
  const end = viewAt(source, wideAt, ZIP64_END_SIZE, "the zip64 end record", at - LOCATOR_SIZE);
  if (end.getUint32(0, true) !== ZIP64_END)
    throw new InvalidFormat("the zip64 end record is missing", wideAt);
  const wide = (field: number): number => Number(end.getBigUint64(field, true));
  return { offset: wide(48), length: wide(40), count: wide(32), hasWideCount: true, at: wideAt };
}

/** Finds the end record by searching backwards, since a comment of up to 64 KiB may follow it. */
function findEnd(source: Source): number {
  const start = Math.max(0, source.size - END_SIZE - 0xffff);
  const tail = viewAt(source, start, source.size - start, "the end record");
  for (let at = tail.byteLength - END_SIZE; at >= 0; at--) {
    const fits =
      tail.getUint32(at, true) === END_OF_DIRECTORY &&
      at + END_SIZE + tail.getUint16(at + 20, true) <= tail.byteLength;
    if (fits) return start + at;
  }
  throw new InvalidFormat("the zip archive has no end record", source.size);
}
