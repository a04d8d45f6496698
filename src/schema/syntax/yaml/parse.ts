import { allowance } from "../../../core/allowance.js";
import { failure } from "../../../core/findings.js";
import { limits } from "../../../core/limits.js";
import { positionsIn } from "../../../core/text.js";
import type { Tree } from "../tree.js";
import { Builder, PastLimit } from "./builder.js";
import { Unfamiliar, YamlCursor } from "./cursor.js";
import { type Excerpt, excerptAt } from "./excerpt.js";
import type { Refuse, YamlDocument } from "./full-reader.js";
import { QuickReader } from "./quick-reader.js";
import type { YamlFault } from "./rules.js";

/**
 * Parses YAML whose lines end with LF. The quick reader takes nearly every template. Where it stops, the full reader
 * first looks for an error in an excerpt around that point, and reads the whole text only if it finds none.
 */
export async function parseYaml(text: string, file: string): Promise<Tree> {
  const position = positionsIn(text);
  const refuse: Refuse = ({ code, message, index }) => failure(code, message, { file, ...position(index) });
  const treeOf = ({ root, indexOf }: YamlDocument): Tree => ({
    root,
    locate: (path) => position(indexOf(path)),
  });

  const { document, fault, excerpt } = readQuickly(text, file);
  if (document) return treeOf(document);
  if (fault) throw refuse(fault);
  const { checkExcerpt, readFully } = await import("./full-reader.js");
  if (excerpt && text.length > limits.small) checkExcerpt(excerpt, text, file, refuse);
  return treeOf(readFully(text, file, refuse));
}

/** At most one of these is given. With none, only the full reader can tell what the text holds. */
interface QuickReading {
  readonly document?: YamlDocument;
  readonly fault?: YamlFault | undefined;
  readonly excerpt?: Excerpt;
}

export function readQuickly(text: string, file: string): QuickReading {
  if (mayHaveTooManyMarks(text)) return {};
  const [cursor, builder] = [new YamlCursor(text, file), new Builder(text.length, file)];
  const { outline } = builder;
  try {
    const root = new QuickReader(cursor, builder).document();
    return builder.fault
      ? { fault: builder.fault }
      : { document: { root, indexOf: (path) => outline.indexOf(path) } };
  } catch (error) {
    if (error instanceof Unfamiliar) return { excerpt: excerptAt(cursor, outline) };
    if (error instanceof PastLimit) return text.length > limits.small ? { fault: error.fault } : {};
    throw error;
  }
}

const isMark = new Uint8Array(128).map((_, code) => Number(",-?:[]{}".includes(String.fromCharCode(code))));

/** This also counts those in scalars and comments. The full reader counts exactly. */
function mayHaveTooManyMarks(text: string): boolean {
  let marks = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < isMark.length) marks += isMark[code] as number;
  }
  return marks > allowance(limits.yamlMarks, text.length);
}
