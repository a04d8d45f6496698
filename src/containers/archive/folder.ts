import { latin1Bytes, latin1Text, sameBytes, utf8Bytes, utf8Text } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { ContainerMember, Note } from "../container.js";

/** Each entry takes memory here, and a small compressed archive can hold very many. */
const [MOST_ENTRIES, MOST_NAME_BYTES] = [1_000_000, 128 * 1024 * 1024];
/** PATH_MAX. No longer path can be unpacked. */
const LONGEST_PATH = 4096;

export type EntryContent = Pick<ContainerMember, "offset" | "size" | "order" | "open">;

export type ArchiveEntry = { readonly path: Uint8Array; readonly at: number } & (
  | { readonly kind: "file"; readonly content: EntryContent }
  | { readonly kind: "hard link"; readonly target: Uint8Array }
  | { readonly kind: "folder" | "symbolic link" | "special file" }
);

/** Quotes a path for a message. Paths are held as Latin-1, so that names which are not UTF-8 stay distinct. */
const shown = (path: string): string => quote(utf8Text(latin1Bytes(path)));

/**
 * The regular files that unpacking would leave. `mayReplace` is for tar, where a later entry replaces an earlier one.
 */
export function unpackedFiles(
  entries: Iterable<ArchiveEntry>,
  mayReplace: boolean,
  note: Note,
): ContainerMember[] {
  const unpacked = new Map<string, ArchiveEntry>();
  const links = new Set<string>();
  let [count, nameBytes] = [0, 0];
  for (const entry of entries) {
    const place = { offset: entry.at };
    nameBytes += entry.path.length;
    if (++count > MOST_ENTRIES || nameBytes > MOST_NAME_BYTES) {
      throw failure(
        "limit-count",
        "the archive has too many entries; unpack it, and measure the folder",
        place,
      );
    }
    const path = pathInside(entry.path, entry.at);
    if (entry.kind === "folder" && !unpacked.has(path)) continue;
    if (path === "")
      throw failure("invalid-format", "a file in the archive has no name; pack it again", place);
    if (unpacked.has(path) && !mayReplace) {
      throw failure(
        "duplicate-key",
        `the archive has ${shown(path)} twice, and tools differ in which they unpack; pack it again`,
        place,
      );
    }
    const resolved = entry.kind === "hard link" ? linked(path, entry.target, entry.at, unpacked) : entry;
    if (resolved.kind === "symbolic link") links.add(path);
    if (entry.kind === "folder") unpacked.delete(path);
    else unpacked.set(path, { ...resolved, at: entry.at });
  }
  return [...unpacked].flatMap(([path, entry]) => {
    checkParents(path, entry.at, unpacked, links);
    if (entry.kind === "file") return [memberOf(path, entry.content)];
    note({
      code: "left-out",
      severity: "warning",
      message: `a ${entry.kind} is not measured`,
      path: utf8Text(latin1Bytes(path)),
    });
    return [];
  });
}

function steps(path: string): string[] {
  return path.split("/").filter((step) => step !== "" && step !== ".");
}

function pathInside(bytes: Uint8Array, offset: number): string {
  const path = latin1Text(bytes);
  if (path.length > LONGEST_PATH || path.includes("\0")) {
    throw failure("file-name", `no file can have the name ${shown(path)}; pack the archive again`, {
      offset,
    });
  }
  // A backslash separates folders where the archive is unpacked on Windows.
  if (/^(?:[/\\]|[a-z]:[/\\])|(?:^|[/\\])\.\.(?:[/\\]|$)/i.test(path)) {
    throw failure(
      "outside-root",
      `the member ${shown(path)} leaves the archive's folder; pack it with a relative path without ".."`,
      { offset },
    );
  }
  return steps(path).join("/");
}

function linked(
  path: string,
  target: Uint8Array,
  offset: number,
  unpacked: ReadonlyMap<string, ArchiveEntry>,
): ArchiveEntry {
  const entry = unpacked.get(pathInside(target, offset));
  if (entry) return entry;
  const message = `${shown(path)} is a hard link to ${shown(latin1Text(target))}, which is not before it in the archive; pack it again`;
  throw failure("invalid-format", message, { offset });
}

function checkParents(
  path: string,
  offset: number,
  unpacked: ReadonlyMap<string, ArchiveEntry>,
  links: ReadonlySet<string>,
): void {
  for (let end = path.indexOf("/"); end >= 0; end = path.indexOf("/", end + 1)) {
    const parent = path.slice(0, end);
    if (links.has(parent)) {
      const message = `the member ${shown(path)} is below the symbolic link ${shown(parent)}, so it may leave the archive's folder; pack it under its real path`;
      throw failure("outside-root", message, { offset });
    }
    if (unpacked.has(parent)) {
      throw failure(
        "invalid-format",
        `the member ${shown(path)} is below ${shown(parent)}, which is no folder; pack the archive again`,
        { offset },
      );
    }
  }
}

function memberOf(path: string, content: EntryContent): ContainerMember {
  const bytes = latin1Bytes(path);
  const name = utf8Text(bytes);
  return {
    ...content,
    name,
    ...(!sameBytes(utf8Bytes(name), bytes) && { nameBytes: bytes }),
    // `tar -t` prints "./app.bin" for an archive of ".".
    isCalled: (other) => steps(other).join("/") === name,
  };
}
