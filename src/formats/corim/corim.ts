import { enumeration } from "../../schema/enumeration.js";
import { defaulted, optional, required } from "../../schema/fields.js";
import { anyNumberOf, list, oneOrList } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import type { Infer } from "../../schema/schema.js";
import { digest, isOneDigest } from "../common/digest.js";
import { entity } from "../common/entity.js";
import { idToDerive, tagId } from "../common/tag-id.js";
import { uri } from "../common/uri.js";
import { validity } from "../common/validity.js";
import { embeddedTag } from "./embedded-tag.js";
import { profile, soleProfile } from "./profile.js";

export const CORIM_TAG = 501;

const role = enumeration(
  { manifestCreator: 1, manifestSigner: 2 },
  { aliases: { "manifest-creator": 1, "manifest-signer": 2 } },
);

/** corim-locator-map */
const locator = map({
  href: required(0, oneOrList(uri)),
  thumbprint: optional(1, oneOrList(digest, isOneDigest)),
});

/** corim-map. A template seldom has tags, so that there is one is checked when they are all together. */
export const corim = map(
  {
    "corim-id": defaulted(0, tagId, () => idToDerive),
    tags: defaulted(1, anyNumberOf(embeddedTag), () => []),
    "dependent-rims": optional(2, list(locator)),
    profile: optional(3, soleProfile(profile)),
    validity: optional(4, validity),
    entities: optional(5, list(entity(role)), { omitEmpty: true }),
  },
  { extensible: true },
);
export type Corim = Infer<typeof corim>;
