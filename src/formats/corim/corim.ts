import type { Feature } from "../../schema/dialect.js";
import { enumeration } from "../../schema/enumeration.js";
import { defaulted, optional, required } from "../../schema/fields.js";
import { anyNumberOf, list, oneOrList } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { checked, usesWhen } from "../../schema/rules.js";
import type { Infer } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { digest, isOneDigest } from "../common/digest.js";
import { entity } from "../common/entity.js";
import { idToDerive, tagId } from "../common/tag-id.js";
import { uri } from "../common/uri.js";
import { validity } from "../common/validity.js";
import { embeddedTag } from "./embedded-tag.js";
import { profile, soleProfile } from "./profile.js";

export const CORIM_TAG = 501;

const roles = { manifestCreator: 1, manifestSigner: 2 };
const role = enumeration(roles, { aliases: { "manifest-creator": 1, "manifest-signer": 2 } });

const entities = checked(list(entity("CoRIM entity", role)), (values, context) => {
  if (values.filter((value) => value.roles.includes(roles.manifestSigner)).length > 1) {
    context.error(
      "invalid-value",
      'only one entity may have the role "manifestSigner"; take it from the others',
    );
  }
});

export const hrefList: Feature = { name: "href as a list" };
export const thumbprintList: Feature = { name: "thumbprint as a list" };

/** corim-locator-map */
const locator = titled(
  "locator",
  "Where another CoRIM is. corimkit never fetches it.",
  map({
    href: required(0, usesWhen(oneOrList(uri), hrefList, Array.isArray)),
    thumbprint: optional(1, usesWhen(oneOrList(digest, isOneDigest), thumbprintList, Array.isArray)),
  }),
);

/**
 * corim-map. `tags` may be empty here, since a template's tags usually come from other files. That is checked later.
 */
export const corim = titled(
  "CoRIM",
  "The manifest around the tags.",
  map(
    {
      "corim-id": defaulted(0, tagId, () => idToDerive, { about: "Derived from the content unless given." }),
      tags: defaulted(1, anyNumberOf(embeddedTag), () => [], {
        about: "These come before the tags that flags or a release file name.",
      }),
      "dependent-rims": optional(2, list(locator)),
      profile: optional(3, soleProfile(profile)),
      validity: optional(4, validity),
      entities: optional(5, entities, { omitEmpty: true }),
    },
    { socket: "corim" },
  ),
);
export type Corim = Infer<typeof corim>;
