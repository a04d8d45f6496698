import { CborReader } from "../../cbor/reader.js";
import { Encoded, Major } from "../../cbor/value.js";
import type { Extension } from "../../schema/extensions.js";
import type { Step } from "../../schema/schema.js";
import { roles } from "./registries.js";

/** A map of a CoSWID that was read. Any of its fields may be missing, or be `Encoded` for a fault. */
export type Part = Readonly<Record<string, unknown>>;

export interface Placed {
  readonly part: Part;
  /** The path to it from the top of the tag. */
  readonly path: readonly Step[];
}

export interface FilesystemItem extends Placed {
  readonly kind: "file" | "directory";
  readonly collection: Collection;
  /** The directory that it is listed in. */
  readonly parent: FilesystemItem | undefined;
}

export const collections = ["payload", "evidence"] as const;
export type Collection = (typeof collections)[number];

export function asPart(value: unknown): Part | undefined {
  const isMap = typeof value === "object" && value !== null && !(value instanceof Encoded);
  return isMap ? (value as Part) : undefined;
}

export function asText(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

export function asList(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

/** The maps in a `one-or-more` field. */
export function partsAt(parent: Part | undefined, name: string, above: readonly Step[] = []): Placed[] {
  return asList(parent?.[name]).flatMap((value, index) => {
    const part = asPart(value);
    return part ? [{ part, path: [...above, name, index] }] : [];
  });
}

/** A registered name may also be spelled out as text (RFC 9393, section 2). */
export function hasRole(entity: Part, name: keyof typeof roles): boolean {
  return asList(entity.role).some((role) => role === roles[name] || role === name);
}

/** Every file and directory of a tag, each directory before what it holds. */
export function filesystemItems(tag: Part): FilesystemItem[] {
  const items: FilesystemItem[] = [];
  const visit = (collection: Collection, holder: unknown, above: Step[], parent?: FilesystemItem): void => {
    for (const kind of ["file", "directory"] as const) {
      for (const { part, path } of partsAt(asPart(holder), kind, above)) {
        const item = { part, path, kind, collection, parent };
        items.push(item);
        if (kind === "directory") visit(collection, part["path-elements"], [...path, "path-elements"], item);
      }
    }
  };
  for (const collection of collections) visit(collection, tag[collection], [collection]);
  return items;
}

export function extensionsOf(part: Part): readonly Extension[] {
  return asList(part.extensions) as readonly Extension[];
}

export function encodedText({ bytes }: Encoded): string | undefined {
  const reader = new CborReader(bytes);
  return reader.major === Major.text ? reader.text() : undefined;
}
