import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "cbor2";
import t from "tap";
import { createComid, createCoswid } from "../../dist/index.js";
import { digestOf, flipped, mcubootImage } from "../fingerprint/firmware.js";
import { workspace } from "../support/command.js";
import { newKeyPair } from "../support/key-pair.js";
import { needs, root } from "../support/needs.js";
import { comidTemplate, coswidTemplate, errorsOf, hex } from "../support/samples.js";

const image = mcubootImage({ protect: true });
/** The bytes 1 and 2, a gap of two, and 3. */
const records = ":020100000102FA\n:0101040003F7\n:00000001FF\n";
const space = workspace(t, {
  "app.hex": records,
  "app.img": image.bytes,
  "modified.img": flipped(image.bytes, 0x210),
  "plain.bin": "0123456789",
  "boot.efi": readFileSync(join(root, "templates/uefi/artifacts/kernel.efi")),
});
const create = (measurement, options) =>
  createComid(space.write("t.json", comidTemplate(measurement)), options);
const bytesOf = async (measurement) => hex((await create(measurement, { strict: true })).bytes);
const withDigest = (digest) => ({ value: { digests: [digest] } });

t.test("a digest takes the choices of fingerprint", needs("tar"), async (t) => {
  space.prepare(["tar", "-czf", "all.tgz", "app.hex", "plain.bin"]);
  const cases = [
    [{ file: "app.hex", as: "flat" }, digestOf(Buffer.of(1, 2, 0, 0, 3))],
    [
      { file: "app.hex", as: "flat", "gap-fill": "0xff", offset: 1, "pad-to": 5 },
      digestOf(Buffer.of(2, 255, 255, 3, 255)),
    ],
    [{ file: "all.tgz", member: "app.hex", as: "flat" }, digestOf(Buffer.of(1, 2, 0, 0, 3))],
    [{ file: "all.tgz", member: "plain.bin", offset: "0x2", length: 3 }, digestOf("234")],
    [{ file: "app.hex", as: "file" }, digestOf(records)],
    [{ file: "app.img", as: "mcuboot" }, image.hash],
  ];
  for (const [given, digest] of cases)
    t.equal(
      await bytesOf(withDigest(given)),
      await bytesOf(withDigest(`sha256:${digest}`)),
      JSON.stringify(given),
    );
  const refused = [
    [{ file: "app.hex", as: "falt" }, /"flat"/],
    [{ file: "app.hex", as: "flat", "fpt-version": 2 }, /cannot go with/],
    [{ file: "all.tgz", member: "x" }, /it has "app.hex", "plain.bin"/],
    [{ file: "plain.bin", offset: 8, length: 3 }, /past the end/],
    [{ file: "app.img", as: "mcuboot", alg: "sha-384" }, /reports this image's sha-256/],
    [{ file: "all.tgz", member: "app.hex" }, /the member "app.hex" is an Intel HEX/],
  ];
  for (const [given, message] of refused)
    t.match(await errorsOf(bytesOf(withDigest(given))), [{ message, path: /digests\[0\]$/ }]);
});

t.test("a CoMID digest of a container with no choice made shows the candidates", async (t) => {
  const findingsOf = async (given) => (await create(withDigest(given))).findings;
  const flat = `"as: flat" (${digestOf(Buffer.of(1, 2, 0, 0, 3))})`;
  t.match(await findingsOf({ file: "app.hex" }), [{ code: "no-choice", severity: "warning", message: flat }]);
  t.match(await findingsOf({ file: "app.img" }), [
    { severity: "notice", message: `"as: mcuboot" (${image.hash})` },
  ]);
  t.match(await findingsOf({ file: "boot.efi" }), [{ severity: "notice", message: "as: authenticode" }]);
  t.match(await findingsOf({ file: "modified.img", as: "file" }), [
    { code: "original-modified", severity: "warning" },
  ]);
  for (const given of [{ file: "plain.bin" }, { file: "app.hex", "fpt-version": 1 }])
    t.strictSame(await findingsOf(given), []);
  const payload = { file: { "fs-name": "app.hex", hash: { file: "app.hex" } } };
  t.strictSame((await createCoswid(space.write("s.json", { ...coswidTemplate, payload }))).findings, []);
});

t.test("an archive is listed as its unpacked folder is", needs("tar", "python3"), async (t) => {
  for (const name of ["z", "a/b", "a.b", "a/c/é", "skip/x", "a/skip/y", "a/x.map"])
    space.write(`tree/${name}`, name);
  space.prepare(["tar", "-czf", "tree.tgz", "-C", "tree", "."]);
  space.prepare(["sh", "-c", "cd tree && python3 -m zipfile -c ../tree.zip z skip a.b a"]);
  const listed = async (from) => {
    const payload = { from, exclude: ["skip", "*.map"], alg: "sha-384" };
    return hex(
      (await createCoswid(space.write("s.json", { ...coswidTemplate, payload }), { strict: true })).bytes,
    );
  };
  for (const archive of ["tree.tgz", "tree.zip"])
    t.equal(await listed(archive), await listed("tree"), archive);
  t.match(await errorsOf(listed("app.img")), [{ code: "wrong-kind", message: /name a tar/ }]);
});

const fromFiles = (file, key = file) => ({
  value: { version: { file }, svn: { file }, cryptokeys: [{ "signer-id": { file: key } }] },
});
const spelledOut = (version, svn, signerId) => ({
  value: {
    version: { value: version },
    svn: { type: "exact-value", value: svn },
    cryptokeys: [{ type: "bytes", value: `hex:${hex(signerId)}` }],
  },
});

t.test("the version, SVN and signer id are those of imgtool's boot record", needs("imgtool"), async (t) => {
  const keys = [
    ["rsa", { modulusLength: 2048 }, "--endian big"],
    ["ec", { namedCurve: "P-384" }, "--public-key-format full"],
    ["ed25519", {}, ""],
  ];
  for (const [type, parameters, flags] of keys) {
    const { privateKey, publicKey } = newKeyPair(type, parameters);
    space.write("key.pem", privateKey.export({ type: "pkcs8", format: "pem" }));
    space.write("public.der", publicKey.export({ type: "spki", format: "der" }));
    const sign = (rest) =>
      space.prepare(
        `imgtool sign -k key.pem -v 1.2.300+4 -s 70000 -H 32 --pad-header -S 65536 ${flags} ${rest}`.split(
          / +/,
        ),
      );
    sign("--boot-record SPE plain.bin recorded.bin");
    sign("--hex-addr 4096 plain.bin signed.hex");
    const bytes = space.read("recorded.bin");
    const start = bytes.indexOf("a50163535045", 0, "hex");
    const length = bytes[flags.includes("big") ? "readUInt16BE" : "readUInt16LE"](start - 2);
    const record = decode(new Uint8Array(bytes.subarray(start, start + length)));
    const expected = await bytesOf(spelledOut(record.get(4), 70000, record.get(5)));
    for (const files of [
      ["recorded.bin"],
      ["signed.hex"],
      ["signed.hex", "key.pem"],
      ["signed.hex", "public.der"],
    ])
      t.equal(await bytesOf(fromFiles(...files)), expected, `${type}: ${files}`);
  }
});

t.test("each value may stand inside its map, and in a key of 2021", async (t) => {
  const measurement = (version, svn, signerId) => ({
    key: { type: "psa.refval-id", value: { label: "BL", version, "signer-id": signerId } },
    value: { version: { value: version, scheme: "semver" }, svn: { type: "min-value", value: svn } },
  });
  const [file, options] = [{ file: "app.img" }, { target: "veraison-2511" }];
  const patched = Buffer.from(image.bytes);
  patched.set([3, 4, 5, 1], 20);
  space.write("other.img", patched);
  const { bytes, findings } = await create(measurement({ file: "other.img" }, file, file), options);
  t.equal(
    hex(bytes),
    hex((await create(measurement("3.4.261", 7, `hex:${"01".repeat(32)}`), options)).bytes),
  );
  t.match(findings, [{ code: "original-modified" }]);
});

t.test("a value that the file does not have is an error", async (t) => {
  space.write(
    "bare.img",
    mcubootImage({
      extras: [
        [0x50, Buffer.of(9, 0, 0, 0)],
        [0x01, Buffer.alloc(32, 2)],
      ],
    }).bytes,
  );
  t.match(await errorsOf(create(fromFiles("bare.img"))), [
    { message: /no security counter/ },
    { message: /more than one key/ },
  ]);
  t.match(
    await errorsOf(create(fromFiles("app.hex"))),
    Array(3).fill({ code: "wrong-kind", message: /this has none/ }),
  );
  t.match(await errorsOf(create({ value: { version: { file: "boot.efi" } } })), [{ code: "wrong-kind" }]);
});
