import type { OpenFile } from "../../image.js";
import { damaged } from "../source.js";

const [HEADER, FRAME_HEADER] = [32, 24];
/** Its last bit is set where the checksums are big-endian. */
const MAGIC = 0x377f0682;

export interface CommittedLog {
  /** The newest copy of a page, if the log has one. */
  page(number: number): Buffer | undefined;
}

/**
 * Reads SQLite's write-ahead log. Reading stops at the first frame with a wrong checksum, and only frames up to the
 * last commit count.
 */
export function readLog({ file, size, read }: OpenFile, pageSize: number): CommittedLog | undefined {
  if (size === 0) return undefined;
  const header = read(0, HEADER);
  const magic = size < HEADER ? 0 : header.readUInt32BE(0);
  let [first, second] = [0, 0];
  const add = (bytes: Buffer): void => {
    const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let at = 0; at < bytes.length; at += 8) {
      first = (first + words.getUint32(at, magic === MAGIC) + second) >>> 0;
      second = (second + words.getUint32(at + 4, magic === MAGIC) + first) >>> 0;
    }
  };
  const matches = (bytes: Buffer, at: number): boolean =>
    bytes.readUInt32BE(at) === first && bytes.readUInt32BE(at + 4) === second;

  const isLog = (magic & ~1) === MAGIC && header.readUInt32BE(8) === pageSize;
  if (isLog) add(header.subarray(0, 24));
  // SQLite would ignore it, and so lose every transaction in it.
  if (!isLog || !matches(header, 24)) throw damaged("this is not its write-ahead log", { file });

  const committed = new Map<number, number>();
  const pending = new Map<number, number>();
  const frameSize = FRAME_HEADER + pageSize;
  for (let offset = HEADER; offset + frameSize <= size; offset += frameSize) {
    const frame = read(offset, frameSize);
    add(frame.subarray(0, 8));
    add(frame.subarray(FRAME_HEADER));
    if (!frame.subarray(8, 16).equals(header.subarray(16, 24)) || !matches(frame, 16)) break;
    pending.set(frame.readUInt32BE(0), offset + FRAME_HEADER);
    if (frame.readUInt32BE(4) === 0) continue;
    for (const [number, at] of pending) committed.set(number, at);
    pending.clear();
  }
  const page = (number: number): Buffer | undefined => {
    const offset = committed.get(number);
    return offset === undefined ? undefined : read(offset, pageSize);
  };
  return committed.size > 0 ? { page } : undefined;
}
