import { portableBytes } from "../core/byte-operations.js";
import { noFiles } from "../core/files.js";
import type { Heap, Host } from "../core/host.js";
import { readUpTo, streamOf } from "../core/streams.js";
import { webCrypto } from "./crypto.js";

/** A page cannot see its heap. With an assumed size, what is plainly too large is still refused before it is read. */
const assumedHeap: Heap = {
  size: () => 2 * 1024 ** 3,
  used: () => 0,
  collect: () => undefined,
  tooLarge: (fix) => `too large to read in the memory of a web page; ${fix}, or use the corimkit command`,
};

function withinTime<T>(milliseconds: number, step: (checkTime: () => void) => T): T | undefined {
  const [end, late] = [performance.now() + milliseconds, new Error("the time ran out")];
  let calls = 0;
  try {
    return step(() => {
      if (++calls % 256 === 0 && performance.now() > end) throw late;
    });
  } catch (error) {
    if (error === late) return undefined;
    throw error;
  }
}

export const webHost: Host = {
  files: noFiles,
  crypto: webCrypto,
  bytes: portableBytes,
  heap: assumedHeap,
  inflate: (packed, most) => readUpTo(streamOf(packed).pipeThrough(new DecompressionStream("deflate")), most),
  withinTime,
};
