import { printable } from "../../core/printable.js";
import { progress } from "../../core/progress.js";

/** HTML that corimkit wrote. Any other string is text, and is escaped. */
export class Markup {
  constructor(readonly source: string) {}
}

/** `undefined` and `false` leave a part out. */
export type MarkupPart = Markup | string | number | undefined | false | readonly MarkupPart[];

// Characters that are invisible or look like a space. They could make two different names look the same.
const blank = /[\p{Cf}\p{Cs}\p{Default_Ignorable_Code_Point}\u2800]/u;
// One joiner or variation selector after a letter outside ASCII belongs to some scripts' spelling, and to emoji.
const spelling =
  /(?<=[^\0-\x7f\u200c\u200d])[\u200c\u200d]|(?<=[^\0-\x7f\p{Default_Ignorable_Code_Point}])[\ufe00-\ufe0f]/u;
const invisible = new RegExp(`(?=${blank.source})(?!${spelling.source}).`, "gu");

/** Text in which each character that would hide, or reorder its neighbours, is spelled out. */
export function visible(text: string): string {
  progress.pulse();
  if (!/[^ -~]/.test(text)) return text;
  return printable(text).replace(invisible, (character) => {
    const digits = (character.codePointAt(0) ?? 0).toString(16).padStart(4, "0");
    return digits.length > 4 ? `\\u{${digits}}` : `\\u${digits}`;
  });
}

/** A template whose values stay text, in an element or in a quoted attribute. */
export function html(literals: TemplateStringsArray, ...parts: MarkupPart[]): Markup {
  return new Markup(
    joined(literals.map((literal, index) => literal.replace(/\n +/g, "\n") + sourceOf(parts[index]))),
  );
}

/** Unlike `join`, this copies nothing, so a large table is not copied again for each element around it. */
function joined(sources: readonly string[]): string {
  return sources.reduce((whole, source) => whole + source, "");
}

function sourceOf(part: MarkupPart): string {
  if (part === undefined || part === false) return "";
  if (part instanceof Markup) return part.source;
  if (typeof part === "object") return joined(part.map(sourceOf));
  return visible(String(part)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/**
 * An element with data for the page's script, from the pieces of a JSON text.
 * Every `<` is escaped, so nothing in the data can end the element or open a comment.
 */
export function jsonBlock(...pieces: string[]): Markup {
  const json = joined(pieces.map((piece) => piece.replaceAll("<", "\\u003c")));
  return new Markup(`<script type="application/json">${json}</script>\n`);
}

/** "1,200 rows", or the number alone. */
export function counted(count: number, singular?: string, plural = `${singular}s`): string {
  const number = count.toLocaleString("en");
  return singular === undefined ? number : `${number} ${count === 1 ? singular : plural}`;
}
