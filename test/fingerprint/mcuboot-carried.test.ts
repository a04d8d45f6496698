import t from "tap";
import { inspect } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { digestOf, flipped, mcubootImage, opensbi } from "./firmware.js";
import { measured, refusal } from "./measured.js";
import { uf2Of } from "./records.js";

const as = "mcuboot";

t.test(
  "an image has imgtool's digest in HEX, S-record and UF2",
  needs("imgtool", "srec_cat", `${opensbi}.bin`),
  async (t) => {
    const space = workspace(t, { loader: "boot loader" });
    const flags = "--version 1.2.3 -H 0x200 --pad-header -S 0x40000 --pad --sha 512 -x 0xc000".split(" ");
    space.prepare(["imgtool", "sign", ...flags, `${opensbi}.bin`, "app.hex"]);
    const [digest] = space.prepare(["imgtool", "verify", "app.hex"]).stdout.match(/[\da-f]{128}/);
    space.prepare(["srec_cat", "app.hex", "-intel", "-o", "app.srec"]);
    space.prepare(["srec_cat", "app.hex", "-intel", "-offset", "-0xc000", "-o", "app.bin", "-binary"]);
    space.prepare(["srec_cat", "loader", "-binary", "app.hex", "-intel", "-o", "merged.hex", "-intel"]);
    space.write("app.uf2", uf2Of(space.read("app.bin"), 0xc000));
    for (const name of ["app.hex", "app.srec", "app.bin", "app.uf2", "merged.hex"]) {
      t.hasStrict(
        await measured(space.path(name), { as }),
        { algorithm: "sha-512", digest, codes: "" },
        name,
      );
    }
  },
);

t.test("a file without its runs of 0xff is not called modified", needs("srec_cat"), async (t) => {
  const { bytes, hash } = mcubootImage({ protect: true, protectedExtras: [[0xa0, Buffer.alloc(64, 0xff)]] });
  const space = workspace(t, { "app.img": bytes });
  space.prepare(["srec_cat", "app.img", "-binary", "-unfill", "0xff", "16", "-o", "app.hex", "-intel"]);
  const file = space.path("app.hex");
  t.equal((await measured(file)).codes, "");
  t.equal((await measured(file, { as })).codes, "original-modified");
  t.hasStrict(await measured(file, { as, gapFill: 0xff }), { digest: hash, codes: "" });
  t.strictSame((await inspect(file)).candidates.at(-1), {
    choices: { as, gapFill: 0xff },
    algorithm: "sha-256",
    digest: hash,
  });
});

t.test("a carrier must have one whole image that can be measured", async (t) => {
  const carrier = (...images) => ({
    file: "a.uf2",
    bytes: Buffer.concat(images.map((image, index) => uf2Of(image, 0x1000 * index))),
  });
  const { bytes } = mcubootImage();
  t.match(
    await refusal(carrier(Buffer.from("no image")), { as }),
    /no MCUboot image starts at its lowest address/,
  );
  t.match(await refusal(carrier(bytes, bytes), { as }), /images at 0x00000000 and 0x00001000/);
  t.match(
    await refusal(carrier(bytes.subarray(0, 600)), { as }),
    /^invalid-format@: byte 12 of the MCUboot image at 0x00000000: /,
  );
  const encrypted = flipped(mcubootImage({ flags: 4, extras: [[0x30, Buffer.alloc(8)]] }).bytes, 0x210);
  t.match(await refusal(carrier(encrypted), { as }), /it is encrypted/);
  t.equal((await measured(carrier(encrypted))).codes, "", "it is not called modified");
  const installed = Buffer.alloc(32, 0x71);
  const compressed = carrier(
    mcubootImage({ protect: true, flags: 0x400, protectedExtras: [[0x71, installed]] }).bytes,
  );
  t.equal((await measured(compressed, { as })).digest, installed.toString("hex"));
  t.match(await refusal(compressed, { as, length: 4 }), /only its whole digest is known/);
});

t.test("a wrong hash gets one warning, however the image is measured", needs("objcopy", "tar"), async (t) => {
  for (const [image, codes] of [
    [mcubootImage().bytes, ""],
    [flipped(mcubootImage().bytes, 0x210), "original-modified"],
  ]) {
    const long = Buffer.concat([image], 300_000);
    const space = workspace(t, { "app.img": image, "app.uf2": uf2Of(image, 0) });
    space.prepare(["sh", "-c", "objcopy -I binary -O ihex app.img app.hex; tar -czf a.tgz app.img app.hex"]);
    const ways = [
      ...[{}, { version: 2 }, { as }, { as: "file" }, { length: 4 }].map((options) => ["app.img", options]),
      ...[{}, { version: "latest" }, { as }, { as: "flat" }].flatMap((options) => [
        ["app.hex", options],
        ["app.uf2", options],
      ]),
      ["a.tgz", { member: "app.img" }],
      ["a.tgz", { member: "app.hex", as }],
    ];
    for (const [name, options] of ways) {
      const result = await measured(space.path(name), options);
      t.strictSame([result.codes, result.digest.length], [codes, 64], `${name} ${JSON.stringify(options)}`);
    }
    const { status, stdout } = space.corimkit("fingerprint --strict -", { input: long });
    t.strictSame([status, stdout], [codes ? 1 : 0, `${digestOf(long)}  -\n`]);
  }
});
