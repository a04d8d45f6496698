import { Encoded } from "../../cbor/value.js";
import {
  asPart,
  asText,
  type Collection,
  extensionsOf,
  type FilesystemItem,
  filesystemItems,
  type Part,
} from "../coswid/parts.js";
import { isAbsoluteName, isOnWindows, startsAtRoot } from "../coswid/path-rules.js";
import { hashesOf } from "../swid-xml/hashes.js";
import { factsOf, type TagFact } from "./facts.js";

interface ListedHash {
  /** As CycloneDX spells it. */
  readonly algorithm: string;
  readonly hex: string;
}

export interface ListedItem {
  readonly kind: FilesystemItem["kind"];
  readonly collection: Collection;
  /** The whole path: the directories around it, then its own root, location and name. */
  readonly path: string;
  readonly hashes: readonly ListedHash[];
  readonly facts: readonly TagFact[];
}

/** The algorithms that both formats know, with their number of digits. */
const digits = new Map([
  ["MD5", 32],
  ["SHA-1", 40],
  ["SHA-256", 64],
  ["SHA-384", 96],
  ["SHA-512", 128],
  ["SHA3-256", 64],
  ["SHA3-384", 96],
  ["SHA3-512", 128],
]);

const pathFields = ["root", "location", "fs-name"];

/**
 * Lists a tag's files. A directory is listed only if it is empty or has facts that the paths of its files do not show.
 */
export function listItems(tag: Part): ListedItem[] {
  const paths = new Map<FilesystemItem | undefined, Path>();
  const items = filesystemItems(tag);
  const parents = new Set(items.map(({ parent }) => parent));
  return items.flatMap((item) => {
    const { kind, collection, part } = item;
    const whole = wholePath(part, paths.get(item.parent) ?? { text: "", onWindows: false });
    if (kind === "directory") paths.set(item, whole);
    const path = whole.text;
    const { hashes, rest } = kind === "file" ? takeHashes(part) : { hashes: [], rest: { ...part } };
    for (const name of pathFields) {
      if (typeof rest[name] === "string") rest[name] = undefined;
    }
    rest["path-elements"] = withoutItems(part["path-elements"]);
    const facts = factsOf(rest);
    return parents.has(item) && facts.length === 0 ? [] : [{ kind, collection, path, hashes, facts }];
  });
}

/**
 * A payload, evidence or path-elements without its files and directories. Faulty ones stay, as `listItems` skips them.
 */
export function withoutItems(holder: unknown): unknown {
  const part = asPart(holder);
  if (!part) return holder;
  const faulty = (list: unknown): unknown =>
    Array.isArray(list) ? list.map((item) => (item instanceof Encoded ? item : undefined)) : list;
  return { ...part, file: faulty(part.file), directory: faulty(part.directory) };
}

/**
 * The facts of a file or directory that the SBOM format has no element for. `index` tells apart items with one path.
 */
export function itemFacts({ kind, collection, path, hashes, facts }: ListedItem, index: number): TagFact[] {
  const all = [
    { name: "path", value: path },
    ...hashes.map(({ algorithm, hex }) => ({ name: "hash", value: `${algorithm.toLowerCase()}:${hex}` })),
  ].concat(facts);
  return all.map(({ name, value }) => ({ name: `${collection}.${kind}[${index}].${name}`, value }));
}

interface Path {
  readonly text: string;
  /** If false, a backslash is part of a name and not a separator. */
  readonly onWindows: boolean;
}

function wholePath(item: Part, parent: Path): Path {
  const [root = "", location = "", name = ""] = pathFields.map((field) => asText(item[field]));
  const onWindows = parent.onWindows || isOnWindows(root, location, name);
  const join = (folder: string, last: string): string => {
    if (!folder || !last) return folder || last;
    const separator = onWindows && folder.includes("\\") && !folder.includes("/") ? "\\" : "/";
    const start = folder.endsWith(separator) ? folder : folder + separator;
    return start + (last.startsWith(separator) ? last.slice(1) : last);
  };
  const above = root || (startsAtRoot(location) ? "" : parent.text);
  const folder = isAbsoluteName(name, onWindows) ? root : join(above, location);
  return { text: join(folder, name), onWindows };
}

/** Takes the hashes that SBOMs can hold out of a file. One with another algorithm or a wrong length stays in `rest`. */
function takeHashes(file: Part): { hashes: ListedHash[]; rest: Record<string, unknown> } {
  const hashes: ListedHash[] = [];
  const take = (holder: object): boolean => {
    const [found] = hashesOf(holder);
    if (!found) return false;
    const hash = { algorithm: found.algorithm.toUpperCase(), hex: found.hex.toLowerCase() };
    if (digits.get(hash.algorithm) !== hash.hex.length || /[^\da-f]/.test(hash.hex)) return false;
    if (hashes.some(({ algorithm }) => algorithm === hash.algorithm)) return false;
    hashes.push(hash);
    return true;
  };
  const hash = asPart(file.hash) && take({ hash: file.hash }) ? undefined : file.hash;
  const extensions = extensionsOf(file).filter((extension) => !take({ extensions: [extension] }));
  return { hashes, rest: { ...file, hash, extensions } };
}
