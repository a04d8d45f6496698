import { Encoded } from "../../cbor/value.js";

type Choice = { type: string; value: unknown } | Encoded | undefined;

/** The value of a choice, if it is of this type. */
export function ofType<C extends Choice, T extends string>(
  choice: C,
  type: T,
): Extract<C, { type: T; value: unknown }>["value"] | undefined {
  const chosen: Choice = choice;
  return chosen && !(chosen instanceof Encoded) && chosen.type === type ? (chosen.value as never) : undefined;
}
