import { createHash } from "node:crypto";
import t from "tap";
import {
  buildRelease,
  checkFiles,
  convert,
  createCorim,
  createCoswid,
  displayCoswid,
  inspect,
  validateCorim,
  validateCoswid,
} from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { abc, abcBase64, cbor, codesOf, coswidTemplate, errorsOf, hex, text } from "../support/samples.js";
import { swid } from "../support/swid.js";
import { efiProgram, uswid, uswidIni } from "../support/uswid.js";

const tag = (more = "", id = "t") =>
  cbor(`{0: "${id}", 1: "n", 2: {31: "e", 33: 1}, 12: 0, 13: "1"${more && `, ${more}`}}`);
const container = (...tags) => uswid(2, [0], Buffer.concat(tags));
const idsIn = async (bytes) => (await inspect(bytes)).tags.map(({ id }) => id);
const templateOf = async (input) =>
  JSON.parse(Buffer.from((await convert(input, { to: "json" })).bytes).toString());
const digest = (algorithm) => createHash(algorithm).update("abc").digest("hex");
const file = (name, hash = `[1, h'${abc}']`) => `{17: {7: ${hash}, 24: "${name}"}}`;
const codes = ({ findings }) => findings.map(({ severity, code }) => `${severity} ${code}`);

t.test("uSWID has plain URIs, numbers for its links and header version 2, and comes back", async (t) => {
  const template = {
    "tag-id": "t",
    "tag-version": 0,
    "software-name": "n",
    "software-version": "1",
    entity: [{ "entity-name": "e", "reg-id": "e.example", role: "tagCreator" }],
    link: [
      { href: "a:b", rel: "license" },
      { href: "a:c", rel: "compiler" },
    ],
    evidence: { date: "1970-01-01T00:01:00Z" },
  };
  const written = await convert(text(template), { to: "uswid", strict: true });
  const expected = `{0: "t", 1: "n", 2: {31: "e", 32: "e.example", 33: 1}, 3: {35: 60},
    4: [{38: "a:b", 40: -2}, {38: "a:c", 40: -1}], 12: 0, 13: "1"}`;
  t.equal(hex(written.bytes), hex(container(cbor(expected))));
  t.strictSame(await displayCoswid(written.bytes), { template, findings: [] });
  t.equal(
    hex((await convert(written.bytes, { to: "cbor" })).bytes),
    hex((await createCoswid(text(template))).bytes),
  );
});

t.test("names that fwupd refuses are packed under a number, and unpacked again", async (t) => {
  const xml = swid('<Meta xmlns:x="urn:x" x:a="b"/>', 'versionScheme="rpm"');
  const written = await convert(xml, { to: "uswid" });
  t.strictSame(codes(written), ["notice version-scheme", "notice form-changed"]);
  const expected = `{0: "t", 1: "n", 2: {31: "e", 33: 1}, 5: {255: ["{urn:x}a", "b"]}, 12: 0, 13: "1",
    255: ["version-scheme", "rpm"]}`;
  t.equal(hex(written.bytes), hex(container(cbor(expected))));
  t.strictSame(await templateOf(written.bytes), await templateOf(xml));
  for (const foreign of ['["a"]', '["a", 1]', '["a", "b", "a", "c"]'])
    t.strictSame((await templateOf(container(tag(`255: ${foreign}`)))).extensions, { 255: foreign });
});

t.test("what the other readers refuse is kept, and named", async (t) => {
  for (const [more, message] of [
    ['4: {38: 32("a:b"), 40: "mirror"}', /fwupd and uswid cannot read .* relation "mirror"/],
    ["-5: 1", /fwupd cannot read .* extension -5/],
    ['6: {17: {24: "a"}}', /uswid cannot read .* without a hash/],
    [`6: ${file("a", `[10, h'${abc}']`)}`, /uswid cannot read .* algorithm 10/],
  ]) {
    const { bytes, findings } = await convert(tag(more), { to: "uswid" });
    t.match(findings.at(-1), { severity: "notice", code: "target-unknown", message });
    t.strictSame(await templateOf(bytes), await templateOf(tag(more)));
  }
});

t.test("CoSWIDs are read one after the other, and from a .sbom section", async (t) => {
  const [one, two] = [tag("", "one"), tag("", "two")];
  const both = Buffer.concat([one, two]);
  const tagged = Buffer.concat([Buffer.from("da53574944", "hex"), one]);
  for (const bytes of [
    both,
    Buffer.from(both.toString("base64")),
    Buffer.concat([tagged, two]),
    Buffer.concat([both, Buffer.alloc(9, 0xff)]),
    efiProgram([[".sbom", Buffer.concat([both, Buffer.alloc(9)])]]),
    efiProgram([[".sbom", container(one, two)]]),
    efiProgram([
      [".sbom", one],
      [".data", container(two)],
    ]),
  ]) {
    t.strictSame(await idsIn(bytes), ["one", "two"]);
    const { bytes: corim } = await createCorim(text({}), { coswids: [bytes] });
    t.strictSame(await idsIn(corim), ["one", "two"]);
  }
  t.strictSame(await codesOf(inspect(both.subarray(0, -1))), ["cbor-truncated"]);
  t.strictSame(await codesOf(inspect(Buffer.concat([both, Buffer.of(0, 1)]))), ["wrong-kind"]);
  t.strictSame(await idsIn(Buffer.concat([tag(`-1: h'${hex(container(two))}'`, "one"), two])), [
    "one",
    "two",
  ]);
  t.match(await inspect(efiProgram([[".sbom", one]])), { kind: "pe", parts: [{ name: ".sbom" }] });
  t.equal((await inspect(efiProgram([[".sbom", "{}"]]))).tags, undefined);
  t.strictSame(await codesOf(createCorim(text({}), { coswids: [container()] })), ["empty"]);
});

t.test("a payload or a hash as a list is read whole, in a container or not", async (t) => {
  const space = workspace(t, { a: "abc", b: "abc" });
  const listing = (second, sha1 = digest("sha1")) =>
    tag(`6: [${file("a", `[[1, h'${abc}'], [7, h'${second}']]`)}, ${file("b", `[-1, h'${sha1}']`)}]`);
  const statuses = async (bytes) =>
    (await checkFiles(bytes, { root: space.dir })).files.map(({ status }) => status);
  const embedded = async (bytes) => (await createCorim(text({}), { coswids: [bytes] })).bytes;
  const through = (to) => async (bytes) => (await convert(bytes, { to })).bytes;
  for (const pack of [(bytes) => bytes, container, embedded, ...["xml", "uswid"].map(through)]) {
    t.strictSame(await statuses(await pack(listing(digest("sha384")))), ["ok", "ok"]);
    t.strictSame(await statuses(await pack(listing("00".repeat(48), "00".repeat(20)))), [
      "changed",
      "changed",
    ]);
  }
  t.strictSame((await validateCorim(await embedded(container(listing(digest("sha384")))))).findings, []);
  // Joining these would lose one of the two.
  t.strictSame(await codesOf(validateCoswid(tag('3: [{36: "a"}, {36: "b"}]'))), ["wrong-type"]);
});

t.test("uswid's other habits are read, and a CoRIM gets none of them", async (t) => {
  const loose = cbor(
    `{0: "t", 1: "n", 2: {31: "e", 33: 1}, 3: {35: 60.5}, 5: {45: h'00ff', 47: h'aa'}, 13: "1"}`,
  );
  const { bytes } = await createCorim(text({}), { coswids: [container(loose)] });
  const standard = `{0: "t", 1: "n", 2: {31: "e", 33: 1}, 3: {35: 1(60)}, 5: {45: "00ff", 47: "aa"}, 12: 0, 13: "1"}`;
  t.match(hex(bytes), hex(cbor(standard)));
  const alone = (generator) =>
    cbor(`{0: "t", 1: "n", 2: {31: "e", 33: 1}, 5: {50: "${generator}"}, 13: "1"}`);
  t.strictSame(await codesOf(createCorim(text({}), { coswids: [alone("uSWID")] })), []);
  t.strictSame(await codesOf(createCorim(text({}), { coswids: [alone("other")] })), ["missing-key"]);
  const both = container(tag(`3: {36: "d"}, 6: ${file("a")}`));
  t.strictSame(await codesOf(validateCoswid(both)), []);
  t.strictSame(await codesOf(createCorim(text({}), { coswids: [both] })), ["invalid-value"]);
  const xml = await convert(tag('4: {38: 32("a:b"), 40: -2}'), { to: "xml" });
  t.match(Buffer.from(xml.bytes).toString(), 'rel="license"');
});

// The UUID is the one that python-uswid makes of swid:gcc.
const gcc = "f43cae5a-baea-5023-bc90-3a83cd4785cc";

t.test("uswid's INI is a template, however it was saved", async (t) => {
  const hash = `sha-256;${abcBase64}`;
  const expected = {
    "tag-id": gcc,
    "tag-version": 3,
    "software-name": "loader",
    "software-version": "1.10",
    "version-scheme": "multipartnumeric",
    "software-meta": [
      {
        "colloquial-version": "00112233445566778899aabbccddeeff00112233",
        edition: "aabb",
        summary: "100% free",
      },
    ],
    entity: [
      {
        "entity-name": "Kestrel Works",
        "reg-id": "kestrel.example",
        role: ["tagCreator", "licensor", "maintainer"],
      },
    ],
    link: [
      { href: "https://spdx.org/licenses/MIT.html", rel: "license" },
      { href: `swid:${gcc}`, rel: "installationmedia" },
    ],
    payload: {
      file: [
        { "fs-name": "a", size: 3, hash },
        { "fs-name": "b", hash },
      ],
    },
  };
  const windows = Buffer.from(`\ufeff${uswidIni.replaceAll("\n", "\r\n")}`, "utf16le");
  const space = workspace(t, { "out/b": "abc", "t.ini": uswidIni.replace(/name = b\n.*/, "path = out/b") });
  for (const input of [text(uswidIni), windows, space.path("t.ini")])
    t.strictSame(await templateOf(input), expected);

  for (const [from, to, error] of [
    ["regid", "reg-id", { code: "unknown-key", line: 14, message: /"regid"/ }],
    ["size = 3", "size = big", { code: "wrong-type", line: 26 }],
    ["[uSWID-Link:2]", "[uSWID-Link]", { code: "duplicate-key", line: 20 }],
    ["[uSWID-Link:2]", "[uSWID-Patch]", { code: "target-loss", line: 20 }],
    ["[uSWID-Link:2]", "[Link]", { code: "unknown-key", line: 20 }],
    ["edition = aabb", "edition", { code: "syntax", line: 9 }],
  ])
    t.match(await errorsOf(createCoswid(text(uswidIni.replace(from, to)))), [error]);
});

t.test("uswid's JSON is a template, also as a list and in Intel's spelling", async (t) => {
  const entity = [{ "entity-name": "e", role: "tagCreator" }];
  const theirs = (id) => ({
    "tag-id": id,
    "software-name": "n",
    "software-version": "1",
    entity,
    links: [{ href: "a:b", rel: "package-installer" }],
    payload: ["a", "b"].map((name) => ({ file: [{ "fs-name": name, size: "3", hash: [1, abc] }] })),
  });
  const files = ["a", "b"].map((name) => `{7: [1, h'${abc}'], 20: 3, 24: "${name}"}`);
  const expected = `{0: "t", 1: "n", 2: {31: "e", 33: 1}, 4: {38: 32("a:b"), 40: 5}, 6: {17: [${files}]}, 12: 0, 13: "1"}`;
  const intel = JSON.stringify({ corim_id: "c", corim_tags: [theirs("t")] })
    .replace(/"(tag|software|entity|fs)-/g, '"$1_')
    .replaceAll(`1,"${abc}"`, `"${abc}","1"`);
  for (const input of [[theirs("t")], theirs("t"), intel])
    t.equal(hex((await createCoswid(text(input))).bytes), hex(cbor(expected)));

  const space = workspace(t, { "l.json": [theirs("one"), theirs("two")] });
  t.strictSame(await idsIn((await buildRelease(space.write("r.json", { coswids: ["l.json"] }))).bytes), [
    "one",
    "two",
  ]);
  const plain = { ...coswidTemplate, "tag-id": "t" };
  t.equal(hex((await createCoswid(text([plain]))).bytes), hex(tag()));
  t.match(await errorsOf(createCoswid(text([plain, plain]))), [{ code: "wrong-kind", message: /2 tags/ }]);
  const faulty = text([{ ...theirs("t"), links: [{ href: "a:b", rel: "see-also", use: true }] }]);
  const line =
    faulty.bytes
      .toString()
      .split("\n")
      .findIndex((each) => each.includes('"use"')) + 1;
  t.match(await errorsOf(createCoswid(faulty)), [{ code: "wrong-type", line }]);
});

t.test("a program gets a .sbom section, and its other sections stay", async (t) => {
  const into = (program, options, input = tag()) => convert(input, { to: "efi", into: program, ...options });
  const code = [".text", "code"];
  const added = Buffer.from((await into(efiProgram([code]))).bytes);
  t.strictSame((await inspect(added)).parts.slice(-1), [
    { name: ".sbom", offset: 1536, size: 512, address: "0x00002000" },
  ]);
  t.equal(added.toString("latin1", 1024, 1028), "code");
  t.equal(added.readUInt32LE(144), 0x3000, "SizeOfImage");

  const placeholder = efiProgram([[".sbom", Buffer.alloc(8)], code]);
  const named = (length) => text({ ...coswidTemplate, "software-name": "n".repeat(length) });
  // Around the sizes where the padding has no room, and where its head grows.
  for (const length of [195, 200, 205, 425, 430, 440, 450, 460, 470, 900]) {
    const { bytes } = await into(added, { allowLoss: true }, named(length));
    t.strictSame(await templateOf(bytes), await templateOf(named(length)));
    t.equal(bytes.at(-1) === 0, false, "no zeros follow the tag");
  }
  const filled = (await into(placeholder)).bytes;
  t.strictSame([await idsIn(filled), filled.length], [["t"], placeholder.length]);

  const signed = efiProgram([code]);
  signed.writeUInt32LE(1528, 232);
  signed.writeUInt32LE(8, 236);
  for (const [call, message] of [
    [() => into(added), /--allow-loss|allowLoss/],
    [() => into(placeholder, {}, named(900)), /room for 512 bytes/],
    [() => into(signed), /is signed/],
    [() => into(efiProgram(Array(17).fill(code))), /no room for another section/],
    [() => into(Buffer.concat([efiProgram([code]), Buffer.from("more")])), /data behind its sections/],
    [() => into(Buffer.from("words, not a program")), /an EFI program is needed/],
    [() => convert(tag(), { to: "efi" }), /name the EFI program/],
    [() => into(added, { to: "xml" }), /writes an EFI program/],
  ])
    t.match(await errorsOf(call()), [{ message }]);
});
