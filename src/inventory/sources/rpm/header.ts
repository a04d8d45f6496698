import { createHash } from "node:crypto";
import { fileLocator } from "../../../formats/swima/text.js";
import { damaged, digestOf, fieldText, type InstalledSoftware, packageOf, programFolder } from "../source.js";

const tags = {
  immutable: 63,
  sha1: 269,
  sha256: 273,
  name: 1000,
  version: 1001,
  release: 1002,
  epoch: 1003,
  summary: 1004,
  vendor: 1011,
  packager: 1015,
  url: 1020,
  arch: 1022,
  dirnames: 1118,
};
const ENTRY = 16;
const MAGIC = Buffer.from("8eade80100000000", "hex");

/** An rpm header: the number of entries, the size of the data, an index of tags, and their data. */
class Header {
  private readonly entries = new Map<number, { offset: number; count: number }>();
  private readonly data: Buffer;

  constructor(
    private readonly blob: Buffer,
    file: string,
  ) {
    const start = 8 + blob.readUInt32BE(0) * ENTRY;
    if (start + blob.readUInt32BE(4) > blob.length)
      throw damaged("a package's header is cut short", { file });
    this.data = blob.subarray(start);
    for (let at = 8; at < start; at += ENTRY) {
      const entry = { offset: blob.readUInt32BE(at + 8), count: blob.readUInt32BE(at + 12) };
      this.entries.set(blob.readUInt32BE(at), entry);
    }
  }

  *strings(tag: number): Generator<string, undefined> {
    let { offset = 0, count = 0 } = this.entries.get(tag) ?? {};
    for (let end = this.data.indexOf(0, offset); count > 0 && end >= 0; end = this.data.indexOf(0, offset)) {
      yield this.data.toString("latin1", offset, end);
      [offset, count] = [end + 1, count - 1];
    }
  }

  text(tag: number): string | undefined {
    return fieldText(this.strings(tag).next().value ?? "") || undefined;
  }

  number(tag: number): number | undefined {
    const entry = this.entries.get(tag);
    return entry && this.data.readUInt32BE(entry.offset);
  }

  /** Checks the digest of the header's immutable region, the part that came with the package. rpm checks it too. */
  get isIntact(): boolean {
    const region = this.entries.get(tags.immutable);
    const algorithm = this.entries.has(tags.sha256) ? "sha256" : "sha1";
    const expected = this.text(tags[algorithm]);
    if (!region || !expected) return true;
    const [indexSize, dataSize] = [-this.data.readInt32BE(region.offset + 8), region.offset + ENTRY];
    const counts = Buffer.alloc(8);
    counts.writeUInt32BE(indexSize / ENTRY);
    counts.writeUInt32BE(dataSize, 4);
    const hash = createHash(algorithm).update(MAGIC).update(counts);
    hash.update(this.blob.subarray(8, 8 + indexSize)).update(this.data.subarray(0, dataSize));
    return hash.digest("hex") === expected;
  }
}

export function packageInHeader(blob: Buffer, file: string): InstalledSoftware {
  const header = new Header(blob, file);
  const [name, version, release] = [tags.name, tags.version, tags.release].map((tag) => header.text(tag));
  if (!name || !version || !release) throw damaged("a package has no name, version or release", { file });
  if (!header.isIntact) throw damaged(`the header of ${name} does not match its digest`, { file });
  const epoch = header.number(tags.epoch);
  const programs = Array.from(header.strings(tags.dirnames), (folder) => folder.slice(0, -1)).find((folder) =>
    programFolder.test(folder),
  );
  return packageOf("rpm", {
    name,
    version: `${epoch === undefined ? "" : `${epoch}:`}${version}-${release}`,
    architecture: header.text(tags.arch),
    summary: header.text(tags.summary),
    supplier: header.text(tags.vendor) ?? header.text(tags.packager),
    homepage: header.text(tags.url),
    locator: programs && fileLocator(Buffer.from(programs, "latin1")),
    digest: digestOf(blob),
  });
}
