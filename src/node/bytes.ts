import { isAscii, isUtf8, transcode } from "node:buffer";
import type { ByteOperations } from "../core/byte-operations.js";

/** The same memory with Buffer's methods. */
function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Node keeps large text outside the heap only if it is made from Latin-1 or UTF-16. */
const LARGE = 16 * 1024 * 1024;

/** Every result is a Buffer, so the library's users may call its methods on what they get. */
export const nodeBytes: ByteOperations = {
  allocate: (size) => Buffer.allocUnsafe(size),
  adopt: asBuffer,
  concat: (parts) => Buffer.concat(parts),
  compare: Buffer.compare,
  indexOf: (bytes, wanted, from) => asBuffer(bytes).indexOf(wanted, from),
  fromText: (text, form) => Buffer.from(text, form),
  toText: (bytes, form) => asBuffer(bytes).toString(form),
  writeUtf8: (text, target, offset) => asBuffer(target).write(text, offset),
  isUtf8,
  strictUtf8(bytes) {
    if (isAscii(bytes)) return asBuffer(bytes).toString("latin1");
    if (!isUtf8(bytes)) return undefined;
    return bytes.length > LARGE
      ? transcode(bytes, "utf8", "utf16le").toString("utf16le")
      : asBuffer(bytes).toString();
  },
};
