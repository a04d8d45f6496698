import type { CborReader } from "../cbor/reader.js";
import { Encoded, Tagged } from "../cbor/value.js";
import { suggestion } from "../core/nearest.js";
import { quote } from "../core/printable.js";
import { type Context, unusable } from "./context.js";

import { optionalSetting, setting } from "./fields.js";
import { parseItem, printEscaped, printItem, writeItem } from "./item.js";
import { settings } from "./mapping.js";
import { refuseType, text } from "./scalars.js";
import type { Infer, Schema } from "./schema.js";
import { anything } from "./shape.js";
import { integerOf, isMapping, isQuoted, textOf } from "./syntax/node.js";

/** One type of a choice. Its mark is its CBOR tag or, if it has no tag, its major type. */
export interface Alternative<T = unknown> {
  readonly mark: number | "integer" | "bytes" | "text" | "array" | "float";
  readonly schema: Schema<T>;
}

type Alternatives = Record<string, Alternative>;

/** A value of one of the types, or `Encoded` for a tag that is none of them. */
export type Chosen<A extends Alternatives> =
  { [K in keyof A]: { type: K; value: Infer<A[K]["schema"]> } }[keyof A] | Encoded;

export interface ChoiceSchema<A extends Alternatives> extends Schema<Chosen<A>> {
  readonly types: { readonly [K in keyof A]: A[K] & { readonly name: string } };
}

export function alternative<T>(mark: Alternative["mark"], schema: Schema<T>): Alternative<T> {
  return { mark, schema };
}

type Option = Alternative & { readonly name: string };
type Choice = { type: string; value: unknown };

const typeAndValue = settings({ type: setting(text), value: optionalSetting(anything) });

const marks = ["integer", "integer", "bytes", "text", "array"];

/** A `$…-type-choice`, written `{type, value}` in templates. A bare type may stand without that wrapper. */
export function typeChoice<A extends Alternatives>(alternatives: A): ChoiceSchema<A> {
  const options: Option[] = Object.entries(alternatives).map(([name, { mark, schema }]) => ({
    name,
    mark,
    schema,
  }));
  const byName = new Map<unknown, Option>(options.map((option) => [option.name, option]));
  const byMark = new Map<unknown, Option>(options.map((option) => [option.mark, option]));
  const names = Object.keys(alternatives);

  function read(reader: CborReader, context: Context): Choice | Encoded {
    const { tag } = reader;
    const option = byMark.get(tag ?? marks[reader.major] ?? (reader.atFloat && "float"));
    if (!option) {
      if (tag === undefined) return context.mismatch(reader, `one of ${names.join(", ")}, with its tag`);
      context.warning("unknown-type", `tag ${tag} is none of ${names.join(", ")}; it is kept as it is`);
      return reader.encoded();
    }
    context.uses(option);
    if (tag !== undefined) reader.enter();
    return { type: option.name, value: option.schema.read(reader, context) };
  }

  function parse(node: unknown, context: Context): Choice {
    if (!isMapping(node)) {
      const bare =
        (integerOf(node) !== undefined && byMark.get("integer")) ||
        (textOf(node) !== undefined && byMark.get("text"));
      if (bare) return { type: bare.name, value: bare.schema.parse(node, context) };
      if (byMark.has("integer") && isQuoted(node, integerOf))
        return refuseType(node, integerOf, "a number", context);
      return context.wrongType(node, `{type, value}, with a type of ${names.join(", ")}`);
    }
    const { faults } = context;
    // The common case skips the general parser of mappings, which a large tag would feel.
    const plain = byName.has(node.type) && node.value != null && Object.keys(node).length === 2;
    const { type, value } = plain ? (node as Choice) : typeAndValue.parse(node, context);
    if (context.faults > faults) return unusable as never;
    const option = byName.get(type);
    if (!option) {
      return context.reject(
        "unknown-type",
        `unknown type ${quote(type)}; ${suggestion(type, names)}`,
        "type",
      );
    }
    if (value === undefined) return context.reject("missing-key", '"value" is missing; add it');
    return { type, value: parseItem(option.schema, "value", value, context) };
  }

  const schema: Schema<Choice | Encoded> = {
    shape: { kind: "choice", options },
    read,
    parse,
    write(choice, context) {
      if (choice instanceof Encoded) return choice;
      const option = byName.get(choice.type) as Option;
      context.uses(option);
      const value = writeItem(option.schema, "value", choice.value, context);
      return typeof option.mark === "number" ? new Tagged(option.mark, value) : value;
    },
    print(choice) {
      if (choice instanceof Encoded) return printEscaped(choice);
      return {
        type: choice.type,
        value: printItem((byName.get(choice.type) as Option).schema, choice.value),
      };
    },
  };
  return { ...schema, types: Object.fromEntries(byName) } as ChoiceSchema<A>;
}
