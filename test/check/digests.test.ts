import { symlinkSync } from "node:fs";
import t from "tap";
import { buildRelease, checkFiles, createComid } from "../../dist/index.js";
import { digestOf, flipped, mcubootImage } from "../fingerprint/firmware.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { abc, coswidTemplate, text } from "../support/samples.js";

const image = mcubootImage();
const files = {
  "root/a/abc.bin": "abc",
  "root/app.img": image.bytes,
  "root/app.hex": ":020100000102FA\n:0101040003F7\n:00000001FF\n",
};
const flat = digestOf(Buffer.of(1, 2, 255, 255, 3), "sha384");
const rom = `sha256:${digestOf("a ROM")}`;

const named = (name, digest) => ({ key: { type: "string", value: name }, value: { digests: [digest] } });
const comid = (...measurements) => ({
  triples: { "reference-values": [{ environment: { class: { vendor: "v" } }, measurements }] },
});
const tagOf = async (...measurements) => (await createComid(text(comid(...measurements)))).bytes;
const summary = ({ ok, findings }) => [ok, ...findings.map(({ severity, code }) => `${severity} ${code}`)];

t.test("each digest is found with its file and its way", needs("tar"), async (t) => {
  const space = workspace(t, { ...files, inner: "inner", "root/damaged.hex": ":020100000102FB\n" });
  space.prepare(["tar", "-cf", "root/all.tar", "inner"]);
  const tag = await tagOf(
    named("whole", `sha256:${abc}`),
    named("image", `sha256:${image.hash}`),
    named("flat", `sha384:${flat}`),
    named("member", `sha256:${digestOf("inner")}`),
    named("truncated", `sha-256-128;${abc.slice(0, 32)}`),
    named("sha-3", `sha3-256;${digestOf("abc", "sha3-256")}`),
  );
  const checked = await checkFiles(tag, { root: space.path("root"), strict: true });
  t.strictSame(summary(checked), [true]);
  t.strictSame(
    checked.digests.map(({ path, choices }) => [path, choices]),
    [
      ["a/abc.bin", { as: "file" }],
      ["app.img", { as: "mcuboot" }],
      ["app.hex", { as: "flat", gapFill: 255 }],
      ["all.tar", { member: "inner", as: "file" }],
      ["a/abc.bin", { as: "file" }],
      ["a/abc.bin", { as: "file" }],
    ],
  );
  const { files: extra } = await checkFiles(tag, { root: space.path("root"), extra: true });
  t.strictSame(
    extra.map(({ path }) => path),
    ["all.tar", "damaged.hex"],
    "one member does not vouch for an archive",
  );
});

t.test("a digest that nothing gives fails with complete, or where no file is listed", async (t) => {
  const space = workspace(t, { ...files, "outside/rom": "a ROM" });
  const root = space.path("root");
  const comids = [comid(named("app", `sha256:${abc}`), named("rom", rom))];
  const release = async (parts) => (await buildRelease(space.write("r.json", { comids, ...parts }))).bytes;
  const [alone, both] = [
    await release({}),
    await release({ coswids: [{ ...coswidTemplate, payload: { from: "root" } }] }),
  ];
  symlinkSync(space.path("outside"), space.path("root/link"));
  t.strictSame(summary(await checkFiles(both, { root, strict: true })), [true, "notice not-found"]);
  t.strictSame(summary(await checkFiles(both, { root, complete: true })), [false, "error not-found"]);
  t.strictSame(summary(await checkFiles(alone, { root })), [false, "error not-found"]);
  space.write("both.cbor", both);
  t.match(space.corimkit("check both.cbor --root root --complete"), {
    status: 1,
    stdout: /^ok +app .*"a\/abc.bin", as: file\nnot-found +rom .*\nDigests: +1 ok, 1 not found\n$/s,
  });
});

t.test("an image is measured, and its own hash is not believed", async (t) => {
  const space = workspace(t, { "root/app.img": flipped(image.bytes, 0x210) });
  const { ok, digests } = await checkFiles(await tagOf(named("app", `sha256:${image.hash}`)), {
    root: space.path("root"),
  });
  t.strictSame([ok, digests[0].status], [false, "not-found"]);
});

t.test("the digest that a compressed image states counts only if the image can be checked", async (t) => {
  const stated = Buffer.alloc(32, 0x71);
  const [LZMA2, AES128] = [0x400, 0x04];
  const { bytes } = mcubootImage({
    protect: true,
    flags: LZMA2 | AES128,
    protectedExtras: [[0x71, stated]],
    extras: [[0x32, stated]],
  });
  const space = workspace(t, { "clear/app.img": bytes, "encrypted/app.img": flipped(bytes, 0x210) });
  const tag = await tagOf(named("app", `sha256:${stated.toString("hex")}`));
  t.strictSame(summary(await checkFiles(tag, { root: space.path("clear") })), [true]);
  t.strictSame(summary(await checkFiles(tag, { root: space.path("encrypted") })), [
    false,
    "notice unchecked",
    "error not-found",
  ]);
});

t.test("launch values and registers are not checked, and are no pass by themselves", async (t) => {
  const root = workspace(t, files).path("root");
  const others = [
    named("MRTD", rom),
    named("cca.rim", rom),
    { value: { "integrity-registers": { 4: { "key-type": "uint", value: [rom] } } } },
  ];
  const { ok, digests } = await checkFiles(await tagOf(named("app", `sha256:${abc}`), ...others), {
    root,
    complete: true,
  });
  t.strictSame(
    [ok, ...digests.map(({ status }) => status)],
    [true, "ok", "not-checked", "not-checked", "not-checked"],
  );
  t.strictSame(summary(await checkFiles(await tagOf(...others), { root })), [false, "error no-files"]);
  t.strictSame(summary(await checkFiles(await tagOf(named("launcher", rom)), { root })), [
    false,
    "error not-found",
  ]);
  const unknown = await tagOf(named("app", `sha256:${abc}`), named("odd", [999, "AAAA"]));
  t.match(summary(await checkFiles(unknown, { root })), [false, /unknown-algorithm/, "error unchecked"]);
});
