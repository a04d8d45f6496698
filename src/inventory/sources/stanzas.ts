import { asText } from "../../core/text.js";
import { type BytePath, bytePath } from "../../node/byte-path.js";
import { damaged } from "./source.js";

/** One entry of a database: the lines between two empty ones. */
export interface Stanza {
  /** The lines, joined by LF. They are not decoded, since one file may mix encodings. */
  readonly text: BytePath;
  readonly file: string;
  /** The number of its first line in the file. */
  readonly line: number;
}

export interface Stanzas {
  readonly stanzas: Stanza[];
  /** Whether the file ends with an empty line, as it does when the package manager has written all of it. */
  readonly terminated: boolean;
}

/** Matches up to the end of a line that is empty or has only spaces. */
const blankLine = /[ \t]*(?=\n|$)/y;

/** Splits a database of dpkg or apk. With `openEnd`, the last line needs no line end. */
export function readStanzas(bytes: Buffer, file: string, openEnd = false): Stanzas {
  const text = withLineFeeds(octetsOf(bytes));
  const zero = text.indexOf("\0");
  if (zero >= 0) throw damaged("it holds zero bytes", { file, line: 1 + lineEndsIn(text.slice(0, zero)) });
  const endsLine = text === "" || text.endsWith("\n");
  if (!endsLine && !openEnd) {
    throw damaged("it ends within a line, so it is cut short", { file, line: 1 + lineEndsIn(text) });
  }
  const stanzas: Stanza[] = [];
  const length = endsLine ? text.length - 1 : text.length;
  for (let start = 0, line = 1; start < length; start++, line++) {
    blankLine.lastIndex = start;
    if (blankLine.test(text)) {
      start = blankLine.lastIndex;
      continue;
    }
    const empty = text.indexOf("\n\n", start);
    const stanza = { text: text.slice(start, empty < 0 ? length : empty), file, line };
    stanzas.push(stanza);
    start += stanza.text.length;
    line += lineEndsIn(stanza.text);
  }
  return { stanzas, terminated: text === "\n" || text.endsWith("\n\n") };
}

/** Makes every line end an LF. A lone CR counts as a line end only in text that has no LF at all. */
export function withLineFeeds(text: string): string {
  if (!text.includes("\r")) return text;
  return text.replaceAll(text.includes("\n") ? "\r\n" : "\r", "\n");
}

function lineEndsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** A copy that went through an editor may have a byte-order mark, or be UTF-16. */
function octetsOf(bytes: Buffer): BytePath {
  const recoded = bytes[0] === 0xef || bytes.subarray(0, 4).includes(0) ? asText(bytes) : undefined;
  return recoded === undefined ? bytes.toString("latin1") : bytePath(recoded);
}
