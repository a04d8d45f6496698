import type { CborMap, Encoded } from "../cbor/value.js";
import { compile, notationOf } from "./item.js";
import type { Json, Parser } from "./schema.js";
import { scalar } from "./shape.js";
import { isMapping } from "./syntax/node.js";

/** An entry of a map that its declaration does not know. */
export interface Extension {
  readonly key: Encoded;
  readonly value: Encoded;
}

/** `extensions` in a template. */
export const extensionsParser: Parser<Extension[]> = {
  shape: scalar(
    "extensions",
    "Further entries of the map, with both keys and values in CBOR diagnostic notation.",
    {
      type: "object",
      additionalProperties: { anyOf: ["string", "integer", "boolean", "null"].map((type) => ({ type })) },
    },
  ),
  parse(node, context) {
    if (!isMapping(node)) {
      return context.wrongType(node, "a mapping of keys to values in diagnostic notation");
    }
    const extensions = new Map<string, Extension>();
    for (const name in node) {
      context.path.push(name);
      const [key, value] = [compile(name, context), compile(node[name], context)];
      const notation = key ? notationOf(key) : name;
      if (extensions.has(notation)) {
        context.reject("duplicate-key", `key ${notation} is given twice; keep one`);
      } else if (key && value) extensions.set(notation, { key, value });
      context.path.pop();
    }
    return [...extensions.values()];
  },
};

export function writeExtensions(extensions: readonly Extension[], map: CborMap): void {
  for (const { key, value } of extensions) map.set(key, value);
}

export function printExtensions(extensions: readonly Extension[]): Json {
  const printed: Record<string, Json> = {};
  for (const [index, { key, value }] of extensions.entries()) {
    const notation = notationOf(key);
    // A comment keeps a duplicate key from hiding the first one.
    printed[notation in printed ? `${notation} / duplicate ${index} /` : notation] = notationOf(value);
  }
  return printed;
}
