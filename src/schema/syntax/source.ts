import { CorimkitError, failure, type Place } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { decodeText } from "../../core/text.js";
import { formatPath, type Step } from "../schema.js";
import { parseJson } from "./json.js";
import { oddSpaceAtKey } from "./odd-spaces.js";
import type { Tree } from "./tree.js";

/** A parsed text file, or the part of one at `path`. */
export interface ParsedFile extends Tree {
  readonly file: string;
  readonly path: readonly Step[];
  /** The text of the whole file. */
  readonly text: string;
}

export function placeIn({ file, locate }: ParsedFile, path: readonly Step[]): Place {
  return { file, ...locate(path), path: formatPath(path) };
}

/** Parses JSON, with comments and trailing commas, or YAML. */
export async function parseSource({ file, bytes }: Content): Promise<ParsedFile> {
  // The heading that `display` prints is blanked, so that its output is a template as it stands.
  const text = decodeText(bytes, file).replace(/^>> \[.*\]$(?=\n)/my, "");
  const head = text.trimStart().slice(0, 3);
  if (head === "") {
    throw failure("wrong-kind", "the file is empty; check the step that made it", { file });
  }
  if (head === "```") {
    throw failure("syntax", "this starts with a Markdown fence; remove the lines of backticks", {
      file,
      line: 1,
      column: 1,
    });
  }
  const { root, locate } = await parseText(text, head, file).catch((error: unknown) => {
    throw oddSpaceBehind(error, text, file) ?? error;
  });
  return { root, locate, file, path: [], text };
}

/** Finds an unusual space on the line of a syntax error or next to it. The parser's own message would not name it. */
function oddSpaceBehind(error: unknown, text: string, file: string): CorimkitError | undefined {
  const near = error instanceof CorimkitError && error.code === "syntax" && error.findings[0]?.line;
  if (!near) return undefined;
  const lines = text.split("\n", near + 1);
  for (const line of [near, near - 1, near + 1]) {
    const space = oddSpaceAtKey(lines[line - 1] ?? "");
    if (!space) continue;
    const message = `this is ${space.name}, which JSON and YAML do not take for a space; type a plain space in its place`;
    return failure("syntax", message, { file, line, column: space.index + 1 });
  }
  return undefined;
}

async function parseText(text: string, head: string, file: string): Promise<Tree> {
  const yaml = async (): Promise<Tree> => (await import("./yaml/parse.js")).parseYaml(text, file);
  if (!/^[{[/]/.test(head)) return yaml();
  try {
    return parseJson(text, file);
  } catch (error) {
    // YAML may begin with a brace too. If the text is neither, the file's name decides which error is reported.
    if (!(error instanceof CorimkitError) || error.code !== "syntax" || /\.jsonc?$/i.test(file)) throw error;
    return /\.ya?ml$/i.test(file) ? yaml() : yaml().catch(() => Promise.reject(error));
  }
}
