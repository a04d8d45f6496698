import { encode } from "../../cbor/encode.js";
import type { CborReader } from "../../cbor/reader.js";
import { type CborValue, Encoded, Major } from "../../cbor/value.js";
import { toHex } from "../../core/bytes.js";
import { hashAlgorithm } from "../../core/digests.js";
import type { Context } from "../../schema/context.js";
import type { Extension } from "../../schema/extensions.js";
import { readItem } from "../../schema/item.js";
import type { Schema } from "../../schema/schema.js";
import type { Digest } from "../common/digest.js";
import { readSeconds, type Time } from "../common/time.js";
import { hashLabel } from "../swid-xml/hashes.js";
import { uswidRelationName } from "./registries.js";

// The shapes that python-uswid and fwupd write where RFC 9393 has others. Each is read into the usual model.

/** python-uswid's number. IANA's registry has none for SHA-1. */
export const USWID_SHA_1 = -1;

/**
 * Records that a value was read from one of uSWID's shapes. In a tag from a uSWID container it is then shown in the
 * usual form. In any other CoSWID its original bytes are kept, so that the template builds the same tag.
 */
function noteReshaped(context: Context, deviation?: string): void {
  if (deviation && context.first(deviation)) context.warning("deviation", deviation);
  context.reshaped = true;
  if (!context.options.uswid) context.notReproduced();
}

/** In uSWID a URI has no tag 32, and a reg-id is a bare domain name. */
export function orPlainText(uri: Schema<string>): Schema<string> {
  return {
    ...uri,
    read(reader, context) {
      if (!context.options.uswid || reader.major !== Major.text) return uri.read(reader, context);
      noteReshaped(context);
      return reader.text();
    },
  };
}

/** Names uSWID's own relation numbers. They are in the range for private use, so this applies only inside uSWID. */
export function orUswidRelation<T>(rel: Schema<T | string>): Schema<T | string> {
  return {
    ...rel,
    read(reader, context) {
      const value = rel.read(reader, context);
      const name = context.options.uswid ? uswidRelationName(value) : undefined;
      if (name) noteReshaped(context);
      return name ?? value;
    },
  };
}

/** In uSWID a date is seconds without tag 1, often as a float. */
export function orPlainSeconds(time: Schema<Time>): Schema<Time> {
  return {
    ...time,
    read(reader, context) {
      const seconds =
        context.options.uswid && reader.tag === undefined ? readSeconds(reader.fork()) : undefined;
      if (seconds === undefined) return time.read(reader, context);
      reader.skip();
      const fraction =
        "this time has a fraction of a second, which RFC 9393 does not have; it is rounded down";
      noteReshaped(context, Number.isInteger(seconds) ? undefined : fraction);
      return { seconds: Math.floor(seconds) };
    },
  };
}

/** python-uswid writes text that is hex, such as a commit id, as bytes. */
export function orHexBytes(text: Schema<string>): Schema<string> {
  return {
    ...text,
    read(reader, context) {
      if (reader.major !== Major.bytes) return text.read(reader, context);
      noteReshaped(context, "this is bytes, where RFC 9393 has text; it is read as hex");
      return toHex(reader.bytes());
    },
  };
}

type Joinable = Record<string, unknown>;

/**
 * Reads the list of payloads that python-uswid writes, one for each file, as one. The fields in `lists` are
 * concatenated. Any other field of `entry` may occur only once.
 */
export function orListOfEntries<S extends Schema<object> & { fields: Record<string, { key: number }> }>(
  entry: S,
  lists: Record<string, { key: number }>,
): S {
  const keysOf = (fields: typeof lists): CborValue[] => Object.values(fields).map(({ key }) => key);
  const [known, repeatable] = [keysOf(entry.fields), keysOf(lists)];

  function canJoin(parts: readonly CborReader[]): boolean {
    if (parts.length === 0 || parts.some(({ major }) => major !== Major.map)) return false;
    const keys = parts.flatMap((part) => part.children().flatMap((key, at) => (at % 2 ? [] : [key.value()])));
    const single = keys.filter((key) => !repeatable.includes(key));
    return single.every((key) => known.includes(key)) && new Set(single).size === single.length;
  }

  function read(reader: CborReader, context: Context): object {
    const parts = reader.major === Major.array ? reader.children() : [];
    if (!canJoin(parts)) return entry.read(reader, context);
    noteReshaped(context, "this is a list, where RFC 9393 has one map; its entries are read as one");
    const joined: Joinable = {};
    for (const [index, part] of parts.entries()) {
      for (const [name, value] of Object.entries(readItem(entry, index, part, context))) {
        const earlier = joined[name];
        if (Array.isArray(earlier)) for (const item of value) earlier.push(item);
        else joined[name] = value;
      }
    }
    reader.skip();
    return joined;
  }

  return { ...entry, read };
}

/** What `orListOfHashes` hands to `withFurtherHashes`. It has no `algorithm` if the file has only a SHA-1. */
type Hashes = Partial<Digest> & { further?: Extension[] };

/** python-uswid writes the hashes of a file as a list, and has a number of its own for SHA-1. */
export function orListOfHashes(hash: Schema<Digest>): Schema<Digest> {
  return {
    ...hash,
    read(reader, context) {
      const digests = unusualHashes(reader);
      if (!digests) return hash.read(reader, context);
      const { irregular } = context;
      noteReshaped(
        context,
        digests.length > 1
          ? "this is a list of hashes, where RFC 9393 has one; all of them are read"
          : "this is not the hash-entry of RFC 9393; it is read as python-uswid means it",
      );
      const item = reader.encoded();
      // The tag must be reproduced exactly, so the field keeps the original CBOR.
      if (context.irregular > irregular) return item as never;
      const first = digests.find(({ algorithm }) => algorithm !== USWID_SHA_1);
      const further = digests
        .filter((digest) => digest !== first)
        .map((digest) => ({
          key: new Encoded(encode(labelOfDigest(digest) as string)),
          value: new Encoded(encode(toHex(digest.value))),
        }));
      return { ...first, further } as Digest;
    },
  };
}

/** A CoSWID file has one hash. This moves any others into extensions, under the labels that they would get from XML. */
export function withFurtherHashes<S extends Schema<{ hash?: Digest; extensions?: Extension[] }>>(file: S): S {
  return {
    ...file,
    read(reader, context) {
      const entry = file.read(reader, context);
      const { further, algorithm, value }: Hashes = entry.hash ?? {};
      if (!further) return entry;
      if (algorithm !== undefined && value) entry.hash = { algorithm, value };
      else delete entry.hash;
      if (further.length > 0) entry.extensions = [...(entry.extensions ?? []), ...further];
      return entry;
    },
  };
}

/**
 * The hashes in one of python-uswid's forms. Undefined for a usual hash-entry, or if the model could not hold them all.
 */
function unusualHashes(reader: CborReader): Digest[] | undefined {
  if (reader.major !== Major.array) return undefined;
  const inside = reader.fork();
  inside.enter();
  if (inside.major !== Major.array && inside.major !== Major.negative) return undefined;
  const item = reader.fork().value() as CborValue[];
  const isList = Array.isArray(item[0]);
  if (!isList && item[0] !== USWID_SHA_1) return undefined;
  const digests = (isList ? item : [item]).flatMap((pair) =>
    Array.isArray(pair) && pair.length === 2 && typeof pair[0] === "number" && pair[1] instanceof Uint8Array
      ? { algorithm: pair[0], value: pair[1] }
      : [],
  );
  const labels = new Set(digests.flatMap((digest) => labelOfDigest(digest) ?? []));
  return labels.size === (isList ? item.length : 1) ? digests : undefined;
}

function labelOfDigest({ algorithm, value }: Digest): string | undefined {
  const known = algorithm === USWID_SHA_1 ? { name: "sha-1", size: 20 } : hashAlgorithm(algorithm);
  return known?.size === value.length ? hashLabel(known.name) : undefined;
}
