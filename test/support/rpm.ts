import { deflateSync } from "node:zlib";

/** rpm's ndb format, by lib/backend/ndb/rpmpkg.c. zlib gives the Adler-32. */
export function ndbOf(blobs) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const slots = Buffer.alloc(4096, `Slot${"\0".repeat(12)}`);
  Buffer.concat([Buffer.from("RpmP"), words(0, 1, 1, blobs.length + 1, 0, 0, 0)]).copy(slots);
  let block = 256;
  const parts = blobs.map((blob, index) => {
    const blocks = Math.ceil((blob.length + 28) / 16);
    const body = Buffer.concat(
      [Buffer.from("BlbS"), words(index + 1, 1, blob.length), blob],
      blocks * 16 - 12,
    );
    words(index + 1, block, blocks).copy(slots, 36 + 16 * index);
    block += blocks;
    const adler = deflateSync(body).subarray(-4).readUInt32BE();
    return Buffer.concat([body, words(adler, blob.length), Buffer.from("BlbE")]);
  });
  return Buffer.concat([slots, ...parts]);
}

/** A Berkeley DB hash file, by Perl, with a header for each line of hex. */
export function berkeleyOf(space, hex) {
  const store = `tie %h, "DB_File", $ARGV[0] or die; $h{pack "L", 0} = pack "L", 13; chomp, $h{pack "L", $.} = pack "H*", $_ while <STDIN>`;
  space.run(["perl", "-MDB_File", "-e", store, "berkeley.db"], { input: hex });
  return space.read("berkeley.db");
}
