// Changes to a COSE message that leave every signed byte as it is.
import { encode } from "../../cbor/encode.js";
import type { CborReader } from "../../cbor/reader.js";
import { type CborValue, Tagged } from "../../cbor/value.js";
import type { Document } from "../../formats/document.js";
import { CTT_LABEL } from "../timestamp/cose.js";

type MessageFields = [
  header: CborReader,
  unprotected: CborReader,
  payload: CborReader,
  signatures: CborReader,
];

/** The message with this time-stamp token in place of any that it has, and with `signer` after its own. */
export function rewriteMessage(
  { reader, wrappers }: Document,
  { token, signer }: { token?: Uint8Array; signer?: CborValue },
): Uint8Array {
  const [header, unprotected, payload, signatures] = reader.children(4) as MessageFields;
  const items = unprotected.children();
  const entries = new Map<CborValue, CborValue>();
  for (let index = 0; index < items.length; index += 2) {
    const [label, value] = items.slice(index, index + 2) as [CborReader, CborReader];
    if (label.fork().value() !== CTT_LABEL) entries.set(label.encoded(), value.encoded());
  }
  if (token) entries.set(CTT_LABEL, token);
  const last = signer
    ? [...signatures.children().map((item) => item.encoded()), signer]
    : signatures.encoded();
  const message: CborValue = [header.encoded(), entries, payload.encoded(), last];
  return encode(wrappers.reduceRight<CborValue>((inner, tag) => new Tagged(tag, inner), message));
}
