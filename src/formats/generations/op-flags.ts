import type { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import { suggestion } from "../../core/nearest.js";
import { quote } from "../../core/printable.js";
import { type Form, form } from "../../schema/dialect.js";
import { listParser } from "../../schema/list.js";
import { type MapValues, notes } from "../../schema/map-values.js";
import { textOf } from "../../schema/syntax/node.js";
import { type Flags, measurementValues } from "../comid/measurement.js";

/** Each bit, from the lowest, with the flag that says the same. */
const bits = [
  { name: "notConfigured", flag: "is-configured", when: false },
  { name: "notSecure", flag: "is-secure", when: false },
  { name: "recovery", flag: "is-recovery", when: true },
  { name: "debug", flag: "is-debug", when: true },
] as const;

const names: string[] = bits.map(({ name }) => name);

const namedBits = listParser<number>({
  shape: { kind: "names", names },
  parse(node, context) {
    const name = textOf(node);
    if (name === undefined) return context.wrongType(node, `one of ${names.join(", ")}`);
    if (names.includes(name)) return 1 << names.indexOf(name);
    return context.reject("invalid-value", `unknown flag ${quote(name)}; ${suggestion(name, names)}`);
  },
});

/** The flags that a bit field with no bit set stands for. */
export const safeFlags: Flags = Object.fromEntries(bits.map(({ flag, when }) => [flag, !when]));

/** A flags map may not be empty, so a field with no bit set is spelled out. */
function flagsOf(field: number): Flags {
  if (field === 0) return { ...safeFlags };
  return Object.fromEntries(
    bits.filter((_, index) => field & (1 << index)).map(({ flag, when }) => [flag, when]),
  );
}

/** Reads an integer, as cocli 1.0 wrote it, or the `bytes .bits` of early drafts, whose first byte is the lowest. */
function readBits(reader: CborReader): number {
  if (reader.major === Major.uint) return Number(reader.integer());
  if (reader.major !== Major.bytes) return Infinity;
  const octets = reader.bytes();
  return octets.subarray(1).some(Boolean) ? Infinity : (octets[0] ?? 0);
}

/** Whether the flags of these values were read from a bit field. If so, their model has only the bits that were set. */
export function hasBitField(values: object): boolean {
  return (values as MapValues)[notes]?.get(measurementValues.fields.flags)?.form === opFlags;
}

/** The DICE operational flags, as the bit field that came before flags-map. */
export const opFlags: Form = form(measurementValues.fields.flags, {
  name: "flags as a bit field",
  spelling: "op-flags",
  recognise: (reader) => readBits(reader) < 1 << bits.length,
  schema: {
    shape: namedBits.shape,
    read(reader, context) {
      if (reader.major === Major.bytes) {
        const message = "the flags are a byte string, as in early drafts, which few tools read; write a map";
        if (context.first(message)) context.warning("deviation", message);
        context.notReproduced();
      }
      return flagsOf(readBits(reader));
    },
    write(flags, context) {
      for (const name of Object.keys(flags)) {
        if (!bits.some(({ flag }) => flag === name)) context.loss(`"${name}" among the flags`);
      }
      const field = bits.reduce(
        (sum, { flag, when }, index) => (flags[flag] === when ? sum | (1 << index) : sum),
        0,
      );
      const readBack = flagsOf(field);
      const changed = bits.filter(({ flag }) => flags[flag] !== readBack[flag]).map(({ flag }) => flag);
      if (changed.length > 0 && context.first(opFlags)) {
        const cause = "a bit field does not tell a flag in its safe state from one that is left out";
        context.warning(
          "form-changed",
          `${cause}, so ${changed.join(", ")} will not read back as given; write "op-flags"`,
        );
      }
      return field;
    },
    parse: (node, context) => flagsOf(namedBits.parse(node, context).reduce((field, bit) => field | bit, 0)),
    print: (flags) => bits.filter(({ flag, when }) => flags[flag] === when).map(({ name }) => name),
  },
});
