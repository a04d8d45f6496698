import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { Report } from "../../src/core/report.js";
import { toCycloneDx } from "../../src/formats/sbom/cyclonedx.js";
import { toSpdx } from "../../src/formats/sbom/spdx.js";
import { identifyFile } from "../../src/manifest/identify.js";
import { readSoftwareTags } from "../../src/manifest/software-tags.js";
import { workspace } from "../support/command.js";
import { cycloneDxValidator } from "../support/cyclonedx-schema.js";
import { needs, vectors } from "../support/needs.js";
import { abc, cbor, text } from "../support/samples.js";

/** SHA-1 of "abc", from FIPS 180-2. */
const sha1 = "a9993e364706816aba3e25717850c26c9cd0d89d";
const uuid = "2df9de35-0aff-4a86-ace6-f7dddd1ade4c";

const pair = text(`<tags xmlns="http://standards.iso.org/iso/19770/-2/2015/schema.xsd" xmlns:v="urn:v"
  xmlns:s256="http://www.w3.org/2001/04/xmlenc#sha256" xmlns:s1="http://www.w3.org/2000/09/xmldsig#sha1">
<SoftwareIdentity name="app" tagId="example.com/app 1" tagVersion="3" version="1.2" v:build="77">
  <Entity name="Maker" regid="https://maker.example" role="tagCreator softwareCreator"/>
  <Entity name="Shop (EU)" role="distributor"/>
  <Link rel="requires" href="swid:${uuid.toUpperCase()}"/>
  <Link rel="installationmedia" href="https://maker.example/app 1.tgz"/>
  <Meta summary="Short." edition="Pro"/>
  <Payload>
    <Directory root="/opt" name="app">
      <Directory name="bin"><File name="run" size="3" version="9" s256:hash="${abc}" s1:hash="${sha1}"/></Directory>
      <Directory name="cache"/>
      <File location="etc" name="app.conf" v:mode="0644"/>
    </Directory>
  </Payload>
</SoftwareIdentity>
<SoftwareIdentity name="lib" tagId="${uuid}" version="2">
  <Entity name="Scanner" role="tagCreator"/>
  <Evidence date="2020-02-03T04:05:06Z"><Process name="libd" pid="7"/></Evidence>
</SoftwareIdentity></tags>`);

const faulty = [
  "{}",
  `{0: 5, 1: [], 2: [7, {33: 1}], 4: [{38: 1}, {38: 32("1:[%#\\n#"), 40: "a b"}], 12: "x", 13: 4, 9: 1}`,
  `{0: "x", 1: "", 12: 18446744073709551615, 13: "${"9".repeat(2000)}", 3: {35: 1(9e15), 17: 1, 16: [1, {26: 2}]}}`,
  `{0: "x", 2: {31: "e", 32: 32("http://a:b"), 33: 2}, 6: {17: [{7: [1, h'00']}, {24: "f", 7: [99, h'01']}, {24: 1, 7: 1}]}}`,
].map((notation) => ({ file: notation.slice(0, 40), bytes: cbor(`1398229316(${notation})`) }));

async function convert(content, options) {
  const { tags } = await readSoftwareTags(await identifyFile(content), {
    report: new Report(),
    purpose: "display",
  });
  const report = new Report();
  return { bom: toCycloneDx(tags, report), spdx: toSpdx(tags, report, options), findings: report.findings };
}

const propertiesOf = ({ properties }) =>
  Object.fromEntries(properties.map(({ name, value }) => [name.replace("corimkit:swid:", ""), value]));

function samples() {
  const wild = join(vectors, "wild");
  const files = readdirSync(wild, { recursive: true })
    .map((name) => join(wild, name))
    .filter((file) => /\.(?:swidtag[\w.-]*|xml|coswid|coswid\.cose)$|uswid.*\.bin$/.test(file))
    .filter((file) => !file.includes("ntia"))
    .map((file) => ({ file, bytes: readFileSync(file) }));
  if (files.length < 30) throw new Error("the wild tags were not found");
  return [pair, ...faulty, ...files];
}

t.test("CycloneDX has each fact in its own field, and the rest in properties", async (t) => {
  const { bom } = await convert(pair);
  const [app, lib] = bom.components;
  t.hasStrict(app, {
    name: "app",
    version: "1.2",
    description: "Short.",
    supplier: { name: "Shop (EU)" },
    manufacturer: { name: "Maker", url: ["https://maker.example"] },
    swid: { tagId: "example.com/app 1", name: "app", version: "1.2", tagVersion: 3 },
    externalReferences: [
      { type: "other" },
      { type: "distribution", url: "https://maker.example/app%201.tgz" },
    ],
  });
  t.strictSame(
    app.components.map(({ name, version, hashes }) => [name, version, hashes]),
    [
      ["/opt/app/etc/app.conf", undefined, undefined],
      [
        "/opt/app/bin/run",
        "9",
        [
          { alg: "SHA-256", content: abc },
          { alg: "SHA-1", content: sha1 },
        ],
      ],
    ],
  );
  t.strictSame(propertiesOf(app.components[0]), {
    "listed-in": "payload",
    'extensions["{urn:v}mode"]': "0644",
  });
  t.hasStrict(propertiesOf(app), {
    'extensions["{urn:v}build"]': "77",
    "software-meta[0].edition": "Pro",
    "entity[1].role[0]": "distributor",
    "payload.directory[0].path": "/opt/app/cache",
  });
  t.hasStrict(propertiesOf(lib), { "evidence.date": "2020-02-03T04:05:06Z", "evidence.process[0].pid": "7" });
  t.strictSame(bom.dependencies, [{ ref: app["bom-ref"], dependsOn: [lib["bom-ref"]] }]);
});

t.test("SPDX has each fact in its own field, and the rest in annotations", async (t) => {
  const { spdx } = await convert(pair);
  const [app, lib] = spdx.packages;
  t.hasStrict(app, {
    name: "app",
    versionInfo: "1.2",
    supplier: "Organization: Shop (EU) ()",
    originator: "Organization: Maker",
    downloadLocation: "https://maker.example/app%201.tgz",
    externalRefs: [{ referenceType: "swid", referenceLocator: "swid:example.com%2Fapp%201" }],
  });
  t.strictSame(
    spdx.files.map(({ fileName, checksums }) => [fileName, checksums.map(({ algorithm }) => algorithm)]),
    [["./opt/app/bin/run", ["SHA256", "SHA1"]]],
  );
  t.match(app.annotations[0].comment, '.path: "/opt/app/etc/app.conf"', "a file without a checksum");
  t.strictSame(spdx.relationships.map(Object.values), [
    ["SPDXRef-DOCUMENT", "DESCRIBES", app.SPDXID],
    [app.SPDXID, "DEPENDS_ON", lib.SPDXID],
    [app.SPDXID, "CONTAINS", spdx.files[0].SPDXID],
    ["SPDXRef-DOCUMENT", "DESCRIBES", lib.SPDXID],
  ]);
});

t.test("the time and the document's name come from the input alone", async (t) => {
  const [first, again, other] = [await convert(pair), await convert(pair), await convert(faulty[0])];
  t.strictSame(first, again);
  t.not(first.bom.serialNumber, other.bom.serialNumber);
  t.equal(first.spdx.creationInfo.created, "2020-02-03T04:05:06Z");
  t.equal(other.spdx.creationInfo.created, "1970-01-01T00:00:00Z");
  const { spdx } = await convert(pair, { created: new Date(1500) });
  t.equal(spdx.creationInfo.created, "1970-01-01T00:00:01Z");
  t.not(spdx.documentNamespace, first.spdx.documentNamespace);
});

t.test("a faulty value is kept as a property, and what is no CoSWID is a loss", async (t) => {
  const { bom } = await convert(faulty[3]);
  t.strictSame(
    bom.components[0].components.map((file) => propertiesOf(file).hash),
    ["sha-256:00", "99:01", "1"],
  );
  const report = new Report();
  toSpdx([{ kind: "comid", model: {}, context: { place: () => ({}) } }], report);
  t.match(report.findings, [{ code: "target-loss", severity: "error" }]);
});

t.test("every value of every sample is in both outputs, without a loss", needs(vectors), async (t) => {
  for (const content of samples()) {
    const { bom, spdx, findings } = await convert(content);
    const strings = (value) => (typeof value === "object" ? Object.values(value).flatMap(strings) : value);
    const tagsAlone = content.bytes
      .toString()
      .replace(/<(\w+:)?Signature\b.*?<\/\1Signature>|<package [^>]*>|<!--.*?-->|<\?.*?\?>/gs, "");
    const values = [...tagsAlone.matchAll(/ (?!xmlns|role|date)[\w:-]+="([\w.+ -]+)"/g)].map(
      ([, value]) => value,
    );
    const missing = [bom, spdx].flatMap((document) => {
      const all = strings(document).join("\n").toLowerCase();
      return values.filter((value) => !all.includes(value.toLowerCase()));
    });
    t.strictSame([findings, missing], [[], []], content.file);
  }
});

t.test("the output passes CycloneDX's schema", needs(vectors), async (t) => {
  const validate = cycloneDxValidator();
  t.notOk(validate({ ...(await convert(pair)).bom, components: [{}] }));
  for (const content of samples()) {
    validate((await convert(content)).bom);
    t.strictSame(validate.errors, null, content.file);
  }
});

t.test("SPDX's validator misses nothing but the SHA-1 of files", needs(vectors, "pyspdxtools"), async (t) => {
  const read = async (content) =>
    readSoftwareTags(await identifyFile(content), { report: new Report(), purpose: "display" });
  const tags = (await Promise.all(samples().map(read))).flatMap(({ tags }) => tags);
  const complaints = (document) => {
    const space = workspace(t, { "a.spdx.json": document });
    const { stderr } = space.run(["pyspdxtools", "-i", "a.spdx.json"]);
    return stderr.split("\n").filter((line) => line && !/is invalid|must contain a SHA1/.test(line));
  };
  const document = toSpdx(tags, new Report());
  t.strictSame(complaints(document), []);
  t.match(complaints({ ...document, documentNamespace: "a#b" }), [/document_namespace/]);
});

t.test("a backslash in a folder's name does not make its path one of Windows", async (t) => {
  const payload = '{16: {24: "a\\\\b", 26: {17: {24: "f"}}}}';
  const bytes = cbor(`1398229316({0: "x", 1: "Gizmo", 2: {31: "ACME", 33: 1}, 6: ${payload}, 12: 0})`);
  t.match(JSON.stringify((await convert({ file: "tag", bytes })).bom), JSON.stringify("a\\b/f"));
});
