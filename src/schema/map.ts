import { keyIdentity } from "../cbor/key-identity.js";
import { CborReader } from "../cbor/reader.js";
import { type CborMap, type CborValue, type Encoded, Major } from "../cbor/value.js";
import type { Context } from "./context.js";
import { type Extension, extensionsParser, printExtensions, writeExtensions } from "./extensions.js";
import {
  type Field,
  type Fields,
  type Member,
  type Model,
  type Named,
  named,
  optionalSetting,
} from "./fields.js";
import { compile, notationOf, printEscaped, printItem, writeItem } from "./item.js";
import { addProfileField, type MapValues, notes, profileFields } from "./map-values.js";
import { mappingParser } from "./mapping.js";
import { formAt, plansOf, profileFieldAt, readField } from "./read-field.js";
import type { Json, Schema } from "./schema.js";
import type { Socket } from "./vocabulary.js";

export interface MapSchema<F extends Fields> extends Schema<Model<F> & { extensions?: Extension[] }> {
  /** For generations and profiles, which refer to single fields. */
  readonly fields: Named<F>;
}

export interface MapOptions {
  /** Where profiles add fields to it. */
  readonly socket?: Socket;
  /** The CDDL allows further keys. */
  readonly extensible?: boolean;
}

/** A CBOR map with integer keys. */
export function map<F extends Fields>(declared: F, options: MapOptions = {}): MapSchema<F> {
  const { socket, extensible = socket !== undefined } = options;
  const fields = named(declared);
  const inOrder: Field[] = Object.values(fields);
  const ascending = inOrder.toSorted((a, b) => a.key - b.key);
  const byKey = new Map<CborValue, Field>(inOrder.map((field) => [field.key, field]));
  const needed = inOrder.filter((field) => field.always);
  const { extensions } = named({ extensions: optionalSetting(extensionsParser) });
  const mapping = mappingParser([...inOrder, extensions], {
    further: profileFieldNamed,
    escaped: parseEscaped,
  });
  const plansFor = plansOf(inOrder);

  function checkUnknownKey(key: Encoded, context: Context): void {
    const lookalike = byKey.get(Number(keyIdentity(new CborReader(key.bytes))));
    if (!lookalike && extensible) return;
    const notation = notationOf(key).slice(0, 80);
    if (lookalike) {
      context.ambiguity(
        "duplicate-key",
        `some readers take the key ${notation} for "${lookalike.name}"; write it as ${lookalike.key}`,
      );
    } else {
      context.warning("unknown-key", `this map defines no key ${notation}; it is kept under "extensions"`);
    }
  }

  /** Reads the value under a key. Returns undefined if the key is unknown, and false if it has been read already. */
  function readAt(
    key: CborValue,
    values: MapValues,
    reader: CborReader,
    context: Context,
  ): boolean | undefined {
    const plan = plansFor(context).get(key);
    if (plan) {
      const form = formAt(reader, plan.forms);
      return readField(form?.of ?? plan.field, form, values, reader, context, plan.concernsTarget);
    }
    const added = socket && profileFieldAt(socket, key, reader, context);
    if (!added) return undefined;
    if (!readField(added, undefined, values, reader, context)) return false;
    addProfileField(values, added);
    return true;
  }

  function read(reader: CborReader, context: Context): MapValues {
    if (reader.major !== Major.map) return context.mismatch(reader, "a map");
    const start = reader.offset;
    const { faults } = context;
    const values: MapValues = {};
    for (let left = reader.enter(); reader.more(left); left--) {
      const { position } = reader;
      const known = reader.atInteger ? readAt(reader.integer(), values, reader, context) : undefined;
      if (known) continue;
      reader.position = position;
      context.offset = reader.offset;
      const extension = { key: reader.encoded(), value: reader.encoded() };
      if (known === undefined) checkUnknownKey(extension.key, context);
      if (values.extensions) values.extensions.push(extension);
      else values.extensions = [extension];
    }
    context.offset = start;
    for (const { name, key, incidental } of needed) {
      if (values[name] === undefined) {
        const what = context.options.nameOf?.(name) ?? `"${name}" (key ${key})`;
        context[incidental ? "error" : "reject"]("missing-key", `${what} is missing; add it`);
      }
    }
    if (context.faults > faults) context.faulty.add(values);
    return values;
  }

  function write(values: MapValues, context: Context): CborMap {
    const written: CborMap = new Map();
    const added = values[profileFields];
    const noted = values[notes];
    // Most maps have few of their fields, and asking for one that is missing is slow.
    let left = added ? Infinity : 0;
    for (const _ in values) left++;
    const all = added ? [...ascending, ...added] : ascending;
    for (let index = 0; index < all.length; index++) {
      if (left === 0) return written;
      const field = all[index] as Field;
      const value = values[field.name];
      if (value === undefined) continue;
      left--;
      const note = noted?.get(field);
      if (note?.verbatim) written.set((note.form ?? field).key, note.verbatim);
      else if (value !== field.implied) {
        const { key, schema } = context.dialect?.forms.get(field) ?? field;
        context.uses(field, field.name);
        written.set(key, writeItem(schema, field.name, value, context));
      }
    }
    if (values.extensions) writeExtensions(values.extensions, written);
    return written;
  }

  function print(values: MapValues): Json {
    const printed: Record<string, Json> = {};
    const added = values[profileFields];
    for (const field of added ? [...inOrder, ...added] : inOrder) {
      const value = values[field.name];
      if (value === undefined) continue;
      const note = values[notes]?.get(field);
      printed[note?.form?.spelling ?? field.name] = note?.verbatim
        ? printEscaped(note.verbatim)
        : printItem((note?.form ?? field).schema, value);
    }
    if (values.extensions) printed.extensions = printExtensions(values.extensions);
    return printed;
  }

  function profileFieldNamed(context: Context): readonly Field[] {
    const { own, all } = context.options.vocabulary ?? {};
    return socket ? [...(own?.[socket] ?? []), ...(all?.[socket] ?? [])] : [];
  }

  /** Reads `{cbor: …}` as if it stood in a file. So it may be in any form, and its bytes are kept. */
  function parseEscaped(member: Member, notation: unknown, values: MapValues, context: Context): boolean {
    const field = [...inOrder, ...profileFieldNamed(context)].find(({ name }) => name === member.name);
    if (!field) return false;
    context.path.push(field.name);
    const item = compile(notation, context);
    context.path.pop();
    if (!item) {
      values[field.name] = null;
      return true;
    }
    const reader = new CborReader(item.bytes);
    const form = formAt(
      reader,
      context.forms.filter(({ of }) => of === field),
    );
    return context.readingEscaped(() => readField(field, form, values, reader, context));
  }

  function parse(node: unknown, context: Context): MapValues {
    const { faults } = context;
    const values: MapValues = mapping.parse(node, context);
    if (Array.isArray(values.extensions)) sortOutExtensions(values, values.extensions, context);
    if (values[profileFields]) checkProfileKeys(values[profileFields], context);
    if (context.faults > faults) context.faulty.add(values);
    return values;
  }

  /** An extension may use a key that is declared, as when a later release gives that key a name. */
  function sortOutExtensions(values: MapValues, given: readonly Extension[], context: Context): void {
    values.extensions = given.filter(({ key, value }) => {
      const number = new CborReader(key.bytes).value();
      const taken = values[profileFields]?.find((field) => field.key === number);
      const known = taken
        ? false
        : context.readingEscaped(() => readAt(number, values, new CborReader(value.bytes), context));
      if (known === undefined) checkUnknownKey(key, context);
      else if (!known) {
        const name = (taken ?? byKey.get(number))?.name;
        context.reject(
          "duplicate-key",
          `key ${number} is "${name}", which is given too; keep one`,
          "extensions",
        );
      }
      return known === undefined;
    });
    if (values.extensions.length === 0) delete values.extensions;
  }

  const shape = { ...mapping.shape, socket };
  return { fields, shape, read, write, parse, print } as unknown as MapSchema<F>;
}

/** Two profiles may use one key for different things. */
function checkProfileKeys(fields: readonly Field[], context: Context): void {
  for (const field of fields) {
    const other = fields.find(({ key }) => key === field.key);
    if (other !== field) {
      context.reject("duplicate-key", `this has the same key as "${other?.name}"; keep one`, field.name);
    }
  }
}
