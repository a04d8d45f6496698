import { encode } from "../../cbor/encode.js";
import { CborReader } from "../../cbor/reader.js";
import { scan } from "../../cbor/scan.js";
import { Major } from "../../cbor/value.js";
import { scratchContext } from "../../schema/context.js";
import { type Coswid, coswidWithoutRules } from "../coswid/coswid.js";
import type { ReadOptions, ReadTag } from "../tags.js";

/**
 * The options for reading uSWID tags. python-uswid leaves out a tag-version of 0, and writes evidence beside a payload.
 */
export const uswidConventions: Pick<ReadOptions, "uswid" | "tolerates"> = {
  uswid: true,
  tolerates: (code, field) => code === "missing-key" || (code === "invalid-value" && field === "evidence"),
};

/** Encodes a tag again as RFC 9393 has it, if it was read from uSWID's own forms. Its findings keep their positions. */
export function inStandardForm(tag: ReadTag): ReadTag {
  const { reshaped, options } = tag.context;
  const reader = new CborReader(tag.bytes);
  if (tag.kind !== "coswid" || reader.major !== Major.map) return tag;
  const model = tag.model as Coswid;
  const lacksVersion = options.uswid && model["tag-version"] === undefined;
  if (!reshaped && !lacksVersion) return tag;
  // Writing the model would hide that a key was given twice.
  if (scan(reader).flaws.some(({ code }) => code === "duplicate-key")) return tag;
  const whole = { ...model, "tag-version": model["tag-version"] ?? 0 };
  const bytes = encode(coswidWithoutRules.write(whole, scratchContext()));
  return { ...tag, model: whole, bytes, deterministic: false };
}
