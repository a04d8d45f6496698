import { optional } from "../../schema/fields.js";
import { map } from "../../schema/map.js";
import { checked, nonEmpty } from "../../schema/rules.js";
import { bytes, int, sized, text, uint } from "../../schema/scalars.js";
import type { Schema } from "../../schema/schema.js";
import { alternative, typeChoice } from "../../schema/type-choice.js";
import { oid } from "../common/oid.js";
import { uuid } from "../common/uuid.js";
import { identifyingKeyTypes, orKeyFile } from "./crypto-key.js";

export const ueid: Schema<Uint8Array> = sized(bytes, "7 to 33", (size) => size >= 7 && size <= 33);

export const classId = typeChoice({
  oid: alternative(111, oid),
  uuid: alternative(37, uuid),
  bytes: alternative(560, bytes),
  int: alternative(551, int),
  "psa.impl-id": alternative(
    600,
    sized(bytes, "32", (size) => size === 32),
  ),
});

/** class-map */
const environmentClass = checked(
  nonEmpty(
    map({
      id: optional(0, classId),
      vendor: optional(1, text),
      model: optional(2, text),
      layer: optional(3, uint),
      index: optional(4, uint),
    }),
  ),
  ({ vendor, model }, context) => {
    if (model !== undefined && vendor === undefined) {
      context.warning("model-without-vendor", 'the draft wants a vendor beside a model; add "vendor"');
    }
  },
);

export const instanceId = orKeyFile(
  typeChoice({
    ueid: alternative(550, ueid),
    uuid: alternative(37, uuid),
    ...identifyingKeyTypes,
  }),
);

export const groupId = typeChoice({
  uuid: alternative(37, uuid),
  bytes: alternative(560, bytes),
});

/** environment-map */
export const environment = nonEmpty(
  map({
    class: optional(0, environmentClass),
    instance: optional(1, instanceId),
    group: optional(2, groupId),
  }),
);
