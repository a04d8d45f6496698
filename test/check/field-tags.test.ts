import t from "tap";
import { checkFiles, convert, inspect } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { abc, abcBase64, text } from "../support/samples.js";
import { SHA256, swid, swidText } from "../support/swid.js";

const namespaces = `xmlns:h="${SHA256}" xmlns:n="http://csrc.nist.gov/ns/swid/2015-extensions/1.0"`;
const file = (name, more = "") => `<File name="${name}" h:hash="${abc}" ${more}/>`;
const listing = (content) => swidText(`<Payload>${content}</Payload>`, namespaces);

async function verdict(manifest, root, options = {}) {
  const { ok, files } = await checkFiles(manifest, { root, ...options });
  return [ok, ...files.map(({ path, status }) => `${status} ${path}`)];
}

t.test("a tag whose paths start with .. counts from its folder, and cannot leave the root", async (t) => {
  const space = workspace(t, { "root/bin/a": "abc", "root/tags/b": "abc", "root/c": "abc", secret: "abc" });
  const root = space.path("root");
  const tag = listing(`<Directory name=".."><Directory name="bin">${file("a")}</Directory></Directory>
    ${file("b")}${file("c", 'root="/"')}`);
  const inside = space.write("root/tags/t.swidtag", tag);
  t.strictSame(await verdict(inside, root, { extra: true }), [true, "ok bin/a", "ok c", "ok tags/b"]);
  t.strictSame(await verdict(space.write("t.swidtag", tag), root), [
    false,
    "refused ..",
    "refused ../bin",
    "refused ../bin/a",
    "missing b",
    "ok c",
  ]);
  for (const path of ["../../secret", "../bin/../../secret"]) {
    const { ok, files } = await checkFiles(space.write("root/tags/t.swidtag", listing(file(path))), { root });
    t.strictSame([ok, files[0].status], [false, "refused"]);
  }
});

t.test("a mutable file may change, but not vanish, and shows nothing by itself", async (t) => {
  const { dir } = workspace(t, { a: "abc", conf: "edited", "folder/x": "" });
  const mutable = (name, value = "true") => file(name, `n:mutable="${value}"`);
  const passes = async (content, options) => (await verdict(text(listing(content)), dir, options))[0];
  t.equal(await passes(file("a") + mutable("conf", "1")), true);
  t.equal(await passes(file("a") + mutable("conf"), { strict: true }), false);
  for (const rest of [
    mutable("conf", "false"),
    mutable("gone"),
    mutable("folder"),
    mutable("conf") + file("conf"),
  ])
    t.equal(await passes(file("a") + rest), false, rest);
  t.equal(await passes(mutable("conf")), false);
  for (const to of ["cbor", "uswid"]) {
    const { bytes } = await convert(text(listing(file("a") + mutable("conf"))), { to });
    t.match(await checkFiles(bytes, { root: dir }), {
      ok: true,
      files: [{}, { status: "changed", mutable: true }],
    });
  }
});

t.test("Veraison's hash attribute is compared, also beside another hash", async (t) => {
  const { dir } = workspace(t, { a: "abc" });
  const zeros = Buffer.alloc(32).toString("base64");
  for (const [entry, expected] of [
    [`<File name="a" hash="sha-256:${abcBase64}"/>`, [true, "ok a"]],
    [`<File name="a" hash="sha-256;${zeros}"/>`, [false, "changed a"]],
    [file("a", `hash="sha-256;${zeros}"`), [false, "changed a"]],
    ['<File name="a" hash="sha-256;AAAA"/>', [false, "unchecked a"]],
  ])
    t.strictSame(await verdict(text(listing(entry)), dir), expected);
  const { tags } = await inspect(
    swid(`<Entity name="f" role="licensor" thumbprint="sha-256;${abcBase64}"/>`),
  );
  t.equal(tags[0].template.entity[1].thumbprint, `sha-256;${abcBase64}`);
});

t.test("XML is taken out of a reply, base64 or hex", async (t) => {
  const { dir } = workspace(t, { a: "abc" });
  const xml = Buffer.from(listing(file("a")));
  for (const armoured of [{ rim: xml.toString("base64") }, xml.toString("base64"), xml.toString("hex")])
    t.strictSame(await verdict(text(armoured), dir), [true, "ok a"]);
});
