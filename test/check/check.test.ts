import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import t from "tap";
import {
  checkFiles,
  createCorim,
  createCoswid,
  generateKey,
  signCorim,
  signCoswid,
  signSwid,
} from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { keyPair } from "../support/cose.js";
import { needs, vectors } from "../support/needs.js";
import { abc, cbor, codesOf, hex, text } from "../support/samples.js";

const hash = `7: [1, h'${abc}']`;
const file = (name, rest = hash) => `{24: ${JSON.stringify(name)}${rest && `, ${rest}`}}`;
const tag = (payload, key = 6) => `{0: "t", 1: "n", 2: {31: "e", 33: 1}, ${key}: ${payload}, 12: 0, 13: "1"}`;
const listing = (...files) => cbor(tag(`{17: ${files.length > 1 ? `[${files}]` : files[0]}}`));
const corimOf = (...tags) => cbor(`501({0: "c", 1: [${tags}]})`);
const embedded = (name) => `505(<<${tag(`{17: ${file(name)}}`)}>>)`;

/** The verdict, and the status of each path. */
async function verdict(space, manifest, options = {}) {
  const { ok, files } = await checkFiles(manifest, { root: space.path("root"), ...options });
  return [ok, ...files.map(({ path, status }) => `${status} ${path}`)];
}

t.test("the command lists what differs, with both digests", needs("sha256sum"), async (t) => {
  const space = workspace(t, {
    "root/same": "abc",
    "root/changed": "abd",
    "root/new\n\u001b[2J": "abc",
    "root/m.cbor": listing(file("same"), file("changed"), file("gone")),
    "good.cbor": listing(file("same")),
  });
  writeFileSync(Buffer.concat([Buffer.from(space.path("root/")), Buffer.of(0xff)]), "");
  const actual = space.prepare(["sha256sum", "root/changed"]).stdout.slice(0, 64);
  const { status, stdout } = space.corimkit("check root/m.cbor --root root --extra");
  t.equal(status, 1);
  t.match(stdout, `changed    "changed"\n  expected sha-256 ${abc}\n  actual   sha-256 ${actual}, 3 bytes\n`);
  t.match(stdout, 'missing    "gone"');
  t.match(stdout, 'unlisted   "new\\n\\u001b[2J"');
  t.match(stdout, 'unlisted   "\\\\xff"');
  t.match(stdout, "1 ok, 1 changed, 1 missing, 2 unlisted");
  const good = space.corimkit("check good.cbor --root root --json");
  t.equal(good.status, 0);
  t.match(JSON.parse(good.stdout), { ok: true, signature: "none", files: [{ path: "same", status: "ok" }] });
  t.equal(space.corimkit("check good.cbor --root root --at 2020-01-01").status, 2);
  t.match(space.corimkit("check good.cbor --root good.cbor").stderr, "this is not a folder");
});

t.test("root, location and directories make a path under the root", async (t) => {
  const space = workspace(t, { "root/usr/bin/a": "abc" });
  const inside = (directory, entry) => `{16: {${directory}, 26: {17: ${entry}}}}`;
  for (const payload of [
    inside('24: "bin", 25: "/usr"', file("a")),
    inside('24: "bin", 23: "usr", 25: "%programdata%"', file("a")),
    inside('24: "bin", 25: "C:\\\\usr"', file("a")),
    inside('24: "usr"', file("a", `23: "bin", ${hash}`)),
    inside('24: "other"', file("a", `23: "/usr/bin", ${hash}`)),
    `{17: ${file("/usr/bin/a")}}`,
    `{17: ${file("usr\\bin\\a", `25: "%programdata%", ${hash}`)}}`,
    `{16: {24: "usr/bin", 17: ${file("a")}}}`,
    `{26: {17: ${file("./usr//bin/a")}}}`,
  ]) {
    t.strictSame(await verdict(space, cbor(tag(payload)), { extra: true }), [true, "ok usr/bin/a"], payload);
  }
  t.strictSame(await verdict(space, cbor(tag(`{17: ${file("usr/bin/a")}}`, 3))), [true, "ok usr/bin/a"]);
});

t.test("a name with a backslash has one reading", async (t) => {
  const space = workspace(t, {
    "root/..\\y": "abc",
    "root/bin\\a": "abc",
    "root/bin/a": "bad",
    "root/x/y": "abc",
  });
  t.strictSame(await verdict(space, listing(file("..\\y"), file("x\\y"))), [
    false,
    "ok ..\\y",
    "missing x\\y",
  ]);
  t.strictSame(await verdict(space, listing(file("bin\\a", `25: "C:", ${hash}`))), [false, "changed bin/a"]);
});

t.test("a directory is followed like any path", async (t) => {
  const space = workspace(t, { "root/usr/bin/a": "abc" });
  symlinkSync("usr/bin", space.path("root/bin"));
  const beside = (name) =>
    verdict(space, cbor(tag(`{16: {24: "${name}"}, 17: ${file("usr/bin/a")}}`)), { extra: true });
  t.strictSame(await beside("bin"), [true, "ok usr/bin/a"]);
  t.strictSame(await beside("../out"), [false, "refused ../out", "unlisted bin", "ok usr/bin/a"]);
});

t.test("a hash in a place where none belongs is never passed over", async (t) => {
  const space = workspace(t, { "root/a": "abc", "root/b": "changed" });
  const [a, b] = [file("a"), file("b")];
  for (const manifest of [
    cbor(tag(`{16: ${b}, 17: ${a}}`)),
    cbor(tag(`{17: ${a}}, 17: ${b}`)),
    cbor(tag(`{17: ${a}}, "evidence": {17: ${b}}`)),
    listing(a, file("b", `"hash": [1, h'${abc}']`)),
    corimOf(embedded("a"), `501({0: "i", 1: [${embedded("b")}]})`),
  ]) {
    t.equal((await verdict(space, manifest))[0], false);
  }
});

t.test("links are followed inside the root only, and nothing hangs", needs("mkfifo"), async (t) => {
  const space = workspace(t, { "root/usr/bin/a": "abc", "root-b/a": "abc", outside: "abc" });
  const links = {
    relative: "usr/bin",
    image: "/usr/bin",
    host: space.path("root/usr/bin/a"),
    up: "../outside",
    away: space.path("outside"),
    sibling: space.path("root-b"),
    loop: "loop",
    dangling: "nothing",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, space.path(`root/${name}`));
  space.prepare(["mkfifo", "root/pipe"]);
  for (const [path, status] of Object.entries({
    "relative/a": "ok",
    "relative/../bin/a": "ok",
    "image/a": "refused",
    host: "ok",
    up: "refused",
    away: "refused",
    "sibling/a": "refused",
    "../outside": "refused",
    "nothing/../../outside": "refused",
    loop: "unreadable",
    dangling: "missing",
    "host/a": "missing",
    pipe: "changed",
    usr: "changed",
  })) {
    t.strictSame(await verdict(space, listing(file(path))), [status === "ok", `${status} ${path}`]);
  }
  const { findings, files } = await checkFiles(listing(file("up"), file("image/a")), {
    root: space.path("root"),
    extra: true,
    image: true,
  });
  t.match(
    findings.filter(({ code }) => code !== "not-deterministic"),
    [
      { code: "outside-root", severity: "error", message: /outside the root, by the link "up"/ },

      { code: "files-differ" },
    ],
  );
  t.strictSame(
    files.filter(({ status }) => status === "unlisted").map(({ path }) => path),
    ["away", "dangling", "host", "loop", "pipe", "relative", "sibling"],
  );
  t.strictSame(await verdict(space, listing(file("image/a")), { image: true }), [true, "ok image/a"]);
  t.strictSame(
    await verdict(space, listing(file("host")), { image: true }),
    [false, "missing host"],
    "a link to the image's place on this machine leads nowhere on the device",
  );
  t.strictSame(await verdict(space, listing(file("host"), file("relative", "20: 7"))), [
    true,
    "ok host",
    "unchecked relative",
  ]);
  t.strictSame(await verdict(space, listing(file("host"), file("up", "20: 10"))), [
    false,
    "ok host",
    "refused up",
  ]);
});

t.test("every usable spelling of a digest is compared, and no other passes", async (t) => {
  const space = workspace(t, { "root/a": "abc", "root/b": "abc", "bad/a": "abd" });
  // FIPS 202 and FIPS 180-2.
  const sha3 = "3a985da74fe225b2045c172d6bd390bd855f086e3e9d525b46bfe24511431532";
  const sha1 = "a9993e364706816aba3e25717850c26c9cd0d89d";
  for (const entry of [
    `7: [10, h'${sha3}']`,
    `7: [2, h'${abc.slice(0, 32)}']`,
    `7: [0, h'${abc}']`,
    `7: [-16, h'${abc}']`,
    `7: ["SHA-1", h'${sha1}']`,
    `7: [1, "${abc.toUpperCase()}"], 20: "3"`,
    `7: [1, '${abc}']`,
    `7: "sha256:${abc}"`,
    `7: [[1, h'${abc}']]`,
  ]) {
    t.strictSame(await verdict(space, listing(file("a", entry))), [true, "ok a"], entry);
    t.strictSame(await verdict(space, listing(file("a", entry)), { root: space.path("bad") }), [
      false,
      "changed a",
    ]);
  }
  for (const entry of [
    `7: [99, h'${abc}']`,
    "7: [1, h'ba78']",
    "7: [1, h'']",
    '7: [1, ""]',
    "7: []",
    `${hash}, 20: "x"`,
  ]) {
    t.strictSame(
      await verdict(space, listing(file("a", entry), file("b"))),
      [false, "unchecked a", "ok b"],
      entry,
    );
  }
  t.strictSame(await verdict(space, listing(file("a", `${hash}, 20: 4`))), [false, "changed a"]);
  t.strictSame(await verdict(space, listing(file("a", `7: [1, "${abc}"]`)), { strict: true }), [
    false,
    "ok a",
  ]);
});

t.test("a file without a hash is unchecked, and nothing to check is no success", async (t) => {
  const space = workspace(t, { "root/a": "abc", "root/b": "abc" });
  t.strictSame(await verdict(space, listing(file("a", ""), file("b"))), [true, "unchecked a", "ok b"]);
  t.strictSame(await verdict(space, listing(file("a", "20: 4"), file("c", ""))), [
    false,
    "changed a",
    "missing c",
  ]);
  t.strictSame(await verdict(space, listing(file("a", "20: 3"))), [false, "unchecked a"]);
  await t.rejects(verdict(space, cbor(tag("{}"))), { code: "no-files" });
  await t.rejects(verdict(space, text("a: b")), { code: "wrong-kind" });
});

t.test("what cannot be read, or can be read in two ways, fails beside a file that matches", async (t) => {
  const space = workspace(t, { "root/a": "abc" });
  const other = `7: [1, h'${"00".repeat(32)}']`;
  for (const manifest of [
    listing(file("a"), "5"),
    listing(file("a"), `{${hash}}`),
    listing(file("a"), file("a\0")),
    listing(file("a"), file("b", `23: 1, ${hash}`)),
    listing(file("a", `${hash}, ${other}`)),
    listing(file("a"), file("./a", other)),
    cbor(tag(`{17: ${file("a")}, 16: {24: "d", 26: []}}`)),
    corimOf(embedded("a"), "505(h'a1')"),
    corimOf(embedded("a"), `1398229316(${tag("{}")})`),
  ]) {
    const [ok, ...files] = await verdict(space, manifest);
    t.strictSame([ok, files.includes("ok a")], [false, true], hex(manifest).slice(-40));
  }
});

t.test("every CoSWID of a CoRIM or a uSWID container counts", async (t) => {
  const space = workspace(t, { "root/a": "abc" });
  const coswids = [listing(file("a")), cbor(tag(`{17: ${file("b")}}`).replace('"t"', '"u"'))];
  for (const target of ["ietf", "veraison-2608", "veraison-2511", "cocli-1.0"]) {
    const { bytes } = await createCorim(text({ "corim-id": "c" }), { coswids, target });
    t.strictSame(await verdict(space, bytes), [false, "ok a", "missing b"], target);
  }
  const packed = deflateSync(Buffer.concat(coswids));
  const header = Buffer.from("53424f4dd6ba2eaca3e67a52aaee3baf0218000000000001", "hex");
  header.writeUInt32LE(packed.length, 19);
  const container = Buffer.concat([Buffer.alloc(9), header, packed]);
  t.strictSame(await verdict(space, container), [false, "ok a", "missing b"]);
  await t.rejects(verdict(space, container, { key: "any.jwk" }), { code: "wrong-kind" });
});

t.test("with trust options, only a manifest that verifies is used", async (t) => {
  const space = workspace(t, { "root/a": "abc" });
  const root = space.path("root");
  const [{ bytes: key }, { bytes: stranger }] = [await generateKey({}), await generateKey({})];
  const meta = text({ signer: { name: "s" } });
  for (const [unsigned, sign] of [
    [listing(file("a")), signCoswid],
    [corimOf(embedded("a")), signCorim],
  ]) {
    const { bytes } = await sign(unsigned, { key, meta });
    t.match(await checkFiles(bytes, { root, key }), { ok: true, signature: "verified" });
    const unverified = await checkFiles(bytes, { root });
    t.match(unverified, { ok: true, signature: "not-checked" });
    t.match(unverified.findings.at(-1).message, "signature was not checked");
    await t.rejects(checkFiles(bytes, { root, key: stranger }), { code: "signature-invalid" });
    await t.rejects(checkFiles(unsigned, { root, key }), { code: "wrong-kind" });
    await t.rejects(checkFiles(bytes, { root, trustAnchors: [] }), { code: "usage" });
    const detached = await sign(unsigned, { key, meta, detached: true });
    t.match(await checkFiles(detached.bytes, { root, key, payload: unsigned }), {
      ok: true,
      signature: "verified",
    });
    space.write("key.jwk", key);
    t.match(
      space.corimkit("check - --root root -k key.jwk", { input: bytes }).stdout,
      /Signature: +verified/,
    );
  }
});

t.test("a measured folder matches its tag, however deep and odd its names", async (t) => {
  const names = [`${"d/".repeat(40)}deep`, "line\nbreak", "back\\slash", "%x%/é", "C:/x", "$HOME/x"];
  const space = workspace(t, Object.fromEntries(names.map((name) => [`root/${name}`, name])));
  const entity = { "entity-name": "e", role: "tagCreator" };
  const { bytes } = await createCoswid(
    text({ "software-name": "n", entity, payload: { from: space.path("root") } }),
  );
  t.strictSame(await verdict(space, bytes, { extra: true }), [
    true,
    ...names.sort().map((name) => `ok ${name}`),
  ]);
});

t.test("other tools' tags", needs(vectors), async (t) => {
  const space = workspace(t, { "root/intel-ucode-06-03-02": "hello world\n" });
  const wild = `${vectors}/wild`;
  t.strictSame(await verdict(space, `${wild}/hughsie__python-uswid/dell-xps13.bin`), [
    false,
    "missing intel-csme-15.35.2039.bin",
    "ok intel-ucode-06-03-02",
  ]);
  mkdirSync(space.path("root/iotBase"));
  copyFileSync(`${wild}/nsacyber__RIM-Tool/TpmLog.bin`, space.path("root/iotBase/TpmLog.bin"));
  const checked = await checkFiles(`${wild}/nsacyber__RIM-Tool/coswid_rim_1.coswid`, {
    root: space.path("root"),
  });
  t.match(checked, { ok: false, files: [{ path: "iotBase/TpmLog.bin" }] });
  t.ok(checked.findings.some(({ code, severity }) => code === "duplicate-key" && severity === "error"));
});

const swid = (payload, attributes = "") =>
  text(
    `<SoftwareIdentity xmlns="http://standards.iso.org/iso/19770/-2/2015/schema.xsd" name="n" tagId="t" version="1"
       xmlns:a="http://www.w3.org/2001/04/xmlenc#sha256" xmlns:b="http://www.w3.org/2001/04/xmlenc#sha512"
       xmlns:n8060="http://csrc.nist.gov/ns/swid/2015-extensions/1.0">
       <Entity name="e" role="tagCreator"/><Payload ${attributes}>${payload}</Payload></SoftwareIdentity>`,
  );

t.test("an XML tag is checked by every hash of a file", async (t) => {
  const space = workspace(t, { "root/a": "abc" });
  const long = createHash("sha512").update("abc").digest("hex");
  for (const [hashes, expected] of [
    [`a:hash="${abc.toUpperCase()}" b:hash="${long}"`, [true, "ok a"]],
    [`b:hash="${long}"`, [true, "ok a"]],
    [`a:hash="${abc}" b:hash="${"0".repeat(128)}"`, [false, "changed a"]],
    [`a:hash="${"0".repeat(64)}" b:hash="${long}"`, [false, "changed a"]],
    [`a:hash="${abc}" b:hash="none"`, [false, "unchecked a"]],
    [`a:hash="${abc}" size="three"`, [false, "unchecked a"]],
  ]) {
    t.strictSame(await verdict(space, swid(`<File name="a" ${hashes}/>`)), expected, hashes.slice(-30));
  }
});

t.test("an XML tag is used only if its own or its detached signature holds", async (t) => {
  const root = workspace(t, { "root/a": "abc" }).path("root");
  const [{ secret, jwk }, other] = [keyPair(), keyPair()];
  const [tag, altered] = ["a", "b"].map((name) => swid(`<File name="${name}" a:hash="${abc}"/>`));
  const signed = async (format) => (await signSwid(tag, { key: text(secret), format })).bytes;
  const [enveloped, signature] = [await signed("enveloped"), await signed("detached")];
  const check = (manifest, options) => checkFiles(manifest, { root, key: text(jwk), ...options });
  t.hasStrict(await checkFiles(enveloped, { root }), { ok: true, signature: "not-checked" });
  t.hasStrict(await check(enveloped), { ok: true, signature: "verified" });
  t.hasStrict(await check(tag, { signature }), { ok: true, signature: "verified" });
  t.strictSame(await codesOf(check(tag)), ["signature-missing"]);
  t.strictSame(await codesOf(check(enveloped, { key: text(other.jwk) })), ["signature-invalid"]);
  t.strictSame(await codesOf(check(altered, { signature })), ["signature-invalid"]);
});

t.test("an XML tag's paths follow its separator", async (t) => {
  const space = workspace(t, { "root/usr/bin/a": "abc" });
  const entry = (name) => `<File name="${name}" a:hash="${abc}"/>`;
  for (const [payload, separator] of [
    [entry("usr\\bin\\a"), "\\"],
    [entry("usr:bin:a"), ":"],
    [entry("C:\\usr\\bin\\a"), ""],
    [`<Directory name="%programfiles%">${entry("usr\\bin\\a")}</Directory>`, "\\"],
    [`<Directory root="/usr" name="bin">${entry("a")}</Directory>`, "/"],
    [`<Directory location="" name="/usr"><Directory name="">${entry("bin/a")}</Directory></Directory>`, ""],
  ]) {
    const manifest = swid(payload, separator && `n8060:pathSeparator="${separator}"`);
    t.strictSame(
      await verdict(space, manifest, { extra: true }),
      [true, "ok usr/bin/a"],
      payload.slice(0, 50),
    );
  }
});

t.test("TCG RIMs against their support files", needs(vectors), async (t) => {
  const hirs = `${vectors}/wild/nsacyber__HIRS`;
  const space = workspace(t, { "root/rim/Example.com.BIOS.01.rimel": readFileSync(`${hirs}/TpmLog.bin`) });
  const [root, rim] = [space.path("root"), `${hirs}/generated_user_cert.swidtag`];
  t.match(await checkFiles(rim, { root }), { ok: true, signature: "not-checked", files: [{ status: "ok" }] });
  // It was indented after signing.
  const [signed, key] = [readFileSync(rim, "utf8").replace(/>\s+</g, "><"), `${hirs}/RimSignCert.pem`];
  t.match(await checkFiles(text(signed), { root, key }), { ok: true, signature: "verified" });
  const forged = text(signed.replace('size="7549"', 'size="7548"'));
  await t.rejects(checkFiles(forged, { root, key }), { code: "signature-invalid" });
});
