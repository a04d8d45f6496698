import { CborReader } from "../cbor/reader.js";
import { scan } from "../cbor/scan.js";
import { Major } from "../cbor/value.js";
import { toHex } from "../core/bytes.js";
import { looksLikeCbor } from "../formats/cbor-start.js";
import { type Document, describeDocument } from "../formats/document.js";
import { valuesByKey } from "../formats/kinds.js";
import { describeOtherFile } from "../formats/other-file.js";
import { payloadOf } from "./cose-payload.js";
import { describeImaLog } from "./event-log/ima.js";
import type { EvidenceInput } from "./format.js";

/** Evidence that is known by its CBOR tag, but that no format reads. */
const byTag: Record<number, string> = {
  17: "a COSE_Mac0 message, whose secret key no CoRIM holds",
  61: "a CWT in tag 61, which a PSA token does not have",
  570: "an SPDM table of contents",
};

export function describeUnsupported({ bytes, document }: EvidenceInput): string {
  if (!document) return describeOtherFile(bytes);
  return byTag[document.reader.tag ?? -1] ?? describeDocument(document);
}

/**
 * Names a file that corimkit recognises but cannot appraise. CBOR is named only once it has been opened as `document`.
 */
export function nameOfUnsupported({
  bytes,
  document,
}: EvidenceInput): { kind: string; description: string } | undefined {
  const [reader, isNitro] = [new CborReader(bytes), isNitroDocument(bytes)];
  // Tools put bytes of their own around a Nitro document, which then cannot be opened.
  if (!document && looksLikeCbor(reader) && !(isNitro && scan(reader).fatal)) return undefined;
  if (isNitro) return { kind: "nitro", description: "an AWS Nitro attestation document" };
  if (document && [document, payloadOf(document)].some(isCoservResult))
    return { kind: "coserv", description: "a CoSERV result set" };
  const description = document ? undefined : describeImaLog(bytes);
  return description === undefined ? undefined : { kind: "ima-log", description };
}

/** COSE_Sign1 with ES384, whose payload starts with the key "module_id". Some tools put a few bytes before it. */
function isNitroDocument(bytes: Uint8Array): boolean {
  const head = toHex(bytes.subarray(0, 48));
  return /^(?:..){0,16}8444a1013822a0(?:..){2,6}696d6f64756c655f6964/.test(head);
}

/** A profile, a query, and results with an expiry. */
function isCoservResult(document: Document | undefined): boolean {
  if (document?.reader.major !== Major.map || document.tagged) return false;
  const values = valuesByKey(document.reader);
  const [query, results] = [values.get(1), values.get(2)];
  return (
    values.size === 3 &&
    values.has(0) &&
    query?.major === Major.map &&
    results?.major === Major.map &&
    valuesByKey(results).has(10)
  );
}
