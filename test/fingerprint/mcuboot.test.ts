import { readFileSync } from "node:fs";
import t from "tap";
import { workspace } from "../support/command.js";
import { needs, vectors } from "../support/needs.js";
import { digestOf, flipped, mcubootImage, mcubootVector } from "./firmware.js";
import { measured } from "./measured.js";

const options = { version: "latest", original: true };

t.test("Mynewt's images", needs(vectors), async (t) => {
  for (const name of ["good-signed-unencrypted", "good-unsigned-unencrypted"]) {
    const expected = { kind: "mcuboot", version: 2, digest: /^8eb006d5.*4cd3b9$/, original: "intact" };
    t.match(await measured(mcubootVector(name), options), expected, name);
  }
  t.hasStrict(await measured(mcubootVector("bad-hash"), options), {
    original: "modified",
    codes: "original-modified",
  });

  const [truncated, encrypted] = ["truncated", "good-signed-encrypted"].map(mcubootVector);
  const whole = (file) => ({ digest: digestOf(readFileSync(file)), original: "n/a" });
  t.hasStrict(await measured(truncated, options), {
    type: "invalid-format",
    codes: "invalid-format",
    ...whole(truncated),
  });
  t.hasStrict(await measured(encrypted, options), { version: 1, codes: "", ...whole(encrypted) });
  t.match(await measured(encrypted, { version: 2 }), { codes: "fingerprint-version", message: /encrypted/ });
});

t.test(
  "version 2 is the hash TLV, of any algorithm, with protected TLVs, in either byte order",
  async (t) => {
    const space = workspace(t);
    for (const [algorithm, type] of [
      ["sha256", 0x10],
      ["sha384", 0x11],
      ["sha512", 0x12],
    ]) {
      for (const order of ["LE", "BE"]) {
        const { bytes, hash, covered } = mcubootImage({ algorithm, type, order, protect: true });
        t.hasStrict(await measured(space.write("x", bytes), options), { digest: hash, original: "intact" });
        t.hasStrict(await measured(space.write("x", flipped(bytes, covered - 1)), options), {
          original: "modified",
        });
      }
    }
  },
);

t.test("an image that is marked as encrypted but left plain is intact", async (t) => {
  const { bytes, hash } = mcubootImage({ flags: 4 });
  t.hasStrict(await measured(workspace(t).write("x", bytes), options), { digest: hash, original: "intact" });
});

t.test("a hash TLV of a later type is an original that is not known", async (t) => {
  const file = workspace(t).write("x", mcubootImage({ type: 0x13 }).bytes);
  t.match(await measured(file, { version: "original" }), { codes: "original-unknown" });
});
