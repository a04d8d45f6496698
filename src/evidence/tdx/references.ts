import type { Digest } from "../../formats/common/digest.js";
import { ofType } from "../../formats/common/of-type.js";
import { rawValueOfBits } from "../../formats/profiles/intel-comparisons.js";
import { type IntelValues, setOperators } from "../../formats/profiles/intel-fields.js";
import type { Measured } from "../../formats/profiles/profile.js";
import { maskedBytesOf } from "../raw-value.js";
import { rtmrs, type TdxField } from "./quote.js";

// A reference has a field of the quote under that field's name as its key, or without a key, in Intel's terms.

/** The digests that a measurement allows for a field. */
export function digestsFor({ key, values }: Measured, field: TdxField): readonly Digest[] | undefined {
  if (key) return ofType(key, "string") === field ? values.digests : undefined;
  if (field === "MRTD") {
    const { mrtee } = values as IntelValues;
    const set = ofType(mrtee, "digest-expression");
    const allowed =
      set?.["set-operator"] === setOperators.member ? set["set-digest"] : ofType(mrtee, "digest");
    return allowed && [allowed].flat();
  }
  const number = (rtmrs as readonly string[]).indexOf(field);
  return values["integrity-registers"]?.find(({ id }) => number >= 0 && (id === number || id === field))
    ?.digests;
}

/** The bits that a measurement demands of a field. */
export function bitsFor({ key, values }: Measured, field: TdxField): ReturnType<typeof maskedBytesOf> {
  if (key) return ofType(key, "string") === field ? maskedBytesOf(values) : undefined;
  const { attributes } = values as IntelValues;
  return attributes && field === "TDATTRIBUTES"
    ? maskedBytesOf({ "raw-value": rawValueOfBits(attributes) })
    : undefined;
}
