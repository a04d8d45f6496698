import { type ByteOperations, portableBytes } from "./byte-operations.js";
import type { Crypto } from "./crypto.js";
import { type Files, noFiles } from "./files.js";

/** Sizes are in bytes. */
export interface Heap {
  size(): number;
  /** Garbage included. */
  used(): number;
  collect(): void;
  /** The message for an input that does not fit. `fix` is what its author can do about that. */
  tooLarge(fix: string): string;
}

/** What the layers below the line need from the platform that they run on. */
export interface Host {
  readonly files: Files;
  readonly crypto: Crypto;
  readonly bytes: ByteOperations;
  readonly heap: Heap;
  /** Unpacks zlib data (RFC 1950). Nothing, if that gives more than `most` bytes. It rejects damaged data. */
  inflate(packed: Uint8Array, most: number): Promise<Uint8Array | undefined>;
  /**
   * What `step` returns, or nothing if it takes longer. Not every platform can stop a function from outside.
   * One that cannot passes `checkTime`, which the step must call often, and which throws when the time is up.
   */
  withinTime<T>(milliseconds: number, step: (checkTime?: () => void) => T): T | undefined;
}

/** Each entry point sets this before it does any work. The entry points are bundled apart, so each has its own. */
export const host = { files: noFiles, bytes: portableBytes } as Host;

export function useHost(chosen: Host): void {
  Object.assign(host, chosen);
}
