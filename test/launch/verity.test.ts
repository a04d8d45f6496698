import { truncateSync } from "node:fs";
import t from "tap";
import { measureLaunch } from "../../src/launch/measure.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { digestOf, noise, refusal } from "./images.js";

function veritysetup(space, { salt, dataBlockSize = 4096, hashBlockSize = 4096, alg = "sha256" }) {
  const sizes = [`--data-block-size=${dataBlockSize}`, `--hash-block-size=${hashBlockSize}`];
  const { stdout } = space.prepare([
    "veritysetup",
    "format",
    `--salt=${salt}`,
    `--hash=${alg}`,
    ...sizes,
    "data",
    "tree",
  ]);
  return /Root hash:\s+(\w+)/.exec(stdout)[1];
}

t.test(
  "the same as veritysetup, around each change in the tree's height",
  needs("veritysetup"),
  async (t) => {
    const space = workspace(t);
    const small = { salt: "5eed", dataBlockSize: 512, hashBlockSize: 512 };
    for (const [blocks, options] of [
      ...[1, 2, 128, 129].map((count) => [count, { salt: "00ff" }]),
      ...[16, 17, 256, 257, 4097].map((count) => [count, small]),
      [200, { salt: "-" }],
      [513, { ...small, salt: "ab".repeat(256) }],
      [65, { ...small, alg: "sha384" }],
      [65, { salt: "01", alg: "sha512", dataBlockSize: 1024 }],
      [3, { salt: "01", dataBlockSize: 512 << 10, hashBlockSize: 8192 }],
    ]) {
      const bytes = noise(blocks * (options.dataBlockSize ?? 4096));
      const file = space.write("data", bytes);
      const expected = veritysetup(space, options);
      t.equal(await digestOf("verity", { file, ...options }), expected, `${blocks} blocks`);
      t.equal(await digestOf("verity", { file: bytes, ...options }), expected, "from bytes");
    }
  },
);

t.test("a file that is large enough for threads", needs("veritysetup"), async (t) => {
  const space = workspace(t, { data: noise(160 << 20) });
  truncateSync(space.path("data"), (160 << 20) + 3 * 4096);
  const { stdout } = space.corimkit("measure verity --file data --salt 5eed");
  t.equal(stdout, `${veritysetup(space, { salt: "5eed" })}\n`);
});

t.test("data that dm-verity would not cover whole, and impossible options, are refused", async (t) => {
  for (const [options, expected] of [
    [{ file: noise(5000) }, { code: "wrong-length", offset: 4096, message: /904 bytes.*to 8192/ }],
    [{ file: noise(0) }, { code: "empty" }],
    [{ salt: "abc" }, { code: "usage", message: /two digits/ }],
    [{ salt: noise(257) }, { code: "usage", message: /at most 256/ }],
    [{ dataBlockSize: 1536 }, { code: "usage", message: /power of two/ }],
    [{ hashBlockSize: 256 }, { code: "usage", message: /from 512/ }],
    [{ alg: "md5" }, { code: "usage", message: /sha-256, sha-384/ }],
  ]) {
    t.match(await refusal("verity", { file: noise(4096), salt: "", ...options }), expected);
  }
});

t.test("the common option `profiles` is accepted", async (t) => {
  const options = { file: new Uint8Array(4096), salt: "-" };
  t.strictSame(
    await measureLaunch("verity", { ...options, profiles: [] }),
    await measureLaunch("verity", options),
  );
});
