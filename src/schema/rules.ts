import type { Context } from "./context.js";
import type { Feature } from "./dialect.js";
import type { Infer, Schema } from "./schema.js";

type Rule<T> = (value: T, context: Context) => void;

/** What each `read` of a checked declaration does, so that a further rule joins its list and costs no further call. */
const checkedReads = new WeakMap<object, { inner: Schema<never>; rules: readonly Rule<never>[] }>();

/** Adds a rule, which holds for CBOR and templates alike. It sees only values that match their type. */
export function checked<S extends Schema<Infer<S>>>(schema: S, rule: Rule<Infer<S>>): S {
  const earlier = checkedReads.get(schema.read);
  const inner = (earlier?.inner ?? schema) as Schema<Infer<S>>;
  const rules = [...(earlier?.rules ?? []), rule] as Rule<Infer<S>>[];
  const read: Schema<Infer<S>>["read"] = (reader, context) => {
    const { faults } = context;
    const { offset } = reader;
    const value = inner.read(reader, context);
    for (let index = 0; index < rules.length; index++) {
      context.offset = offset;
      if (context.faults === faults) (rules[index] as Rule<Infer<S>>)(value, context);
    }
    return value;
  };
  checkedReads.set(read, { inner: inner as never, rules });
  return {
    ...schema,
    read,
    parse(node, context) {
      const { faults } = context;
      const value = schema.parse(node, context);
      if (context.faults === faults) rule(value, context);
      return value;
    },
  };
}

/** Marks the values that use a feature, so that a target whose readers lack it can warn. */
export function usesWhen<S extends Schema<Infer<S>>>(
  schema: S,
  feature: Feature,
  applies: (value: Infer<S>) => boolean,
): S {
  const note = (value: Infer<S>, context: Context): void => {
    if (context.dialect?.foreign.has(feature) && applies(value)) context.uses(feature);
  };
  return {
    ...schema,
    read: checked(schema, note).read,
    write(value, context) {
      note(value, context);
      return schema.write(value, context);
    },
  };
}

/** The CDDL's `non-empty<M>`. */
export function nonEmpty<S extends Schema<Infer<S>>>(schema: S): S {
  return checked(schema, (value, context) => {
    for (const _ in value) return;
    context.error("empty", "this must not be empty; add a field, or leave it out");
  });
}
