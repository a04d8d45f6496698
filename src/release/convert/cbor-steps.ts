import type { CborReader } from "../../cbor/reader.js";
import { failure } from "../../core/findings.js";
import { progress } from "../../core/progress.js";
import type { Report } from "../../core/report.js";
import { isTagKind } from "../../formats/corim/embedded-tag.js";
import { envelopeOf, type ReadCorim, readCorim } from "../../formats/corim/read.js";
import { type Document, openDocument } from "../../formats/document.js";
import { generationOf } from "../../formats/generations/generations.js";
import { wrongKind } from "../../formats/kinds.js";
import { requirePrintable } from "../../formats/listing-size.js";
import { type ReadOptions, type ReadTag, readingContext, readTag } from "../../formats/tags.js";
import { type TemplateKind, templateKinds } from "../../formats/template.js";
import { readCoswid } from "../../manifest/software-tags.js";
import type { Json } from "../../schema/schema.js";
import { isMapping } from "../../schema/syntax/node.js";
import type { ParsedFile } from "../../schema/syntax/source.js";
import { bundle } from "../create-corim.js";
import { composeTag } from "../create-tag.js";
import { type CreateOptions, jobFor } from "../job.js";
import { corimTemplate } from "./corim-template.js";
import { type Converted, type ConvertOptions, NEEDED, takesNoProfile } from "./notations.js";
import { printText } from "./print-text.js";
import { rewriteCorim, rewriteTag } from "./rewrite.js";
import { deterministic, tagTemplate } from "./tag-template.js";

// The steps of a conversion that goes through CBOR, for a CoRIM or a tag of any kind.

export async function templateToCbor(
  source: ParsedFile,
  kind: TemplateKind | undefined,
  options: CreateOptions,
  report: Report,
): Promise<Converted> {
  const job = { ...jobFor(options, report), converting: true };
  if (kind === "corim") return { kind, bytes: (await bundle(source, [], job)).bytes };
  if (isTagKind(kind)) return { kind, bytes: (await composeTag(kind, source, job)).bytes };
  const { root, file } = source;
  if (isMapping(root) && ("spdxVersion" in root || "bomFormat" in root)) {
    const message = "this is SPDX or CycloneDX, which is only written; convert the tag that it was made from";
    throw failure("wrong-kind", message, { file });
  }
  const found = kind
    ? templateKinds[kind].name
    : "JSON or YAML with none of the keys that tell a template's kind";
  throw wrongKind(found, NEEDED, { file });
}

export async function rewriteCbor(
  cbor: CborReader,
  file: string,
  options: ConvertOptions,
  report: Report,
): Promise<Converted> {
  const { profile, to } = options;
  const asked = options.target ?? (to === "cbor" ? options.defaultTarget : undefined);
  const stays = asked === undefined && profile === undefined;
  // As in `verify`, an ambiguous input such as a duplicate key is an error, since no output would be faithful to it.
  const reading: ReadOptions = { report, purpose: profile === undefined ? "verify" : "validate" };
  const document = openConvertible(cbor, file, { report, purpose: "verify" });
  if (stays && isSigned(document)) {
    return { kind: document.kind === "signed-corim" ? "corim" : "coswid", bytes: document.bytes };
  }
  const read = readUnsigned(
    document,
    file,
    stays ? { report, purpose: "display", onlyTo: "check" } : reading,
  );
  report.stopOnErrors();
  if (stays) return { kind: kindOf(read), bytes: deterministic(document.bytes) };
  progress.step("Converting", file);
  const destination = { generation: generationOf(asked), profile };
  if ("corim" in read) return { kind: "corim", bytes: rewriteCorim(read, destination, report) };
  if (profile !== undefined && read.kind !== "comid") throw takesNoProfile(file);
  return { kind: read.kind, bytes: rewriteTag(read, destination) };
}

export async function cborToTemplate(
  cbor: CborReader,
  file: string,
  to: "json" | "yaml",
  report: Report,
): Promise<Converted> {
  const reading: ReadOptions = { report, purpose: "display", exact: true, keepFaults: true, onlyTo: "print" };
  const read = readUnsigned(openConvertible(cbor, file, reading), file, reading);
  report.stopOnErrors();
  requirePrintable("corim" in read ? read.tags : [read], { file, bytes: cbor.source }, report.maxSize);
  progress.step("Making the template of", file);
  const template: Json = "corim" in read ? await corimTemplate(read, report) : await tagTemplate(read);
  return { kind: kindOf(read), bytes: await printText(template, to) };
}

export function openConvertible(cbor: CborReader, file: string, options: ReadOptions): Document {
  const kinds = ["corim", "signed-corim", "comid", "coswid", "signed-coswid", "cots", "cotl"] as const;
  const document = openDocument(cbor, kinds, readingContext(file, options), 0, NEEDED);
  options.report.stopOnErrors();
  return document as Document;
}

function kindOf(read: ReadCorim | ReadTag): Converted["kind"] {
  return "corim" in read ? "corim" : read.kind;
}

function isSigned({ kind }: Document): boolean {
  return kind === "signed-corim" || kind === "signed-coswid";
}

export function readUnsigned(document: Document, file: string, options: ReadOptions): ReadCorim | ReadTag {
  const { report } = options;
  if (isSigned(document)) {
    const fix = "pass --allow-loss to go on without it, and sign the result";
    report.loss("a converted file cannot hold the signature and its header", fix, { file });
  }
  if (document.kind === "corim" || document.kind === "signed-corim") {
    return readCorim(envelopeOf(document, file, options), options);
  }
  const kind = isTagKind(document.kind) ? document.kind : undefined;
  const tag = kind ? readTag(kind, document, file, options) : readCoswid(document, file, options);
  if (!tag) report.stopOnErrors();
  return tag as ReadTag;
}
