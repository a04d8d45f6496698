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
  /** What the form looks like, as a noun phrase for the warning. */
  readonly name: string;
  /** The draft or tool that writes it. */
  readonly origin: string;
  recognise(reader: CborReader): boolean;
  /** Gives the same model as the field's own schema. */
  read(reader: CborReader, context: Context): unknown;
}

/** A form of an early draft or of another producer. It is read with a warning, and no target writes it. */
export function earlyForm(of: Field, { name, origin, recognise, read }: Details): Form {
  const message = `this is ${name}, as in ${origin}, which few tools read; ${REWRITE}`;
  const readWithWarning = (reader: CborReader, context: Context): unknown => {
    // With a target there is another warning: that the target's readers do not know the form.
    if (!context.dialect && context.first(message)) context.warning("deviation", message);
    // A printed template has the usual form, so it would not build these bytes again. Only {cbor: …} keeps them.
    if (!context.options.exact) context.notReproduced();
    return read(reader, context);
  };
  return { of, key: of.key, name, recognise, schema: { ...of.schema, read: readWithWarning } };
}

/** An early form that `usual` rewrites into today's form. The field's own schema then reads it, with all its rules. */
export function respelledForm(
  of: Field,
  { usual, ...details }: Omit<Details, "read"> & { usual(item: CborReader): CborValue },
): Form {
  return earlyForm(of, {
    ...details,
    read(reader, context) {
      const bytes = encode(usual(reader.fork()));
      reader.skip();
      // The new item is made to end where the old one did. If it only gained a head, findings inside it keep their
      // offsets.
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
