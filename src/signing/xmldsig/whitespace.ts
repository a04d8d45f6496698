import type { Selection } from "../../formats/xml/canonical.js";
import { isWhitespace, type XmlElement, type XmlNode, type XmlText } from "../../formats/xml/tree.js";

/** A guess at how the whitespace of signed XML was changed. It is only used to explain a failure, never to pass. */
export interface Undoing {
  readonly text: NonNullable<Selection["text"]>;
  readonly message: string;
}

export function whitespaceUndoings(signature: XmlElement): Undoing[] {
  const siblings = signature.parent?.children ?? [];
  const at = siblings.indexOf(signature);
  const [before, after] = [siblings[at - 1], siblings[at + 1]];
  const dropping = (where: string, drops: (node: XmlText) => boolean): Undoing =>
    undoing(`without the whitespace ${where}`, (node) =>
      isWhitespace(node.text) && drops(node) ? "" : node.text,
    );
  const around: (XmlNode | undefined)[][] = [[before], [after], [before, after]].filter((nodes) =>
    nodes.every((node) => node?.kind === "text"),
  );
  return [
    dropping("between elements", () => true),
    ...dedenting(siblings.at(-1)),
    ...around.map((nodes) => dropping("around the Signature", (node) => nodes.includes(node))),
  ];
}

/**
 * The guesses for XML that had one element on each line when it was signed, and was indented in one of the usual ways.
 */
export function reindentings(signature: XmlElement): Undoing[] {
  const siblings = signature.parent?.children ?? [];
  const at = siblings.lastIndexOf(signature);
  // `swid sign` puts the Signature right before the end tag, and gives it no line of its own.
  const around = at >= 0 &&
    at >= siblings.length - 2 && { before: siblings[at - 1], after: siblings[at + 1] };
  return Object.entries({ "two spaces": "  ", "four spaces": "    ", tabs: "\t" }).flatMap(([name, unit]) =>
    (around ? [undefined, around] : [undefined]).map((appended) =>
      undoing(
        `indented by ${name}`,
        (node, parent, depth) => {
          if (!isWhitespace(node.text)) return node.text;
          if (node === appended?.after) return "";
          const closes = node === appended?.before || node === parent.children.at(-1);
          return `\n${unit.repeat(closes ? depth : depth + 1)}`;
        },
        "added or changed",
      ),
    ),
  );
}

/**
 * The guess for a tag that was indented as a whole. Its end tag had no indentation, so whatever it has now was added to
 * every line.
 */
function dedenting(last: XmlNode | undefined): Undoing[] {
  const text = last?.kind === "text" && isWhitespace(last.text) ? last.text : "";
  const indent = text.slice(text.lastIndexOf("\n") + 1);
  if (indent === "" || !text.includes("\n")) return [];
  const how = `with ${indent.length} characters less of indentation`;
  const dedent = (lines: string): string => lines.replaceAll(`\n${indent}`, "\n");
  return [undoing(how, (node) => dedent(node.text))];
}

function undoing(how: string, text: Undoing["text"], done = "added"): Undoing {
  const message = `whitespace was ${done} after signing: what was signed is this XML ${how}; whitespace is signed too, so get the file as it was signed, or sign it again`;
  return { text, message };
}
