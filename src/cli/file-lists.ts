import { basename, dirname, extname, join, parse, resolve } from "node:path";
import { CorimkitError, type Finding, failure } from "../core/findings.js";
import { exists, listFolder } from "../node/folder.js";
import type { Terminal } from "./terminal.js";

export const templateExtensions = [".json", ".jsonc", ".yaml", ".yml"];

export function tagExtensions(kind: string): string[] {
  return [".cbor", `.${kind}`];
}

/**
 * The files that were named, then those in each folder with one of the extensions, by name.
 * A folder that cannot be read is reported, and `complete` is then false.
 */
export function listFiles(
  files: readonly string[],
  folders: readonly string[],
  extensions: readonly string[],
  terminal: Terminal,
): { files: string[]; complete: boolean } {
  let listed = [...files];
  let complete = true;
  for (const folder of folders) {
    try {
      listed = listed.concat(listFolder(folder, (name) => extensions.includes(extname(name).toLowerCase())));
    } catch (error) {
      terminal.fail(error);
      complete = false;
    }
  }
  return { files: listed, complete };
}

/** cocli's default: the input's name with `.cbor`, in the given folder. */
export function outputFor(input: string, folder: string): string {
  return folder === "-" ? "-" : join(folder, `${input === "-" ? "stdin" : parse(input).name}.cbor`);
}

/** The name with a word before it, in the same folder. */
export function withPrefix(prefix: string, file: string): string {
  return join(dirname(file), prefix + basename(file));
}

/** Pairs each input with its output. Two different inputs may not share one. */
export function planOutputs(inputs: readonly string[], folder: string): Map<string, string> {
  const byOutput = new Map<string, string>();
  const conflicts: Finding[] = [];
  for (const input of inputs) {
    const output = outputFor(input, folder);
    const other = byOutput.get(output);
    if (other === undefined) byOutput.set(output, input);
    else if (resolve(other) !== resolve(input)) {
      conflicts.push({
        code: "output-conflict",
        severity: "error",
        file: input,
        message: `this and ${other} would both write ${output}; rename one`,
      });
    }
  }
  if (conflicts.length > 0) throw new CorimkitError(conflicts);
  return new Map([...byOutput].map(([output, input]) => [input, output]));
}

/** For outputs whose names the user did not choose, and which could therefore replace the user's own files. */
export function refuseExisting(outputs: readonly string[]): void {
  const file = outputs.findLast(exists);
  if (file) throw failure("output-conflict", "exists, and is not replaced; choose an empty folder", { file });
}

/** Refuses a run that has nothing to work on. */
export function requireFiles(
  found: readonly string[],
  folders: readonly string[],
  flags: string,
  extensions: readonly string[],
): void {
  if (found.length > 0) return;
  if (folders.length === 0) throw failure("usage", `no file is named; give ${flags}`);
  throw failure(
    "no-files",
    `no files found; only names that end in ${extensions.join(", ")} are taken from a folder`,
    { file: folders.join(", ") },
  );
}
