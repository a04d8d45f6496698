import { encode } from "../cbor/encode.js";
import type { Encoded } from "../cbor/value.js";
import { sameBytes } from "../core/bytes.js";
import { scratchContext } from "./context.js";
import type { Schema } from "./schema.js";

/** `T / any`: an item that the declaration does not give back exactly is no fault, and stays as it is. */
export function orAny<T>(schema: Schema<T>): Schema<T | Encoded> {
  return {
    ...(schema as Schema<T | Encoded>),
    read(reader, context) {
      const trial = scratchContext();
      const value = schema.read(reader.fork(), trial);
      const fits =
        trial.faults === 0 && sameBytes(encode(schema.write(value, trial)), encode(reader.fork().value()));
      return fits ? schema.read(reader, context) : reader.encoded();
    },
  };
}
