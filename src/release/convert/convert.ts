import { CborReader } from "../../cbor/reader.js";
import { failure } from "../../core/findings.js";
import { type Content, type Input, readInput } from "../../core/input.js";
import { printableJson, quote } from "../../core/printable.js";
import { Report, reporting, type WithFindings } from "../../core/report.js";
import { openAnyFile } from "../../formats/any-file.js";
import { openContent, readCoseMessage } from "../../formats/corim/cose-message.js";
import { isTagKind, type TagKind } from "../../formats/corim/embedded-tag.js";
import { envelopeOf, type ReadCorim, readCorim } from "../../formats/corim/read.js";
import { type Document, openDocument } from "../../formats/document.js";
import { generationOf } from "../../formats/generations/generations.js";

import { type ReadOptions, type ReadTag, readingContext, readTag } from "../../formats/tags.js";
import { type TemplateKind, templateKinds } from "../../formats/template.js";
import { findUswid } from "../../formats/uswid/container.js";
import type { Json } from "../../schema/schema.js";
import type { Source } from "../../schema/syntax/source.js";
import { bundle } from "../create-corim.js";
import { composeTag } from "../create-tag.js";
import { type CreateOptions, jobFor } from "../job.js";
import { corimTemplate } from "./corim-template.js";
import { profileIdOf, rewriteCorim, rewriteTag } from "./rewrite.js";
import { deterministic, tagTemplate } from "./tag-template.js";

export const convertFormats = ["json", "yaml", "cbor"] as const;
export type ConvertFormat = (typeof convertFormats)[number];

/** Without `target` or `profile`, a file stays in its own generation. */
export interface ConvertOptions extends CreateOptions {
  to: ConvertFormat;
  /** The profile to move a CoRIM or a CoMID to. */
  profile?: string;
}

export interface Converted {
  bytes: Uint8Array;
  kind: "corim" | TagKind;
}

const NEEDED = "a CoRIM, a tag or a template of one";

/** Moves a CoRIM or a tag between CBOR, JSON and YAML, between generations, and between Arm's profiles. */
export function convert(input: Input, options: ConvertOptions): Promise<WithFindings<Converted>> {
  return reporting(options, async (report) => {
    const { to, profile } = options;
    if (!convertFormats.includes(to)) {
      throw failure(
        "usage",
        `cannot convert to ${quote(String(to))}; use one of ${convertFormats.join(", ")}`,
      );
    }
    if (profile !== undefined) profileIdOf(profile);
    const content = readInput(input, report);
    const { file } = content;
    if (findUswid(content.bytes) === 0) {
      throw failure("unsupported", "a uSWID container cannot be converted; inspect shows its tags", { file });
    }
    const opened = await openAnyFile(content, NEEDED);
    const moves = profile !== undefined || options.target !== undefined;

    let step: Converted;
    if ("source" in opened) {
      // A move to another profile starts from the template's own generation, so nothing is lost on the way.
      step = await build(opened.source, opened.kind, profile === undefined ? options : {}, report);
      if (profile !== undefined)
        step = await again(step, file, report, (cbor, own) => rewrite(cbor, file, options, own));
    } else if (to === "cbor" || moves) step = await rewrite(opened.cbor, file, options, report);
    else return print(opened.cbor, file, to, report);
    return to === "cbor" ? step : again(step, file, report, (cbor, own) => print(cbor, file, to, own));
  });
}

/** Runs a step on what the one before it made. Offsets into that would mislead, and its deviations are known. */
async function again(
  { bytes }: Converted,
  file: string,
  report: Report,
  step: (cbor: CborReader, own: Report) => Promise<Converted>,
): Promise<Converted> {
  report.stopOnErrors();
  const own = new Report({ allowLoss: report.options.allowLoss });
  const result = await own.attempt(() => step(new CborReader(bytes), own));
  const known = new Set(report.findings.map(({ message }) => message));
  for (const { offset, ...finding } of own.findings) {
    if (finding.severity === "error" || !known.has(finding.message)) report.add({ ...finding, file });
  }
  report.stopOnErrors();
  return result as Converted;
}

async function build(
  source: Source,
  kind: TemplateKind | undefined,
  options: CreateOptions,
  report: Report,
): Promise<Converted> {
  const job = { ...jobFor(options, report), converting: true };
  if (kind === "corim") return { kind, bytes: (await bundle(source, [], job)).bytes };
  if (isTagKind(kind)) return { kind, bytes: (await composeTag(kind, source, job)).bytes };
  const found = kind
    ? templateKinds[kind].name
    : "JSON or YAML with none of the keys that tell a template's kind";
  throw failure("wrong-kind", `this is ${found}; ${NEEDED} is needed here`, { file: source.file });
}

async function rewrite(
  cbor: CborReader,
  file: string,
  options: ConvertOptions,
  report: Report,
): Promise<Converted> {
  const { profile, to } = options;
  const asked = options.target ?? (to === "cbor" ? options.defaultTarget : undefined);
  const stays = asked === undefined && profile === undefined;
  // What two readers would see differently cannot be written again as one thing.
  const reading: ReadOptions = { report, purpose: profile === undefined ? "verify" : "validate" };
  const document = open(cbor, file, { report, purpose: "verify" });
  if (stays && isSigned(document)) {
    return { kind: document.kind === "signed-corim" ? "corim" : "coswid", bytes: document.bytes };
  }
  const read = readUnsigned(
    document,
    file,
    stays ? { report, purpose: "display", onlyTo: "check" } : reading,
  );
  report.stopOnErrors();
  if (stays) return { kind: "corim" in read ? "corim" : read.kind, bytes: deterministic(document.bytes) };
  const destination = { generation: generationOf(asked), profile };
  if ("corim" in read) return { kind: "corim", bytes: rewriteCorim(read, destination, report) };
  if (profile !== undefined && read.kind !== "comid") {
    throw failure("wrong-kind", "only a CoRIM or a CoMID can move to a profile; leave --profile out", {
      file,
    });
  }
  return { kind: read.kind, bytes: rewriteTag(read, destination) };
}

async function print(
  cbor: CborReader,
  file: string,
  to: "json" | "yaml",
  report: Report,
): Promise<Converted> {
  const reading: ReadOptions = { report, purpose: "display", exact: true, keepFaults: true, onlyTo: "print" };
  const read = readUnsigned(open(cbor, file, reading), file, reading);
  report.stopOnErrors();
  const template: Json = "corim" in read ? await corimTemplate(read, report) : await tagTemplate(read);
  const text =
    to === "json"
      ? `${printableJson(template)}\n`
      : (await import("../../schema/syntax/print-yaml.js")).printYaml(template);
  return { kind: "corim" in read ? "corim" : read.kind, bytes: Buffer.from(text) };
}

function open(cbor: CborReader, file: Content["file"], options: ReadOptions): Document {
  const kinds = ["corim", "signed-corim", "comid", "coswid", "signed-coswid", "cots", "cotl"] as const;
  const document = openDocument(cbor, kinds, readingContext(file, options), 0, NEEDED);
  options.report.stopOnErrors();
  return document as Document;
}

function isSigned({ kind }: Document): boolean {
  return kind === "signed-corim" || kind === "signed-coswid";
}

function readUnsigned(document: Document, file: string, options: ReadOptions): ReadCorim | ReadTag {
  const { report } = options;
  if (isSigned(document)) {
    const fix = "pass --allow-loss to go on without it, and sign the result";
    report.loss("a converted file cannot hold the signature and its header", fix, { file });
  }
  if (document.kind === "corim" || document.kind === "signed-corim") {
    return readCorim(envelopeOf(document, file, options), options);
  }
  if (isTagKind(document.kind)) return readTag(document.kind, document, file, options) as ReadTag;
  const context = readingContext(file, options);
  const message = readCoseMessage(document, context);
  return readTag(
    "coswid",
    message && openContent(message, "coswid", context, document.depth),
    file,
    options,
  ) as ReadTag;
}
