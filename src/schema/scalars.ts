import { type Integer, Major } from "../cbor/value.js";
import { fromBase64, toBase64 } from "../core/bytes.js";
import { quote } from "../core/printable.js";
import { parseValue, printEscaped } from "./item.js";
import { checked } from "./rules.js";
import type { Schema } from "./schema.js";
import { booleanOf, integerOf, textOf } from "./syntax/node.js";

function same<T>(value: T): T {
  return value;
}

export const text: Schema<string> = {
  read: (reader, context) => (reader.major === Major.text ? reader.text() : context.mismatch(reader, "text")),
  write: same,
  parse(node, context) {
    const value = textOf(node);
    if (value === undefined) return context.wrongType(node, "text, in quotes");
    return value.isWellFormed()
      ? value
      : context.reject("invalid-value", "the text has half of a surrogate pair; complete the \\u escape");
  },
  print: same,
};

function integer(expected: string, least: bigint): Schema<Integer> {
  return {
    read: (reader, context) =>
      reader.major === Major.uint || (least < 0 && reader.atInteger)
        ? reader.integer()
        : context.mismatch(reader, expected),
    write: same,
    parse(node, context) {
      const value = integerOf(node);
      if (value === undefined) return context.wrongType(node, expected);
      if ((typeof value === "number" && value >= 0) || (value >= least && value < 1n << 64n)) return value;
      return context.reject("invalid-value", `expected ${expected} that fits in 64 bits, found ${value}`);
    },
    print: same,
  };
}

export const uint: Schema<Integer> = integer("a whole number from 0 up", 0n);
export const int: Schema<Integer> = integer("a whole number", -(1n << 64n));

export const bool: Schema<boolean> = {
  read: (reader, context) =>
    reader.initial === 0xf4 || reader.initial === 0xf5
      ? reader.enter() === 21
      : context.mismatch(reader, "true or false"),
  write: same,
  parse: (node, context) => booleanOf(node) ?? context.wrongType(node, "true or false"),
  print: same,
};

/** Base64 in templates. */
export const bytes: Schema<Uint8Array> = {
  read: (reader, context) =>
    reader.major === Major.bytes ? reader.bytes() : context.mismatch(reader, "bytes"),
  write: same,
  parse(node, context) {
    // Go's JSON decoder takes a list of byte values too, so cocli's templates may have one.
    const octets = Array.isArray(node) ? node.map((item) => Number(integerOf(item))) : undefined;
    if (octets?.every((octet) => octet >= 0 && octet < 256)) return Uint8Array.from(octets);
    const value = textOf(node);
    if (value === undefined) return context.wrongType(node, "base64 text");
    return (
      fromBase64(value) ??
      context.reject("invalid-value", "this is not base64; look for a lost or stray character")
    );
  },
  print: toBase64,
};

/** `bytes .size` */
export function sized(
  schema: Schema<Uint8Array>,
  expected: string,
  fits: (size: number) => boolean,
): Schema<Uint8Array> {
  return checked(schema, ({ length }, context) => {
    if (!fits(length)) context.error("wrong-length", `needs ${expected} bytes, found ${length}`);
  });
}

/** Bytes with a spelling of their own. `format` gives nothing for bytes that it cannot spell. */
export function spelledBytes(
  example: string,
  parse: (spelling: string) => Uint8Array | undefined,
  format: (value: Uint8Array) => string | undefined,
): Schema<Uint8Array> {
  return {
    ...bytes,
    parse(node, context) {
      const spelling = textOf(node);
      if (spelling === undefined) return context.wrongType(node, example);
      return parse(spelling) ?? context.reject("invalid-value", `${quote(spelling)} is not ${example}`);
    },
    print: (value) => format(value) ?? printEscaped(value),
  };
}

export function nullable<T>(schema: Schema<T>): Schema<T | null> {
  return {
    read: (reader, context) =>
      reader.initial === 0xf6 ? (reader.value() as null) : schema.read(reader, context),
    write: (value, context) => (value === null ? null : schema.write(value, context)),
    parse: (node, context) => (node === null ? null : parseValue(schema, node, context)),
    print: (value) => (value === null ? null : schema.print(value)),
  };
}
