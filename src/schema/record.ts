import { Major } from "../cbor/value.js";
import { type Field, type Fields, type Model, type Named, named } from "./fields.js";
import { printItem, writeItem } from "./item.js";
import type { Values } from "./map-values.js";
import { mappingParser } from "./mapping.js";
import { type FieldPlan, plansOf, readPosition } from "./read-field.js";
import type { Json, Schema } from "./schema.js";

export interface RecordSchema<F extends Fields> extends Schema<Model<F>> {
  readonly fields: Named<F>;
}

/** A CBOR array whose positions have names, and a mapping in templates. Optional fields come last. */
export function record<F extends Fields>(declared: F): RecordSchema<F> {
  const fields = named(declared);
  const inOrder = (Object.values(fields) as Field[]).sort((a, b) => a.key - b.key);
  const least = inOrder.filter((field) => field.always).length;
  const expected = `an array of ${inOrder.map((field) => (field.always ? "" : "optional ") + field.name).join(", ")}`;

  const mapping = mappingParser(inOrder);
  const plansFor = plansOf(inOrder);

  const schema: Schema<Values> = {
    shape: mapping.shape,
    read(reader, context) {
      if (reader.major !== Major.array) return context.mismatch(reader, expected);
      const declaredCount = reader.argument;
      const count = declaredCount === Infinity ? reader.children(inOrder.length + 1).length : declaredCount;
      if (count < least || count > inOrder.length) {
        context.reject("wrong-length", `expected ${expected}, found ${count} items`);
        return reader.encoded() as never;
      }
      const { faults } = context;
      const values: Values = {};
      for (let left = reader.enter(), index = 0; reader.more(left); left--) {
        const field = inOrder[index++] as Field;
        values[field.name] = readPosition(plansFor(context).get(field.key) as FieldPlan, reader, context);
        context.uses(field, field.name);
      }
      if (context.faults > faults) context.faulty.add(values);
      return values;
    },
    write: (values, context) =>
      inOrder
        .filter((field) => values[field.name] !== undefined)
        .map((field) => {
          context.uses(field, field.name);
          return writeItem(field.schema, field.name, values[field.name], context);
        }),
    parse(node, context) {
      const { faults } = context;
      const values = mapping.parse(node, context);
      if (context.faults > faults) context.faulty.add(values);
      return values;
    },
    print(values) {
      const printed: Record<string, Json> = {};
      for (const { name, schema } of inOrder) {
        if (values[name] !== undefined) printed[name] = printItem(schema, values[name]);
      }
      return printed;
    },
  };
  return { ...schema, fields } as RecordSchema<F>;
}
