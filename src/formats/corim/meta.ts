import { optional, required } from "../../schema/fields.js";
import { map } from "../../schema/map.js";
import type { Infer } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { entityName } from "../common/entity.js";
import { uri } from "../common/uri.js";
import { signatureValidity } from "../common/validity.js";

/** corim-signer-map */
const signer = map({ name: required(0, entityName), uri: optional(1, uri) }, { extensible: true });

/** corim-meta-map, for a template whose not-after may count from the time of signing. */
export const metaSignedAt = (signedAt?: Date) =>
  titled(
    "meta",
    "Who signs a CoRIM, and how long the signature holds.",
    map({
      signer: required(0, signer),
      validity: optional(1, signatureValidity(signedAt)),
    }),
  );
export const meta = metaSignedAt();
export type Meta = Infer<typeof meta>;
