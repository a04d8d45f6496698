import type { Feature } from "../../schema/dialect.js";
import { defaulted, required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { usesWhen } from "../../schema/rules.js";
import type { Infer } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { idToDerive, ownTagIdentity, tagIdentity } from "../common/tag-id.js";
import { validity } from "../common/validity.js";

export const tagList: Feature = { name: "CoTL" };

/** concise-tl-tag */
export const cotl = titled(
  "CoTL",
  "The tags that are active together, and for how long.",
  usesWhen(
    map({
      "tag-identity": defaulted(0, ownTagIdentity, () => ({ id: idToDerive })),
      "tags-list": required(1, list(tagIdentity)),
      validity: required(2, validity, { aliases: ["tl-validity"] }),
    }),
    tagList,
    () => true,
  ),
);
export type Cotl = Infer<typeof cotl>;
