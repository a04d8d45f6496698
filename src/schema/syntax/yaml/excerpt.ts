import type { YamlCursor } from "./cursor.js";
import type { Outline, TextRange } from "./outline.js";
import { closingQuote, startsQuoted } from "./scalars.js";

/** A text without most of what the quick reader understood, so that the full reader soon comes to what it did not. */
export interface Excerpt {
  readonly text: string;
  /** Where in the excerpt the quick reader stopped. */
  readonly doubtAt: number;
  readonly indexInText: (index: number) => number;
}

export function excerptAt(cursor: YamlCursor, outline: Outline): Excerpt {
  const { text, at } = cursor;
  const earlier = [...outline.earlierEntries()];
  const cuts = [...earlier, ...insideOpenQuote(cursor)];
  const kept = [0, ...cuts.map(([, to]) => to)].map((from, index) => text.slice(from, cuts[index]?.[0]));
  return {
    text: kept.join(""),
    doubtAt: earlier.reduce((index, [from, to]) => index - (to - from), at),
    indexInText: (inExcerpt) =>
      cuts.reduce((index, [from, to]) => (index >= from ? index + (to - from) : index), inExcerpt),
  };
}

/** A quote that is never closed makes the rest of the file one scalar. Its first and last lines show that as well. */
function insideOpenQuote(cursor: YamlCursor): TextRange[] {
  if (!startsQuoted(cursor.code()) || closingQuote(cursor, cursor.at) >= 0) return [];
  const from = cursor.endOfLine(cursor.at);
  const to = cursor.text.lastIndexOf("\n");
  return from < to ? [[from, to]] : [];
}
