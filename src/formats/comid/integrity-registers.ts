import { type Integer, Major } from "../../cbor/value.js";
import { quote } from "../../core/printable.js";
import type { Context } from "../../schema/context.js";
import { optionalSetting, setting } from "../../schema/fields.js";
import { parseItem, printItem, readItem, writeItem } from "../../schema/item.js";
import { settings } from "../../schema/mapping.js";
import { checked } from "../../schema/rules.js";
import { text, uint } from "../../schema/scalars.js";
import type { Json, Schema } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { isMapping, PlainScalar } from "../../schema/syntax/node.js";
import { type Digest, digests } from "../common/digest.js";

export interface Register {
  readonly id: Integer | string;
  readonly digests: Digest[];
}

const entry = titled(
  "integrity register",
  "One register, under its name.",
  settings({
    "key-type": setting(text, "uint or text."),
    key: optionalSetting(
      text,
      'The id, where it is not the name: register 5 and register "5" cannot both be named 5.',
    ),
    value: setting(digests),
  }),
);

function parseRegister(name: string, node: unknown, context: Context): Register {
  const { faults } = context;
  const { "key-type": type, key = name, value } = entry.parse(node, context);
  if (context.faults > faults) return { id: name, digests: value };
  if (type === "uint") return { id: uint.parse(new PlainScalar(key), context), digests: value };
  if (type === "text") return { id: text.parse(key, context), digests: value };
  return context.reject("invalid-value", `unknown key-type ${quote(type)}; use "uint" or "text"`, "key-type");
}

export const integrityRegisters: Schema<Register[]> = checked<Schema<Register[]>>(
  {
    shape: { kind: "dictionary", item: entry },
    read(reader, context) {
      const keys =
        reader.major === Major.map ? reader.children().filter((_, index) => index % 2 === 0) : undefined;
      if (!keys?.every(({ major }) => major === Major.uint || major === Major.text)) {
        return context.mismatch(reader, "a map from numbers or text to digests");
      }
      const registers: Register[] = [];
      for (let left = reader.enter(); reader.more(left); left--) {
        const id = reader.atInteger ? reader.integer() : reader.text();
        registers.push({ id, digests: readItem(digests, String(id), reader, context) });
      }
      return registers;
    },
    write: (registers, context) =>
      new Map(
        registers.map(({ id, digests: values }) => [id, writeItem(digests, String(id), values, context)]),
      ),
    parse(node, context) {
      if (!isMapping(node)) {
        return context.wrongType(node, "a mapping of register names to {key-type, value}");
      }
      return Object.entries(node).map(([name, register]) =>
        parseItem({ parse: () => parseRegister(name, register, context) }, name, register, context),
      );
    },
    print(registers) {
      const printed: Record<string, Json> = Object.create(null);
      // By name, as cocli prints them.
      const sorted = registers.toSorted((a, b) => (String(a.id) < String(b.id) ? -1 : 1));
      for (const [index, { id, digests: values }] of sorted.entries()) {
        let name = String(id);
        while (name in printed) name += `'${index}`;
        printed[name] = {
          "key-type": typeof id === "string" ? "text" : "uint",
          ...(name !== String(id) && { key: String(id) }),
          value: printItem(digests, values),
        };
      }
      return printed;
    },
  },
  (registers, context) => {
    if (registers.length === 0) context.error("empty", "there are no registers; add one, or leave this out");
    if (new Set(registers.map(({ id }) => id)).size < registers.length) {
      context.error("duplicate-key", "one register is given twice; keep one");
    }
  },
);
