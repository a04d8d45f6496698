import { viewOf } from "../core/bytes.js";
import type { Position } from "../core/findings.js";

/** A header or a record that contradicts itself, or points outside its file. */
export class InvalidFormat extends Error {
  /** Of the header or the record that is at fault. */
  readonly position: Position;

  constructor(message: string, at: number | Position) {
    super(message);
    this.position = typeof at === "number" ? { offset: at } : at;
  }

  get offset(): number | undefined {
    return this.position.offset;
  }
}

/** Random access to a file, so that no size in a header decides how much memory is taken. */
export interface Source {
  readonly size: number;
  /** Whether it is unpacked as it is read, so that going back means starting again. */
  readonly sequential?: boolean;
  /** Fills `target` with bytes that are known to be inside the file. */
  readInto(target: Uint8Array, offset: number): void;
}

/** Bytes of a file; or zeros, where it has no offset. */
export interface Extent {
  readonly offset?: number;
  readonly length: number;
}

/** Bytes that are hashed in place of the file's own. */
export interface Literal extends Extent {
  readonly bytes: Uint8Array;
}

export function bufferSource(bytes: Uint8Array): Source {
  return {
    size: bytes.length,
    readInto: (target, offset) => target.set(bytes.subarray(offset, offset + target.length)),
  };
}

/** `at` is where the header that names these bytes is. */
export function within(
  { size }: Source,
  offset: number,
  length: number,
  what: string,
  at = Math.min(offset, size),
): Required<Extent> {
  if (offset + length <= size) return { offset, length };
  throw new InvalidFormat(`${what} would end at byte ${offset + length} of a file of ${size}`, at);
}

/** For a structure whose length is fixed, or bounded by the caller. */
export function bytesAt(
  source: Source,
  offset: number,
  length: number,
  what: string,
  at?: number,
): Uint8Array {
  within(source, offset, length, what, at);
  const bytes = new Uint8Array(length);
  source.readInto(bytes, offset);
  return bytes;
}

export function viewAt(source: Source, offset: number, length: number, what: string, at?: number): DataView {
  return viewOf(bytesAt(source, offset, length, what, at));
}

/** How much of a file is looked at to tell its kind. */
export const HEAD_SIZE = 2048;

export function headOf(source: Source): Uint8Array {
  return bytesAt(source, 0, Math.min(source.size, HEAD_SIZE), "the head");
}

/** No linker lays parts over each other many times, and hashing such a file could take days. */
export function boundedOverlap<T extends Extent>(
  source: Source,
  extents: T[],
  what: string,
  at: number,
): T[] {
  if (extents.reduce((sum, { length }) => sum + length, 0) <= 16 * source.size) return extents;
  throw new InvalidFormat(`${what} overlap many times over`, at);
}

/** Nothing, where a part that is only looked into is broken. */
export function unlessInvalid<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InvalidFormat) return undefined;
    throw error;
  }
}

/** A C string, in a field that may have no room for its end. */
export function untilNul(field: Uint8Array): Uint8Array {
  const end = field.indexOf(0);
  return end < 0 ? field : field.subarray(0, end);
}
