import { failure } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import { isSignature, isSoftwareIdentity, type SwidFile } from "../../formats/swid-xml/file.js";
import { canonicalXml, lineageOf } from "../../formats/xml/canonical.js";
import { isElement, type XmlElement, type XmlFile } from "../../formats/xml/tree.js";
import { digestOf } from "../digests.js";
import { withOtherLineEnds } from "../line-ends.js";
import type { Candidate, FoundSignature, SignatureParts } from "../swid-signature.js";
import { keyInfoOf, signaturesIn } from "./elements.js";
import { type Reference, readSignature, type XmlSignature } from "./read.js";
import { checkUnsignedParts, type Extent, tagsWithin } from "./scope.js";
import { type Resolve, resolverFor, type Setting, type Target } from "./targets.js";
import { type Undoing, whitespaceUndoings } from "./whitespace.js";

interface Signed extends Setting {
  readonly signature: XmlElement;
  readonly tags: SwidFile;
}

/** Every Signature in `xml`, which is the file of the tags or one beside it. */
export function xmlSignatures(xml: XmlFile, tags: SwidFile): FoundSignature[] {
  const resolve = resolverFor(tags);
  const reported = new Set(tags.tags.map(({ element }) => element));
  const ancestors = new Set(tags.tags.flatMap(({ element }) => lineageOf(element)));
  return xml.documents.flatMap((document) => {
    const signatures = signaturesIn(document.root);
    return signatures.map((signature): FoundSignature => {
      const tag = lineageOf(signature).find((element) => reported.has(element));
      const signed = { xml, document, alone: signatures.length === 1, tag, signature, tags };
      const besideTags = xml !== tags || !signature.parent || !ancestors.has(signature.parent);
      return {
        format: ancestors.has(signature) ? "enveloping" : besideTags && !tag ? "detached" : "enveloped",
        place: { ...xml.placeOf(signature), file: xml.file },
        tag,
        open: (report) => openSignature(signed, resolve, reported, report),
      };
    });
  });
}

/** Core validation (XML Signature, section 3.2) up to the key, and which tags the references cover. */
function openSignature(
  signed: Signed,
  resolve: Resolve,
  reported: ReadonlySet<XmlElement>,
  report: Report,
): SignatureParts {
  const { signature, tag, xml } = signed;
  const outOfScope = (message: string): Error => failure("signature-scope", message, xml.placeOf(signature));
  if (tag && lineageOf(signature).find(isSoftwareIdentity) !== tag)
    throw outOfScope(
      "this signature is that of a tag inside another, and says nothing of the outer tag; verify the inner one in a file of its own",
    );

  const read = readSignature(signature, xml);
  const extents = read.references.flatMap((reference) =>
    checkDigest(reference, resolve(reference, signed), signed, report),
  );
  const covered = new Set(extents.flatMap(tagsWithin));
  if (![...covered].some((element) => reported.has(element)))
    throw outOfScope("this signature covers only a part of the tag, or something else; sign the whole tag");
  checkUnsignedParts(signature, extents, xml, report);
  const candidates = signedInfoForms(read, signed);
  return {
    value: read.value,
    der: false,
    methods: [read.method],
    candidates,
    covered,
    ...keyInfoOf(signature),
  };
}

/** Gives what the digest is over. Where it matches only without some whitespace, the report gets an error. */
function checkDigest(
  reference: Reference,
  targets: readonly Target[],
  signed: Signed,
  report: Report,
): Extent[] {
  const { signature, tags, xml } = signed;
  const { enveloped, canonicalization = { version: "1.0" }, hash, digest } = reference;
  const without = enveloped ? signature : undefined;
  const isSigned = (data: Uint8Array | string): boolean => digestOf(data, hash).equals(digest);
  const holds = (target: Target, text?: Undoing["text"]): boolean => {
    if (target.kind === "bytes") return !text && isSigned(tags.bytes);
    const comments = target.comments && canonicalization.comments;
    return isSigned(
      canonicalXml(target.top, { ...canonicalization, comments }, { without, cutOut: target.cutOut, text }),
    );
  };
  const extentsOf = (target: Target): Extent[] =>
    (target.kind === "bytes" ? tags.documents : [target.top]).map((top) => ({
      top: "root" in top ? top.root : top,
      without,
    }));

  const exact = targets.find((target) => holds(target));
  if (exact) return extentsOf(exact);
  const [target] = targets as [Target];
  const cause =
    target.kind === "bytes"
      ? withOtherLineEnds(tags).find(({ data }) => isSigned(data))?.remark
      : whitespaceUndoings(signature).find(({ text }) => holds(target, text));
  if (!cause) throw failure("signature-invalid", digestMismatch(signed), xml.placeOf(reference.element));
  if (report.errors === 0) report.error("whitespace-changed", cause.message, xml.placeOf(signature));
  return extentsOf(target);
}

function digestMismatch({ signature, tag, xml, tags }: Signed): string {
  if (xml !== tags)
    return `the digest does not match ${tags.file}: it is the wrong file, or it was changed after signing`;
  const others = tag?.children.filter(isElement).some((child) => child !== signature && isSignature(child));
  return `the digest does not match: the tag was changed after signing${others ? ", if only by adding another signature" : ""}; get the file as it was signed`;
}

/** Inclusive C14N gives SignedInfo the namespaces around it, and those of a wrapper may have come after signing. */
function signedInfoForms(
  { signedInfo, canonicalization }: XmlSignature,
  { signature, tag }: Signed,
): Candidate[] {
  const settings = tag?.parent ? [tag, undefined] : [undefined];
  const forms = new Map<string, Candidate["remark"]>();
  for (const undoing of [undefined, ...whitespaceUndoings(signature)]) {
    for (const cutOut of settings) {
      const form = canonicalXml(signedInfo, canonicalization, { cutOut, text: undoing?.text });
      if (!forms.has(form))
        forms.set(
          form,
          undoing && { code: "whitespace-changed", severity: "error", message: undoing.message },
        );
    }
  }
  return [...forms].map(([form, remark]) => ({ data: Buffer.from(form), remark }));
}
