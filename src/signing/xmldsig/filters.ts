// The transforms that leave out a Signature. XPath is never evaluated: an expression is one of these, or is refused.
import { failure } from "../../core/findings.js";
import { DSIG_NAMESPACE } from "../../formats/swid-xml/namespaces.js";
import {
  attributeOf,
  isElement,
  namespacesInScope,
  type XmlElement,
  type XmlFile,
} from "../../formats/xml/tree.js";
import { textOf } from "./elements.js";
import { ENVELOPED_SIGNATURE } from "./identifiers.js";

export type LeftOut = "own signature" | "all signatures";

const XPATH = "http://www.w3.org/TR/1999/REC-xpath-19991116";
const FILTER_2 = "http://www.w3.org/2002/06/xmldsig-filter2";

interface Filter {
  /** The namespace of the transform's XPath element. */
  readonly namespace: string;
  readonly operation?: string;
  readonly expressions: ReadonlyMap<string, LeftOut>;
}

/** Those with here() are from XML Signature, section 6.6.4, and RFC 3653, section 4. The EU's DSS writes the others. */
const filters = new Map<string, Filter>([
  [
    XPATH,
    {
      namespace: DSIG_NAMESPACE,
      expressions: new Map([
        ["not(ancestor-or-self::ds:Signature)", "all signatures"],
        [
          "count(ancestor-or-self::ds:Signature|here()/ancestor::ds:Signature[1])>count(ancestor-or-self::ds:Signature)",
          "own signature",
        ],
      ]),
    },
  ],
  [
    FILTER_2,
    {
      namespace: FILTER_2,
      operation: "subtract",
      expressions: new Map([
        ["/descendant::ds:Signature", "all signatures"],
        ["here()/ancestor::ds:Signature[1]", "own signature"],
      ]),
    },
  ],
]);

/**
 * Which signatures a transform leaves out. Returns nothing for a transform of another kind, and throws for an XPath
 * that is not listed above.
 */
export function leftOutBy(transform: XmlElement, xml: XmlFile): LeftOut | undefined {
  const uri = attributeOf(transform, "Algorithm") ?? "";
  if (uri === ENVELOPED_SIGNATURE) return "own signature";
  const filter = filters.get(uri);
  if (!filter) return undefined;
  const [path, ...others] = transform.children.filter(isElement);
  const isOneExpression =
    path?.local === "XPath" &&
    path.namespace === filter.namespace &&
    attributeOf(path, "Filter") === filter.operation &&
    others.length === 0;
  const leftOut = isOneExpression && filter.expressions.get(expressionIn(path));
  if (leftOut) return leftOut;
  const message =
    "this XPath transform is not one of the fixed forms that only leave out the Signature; sign with the enveloped-signature transform";
  throw failure("unsupported", message, xml.placeOf(transform));
}

/**
 * Normalises an expression: no optional blanks, and `ds` for any prefix that is bound to XML Signature. With any other
 * prefix, it matches no known form.
 */
function expressionIn(path: XmlElement): string {
  const namespaces = namespacesInScope(path);
  return (textOf(path) ?? "")
    .replace(/[ \t\r\n]+/g, " ")
    .replace(/^ | $| ?([()|>[\]]) ?/g, "$1")
    .replace(/::([^:]+):Signature/g, (_, prefix) =>
      namespaces.get(prefix) === DSIG_NAMESPACE ? "::ds:Signature" : "::?",
    );
}
