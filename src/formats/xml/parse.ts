import { SaxesParser, type SaxesTagNS } from "saxes";
import { allowance } from "../../core/allowance.js";
import type { FindingCode } from "../../core/codes.js";
import { failure, type Position } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { limits, tooDeep } from "../../core/limits.js";
import { requireRoomForPieces, watchMemory } from "../../core/memory.js";
import { positionsIn } from "../../core/text.js";
import { declaredEncoding, decodeXml } from "./encoding.js";
import { excessIn } from "./survey.js";
import {
  XMLNS_NAMESPACE,
  type XmlAttribute,
  type XmlDocument,
  type XmlElement,
  type XmlFile,
  type XmlNode,
} from "./tree.js";

const hasDtd = "XML with a DTD is not read; remove the DOCTYPE, and spell its entities out";

type Refuse = (code: FindingCode, message: string, index: number) => never;
type OpenElement = XmlElement & { children: XmlNode[]; end: number };

/** Reads well-formed XML 1.0 with namespaces. A DTD is refused, so no entity is expanded and nothing is fetched. */
export function parseXml(content: Content): XmlFile {
  const { file } = content;
  const { text, encoding } = decodeXml(content);
  let positions: ((index: number) => Position) | undefined;
  const positionAt = (index: number): Position => {
    positions ??= positionsIn(text);
    const { line, column = 1 } = positions(index);
    return { line, column: line === 1 && text[0] === "\ufeff" ? Math.max(1, column - 1) : column };
  };
  const refuse: Refuse = (code, message, index) => {
    throw failure(code, message, { file, ...positionAt(index) });
  };

  const excess = text.length > limits.small ? excessIn(text) : undefined;
  if (excess?.limit === "dtd") refuse("xml-dtd", hasDtd, excess.index);
  if (excess) refuse("limit-depth", tooDeep, excess.index);

  // saxes builds text from one piece for each reference and carriage return, and each piece takes memory.
  requireRoomForPieces(text, /[&\r]/g, file);

  const documents: XmlDocument[] = [];
  const count = namespaceCounter(text.length, refuse);
  for (let start = pastBlanks(text, 0); start < text.length || documents.length === 0; ) {
    const { document, end } = parseDocument(text, start, file, refuse, count);
    const part = text.slice(start, end);
    const mixed = documents.length > 0 && declaredEncoding(part) !== declaredEncoding(text);
    if (mixed && /[^\0-\x7f]/.test(part)) {
      refuse(
        "text-encoding",
        "this document declares another encoding than the first; give each its own file",
        start,
      );
    }
    documents.push(document);
    start = pastBlanks(text, end);
  }
  const placeOf: XmlFile["placeOf"] = ({ start }) => ({ file, ...positionAt(start) });
  return { file, bytes: content.bytes, encoding, text, documents, positionAt, placeOf };
}

/**
 * Returns a function that adds up the length of namespaces, and refuses too much. A CoSWID and canonical XML repeat the
 * whole namespace for each use of a prefix, so a small file could grow hugely.
 */
export function namespaceCounter(size: number, refuse: Refuse): (length: number, index: number) => void {
  const most = allowance(limits.namespaces, size);
  let total = 0;
  return (length, index) => {
    total += length;
    if (total <= most) return;
    const message = `spelt out where they are used, the namespaces take more than ${most} characters, the limit for a file of this size; give them shorter names`;
    refuse("limit-count", message, index);
  };
}

function pastBlanks(text: string, index: number): number {
  const other = /[^ \t\r\n\ufeff]/g;
  other.lastIndex = index;
  return other.exec(text)?.index ?? text.length;
}

/** Where a document ends: after the comments and processing instructions that follow its root element. */
function endOfDocument(text: string, endOfRoot: number): number {
  for (let end = endOfRoot; ; ) {
    const next = pastBlanks(text, end);
    const head = text.slice(next, next + 6);
    const closer = head.startsWith("<!--") ? "-->" : /^<\?(?!xml\s)/.test(head) ? "?>" : undefined;
    if (!closer) return head === "" || /^<[^/]/.test(head) ? end : text.length;
    const found = text.indexOf(closer, next + closer.length + (closer === "-->" ? 1 : 0));
    if (found < 0) return text.length;
    end = found + closer.length;
  }
}

const endOfRoot = Symbol("the end of the root element");

function parseDocument(
  text: string,
  from: number,
  file: string,
  refuse: Refuse,
  countNamespace: (length: number, index: number) => void,
): { document: XmlDocument; end: number } {
  const top: XmlNode[] = [];
  let [base, depth] = [from, 0];
  let open: OpenElement | undefined;
  let root: OpenElement | undefined;

  function parserOf(fragment: boolean): SaxesParser<{ xmlns: true }> {
    const options = { xmlns: true, fragment, defaultXMLVersion: "1.0", forceXMLVersion: true } as const;
    const parser = new SaxesParser(options);
    const here = (): number => Math.min(base + parser.position, text.length);
    const add = (node: XmlNode): void => {
      watchMemory(file);
      (open?.children ?? top).push(node);
    };
    const addText = (text: string): unknown => open && add({ kind: "text", text });
    const noDtd = (index: number): never => refuse("xml-dtd", hasDtd, index);
    parser.on("error", ({ message }) => {
      const doctype = root ? -1 : text.lastIndexOf("<!DOCTYPE", here());
      if (doctype >= from) noDtd(doctype);
      const cause = message.replace(/^\d+:\d+: |\.$/g, "");
      refuse("syntax", `this is not well-formed XML: ${cause}; mend it here`, Math.max(here() - 1, 0));
    });
    parser.on("doctype", () => noDtd(text.indexOf("<!DOCTYPE", from)));
    parser.on("attribute", ({ name, prefix, value }) => {
      watchMemory(file);
      if ((name !== "xmlns" && prefix !== "xmlns") || value.length <= limits.namespace) return;
      const message = `this namespace is longer than the limit of ${limits.namespace} characters; give it a shorter name`;
      refuse("limit-size", message, text.lastIndexOf("<", here() - 1));
    });
    parser.on("text", addText);
    parser.on("cdata", addText);
    parser.on("comment", (text) => add({ kind: "comment", text }));
    parser.on("processinginstruction", ({ target, body }) =>
      add({ kind: "instruction", target, text: body }),
    );
    parser.on("opentag", (tag) => {
      // An attribute value cannot hold a "<", so the last one is where this tag starts.
      const start = text.lastIndexOf("<", here() - 1);
      if (++depth > limits.depth) refuse("limit-depth", tooDeep, start);
      const element = elementOf(tag, open, start, refuse);
      countNamespace(element.namespace.length, start);
      for (const { namespace } of element.attributes) countNamespace(namespace.length, start);
      add(element);
      root ??= element;
      open = element;
    });
    parser.on("closetag", ({ name }) => {
      const element = open as OpenElement;
      element.end = here();
      depth--;
      open = element.parent as OpenElement | undefined;
      if (open) return;
      // saxes reports an end tag that does not match only after this event.
      const last = text.slice(text.lastIndexOf("<", element.end - 1), element.end);
      if (!last.startsWith("</") || last.slice(2, -1).trimEnd() === name) throw endOfRoot;
    });
    return parser;
  }

  // saxes reads one document, so it is stopped where that ends.
  try {
    parserOf(false).write(text.slice(from)).close();
  } catch (error) {
    if (error !== endOfRoot) throw error;
  }
  const whole = root as OpenElement;
  base = whole.end;
  const end = endOfDocument(text, base);
  if (end > base) {
    const rest = parserOf(true);
    rest.on("text", (stray) => {
      if (pastBlanks(stray, 0) < stray.length) {
        refuse(
          "syntax",
          "this is not well-formed XML: text after the root element; remove it",
          pastBlanks(text, base),
        );
      }
    });
    rest.on("opentag", () => refuse("syntax", "this is not well-formed XML; mend it here", base));
    rest.write(text.slice(base, end)).close();
  }
  return { document: { root: whole, children: top }, end };
}

const none: readonly never[] = [];

function elementOf(
  tag: SaxesTagNS,
  parent: XmlElement | undefined,
  start: number,
  refuse: Refuse,
): OpenElement {
  const attributes: XmlAttribute[] = [];
  let declarations: [string, string][] | undefined;
  for (const { uri: namespace, prefix, local, value } of Object.values(tag.attributes)) {
    if (namespace !== XMLNS_NAMESPACE) attributes.push({ namespace, prefix, local, value });
    // saxes trims the name of a namespace, and other readers do not.
    else if (value !== value.trim())
      refuse("syntax", "a namespace has spaces around its name; remove them", start);
    else {
      declarations ??= [];
      declarations.push([prefix ? local : "", value]);
    }
  }
  const { uri: namespace, prefix, local } = tag;
  return {
    kind: "element",
    namespace,
    prefix,
    local,
    parent,
    // An array that was grown by `push` has spare capacity. A copy has none, which saves memory in a large file.
    attributes: attributes.slice(),
    declarations: declarations ?? none,
    children: [],
    start,
    end: start,
  };
}
