import { CborReader } from "../../cbor/reader.js";
import { type Content, tooLarge } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import type { EvidenceInput } from "../../evidence/format.js";
import { evidenceFormats, readEvidence } from "../../evidence/formats.js";
import { evidenceInput, evidenceRules, refuseLog, withoutPadding } from "../../evidence/input.js";
import { nameOfUnsupported } from "../../evidence/unsupported.js";
import { identify } from "../../formats/document.js";
import { type ReadOptions, readingContext } from "../../formats/tags.js";
import type { IdentifiedFile } from "../../manifest/identify.js";
import { scratchContext } from "../../schema/context.js";
import type { Inspection } from "./inspection.js";
import { noteOnlyNamed } from "./shown.js";

/** Describes the file as evidence. Gives `undefined` if no format of evidence recognises it. */
export async function inspectEvidence(
  input: EvidenceInput,
  options: ReadOptions,
): Promise<Inspection | undefined> {
  const evidence = readEvidence(input, options);
  if (!evidence) return onlyNamed(input, options.report);
  const { maxSize } = evidenceRules(options.report);
  if (input.bytes.length > maxSize) throw tooLarge(input.file, maxSize);
  refuseLog(evidence, input.log);
  const { message, ...named } = evidence.format.inspect(evidence.parsed);
  if (!message) return named;
  const { signaturesOf } = await import("./signatures.js");
  return { ...named, signatures: signaturesOf(message) };
}

/** The same, for a file that has not been opened as CBOR yet. */
export async function inspectAsEvidence(
  content: IdentifiedFile,
  log: Content | undefined,
  report: Report,
): Promise<Inspection | undefined> {
  // A file of a known kind has already been decoded from hex, base64 or PEM.
  const input = content.kind === "other" ? evidenceInput(content, log) : { ...content, log };
  const options = { report, purpose: "display" } as const;
  const found = await inspectEvidence(input, options);
  if (found || !log || content.kind !== "cbor") return found;
  // `inspectCbor` finds evidence in CBOR, but takes no log. So with a log, the CBOR is opened here.
  const document = identify(
    new CborReader(withoutPadding(input.bytes)),
    readingContext(input.file, options),
    0,
  );
  return document && inspectEvidence({ ...input, document }, options);
}

function onlyNamed(input: EvidenceInput, report: Report): Inspection | undefined {
  const named = nameOfUnsupported(input);
  if (named) noteOnlyNamed(input.file, report);
  return named;
}

/** Removes the padding after evidence in CBOR. After any other CBOR it is kept, and reported later. */
export function unpaddedEvidence(file: string, padded: Uint8Array): Uint8Array {
  const bytes = withoutPadding(padded);
  const document = bytes.length < padded.length && identify(new CborReader(bytes), scratchContext(), 0);
  return document && evidenceFormats.some((format) => format.recognises({ file, bytes, document }))
    ? bytes
    : padded;
}
