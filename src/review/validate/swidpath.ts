import { DOMImplementation, type Document, type Element, type Node as XmlDomNode } from "@xmldom/xmldom";
import xpath from "xpath";
import { allowance } from "../../core/allowance.js";
import { utf8Bytes } from "../../core/bytes.js";
import { host } from "../../core/host.js";
import { Report } from "../../core/report.js";
import { openSwidFile } from "../../formats/swid-xml/file.js";
import { isSwidNamespace, NISTIR_8060_NAMESPACE, SWID_NAMESPACE } from "../../formats/swid-xml/namespaces.js";
import { writeSwidTag } from "../../formats/swid-xml/write.js";
import {
  isWhitespace,
  qualifiedName,
  XML_NAMESPACE,
  type XmlElement,
  type XmlName,
} from "../../formats/xml/tree.js";
import type { CheckedTag } from "./checked-tag.js";

/** `crowdedOut` marks a query that was cut short because earlier queries had used up the shared time. */
export type QueryResult = "match" | "no match" | "malformed" | { unanswered: string; crowdedOut?: true };

/**
 * Even a short query can run for hours, so each has a limit, and all share one that grows with the size of the tags.
 */
const MILLISECONDS = { query: 2000, all: 10_000, perMiB: 3000 };

/** Syntax that XPath 2.0 has and 1.0 lacks. It is looked for after strings have been removed. */
const xpath2 =
  /[\s)\]](?:eq|ne|lt|le|gt|ge|is|to|idiv|union|intersect|except|satisfies|return|then|instance|castable|cast|treat)[\s(]|\*:|\(:|\/\(|,/;

/**
 * A query with none of these cannot reach the lists of files, so it runs on a far smaller copy of the tag without
 * them.
 */
const reachesFiles = /Directory|File|Process|Resource|\*|::|(?:node|text)\s*\(|\/\/\s*[@.]/;

/** Answers `swidpath:` queries (RFC 9393, section 5.2) over these tags. */
export function queriesOver(tags: readonly CheckedTag[]): (query: string) => QueryResult {
  const namespaces = new Map([
    ["swid", SWID_NAMESPACE],
    ["n8060", NISTIR_8060_NAMESPACE],
    ["xml", XML_NAMESPACE],
  ]);
  const roots = tags.map((tag) => tag.element ?? asXml(tag));
  const outlines = roots.map((root) => documentOf(root, namespaces, false));
  let whole: Document[] | undefined;
  const size = tags.reduce((sum, { bytes }) => sum + bytes.length, 0);
  const limited = timeLimiter(Math.min(MILLISECONDS.all, allowance(MILLISECONDS.perMiB, size)));
  const answers = new Map<string, QueryResult>();
  const ask = (query: string): QueryResult => {
    const needsFiles = reachesFiles.test(withoutStrings(query));
    if (needsFiles) whole ??= roots.map((root) => documentOf(root, namespaces, true));
    const documents = (needsFiles && whole) || outlines;
    return limited(documents, () => evaluate(query, documents, namespaces));
  };
  return (query) => {
    if (!answers.has(query)) answers.set(query, ask(query));
    return answers.get(query) as QueryResult;
  };
}

function evaluate(
  query: string,
  documents: readonly Document[],
  namespaces: Map<string, string>,
): QueryResult {
  const options = {
    namespaces: (prefix: string): string | undefined => namespaces.get(prefix),
    // The schema's own examples have no prefixes; NISTIR 8060's have "swid:".
    allowAnyNamespaceForNoPrefix: true,
  };
  let expression: ReturnType<typeof xpath.parse>;
  try {
    expression = xpath.parse(query);
  } catch {
    return mayBeXpath2(query) ? { unanswered: "only XPath 1.0 is evaluated" } : "malformed";
  }
  const matches = (node: unknown): boolean => expression.evaluateBoolean({ ...options, node: node as Node });
  return documents.some(matches) ? "match" : "no match";
}

function withoutStrings(query: string): string {
  return query.replace(/'[^']*'|"[^"]*"/g, "0");
}

function mayBeXpath2(query: string): boolean {
  const bare = withoutStrings(query);
  const count = (character: string): number => bare.split(character).length;
  return !/['"]/.test(bare) && count("[") === count("]") && count("(") === count(")") && xpath2.test(bare);
}

/** Runs queries, each over its documents, until the time for all of them is spent. */
function timeLimiter(all: number): (documents: readonly Document[], step: () => QueryResult) => QueryResult {
  const tooSlow = { unanswered: "the time for queries ran out" };
  const crowdedOut = { ...tooSlow, crowdedOut: true } as const;
  const watched = new Set<readonly Document[]>();
  let checkTime: (() => void) | undefined;
  let left = all;
  return (documents, step) => {
    if (left < 1) return crowdedOut;
    const start = performance.now();
    try {
      const answer = host.withinTime(Math.min(left, MILLISECONDS.query), (check) => {
        if (check && !watched.has(documents)) {
          watched.add(documents);
          for (const document of documents) onEachVisit(document, () => checkTime?.());
        }
        checkTime = check;
        return step();
      });
      return answer ?? (left < MILLISECONDS.query ? crowdedOut : tooSlow);
    } catch (error) {
      return { unanswered: `XPath 1.0 cannot evaluate it (${(error as Error).message.slice(0, 80)})` };
    } finally {
      left -= performance.now() - start;
    }
  };
}

/** A query asks each node that it visits for its type. That is the only chance to stop it in a web page. */
function onEachVisit(node: XmlDomNode, visited: () => void): void {
  const { nodeType } = node;
  Object.defineProperty(node, "nodeType", {
    get() {
      visited();
      return nodeType;
    },
  });
  for (let child = node.firstChild; child; child = child.nextSibling) onEachVisit(child, visited);
}

/** Whatever XML cannot hold is left out. That is safe, since no query could ask for it. */
function asXml(tag: CheckedTag): XmlElement | undefined {
  const bytes = utf8Bytes(writeSwidTag(tag, new Report({ allowLoss: true })));
  return openSwidFile({ file: tag.context.options.file, bytes }).tags[0]?.element;
}

/** Each tag is a document of its own. The prefixes that it uses are added to `namespaces`, for queries to use. */
function documentOf(
  root: XmlElement | undefined,
  namespaces: Map<string, string>,
  withFiles: boolean,
): Document {
  const document = new DOMImplementation().createDocument(null, "");
  const nameOf = (name: XmlName): [string | null, string] => {
    const namespace = isSwidNamespace(name.namespace) ? SWID_NAMESPACE : name.namespace;
    if (name.prefix && !namespaces.has(name.prefix)) namespaces.set(name.prefix, namespace);
    return [namespace || null, qualifiedName(name)];
  };
  const copy = (element: XmlElement): Element => {
    const node = document.createElementNS(...nameOf(element));
    for (const attribute of element.attributes) node.setAttributeNS(...nameOf(attribute), attribute.value);
    for (const child of element.children) {
      if (child.kind === "element") {
        if (withFiles || !/^(?:Directory|File|Process|Resource)$/.test(child.local))
          node.appendChild(copy(child));
      } else if (child.kind === "text" && (withFiles || !isWhitespace(child.text)))
        node.appendChild(document.createTextNode(child.text));
    }
    return node;
  };
  if (root) document.appendChild(copy(root));
  return document;
}
