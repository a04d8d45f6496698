import { bufferSource, InvalidFormat, type Source } from "../containers/source.js";
import { failure } from "../core/findings.js";
import { type Input, protectInput } from "../core/input.js";
import { progress } from "../core/progress.js";
import { fileSource } from "../fingerprint/file-source.js";
import { withCopy, withFile } from "../fingerprint/open-file.js";
import { diskPath } from "../node/byte-path.js";
import type { Run } from "./run.js";

export interface OpenInput {
  readonly file: string;
  readonly source: Source;
  /** Missing where the caller gave the bytes. */
  readonly descriptor?: number;
}

/** Opens an input of any size for `read`. A fault in its format becomes an error with the file and the offset. */
export function withInput<T>(input: Input, run: Run, read: (open: OpenInput) => T): T {
  if (typeof input !== "string") {
    const { file, bytes } = input instanceof Uint8Array ? { file: "(bytes)", bytes: input } : input;
    return placingFaults({ file, source: bufferSource(bytes) }, read);
  }
  protectInput(input, run.report);
  const readFile = (descriptor: number, size: number): T => {
    progress?.step("Hashing", input);
    return placingFaults({ file: input, source: fileSource(descriptor, size), descriptor }, read);
  };
  // Some file systems, such as /proc, give 0 as the size of a file that has content.
  return withFile(diskPath(input), run.streams, (descriptor, size) =>
    size ? readFile(descriptor, size) : withCopy(descriptor, readFile),
  );
}

function placingFaults<T>(open: OpenInput, read: (open: OpenInput) => T): T {
  try {
    return read(open);
  } catch (error) {
    if (!(error instanceof InvalidFormat)) throw error;
    throw failure("invalid-format", error.message, { file: open.file, offset: error.offset });
  }
}
