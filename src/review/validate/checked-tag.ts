import type { Part } from "../../formats/coswid/parts.js";
import type { ReadTag } from "../../formats/tags.js";
import type { XmlElement } from "../../formats/xml/tree.js";

export interface CheckedTag extends ReadTag {
  readonly model: Part;
  /** Its SoftwareIdentity element, if it was read from XML. */
  readonly element: XmlElement | undefined;
}

/** The parts of a tag that the rules of RFC 9393 need. A tag that has not been encoded yet has them too. */
export type TagValues = Pick<CheckedTag, "model" | "context" | "element">;

export type TagType = "primary" | "supplemental" | "corpus" | "patch";

/**
 * RFC 9393, section 3: the first of these flags that is set decides, so the tag of a patch's installer is a corpus
 * tag.
 */
export function typeOf(tag: Part): TagType {
  return (["supplemental", "corpus", "patch"] as const).find((flag) => tag[flag] === true) ?? "primary";
}
