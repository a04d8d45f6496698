import { readFileSync } from "node:fs";
import fc from "fast-check";
import t from "tap";
import {
  buildRelease,
  convert,
  createCorim,
  createCoswid,
  displayCoswid,
  inspect,
  validateSwid,
} from "../../dist/index.js";
import { workspace } from "../support/command.js";
import * as models from "../support/models.js";
import { needs, vectors } from "../support/needs.js";
import { abc, cbor, codesOf, errorsOf, hex, text } from "../support/samples.js";
import { factsOf, importedSchemas, passSchema, SHA256, SWID, swid, swidText } from "../support/swid.js";

const toCbor = async (input, options) => hex((await convert(input, { to: "cbor", ...options })).bytes);
const toXml = async (input, options) =>
  String(Buffer.from((await convert(input, { to: "xml", ...options })).bytes));
const messagesOf = async (call) => (await call).findings.map(({ message }) => message).join("\n");
const coswid = (more = "", entity = '{31: "e", 33: 1}', id = '"t"') =>
  cbor(`{0: ${id}, 1: "n", 2: ${entity}, ${more}${more && ", "}12: 0, 13: "1"}`);

t.test("each attribute gets the index that RFC 9393 has for it", async (t) => {
  const xml = `<SoftwareIdentity xmlns="${SWID}" xmlns:h="${SHA256}" xml:lang="en" name="n" version="1.2.3"
      tagId="2df9de35-0aff-4a86-ace6-f7dddd1ade4c" tagVersion="3" versionScheme="semver" corpus="1" patch="false"
      supplemental="0" media="(linux)">
    <Entity name="e" regid="e.example" role="tagCreator licensor auditor" thumbprint="00ff"/>
    <Link artifact="a" href="swid:x" media="(ios)" ownership="shared" rel="see-also" type="a/b" use="required"/>
    <Meta activationStatus="a" channelType="b" colloquialVersion="c" description="d" edition="e"
      entitlementDataRequired="true" entitlementKey="f" generator="g" persistentId="h" product="i" productFamily="j"
      revision="k" summary="l" unspscCode="m" unspscVersion="n"/>
    <Evidence date="2013-03-21T20:04:00Z" deviceId="d">
      <Directory name="d" root="r" location="l" key="true"><File name="f" size="4294967296" version="v" h:hash="${abc}"/></Directory>
      <Process name="p" pid="7"/><Resource type="t"/>
    </Evidence>
  </SoftwareIdentity>`;
  const expected = cbor(`{0: h'2df9de350aff4a86ace6f7dddd1ade4c', 1: "n",
    2: {31: "e", 32: 32("e.example"), 33: [1, 5, "auditor"], 34: [0, h'00ff']},
    3: {16: {22: true, 23: "l", 24: "d", 25: "r", 26: {17: {7: [1, h'${abc}'], 20: 4294967296, 21: "v", 24: "f"}}},
        18: {27: "p", 28: 7}, 19: {29: "t"}, 35: 1(1363896240), 36: "d"},
    4: {10: "(ios)", 37: "a", 38: 32("swid:x"), 39: 3, 40: 9, 41: "a/b", 42: 2},
    5: {43: "a", 44: "b", 45: "c", 46: "d", 47: "e", 48: true, 49: "f", 50: "g", 51: "h", 52: "i", 53: "j", 54: "k",
        55: "l", 56: "m", 57: "n"},
    8: true, 9: false, 10: "(linux)", 11: false, 12: 3, 13: "1.2.3", 14: 16384, 15: "en"}`);
  t.equal(await toCbor(text(xml)), hex(expected));
  const spelled = xml
    .replace('corpus="1"', 'corpus="true"')
    .replace('supplemental="0"', 'supplemental="false"');
  t.strictSame(factsOf(await toXml(expected)), factsOf(spelled));
});

t.test("names are matched by namespace, never by prefix", async (t) => {
  const file = (namespace) =>
    `<Payload><File name="f" xmlns:SHA256="${namespace}" SHA256:hash="${abc}"/></Payload>`;
  const plain = swidText(file(SHA256));
  const prefixed = plain
    .replace(/<(\/?)(?=[A-Z])/g, "<$1x:")
    .replace("xmlns=", "xmlns:x=")
    .replaceAll("SHA256", "md5");
  t.equal(await toCbor(text(prefixed)), await toCbor(text(plain)));
  t.match((await inspect(swid(file("urn:other")))).tags[0].template.payload.file, [{ hash: undefined }]);
  t.strictSame(await codesOf(convert(text(plain.replace(SWID, "urn:other")), { to: "cbor" })), [
    "wrong-kind",
  ]);
});

t.test("the draft of 2014 reads as the standard, with warnings", async (t) => {
  const draft = swidText()
    .replace("2015", "2014")
    .replace("tagId", "uniqueId")
    .replace("tagCreator", "tagcreator");
  t.equal(await toCbor(text(draft)), hex(coswid()));
  t.match(
    await messagesOf(inspect(text(draft))),
    /2014[\s\S]*uniqueId[\s\S]*"tagcreator" is read as "tagCreator"/,
  );
});

t.test("a tag reads the same in any encoding", async (t) => {
  const body = swidText("", "", "café €");
  const declared = (name) => `<?xml version="1.0" encoding="${name}"?>\n${body}`;
  const utf32 = (source) => Buffer.from(Uint32Array.from(source, (letter) => letter.codePointAt(0)).buffer);
  const saved = {
    bom: Buffer.from(`\ufeff${body}`),
    crlf: Buffer.from(`\r\n${declared("UTF-8").replaceAll("\n", "\r\n")}`),
    utf16: Buffer.from(`\ufeff${declared("UTF-16")}`, "utf16le"),
    "utf16be without a mark": Buffer.from(declared("UTF-16"), "utf16le").swap16(),
    "utf16 that says UTF-8": Buffer.from(`\ufeff${declared("UTF-8")}`, "utf16le"),
    "utf8 that says UTF-16": Buffer.from(declared("UTF-16")),
    utf32: utf32(`\ufeff${body}`),
    utf32be: utf32(body).swap32(),
    windows: Buffer.from(declared("windows-1252").replace("€", "\x80"), "latin1"),
    latin9: Buffer.from(declared("ISO-8859-15").replace("€", "\xa4"), "latin1"),
    latin1: Buffer.from(declared("ISO-8859-1").replace("€", "&#x20AC;"), "latin1"),
  };
  for (const [name, bytes] of Object.entries(saved)) {
    t.equal((await inspect(bytes)).tags[0].template["software-name"], "café €", name);
  }
  t.match(await errorsOf(inspect(Buffer.from(body, "latin1"))), [{ code: "text-encoding", line: 1 }]);
  t.match(await errorsOf(inspect(Buffer.from(declared("klingon")))), [
    { code: "text-encoding", message: /klingon/ },
  ]);
});

t.test("malformed XML names its line and column, and a DTD is refused", async (t) => {
  const faults = [
    ["<a>\n  <b c=1/></a>", "syntax", 2, 8],
    ["<a>\r\n<b></a>", "syntax", 2, 7],
    ["<a>&nbsp;</a>", "syntax", 1, 9],
    ["<a/>\n<b/>\nstray", "syntax", 3, 1],
    ["<a><x:b/></a>", "syntax", 1, 9],
    ['<?xml version="1.0"?>\n<!DOCTYPE a [<!ENTITY e "e">]><a>&e;</a>', "xml-dtd", 2, 1],
  ];
  for (const [xml, code, line, column] of faults) {
    t.match(await errorsOf(inspect(text(xml, "f.xml"))), [{ file: "f.xml", code, line, column }], xml);
  }
  const { findings } = await inspect(
    swid(`<Payload>\n<File name="a"/>\n<File xmlns:h="${SHA256}" name="b" h:hash="00"/><File/></Payload>`),
  );
  t.match(findings, [
    { code: "digest-length", line: 5, column: 1, path: "payload.file[1].hash" },
    { code: "missing-key", line: 5, message: /attribute "name"/ },
  ]);
});

t.test("several tags, wrapped or one after another", async (t) => {
  const [first, second] = [swidText(), swidText().replace('tagId="t"', 'tagId="u"')];
  const files = [
    `<all>${first}<more>${second}</more></all>`,
    `<?xml version="1.0"?>${first}<!-- x -->\ufeff<?xml version="1.0"?>${second}`,
  ];
  for (const file of files.map((xml) => text(xml))) {
    t.strictSame(
      (await inspect(file)).tags.map(({ id }) => id),
      ["t", "u"],
    );
    t.match(await errorsOf(convert(file, { to: "cbor" })), [{ code: "target-loss", message: /"t", "u"/ }]);
    t.equal(await toCbor(file, { tag: "t" }), hex(coswid()));
    t.strictSame(await codesOf(convert(file, { to: "cbor", tag: "v" })), ["invalid-value"]);
    t.match(await messagesOf(convert(file, { to: "json" })), /left out/);
  }
  t.strictSame(await codesOf(convert(text(`<all id="1">${first}</all>`), { to: "cbor" })), ["target-loss"]);
});

t.test("what only XML has comes back from a CoSWID", async (t) => {
  const xml = swidText(
    `<Entity name="a&#9;b&#10;&lt;&amp;&quot;" role="licensor" thumbprint="AB:CD"><Meta v:a="1"/></Entity>
    <Link rel="x" href="y" ownership="mine"/><v:Extra v:b="2"><Inner/>text</v:Extra>
    <Evidence date="2020-01-01T12:00:00.5+02:00"><File name="f" size="many" arch="x" xmlns:h="${SHA256}" h:hash="${abc}"
      xmlns:m="http://www.w3.org/2001/04/xmldsig-more#md5" m:hash="900150983cd24fb0d6963f7d28e17f72"/>
      <File name="g" xmlns:n="http://www.w3.org/2001/04/xmlenc#sha384" n:hash="${"0".repeat(96)}"/></Evidence>`,
    'xmlns:v="urn:vendor" v:own="1" tagVersion="0"',
  );
  const { bytes } = await convert(text(xml), { to: "cbor" });
  t.strictSame(factsOf(await toXml(bytes)), factsOf(xml));
  t.match((await inspect(bytes)).tags[0].template.evidence, {
    date: "2020-01-01T10:00:00Z",
    file: [{}, { hash: /^sha-384;A+$/ }],
  });
});

const onlyInCoswid = [
  coswid("", `{31: "e", 33: [1, 99], 34: [1, h'${abc}']}`),
  coswid("", undefined, '"2df9de35-0aff-4a86-ace6-f7dddd1ade4c"'),
  coswid('3: {23: "/here", 58: [1, 2], -1: h\'00\', "a b": "c", "cbor": "d", "note": "e"}'),
  coswid('4: {15: "en_US", 38: 32("x"), 39: 9, 40: 70}'),
];

t.test("what only a CoSWID has comes back from XML, and is named", async (t) => {
  for (const tag of onlyInCoswid) {
    t.equal(await toCbor(text(await toXml(tag))), hex(tag));
    t.match(await messagesOf(convert(tag, { to: "xml" })), /only corimkit reads/);
  }
});

t.test("and that XML passes the schema", needs(vectors, "xmllint", importedSchemas), async (t) => {
  const space = workspace(t);
  const files = [];
  for (const tag of onlyInCoswid) files.push(space.write(`${files.length}.xml`, await toXml(tag)));
  t.strictSame(
    passSchema(space, files),
    files.map(() => true),
  );
});

t.test("what other readers would see changed is a loss", async (t) => {
  const lost = [
    coswid("", '{31: "a\\u0001", 33: 1}'),
    coswid("", '{31: "e", 33: [1, "two words"]}'),
    coswid("6: {17: {7: [6, h'00000000'], 24: \"f\"}}"),
    coswid('6: {"#elements": "<File name=\\"hidden\\"/>"}'),
    coswid('6: {"#elements": "<a/><b/>"}'),
  ];
  for (const tag of lost) {
    t.strictSame(await codesOf(convert(tag, { to: "xml" })), ["target-loss"]);
    t.equal((await inspect(text(await toXml(tag, { allowLoss: true })))).kind, "swid");
  }
});

t.test("our own attribute cannot say more about files than the XML does", async (t) => {
  const carrying = (notation) => `xmlns:c="urn:corimkit:coswid:1" c:cbor="${hex(cbor(notation))}"`;
  for (const content of [
    `<Payload ${carrying('{17: {24: "hidden"}}')}/>`,
    `<Payload><File name="a" ${carrying('{24: "b"}')}/></Payload>`,
    `<Payload><File name="a" ${carrying('{23: "elsewhere"}')}/></Payload>`,
  ]) {
    t.strictSame(await codesOf(convert(swid(content), { to: "cbor" })), ["swid-schema"]);
  }
});

t.test("a release file and corim create take XML tags", async (t) => {
  const space = workspace(t, {
    "two.swidtag": swidText() + swidText().replace('tagId="t"', 'tagId="u"'),
    "bad.swidtag": swidText().replace("tagCreator", "licensor"),
    "good.yaml": "coswids: [two.swidtag]",
    "bad.yaml": "coswids: [bad.swidtag]",
  });
  const { bytes } = await buildRelease(space.path("good.yaml"));
  t.equal((await inspect(bytes)).tags.length, 2);
  t.equal(await toCbor(bytes, { tag: "t" }), hex(coswid()));
  t.strictSame(await codesOf(convert(bytes, { to: "uswid" })), ["target-loss"]);
  t.equal(hex((await createCorim(text({}), { coswids: [space.path("two.swidtag")] })).bytes), hex(bytes));
  t.match(await errorsOf(buildRelease(space.path("bad.yaml"))), [
    { code: "tag-creator", file: /bad\.swidtag/, line: 2 },
  ]);
});

t.test("the output's name chooses the format", async (t) => {
  const space = workspace(t, { "t.xml": swidText() });
  const starts = {
    "o.swidtag": /^<\?xml/,
    "o.uswid": /^SBOM/,
    "o.cdx.json": /"CycloneDX"/,
    "o.spdx.json": /"2001-09-09T01:46:40Z"/,
  };
  for (const [name, start] of Object.entries(starts)) {
    t.equal(
      space.corimkit(`convert t.xml -o ${name}`, { env: { SOURCE_DATE_EPOCH: "1000000000" } }).status,
      0,
    );
    t.match(String(space.read(name)), start);
  }
});

const { anyText } = models;
const fields = (model, requiredKeys = []) => fc.record(model, { requiredKeys, noNullPrototype: true });
const some = (item) => fc.array(item, { minLength: 1, maxLength: 2 });
const word = (...names) => fc.constantFrom(...names, "7", 77, -3, "é中", "a b", "™", "𝐀", "");
const anyUri = fc.string({ unit: fc.constantFrom(..."a1 :/?#[]@%é", "//", "http://", "%20", "swid:") });
/** The fields that the shared model leaves out. */
const further = fields({
  lang: fc.oneof(fc.constant("en-US"), anyText),
  media: anyText,
  corpus: fc.boolean(),
  "version-scheme": word("semver", "SemVer"),
  link: some(
    fields(
      {
        href: anyUri,
        rel: word("see-also"),
        ownership: word("shared"),
        use: word("required"),
        artifact: anyText,
      },
      ["href", "rel"],
    ),
  ),
  "software-meta": some(
    fields({ generator: fc.uuid(), summary: anyText, "entitlement-data-required": fc.boolean() }),
  ),
});
const evidence = fields({
  date: fc.constantFrom("1969-12-31T23:59:59Z", "2030-01-01T00:00:00Z"),
  location: anyText,
  process: some(fields({ "process-name": anyText, pid: fc.integer() }, ["process-name"])),
  resource: some(fields({ type: anyText }, ["type"])),
});

t.test(
  "a generated CoSWID comes back from XML whole or with a named loss, and the XML passes the schema",
  needs(vectors, "xmllint", importedSchemas),
  async (t) => {
    const space = workspace(t);
    const files = [];
    let whole = 0;
    const comesBack = async (base, more, found) => {
      const { bytes } = await createCoswid(
        models.json({ ...base, ...more, ...(!base.payload && { evidence: found }) }),
      );
      const xml = await convert(bytes, { to: "xml", allowLoss: true });
      files.push(space.write(`${files.length}.xml`, xml.bytes));
      const back = await toCbor(xml.bytes);
      if (back === hex(bytes)) whole++;
      return xml.findings.some(({ code }) => code === "target-loss") === (back !== hex(bytes));
    };
    await fc.assert(fc.asyncProperty(models.coswid, further, evidence, comesBack), { seed: 7, numRuns: 120 });
    t.ok(whole > 30 && whole < 120, `${whole} are whole`);
    const passes = passSchema(space, files);
    t.strictSame(
      files.filter((_, index) => !passes[index]).map((file) => String(readFileSync(file))),
      [],
    );
  },
);

const link = (href) => `<Link rel="x" href="${href}"/>`;

t.test("a CoSWID's URI is percent-encoded for the schema, and one from XML stays as it was", async (t) => {
  const href = "swidpath://SoftwareIdentity[@name='n']";
  t.match(
    await toXml(coswid(`4: {38: 32("${href}"), 40: 8}`)),
    /href="swidpath:..SoftwareIdentity%5B@name='n'%5D"/,
  );
  t.match(await toXml(swid(link(href))), `href="${href}"`);
});

t.test("both notations get one verdict on a URI", async (t) => {
  t.strictSame(await codesOf(validateSwid(swid(link("http://a/100%")))), ["swid-schema"]);
  t.match(await errorsOf(validateSwid(coswid('4: {38: 32("http://a/100%"), 40: 8}'))), [
    { message: /100%25/ },
  ]);
  for (const tag of [swid(link("http://a/?b[]")), coswid('4: {38: 32("http://a/?b[]"), 40: 8}')])
    t.match(await messagesOf(validateSwid(tag)), /is no URI/);
});

const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

t.test(
  "validate and convert name what xmllint refuses",
  needs(vectors, "xmllint", importedSchemas),
  async (t) => {
    const space = workspace(t);
    const contents = [
      '<Meta xml:space="wide"/>',
      '<Meta xml:space="preserve"/>',
      `<Meta ${XSI} xsi:nil="true"/>`,
      `<Meta ${XSI} xsi:type="File"/>`,
      `<Meta ${XSI} xsi:type="SoftwareMeta"/>`,
      '<Meta xml:lang=" en " generator=""/>',
      '<Entity name="a" role="b"><Meta c="d"/></Entity>',
      '<Evidence date="2020-01-01T00:00:00+15:00"/>',
      '<Evidence date="2020-01-01T24:00:00Z"/>',
      link("a#b#c"),
      "<Meta> </Meta>",
    ];
    const files = contents.map((content, index) =>
      space.write(`${index}.xml`, swidText(content, 'tagVersion="0"')),
    );
    for (const [index, passes] of passSchema(space, files).entries()) {
      const file = files[index];
      const { findings } = await validateSwid(file).catch((error) => error);
      t.equal(
        findings.every(({ code }) => code === "nistir-8060"),
        passes,
        contents[index],
      );
      t.strictSame(factsOf(await toXml(file)), factsOf(readFileSync(file)));
      if (index < contents.length - 1)
        t.equal(/does not pass/.test(await messagesOf(convert(file, { to: "xml" }))), !passes);
    }
  },
);

t.test("a faulty tag still converts both ways", async (t) => {
  const through = async (xml) => toXml((await convert(text(xml), { to: "cbor" })).bytes);
  t.match(await through(swidText("", 'tagVersion="1.0"')), 'tagVersion="1.0"');
  t.match(await through(swidText().replace('name="n"', "")), ' name="" tagId="t"');
  const both = await convert(swid("<Payload/><Evidence/>"), { to: "json" });
  t.match(await toXml(both.bytes), /<Payload\/>\s*<Evidence\/>/);
  t.strictSame(await codesOf(createCoswid(both.bytes)), ["invalid-value"]);
  const draft = swidText("", 'own="1"').replace("2015", "2014");
  t.match(await messagesOf(validateSwid(text(draft))), /no attribute "own"/);
});

t.test("one mistake in every file is not listed for each", async (t) => {
  const files = Array.from({ length: 50 }, (_, index) => `<File name="f" size="${index}k"/>`);
  const { findings } = await convert(swid(`<Payload>${files.join("")}</Payload>`), { to: "xml" });
  t.equal(findings.length, 11);
  t.match(findings[9].message, /not listed/);
  const named = Array.from(files, () => '{24: "\\u0001"}');
  t.equal((await codesOf(convert(coswid(`6: {17: [${named}]}`), { to: "xml" }))).length, 10);
});

t.test("a tag that is passed over is named, and --tag asks nothing about the others", async (t) => {
  const stray = swidText().replace(SWID, "urn:other");
  t.match(await messagesOf(validateSwid(text(`<all>${swidText()}${stray}</all>`))), /outside the namespace/);

  const signature = '<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/>';
  const uuid = "2df9de35-0aff-4a86-ace6-f7dddd1ade4c";
  const file = text(`<all id="1">${swidText()}${swidText(signature).replace('"t"', `"${uuid}"`)}</all>`);
  t.equal(await toCbor(file, { tag: "t" }), hex(coswid()));
  t.strictSame(await codesOf(convert(file, { to: "cbor", tag: uuid.toUpperCase() })), ["target-loss"]);
  t.strictSame(
    await codesOf(convert(text(`<all>${swidText()}${signature}</all>`), { to: "cbor", tag: "t" })),
    ["target-loss"],
  );
});

t.test("the commands for CoSWIDs take XML, or say what does", async (t) => {
  const other = swidText().replace('tagId="t"', 'tagId="u"');
  const { template } = await displayCoswid(coswid());
  const container = (await convert(text(swidText() + other), { to: "uswid" })).bytes;
  t.strictSame((await displayCoswid(swid())).template, template);
  t.strictSame((await displayCoswid(container)).template, [template, { ...template, "tag-id": "u" }]);
  t.match(await errorsOf(createCoswid(swid())), [{ code: "wrong-kind", message: /`convert`/ }]);
  t.strictSame(await errorsOf(createCorim(text({}), { coswids: [container] })), []);
  const spdx = await convert(swid(), { to: "spdx" });
  t.match(String((await convert(spdx.bytes, { to: "xml" })).bytes), /<SoftwareIdentity /);

  const space = workspace(t, { "c.json": "{}", "d/t.swidtag": swidText(), "d/u.swidtag": other });
  space.write("d/t.cbor", (await convert(swid(), { to: "cbor" })).bytes);
  t.match(space.corimkit("corim create -t c.json -S d"), { status: 0, stderr: /t\.cbor" is taken in place/ });
  t.strictSame(
    (await inspect(space.path("c.cbor"))).tags.map(({ id }) => id),
    ["t", "u"],
  );
});
