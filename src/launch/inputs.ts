import { bufferSource, InvalidFormat, type Source } from "../containers/source.js";
import { failure } from "../core/findings.js";
import { type Input, protectInput } from "../core/input.js";
import { progress } from "../core/progress.js";
import { withFile, withSource } from "../fingerprint/open-file.js";
import { diskPath } from "../node/byte-path.js";
import type { LaunchRun } from "./run.js";

export interface OpenInput {
  readonly file: string;
  readonly source: Source;
  /** Missing if the input is bytes in memory. */
  readonly descriptor?: number;
}

/** Opens an input of any size for `read`. A fault in its format becomes an error with the file and the offset. */
export function withInput<T>(input: Input, run: LaunchRun, read: (open: OpenInput) => T): T {
  if (typeof input !== "string") {
    const { file, bytes } = input instanceof Uint8Array ? { file: "(bytes)", bytes: input } : input;
    return placingFaults({ file, source: bufferSource(bytes) }, read);
  }
  protectInput(input, run.report);
  return withFile(diskPath(input), run.streams, (opened, size) =>
    withSource(opened, size, (source, descriptor) => {
      progress.step("Hashing", input);
      return placingFaults({ file: input, source, descriptor }, read);
    }),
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
