// Node 20 has no SQLite, and SQLite itself writes beside a database to read its log. Only table scans are needed.
import type { OpenFile } from "../../image.js";
import { damaged } from "../source.js";
import { type CommittedLog, readLog } from "./sqlite-log.js";

const FILE_HEADER = 100;
const [INTERIOR, LEAF] = [5, 13];
/** The size in bytes of each serial type below 12. These are null and the numbers. */
const numberSizes = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0];

class Database {
  private readonly pageSize: number;
  private readonly usable: number;
  private readonly log: CommittedLog | undefined;
  private readonly seen = new Set<number>();

  constructor(
    private readonly main: OpenFile,
    wal: OpenFile | undefined,
  ) {
    const { file, size } = main;
    const header = main.read(0, FILE_HEADER);
    if (header.length < FILE_HEADER || header.toString("latin1", 0, 16) !== "SQLite format 3\0") {
      throw damaged("it does not start as an SQLite database", { file });
    }
    this.pageSize = header.readUInt16BE(16) === 1 ? 65536 : header.readUInt16BE(16);
    this.usable = this.pageSize - header.readUInt8(20);
    if (this.usable < 480) throw damaged("its page size is impossible", { file });
    this.log = wal && readLog(wal, this.pageSize);
    if (!this.log && size < header.readUInt32BE(28) * this.pageSize)
      throw damaged("it is cut short", { file });
  }

  /** The columns of each row of the table whose b-tree starts at `root`, in the order of their row ids. */
  *rows(root: number): Generator<Buffer[]> {
    const pending = [root];
    for (let number = pending.pop(); number !== undefined; number = pending.pop()) {
      const page = this.page(number);
      const start = number === 1 ? FILE_HEADER : 0;
      const type = page[start];
      if (type !== INTERIOR && type !== LEAF) throw this.fault(`page ${number} does not belong to a table`);
      const pointers = start + (type === LEAF ? 8 : 12);
      const cells = Array.from({ length: page.readUInt16BE(start + 3) }, (_, index) =>
        page.readUInt16BE(pointers + 2 * index),
      );
      if (type === LEAF) for (const cell of cells) yield this.columns(this.payload(page, cell));
      else for (const at of [start + 8, ...cells.reverse()]) pending.push(page.readUInt32BE(at));
    }
  }

  private payload(page: Buffer, cell: number): Buffer {
    const [size, afterSize] = varint(page, cell);
    const [, start] = varint(page, afterSize);
    const most = this.usable - 35;
    const least = Math.floor(((this.usable - 12) * 32) / 255) - 23;
    const fitting = least + ((size - least) % (this.usable - 4));
    const local = size <= most ? size : fitting <= most ? fitting : least;
    const parts = [page.subarray(start, start + local)];
    let next = local < size ? page.readUInt32BE(start + local) : 0;
    for (let left = size - local; left > 0; left -= this.usable - 4) {
      const overflow = this.page(next);
      parts.push(overflow.subarray(4, Math.min(this.usable, 4 + left)));
      next = overflow.readUInt32BE(0);
    }
    return Buffer.concat(parts);
  }

  private columns(record: Buffer): Buffer[] {
    const [headerSize, first] = varint(record, 0);
    const columns: Buffer[] = [];
    let offset = headerSize;
    for (let at = first; at < headerSize; ) {
      const [type, next] = varint(record, at);
      const size = numberSizes[type] ?? Math.floor((type - 12) / 2);
      columns.push(record.subarray(offset, offset + size));
      [at, offset] = [next, offset + size];
    }
    if (offset !== record.length) throw this.fault("a row's columns do not add up to its size");
    return columns;
  }

  private page(number: number): Buffer {
    if (number === 0 || this.seen.has(number)) throw this.fault("its pages are linked wrongly");
    this.seen.add(number);
    const page = this.log?.page(number) ?? this.main.read((number - 1) * this.pageSize, this.pageSize);
    if (page.length < this.pageSize) throw this.fault("it is cut short");
    return page;
  }

  fault(text: string): Error {
    return damaged(text, { file: this.main.file });
  }
}

function varint(bytes: Buffer, start: number): [value: number, next: number] {
  let value = 0;
  for (let at = start; ; at++) {
    const octet = bytes.readUInt8(at);
    if (at === start + 8) return [value * 256 + octet, at + 1];
    value = value * 128 + (octet & 0x7f);
    if (octet < 0x80) return [value, at + 1];
  }
}

export function* sqliteHeaders(main: OpenFile, wal?: OpenFile): Generator<Buffer> {
  const database = new Database(main, wal);
  const [, , , root] =
    [...database.rows(1)].find(([type, name]) => `${type}` === "table" && `${name}` === "Packages") ?? [];
  if (!root) throw database.fault("it has no table of packages");
  for (const [, blob] of database.rows(root.readUIntBE(0, root.length))) {
    if (!blob) throw database.fault("a package has no header");
    yield blob;
  }
}
