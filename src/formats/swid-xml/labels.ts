import { CborReader } from "../../cbor/reader.js";
import type { Extension } from "../../schema/extensions.js";
import type { XmlName } from "../xml/tree.js";

// RFC 9393 has no index for some of what XML holds. A CoSWID keeps that as an any-attribute, under a text label.

/** The labels for foreign child elements and for stray text. No XML attribute can have these names. */
export const ELEMENTS_LABEL = "#elements";
export const TEXT_LABEL = "#text";

export type AttributeName = Pick<XmlName, "namespace" | "local">;

export function labelOf({ namespace, local }: AttributeName): string {
  return `{${namespace}}${local}`;
}

export function nameIn(label: string): AttributeName | undefined {
  const end = label.lastIndexOf("}");
  return label[0] === "{" && end > 0
    ? { namespace: label.slice(1, end), local: label.slice(end + 1) }
    : undefined;
}

/** The XML attributes that are kept in the extensions of a CoSWID map. */
export function foreignAttributes(
  extensions: readonly Extension[] = [],
): (AttributeName & { value: string })[] {
  const attributes = [];
  for (const extension of extensions) {
    const label = new CborReader(extension.key.bytes).value();
    const name = typeof label === "string" ? nameIn(label) : undefined;
    const value = name && new CborReader(extension.value.bytes).value();
    if (name && typeof value === "string")
      attributes.push({ namespace: name.namespace, local: name.local, value });
  }
  return attributes;
}
