import { latin1Bytes, latin1Text } from "../core/bytes.js";
import { type ArchiveEntry, type EntryContent, unpackedFiles } from "./archive/folder.js";
import { inflatingStream, plainStream, type Stream } from "./archive/stream.js";
import type { Container } from "./container.js";
import { InvalidFormat, type Source, unlessInvalid, untilNul } from "./source.js";
import { BLOCK_SIZE, checkedSize, isHeader, paxRecords, readHeader, type TarHeader } from "./tar/header.js";
import { gnuSparseMap, paxSparseMap, withHoles } from "./tar/sparse.js";

const LONGEST_EXTENSION = 1024 * 1024;

/**
 * The kinds of entries by typeflag. As POSIX asks, any other flag is a regular file. GNU's incremental archives use D.
 */
const otherKinds: Record<string, Exclude<ArchiveEntry["kind"], "file">> = {
  1: "hard link",
  2: "symbolic link",
  3: "special file",
  4: "special file",
  5: "folder",
  6: "special file",
  D: "folder",
};

/** GNU's headers for long names, and the pax keys that say the same. */
const longNames: Record<string, string> = { L: "path", K: "linkpath" };

export const tar: Container<"tar"> = {
  name: "tar",
  description: "a tar archive",
  recognises(head, source) {
    if (isHeader(head)) return true;
    if (!source || head[0] !== 0x1f || head[1] !== 0x8b) return false;
    return unlessInvalid(() => isHeader(bytesOf(streamOf(source), 0, BLOCK_SIZE))) ?? false;
  },
  archive: true,
  members: (source, note) => unpackedFiles(entriesOf(streamOf(source)), true, note),
};

function streamOf(source: Source): Stream {
  const plain = plainStream(source);
  const head = new Uint8Array(BLOCK_SIZE);
  return isHeader(head.subarray(0, plain.read(head, 0))) ? plain : inflatingStream(source, "gzip");
}

function readFully(stream: Stream, target: Uint8Array, offset: number, at: number): Uint8Array {
  if (stream.read(target, offset) === target.length) return target;
  throw new InvalidFormat("the archive ends within or after this entry, without its end blocks", at);
}

function bytesOf(stream: Stream, offset: number, length: number, at = offset): Uint8Array {
  return readFully(stream, new Uint8Array(length), offset, at);
}

const padded = (size: number): number => Math.ceil(size / BLOCK_SIZE) * BLOCK_SIZE;

/** The entries of an archive. If it is compressed, their offsets count the bytes after decompression. */
function* entriesOf(stream: Stream): Generator<ArchiveEntry> {
  const global = new Map<string, string>();
  let records: [string, string][] = [];
  for (let at = 0, before = 0; ; ) {
    const block = bytesOf(stream, at, BLOCK_SIZE, before);
    if (block.every((byte) => byte === 0)) return checkEnd(stream, at + BLOCK_SIZE);
    const header = readHeader(block, at);
    const { typeflag, size } = header;
    before = at;
    if ("xXgLKV".includes(typeflag)) {
      if (size > LONGEST_EXTENSION) throw new InvalidFormat(`an extended header has ${size} bytes`, at);
      const bytes = bytesOf(stream, at + BLOCK_SIZE, size, at);
      const key = longNames[typeflag];
      if (key) records.push([key, latin1Text(untilNul(bytes))]);
      else if (typeflag === "g") {
        for (const [name, value] of paxRecords(bytes, at))
          if (/^(?:path|linkpath|size)$/.test(name)) global.set(name, value);
      } else if (typeflag !== "V") records = paxRecords(bytes, at);
      at += BLOCK_SIZE + padded(size);
    } else {
      const { entry, end } = readEntry(stream, at, block, header, [...global, ...records]);
      yield entry;
      [at, records] = [end, []];
    }
  }
}

function readEntry(
  stream: Stream,
  at: number,
  block: Uint8Array,
  header: TarHeader,
  records: [string, string][],
): { entry: ArchiveEntry; end: number } {
  const extended = new Map(records);
  const named = (key: string): Uint8Array | undefined =>
    extended.get(key) ? latin1Bytes(extended.get(key) as string) : undefined;
  const path = named("GNU.sparse.name") ?? named("path") ?? header.path;
  const size = checkedSize(extended.get("size") || header.size, at);
  const { typeflag } = header;
  if (typeflag === "M") throw new InvalidFormat("this file began in another volume of the archive", at);

  const start = at + BLOCK_SIZE;
  // Before POSIX, only a slash at its end marked a folder.
  const kind = otherKinds[typeflag] ?? (path.at(-1) === 0x2f ? "folder" : "file");
  if (kind === "hard link")
    return { entry: { kind, path, at, target: named("linkpath") ?? header.linkname }, end: start };
  if (kind !== "file")
    return { entry: { kind, path, at }, end: start + (typeflag === "5" ? 0 : padded(size)) };

  const blocks = (index: number): Uint8Array => bytesOf(stream, start + index * BLOCK_SIZE, BLOCK_SIZE, at);
  const sparse = typeflag === "S" ? gnuSparseMap(block, blocks, at) : paxSparseMap(records, blocks, at);
  const offset = start + (sparse?.length ?? 0);
  const stored: Source = {
    // In pax, the size counts the map too.
    size: typeflag === "S" ? size : size - (offset - start),
    sequential: stream.sequential,
    readInto: (target, from) => void readFully(stream, target, offset + from, at),
  };
  if (stored.size < 0) throw new InvalidFormat("the map of a sparse file does not fit its size", at);
  const content: EntryContent = {
    offset: stream.sequential || sparse ? undefined : offset,
    size: sparse?.realSize ?? size,
    order: at,
    open: () => ({ source: sparse ? withHoles(stored, sparse, at) : stored }),
  };
  return { entry: { kind, path, at, content }, end: offset + padded(stored.size) };
}

/** Checks that no entry follows the end of the archive. Reading to the end also checks gzip's checksum. */
function checkEnd(stream: Stream, start: number): void {
  const rest = new Uint8Array(64 * 1024);
  for (let at = start, count = rest.length; count === rest.length; at += count) {
    count = stream.read(rest, at);
    // `tar -i` would unpack such an entry, and plain `tar` would not.
    for (let block = 0; block < count; block += BLOCK_SIZE) {
      if (isHeader(rest.subarray(block, Math.min(block + BLOCK_SIZE, count)))) {
        throw new InvalidFormat("an entry follows the end of the archive", at + block);
      }
    }
  }
}
