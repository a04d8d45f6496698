import { isUtf8 } from "node:buffer";
import { hash } from "node:crypto";
import { type CorimkitError, failure, type Place } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import type { BytePath } from "../../node/byte-path.js";
import type { RootImage } from "../image.js";

/** RFC 8412's Source Identifiers. They are the same on every machine, so that no state has to map them. */
export const sourceIds = { dpkg: 1, rpm: 2, apk: 3, tags: 4 } as const;
export type SourceName = keyof typeof sourceIds;
export const sourceNames = Object.keys(sourceIds) as SourceName[];

/** What a source says of one installed instance of a product. */
export interface InstalledSoftware {
  readonly softwareId: string;
  readonly tagId: string;
  readonly name: string;
  readonly version?: string;
  readonly architecture?: string;
  /** The package's `Status` field in dpkg, such as `install ok installed`. */
  readonly status?: string;
  readonly summary?: string;
  /** The maintainer or vendor of a package, or the software creator in a tag. */
  readonly supplier?: string;
  readonly homepage?: string;
  readonly locator?: string;
  /** A digest of the source's whole entry, so that any change to the entry counts as an alteration. */
  readonly digest: string;
  /** Only for an installed tag: its file, and the tag as a CoSWID in base64. */
  readonly path?: BytePath;
  readonly coswid?: string;
}

export interface SourceContents {
  /** The databases or folders that were read. */
  readonly paths: BytePath[];
  /** In the order of the source. */
  readonly software: InstalledSoftware[];
  /** When the source last changed, in milliseconds. */
  readonly modified: number;
  /** Whether a text database ends with the empty line that its program writes. */
  readonly terminated?: boolean;
  /**
   * Whether the source shows that a missing package was properly removed. If not, part of the database may have been
   * lost.
   */
  readonly wasRemoved?: (software: InstalledSoftware) => boolean;
}

export interface Collecting {
  readonly image: RootImage;
  readonly report: Report;
  /** What this source held at the last scan. */
  readonly known: readonly InstalledSoftware[];
}

/**
 * A tag that a tool generates must carry the tool's RegID (RFC 8412, section 6.1.1), so every package's Software
 * Identifier starts with this.
 */
export const OWN_REGID = "pkg:npm/corimkit";

/** Matches a folder of executables, which is where RFC 8412 wants a Software Locator to point. */
export const programFolder = /\/s?bin$/;

type Package = Omit<InstalledSoftware, "softwareId" | "tagId" | "version"> & { readonly version: string };

export function packageOf(source: SourceName, fields: Package): InstalledSoftware {
  const { name, version, architecture } = fields;
  const parts = architecture ? [name, version, architecture] : [name, version];
  const tagId = `${source}/${parts.map(idPart).join("/")}`;
  return { softwareId: `${OWN_REGID}__${tagId}`, tagId, ...fields };
}

/** RFC 9393 forbids two underscores in a tag id, since they end the RegID in a Software Identifier. */
function idPart(text: string): string {
  return text.replace(/[^\w.+~:^-]|_(?=_)/gu, (character) =>
    Buffer.from(character).toString("hex").toUpperCase().replace(/../g, "%$&"),
  );
}

export function digestOf(content: string | Uint8Array): string {
  return hash("sha256", content, "base64");
}

/** Decodes a field as UTF-8, or else as Latin-1. A database declares no encoding, and old packages use Latin-1. */
export function fieldText(octets: BytePath): string {
  if (!/[\x80-\xff]/.test(octets)) return octets;
  const bytes = Buffer.from(octets, "latin1");
  return isUtf8(bytes) ? bytes.toString() : octets;
}

export function damaged(fault: string, place: Place): CorimkitError {
  return failure(
    "database-damaged",
    `this package database is damaged: ${fault}; repair or restore it`,
    place,
  );
}
