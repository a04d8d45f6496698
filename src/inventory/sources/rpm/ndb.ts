import type { OpenFile } from "../../image.js";
import { damaged } from "../source.js";

const [PAGE, BLOCK, HEADER, SLOT, BLOB_HEAD, BLOB_TAIL] = [4096, 16, 32, 16, 16, 12];

/** rpm's own format, which SUSE uses: pages of slots, each of which points to a blob. */
export function* ndbHeaders({ file, size, read }: OpenFile): Generator<Buffer> {
  const header = read(0, HEADER);
  if (header.length < HEADER || header.toString("latin1", 0, 4) !== "RpmP" || header.readUInt32LE(4) !== 0) {
    throw damaged("it does not start as an ndb database of version 0", { file });
  }
  let used = header.readUInt32LE(12) * PAGE;
  if (used === 0 || used > size) throw damaged("it is cut short", { file });
  const slots = read(0, used);
  for (let at = HEADER; at < slots.length; at += SLOT) {
    if (slots.toString("latin1", at, at + 4) !== "Slot")
      throw damaged("a slot is malformed", { file, offset: at });
    const index = slots.readUInt32LE(at + 4);
    const [offset, length] = [slots.readUInt32LE(at + 8) * BLOCK, slots.readUInt32LE(at + 12) * BLOCK];
    if (offset === 0) continue;
    used += length;
    if (offset + length > size || used > size) throw damaged("it is cut short", { file });
    const blob = read(offset, length);
    const tail = length - BLOB_TAIL;
    const isWhole =
      blob.toString("latin1", 0, 4) === "BlbS" &&
      blob.readUInt32LE(4) === index &&
      blob.readUInt32LE(tail) === adler32(blob.subarray(0, tail));
    if (!isWhole) throw damaged(`package ${index} does not match its checksum`, { file, offset });
    yield blob.subarray(BLOB_HEAD, BLOB_HEAD + blob.readUInt32LE(12));
  }
}

/** RFC 1950. Node's zlib does not offer it alone. */
function adler32(bytes: Buffer): number {
  let [low, high] = [1, 0];
  for (let at = 0; at < bytes.length; at++) {
    low = (low + (bytes[at] ?? 0)) % 65521;
    high = (high + low) % 65521;
  }
  return high * 65536 + low;
}
