import { keyIdentity } from "../cbor/key-identity.js";
import { CborReader } from "../cbor/reader.js";
import { type CborMap, type CborValue, type Encoded, Major } from "../cbor/value.js";
import type { Context } from "./context.js";
import type { Form } from "./dialect.js";
import { type Extension, extensionsParser, printExtensions, writeExtensions } from "./extensions.js";
import { type Field, type Fields, type Model, type Named, named, optionalSetting } from "./fields.js";
import { notationOf, printItem, readItem, writeItem } from "./item.js";
import { mappingParser, type Values } from "./mapping.js";
import type { Json, Schema } from "./schema.js";

export interface MapSchema<F extends Fields> extends Schema<Model<F> & { extensions?: Extension[] }> {
  /** For generations and profiles, which refer to single fields. */
  readonly fields: Named<F>;
}

/** The older forms that a value was read in, so that it is printed under the names of its generation. */
const readAs = Symbol("forms");
type MapValues = Values & { extensions?: Extension[]; [readAs]?: Form[] };

/** A CBOR map with integer keys. It is `extensible` where the CDDL has a socket for further keys. */
export function map<F extends Fields>(declared: F, { extensible = false } = {}): MapSchema<F> {
  const fields = named(declared);
  const inOrder: Field[] = Object.values(fields);
  const ascending = inOrder.toSorted((a, b) => a.key - b.key);
  const byKey = new Map<CborValue, Field>(inOrder.map((field) => [field.key, field]));
  const needed = inOrder.filter((field) => field.always);
  const { extensions } = named({ extensions: optionalSetting(extensionsParser) });
  const mapping = mappingParser([...inOrder, extensions]);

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

  function read(reader: CborReader, context: Context): MapValues {
    if (reader.major !== Major.map) return context.mismatch(reader, "a map");
    const start = reader.offset;
    const values: MapValues = {};
    for (let left = reader.enter(); reader.more(left); left--) {
      const { position } = reader;
      const field = reader.atInteger ? byKey.get(reader.integer()) : undefined;
      if (field && readField(field, values, reader, context)) continue;
      reader.position = position;
      context.offset = reader.offset;
      const extension = { key: reader.encoded(), value: reader.encoded() };
      if (!field) checkUnknownKey(extension.key, context);
      values.extensions ??= [];
      values.extensions.push(extension);
    }
    context.offset = start;
    for (const { name, key } of needed) {
      if (values[name] === undefined) {
        context.reject("missing-key", `"${name}" (key ${key}) is missing; add it`);
      }
    }
    return values;
  }

  function write(values: MapValues, context: Context): CborMap {
    const written: CborMap = new Map();
    for (const field of ascending) {
      const value = values[field.name];
      if (value === undefined || value === field.implied) continue;
      const { key, schema } = context.dialect?.forms.get(field) ?? field;
      context.uses(field, field.name);
      written.set(key, writeItem(schema, field.name, value, context));
    }
    if (values.extensions) writeExtensions(values.extensions, written);
    return written;
  }

  function print(values: MapValues): Json {
    const printed: Record<string, Json> = {};
    for (const field of inOrder) {
      const value = values[field.name];
      if (value === undefined) continue;
      const form = values[readAs]?.find(({ of }) => of === field);
      printed[form?.spelling ?? field.name] = printItem((form ?? field).schema, value);
    }
    if (values.extensions) printed.extensions = printExtensions(values.extensions);
    return printed;
  }

  function parse(node: unknown, context: Context): MapValues {
    const values: MapValues = mapping.parse(node, context);
    if (!Array.isArray(values.extensions)) return values;
    // An extension may use a key that is declared, as when a later release gives that key a name.
    values.extensions = values.extensions.filter(({ key, value }) => {
      const field = byKey.get(new CborReader(key.bytes).value());
      if (!field) checkUnknownKey(key, context);
      else if (!readField(field, values, new CborReader(value.bytes), context)) {
        context.reject(
          "duplicate-key",
          `key ${field.key} is "${field.name}", which is given too; keep one`,
          "extensions",
        );
      }
      return !field;
    });
    if (values.extensions.length === 0) delete values.extensions;
    return values;
  }

  /** False where the field has been read already. */
  function readField(atKey: Field, values: MapValues, reader: CborReader, context: Context): boolean {
    let form: Form | undefined;
    for (const candidate of context.forms) {
      if (candidate.key !== atKey.key || byKey.get(candidate.of.key) !== candidate.of) continue;
      if (candidate.recognise?.(reader.fork())) form = candidate;
    }
    const field = form?.of ?? atKey;
    if (values[field.name] !== undefined) return false;
    if (context.dialect) compareWithTarget(field, form, reader, context);
    if (form) {
      context.formsRead.add(form);
      values[readAs] = [...(values[readAs] ?? []), form];
    }
    values[field.name] = readItem((form ?? field).schema, form?.spelling ?? field.name, reader, context);
    return true;
  }

  return { fields, read, write, parse, print } as unknown as MapSchema<F>;
}

function compareWithTarget(field: Field, form: Form | undefined, reader: CborReader, context: Context): void {
  const expected = context.dialect?.forms.get(field);
  context.offset = reader.offset;
  context.uses(field, field.name);
  if (form && form !== expected) context.foreign(form, form.name, field.name);
  else if (!form && expected?.recognise) {
    context.foreign(field, `this form, only ${expected.name}`, field.name);
  }
}
