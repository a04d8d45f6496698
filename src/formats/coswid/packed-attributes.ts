import { encode } from "../../cbor/encode.js";
import { CborReader } from "../../cbor/reader.js";
import { type CborMap, Encoded } from "../../cbor/value.js";
import type { Extension } from "../../schema/extensions.js";
import type { Schema } from "../../schema/schema.js";
import { asPart, extensionsOf } from "./parts.js";

// fwupd refuses a whole file if one map key or one version scheme is text, but it skips unknown integer keys up to 255.
// So in uSWID, corimkit packs such entries into one list of names and values, under the key 255.

export const PACKED_KEY = 255;
export const PACKED_SCHEME = "version-scheme";

/** A packed entry whose name starts with this means nothing. It only pads a tag to the size of its section. */
const PADDING = "#padding";

/** Pads a tag to exactly `size` bytes. Returns undefined if there is no room for the padding entry. */
export function paddedTo(size: number, bytes: Uint8Array): Uint8Array | undefined {
  const tag = new CborReader(bytes).value();
  const packed = tag instanceof Map ? (tag.get(PACKED_KEY) ?? []) : undefined;
  if (!(tag instanceof Map) || !Array.isArray(packed)) return undefined;
  const padded = (name: string, blanks: number): Uint8Array =>
    encode(tag.set(PACKED_KEY, [...packed, name, " ".repeat(blanks)]));
  const missing = size - padded(PADDING, 0).length;
  // The CBOR head of the blanks grows by up to four bytes. Dots in the name make up for the bytes that it does not
  // need.
  const blanks = Math.max(0, missing - 4);
  return missing < 0
    ? undefined
    : padded(PADDING + ".".repeat(size - padded(PADDING, blanks).length), blanks);
}

/** Packs the entries of a map whose key and value are both text. Returns whether it packed any. */
export function packAttributes(map: CborMap): boolean {
  const entries = [...map].filter((entry): entry is [string, string] =>
    entry.every((item) => typeof item === "string"),
  );
  if (entries.length === 0 || map.has(PACKED_KEY)) return false;
  for (const [name] of entries) map.delete(name);
  map.set(PACKED_KEY, entries.flat());
  return true;
}

export function withPackedAttributes<S extends Schema<object>>(tag: S): S {
  return {
    ...tag,
    read(reader, context) {
      const model = tag.read(reader, context);
      if (context.options.uswid && unpackAll(model, true)) context.reshaped = true;
      return model;
    },
  };
}

/** Unpacks the packed entries at every level of a model. Returns whether there were any. */
function unpackAll(value: unknown, isTag = false): boolean {
  const part = value instanceof Uint8Array ? undefined : asPart(value);
  if (!part) return false;
  const inside = Object.values(part).map((item) => unpackAll(item));
  return unpack(part, isTag) || inside.includes(true);
}

function unpack(part: Record<string, unknown>, isTag: boolean): boolean {
  const extensions = extensionsOf(part);
  const keys = extensions.map(({ key }) => new CborReader(key.bytes).value());
  const packed = extensions[keys.indexOf(PACKED_KEY)];
  const texts = packed && new CborReader(packed.value.bytes).value();
  if (!Array.isArray(texts) || texts.length % 2 !== 0 || texts.some((text) => typeof text !== "string"))
    return false;
  const entries = new Map(
    texts.flatMap((name, at) => (at % 2 ? [] : [[name, texts[at + 1] as string] as const])),
  );
  if (entries.size * 2 < texts.length || keys.some((key) => entries.has(key))) return false;
  for (const name of entries.keys()) if (isTag && String(name).startsWith(PADDING)) entries.delete(name);
  if (isTag && part[PACKED_SCHEME] === undefined && entries.has(PACKED_SCHEME)) {
    part[PACKED_SCHEME] = entries.get(PACKED_SCHEME);
    entries.delete(PACKED_SCHEME);
  }
  const all = extensions
    .filter((extension) => extension !== packed)
    .concat(
      Array.from(
        entries,
        ([key, value]): Extension => ({ key: new Encoded(encode(key)), value: new Encoded(encode(value)) }),
      ),
    );
  if (all.length > 0) part.extensions = all;
  else delete part.extensions;
  return true;
}
