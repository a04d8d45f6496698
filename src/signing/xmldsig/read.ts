import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import { DSIG_NAMESPACE } from "../../formats/swid-xml/namespaces.js";
import type { Canonicalization } from "../../formats/xml/canonical.js";
import {
  attributeOf,
  isElement,
  isWhitespace,
  type XmlElement,
  type XmlFile,
} from "../../formats/xml/tree.js";
import { type Hash, hashes } from "../keys/digests.js";
import { type Method, methods } from "../swid/algorithms.js";
import { base64Of, partsAt } from "./elements.js";
import { type LeftOut, leftOutBy } from "./filters.js";
import { canonicalizationUris, digestUris, signatureUri } from "./identifiers.js";

/** A limit for one Reference, since each canonicalization is another pass over all of the content. */
const MOST_CANONICALIZATIONS = 4;

export interface XmlReference {
  readonly element: XmlElement;
  readonly uri?: string;
  readonly leftOut?: LeftOut;
  /** In order. Each one works on the output of the one before it. */
  readonly canonicalizations: readonly Canonicalization[];
  readonly hash: Hash;
  readonly digest: Uint8Array;
}

export interface XmlSignature {
  readonly signedInfo: XmlElement;
  readonly canonicalization: Canonicalization;
  readonly method: Method;
  readonly references: readonly XmlReference[];
  readonly value: Uint8Array;
}

/**
 * Reads a Signature. It must have the shape of the schema, and may use no transform that could drop a part of the tag.
 */
export function readSignature(signature: XmlElement, xml: XmlFile): XmlSignature {
  const [signedInfo, value] = shaped(signature, "SignedInfo SignatureValue KeyInfo? Object*", xml);
  const [canonicalization, method, ...references] = shaped(
    signedInfo,
    "CanonicalizationMethod SignatureMethod Reference+",
    xml,
  );
  return {
    signedInfo,
    method: algorithmAmong(
      methods,
      signatureUri,
      method,
      "RSA or ECDSA, and SHA-256, SHA-384 or SHA-512",
      xml,
    ),
    canonicalization: canonicalizationOf(canonicalization, xml),
    references: references.map((reference) => readReference(reference, xml)),
    value: bytesOf(value, xml),
  };
}

function readReference(element: XmlElement, xml: XmlFile): XmlReference {
  const [method, value] = shaped(element, "Transforms? DigestMethod DigestValue", xml).slice(-2) as TwoOrMore;
  const transforms = partsAt(element, "Transforms").flatMap((list) => shaped(list, "Transform*", xml));
  const filters: LeftOut[] = [];
  for (const transform of transforms) {
    const leftOut = leftOutBy(transform, xml);
    if (!leftOut) break;
    filters.push(leftOut);
  }
  const canonicalizations = transforms.slice(filters.length).map((one) => canonicalizationOf(one, xml));
  if (canonicalizations.length > MOST_CANONICALIZATIONS) {
    const message = `this Reference has more than ${MOST_CANONICALIZATIONS} canonicalizations; sign it with one`;
    throw failure("unsupported", message, xml.placeOf(element));
  }
  return {
    element,
    uri: attributeOf(element, "URI"),
    leftOut: filters.includes("all signatures") ? "all signatures" : filters[0],
    canonicalizations,
    hash: algorithmAmong(hashes, (hash) => digestUris[hash], method, "SHA-256, SHA-384 or SHA-512", xml),
    digest: bytesOf(value, xml),
  };
}

type TwoOrMore = [XmlElement, XmlElement, ...XmlElement[]];

/** The children of an element, if they are those of a content model such as "A B? C*". */
function shaped(parent: XmlElement, model: string, xml: XmlFile): TwoOrMore {
  const children = parent.children.filter(isElement);
  let at = 0;
  const fits = model.split(" ").every((term) => {
    const [from, local, most] = [at, term.replace(/\W$/, ""), /[*+]$/.test(term) ? Infinity : 1];
    while (at - from < most && children[at]?.local === local && children[at]?.namespace === DSIG_NAMESPACE)
      at++;
    return at > from || /[?*]$/.test(term);
  });
  const hasText = parent.children.some((child) => child.kind === "text" && !isWhitespace(child.text));
  if (fits && at === children.length && !hasText) return children as TwoOrMore;
  const message = `this is no valid XML Signature: ${parent.local} must hold (${model.replaceAll(" ", ", ")}) and nothing else; sign it again`;
  throw failure("signature-invalid", message, xml.placeOf(children[at] ?? parent));
}

function bytesOf(element: XmlElement, xml: XmlFile): Uint8Array {
  const bytes = base64Of(element);
  if (bytes?.length) return bytes;
  const message = `${element.local} must hold base64 and nothing else, not even a comment; sign it again`;
  throw failure("signature-invalid", message, xml.placeOf(element));
}

function algorithmAmong<T>(
  known: readonly T[],
  uriOf: (one: T) => string,
  element: XmlElement,
  accepted: string,
  xml: XmlFile,
): T {
  const uri = attributeOf(element, "Algorithm") ?? "";
  const found = known.find((one) => uriOf(one) === uri);
  if (found) return found;
  const code = element.local === "Transform" ? "unsupported" : "algorithm";
  const message = `the ${element.local} ${quote(uri)} is not accepted; sign with ${accepted}`;
  throw failure(code, message, xml.placeOf(element));
}

const knownCanonicalizations = Object.entries(canonicalizationUris).flatMap(([version, uri]) => [
  { version, uri, comments: false },
  { version, uri: `${uri.replace(/#$/, "")}#WithComments`, comments: true },
]) as (Canonicalization & { uri: string })[];

export function canonicalizationOf(element: XmlElement, xml: XmlFile): Canonicalization {
  const accepted = "C14N 1.0, 1.1 or exclusive C14N, after any transform that leaves out the Signature";
  const { version, comments } = algorithmAmong(
    knownCanonicalizations,
    ({ uri }) => uri,
    element,
    accepted,
    xml,
  );
  const list = element.children
    .filter(isElement)
    .find(
      ({ local, namespace }) =>
        local === "InclusiveNamespaces" && namespace === canonicalizationUris.exclusive,
    );
  const prefixes = (list && attributeOf(list, "PrefixList"))?.match(/\S+/g) ?? [];
  return {
    version,
    comments,
    inclusivePrefixes: prefixes.map((prefix) => (prefix === "#default" ? "" : prefix)),
  };
}
