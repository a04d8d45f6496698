import { Major } from "../cbor/value.js";
import { looksLikeCbor } from "../formats/cbor-start.js";
import { type Document, identify } from "../formats/document.js";
import { scratchContext } from "../schema/context.js";

/** The payload of a COSE message, with or without its tag, if that payload is CBOR. Nothing is checked or reported. */
export function payloadOf({ kind = "cose", contradictory, reader, depth }: Document): Document | undefined {
  const parts = kind === "cose" && !contradictory && reader.major === Major.array ? reader.children(5) : [];
  const payload = parts.length === 4 && parts[2]?.major === Major.bytes ? parts[2].embedded() : undefined;
  return payload && looksLikeCbor(payload) ? identify(payload, scratchContext(), depth + 1) : undefined;
}
