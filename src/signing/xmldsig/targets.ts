import { failure } from "../../core/findings.js";
import { limits } from "../../core/limits.js";
import { quote } from "../../core/printable.js";
import { isSoftwareIdentity, type SwidFile } from "../../formats/swid-xml/file.js";
import { XML_NAMESPACE, type XmlDocument, type XmlElement, type XmlFile } from "../../formats/xml/tree.js";
import { elementsIn } from "./elements.js";
import type { XmlReference } from "./read.js";

/** Where a signature stands. */
export interface SignaturePosition {
  readonly xml: XmlFile;
  readonly document: XmlDocument;
  /** Whether the document has few enough signatures that each may also be tried against the whole document. */
  readonly few: boolean;
  readonly tag?: XmlElement;
}

/** What a Reference may point to: the bytes of the tag's file, or a tree of nodes. */
export type ReferenceTarget =
  | { readonly kind: "bytes" }
  | {
      readonly kind: "nodes";
      readonly top: XmlDocument | XmlElement;
      readonly cutOut?: XmlElement;
      /** Whether comments are kept for the canonicalization (XML Signature, section 4.4.3.3). */
      readonly comments: boolean;
    };

export type Resolve = (reference: XmlReference, setting: SignaturePosition) => ReferenceTarget[];

/**
 * Resolves the URIs of References. No URI is ever fetched or opened: in a detached signature, any file name stands for
 * the tag's file that the user gave.
 */
export function resolverFor(tags: SwidFile): Resolve {
  const indexes = new Map<XmlDocument, Map<string, XmlElement[]>>();
  const uses = new Map<object, number>();

  function resolve(
    reference: XmlReference,
    { xml, document, few, tag }: SignaturePosition,
  ): ReferenceTarget[] {
    const { uri = "", canonicalizations, leftOut } = reference;
    const isParsed = canonicalizations.length > 0 || leftOut === "all signatures";
    const refuse = (message: string): never => {
      throw failure("signature-scope", message, xml.placeOf(reference.element));
    };
    const { path, id, comments } = partsOfUri(uri);
    const beside = xml !== tags;
    if (path && !beside)
      refuse(
        `the Reference to ${quote(uri)} leads outside the file, and is not followed; sign the tag itself`,
      );
    const inTagFile = beside && (path !== "" || id === undefined);
    if (inTagFile && path && id === undefined && !isParsed) return [{ kind: "bytes" }];
    if (inTagFile && tags.documents.length > 1)
      refuse(
        `the signature is for one document, and ${tags.file} has ${tags.documents.length}; give each its own file`,
      );
    const home = inTagFile ? (tags.documents[0] as XmlDocument) : document;

    if (id !== undefined) {
      const index = indexes.get(home) ?? idsIn(home);
      indexes.set(home, index);
      const [top, ...others] = index.get(id) ?? [];
      if (top && others.length === 0) return [{ kind: "nodes", top, comments }];
      return refuse(
        `${top ? "several elements have" : "no element has"} the id ${quote(id)}, so what was signed cannot be told; get the file as it was signed`,
      );
    }
    const whole: ReferenceTarget = { kind: "nodes", top: home, comments };
    if (beside) return reference.uri === undefined && !isParsed ? [{ kind: "bytes" }, whole] : [whole];
    if (!tag?.parent) return [whole];
    // A tag may have been signed alone, and put under a wrapper later.
    return [{ kind: "nodes", top: tag, cutOut: tag, comments }, ...(few ? [whole] : [])];
  }

  // Each Reference hashes all of its target, so without a limit the work would grow with the square of the file.
  return (reference, setting) => {
    const targets = resolve(reference, setting);
    for (const target of targets) {
      const key = target.kind === "bytes" ? tags : target.top;
      const count = (uses.get(key) ?? 0) + 1;
      uses.set(key, count);
      if (count > limits.signers) {
        const message = `more than the limit of ${limits.signers} references lead to the same content; sign it with fewer`;
        throw failure("limit-chain", message, setting.xml.placeOf(reference.element));
      }
    }
    return targets;
  };
}

function partsOfUri(uri: string): { path: string; id?: string; comments: boolean } {
  const [path = "", ...rest] = uri.split("#");
  if (rest.length === 0) return { path, comments: path !== "" };
  const fragment = percentDecoded(rest.join("#"));
  if (fragment === "xpointer(/)") return { path, comments: true };
  const pointed = /^xpointer\(id\((["'])([^"']*)\1\)\)$/.exec(fragment)?.[2];
  return { path, id: pointed ?? fragment, comments: pointed !== undefined };
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/**
 * The elements by id. Without a DTD, the attributes Id, ID and id count, as signers assume. A tag has none of them, so
 * its tagId counts too.
 */
function idsIn({ root }: XmlDocument): Map<string, XmlElement[]> {
  const index = new Map<string, XmlElement[]>();
  for (const element of elementsIn(root)) {
    for (const { namespace, local, value } of element.attributes) {
      const isId =
        (/^(?:Id|ID|id)$/.test(local) && (namespace === "" || namespace === XML_NAMESPACE)) ||
        (local === "tagId" && isSoftwareIdentity(element));
      if (!isId) continue;
      const known = index.get(value) ?? [];
      if (known.at(-1) !== element) known.push(element);
      index.set(value, known);
    }
  }
  return index;
}
