import { describeOtherFile } from "../formats/armour.js";
import { describeDocument } from "../formats/document.js";
import type { EvidenceInput } from "./format.js";

/** Evidence that is known by its CBOR tag, but that no format reads. */
const byTag: Record<number, string> = {
  17: "a COSE_Mac0 message, whose secret key no CoRIM holds",
  61: "a CWT in tag 61, which a PSA token does not have",
  399: "an Arm CCA token",
  570: "an SPDM table of contents",
};

export function describeUnsupported({ bytes, document }: EvidenceInput): string {
  if (!document) return describeOtherFile(bytes);
  return byTag[document.reader.tag ?? -1] ?? describeDocument(document);
}

/** Evidence, or a verifier's input, that is only named. */
export function nameOfUnsupported(_input: EvidenceInput): { kind: string; description: string } | undefined {
  return undefined;
}
