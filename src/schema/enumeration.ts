import { type Integer, Major } from "../cbor/value.js";
import { nearest, suggestion } from "../core/nearest.js";
import { quote } from "../core/printable.js";
import { printEscaped } from "./item.js";
import { int, text } from "./scalars.js";
import type { Parser, Schema } from "./schema.js";
import { integerOf, textOf } from "./syntax/node.js";

export interface EnumerationOptions {
  /** Other names that templates have used. */
  aliases?: Record<string, number>;
  /** The CDDL allows any integer or text besides the named values. */
  open?: boolean;
}

/** Integers that templates call by name. The model is what the CBOR holds. */
export function enumeration(
  codes: Record<string, number>,
  { aliases = {}, open = false }: EnumerationOptions = {},
): Schema<Integer | string> {
  const names = Object.keys(codes);
  const byName = new Map(Object.entries({ ...codes, ...aliases }));
  const byCode = new Map<unknown, string>(Object.entries(codes).map(([name, code]) => [code, name]));
  return {
    shape: { kind: "names", names, aliases: Object.keys(aliases), otherwise: open ? [int, text] : [int] },
    read(reader, context) {
      if (open && reader.major === Major.text) return reader.text();
      const code = int.read(reader, context);
      if (!open && typeof code !== "object" && !byCode.has(code)) {
        context.warning("unknown-type", `${code} is none of ${names.join(", ")}; it is kept as a number`);
      }
      return code;
    },
    write: (value) => value,
    parse(node, context) {
      if (integerOf(node) !== undefined) return int.parse(node, context);
      const name = textOf(node);
      if (name === undefined) return context.wrongType(node, `one of ${names.join(", ")}`);
      const code = byName.get(name);
      if (code !== undefined) return code;
      if (!open) {
        return context.reject("invalid-value", `unknown name ${quote(name)}; ${suggestion(name, names)}`);
      }
      const near = nearest(name, names, 2);
      if (near) context.warning("unknown-type", `${quote(name)} is written as text; did you mean "${near}"?`);
      return text.parse(node, context);
    },
    print: (value) =>
      typeof value === "string" && byName.has(value) ? printEscaped(value) : (byCode.get(value) ?? value),
  };
}

/** A name in a setting, in any case. */
export function oneOf<T extends string>(names: readonly T[]): Parser<T> {
  return {
    shape: { kind: "names", names },
    parse(node, context) {
      const name = text.parse(node, context);
      if (typeof name !== "string") return name;
      return (
        names.find((known) => known.toLowerCase() === name.toLowerCase()) ??
        context.reject("invalid-value", `unknown name ${quote(name)}; use one of ${names.join(", ")}`)
      );
    },
  };
}
