import { Major, Tagged } from "../../cbor/value.js";
import { text } from "../../schema/scalars.js";
import type { Schema } from "../../schema/schema.js";
import { scalar } from "../../schema/shape.js";

export const URI_TAG = 32;

export function isAbsoluteUri(value: string): boolean {
  return /^[a-z][a-z\d+.-]*:/i.test(value);
}

export const uri: Schema<string> = {
  ...text,
  shape: scalar("URI", "Text such as https://example.com."),
  read(reader, context) {
    const content = reader.fork();
    if (reader.tag === URI_TAG) content.enter();
    if (content.major !== Major.text) return context.mismatch(reader, "a URI, as text with tag 32");
    if (reader.tag === undefined) {
      context.warning("deviation", "this URI lacks tag 32; it is read as if it had it");
      context.notReproduced();
    }
    reader.position = content.position;
    const value = reader.text();
    if (!isAbsoluteUri(value))
      context.remark(`this URI ${value ? "has no scheme" : "is empty"}; give it in full`);
    return value;
  },
  write: (value) => new Tagged(URI_TAG, value),
};
