import { limits } from "../../core/limits.js";

const [QUOTE, APOSTROPHE, SLASH, END] = [0x22, 0x27, 0x2f, 0x3e];

const closers = [
  ["<!--", "-->"],
  ["<![CDATA[", "]]>"],
  ["<?", "?>"],
] as const;

/**
 * Scans for a DTD or too deep an element before parsing, since building a large tree takes seconds and may fill the
 * heap.
 */
export function excessIn(text: string): { limit: "depth" | "dtd"; index: number } | undefined {
  let depth = 0;
  for (let index = text.indexOf("<"); index >= 0; ) {
    const second = text[index + 1];
    let end = index;
    if (second === "/") depth--;
    else if (second === "!" || second === "?") {
      if (text.startsWith("<!DOCTYPE", index)) return { limit: "dtd", index };
      const [opener, closer] = closers.find(([opener]) => text.startsWith(opener, index)) ?? [];
      end = opener && closer ? text.indexOf(closer, index + opener.length) : -1;
    } else {
      if (depth >= limits.depth) return { limit: "depth", index };
      end = endOfTag(text, index);
      if (text.charCodeAt(end - 1) !== SLASH) depth++;
    }
    // What is not well-formed is for the parser to explain.
    index = end < 0 ? -1 : text.indexOf("<", end + 1);
  }
  return undefined;
}

function endOfTag(text: string, start: number): number {
  for (let index = start; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === END) return index;
    if (code === QUOTE || code === APOSTROPHE) index = text.indexOf(code === QUOTE ? '"' : "'", index + 1);
    if (index < 0) break;
  }
  return -1;
}
