import type { CborReader } from "../../../cbor/reader.js";
import { Major } from "../../../cbor/value.js";
import type { Form } from "../../../schema/dialect.js";
import { classId, environmentClass } from "../../comid/environment.js";
import { measuredElement, measurement } from "../../comid/measurement.js";
import { respelledForm, tagged, VERAISON } from "../../generations/early-form.js";

/** What is inside the tag that comes next, or the item itself if it has none. */
function untagged(reader: CborReader): CborReader {
  if (reader.major === Major.tag) reader.enter();
  return reader;
}

const implementationIdAt551 = respelledForm(environmentClass.fields.id, {
  name: "a PSA implementation id with tag 551",
  origin: VERAISON,
  recognise: (reader) => reader.tag === 551 && untagged(reader).major === Major.bytes,
  usual: (item) => tagged(classId.types["psa.impl-id"], untagged(item).encoded()),
});

const refvalIdAt600 = respelledForm(measurement.fields.key, {
  name: "a PSA reference value id with tag 600",
  origin: VERAISON,
  recognise: (reader) => reader.tag === 600 && untagged(reader).major === Major.map,
  usual: (item) => tagged(measuredElement.types["psa.refval-id"], untagged(item).encoded()),
});

/** The tag numbers that Veraison used for these types before the profiles of 2021 settled on theirs. */
export const armEarlyForms: readonly Form[] = [implementationIdAt551, refvalIdAt600];
