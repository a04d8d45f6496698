import { loadDiagnosticCompiler, NotationError } from "../cbor/diagnostic.js";
import { CborReader } from "../cbor/reader.js";
import { CorimkitError, failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { limits } from "../core/limits.js";
import { Report } from "../core/report.js";
import { asText, positionsIn } from "../core/text.js";
import type { Evidence, EvidenceInput } from "../evidence/format.js";
import { readEvidence, unknownEvidence } from "../evidence/formats.js";
import { evidenceInput, refuseLog, withoutPadding } from "../evidence/input.js";
import { nameOfUnsupported } from "../evidence/unsupported.js";
import { looksLikeCbor } from "../formats/cbor-start.js";
import { identify } from "../formats/document.js";
import { type ReadOptions, readingContext } from "../formats/tags.js";

/** Throws if the evidence has any fault, so the model that it returns can be trusted to match its type. */
export async function openEvidence(
  content: Content,
  log: Content | undefined,
  outer: Report,
): Promise<Evidence> {
  const report = outer.aside();
  const options = { report, purpose: "validate" } as const;
  const input = evidenceInput(content, log);
  const evidence = await report.attempt(async () => {
    // A binary format is asked first, since its bytes may look like damaged CBOR.
    const found = readEvidence(input, options);
    return found ?? (report.errors === 0 ? readAsCbor(input, options) : undefined);
  });
  const { errors } = outer;
  // Nothing asks an attester to sort its keys.
  for (const finding of report.findings) if (finding.code !== "not-deterministic") outer.add(finding);
  outer.stopOnErrors(errors);
  refuseLog(evidence as Evidence, log);
  return evidence as Evidence;
}

/** Returns undefined only after it has reported an error. */
async function readAsCbor(content: EvidenceInput, options: ReadOptions): Promise<Evidence | undefined> {
  const whole = new CborReader(withoutPadding(content.bytes));
  refuseNamed(content);
  const reader = looksLikeCbor(whole) ? whole : await fromNotation(content);
  if (!reader) throw unknownEvidence(content);
  const document = identify(reader, readingContext(content.file, options), 0);
  if (!document) return undefined;
  const input = { ...content, document };
  const evidence = readEvidence(input, options);
  if (evidence || options.report.errors > 0) return evidence;
  refuseNamed(input);
  throw unknownEvidence(input);
}

function refuseNamed(input: EvidenceInput): void {
  const named = nameOfUnsupported(input);
  if (!named) return;
  const message = `this is ${named.description}, which corimkit can name but not appraise; give evidence of a format that it reads`;
  throw failure("wrong-kind", message, { file: input.file });
}

/** For a rehearsal, evidence is often written by hand. */
async function fromNotation(content: Content): Promise<CborReader | undefined> {
  const { openAnyFile } = await import("../formats/any-file.js");
  const report = new Report();
  const opened = await report.attempt(() => openAnyFile(content, "evidence"));
  if (opened && "cbor" in opened) return opened.cbor;
  await refuseMistyped(content);
  const excesses = report.findings.filter(({ code }) => code.startsWith("limit-"));
  if (excesses.length > 0) throw new CorimkitError(excesses);
  return undefined;
}

/** Text that contains `571(` is meant as evidence, so the error says where its syntax is wrong. */
async function refuseMistyped({ file, bytes }: Content): Promise<void> {
  const text = bytes.length <= limits.notation ? asText(bytes) : undefined;
  if (!text || !/\b571\(/.test(text)) return;
  const compile = await loadDiagnosticCompiler(text.length);
  try {
    compile(text);
  } catch (error) {
    if (!(error instanceof NotationError)) throw error;
    if (error.code !== "syntax") return;
    const message = "this diagnostic notation is malformed; check its brackets, commas and quotes";
    throw failure("syntax", message, { file, ...positionsIn(text)(error.index) });
  }
}
