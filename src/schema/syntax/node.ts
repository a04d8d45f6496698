import { type Integer, toInteger } from "../../cbor/value.js";
import { oddSpaceAtKey } from "./odd-spaces.js";

// A template is plain data as JSON.parse gives it, plus bigint and PlainScalar.
// Where YAML has a key or a dash with nothing after it, the value is undefined.

/** A YAML scalar without quotes. The declaration decides its type, so `1.10` can be the text "1.10". */
export class PlainScalar {
  constructor(readonly text: string) {}
}

export function isMapping(node: unknown): node is Record<string, unknown> {
  return typeof node === "object" && node !== null && !Array.isArray(node) && !(node instanceof PlainScalar);
}

export function textOf(node: unknown): string | undefined {
  return typeof node === "string" ? node : node instanceof PlainScalar ? node.text : undefined;
}

export function integerOf(node: unknown): Integer | undefined {
  if (typeof node === "number") return Number.isSafeInteger(node) ? node + 0 : undefined;
  if (typeof node === "bigint") return toInteger(node);
  const integer = node instanceof PlainScalar && /^(?:[-+]?\d+|0x[\da-fA-F]+|0o[0-7]+)$/.test(node.text);
  return integer ? toInteger(BigInt(node.text)) : undefined;
}

export function booleanOf(node: unknown): boolean | undefined {
  if (typeof node === "boolean") return node;
  const word = node instanceof PlainScalar ? node.text.toLowerCase() : "";
  return word === "true" ? true : word === "false" ? false : undefined;
}

/** What a node is, in words for a message. Text is not repeated: the file might hold a secret. */
export function describeNode(node: unknown): string {
  if (node == null) return "nothing";
  if (node instanceof PlainScalar && /^[-+]?[\d.]{1,24}$/.test(node.text)) return `the number ${node.text}`;
  if (Array.isArray(node)) return "a list";
  if (isMapping(node)) return "a mapping";
  if (typeof node === "boolean") return String(node);
  const text = textOf(node);
  if (text === undefined) return `the number ${node}`;
  const space = oddSpaceAtKey(text);
  return space ? `text with ${space.name} in it; type a plain space in its place` : "text";
}

/** Whether a node is text only because it has quotes. `read` takes the value that it would be without them. */
export function isQuoted(node: unknown, read: (node: unknown) => unknown): node is string {
  return typeof node === "string" && node.length <= 24 && read(new PlainScalar(node)) !== undefined;
}
