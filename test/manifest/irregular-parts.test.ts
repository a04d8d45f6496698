// A part of a manifest that is rare, or has the wrong type, is still compared and shown.
import t from "tap";
import { checkFiles, diff, exportReferenceValues } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { abc, cbor, codesOf, comidNotation, text } from "../support/samples.js";
import { tag } from "../support/swid-signatures.js";

const ENV = '{0: {1: "v"}}';
const SVN = "[{1: {1: 1}}]";
const comid = (triples, more = "") => `{1: {0: "x"}, ${more}4: {${triples}}}`;
const coswid = (more) => `{0: "t", 1: "n", 2: {31: "e", 33: 1}, 12: 0, 13: "1", ${more}}`;
const corim = (...tags) => `501({0: "c", 1: [${tags}]})`;
const conditional = (condition) => comid(`10: [[[${condition}], [[${ENV}, ${SVN}]]]]`);
const series = (condition, entries) => comid(`8: [[${condition}, [${entries}]]]`);
const cotl = (listed) => corim(`508(<<{0: {0: "l"}, 1: [${listed}], 2: {1: 1(4000000000)}}>>)`);
const store = (fields) => corim(`507(<<[{2: [], ${fields}}]>>)`);
const manyConditions = Array.from({ length: 201 }, (_, key) => `{0: ${key}, 1: {1: 1}}`);

/** `@` stands for the one value in which two manifests differ. */
const places = {
  "an unknown key of a measurement": comidNotation("{1: {1: 1}, 99: @}"),
  "a measurement without values": comidNotation("{0: @}"),
  "an unknown key of an environment": comidNotation(undefined, '{0: {1: "v"}, 99: @}'),
  "integrity registers that are no map": comidNotation("{1: {14: @}}"),
  "a digest by an unknown algorithm": comidNotation(`{1: {2: [["Hash-@", h'${abc}']]}}`),
  "a COSE key": comid(`3: [[${ENV}, [558({1: 4, -1: h'@'})]]]`),
  "a certificate path": comid(`3: [[${ENV}, [556("AA@")]]]`),
  "a triple without measurements": comid('0: [[{0: {1: "@"}}, []]]'),
  "an entity of a CoMID": comid(`0: [[${ENV}, ${SVN}]]`, '2: [{0: "@", 2: [0]}], '),
  "a condition that is no triple": conditional("@"),
  "a condition without measurements": conditional('[{0: {1: "@"}}, []]'),
  "one of two conditions with one key": conditional(`[${ENV}, [{0: 1, 1: {1: 1}}, {0: 1, 1: {1: @}}]]`),
  "the last of very many conditions": conditional(`[${ENV}, [${manyConditions}, {0: "z", 1: {1: @}}]]`),
  "an endorsement that is no triple": comid(`10: [[[[${ENV}, ${SVN}]], [@]]]`),
  "a series whose condition is no record": series("@", `[${SVN}, ${SVN}]`),
  "an entry of a series that is no record": series(`[${ENV}, ${SVN}]`, "@"),
  "a listed tag that is no map": cotl("@"),
  "a listed tag whose id is a number": cotl("{0: @}"),
  "the anchor of a store that has an id": store(`1: {0: "s"}, 6: {0: [[2, h'@']]}`),
  "an anchor that is no record": store("6: {0: [@]}"),
  "an anchor whose data is no bytes": store("6: {0: [[2, @]]}"),
  "a store without anchors": store('3: ["@"], 6: {0: []}'),
  "a CoSWID without a name": corim('505(<<{0: "t", 2: {31: "e", 33: 1}, 12: 0, 13: "@"}>>)'),
  "a link that is no map": coswid("4: [@, 1]"),
  "a hash that is no list": coswid('6: {17: {24: "a", 7: @}}'),
  "one of two entries with the same fact": coswid('5: [{52: "a"}, {52: "@"}]'),
  "a resource without a type": coswid("6: {19: {99: @}}"),
  "an unknown key of path-elements": coswid('6: {16: {24: "d", 26: {99: @}}}'),
  "a file straight in a directory": coswid('6: {16: {24: "d", 17: {24: "a", 20: @}}}'),
  "an unknown key in misplaced path-elements": coswid('6: {26: {17: {24: "a"}, 99: @}}'),
  "a relative root": coswid('6: {17: {24: "a", 25: "d@"}}'),
  "a store whose keys have no anchors": store('3: ["@"], 6: {1: []}'),
  "a condition on one of Arm's components": conditional(
    `[${ENV}, [{0: "psa.software-component", 1: {1: @}}]]`,
  ),
  "a time with a fraction": `501({0: "c", 1: [506(<<${comidNotation()}>>)], 4: {1: 1(4000000000.@)}})`,
  "the time of evidence, with a fraction": coswid('3: {17: {24: "a"}, 35: 1(1000.@)}'),
};

for (const [name, notation] of Object.entries(places)) {
  t.test(`diff sees a change in ${name}`, async (t) => {
    const [old, changed] = ["25", "75"].map((value) => cbor(notation.replace("@", value)));
    const [unchanged, different] = [await diff(old, old), await diff(old, changed)];
    t.strictSame([unchanged.same, different.same], [true, false]);
  });
}

t.test("a file is the same wherever a tool put it, and however XML spells it", async (t) => {
  const inDirectory = (files) => cbor(coswid(`6: {16: {24: "d", ${files}}}`));
  t.equal((await diff(inDirectory('17: {24: "a"}'), inDirectory('26: {17: {24: "a"}}'))).same, true);
  const xml = (file) => text(tag("t", `<Payload><File ${file}/></Payload>`));
  const separator = (value) =>
    `xmlns:n="http://csrc.nist.gov/ns/swid/2015-extensions/1.0" n:pathSeparator="${value}"`;
  for (const file of [
    `name="d:a" size="3" ${separator(":")}`,
    `name="d/a" size="3" ${separator("/")}`,
    'name="d/a" size="003"',
  ]) {
    t.strictSame((await diff(xml('name="d/a" size="3"'), xml(file))).changes, [], file);
  }
});

t.test("the rows of a series have their positions, since the first match counts", async (t) => {
  const entries = [7, 8].map((svn) => `[${SVN}, [{1: {1: ${svn}}}]]`);
  const { rows } = await exportReferenceValues(cbor(series(`[${ENV}, ${SVN}]`, entries)), { all: true });
  const valuesOf = ({ values }) =>
    ["position", "svn"].map((name) => values.find((one) => one.name === name)?.value);
  t.strictSame(rows.map(valuesOf), [
    ["1", "7"],
    ["2", "8"],
  ]);
});

t.test("check passes a file only if its hash can be used, and matches", async (t) => {
  const root = workspace(t, { a: "abc" }).dir;
  // SHA-1 of "abc" is from FIPS 180-2, and -14 is its number in RFC 9054.
  const hashes = {
    [`"${abc}"`]: "ok",
    [`"sha-256:${abc}"`]: "ok",
    [`[0, "${abc}"]`]: "ok",
    [`[0, h'${abc}']`]: "ok",
    [`[1, '${abc}']`]: "ok",
    "[-14, h'a9993e364706816aba3e25717850c26c9cd0d89d']": "ok",
    [`"${abc.replace("b", "c")}"`]: "changed",
    [`[[1, h'${abc}'], [0, h'${abc}'], [0, h'${abc}']]`]: "ok",
    "[0, h'00']": "unchecked",
    [`[h'01', h'${abc}']`]: "unchecked",
    "[1, 5]": "unchecked",
    '[1, "zz"]': "unchecked",
    "[1]": "unchecked",
  };
  for (const [hash, status] of Object.entries(hashes)) {
    const { ok, files } = await checkFiles(cbor(coswid(`6: {17: {24: "a", 7: ${hash}}}`)), { root });
    t.strictSame([ok, files[0].status], [status === "ok", status], hash);
  }
  for (const [size, status] of [
    ["3.0", "ok"],
    ["4.0", "changed"],
    ["3.5", "unchecked"],
  ]) {
    const manifest = cbor(coswid(`6: {17: {24: "a", 20: ${size}, 7: [1, h'${abc}']}}`));
    t.equal((await checkFiles(manifest, { root })).files[0].status, status, size);
  }
  const notHex = '<File xmlns:s="http://www.w3.org/2001/04/xmlenc#sha256" name="a" s:hash="zz"/>';
  const { ok, files } = await checkFiles(text(tag("t", `<Payload>${notHex}</Payload>`)), { root });
  t.strictSame([ok, files[0].status], [false, "unchecked"]);
});

t.test("a CBOR map that is no manifest is refused", async (t) => {
  t.strictSame(await codesOf(exportReferenceValues(cbor('{"a": 1}'))), ["wrong-kind"]);
});

t.test("check fails where a tag may hide files, although the rest matches", async (t) => {
  const root = workspace(t, { a: "abc" }).dir;
  const listing = coswid(`6: {17: {24: "a", 7: [1, h'${abc}']}}`);
  const passes = async (...others) =>
    (await checkFiles(cbor(corim(`505(<<${listing}>>)`, ...others)), { root })).ok;
  t.strictSame([await passes(), await passes(`<<1398229316(${listing})>>`)], [true, false]);
});
