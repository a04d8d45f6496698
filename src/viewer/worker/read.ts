import type { Source } from "../../containers/source.js";
import { failure } from "../../core/findings.js";
import { type Content, tooLarge } from "../../core/input.js";
import { limits } from "../../core/limits.js";

/** Only a worker has it. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Each read is a round trip to the browser, so small ones are served from a block of this size. */
const BLOCK_SIZE = 4 * 2 ** 20;

function bytesOf(file: File, part: Blob): Uint8Array {
  try {
    const bytes = new Uint8Array(new FileReaderSync().readAsArrayBuffer(part));
    if (bytes.length === part.size) return bytes;
  } catch {
    // The browser does not say which of the causes below it is.
  }
  const message = "this is a folder, or it was changed or moved after it was added; add the file again";
  throw failure("file-unreadable", message, { file: file.name });
}

export function contentOf(file: File): Content {
  if (file.size > limits.size) throw tooLarge(file.name, limits.size);
  return { file: file.name, bytes: bytesOf(file, file) };
}

/** For a file of any size. `reached` is told how far into the file each read has come, from 0 to 1. */
export function sourceOf(file: File, reached: (share: number) => void): Source {
  let [start, block] = [0, bytesOf(file, file.size > BLOCK_SIZE ? file.slice(0, BLOCK_SIZE) : file)];
  return {
    size: file.size,
    readInto(target, offset) {
      if (offset < start || offset + target.length > start + block.length) {
        [start, block] = [
          offset,
          bytesOf(file, file.slice(offset, offset + Math.max(target.length, BLOCK_SIZE))),
        ];
        reached(offset / file.size);
      }
      target.set(block.subarray(offset - start, offset - start + target.length));
    },
  };
}
