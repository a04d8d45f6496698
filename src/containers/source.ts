import { readSync } from "node:fs";

/** A header that contradicts itself or points outside its file. */
export class InvalidFormat extends Error {
  constructor(
    message: string,
    /** Of the header that is at fault. */
    readonly offset: number,
  ) {
    super(message);
  }
}

/** The file ended before the size that it had when it was opened. */
export class Shrunk extends Error {}

/** Random access to a file, so that no size in a header decides how much memory is taken. */
export interface Source {
  readonly size: number;
  /** Fills `target` with bytes that are known to be inside the file. */
  readInto(target: Buffer, offset: number): void;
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

export function fileSource(descriptor: number, size: number): Source {
  return {
    size,
    readInto(target, offset) {
      for (let done = 0; done < target.length; ) {
        const count = readSync(descriptor, target, done, target.length - done, offset + done);
        if (count === 0) throw new Shrunk();
        done += count;
      }
    },
  };
}

export function bufferSource(bytes: Buffer): Source {
  return { size: bytes.length, readInto: (target, offset) => void bytes.copy(target, 0, offset) };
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
export function bytesAt(source: Source, offset: number, length: number, what: string, at?: number): Buffer {
  within(source, offset, length, what, at);
  const bytes = Buffer.allocUnsafe(length);
  source.readInto(bytes, offset);
  return bytes;
}

export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** No linker lays parts over each other many times, and hashing such a file could take days. */
export function boundedOverlap(source: Source, extents: Extent[], what: string, at: number): Extent[] {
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
