import { readSync } from "node:fs";
import type { Source } from "../containers/source.js";
import { progress } from "../core/progress.js";

/** The file ended before the size that it had when it was opened. */
export class Shrunk extends Error {}

export function fileSource(descriptor: number, size: number): Source {
  return {
    size,
    readInto(target, offset) {
      for (let done = 0; done < target.length; ) {
        const count = readSync(descriptor, target, done, target.length - done, offset + done);
        if (count === 0) throw new Shrunk();
        done += count;
      }
      progress.bytes(offset + target.length, size);
    },
  };
}
