import type { CborReader } from "../cbor/reader.js";
import type { CborValue } from "../cbor/value.js";
import { Report } from "../core/report.js";
import { Context } from "./context.js";
import type { Form } from "./dialect.js";
import type { Field } from "./fields.js";
import { readItem } from "./item.js";
import { type MapValues, notes } from "./map-values.js";
import type { Socket } from "./vocabulary.js";

/** Finds the forms of some fields that their bytes show. Looking through all forms for every field would be felt in a large tag. */
export function formsOf(fields: readonly Field[]): (context: Context) => readonly Form[] {
  let cache: { of: readonly Form[]; own: Form[] } | undefined;
  return ({ forms }) => {
    if (cache?.of !== forms) {
      cache = { of: forms, own: forms.filter(({ of, recognise }) => recognise && fields.includes(of)) };
    }
    return cache.own;
  };
}

/** Whether the next value is in this form. A large tag would feel a second cursor, so this one is moved back. */
export function isInForm(form: Form, reader: CborReader): boolean {
  const { position } = reader;
  const found = form.recognise?.(reader) ?? false;
  reader.position = position;
  return found;
}

/** Reads one field of a record, in whichever of `forms` it has. */
export function readPosition(
  field: Field,
  forms: readonly Form[],
  reader: CborReader,
  context: Context,
): unknown {
  for (const form of forms) {
    if (form.of !== field || !isInForm(form, reader)) continue;
    if (context.dialect) compareWithTarget(field, form, reader, context);
    context.formsRead.add(form);
    return readItem(form.schema, field.name, reader, context);
  }
  return readItem(field.schema, field.name, reader, context);
}

/** Reads one field of a map into its model. False where it is there already. */
export function readField(
  field: Field,
  form: Form | undefined,
  values: MapValues,
  reader: CborReader,
  context: Context,
): boolean {
  if (values[field.name] !== undefined) return false;
  if (context.dialect) compareWithTarget(field, form, reader, context);
  if (form) context.formsRead.add(form);
  const { irregular } = context;
  const { position } = reader;
  const value = readItem((form ?? field).schema, form?.spelling ?? field.name, reader, context);
  values[field.name] = value;
  if (value === field.implied) context.notReproduced();
  if (!form && context.irregular === irregular) return true;

  const start = reader.fork();
  start.position = position;
  values[notes] ??= new Map();
  values[notes].set(field, { form, verbatim: context.irregular === irregular ? undefined : start.encoded() });
  // The innermost field holds it, so the fields around it keep their usual spelling.
  context.irregular = irregular;
  return true;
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

/** The field that a profile has under a key. `value` is at what the key maps to. */
export function profileFieldAt(
  socket: Socket,
  key: CborValue,
  value: CborReader,
  context: Context,
): Field | undefined {
  const { own, all, guess } = context.options.vocabulary ?? {};
  if (!guess) return own?.[socket]?.find((field) => field.key === key);
  return all?.[socket]?.find((field) => {
    if (field.key !== key) return false;
    const report = new Report();
    field.schema.read(value.fork(), new Context({ report, file: "" }));
    return report.errors === 0;
  });
}
