import { CborReader } from "../../cbor/reader.js";
import type { Encoded } from "../../cbor/value.js";
import type { Report } from "../../core/report.js";
import { formatTime } from "../../core/time.js";
import { looksLikeCbor } from "../../formats/cbor-start.js";
import { readableTagId } from "../../formats/common/tag-id.js";
import { outsidePeriod, type Period, warnOfDates } from "../../formats/common/validity.js";
import { corim } from "../../formats/corim/corim.js";
import { absentContent, type CoseMessage, checkEnvelope } from "../../formats/corim/cose-message.js";
import { isTagKind, type TagKind } from "../../formats/corim/embedded-tag.js";
import { envelopeOf, readCorim } from "../../formats/corim/read.js";
import { readSignerClaims } from "../../formats/corim/signer-claims.js";
import { periodsOfTag } from "../../formats/corim/tag-set.js";
import {
  type Document,
  describeDocument,
  identify,
  openDocument,
  openPayload,
} from "../../formats/document.js";
import { generationOf } from "../../formats/generations/generations.js";
import { type Target, targets } from "../../formats/generations/targets.js";
import { kindNames } from "../../formats/kinds.js";
import { type ReadOptions, type ReadTag, readingContext, readTag } from "../../formats/tags.js";
import { printEscaped } from "../../schema/item.js";
import type { Json } from "../../schema/schema.js";
import { tokensInCose } from "../../signing/timestamp/cose.js";
import { diagnosticOf } from "./diagnostic.js";
import { inspectEvidence } from "./inspect-evidence.js";
import type { InspectedPeriod, Inspection } from "./inspection.js";
import { shownTag } from "./shown.js";

/** Shows well-formed CBOR of any kind. With `only`, it is read as that kind of tag. */
export async function inspectCbor(
  reader: CborReader,
  file: string,
  outer: Report,
  { only, ...given }: { only?: TagKind } & Partial<ReadOptions> = {},
): Promise<Inspection> {
  // The file is compared with the current draft. If it is of an older generation, its differences are only notices.
  const report = outer.aside();
  const options: ReadOptions = {
    ...given,
    report,
    purpose: "display",
    thorough: true,
    onlyTo: "print",
    rules: true,
    dialect: generationOf("ietf"),
  };
  const inspection = await report.attempt(() => {
    const context = readingContext(file, options);
    const document = only ? openDocument(reader, [only], context, 1) : identify(reader, context, 0);
    return document && inspectDocument({ ...document, kind: only ?? document.kind }, file, options);
  });
  const older = inspection?.generation !== undefined && inspection.generation !== "ietf";
  for (const finding of report.findings) {
    // Only evidence has sections, and no specification asks an attester to sort its keys.
    if (finding.code === "not-deterministic" && inspection?.sections) continue;
    const departs = finding.code === "target-unknown";
    outer.add(departs ? { ...finding, code: "deviation", severity: older ? "notice" : "warning" } : finding);
  }
  if (!inspection) outer.stopOnErrors();
  return inspection as Inspection;
}

async function inspectDocument(
  document: Document,
  file: string,
  options: ReadOptions,
): Promise<Inspection | undefined> {
  const { kind, reader } = document;
  const named = { kind: kind ?? "cbor", description: describeDocument(document) };
  if (kind === "corim") return { ...named, ...inspectCorim(document, undefined, file, options) };
  if (isTagKind(kind)) return { ...named, ...inspectTag(kind, document, file, options) };
  const evidence = await inspectEvidence({ file, bytes: document.bytes, document }, options);
  if (evidence) return { ...evidence, diagnostic: diagnosticOf(wholeOf(document)) };
  const { message } = envelopeOf(document, file, options);
  if (message) {
    const { signaturesOf } = await import("./signatures.js");
    const tokens = tokensInCose(document, message, file);
    const description = `${named.description} (${message.signers ? "COSE_Sign" : "COSE_Sign1"})`;
    return {
      ...named,
      description,
      signatures: signaturesOf(message),
      ...(tokens.length > 0 && { timestamps: await (await import("./timestamps.js")).timestampsOf(tokens) }),
      ...inspectSigned(document, message, file, options),
    };
  }
  const remark = kind
    ? "this kind is shown, but not checked"
    : "this is none of the formats that corimkit knows";
  options.report[kind ? "notice" : "warning"](kind ? "unsupported" : "wrong-kind", remark, {
    file,
    offset: reader.offset,
  });
  return { ...named, diagnostic: diagnosticOf(wholeOf(document)) };
}

function wholeOf({ bytes, reader }: Document): CborReader {
  return new CborReader(bytes, reader.base);
}

type Details = Partial<Inspection>;

function inspectSigned(
  document: Document,
  message: CoseMessage,
  file: string,
  options: ReadOptions,
): Details {
  const absent = absentContent(message);
  const payload = absent || !looksLikeCbor(message.payload as CborReader) ? undefined : message.payload;
  const peek =
    payload &&
    openPayload(payload, readingContext(file, { report: options.report.aside() }), document.depth + 1);
  const claimed =
    document.kind === "signed-corim" ? "corim" : document.kind === "signed-coswid" ? "coswid" : undefined;
  if (claimed === "corim" && payload && (!peek || peek.kind === "corim"))
    return inspectCorim(document, message, file, options);

  const context = readingContext(file, options);
  if (claimed) checkEnvelope(message, claimed, context);
  const claims = claimed === "corim" ? readSignerClaims(message, context, document.depth + 2) : undefined;
  const signer = {
    signer: claims?.name,
    meta: claims?.template,
    validity: validityOf(claims?.periods ?? [], file, options),
  };
  const content =
    payload && (peek || claimed) ? openPayload(payload, context, document.depth + 1) : undefined;
  context.offset = message.offset;
  if (absent)
    options.report.notice("unsupported", `the payload is ${absent}, so it is not shown`, context.place());
  else if (claimed && content?.kind !== claimed) {
    const found = content?.kind ? kindNames[content.kind] : "something else";
    context.warning(
      "header",
      `the header says that this is ${kindNames[claimed]}, but the payload is ${found}; sign it again`,
    );
  }
  if (content && isTagKind(content.kind))
    return { ...signer, ...inspectTag(content.kind, content, file, options) };
  return { ...signer, diagnostic: diagnosticOf(wholeOf(document)) };
}

function inspectCorim(
  document: Document,
  message: CoseMessage | undefined,
  file: string,
  options: ReadOptions,
): Details {
  const read = readCorim({ file, document, message }, options);
  options.report.stopOnErrors();
  const { "corim-id": id, tags: embedded } = read.corim;
  const { tags: printed, ...outside } = corim.print(read.corim) as Record<string, Json>;
  if (!read.unsigned.tagged) {
    const place = { file, offset: read.unsigned.reader.offset };
    options.report.warning(
      "target-unknown",
      "the current draft does not have a CoRIM without tag 501",
      place,
    );
  }
  return {
    generation: read.generations[0],
    id: readableTagId(id),
    profiles: read.profiles.length > 0 ? [...read.profiles] : undefined,
    signer: read.signer?.name,
    validity: validityOf(read.periods, file, options),
    meta: read.signer?.template,
    corim: Array.isArray(embedded) || printed === undefined ? outside : { ...outside, tags: printed },
    tags: read.tags.map((tag, index) =>
      tag ? shownTag(tag) : { kind: "unknown", template: printEscaped(embedded[index] as Encoded) },
    ),
  };
}

function inspectTag(kind: TagKind, document: Document, file: string, options: ReadOptions): Details {
  const tag = readTag(kind, document, file, options) as ReadTag;
  const tags = [shownTag(tag)];
  return {
    generation: kind === "comid" ? generationOfComid(document, options.report) : undefined,
    id: tags[0]?.id,
    ...(kind === "cotl" && { validity: validityOf(periodsOfTag(tag), file, options) }),
    tags,
  };
}

/** A CoMID has no envelope that shows its generation, so it gets the first target whose readers know all of it. */
function generationOfComid(document: Document, outer: Report): Target | undefined {
  return targets.find((target) => {
    const report = outer.aside();
    readTag("comid", document, "", { report, dialect: generationOf(target), onlyTo: "check" });
    return !report.findings.some(({ code }) => code === "target-unknown");
  });
}

function validityOf(
  periods: readonly (Period | undefined)[],
  file: string,
  { report }: ReadOptions,
): InspectedPeriod[] {
  const now = new Date();
  warnOfDates(periods, file, now, report);
  return periods
    .filter((period) => period !== undefined)
    .filter(({ start, end }) => start !== undefined || end !== undefined)
    .map((period) => ({
      of: period.of,
      notBefore: period.start === undefined ? undefined : formatTime(period.start),
      notAfter: period.end === undefined ? undefined : formatTime(period.end),
      state: (outsidePeriod(period, now)?.code ?? "current") as InspectedPeriod["state"],
    }));
}
