import type { CborReader } from "../cbor/reader.js";
import type { CborValue } from "../cbor/value.js";
import { Report } from "../core/report.js";
import { Context } from "./context.js";
import type { Form } from "./dialect.js";
import type { Field } from "./fields.js";
import { readItem } from "./item.js";
import { type MapValues, notes } from "./map-values.js";
import type { Socket } from "./vocabulary.js";

/** What reading one field has to look out for. */
export interface FieldPlan {
  readonly field: Field;
  /** The older forms that may stand under its key. */
  readonly forms: readonly Form[];
  /** Whether the target's readers may object to it in its usual form. */
  readonly concernsTarget: boolean;
}

/**
 * Gives the plan for each field, by its key. The plans are kept while the forms and the target stay the
 * same, since a large tag would feel a search of those for each value.
 */
export function plansOf(fields: readonly Field[]): (context: Context) => ReadonlyMap<CborValue, FieldPlan> {
  let known:
    | { forms: readonly Form[]; dialect: Context["dialect"]; plans: Map<CborValue, FieldPlan> }
    | undefined;
  return ({ forms, dialect }) => {
    if (known?.forms === forms && known.dialect === dialect) return known.plans;
    const own = forms.filter(({ of, recognise }) => recognise && fields.includes(of));
    const plans = new Map<CborValue, FieldPlan>();
    for (const field of fields) {
      const concernsTarget = Boolean(dialect?.foreign.has(field) || dialect?.forms.has(field));
      plans.set(field.key, { field, forms: own.filter(({ key }) => key === field.key), concernsTarget });
    }
    known = { forms, dialect, plans };
    return plans;
  };
}

/** The last of the forms that the next value is in. A large tag would feel a second cursor, so this one is moved back. */
export function formAt(reader: CborReader, forms: readonly Form[]): Form | undefined {
  const { position } = reader;
  for (let index = forms.length - 1; index >= 0; index--) {
    const found = forms[index]?.recognise?.(reader);
    reader.position = position;
    if (found) return forms[index];
  }
  return undefined;
}

/** Reads one field of a record, in whichever form it has. */
export function readPosition({ field, forms }: FieldPlan, reader: CborReader, context: Context): unknown {
  const form = formAt(reader, forms);
  if (form) {
    compareWithTarget(field, form, reader, context);
    context.formsRead.add(form);
  }
  return readItem((form ?? field).schema, field.name, reader, context);
}

/** Reads one field of a map into its model. False where it is there already. */
export function readField(
  field: Field,
  form: Form | undefined,
  values: MapValues,
  reader: CborReader,
  context: Context,
  concernsTarget = true,
): boolean {
  if (values[field.name] !== undefined) return false;
  if (form || concernsTarget) compareWithTarget(field, form, reader, context);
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
  if (!context.dialect) return;
  const expected = context.dialect.forms.get(field);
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
