import { classOf } from "./call.js";

/** The bytes of a buffer or of any view of one, without a copy. Returns undefined for any other value. */
export function asBytes(value: unknown): Uint8Array | undefined {
  const isView = ArrayBuffer.isView(value);
  if (!isView && !["ArrayBuffer", "SharedArrayBuffer"].includes(classOf(value))) return undefined;
  const buffer = isView ? value.buffer : (value as ArrayBuffer);
  // A buffer that was transferred to another thread has no length, and no view of it can be made.
  if (buffer.byteLength === 0) return new Uint8Array();
  if (value instanceof Uint8Array) return value;
  return isView ? new Uint8Array(buffer, value.byteOffset, value.byteLength) : new Uint8Array(buffer);
}
