import { type CorimkitError, failure } from "./findings.js";
import { host } from "./host.js";
import { progress } from "./progress.js";

/** A path (`-` is standard input), or the content itself, with or without a name for findings. */
export type Input = string | Uint8Array | { file: string; bytes: Uint8Array };

export interface Content {
  readonly file: string;
  readonly bytes: Uint8Array;
}

/** What a run holds each of its inputs to. A `Report` is one. */
export interface InputRules {
  readonly maxSize: number;
  /** The existing files that the run is going to replace, as `outputPath` of the host gives them. */
  readonly outputs?: ReadonlySet<string>;
}

export function readInput(input: Input, rules: InputRules): Content {
  if (typeof input === "string") protectInput(input, rules);
  return readEmbeddedInput(input, rules);
}

/** For an input that the output will hold whole, so that nothing is lost if it is replaced. */
export function readEmbeddedInput(input: Input, { maxSize }: InputRules): Content {
  if (typeof input === "string") {
    const content = host.files.read(input, maxSize);
    // The name is shown only once it has turned out to be a file's, and not a secret given in its place.
    progress.step("Reading", content.file);
    return content;
  }
  const content = input instanceof Uint8Array ? { file: "(bytes)", bytes: input } : input;
  if (content.bytes.length > maxSize) throw tooLarge(content.file, maxSize);
  return content;
}

/** As `readInput`, for a key. Its name is not shown if it may be the key itself. */
export function readKeyInput(input: Input, rules: InputRules): Content {
  return readInput(typeof input === "string" ? host.files.resolveKey(input) : input, rules);
}

/** The files directly in a folder whose names match, by name. Nothing, where the input is no folder. */
export function filesIn(input: Input, names: RegExp): string[] | undefined {
  return typeof input === "string" && input !== "-" ? host.files.list(input, names) : undefined;
}

export function isOutput(file: string, { outputs }: InputRules): boolean {
  return (
    file !== "-" && outputs !== undefined && outputs.size > 0 && outputs.has(host.files.canonicalPath(file))
  );
}

/** Refuses a run that would write over a file that it reads. */
export function protectInput(file: string, rules: InputRules): void {
  if (!isOutput(file, rules)) return;
  throw failure(
    "output-conflict",
    "this is an input, and the output would replace it; choose another output",
    {
      file,
    },
  );
}

export function tooLarge(file: string, maxSize: number): CorimkitError {
  return failure("limit-size", `larger than the limit of ${maxSize} bytes; raise it with --max-size`, {
    file,
  });
}
