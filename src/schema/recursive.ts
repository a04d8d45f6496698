import type { Schema } from "./schema.js";

/** Refers to a declaration that contains this one. */
export function recursive<T>(declaration: () => Schema<T>): Schema<T> {
  return {
    shape: { kind: "recursive", parser: declaration },
    read: (reader, context) => declaration().read(reader, context),
    write: (value, context) => declaration().write(value, context),
    parse: (node, context) => declaration().parse(node, context),
    print: (value) => declaration().print(value),
  };
}
