import { asText } from "../../core/text.js";
import { type BytePath, bytePath } from "../../node/byte-path.js";
import { damaged } from "./source.js";

/** The lines between two empty ones. They are not decoded, since one file may mix encodings. */
export interface Stanza {
  readonly lines: BytePath[];
  readonly file: string;
  /** Of its first line. */
  readonly line: number;
}

export interface Stanzas {
  readonly stanzas: Stanza[];
  readonly terminated: boolean;
}

/** Splits a database of dpkg or apk. With `openEnd`, the last line needs no line end. */
export function readStanzas(bytes: Buffer, file: string, openEnd = false): Stanzas {
  const text = octetsOf(bytes);
  const lines = text.split(text.includes("\r") ? /\r?\n/ : "\n");
  if (text.includes("\0")) {
    throw damaged("it holds zero bytes", { file, line: lines.findIndex((line) => line.includes("\0")) + 1 });
  }
  if (lines.at(-1) === "") lines.pop();
  else if (!openEnd) throw damaged("it ends within a line, so it is cut short", { file, line: lines.length });
  const stanzas: Stanza[] = [];
  for (let start = 0; start < lines.length; ) {
    const empty = lines.indexOf("", start);
    const end = empty < 0 ? lines.length : empty;
    if (end > start) stanzas.push({ lines: lines.slice(start, end), file, line: start + 1 });
    start = end + 1;
  }
  return { stanzas, terminated: lines.at(-1) === "" };
}

/** A copy that went through an editor may have a byte-order mark, or be UTF-16. */
function octetsOf(bytes: Buffer): BytePath {
  const recoded = bytes[0] === 0xef || bytes.subarray(0, 4).includes(0) ? asText(bytes) : undefined;
  return recoded === undefined ? bytes.toString("latin1") : bytePath(recoded);
}
