import type { AppraisedEvidence, TriplePlace } from "../appraise/appraisal.js";
import { evidenceFormats } from "../evidence/formats.js";
import { quoted } from "./terminal.js";

const signatureWords: Record<AppraisedEvidence["signature"], string> = {
  none: "not signed",
  verified: "whose signature holds",
  invalid: "which is not authentic",
  "no-key": "for whose signature no key or root is trusted",
};

export function describePlace({ file, path }: TriplePlace): string {
  return path ? `${quoted(file)}, ${path}` : quoted(file);
}

/** What the evidence is, and what is known of where it came from. */
export function describeEvidence({ kind, signature, key, anchor, unverified }: AppraisedEvidence): string {
  const description = evidenceFormats.find(({ name }) => name === kind)?.description ?? kind;
  if (unverified) return `${description}, NOT VERIFIED: its values were taken as they are`;
  const under = key ? ` under the key in ${describePlace(key)}` : anchor ? ` under ${quoted(anchor)}` : "";
  return `${description}, ${signatureWords[signature]}${under}`;
}
