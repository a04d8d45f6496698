import { type Embeds, notation } from "../../cbor/notation.js";
import type { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import { CORIM_TAG } from "../../formats/corim/corim.js";
import { tagKindOf } from "../../formats/corim/embedded-tag.js";
import { COSE_SIGN_TAG, COSE_SIGN1_TAG, COSWID_TAG } from "../../formats/document.js";

const ENCODED_CBOR_TAG = 24;

/** Bytes are shown as embedded CBOR only where the formats put CBOR, since a digest can look like CBOR by chance. */
const embeds: Embeds = (content, tags) => {
  const nearest = tags.at(-1);
  if (nearest === COSE_SIGN1_TAG || nearest === COSE_SIGN_TAG) {
    return content.major === Major.map || content.major === Major.tag;
  }
  return (
    tagKindOf(content.tag) !== undefined ||
    content.tag === CORIM_TAG ||
    ((nearest === ENCODED_CBOR_TAG || nearest === COSWID_TAG || tagKindOf(nearest) !== undefined) &&
      content.major >= Major.array &&
      content.major <= Major.tag)
  );
};

export function diagnosticOf(reader: CborReader): string {
  return notation(reader.fork(), embeds);
}
