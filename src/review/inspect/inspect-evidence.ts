import type { EvidenceInput } from "../../evidence/format.js";
import { readEvidence } from "../../evidence/formats.js";
import type { ReadOptions } from "../../formats/tags.js";
import type { Inspection } from "./inspection.js";

/** What a format of evidence says of the file. Nothing, where none reads it. */
export async function inspectEvidence(
  input: EvidenceInput,
  options: ReadOptions,
): Promise<Inspection | undefined> {
  const evidence = readEvidence(input, options);
  if (!evidence) return undefined;
  const { message, ...named } = evidence.format.inspect(evidence.parsed);
  if (!message) return named;
  const { signaturesOf } = await import("./signatures.js");
  return { ...named, signatures: signaturesOf(message) };
}
