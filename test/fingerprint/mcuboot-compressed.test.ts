import { readFileSync } from "node:fs";
import t from "tap";
import { createComid, inspect } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { digestOf, flipped, mcubootImage } from "./firmware.js";
import { measured } from "./measured.js";

const [LZMA1, LZMA2, ARM_THUMB] = [0x200, 0x400, 0x800];
const installed = Buffer.alloc(32, 0x71);
const hex = installed.toString("hex");
const compressed = (changes = {}) =>
  mcubootImage({ protect: true, flags: LZMA2, protectedExtras: [[0x71, installed]], ...changes });

t.test(
  "a compressed image has the digest that imgtool gives it uncompressed",
  needs("imgtool"),
  async (t) => {
    const space = workspace(t, { "app.bin": Buffer.alloc(20_000, "\x00\xf0\x12\xf8 firmware", "latin1") });
    const sign = (name, ...flags) => {
      const layout = "-v 1.2.3 -H 0x200 --pad-header -S 0x40000 --align 4 -s 7".split(" ");
      space.prepare(["imgtool", "sign", ...layout, ...flags, "app.bin", name]);
      return space.path(name);
    };
    const hashOf = (file) => /digest: (\w+)/.exec(space.prepare(["imgtool", "verify", file]).stdout)[1];
    for (const [compression, bits, ...flags] of [
      ["lzma2", "256"],
      ["lzma2armthumb", "384"],
      ["lzma2", "512", "--pad"],
    ]) {
      const digest = hashOf(sign("plain.img", "--sha", bits));
      const file = sign("small.img", "--sha", bits, "--compression", compression, ...flags);
      t.not(hashOf(file), digest, "the image is compressed");
      const expected = { algorithm: `sha-${bits}`, digest, version: 2, original: "intact", codes: "" };
      t.hasStrict(await measured(file, { version: "latest", original: true }), expected);
    }

    // imgtool pads an encrypted body to 16 bytes only where it does not compress; this one needs no padding.
    space.prepare(["imgtool", "keygen", "-t", "ecdsa-p256", "-k", "secret.pem"]);
    const digest = hashOf(sign("clear.img", "--encrypt", "secret.pem", "--clear"));
    const both = sign("both.img", "--encrypt", "secret.pem", "--compression", "lzma2");
    const options = { version: 2, original: true, strict: true };
    t.hasStrict(await measured(both, options), { digest, original: "n/a", codes: "unchecked" });
    const encrypted = readFileSync(sign("encrypted.img", "--encrypt", "secret.pem"));
    t.ok(encrypted.includes(Buffer.from(digest, "hex")), "--clear keeps the hash of an encrypted image");
  },
);

t.test("each compression flag selects TLV 0x71, and nothing else does", async (t) => {
  const space = workspace(t);
  for (const order of ["LE", "BE"]) {
    for (const flags of [LZMA1, LZMA2, LZMA2 | ARM_THUMB]) {
      const file = space.write("x", compressed({ flags, order }).bytes);
      t.hasStrict(await measured(file, { version: 2 }), { digest: hex, codes: "" });
    }
  }
  const plain = compressed({ flags: 0 });
  t.hasStrict(await measured(space.write("x", plain.bytes), { version: 2 }), { digest: plain.hash });
  const { bytes } = compressed();
  t.hasStrict(await measured(space.write("x", bytes)), { digest: digestOf(bytes), version: 1 });
});

t.test("where the installed digest cannot be known, there is none", async (t) => {
  const space = workspace(t);
  const twice = [0x71, 0x71].map((type) => [type, installed]);
  for (const [bytes, message, algorithms] of [
    [compressed({ protect: false }).bytes, /no protected TLV 0x71/],
    [compressed({ protectedExtras: [], extras: [[0x71, installed]] }).bytes, /no protected TLV 0x71/],
    [compressed({ protectedExtras: twice }).bytes, /more than one/],
    [compressed({ protectedExtras: [[0x71, installed.subarray(1)]] }).bytes, /has 31 bytes/],
    [compressed({ algorithm: "sha384", type: 0x11 }).bytes, /has 32 bytes/],
    [flipped(compressed().bytes, 0x210), /no longer matches/],
    [flipped(compressed().bytes, compressed().covered - 1), /no longer matches/],
    [compressed().bytes, /sha-256, not sha-512/, ["sha-512"]],
    [compressed().bytes, /sha-256, not sha-384/, ["sha-256", "sha-384"]],
  ]) {
    for (const version of [2, "latest", "original"]) {
      const result = await measured(space.write("x", bytes), { version, algorithms });
      t.strictSame([result.digest, result.codes], [undefined, "fingerprint-version"]);
      t.match(result.message, message);
    }
  }
  const damaged = space.write("x", flipped(compressed().bytes, 0x210));
  t.hasStrict(await measured(damaged, { original: true }), { original: "modified" });
  t.hasStrict(await inspect(damaged), { kind: "mcuboot", measurement: undefined });
});

t.test("templates, the server and inspect give TLV 0x71 too", async (t) => {
  const space = workspace(t, { "app.img": compressed().bytes });
  const template = (options) =>
    space.write("comid.json", {
      "tag-identity": { id: "app" },
      triples: {
        "reference-values": [
          {
            environment: { class: { vendor: "Example" } },
            measurements: [{ value: { digests: [{ file: "app.img", "fpt-version": 2, ...options }] } }],
          },
        ],
      },
    });
  t.ok(Buffer.from((await createComid(template())).bytes).includes(installed));
  await t.rejects(createComid(template({ alg: "sha-384" })), { code: "fingerprint-version" });

  const input = ["GetFpts", "GetOrigFpts"].map(
    (command) => `${JSON.stringify({ command, fname: "app.img" })}\n`,
  );
  const { stdout } = space.corimkit("fingerprint --serve", { input: input.join("") });
  const records = stdout
    .trim()
    .split("\n")
    .flatMap((line) => JSON.parse(line).records);
  t.strictSame(
    records.map(({ fingerprint, original }) => [fingerprint, original]),
    [
      [hex, "intact"],
      [hex, "intact"],
    ],
  );
  t.match(space.corimkit("inspect app.img").stdout, `Digest:      sha-256 ${hex}\n`);
});
