import { utf8Bytes } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import { isSignature, type SwidElement, type SwidFile } from "../../formats/swid-xml/file.js";
import { canonicalXml, lineageOf, type Selection } from "../../formats/xml/canonical.js";
import { isElement, qualifiedName, type XmlDocument, type XmlElement } from "../../formats/xml/tree.js";
import { elementsIn, signaturesIn } from "./elements.js";
import { canonicalizationUris, ENVELOPED_SIGNATURE } from "./identifiers.js";
import type { Edit } from "./splice.js";
import { canonicalForm } from "./uncovered.js";
import { draftSignature, type Referenced, type Unsigned, type XmlSigner } from "./write.js";

/** Drafts a signature for each tag. The edits add nothing to a tag but its Signature. */
export function envelopedSignatures(file: SwidFile, signer: XmlSigner, report: Report): Unsigned<Edit>[] {
  warnOfNamespaces(file, report);
  const counts = new Map<XmlDocument, number>();
  for (const { document } of file.tags) counts.set(document, (counts.get(document) ?? 0) + 1);
  return tagsToSign(file, report).map(({ element, document }) => {
    const [old] = ownSignatures(element);
    // Signatures over one whole document would break each other, so each of several tags is signed as if cut out.
    const cutOut = counts.get(document) === 1 ? undefined : element;
    const form = signedForm(cutOut ?? document, signer, { cutOut, without: old });
    const transforms = [ENVELOPED_SIGNATURE, canonicalizationUris[signer.version]];
    const { data, complete } = draftSignature({ uri: "", transforms, ...form }, signer, element, cutOut);
    return { data, complete: (value) => insertion(complete(value), element, old, file) };
  });
}

/** Exclusive C14N signs the prefix in the value of an xsi:type only if it is told to. */
function signedForm(
  top: XmlDocument | XmlElement,
  { version }: XmlSigner,
  selection?: Selection,
): Pick<Referenced, "content" | "prefixes"> {
  const { text, unbound } = canonicalForm(top, { version }, selection);
  if (version !== "exclusive" || unbound.size === 0) return { content: text };
  const prefixes = [...unbound.keys()];
  return { content: canonicalXml(top, { version, inclusivePrefixes: prefixes }, selection), prefixes };
}

/** C14N has no form for a relative namespace. libxml2 also refuses what is no URI, and does not escape "&". */
function warnOfNamespaces(file: SwidFile, report: Report): void {
  const plainUri = /^(?:[a-z][a-z\d+.-]*:[\w.~:/?#[\]@!$'()*+,;=%-]*)?$/i;
  for (const element of file.documents.flatMap(({ root }) => elementsIn(root))) {
    const odd = element.declarations.find(([, namespace]) => !plainUri.test(namespace));
    if (!odd) continue;
    const message = `xmlsec1 will refuse the signature, since the namespace ${quote(odd[1])} is no absolute URI in ASCII without "&"; rename it, or sign with --format cms`;
    report.warning("deviation", message, file.placeOf(element));
    return;
  }
}

function ownSignatures(tag: XmlElement): XmlElement[] {
  return tag.children.filter(isElement).filter(isSignature);
}

function insertion(
  signature: string,
  tag: XmlElement,
  old: XmlElement | undefined,
  { text }: SwidFile,
): Edit {
  if (old) return { start: old.start, end: old.end, text: signature };
  if (text[tag.end - 2] === "/")
    return { start: tag.end - 2, end: tag.end, text: `>${signature}</${qualifiedName(tag)}>` };
  const endTag = text.lastIndexOf("<", tag.end - 1);
  return { start: endTag, end: endTag, text: signature };
}

/**
 * The tags that can get a signature. An enveloped signature leaves out only itself, so adding a second would break the
 * first.
 */
function tagsToSign(file: SwidFile, report: Report): readonly SwidElement[] {
  const fix = "to keep it, sign with --format detached";
  const own = new Set(file.tags.flatMap(({ element }) => ownSignatures(element).slice(0, 1)));
  const other = file.documents
    .flatMap(({ root }) => signaturesIn(root))
    .find((signature) => !lineageOf(signature).some((element) => own.has(element)));
  if (other)
    throw failure(
      "target-loss",
      `an enveloped signature could break this one; take it out, or ${fix}`,
      file.placeOf(other),
    );
  if (report.options.allowLoss) {
    for (const old of own) report.warning("target-loss", "this signature was replaced", file.placeOf(old));
    return file.tags;
  }
  const unsigned = file.tags.filter(({ element }) => ownSignatures(element).length === 0);
  const replace = "to replace it, pass --allow-loss";
  for (const old of own) {
    const place = file.placeOf(old);
    if (unsigned.length > 0)
      report.warning(
        "left-out",
        `this tag is signed already, and keeps that signature alone; ${replace}`,
        place,
      );
    else
      report.error(
        "target-loss",
        `this tag is signed already, and a second enveloped signature would break the first; ${fix}; ${replace}`,
        place,
      );
  }
  return unsigned;
}

/** Drafts a signature for a file of its own. `path` becomes the Reference's URI, for verifiers that open it. */
export function detachedSignature(
  file: SwidFile,
  path: string,
  signer: XmlSigner,
  report: Report,
): Unsigned<Uint8Array> {
  const uri = path.toWellFormed().split("/").map(encodeURIComponent).join("/");
  const [document, ...others] = file.documents;
  if (others.length === 0) warnOfNamespaces(file, report);
  // Several documents in one file have no canonical form, so their bytes are signed.
  const referenced =
    document && others.length === 0
      ? { uri, transforms: [canonicalizationUris[signer.version]], ...signedForm(document, signer) }
      : { uri, transforms: [], content: file.bytes };
  const { data, complete } = draftSignature(referenced, signer);
  return {
    data,
    complete: (value) => utf8Bytes(`<?xml version="1.0" encoding="UTF-8"?>\n${complete(value)}\n`),
  };
}
