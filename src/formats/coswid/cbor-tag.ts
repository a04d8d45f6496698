import { encode } from "../../cbor/encode.js";
import { CborReader } from "../../cbor/reader.js";
import { Encoded, Tagged } from "../../cbor/value.js";
import { COSWID_TAG } from "../document.js";

export interface CoswidTagOption {
  /** Wraps the result in CBOR tag 1398229316, so that its first bytes identify it as a CoSWID (RFC 9393, section 8). */
  tagged?: boolean;
}

/** tagged-coswid, of a signed or an unsigned CoSWID. */
export function withCoswidTag(bytes: Uint8Array): Uint8Array {
  return new CborReader(bytes).tag === COSWID_TAG
    ? bytes
    : encode(new Tagged(COSWID_TAG, new Encoded(bytes)));
}
