import { enumeration } from "../../schema/enumeration.js";
import { defaulted, optional, required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { text } from "../../schema/scalars.js";
import type { Infer } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { entity } from "../common/entity.js";
import { idToDerive, ownTagIdentity, tagId } from "../common/tag-id.js";
import { triples } from "./triples.js";

const role = enumeration({ tagCreator: 0, creator: 1, maintainer: 2 }, { aliases: { "tag-creator": 0 } });

const linkedTag = map({
  target: required(0, tagId),
  // cocli takes a link without a relation for "supplements".
  rel: defaulted(1, enumeration({ supplements: 0, replaces: 1 }), () => 0),
});

/** concise-mid-tag */
export const comid = titled(
  "CoMID",
  "Reference values, endorsements and keys of hardware and firmware.",
  map(
    {
      lang: optional(0, text, { about: "A language tag, such as en-GB." }),
      "tag-identity": defaulted(1, ownTagIdentity, () => ({ id: idToDerive })),
      entities: optional(2, list(entity("CoMID entity", role)), { omitEmpty: true }),
      "linked-tags": optional(3, list(linkedTag)),
      triples: required(4, triples),
    },
    { socket: "comid" },
  ),
);
export type Comid = Infer<typeof comid>;
