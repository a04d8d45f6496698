import { optional } from "../../schema/fields.js";
import { map } from "../../schema/map.js";
import { checked, nonEmpty } from "../../schema/rules.js";
import { bytes, int, sized, text, uint } from "../../schema/scalars.js";
import type { Infer, Schema } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { alternative, typeChoice } from "../../schema/type-choice.js";
import { oid } from "../common/oid.js";
import { uuid } from "../common/uuid.js";
import { identifyingKeyTypes, orKeyFile } from "./crypto-key.js";

export const ueid: Schema<Uint8Array> = sized(bytes, "7 to 33", (size) => size >= 7 && size <= 33);

export const classId = titled(
  "class id",
  "int and psa.impl-id are of older generations.",
  typeChoice({
    oid: alternative(111, oid),
    uuid: alternative(37, uuid),
    bytes: alternative(560, bytes),
    int: alternative(551, int),
    "psa.impl-id": alternative(
      600,
      sized(bytes, "32", (size) => size === 32),
    ),
  }),
);

/** class-map */
export const environmentClass = titled(
  "class",
  "What kind of thing an environment is.",
  checked(
    nonEmpty(
      map({
        id: optional(0, classId),
        vendor: optional(1, text),
        model: optional(2, text),
        layer: optional(3, uint, { about: "Its place in a layered boot." }),
        index: optional(4, uint, { about: "Which of several equal ones it is." }),
      }),
    ),
    ({ vendor, model }, context) => {
      if (model !== undefined && vendor === undefined) {
        context.warning("model-without-vendor", 'the draft wants a vendor beside a model; add "vendor"');
      }
    },
  ),
);

export const instanceId = titled(
  "instance",
  "What identifies one device.",
  orKeyFile(
    typeChoice({
      ueid: alternative(550, ueid),
      uuid: alternative(37, uuid),
      ...identifyingKeyTypes,
    }),
  ),
);

export const groupId = typeChoice({
  uuid: alternative(37, uuid),
  bytes: alternative(560, bytes),
});

/** environment-map */
export const environment = titled(
  "environment",
  "What is measured. It needs one of the three.",
  nonEmpty(
    map({
      class: optional(0, environmentClass),
      instance: optional(1, instanceId),
      group: optional(2, groupId),
    }),
  ),
);
export type Environment = Infer<typeof environment>;
