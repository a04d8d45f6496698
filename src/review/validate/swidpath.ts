import { createContext, Script } from "node:vm";
import { DOMImplementation, type Document, type Element } from "@xmldom/xmldom";
import xpath from "xpath";
import { allowance } from "../../core/allowance.js";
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

export type Answer = "match" | "no match" | "malformed" | { unanswered: string };

/** A short query can take longer than anyone would wait. All of them get more time where the tags are large. */
const MILLISECONDS = { query: 2000, all: 10_000, perMiB: 3000 };

/** What XPath 2.0 has and 1.0 has not, outside of strings. */
const xpath2 =
  /[\s)\]](?:eq|ne|lt|le|gt|ge|is|to|idiv|union|intersect|except|satisfies|return|then|instance|castable|cast|treat)[\s(]|\*:|\(:|\/\(|,/;

/** A query with none of these cannot tell a tag from its outline, which is far quicker to search. */
const reachesFiles = /Directory|File|Process|Resource|\*|::|(?:node|text)\s*\(|\/\/\s*[@.]/;

/** Answers `swidpath:` queries (RFC 9393, section 5.2) over these tags. */
export function queriesOver(tags: readonly CheckedTag[]): (query: string) => Answer {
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
  const answers = new Map<string, Answer>();
  const ask = (query: string): Answer => {
    const needsFiles = reachesFiles.test(withoutStrings(query));
    if (needsFiles) whole ??= roots.map((root) => documentOf(root, namespaces, true));
    return limited(() => evaluate(query, (needsFiles && whole) || outlines, namespaces));
  };
  return (query) => {
    if (!answers.has(query)) answers.set(query, ask(query));
    return answers.get(query) as Answer;
  };
}

function evaluate(query: string, documents: readonly Document[], namespaces: Map<string, string>): Answer {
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

/** The vm is no sandbox here, as a query is never code. It is what can stop a function that does not return. */
function timeLimiter(all: number): (step: () => Answer) => Answer {
  const [script, context] = [new Script("step()"), createContext({})];
  const tooSlow = { unanswered: "the time for queries ran out" };
  let left = all;
  return (step) => {
    if (left < 1) return tooSlow;
    const start = performance.now();
    try {
      context.step = step;
      return script.runInContext(context, { timeout: Math.floor(Math.min(left, MILLISECONDS.query)) });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return tooSlow;
      return { unanswered: `XPath 1.0 cannot evaluate it (${(error as Error).message.slice(0, 80)})` };
    } finally {
      left -= performance.now() - start;
    }
  };
}

/** What XML cannot hold of a CoSWID, no query can ask for. */
function asXml(tag: CheckedTag): XmlElement | undefined {
  const bytes = Buffer.from(writeSwidTag(tag, new Report({ allowLoss: true })));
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
