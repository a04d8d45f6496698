import { type CorimkitError, failure } from "../core/findings.js";
import { quote } from "../core/printable.js";
import type { ReadOptions } from "../formats/tags.js";
import { ccaFormat } from "./cca/format.js";
import { conciseFormat } from "./concise/format.js";
import { diceFormat } from "./dice/format.js";
import type { Evidence, EvidenceFormat, EvidenceInput } from "./format.js";
import { psaFormat } from "./psa/format.js";
import { snpFormat } from "./snp/format.js";
import { spdmFormat } from "./spdm/format.js";
import { spdmRecordFormat } from "./spdm/record-format.js";
import { tdxFormat } from "./tdx/format.js";
import { tpmQuoteFormat } from "./tpm/format.js";
import { eventLogFormat } from "./tpm/log-format.js";
import { describeUnsupported } from "./unsupported.js";

/** The first format that recognises a file reads it. */
export const evidenceFormats: readonly EvidenceFormat[] = [
  conciseFormat,
  // A CCA platform has most of the claims of a PSA token.
  ccaFormat,
  psaFormat,
  tdxFormat,
  snpFormat,
  spdmFormat,
  spdmRecordFormat,
  diceFormat,
  tpmQuoteFormat,
  eventLogFormat,
];

export function formatNamed(name: string): EvidenceFormat {
  const format = evidenceFormats.find((candidate) => candidate.name === name);
  if (format) return format;
  const names = evidenceFormats.map((known) => known.name).join(", ");
  throw failure("usage", `unknown --evidence-kind ${quote(name)}; use one of ${names}`);
}

/** Nothing is returned for a file of another kind, or with an error where too little can be read. */
export function readEvidence(input: EvidenceInput, options: ReadOptions): Evidence | undefined {
  const format = evidenceFormats.find((candidate) => candidate.recognises(input));
  const parsed = format?.read(input, options);
  return format && parsed && { format, parsed };
}

/** The error for a file that no format recognises. */
export function unknownEvidence(input: EvidenceInput): CorimkitError {
  const found =
    evidenceFormats.map((format) => format.describeNearMiss?.(input)).find(Boolean) ??
    describeUnsupported(input);
  const known = evidenceFormats.map(({ description }) => description);
  const needed = `${known.slice(0, -1).join(", ")} or ${known.at(-1)} is needed here`;
  return failure("wrong-kind", `this is evidence of an unknown kind: it is ${found}; ${needed}`, {
    file: input.file,
  });
}
