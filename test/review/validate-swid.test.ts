import t from "tap";
import { validateSwid } from "../../src/review/validate/validate-swid.js";
import { workspace } from "../support/command.js";
import { needs, vectors } from "../support/needs.js";
import { abc, cbor, text } from "../support/samples.js";

const uuid = "2df9de35-0aff-4a86-ace6-f7dddd1ade4c";
const creator = '<Entity name="e" regid="e.example" role="tagCreator softwareCreator"/>';
const file = `<File name="f" size="3" sha256:hash="${abc}"/>`;
const usual = `${creator}<Meta product="p"/><Payload>${file}</Payload>`;

/** A tag that follows every rule and guideline, but for the changes. */
function xml(changes = {}, children = usual) {
  const attributes = {
    xmlns: "http://standards.iso.org/iso/19770/-2/2015/schema.xsd",
    "xmlns:sha256": "http://www.w3.org/2001/04/xmlenc#sha256",
    "xmlns:sha512": "http://www.w3.org/2001/04/xmlenc#sha512",
    "xmlns:md5": "http://www.w3.org/2001/04/xmldsig-more#md5",
    "xml:lang": "en",
    name: "n",
    tagId: "own",
    version: "1",
    versionScheme: "multipartnumeric",
    ...changes,
  };
  const spelled = Object.entries(attributes).flatMap(([name, value]) =>
    value === null ? [] : `${name}="${value}"`,
  );
  return text(`<SoftwareIdentity ${spelled.join(" ")}>\n${children}</SoftwareIdentity>`, "t.swidtag");
}

const link = (rel, href) => `<Link rel="${rel}" href="${href.replace(/[[\]]/g, encodeURIComponent)}"/>`;
const coswid = (id, more = ', 12: 0, 13: "1"') =>
  cbor(`{0: ${id}, 1: "other", 2: {31: "e", 32: 32("https://contoso.example"), 33: 1}${more}}`);

const findingsOf = async (inputs) => (await validateSwid(inputs).catch((error) => error)).findings;
const rulesOf = async (inputs) =>
  (await findingsOf(inputs)).flatMap(({ code, severity }) =>
    code === "nistir-8060" ? [] : `${severity} ${code}`,
  );
const guidelinesOf = async (inputs) =>
  (await findingsOf(inputs)).flatMap(({ code, severity, message }) =>
    code === "nistir-8060" && severity === "warning" ? /[A-Z]{3}-\d+/.exec(message)[0] : [],
  );

t.test("a tag that follows all advice has no finding", async (t) => {
  t.strictSame(await validateSwid(xml(), { strict: true }), {
    tags: [{ file: "t.swidtag", id: "own", name: "n", type: "primary" }],
    findings: [],
  });
});

t.test("each type of tag needs its links and its version", async (t) => {
  const elsewhere = (rel) => usual + link(rel, "https://e.example/base.swidtag");
  for (const [input, expected] of [
    [xml({}, '<Entity name="e" role="licensor"/>'), ["error tag-creator"]],
    [xml({ patch: true }), ["error tag-type"]],
    [xml({ patch: true }, elsewhere("requires")), ["error tag-type"]],
    [xml({ patch: true, version: null }, elsewhere("patches")), []],
    [xml({ patch: true }, usual + link("patches", "swid:own")), ["error link-invalid"]],
    [xml({ supplemental: true }, elsewhere("license")), []],
    [xml({ supplemental: true, version: null }, elsewhere("supplemental")), []],
    [
      xml({ supplemental: true, patch: true }, elsewhere("supplemental") + link("patches", "a/b")),
      ["error tag-type"],
    ],
    [xml({ corpus: true, version: null }), ["warning tag-type"]],
    [xml({ tagId: "a__b" }), ["error invalid-value"]],
    [coswid('"x"', ", 12: 0"), ["warning tag-type"]],
    [coswid('"x"', ", 8: true, 12: 0"), ["warning tag-type"]],
    [coswid('"x"', ', 4: {38: 32("a"), 40: "patches"}, 9: true, 12: 0'), []],
    [coswid('"x"', ', 4: {38: 32("a"), 39: 256, 40: 9}, 12: 0, 13: "1"'), ["error invalid-value"]],
    [coswid('"x"', ', 9: true, 12: "0"'), ["error wrong-type", "error tag-type"]],
  ]) {
    t.strictSame(await rulesOf(input), expected);
  }
});

t.test("a version must fit its scheme", async (t) => {
  // From RFC 9393, section 4.1, and Semantic Versioning 2.0.0.
  const schemes = {
    multipartnumeric: [
      ["1.2.3.4.5.6.7", "01"],
      ["1.2.3a", "1..2", "1.", ""],
    ],
    "multipartnumeric+suffix": [["1.2.3a", "1.2"], ["v1.2"]],
    decimal: [
      ["1.25", "3"],
      ["1.2.3", "a"],
    ],
    alphanumeric: [["any thing"], []],
    semver: [
      ["1.0.0-x.7.z.92", "1.0.0-alpha+001", "1.0.0+21AF26D3----117B344092BD"],
      ["1.0", "01.0.0", "1.0.0-01", "1.0.0-a..b", "1.0.0+", "v1.0.0"],
    ],
  };
  for (const [versionScheme, [good, bad]] of Object.entries(schemes)) {
    for (const version of [...good, ...bad]) {
      const expected = bad.includes(version) ? ["error version-scheme"] : [];
      t.strictSame(await rulesOf(xml({ versionScheme, version })), expected, `${versionScheme} ${version}`);
    }
  }
  t.strictSame(await rulesOf(xml({ versionScheme: null, version: "1a" })), ["warning version-scheme"]);
  t.strictSame(await rulesOf(xml({ versionScheme: "semvr" })), ["warning version-scheme"]);
  t.strictSame(await rulesOf(coswid('"x"', ', 12: 0, 13: "1", 14: 16384')), ["error version-scheme"]);
});

t.test("media is a query of the W3C's or an expression of the schema's", async (t) => {
  const good = [
    "",
    "screen and (color), projection and (color)",
    "only screen and (device-aspect-ratio: 16/9)",
    "NOT screen AND (color)",
    "(OS:windows)",
    "(windows) not (windows.architecture:x64)",
    "(linux) and (linux.vendor:redhat) and (min-linux.kernelversion:3.0)",
  ];
  const bad = [
    "(windows",
    "(a) and",
    "and (a)",
    "(a) or (b)",
    "()",
    "(a:)",
    "(min-width)",
    "a b",
    "a,",
    "&amp;test",
  ];
  for (const media of [...good, ...bad]) {
    t.strictSame(await rulesOf(xml({ media })), bad.includes(media) ? ["error media-query"] : [], media);
  }
  t.match(await findingsOf(xml({}, `${usual}\n<Link rel="license" href="a" media="(("/>`)), [
    { code: "media-query", line: 3, path: "link[0].media" },
  ]);
});

t.test("links are resolved across notations", async (t) => {
  const others = [coswid(`h'${uuid.replaceAll("-", "")}'`), xml({ tagId: "a.example/b ü" }, creator)];
  const [dangling, invalid, unchecked] = ["warning link-dangling", "error link-invalid", "warning unchecked"];
  for (const [href, ...expected] of [
    [`swid:${uuid}`],
    [`SWID:${uuid.toUpperCase()}`],
    ["swid:a.example%2Fb%20%C3%BC"],
    ["swid:a.example/b ü", "warning link-invalid"],
    ["swid:gone", dangling],
    ["swid:", invalid],
    ["swid:%E0", invalid],
    ["swidpath://SoftwareIdentity[Entity/@regid='https://contoso.example']"],
    [`swidpath:${encodeURIComponent(`//swid:SoftwareIdentity[@tagId='${uuid}']`)}`],
    [`swidpath:.//File[@sha256:hash='${abc}']`],
    ["swidpath:count(//Entity)=1"],
    ["swidpath:count(//Entity)=2", dangling],
    ["swidpath://SoftwareIdentity[@name='gone']", dangling],
    ["swidpath://SoftwareIdentity[@name=", invalid],
    ["swidpath:", invalid],
    ["swidpath://SoftwareIdentity[@name eq 'other']", unchecked],
    ["swidpath:doc('other.xml')", unchecked],
  ]) {
    t.strictSame(await rulesOf([xml({}, usual + link("requires", href)), ...others]), expected, href);
  }
  t.strictSame(await rulesOf([xml(), xml()]), []);
  t.strictSame(await rulesOf([xml(), xml({ version: "2" })]), ["warning duplicate-tag"]);
});

t.test("NISTIR 8060's advice is a warning, once for each guideline", async (t) => {
  const scanner =
    '<Entity name="s" role="tagCreator"/><Entity name="d" role="distributor"/><Meta product="p"/>';
  const payload = (files) => `${creator}<Meta product="p"/><Payload>${files}</Payload>`;
  for (const [input, ...expected] of [
    [xml({ "xml:lang": null, versionScheme: null }, creator), "GEN-2", "PRI-3", "PRI-6", "PRI-13"],
    [xml({ versionScheme: null }, scanner), "GEN-5", "GEN-6", "GEN-10", "PRI-5", "PRI-7"],
    [
      xml({}, usual.replace(' regid="e.example"', "").replace("softwareCreator", "licensor")),
      "GEN-4",
      "GEN-9",
    ],
    [xml({}, `${usual}<Entity name="e" regid="e.example" role="licensor"/>`), "GEN-7"],
    [
      xml({}, payload('<File name="a"/><Directory name="d"><File name="b"/></Directory>')),
      "GEN-14",
      "GEN-16",
    ],
    [xml({}, payload(`<File name="a" size="1" md5:hash="${abc.slice(32)}"/>`)), "GEN-18", "GEN-19"],
    [
      xml(
        {},
        payload(`<File name="a" size="1" sha512:hash="${abc}${abc}"/>`).replaceAll("Payload", "Evidence"),
      ),
      "GEN-20",
    ],
    [
      xml({}, payload('<Directory root="%programdata%" location="a/b" name="d"/>')),
      "GEN-22",
      "GEN-23",
      "GEN-24",
    ],
    [xml({ corpus: true, versionScheme: null }, creator), "COR-3", "COR-4"],
    [xml({ patch: true }, usual + link("patches", "base")), "GEN-11", "PAT-3"],
    [xml({ supplemental: true }, creator + link("requires", "swid:base")), "SUP-2"],
    [coswid('"x"'), "GEN-2", "GEN-10", "PRI-5", "PRI-7", "PRI-13"],
  ]) {
    t.strictSame(await guidelinesOf(input), expected);
    await t.resolves(validateSwid(input));
  }
});

t.test("NIST's own tags break no rule", needs(vectors), async (t) => {
  const folder = `${vectors}/wild/usnistgov__swid-tools`;
  t.strictSame(await rulesOf([`${folder}/authoritative.swidtag`, `${folder}/non-authoritative.swidtag`]), []);
});

t.test("queries that others leave no time for get a notice", async (t) => {
  const endless = `swidpath:${"//*[".repeat(40)}false()${"]".repeat(40)}`;
  const links = [endless, `${endless}/a`, "swidpath://Meta"].map((href) => link("requires", href));
  const { findings } = await validateSwid(xml({}, usual + links.join("")));
  t.strictSame(
    findings.filter(({ code }) => code === "unchecked").map(({ severity }) => severity),
    ["warning", "notice", "notice"],
  );
});

t.test("both commands give a verdict for each file, and a query without end is stopped", async (t) => {
  const endless = `swidpath:${"//*[".repeat(40)}false()${"]".repeat(40)}`;
  const space = workspace(t, {
    "tags/a.swidtag": xml({}, usual + link("requires", "swid:b") + link("requires", "swid:gone")).bytes,
    "tags/b.cbor": coswid('"b"', ", 9: true, 12: 0"),
    "tags/c.swidtag": "<a>\n<b></a>",
    "tags/notes.txt": "",
    "endless.swidtag": xml({}, usual + link("requires", endless)).bytes,
  });
  const result = space.corimkit("swid validate -d tags");
  t.strictSame(space.corimkit("coswid validate -d tags"), result);
  t.match(result, {
    status: 1,
    stdout:
      /^\[valid\] "tags\/a.swidtag"\n\[invalid\] "tags\/b.cbor": .*\n\[invalid\] "tags\/c.swidtag": .*\n$/,
    stderr: /c\.swidtag:2:\d+: error\[syntax\].*2\/3 validation\(s\) failed/s,
  });
  t.strictSame(result.stderr.match(/link-dangling.*?".*?"/g), [
    'link-dangling]: link[1].href: none of the tags given has the id "gone"',
  ]);
  t.match(JSON.parse(space.corimkit("swid validate --json -f endless.swidtag").stdout), {
    ok: true,
    findings: [{ code: "unchecked", message: /time for queries ran out/ }],
  });
});
