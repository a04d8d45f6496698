import { defaulted, required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import type { Infer } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { idToDerive, ownTagIdentity, tagIdentity } from "../common/tag-id.js";
import { validity } from "../common/validity.js";

/** concise-tl-tag */
export const cotl = titled(
  "CoTL",
  "The tags that are active together, and for how long.",
  map({
    "tag-identity": defaulted(0, ownTagIdentity, () => ({ id: idToDerive })),
    "tags-list": required(1, list(tagIdentity)),
    validity: required(2, validity, { aliases: ["tl-validity"] }),
  }),
);
export type Cotl = Infer<typeof cotl>;
