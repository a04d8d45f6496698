import { required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { tagIdentity } from "../common/tag-id.js";
import { validity } from "../common/validity.js";

/** concise-tl-tag */
export const cotl = map({
  "tag-identity": required(0, tagIdentity),
  "tags-list": required(1, list(tagIdentity)),
  validity: required(2, validity),
});
