import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";

/** A path, or the content of a file. In a list, a Uint8Array is a path that is not UTF-8. */
export type FingerprintInput =
  string | Uint8Array | ArrayBuffer | { file: string; bytes: Uint8Array | ArrayBuffer };

/** Tells paths from contents. What is given alone, and not in a list, can only be content. */
export function sortInputs(inputs: unknown): { paths: (string | Uint8Array)[]; contents: Content[] } {
  if (!Array.isArray(inputs)) return { paths: [], contents: [contentOf(inputs)] };
  const isPath = (input: unknown): input is string | Uint8Array =>
    typeof input === "string" || input instanceof Uint8Array;
  return { paths: inputs.filter(isPath), contents: inputs.filter((input) => !isPath(input)).map(contentOf) };
}

function contentOf(input: unknown): Content {
  const { file = "(bytes)", bytes = input } = Object(input) as { file?: unknown; bytes?: unknown };
  if (typeof file === "string" && bytes instanceof Uint8Array) return { file, bytes };
  if (typeof file === "string" && bytes instanceof ArrayBuffer) return { file, bytes: new Uint8Array(bytes) };
  throw failure("usage", "give a list of paths, the bytes of a file, or {file, bytes}");
}
