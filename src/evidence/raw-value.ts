import type { Measurement } from "../formats/comid/measurement.js";
import { ofType } from "../formats/common/of-type.js";

/** The measurement values that state these bytes as the raw value. */
export function rawValue(value: Uint8Array): Measurement["value"] {
  return { "raw-value": { type: "bytes", value } };
}

/** A reference's raw value, with the bits outside its mask cleared. Without a mask, all bits count. */
export function maskedBytesOf({
  "raw-value": raw,
  "raw-value-mask": beside,
}: Measurement["value"]): { bytes: Uint8Array; mask: Uint8Array } | undefined {
  const masked = ofType(raw, "masked");
  const value = masked?.value ?? ofType(raw, "bytes");
  if (!(value instanceof Uint8Array) || (masked && beside)) return undefined;
  const mask = masked?.mask ?? beside ?? new Uint8Array(value.length).fill(0xff);
  if (!(mask instanceof Uint8Array) || mask.length !== value.length) return undefined;
  return { bytes: Uint8Array.from(value, (octet, index) => octet & (mask[index] as number)), mask };
}
