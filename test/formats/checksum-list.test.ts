import t from "tap";
import { createCoswid, displayCoswid } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { abc, abcBase64, errorsOf, text } from "../support/samples.js";

const create = (space, payload) =>
  createCoswid(
    text(
      {
        "software-name": "n",
        "software-version": "1",
        entity: { "entity-name": "e", role: "tagCreator" },
        payload,
      },
      space.path("t.json"),
    ),
  );

async function treeOf(space, payload) {
  const { template } = await displayCoswid((await create(space, payload)).bytes);
  return JSON.stringify(template.payload, (key, value) => (key === "size" ? undefined : value));
}

const plain = ["z", "a/b", "a-b", "a.b/c d", "é/(x) = y", "*star", "#hash", "cache/x", "deep/x.map"];
const odd = ["back\\slash", "line\nbreak", "carriage\rreturn"];
const folder = (t, names) => workspace(t, Object.fromEntries(names.map((name) => [`dist/${name}`, name])));
const listBy = (space, program) =>
  space.prepare(["sh", "-c", `cd dist && find . -type f -exec ${program} {} +`]).stdout;

t.test("a list gives the tree of its folder", needs("sha256sum", "sha384sum", "sha512sum"), async (t) => {
  const space = folder(t, [...plain, ...odd]);
  const exclude = ["*.map", "/cache"];
  for (const bits of [256, 384, 512]) {
    const measured = await treeOf(space, { from: "dist", exclude, alg: `sha-${bits}` });
    for (const flag of ["", "--binary", "--tag"]) {
      space.write("SUMS", listBy(space, `sha${bits}sum ${flag}`));
      t.equal(await treeOf(space, { from: "SUMS", exclude }), measured, `sha${bits}sum ${flag}`);
    }
  }
  space.write("SUMS", listBy(space, "sha512sum --tag") + listBy(space, "sha256sum --tag"));
  for (const alg of [undefined, "sha-512"]) {
    t.equal(await treeOf(space, { from: "SUMS", alg }), await treeOf(space, { from: "dist", alg }));
  }
});

t.test("openssl's lines, comments, encodings and line ends", needs("openssl"), async (t) => {
  const space = folder(t, plain);
  const measured = await treeOf(space, { from: "dist" });
  const list = `# release 1\n\n${listBy(space, "openssl dgst -sha256")}`;
  const windows = `\ufeff${list.replaceAll("\n", "\r\n")}`;
  for (const content of [list, windows, Buffer.from(windows, "utf16le"), list.replaceAll("/", "\\")]) {
    space.write("SUMS", content);
    t.equal(await treeOf(space, { from: "SUMS" }), measured);
  }
});

t.test("an entry has no size", async (t) => {
  const space = workspace(t, { SUMS: `${abc.toUpperCase()} a` });
  const { template } = await displayCoswid((await create(space, { from: "SUMS" })).bytes);
  t.strictSame(template.payload, { file: [{ "fs-name": "a", hash: `sha-256;${abcBase64}` }] });
});

t.test("a bad line is named, with its fix", async (t) => {
  const space = workspace(t);
  for (const [line, message] of [
    ["hello", /no checksum line; write/],
    [abc, /no checksum line/],
    [`${abc}  `, /no checksum line/],
    [`${abc.slice(1)}  b`, /63 hex digits/],
    [`SHA512 (b) = ${abc}`, /128 hex digits, found 64/],
    [`${abc.slice(32)}  b`, /MD5; make the list with sha256sum/],
    [`SHA512-256 (b) = ${abc}`, /cannot hold/],
    [`\\${abc}  b\\t`, /escapes/],
    [`${abc}  /b`, /absolute path; make the list from inside/],
    [`${abc}  ../b`, /"\.\."/],
    [`${abc}  -`, /standard input/],
    [`${abc}  a/b`, /as a file and as a folder/],
    [`${"0".repeat(64)}  ./a`, /another digest on line 1/],
  ]) {
    space.write("SUMS", `${abc}  a\n${line}\n`);
    const errors = await errorsOf(create(space, { from: "SUMS" }));
    t.match(errors, [{ message }], line);
    t.match(errors, [{ path: "payload", message: /SUMS:2: / }]);
  }
  space.write("SUMS", `${abc}  a\n`);
  t.match(await errorsOf(create(space, { from: "SUMS", alg: "sha-384" })), [{ code: "unknown-algorithm" }]);
  space.write("SUMS", "# nothing\n");
  t.match(await errorsOf(create(space, { from: "SUMS" })), [{ code: "no-files" }]);
  space.write("SUMS", Uint8Array.of(0x7f, 0x45, 0x4c, 0x46, 0));
  t.match(await errorsOf(create(space, { from: "SUMS" })), [{ code: "wrong-kind" }]);
});
