import { diagnose, NotationError } from "../cbor/diagnostic.js";
import { encode } from "../cbor/encode.js";
import { CborReader } from "../cbor/reader.js";
import { scan } from "../cbor/scan.js";
import { type CborValue, Encoded } from "../cbor/value.js";
import { watchMemory } from "../core/memory.js";
import { CompilerNeeded, type Context, unusable } from "./context.js";
import type { Json, Parser, Schema, Step } from "./schema.js";
import { isMapping, textOf } from "./syntax/node.js";

// Containers reach their items through these, which keep the path and handle `{cbor: …}`.

export function readItem<T>(schema: Schema<T>, step: Step, reader: CborReader, context: Context): T {
  context.path.push(step);
  watchMemory(context.options.file);
  context.offset = reader.offset;
  context.onItem?.(context.path, reader.offset);
  const value = schema.read(reader, context);
  context.path.pop();
  return value;
}

export function writeItem<T>(schema: Schema<T>, step: Step, value: T, context: Context): CborValue {
  if (value instanceof Encoded) return value;
  context.path.push(step);
  const written = schema.write(value, context);
  context.path.pop();
  return written;
}

export function parseItem<T>(
  parser: Pick<Parser<T>, "parse">,
  step: Step,
  node: unknown,
  context: Context,
): T {
  context.path.push(step);
  watchMemory(context.options.file);
  const value = parseValue(parser, node, context);
  context.path.pop();
  return value;
}

export function writeValue<T>(schema: Schema<T>, value: T, context: Context): CborValue {
  return value instanceof Encoded ? value : schema.write(value, context);
}

export function printItem<T>(schema: Schema<T>, value: T): Json {
  return value instanceof Encoded ? printEscaped(value) : schema.print(value);
}

export function parseValue<T>(parser: Pick<Parser<T>, "parse">, node: unknown, context: Context): T {
  if (!isEscaped(node) || !("read" in parser)) return parser.parse(node, context);
  const item = compile(node.cbor, context);
  if (!item) return unusable as never;
  return context.readingEscaped(() => (parser as Schema<T>).read(new CborReader(item.bytes), context));
}

export function isEscaped(node: unknown): node is { cbor: unknown } {
  if (typeof node !== "object" || (node as { cbor?: unknown } | null)?.cbor === undefined) return false;
  return isMapping(node) && Object.keys(node).length === 1 && !isMapping(node.cbor);
}

/** For a value with no spelling of its own. */
export function printEscaped(value: CborValue): Json {
  return { cbor: notationOf(value) };
}

export function notationOf(value: CborValue): string {
  return diagnose(new CborReader(encode(value)));
}

/** The item that a template gives in diagnostic notation, encoded deterministically. */
export function compile(node: unknown, context: Context): Encoded | undefined {
  const scalar =
    typeof node === "boolean" || typeof node === "bigint" || node === null || Number.isInteger(node);
  const notation = scalar ? String(node) : textOf(node);
  if (notation === undefined) return void context.wrongType(node, "CBOR diagnostic notation, as text");
  // The compiler is slow, and a tag from XML may have plain text like this for each of its files.
  if (/^"[^"\\\p{Cc}\p{Cs}]*"$/u.test(notation)) return new Encoded(encode(notation.slice(1, -1)));
  const { compile: compiler } = context.options;
  if (!compiler) throw new CompilerNeeded();
  let reader: CborReader;
  try {
    reader = new CborReader(compiler(notation));
  } catch (error) {
    if (!(error instanceof NotationError)) throw error;
    if (error.code !== "syntax") return void context.reject(error.code, error.message);
    const fix = `text needs quotes of its own, as in '"text"', and bytes are written h'00ff'`;
    return void context.reject("syntax", `this is not CBOR diagnostic notation; ${fix}`);
  }
  const { fatal, flaws } = scan(reader, context.path.length);
  const flaw = fatal ?? flaws.find(({ code }) => code === "duplicate-key");
  return flaw ? void context.reject(flaw.code, flaw.message) : new Encoded(encode(reader.value()));
}
