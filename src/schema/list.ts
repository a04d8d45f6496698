import { encode } from "../cbor/encode.js";
import { Encoded, Major } from "../cbor/value.js";
import { parseItem, parseValue, printItem, readItem, writeItem } from "./item.js";
import { checked } from "./rules.js";
import type { Json, Parser, Schema } from "./schema.js";

/** Tells whether a template gives one item in place of a list. An item that is itself a list needs its own test. */
type IsOne = (node: unknown) => boolean;
const notArray: IsOne = (node) => !Array.isArray(node);

export function listParser<T>(item: Parser<T>, isOne: IsOne = notArray): Parser<T[]> {
  return {
    shape: { kind: "list", item },
    parse: (node, context) =>
      isOne(node)
        ? [parseValue(item, node, context)]
        : (node as unknown[]).map((entry, index) => parseItem(item, index, entry, context)),
  };
}

/** `[* item]` */
export function anyNumberOf<T>(item: Schema<T>, isOne?: IsOne): Schema<T[]> {
  return {
    read(reader, context) {
      if (reader.major !== Major.array) return context.mismatch(reader, "an array");
      const values: T[] = [];
      for (let left = reader.enter(); reader.more(left); left--) {
        values.push(readItem(item, values.length, reader, context));
      }
      // An array that grew by `push` has room for 17 items. Most lists have one, and a model may have 100,000 lists.
      return values.length < 8 ? values.slice() : values;
    },
    write: (values, context) => values.map((value, index) => writeItem(item, index, value, context)),
    ...listParser(item, isOne),
    print: (values) => values.map((value) => printItem(item, value)),
  };
}

/** `[+ item]` */
export function list<T>(item: Schema<T>, isOne?: IsOne): Schema<T[]> {
  return checked(anyNumberOf(item, isOne), (values, context) => {
    if (values.length === 0) context.error("empty", "the list is empty; add an entry, or leave the list out");
  });
}

/** From this many items on, a list is worth not keeping whole. */
const LONG = 100;
const printedAlready = new WeakSet<object>();

/**
 * `[+ item]` with perhaps 100,000 items, whose models should die young. In a long list, each is at once
 * encoded, printed or dropped, as `onlyTo` says. No rule around the list may look at the items.
 */
export function bulkList<T>(item: Schema<T>): Schema<T[]> {
  const plain = list(item);
  const encoded = listParser<T>({
    shape: item.shape,
    parse(node, context) {
      const [faults, deferred] = [context.faults, context.deferred.length];
      const value = parseValue(item, node, context);
      const whole = context.faults === faults && context.deferred.length === deferred;
      return whole ? (new Encoded(encode(item.write(value, context))) as T) : value;
    },
  });
  return {
    ...plain,
    read(reader, context) {
      const { onlyTo, keeps } = context.options;
      const count = onlyTo && reader.major === Major.array ? reader.argument : 0;
      // A list of indefinite length may be empty, which `plain` reports.
      if (count <= LONG || count === Infinity || onlyTo === "write") return plain.read(reader, context);
      const templates: Json[] = [];
      reader.enter();
      for (let index = 0; index < count; index++) {
        const value = readItem(item, index, reader, context);
        if (onlyTo === "print") templates.push(printItem(item, value));
        else if (keeps?.(value, context.path)) templates.push(value as Json);
      }
      printedAlready.add(templates);
      return templates as T[];
    },
    print: (values) => (printedAlready.has(values) ? (values as Json[]) : plain.print(values)),
    parse: (node, context) =>
      (context.options.onlyTo === "write" && Array.isArray(node) && node.length > LONG
        ? encoded
        : plain
      ).parse(node, context),
  };
}

/** CoSWID's `one-or-more`: `item / [2* item]`. The model is always a list. */
export function oneOrMore<T>(item: Schema<T>): Schema<T[]> {
  const several = list(item);
  return {
    ...several,
    read(reader, context) {
      if (reader.major !== Major.array) return [readItem(item, 0, reader, context)];
      if (reader.argument === 1) {
        context.warning("deviation", "a single entry belongs here without an array around it");
        context.notReproduced();
      }
      return several.read(reader, context);
    },
    write: (values, context) =>
      values.length === 1 ? writeItem(item, 0, values[0] as T, context) : several.write(values, context),
  };
}

/** `item / [+ item]`, where both may hold one item, so the model keeps which it was. */
export function oneOrList<T>(item: Schema<T>, isOne: IsOne = notArray): Schema<T | T[]> {
  const several = list(item);
  return {
    shape: { kind: "list", item, orOne: true },
    read: (reader, context) =>
      (reader.major !== Major.array || isOne(reader.fork().value()) ? item : several).read(reader, context),
    write: (value, context) =>
      Array.isArray(value) ? several.write(value, context) : item.write(value, context),
    parse: (node, context) => (isOne(node) ? item : several).parse(node, context),
    print: (value) => (Array.isArray(value) ? several.print(value) : item.print(value)),
  };
}
