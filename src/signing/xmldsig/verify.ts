import { sameBytes, utf8Bytes } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { limits } from "../../core/limits.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import { isSignature, isSoftwareIdentity, type SwidFile } from "../../formats/swid-xml/file.js";
import { type Canonicalization, canonicalXml, lineageOf } from "../../formats/xml/canonical.js";
import { isElement, type XmlElement, type XmlFile } from "../../formats/xml/tree.js";
import { digestOf } from "../keys/digests.js";
import { withOtherLineEnds } from "../swid/line-ends.js";
import type { CandidateBytes, FoundSignature, SignatureParts } from "../swid/signature.js";
import { tokensInXml } from "../timestamp/xades.js";
import { keyInfoOf, signaturesIn } from "./elements.js";
import { readSignature, type XmlReference, type XmlSignature } from "./read.js";
import { checkOtherSignatures, checkUnsignedParts, type DigestedPart, tagsWithin } from "./scope.js";
import { type ReferenceTarget, type Resolve, resolverFor, type SignaturePosition } from "./targets.js";
import { chainedForm, combined, unsignedInForeignElements } from "./uncovered.js";
import { reindentings, type Undoing, whitespaceUndoings } from "./whitespace.js";

interface PlacedSignature extends SignaturePosition {
  readonly signature: XmlElement;
  readonly tags: SwidFile;
  /** How many signatures stand before it in its tag. */
  readonly earlier: number;
}

/** Every Signature in `xml`, which is the file of the tags or one beside it. */
export function xmlSignatures(xml: XmlFile, tags: SwidFile): FoundSignature[] {
  const resolve = resolverFor(tags);
  const reported = new Set(tags.tags.map(({ element }) => element));
  const ancestors = new Set(tags.tags.flatMap(({ element }) => lineageOf(element)));
  const counts = new Map<XmlElement | undefined, number>();
  return xml.documents.flatMap((document) => {
    const signatures = signaturesIn(document.root);
    return signatures.map((signature): FoundSignature => {
      const tag = lineageOf(signature).find((element) => reported.has(element));
      const earlier = counts.get(tag) ?? 0;
      if (tag) counts.set(tag, earlier + 1);
      const signed = {
        xml,
        document,
        few: signatures.length <= limits.signers,
        tag,
        signature,
        tags,
        earlier,
      };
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

/**
 * Validates the references (XML Signature, section 3.2), and finds which tags they cover. The signature value is
 * checked later, with a key.
 */
function openSignature(
  signed: PlacedSignature,
  resolve: Resolve,
  reported: ReadonlySet<XmlElement>,
  report: Report,
): SignatureParts {
  const { signature, xml } = signed;
  checkPlace(signed);
  const read = readSignature(signature, xml);
  const extents = read.references.flatMap((reference) =>
    checkDigest(reference, resolve(reference, signed), signed, report),
  );
  const covered = new Set(extents.flatMap(tagsWithin));
  if (![...covered].some((element) => reported.has(element)))
    throw failure(
      "signature-scope",
      "this signature covers only a part of the tag, or something else; sign the whole tag",
      xml.placeOf(signature),
    );
  checkUnsignedParts(signature, extents, xml, report);
  for (const { top, without } of extents)
    if (without === isSignature) checkOtherSignatures(signature, top, fileOf(top, signed));
  const candidates = signedInfoForms(read, signed);
  return {
    value: read.value,
    der: false,
    methods: [read.method],
    candidates,
    covered,
    notChecked: extents.flatMap(({ form, ...extent }) =>
      form ? tagsWithin(extent).flatMap((tag) => unsignedInForeignElements(tag, form)) : [],
    ),
    tokens: tokensInXml(signature, xml, signed.tag),
    ...keyInfoOf(signature),
  };
}

/**
 * A signature must be a direct child of its tag. It can be moved without breaking, and deeper in the tag it would be
 * read as content.
 */
function checkPlace({ signature, tag, xml, earlier }: PlacedSignature): void {
  if (!tag) return;
  const refuse = (message: string): Error => failure("signature-scope", message, xml.placeOf(signature));
  if (lineageOf(signature).find(isSoftwareIdentity) !== tag)
    throw refuse(
      "this signature is that of a tag inside another, and says nothing of the outer tag; verify the inner one in a file of its own",
    );
  if (signature.parent !== tag)
    throw refuse(
      `this signature stands in ${signature.parent?.local}, where it is an unsigned part of the tag; it must be a child of SoftwareIdentity`,
    );
  if (earlier >= limits.signers) {
    const message = `the tag has more than the limit of ${limits.signers} signatures; sign it with fewer`;
    throw failure("limit-chain", message, xml.placeOf(signature));
  }
}

/**
 * Checks a Reference's digest, and returns what it covers. If it matches only after a change of whitespace is undone,
 * the report gets an error that says so.
 */
function checkDigest(
  reference: XmlReference,
  targets: readonly ReferenceTarget[],
  signed: PlacedSignature,
  report: Report,
): DigestedPart[] {
  const { signature, tags, xml } = signed;
  const { leftOut, canonicalizations, hash, digest } = reference;
  const without = leftOut === "all signatures" ? isSignature : leftOut && signature;
  const [first = { version: "1.0" }, ...further] = canonicalizations;
  const isSigned = (data: Uint8Array | string): boolean => sameBytes(digestOf(data, hash), digest);
  const formsOf = ({ comments }: { comments: boolean }): [Canonicalization, ...Canonicalization[]] => [
    { ...first, comments: comments && first.comments },
    ...further,
  ];
  const holds = (target: ReferenceTarget, text?: Undoing["text"]): boolean => {
    if (target.kind === "bytes") return !text && isSigned(tags.bytes);
    const form = chainedForm(target.top, formsOf(target), { without, cutOut: target.cutOut, text }, xml.file);
    if (!isSigned(form.text)) return false;
    for (const [prefix, element] of form.unbound) {
      const message = `the namespace of this xsi:type is not signed, since no name uses the prefix ${quote(prefix)}; do not rely on it, or have the tag signed again`;
      report.warning("signature-scope", message, fileOf(element, signed).placeOf(element));
    }
    return true;
  };
  const extentsOf = (target: ReferenceTarget): DigestedPart[] =>
    (target.kind === "bytes" ? tags.documents : [target.top]).map((top) => ({
      top: "root" in top ? top.root : top,
      without,
      form: target.kind === "nodes" ? combined(formsOf(target)) : undefined,
    }));

  const exact = targets.find((target) => holds(target));
  if (exact) return extentsOf(exact);
  const [target] = targets as [ReferenceTarget];
  const cause =
    target.kind === "bytes"
      ? withOtherLineEnds(tags).find(({ data }) => isSigned(data))?.remark
      : [...whitespaceUndoings(signature), ...reindentings(signature)].find(({ text }) =>
          holds(target, text),
        );
  if (!cause) throw failure("signature-invalid", digestMismatch(signed), xml.placeOf(reference.element));
  if (report.errors === 0) report.error("whitespace-changed", cause.message, xml.placeOf(signature));
  return extentsOf(target);
}

function fileOf(element: XmlElement, { document, xml, tags }: PlacedSignature): XmlFile {
  return lineageOf(element).at(-1) === document.root ? xml : tags;
}

function digestMismatch({ signature, tag, xml, tags }: PlacedSignature): string {
  if (xml !== tags)
    return `the digest does not match ${tags.file}: it is the wrong file, or it was changed after signing`;
  const others = tag?.children.filter(isElement).some((child) => child !== signature && isSignature(child));
  return `the digest does not match: the tag was changed after signing${others ? ", if only by adding another signature" : ""}; get the file as it was signed`;
}

/**
 * The canonical forms that SignedInfo may have been signed in. Inclusive C14N adds the namespaces around it, but a
 * wrapper's may have been added after signing.
 */
function signedInfoForms(
  { signedInfo, canonicalization }: XmlSignature,
  { signature, tag }: PlacedSignature,
): CandidateBytes[] {
  const settings = tag?.parent ? [tag, undefined] : [undefined];
  const forms = new Map<string, CandidateBytes["remark"]>();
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
  return [...forms].map(([form, remark]) => ({ data: utf8Bytes(form), remark }));
}
