import type { CoseMessage } from "../formats/corim/cose-message.js";
import type { Document } from "../formats/document.js";
import type { ReadOptions } from "../formats/tags.js";
import { readEvidence as read } from "./formats.js";

export type Evidence = { kind: "concise-evidence" } | { kind: "psa-token"; message: CoseMessage };

/** The older form of the call in formats.ts, which `inspect` still makes. */
export function readEvidence(document: Document, file: string, options: ReadOptions): Evidence | undefined {
  const evidence = read({ file, bytes: document.bytes, document }, options);
  if (!evidence) return undefined;
  const { message } = evidence.format.inspect(evidence.parsed);
  return message ? { kind: "psa-token", message } : { kind: "concise-evidence" };
}
