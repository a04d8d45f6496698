import type { Integer } from "../../cbor/value.js";
import { optional, required, setting } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { settings } from "../../schema/mapping.js";
import { checked } from "../../schema/rules.js";
import { text } from "../../schema/scalars.js";
import type { Schema } from "../../schema/schema.js";
import { either, titled } from "../../schema/shape.js";
import { isMapping, textOf } from "../../schema/syntax/node.js";
import { uri } from "./uri.js";

/** $entity-name-type-choice. Text is its only type, but cocli also takes it as `{type: string, value}`. */
export const entityName: Schema<string> = titled(
  "name",
  "Text, which cocli also takes as {type: string, value: …}.",
  checked<Schema<string>>(
    {
      ...text,
      shape: either(text, settings({ type: setting(text), value: setting(text) })),
      parse(node, context) {
        const wrapped = isMapping(node) && textOf(node.type) === "string" && Object.keys(node).length === 2;
        return text.parse(wrapped ? (node.value ?? null) : node, context);
      },
    },
    (name, context) => {
      if (name === "") context.warning("empty", "the name is empty; give one");
    },
  ),
);

export interface Entity {
  name: string;
  regid?: string;
  roles: (Integer | string)[];
}

/** entity-map, for the roles of a CoMID or of a CoRIM. */
export function entity(title: string, role: Schema<Integer | string>): Schema<Entity> {
  return titled(
    title,
    "An organisation, and its part in this document.",
    map(
      {
        name: required(0, entityName),
        regid: optional(1, uri),
        roles: required(2, list(role)),
      },
      { socket: "entity" },
    ),
  );
}
