import type { Integer } from "../../cbor/value.js";

export interface Digest {
  algorithm: Integer | string;
  value: Uint8Array;
}
