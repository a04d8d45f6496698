import { encode } from "../../cbor/encode.js";
import type { CborReader } from "../../cbor/reader.js";
import { Encoded, Major, Tagged } from "../../cbor/value.js";
import { toBase64 } from "../../core/bytes.js";
import { quote } from "../../core/printable.js";
import { type Form, form } from "../../schema/dialect.js";
import { anyNumberOf, list } from "../../schema/list.js";
import type { Schema } from "../../schema/schema.js";
import { oid } from "../common/oid.js";
import { isAbsoluteUri } from "../common/uri.js";
import { corim } from "../corim/corim.js";
import { type EmbeddedTag, embeddedTag, tagNumbers } from "../corim/embedded-tag.js";
import { type ProfileId, profile, profileName, soleProfile } from "../corim/profile.js";

function taggedContent({ kind, bytes }: EmbeddedTag): Uint8Array {
  return encode(new Tagged(tagNumbers[kind], new Encoded(bytes)));
}

export const tagsInBytes: Form = form(corim.fields.tags, {
  name: "tags with their number inside the byte string",
  recognise: (reader) => reader.major === Major.array && reader.children(1)[0]?.major === Major.bytes,
  schema: anyNumberOf<EmbeddedTag | Encoded>({
    ...embeddedTag,
    write: (tag) => (tag instanceof Encoded ? tag : taggedContent(tag)),
    print: (tag) => (tag instanceof Encoded ? embeddedTag.print(tag) : toBase64(taggedContent(tag))),
  }),
});

/**
 * A URI as Go's net/url prints it. Older generations parse the profile as a URL, which normalises some of its parts.
 */
function asGoPrints(uri: string): string {
  const [, scheme, authority = "", path = "", query = "", fragment = ""] =
    /^([a-z][a-z\d+.-]*:)(\/\/[^/?#]*|[^/?#][^?#]*)?([^?#]*)(\?[^#]*)?(?:#(.*))?$/is.exec(uri) ?? [];
  const escaped = (part: string): string => part.replace(/[^\w!$%&'()*+,./:;=?@[\]~-]+/g, encodeURIComponent);
  return scheme
    ? scheme.toLowerCase() + authority + escaped(path) + query + (fragment && `#${escaped(fragment)}`)
    : uri;
}

const untagged: Schema<ProfileId> = {
  ...profile,
  read(reader, context) {
    if (reader.major === Major.bytes) return { type: "oid", value: oid.read(reader, context) };
    if (reader.major !== Major.text) return profile.read(reader, context);
    const value = reader.text();
    if (!isAbsoluteUri(value)) context.warning("deviation", "the profile is text, but no URI");
    if (asGoPrints(value) !== value) context.notReproduced();
    return { type: "uri", value };
  },
  write(value, context) {
    if (value instanceof Encoded) return value;
    if (value.type !== "uri") return value.value;
    const normal = asGoPrints(value.value);
    if (normal !== value.value)
      context.warning("deviation", `written as ${quote(normal)}, as cocli does; spell it so`);
    return normal;
  },
  print(value) {
    const name = profileName(value);
    const plain =
      name !== undefined && !(value instanceof Encoded) && (value.type === "oid" || isAbsoluteUri(name));
    return plain ? name : profile.print(value);
  },
};

export const untaggedProfile: Form = form(corim.fields.profile, {
  name: "a profile without a tag",
  recognise: ({ major }) => major === Major.text || major === Major.bytes,
  schema: soleProfile(untagged),
});

export const profileList: Form = form(corim.fields.profile, {
  name: "a list of profiles",
  spelling: "profiles",
  recognise: ({ major }) => major === Major.array,
  schema: list(untagged),
});

export function olderFormOfProfile(item: CborReader): Form | undefined {
  return [untaggedProfile, profileList].find(({ recognise }) => recognise?.(item.fork()));
}
