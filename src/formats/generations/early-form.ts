import { encode } from "../../cbor/encode.js";
import { CborReader } from "../../cbor/reader.js";
import { type CborValue, Major, Tagged } from "../../cbor/value.js";
import type { Context } from "../../schema/context.js";
import type { Form } from "../../schema/dialect.js";
import type { Field } from "../../schema/fields.js";

export const REWRITE = "`convert --target` writes it in the usual form";

/** The origins that several early forms have. */
export const DMTF = "DMTF's CoRimTool";
export const VERAISON = "early Veraison";

interface Details {
  /** What stands in the file, as a noun. */
  readonly name: string;
  /** Whose form it is. */
  readonly origin: string;
  recognise(reader: CborReader): boolean;
  /** Gives the same model as the field's own schema. */
  read(reader: CborReader, context: Context): unknown;
}

/** A form of an early draft or of another producer. It is read with a warning, and no target writes it. */
export function earlyForm(of: Field, { name, origin, recognise, read }: Details): Form {
  const message = `this is ${name}, as in ${origin}, which few tools read; ${REWRITE}`;
  const readWithWarning = (reader: CborReader, context: Context): unknown => {
    // With a target, the warning is that its readers do not know the form.
    if (!context.dialect && context.first(message)) context.warning("deviation", message);
    // A template is printed in the usual form, but what it spells out as {cbor: …} stays as it is.
    if (!context.options.exact) context.notReproduced();
    return read(reader, context);
  };
  return { of, key: of.key, name, recognise, schema: { ...of.schema, read: readWithWarning } };
}

/** An early form that `usual` turns into the item that the draft has now, so that all the field's rules apply. */
export function respelledForm(
  of: Field,
  { usual, ...details }: Omit<Details, "read"> & { usual(item: CborReader): CborValue },
): Form {
  return earlyForm(of, {
    ...details,
    read(reader, context) {
      const bytes = encode(usual(reader.fork()));
      reader.skip();
      // The two items end at one offset, so that findings inside an item that only gained a head keep their places.
      return of.schema.read(new CborReader(bytes, Math.max(0, reader.offset - bytes.length)), context);
    },
  });
}

/** The early form of a list of maps in which a single map stands without the list. */
export function withoutList(field: Field, noun: string, origin: string): Form {
  return respelledForm(field, {
    name: `${noun} without a list around it`,
    origin,
    recognise: ({ major }) => major === Major.map,
    usual: (item) => [item.encoded()],
  });
}

/** A value under the CBOR tag of one type of a choice. */
export function tagged({ mark }: { mark: unknown }, value: CborValue): Tagged {
  return new Tagged(mark as number, value);
}

/** The item that some indexes lead to in nested arrays, if there is one. */
export function itemAt(reader: CborReader, ...indexes: number[]): CborReader | undefined {
  let item: CborReader | undefined = reader;
  for (const index of indexes)
    item = item?.major === Major.array ? item.children(index + 1)[index] : undefined;
  return item;
}
