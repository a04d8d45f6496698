import { Encoded } from "../../cbor/value.js";
import { formatOid, parseOid } from "../../core/oid.js";
import { quote } from "../../core/printable.js";
import { parseValue, printItem, writeItem } from "../../schema/item.js";
import { text } from "../../schema/scalars.js";
import type { Infer, Schema } from "../../schema/schema.js";
import { either } from "../../schema/shape.js";
import { isMapping } from "../../schema/syntax/node.js";
import { alternative, typeChoice } from "../../schema/type-choice.js";
import { oid } from "../common/oid.js";
import { isAbsoluteUri, URI_TAG } from "../common/uri.js";

const choice = typeChoice({ uri: alternative(URI_TAG, text), oid: alternative(111, oid) });
export type ProfileId = Infer<typeof choice>;

export function parseProfileId(name: string): ProfileId | undefined {
  const value = parseOid(name);
  if (value) return { type: "oid", value };
  return isAbsoluteUri(name) ? { type: "uri", value: name } : undefined;
}

/** $profile-type-choice. A template may give the URI or the OID alone. */
export const profile: Schema<ProfileId> = {
  ...choice,
  shape: { ...either(text, choice), title: "profile", about: "A URI, or an OID with dots." },
  read(reader, context) {
    const value = choice.read(reader, context);
    const { type, value: bytes } = value as { type?: string; value?: unknown };
    const wrapped =
      type === "oid" && bytes instanceof Uint8Array && bytes[0] === 6 && bytes[1] === bytes.length - 2;
    const inner = wrapped && formatOid(bytes.subarray(2));
    if (inner) {
      context.warning(
        "deviation",
        `this is ${inner} with its DER header, which does not belong in tag 111; it is kept as it is`,
      );
    }
    return value;
  },
  parse(node, context) {
    if (isMapping(node)) return choice.parse(node, context);
    const name = text.parse(node, context);
    if (typeof name !== "string") return name;
    const id = parseProfileId(name);
    if (id) return id;
    return context.reject(
      "invalid-value",
      `${quote(name)} is neither a URI nor an OID; write it like "tag:example.com,2025:gizmo" or "1.3.6.1.4.1.32473"`,
    );
  },
};

/**
 * A single profile, whose model is a list. The oldest generation allows several, and one model serves all generations.
 */
export function soleProfile(item: Schema<ProfileId>): Schema<ProfileId[]> {
  return {
    shape: item.shape,
    read: (reader, context) => [item.read(reader, context)],
    write(profiles, context) {
      if (profiles.length !== 1) context.loss("any profile after the first");
      return writeItem(item, 0, profiles[0] as ProfileId, context);
    },
    parse: (node, context) => [parseValue(item, node, context)],
    print: (profiles) => printItem(item, profiles[0] as ProfileId),
  };
}

/** The URI, or the OID with dots. */
export function profileName(value: ProfileId): string | undefined {
  if (value instanceof Encoded || value.value instanceof Encoded) return undefined;
  return value.type === "uri" ? value.value : formatOid(value.value);
}

/** Lower-cases a URI's scheme and drops an empty fragment, as older generations do when they write a profile. */
export function normalProfileName(name: string): string {
  return name.replace(/^[a-z][a-z\d+.-]*:/i, (scheme) => scheme.toLowerCase()).replace(/#$/, "");
}

/** The names in a CoRIM's `profile`. A faulty profile gets the name "", so that it counts as an unknown one. */
export function profileNames(profiles: readonly ProfileId[] | Encoded | undefined): string[] {
  if (!profiles) return [];
  return profiles instanceof Encoded ? [""] : profiles.map((value) => profileName(value) ?? "");
}
