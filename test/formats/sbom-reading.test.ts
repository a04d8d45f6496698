import t from "tap";
import * as kit from "../../src/index.js";
import { workspace } from "../support/command.js";
import { keyPair } from "../support/cose.js";
import { abc, coswidTemplate, text } from "../support/samples.js";
import { abcSha1, cycloneDx, sboms, spdx, tagValue } from "../support/sboms.js";

const json = (value) => Buffer.from(JSON.stringify(value));
const bom = (fields) => json({ bomFormat: "CycloneDX", specVersion: "1.6", ...fields });
const tagsOf = async (input) =>
  [JSON.parse(Buffer.from((await kit.convert(input, { to: "json" })).bytes))].flat();
const refusal = (promise) =>
  promise.then(
    () => ({}),
    ({ findings }) => findings.find(({ severity }) => severity === "error"),
  );
const kinds = ({ findings }) => findings.map(({ severity, code }) => `${severity} ${code}`);
const hashAttribute = (namespace, hex) => ({ [`"{http://www.w3.org/${namespace}}hash"`]: `"${hex}"` });
const sha1Attribute = hashAttribute("2000/09/xmldsig#sha1", abcSha1);
const sha256Entry = `sha-256;${Buffer.from(abc, "hex").toString("base64")}`;
const hashes = [{ alg: "SHA-256", content: abc }];

for (const [name, sbom] of Object.entries(sboms)) {
  const bytes = Buffer.from(sbom);

  t.test(`${name} gives a valid CoSWID for each component`, async (t) => {
    const [gizmo, zlib, ...more] = await tagsOf(bytes);
    const creator = { "entity-name": "Build team", role: "tagCreator" };
    t.strictSame(more, []);
    t.strictSame(gizmo, {
      "tag-id": gizmo["tag-id"],
      "tag-version": 0,
      "software-name": "gizmo",
      "software-version": "1.10",
      entity: [creator, { "entity-name": "ACME", role: "distributor" }],
      link: [
        { href: "https://spdx.org/licenses/MIT.html", rel: "license" },
        { href: "https://spdx.org/licenses/Apache-2.0.html", rel: "license" },
        { href: "data:,MIT%20OR%20Apache-2.0", rel: "license" },
        { href: `swid:${zlib["tag-id"]}`, rel: "requires" },
      ],
      payload: {
        file: [
          { "fs-name": "a.bin", extensions: sha1Attribute },
          { location: "bin", "fs-name": "run", hash: sha256Entry, extensions: sha1Attribute },
        ],
      },
    });
    t.strictSame(zlib["software-meta"], [{ "persistent-id": "pkg:generic/zlib" }]);
    t.strictSame(zlib.link, [
      { href: "pkg:generic/zlib@1.3", rel: "see-also" },
      { href: "https://spdx.org/licenses/Zlib.html", rel: "license" },
    ]);
    t.strictSame(zlib.payload, {
      resource: [{ type: "package", extensions: hashAttribute("2001/04/xmlenc#sha256", abc) }],
    });
    const coswids = await Promise.all(
      [gizmo, zlib].map((tag) => kit.convert(bytes, { to: "cbor", tag: tag["tag-id"] })),
    );
    const { findings } = await kit.validateSwid(coswids.map((coswid) => coswid.bytes));
    t.strictSame(
      findings.filter(({ code }) => code !== "nistir-8060"),
      [],
    );
  });

  t.test(`${name} lists what is left out`, async (t) => {
    const converted = await kit.convert(bytes, { to: "json" });
    t.strictSame(kinds(converted), ["warning target-loss"]);
    t.match(converted.findings[0].message, /copyright/i);
    t.strictSame(kinds(await kit.convert(bytes, { to: "json", strict: true, allowLoss: true })), [
      "notice target-loss",
    ]);
    t.strictSame(kinds(await kit.inspect(bytes, { strict: true })), ["notice target-loss"]);
  });

  t.test(`${name} is checked, built and compared`, async (t) => {
    const space = workspace(t, {
      [name]: sbom,
      "root/a.bin": "abc",
      "root/bin/run": "abc",
      "corimkit.yaml": `version: 1\ncorim: {corim-id: c}\ncoswids: [${name}]\n`,
    });
    const built = await kit.buildRelease(space.path("corimkit.yaml"));
    t.equal((await kit.inspect(built.bytes)).tags.length, 2);
    await kit.validateCorim(built.bytes);
    const root = space.path("root");
    const checked = await kit.checkFiles(bytes, { root });
    t.equal(checked.ok, true);
    t.strictSame(kinds(checked), ["notice target-loss", "warning unchecked", "warning deviation"]);
    t.match(checked.findings[2], { message: /^sha1 is too weak/, path: "tags[0].payload.file[0]" });
    space.write("root/a.bin", "abd");
    const uswid = await kit.convert(bytes, { to: "uswid" });
    for (const manifest of [bytes, built.bytes, uswid.bytes]) {
      const { ok, files } = await kit.checkFiles(manifest, { root });
      t.strictSame([ok, ...files.map(({ status }) => status)], [false, "changed", "ok"]);
    }
    t.strictSame((await kit.diff(Buffer.from(tagValue), bytes)).changes, []);
    t.match(await refusal(kit.checkFiles(bytes, { root, key: text(keyPair().secret) })), {
      code: "wrong-kind",
    });
  });

  t.test(`${name} reads the same from Windows, and back from either output`, async (t) => {
    const expected = await tagsOf(bytes);
    t.strictSame(await tagsOf(Buffer.from(`\ufeff${sbom.replaceAll("\n", "\r\n")}`, "utf16le")), expected);
    for (const to of ["cyclonedx", "spdx"]) {
      t.strictSame(await tagsOf((await kit.convert(bytes, { to })).bytes), expected, to);
    }
  });
}

t.test("a tag comes back from corimkit's own SBOM", async (t) => {
  const template = {
    ...coswidTemplate,
    "tag-id": "example.com/app 1",
    "tag-version": 3,
    "version-scheme": "semver",
    lang: "en",
    "software-meta": [{ summary: "Short.", edition: "Pro" }],
    link: [{ href: "https://example.com/a.tgz", rel: "installationmedia", use: "optional" }],
    evidence: {
      date: "2020-02-03T04:05:06Z",
      process: [{ "process-name": "appd", pid: 7 }],
      file: [
        { location: "/opt", "fs-name": "run", size: 3, "file-version": "9", hash: sha256Entry },
        { "fs-name": "app.conf", key: true },
      ],
    },
  };
  const expected = await tagsOf((await kit.createCoswid(text(template))).bytes);
  for (const to of ["cyclonedx", "spdx"]) {
    t.strictSame(await tagsOf((await kit.convert(text(template), { to })).bytes), expected, to);
  }
});

t.test("an id follows the content, and not the run of the generator", async (t) => {
  const ids = async (input) => (await tagsOf(input)).map((tag) => tag["tag-id"]);
  const first = await ids(json(cycloneDx));
  t.strictSame(await ids(json({ ...cycloneDx, serialNumber: "urn:uuid:1" })), first);
  const [gizmo, zlib] = await ids(Buffer.from(sboms["gizmo.cdx.json"].replace('"1.10"', '"1.11"')));
  t.not(gizmo, first[0]);
  t.equal(zlib, first[1]);
  const named = (tagId) => ({ name: "a", swid: { tagId, patch: true } });
  const given = await ids(bom({ components: [named("x"), named("x"), named("y__z"), { name: "a" }] }));
  t.equal(given[0], "x");
  t.equal(new Set(given).size, 4);
  t.notMatch(given.join(), "__");
});

t.test("a component's hash is that of a file only where a file is named", async (t) => {
  const payloads = async (input) => (await tagsOf(input)).map(({ payload }) => Object.keys(payload).join());
  const components = [
    { type: "firmware", name: "boot.bin", hashes },
    { type: "library", name: "highlight.hex", hashes },
    { type: "file", name: "alone", hashes },
  ];
  t.strictSame(await payloads(bom({ components })), ["file", "resource", "file"]);
  const packages = ["boot.bin", "node_modules/@a/b.c"].map((packageFileName) => ({
    ...spdx.packages[0],
    packageFileName,
  }));
  t.strictSame(await payloads(json({ spdxVersion: "SPDX-2.3", packages })), ["file", "resource"]);
});

t.test("SHA-1 beside SHA-256 is compared, without a warning", async (t) => {
  const root = workspace(t, { "bin/run": "abc" }).path("");
  const sbom = JSON.stringify({ ...cycloneDx, components: [cycloneDx.components[1]], dependencies: [] });
  t.equal((await kit.checkFiles(Buffer.from(sbom), { root, strict: true })).ok, true);
  t.equal((await kit.checkFiles(Buffer.from(sbom.replace("a999", "b999")), { root })).ok, false);
});

t.test("npm's addresses and Windows paths are read", async (t) => {
  const externalReferences = ["git@example.com:a/b.git", "git+ssh://git@example.com:a/c.git"].map((url) => ({
    url,
  }));
  const components = [{ type: "file", name: ".\\bin\\a.exe", hashes }];
  const [tag] = await tagsOf(bom({ components: [{ name: "a", externalReferences, components }] }));
  t.strictSame(
    tag.link.map(({ href }) => href),
    ["ssh://git@example.com/a/b.git", "git+ssh://git@example.com/a/c.git"],
  );
  t.strictSame(tag.payload.file, [{ location: "bin", "fs-name": "a.exe", hash: sha256Entry }]);
});

t.test("an SBOM is told from JSON that only mentions one", async (t) => {
  t.equal((await kit.inspect(json({ sbom: spdx }))).description, "an SPDX 2.2 SBOM in JSON");
  t.equal((await kit.inspect(json({ comids: [], variables: { spdxVersion: "1" } }))).kind, "release-file");
  t.match((await refusal(kit.createCoswid(json(cycloneDx)))).message, "this is an SBOM");
});

t.test("other versions and forms are named", async (t) => {
  for (const [description, content] of Object.entries({
    "a CycloneDX 1.3 SBOM in JSON": '{"bomFormat": "CycloneDX", "specVersion": "1.3"}',
    "a CycloneDX SBOM in XML": '<?xml version="1.0"?>\n<bom xmlns="http://cyclonedx.org/schema/bom/1.6"/>',
    "an SPDX 2.1 SBOM in tag-value": "SPDXVersion: SPDX-2.1\n",
    "an SPDX 3 SBOM": '{"@context": "https://spdx.org/rdf/3.0.1/spdx-context.jsonld", "@graph": []}',
    "an SPDX SBOM in RDF/XML": '<rdf:RDF xmlns:spdx="http://spdx.org/rdf/terms#"/>',
    "an SPDX SBOM in YAML": "---\nSPDXID: SPDXRef-DOCUMENT\nspdxVersion: SPDX-2.3\n",
  })) {
    t.equal((await kit.inspect(Buffer.from(content))).description, description);
    t.match(await refusal(tagsOf(Buffer.from(content))), { code: "unsupported", message: description });
  }
});

t.test("what could hide a file or a hash is an error at its place", async (t) => {
  const edited = (from, to) => Buffer.from(tagValue.replace(from, to));
  for (const [input, expected] of [
    [edited(abcSha1, "a9"), { code: "digest-length", line: 14 }],
    [edited("FileName: ./bin/run\n", ""), { code: "syntax", line: 16 }],
    [edited("PackageChecksum", "FileChecksum"), { code: "syntax", line: 25 }],
    [edited("</text>", ""), { code: "syntax", line: 26 }],
    [edited("FileChecksum: SHA1:", "FileChecksum:"), { code: "syntax", line: 14 }],
    [Buffer.from(sboms["gizmo.cdx.json"].slice(0, 400)), { code: "syntax" }],
    [bom({ components: [{ name: "a", hashes: abc }] }), { code: "wrong-type", path: "components[0].hashes" }],
    [bom({ components: [{ hashes }] }), { code: "missing-key", path: "components[0]" }],
  ]) {
    t.match(await refusal(tagsOf(input)), expected);
  }
  const space = workspace(t, {
    "a.json": bom({}),
    "r.yaml": "version: 1\ncorim: {corim-id: c}\ncoswids: [a.json]\n",
  });
  t.match(await refusal(kit.buildRelease(space.path("r.yaml"))), { code: "empty" });
});

t.test("one long name cannot be repeated in every tag", async (t) => {
  const metadata = { authors: [{ name: "a".repeat(200_000) }] };
  const components = Array(1000).fill({ name: "a" });
  t.match(await refusal(kit.inspect(bom({ metadata, components }))), { code: "limit-count" });
});

t.test("a small file cannot make a great many tags", async (t) => {
  const many = Buffer.from(`SPDXVersion: SPDX-2.3\n${"PackageName: a\n".repeat(16_385)}`);
  t.match(await refusal(kit.inspect(many)), { code: "limit-count", message: "16384 components" });
});
