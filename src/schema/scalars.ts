import { encodeFloat } from "../cbor/encode.js";
import { Encoded, type Integer, Major } from "../cbor/value.js";
import { fromBase64, fromHex, toBase64, toHex } from "../core/bytes.js";
import { quote } from "../core/printable.js";
import { printsHex } from "./byte-spelling.js";
import type { Context } from "./context.js";
import { parseValue, printEscaped } from "./item.js";
import { checked } from "./rules.js";
import type { Schema } from "./schema.js";
import { scalar } from "./shape.js";
import { booleanOf, integerOf, isQuoted, PlainScalar, textOf } from "./syntax/node.js";

function same<T>(value: T): T {
  return value;
}

/** Reports a value of the wrong type. If it would be right without its quotes, the message says so. */
export function refuseType(
  node: unknown,
  read: (node: unknown) => unknown,
  expected: string,
  context: Context,
): never {
  if (!isQuoted(node, read)) return context.wrongType(node, expected);
  return context.reject("wrong-type", `expected ${expected}, found text; remove the quotes around "${node}"`);
}

export const text: Schema<string> = {
  shape: scalar("text", "Any Unicode text."),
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

/** Editors take the YAML `1.10` for a number, and should not mark it as wrong. */
export const versionText: Schema<string> = {
  ...text,
  shape: scalar("version text", "Text. In YAML, 1.10 needs no quotes to stay as it is.", {
    anyOf: [{ type: "string" }, { type: "number" }],
  }),
};

function integer(title: string, expected: string, least: bigint): Schema<Integer> {
  return {
    shape: scalar(title, `Up to 64 bits: ${expected}.`, {
      type: "integer",
      ...(least === 0n && { minimum: 0 }),
    }),
    read: (reader, context) =>
      reader.major === Major.uint || (least < 0 && reader.atInteger)
        ? reader.integer()
        : context.mismatch(reader, expected),
    write: same,
    parse(node, context) {
      const value = integerOf(node);
      if (value === undefined) return refuseType(node, integerOf, expected, context);
      if ((typeof value === "number" && value >= 0) || (value >= least && value < 1n << 64n)) return value;
      return context.reject("invalid-value", `expected ${expected} that fits in 64 bits, found ${value}`);
    },
    print: same,
  };
}

export const uint: Schema<Integer> = integer("unsigned integer", "a whole number from 0 up", 0n);
export const int: Schema<Integer> = integer("integer", "a whole number", -(1n << 64n));

/** An integer or a float. A float is printed as `{cbor: …}`, which keeps 1.0 apart from 1. */
export const numeric: Schema<Integer | Encoded> = {
  shape: scalar("number", "A whole number, or one with a fraction.", { type: "number" }),
  read: (reader, context) => (reader.atFloat ? reader.encoded() : int.read(reader, context)),
  write: same,
  parse(node, context) {
    const value = node instanceof PlainScalar ? Number(node.text) : node;
    const fraction = typeof value === "number" && Number.isFinite(value) && !Number.isInteger(value);
    return fraction ? encodeFloat(value) : int.parse(node, context);
  },
  print: (value) => (value instanceof Encoded ? printEscaped(value) : value),
};

export const bool: Schema<boolean> = {
  shape: scalar("boolean", "true or false.", { type: "boolean" }),
  read: (reader, context) =>
    reader.initial === 0xf4 || reader.initial === 0xf5
      ? reader.enter() === 21
      : context.mismatch(reader, "true or false"),
  write: same,
  parse: (node, context) => booleanOf(node) ?? refuseType(node, booleanOf, "true or false", context),
  print: same,
};

/** Hex is valid base64 too. Text of only A, B and C is not taken for hex, since small numbers look so in base64. */
function mayBeHex(value: string): boolean {
  return (
    /^(?:0x)?(?:(?:[\da-f]{2}){4,}|(?:[\dA-F]{2}){4,})$/.test(value.slice(0, 258)) && /[^A-C]/.test(value)
  );
}

/** Base64 in templates. */
export const bytes: Schema<Uint8Array> = {
  shape: scalar("bytes", 'Base64 in either alphabet, or "hex:" and hex digits.', {
    anyOf: [{ type: "string" }, { type: "array", items: { type: "integer", minimum: 0, maximum: 255 } }],
  }),
  read: (reader, context) =>
    reader.major === Major.bytes ? reader.bytes() : context.mismatch(reader, "bytes"),
  write: same,
  parse(node, context) {
    // Go's JSON decoder takes a list of byte values too, so cocli's templates may have one.
    const octets = Array.isArray(node) ? node.map((item) => Number(integerOf(item))) : undefined;
    if (octets?.every((octet) => octet >= 0 && octet < 256)) return Uint8Array.from(octets);
    const value = textOf(node);
    if (value === undefined) return context.wrongType(node, "base64 text");
    if (/^hex:/i.test(value)) {
      return (
        fromHex(value.slice(4).trim()) ??
        context.reject("invalid-value", "this is not hex; look for a lost or stray digit")
      );
    }
    if (mayBeHex(value)) {
      context.warning(
        "invalid-value",
        'this looks like hex, but is read as base64; if it is hex, put "hex:" before it',
      );
    }
    return (
      fromBase64(value) ??
      context.reject("invalid-value", "this is not base64; look for a lost or stray character")
    );
  },
  print(value) {
    const base64 = toBase64(value);
    return printsHex() || mayBeHex(base64) ? `hex:${toHex(value)}` : base64;
  },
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
  title: string,
  example: string,
  parse: (spelling: string) => Uint8Array | undefined,
  format: (value: Uint8Array) => string | undefined,
): Schema<Uint8Array> {
  return {
    ...bytes,
    shape: scalar(title, `Text that spells ${example}.`),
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
    shape: schema.shape,
    read: (reader, context) =>
      reader.initial === 0xf6 ? (reader.value() as null) : schema.read(reader, context),
    write: (value, context) => (value === null ? null : schema.write(value, context)),
    parse: (node, context) => (node === null ? null : parseValue(schema, node, context)),
    print: (value) => (value === null ? null : schema.print(value)),
  };
}
