import type { OpenFile } from "../../image.js";
import { damaged } from "../source.js";

const HASH_MAGIC = 0x061561;
const meta = { magic: 12, pageSize: 20, lastPage: 32, lastBucket: 72, spares: 96, end: 224 };
const page = { next: 16, entries: 20, length: 22, type: 25, data: 26 };
/** A bucket that was never used has a page of zeros. */
const [bucketTypes, overflowTypes] = [[0, 2, 13], [7]];
const [ON_PAGE, OFF_PAGE] = [1, 3];

/** A Berkeley DB hash file, in the byte order of the machine that made it. */
class HashFile {
  private readonly meta: Buffer;
  private readonly littleEndian: boolean;
  private readonly pageSize: number;
  private readonly seen = new Set<number>();

  constructor(private readonly database: OpenFile) {
    const { file, size } = database;
    this.meta = database.read(0, meta.end);
    if (size < meta.end) throw damaged("it is cut short", { file });
    this.littleEndian = this.meta.readUInt32LE(meta.magic) === HASH_MAGIC;
    this.pageSize = this.uint(this.meta, meta.pageSize);
    if (this.uint(this.meta, meta.magic) !== HASH_MAGIC || this.pageSize < 512 || this.pageSize > 65536) {
      throw damaged("it does not start as a Berkeley DB hash file", { file });
    }
    if ((this.uint(this.meta, meta.lastPage) + 1) * this.pageSize > size) {
      throw damaged("it is cut short", { file });
    }
  }

  *pairs(): Generator<[key: Buffer, value: Buffer]> {
    for (let bucket = 0; bucket <= this.uint(this.meta, meta.lastBucket); bucket++) {
      // Each doubling of the table has its own distance between buckets and pages.
      const first = bucket + this.uint(this.meta, meta.spares + 4 * (32 - Math.clz32(bucket)));
      for (const bytes of this.chain(first, bucketTypes)) {
        for (let index = 0; index < this.uint(bytes, page.entries, 2); index += 2) {
          yield [this.item(bytes, index), this.item(bytes, index + 1)];
        }
      }
    }
  }

  /** Items fill a page from its end, so each stops where the one before it starts. */
  private item(bytes: Buffer, index: number): Buffer {
    const start = (of: number): number => (of < 0 ? bytes.length : this.uint(bytes, page.data + 2 * of, 2));
    const item = bytes.subarray(start(index), start(index - 1));
    if (item[0] === ON_PAGE) return item.subarray(1);
    const { file } = this.database;
    if (item[0] !== OFF_PAGE) throw damaged("a bucket holds an item of an unknown type", { file });
    const whole = Buffer.concat(
      Array.from(this.chain(this.uint(item, 4), overflowTypes), (part) =>
        part.subarray(page.data, page.data + this.uint(part, page.length, 2)),
      ),
    );
    if (whole.length !== this.uint(item, 8)) throw damaged("a package's pages are incomplete", { file });
    return whole;
  }

  private *chain(first: number, types: readonly number[]): Generator<Buffer> {
    let number = first;
    do {
      const offset = number * this.pageSize;
      const bytes = this.database.read(offset, this.pageSize);
      if (this.seen.has(number) || !types.includes(bytes[page.type] ?? -1)) {
        throw damaged(`page ${number} has the wrong type or is linked twice`, {
          file: this.database.file,
          offset,
        });
      }
      this.seen.add(number);
      yield bytes;
      number = this.uint(bytes, page.next);
    } while (number !== 0);
  }

  private uint(bytes: Buffer, at: number, width = 4): number {
    return this.littleEndian ? bytes.readUIntLE(at, width) : bytes.readUIntBE(at, width);
  }
}

export function* berkeleyHeaders(database: OpenFile): Generator<Buffer> {
  for (const [key, value] of new HashFile(database).pairs()) {
    // Key 0 holds rpm's counter of packages, and not a header.
    if (key.some((octet) => octet !== 0)) yield value;
  }
}
