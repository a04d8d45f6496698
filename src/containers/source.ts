import { viewOf } from "../core/bytes.js";
import type { Position } from "../core/findings.js";

/** A header or a record that contradicts itself, or points outside its file. */
export class InvalidFormat extends Error {
  /** The position of the header or record that is at fault. */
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
  /** Whether it is decompressed as it is read, so that reading an earlier offset means starting again. */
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

/**
 * Checks that a range lies inside the file, and returns it. An error points to `at`, the header that gave the range.
 */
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

/** Reads a range into memory. The caller must make sure that `length` is small, and not simply taken from the file. */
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

/**
 * Refuses ranges that add up to over 16 times the file. No linker makes such a file, and hashing it could take days.
 */
export function boundedOverlap<T extends Extent>(
  source: Source,
  extents: T[],
  what: string,
  at: number,
): T[] {
  if (extents.reduce((sum, { length }) => sum + length, 0) <= 16 * source.size) return extents;
  throw new InvalidFormat(`${what} overlap many times over`, at);
}

/** Returns undefined in place of throwing InvalidFormat, for a part whose damage does not matter to the caller. */
export function unlessInvalid<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InvalidFormat) return undefined;
    throw error;
  }
}

/** A C string without its NUL. If the field has no NUL, all of it is the string. */
export function untilNul(field: Uint8Array): Uint8Array {
  const end = field.indexOf(0);
  return end < 0 ? field : field.subarray(0, end);
}
