import { CborReader } from "../cbor/reader.js";
import { type PathElements, pathElements } from "../formats/coswid/resources.js";
import type { Context } from "../schema/context.js";
import type { Extension } from "../schema/extensions.js";

export type Holder = PathElements & { extensions?: Extension[] };

const PATH_ELEMENTS = 26;

/** Some tools put files straight into a directory, or path-elements straight into a payload. */
export function misplacedIn({ key, value }: Extension, context: Context): Holder | undefined {
  const [index, reader] = [new CborReader(key.bytes).value(), new CborReader(value.bytes)];
  const field = Object.values(pathElements.fields).find((candidate) => candidate.key === index);
  if (field) return { [field.name]: field.schema.read(reader, context) };
  return index === PATH_ELEMENTS ? pathElements.read(reader, context) : undefined;
}
