import { CborReader } from "../../cbor/reader.js";
import { Encoded, type Integer, toInteger } from "../../cbor/value.js";
import type { Place } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import { identityOf, type ModelledTag } from "../../formats/corim/tag-set.js";
import type { Coswid } from "../../formats/coswid/coswid.js";
import type { DirectoryEntry, FileEntry } from "../../formats/coswid/resources.js";
import { hashesOf, preferredHashes } from "../../formats/swid-xml/hashes.js";
import { foreignAttributes } from "../../formats/swid-xml/labels.js";
import type { Step } from "../../schema/schema.js";
import { type ItemPath, pathOf, topOfRoot, withSeparator } from "../item-path.js";
import { type Holder, misplacedIn } from "../misplaced.js";
import { type ExpectedDigest, expectedDigests, expectedInHex, type Warn } from "./expected-digest.js";
import type { FindHash } from "./other-hashes.js";

/** What a tag says of one file. An entry with several digests gives one of these for each. */
export interface ExpectedFile {
  readonly path: ItemPath;
  readonly isDirectory?: boolean;
  readonly tagId?: string;
  readonly size?: Integer;
  readonly digest?: ExpectedDigest;
  /** NISTIR 8060's mark for a file that changes in ordinary use, such as a configuration. */
  readonly isMutable?: boolean;
  /** Why a hash or size that the entry has cannot be compared. */
  readonly fault?: string;
  /** Where the entry is. All results for one entry share this function, so it also identifies the entry. */
  readonly place: () => Place;
}

const HASH = 7;
const namedKeys: readonly unknown[] = [
  "payload",
  "evidence",
  "file",
  "directory",
  "path-elements",
  "root",
  "location",
  "hash",
  "size",
];

/** The files of a tag's payload and evidence. An entry that cannot be read is an error, since it may hide files. */
export function expectedFiles(tag: ModelledTag, report: Report, findHash: FindHash): ExpectedFile[] {
  const { context } = tag;
  const tagId = identityOf(tag)?.id;
  const files: ExpectedFile[] = [];

  function unreadable(what: string, at: Step[]): void {
    const message = `${what}, so what it lists cannot be checked; have the tag made again`;
    report.error("unchecked", message, context.placeOf(at));
  }

  function readable(value: unknown, at: Step[]): boolean {
    if (value instanceof Encoded) unreadable("this has the wrong type", at);
    return value !== undefined && !(value instanceof Encoded);
  }

  function addHolder(holder: Holder | undefined, outside: ItemPath, at: Step[]): void {
    if (!holder || !readable(holder, at)) return;
    const parent = withSeparator(outside, holder);
    for (const kind of ["file", "directory"] as const) {
      for (const [index, entry] of (holder[kind] ?? []).entries()) {
        const own = [...at, kind, index];
        if (!readable(entry, own)) continue;
        const path = pathOf(entry, parent);
        if (!path) unreadable('its "fs-name", "location" or "root" is no usable text', own);
        else if (kind === "file") addFile(entry, path, own);
        else addDirectory(entry, path, own);
        if (path) addMisplaced(entry as Holder, path, own);
      }
    }
    addMisplaced(holder, parent, at);
  }

  function addDirectory(entry: DirectoryEntry, path: ItemPath, at: Step[]): void {
    files.push({ path, tagId, isDirectory: true, place: () => context.placeOf(at) });
    if ((entry as Holder).extensions?.some(({ key }) => new CborReader(key.bytes).value() === HASH))
      unreadable("this directory has a hash", at);
    addHolder(entry["path-elements"], path, [...at, "path-elements"]);
  }

  function addMisplaced({ extensions = [] }: Holder, parent: ItemPath, at: Step[]): void {
    for (const extension of extensions) {
      const [key, holder] = [new CborReader(extension.key.bytes).value(), misplacedIn(extension, context)];
      if (holder) addHolder(holder, parent, at);
      else if (namedKeys.includes(key)) {
        unreadable(`the key "${key}" is text where RFC 9393 has a number`, at);
      }
    }
  }

  function addFile(entry: FileEntry, path: ItemPath, at: Step[]): void {
    const place = (): Place => context.placeOf(at);
    const warn = (message: string): void => {
      if (context.first(message)) report.warning("deviation", message, place());
    };
    const size = entry.size === undefined ? undefined : sizeIn(entry.size, warn);
    const hasSize =
      entry.size !== undefined ||
      foreignAttributes(entry.extensions).some(
        ({ namespace, local }) => namespace === "" && local === "size",
      );
    const sizeFault = hasSize && size === undefined ? "its size is no whole number" : undefined;
    const digests = entry.hash === undefined ? [] : expectedDigests(entry.hash, warn, findHash);
    const hashes = entry.extensions ? hashesOf(entry) : [];
    const isStrong = ({ algorithm }: { algorithm: string }): boolean => preferredHashes.includes(algorithm);
    // All are compared, so SHA-1 beside SHA-256, as SPDX has it, needs no warning.
    const hasStrong = hashes.some(isStrong);
    for (const hash of hashes) {
      const warnOfHash = hasStrong && !isStrong(hash) ? (): void => {} : warn;
      if (hash.attribute) digests.push(expectedInHex(hash.algorithm, hash.hex, warnOfHash, findHash));
    }
    const isMutable = foreignAttributes(entry.extensions).some(
      ({ local, value }) => local === "mutable" && /^(?:true|1)$/.test(value.trim()),
    );
    for (const digest of digests.length > 0 ? digests : [undefined]) {
      const claim = typeof digest === "string" ? { fault: digest } : { digest, fault: sizeFault };
      files.push({ path, tagId, size, place, isMutable, ...claim });
    }
  }

  if (readable(tag.model, [])) {
    for (const part of ["payload", "evidence"] as const)
      addHolder((tag.model as Coswid)[part], topOfRoot, [part]);
    addMisplaced(tag.model as Holder, topOfRoot, []);
  }
  return files;
}

function sizeIn(size: Integer | Encoded, warn: Warn): Integer | undefined {
  if (!(size instanceof Encoded)) return size;
  const reader = new CborReader(size.bytes);
  const value = reader.atFloat ? String(reader.float()) : reader.value();
  if (typeof value !== "string" || !/^\d{1,20}$/.test(value.trim())) return undefined;
  warn("a size that is written as text or as a float is decoded; write it as an integer");
  return toInteger(BigInt(value));
}
