import { join } from "node:path";
import t from "tap";
import { checkFiles, convert, exportReferenceValues, inspect } from "../../dist/index.js";
import { needs, vectors } from "../support/needs.js";
import { cbor, hex } from "../support/samples.js";

const at = (name) => join(vectors, "reported", name);
const converted = async (name, to) => Buffer.from((await convert(at(name), { to })).bytes);
const BOOT = "deb055d836e44a1dcf0317b0cacac2dbdd36301f82abf787f7849d3f5b916750";

async function checked(name, root, strict = false) {
  const { ok, files, findings } = await checkFiles(at(name), { root: at(root), strict });
  return [ok, ...files.map(({ path, status }) => `${status} ${path}`), ...findings.map(({ code }) => code)];
}

t.test("uSWID is written as fwupd, uswid and goswid read it", needs(vectors), async (t) => {
  t.match(hex(await converted("01-uri.yaml", "uswid")), `1820${hex(cbor('"kestrel.example"'))}`);
  t.equal(hex((await converted("02-header.yaml", "uswid")).subarray(16, 19)), "021800");
});

t.test("tags are found wherever those tools and NVIDIA's service put them", needs(vectors), async (t) => {
  for (const [name, ...expected] of [
    ["03-two-tags.coswid", "loader", "ec"],
    ["04-sbom-section.efi", "updater"],
    ["07-reply.json", "gpu"],
  ]) {
    const { tags } = await inspect(at(name));
    t.strictSame(
      tags.map(({ template }) => `${template["software-name"]} ${template["software-version"]}`),
      expected.map((software) => `${software} 3.1.0`),
    );
  }
  t.match((await inspect(at("16-tag.ini"))).description, /uswid's INI/);
});

t.test("uswid's lists, link numbers and commit ids are read", needs(vectors), async (t) => {
  t.strictSame(await checked("05-payload-list.uswid", "fw"), [
    true,
    "ok boot.bin",
    "ok net.bin",
    "deviation",
  ]);
  const csv = await exportReferenceValues(at("05-payload-list.uswid"), { format: "csv" });
  t.equal(
    Buffer.from(csv.bytes)
      .toString()
      .match(/,file,/g).length,
    2,
  );
  t.match(String(await converted("05-payload-list.uswid", "cyclonedx")), `"content": "${BOOT}"`);
  t.match(
    String(await converted("06-link-numbers.uswid", "xml")),
    /rel="license".*rel="compiler".*colloquialVersion="00112233445566778899aabbccddeeff00112233"/s,
  );
});

t.test("the tags of NIST's plugin, Fedora and Veraison are checked", needs(vectors), async (t) => {
  t.strictSame(await checked("08-install/swidtag/tool.swidtag", "08-install"), [true, "ok bin/boot.bin"]);
  for (const strict of [false, true]) {
    const expected = [!strict, "ok boot.bin", "changed site.conf", "files-differ"];
    t.strictSame(await checked("09-mutable.swidtag", "09-root", strict), expected);
  }
  t.strictSame(await checked("10-plain-hash.swidtag", "fw"), [true, "ok boot.bin", "deviation"]);
});
