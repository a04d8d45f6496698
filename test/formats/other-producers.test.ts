import { readFileSync } from "node:fs";
import t from "tap";
import {
  convert,
  diff,
  exportReferenceValues,
  inspect,
  signCorim,
  validateCorim,
  verifyCorim,
} from "../../dist/index.js";
import { keyPair, sign1, usualHeader } from "../support/cose.js";
import { needs, vectors } from "../support/needs.js";
import { abc, cbor, codesOf, hex, meta, text } from "../support/samples.js";

const pair = keyPair();
const key = text(pair.jwk);
const environment = '{0: {1: "v"}}';
const values = `{2: [[1, h'${abc}']]}`;
const uuid = "31fb5abf023e4992aa4e95f9c1503bfa";
const comidOf = (triples, more = "", id = "t") => `{1: {0: "${id}"}, ${more} 4: {${triples}}}`;
const measured = (measurements, where = environment) => `0: [[${where}, ${measurements}]]`;
const usualTriples = measured(`[{1: ${values}}]`);
const [first, second] = ["a", "b"].map((id) => comidOf(usualTriples, "", id));
const coswid = '{0: "s", 1: "n", 2: {31: "e", 33: 1}, 12: 0, 13: "1"}';
const withTags = (tags, more = "") => `501({0: "c", 1: ${tags}${more}})`;
const withComid = (...parts) => withTags(`[506(<<${comidOf(...parts)}>>)]`);
const findingsOf = ({ findings }) => findings.map(({ severity, code }) => `${severity} ${code}`);
const authority = `2: [560(h'01')]`;

/** Each shape, with the same content as the current draft has it. */
const shapes = {
  "one reference measurement": [withComid(measured(`{1: ${values}}`)), withComid(usualTriples)],
  "one measurement in each part of a conditional endorsement": [
    withComid(`10: [[[[${environment}, {1: ${values}}]], [[${environment}, {1: {11: "n"}}]]]]`),
    withComid(`10: [[[[${environment}, [{1: ${values}}]]], [[${environment}, [{1: {11: "n"}}]]]]]`),
  ],
  "a series of bare values, which take the condition's key": [
    withComid(`8: [[[${environment}, {0: 7, 1: ${values}, ${authority}}], [[{1: 552(1)}, {11: "n"}]]]]`),
    withComid(
      `8: [[[${environment}, [{0: 7, 1: ${values}, ${authority}}]], [[[{0: 7, 1: {1: 552(1)}, ${authority}}], [{0: 7, 1: {11: "n"}}]]]]]`,
    ),
  ],
  "one entity": [
    withComid(usualTriples, '2: {0: "e", 2: [0]},'),
    withComid(usualTriples, '2: [{0: "e", 2: [0]}],'),
  ],
  "one linked tag": [
    withComid(usualTriples, '3: {0: "x", 1: 1},'),
    withComid(usualTriples, '3: [{0: "x", 1: 1}],'),
  ],
  "a digest in hex": [withComid(measured(`[{1: {2: [[1, "${abc}"]]}}]`)), withComid(usualTriples)],
  "a class id as text": [
    withComid(measured(`[{1: ${values}}]`, `{0: {0: "${uuid.toUpperCase()}"}}`)),
    withComid(measured(`[{1: ${values}}]`, `{0: {0: 37(h'${uuid}')}}`)),
  ],
  "a raw value without its tag": [
    withComid(measured(`[{1: {4: h'01'}}]`)),
    withComid(measured(`[{1: {4: 560(h'01')}}]`)),
  ],
  "an implementation id with tag 551": [551, 600].map((tag) =>
    withComid(measured(`[{1: ${values}}]`, `{0: {0: ${tag}(h'${abc}')}}`)),
  ),
  "a reference value id with tag 600": [600, 601].map((tag) =>
    withComid(measured(`[{0: ${tag}({5: h'${abc}'}), 1: ${values}}]`)),
  ),
  "506 around a list": [
    withTags(`506([${first}, ${second}])`),
    withTags(`[506(<<${first}>>), 506(<<${second}>>)]`),
  ],
  "506 around a list of byte strings, in a list": [
    withTags(`[506([<<${first}>>, <<${second}>>])]`),
    withTags(`[506(<<${first}>>), 506(<<${second}>>)]`),
  ],
  "505 and 506 around maps, beside a usual tag": [
    withTags(`[506(<<${first}>>), 506(${second}), 505(${coswid})]`),
    withTags(`[506(<<${first}>>), 506(<<${second}>>), 505(<<${coswid}>>)]`),
  ],
  "bytes with no tag number": [
    withTags(`[<<${first}>>, <<${coswid}>>]`),
    withTags(`[506(<<${first}>>), 505(<<${coswid}>>)]`),
  ],
  "one tag without a list": [withTags(`506(<<${first}>>)`), withTags(`[506(<<${first}>>)]`)],
  "one locator": ['{0: 32("a:b")}', '[{0: 32("a:b")}]'].map((locators) =>
    withTags(`[506(<<${first}>>)]`, `, 2: ${locators}`),
  ),
};

for (const [name, notations] of Object.entries(shapes)) {
  t.test(name, async (t) => {
    const [early, usual] = notations.map(cbor);
    t.strictSame(findingsOf(await validateCorim(early)), ["warning deviation"]);
    t.strictSame(await codesOf(validateCorim(early, { strict: true })), ["deviation"]);
    t.equal((await inspect(early)).generation, undefined, "no target's readers are said to know it");
    const verified = await verifyCorim(sign1(pair.privateKey, { payload: early }), { key });
    t.strictSame(findingsOf(verified), ["warning deviation"]);
    t.equal(hex((await convert(early, { to: "cbor", target: "ietf" })).bytes), hex(usual));
    const template = { file: "t.json", bytes: (await convert(early, { to: "json" })).bytes };
    t.equal(hex((await convert(template, { to: "cbor" })).bytes), hex(usual));
  });
}

t.test("an early form has the reference values of the usual one", async (t) => {
  for (const name of ["one reference measurement", "a digest in hex", "506 around a list"]) {
    const [early, usual] = shapes[name].map(cbor);
    const [got, wanted] = await Promise.all([early, usual].map((one) => exportReferenceValues(one)));
    t.strictSame({ ...got, findings: [] }, { ...wanted, findings: [] }, name);
  }
  t.equal((await diff(...shapes["one reference measurement"].map(cbor))).same, true);
});

t.test("what only resembles an early form is still refused", async (t) => {
  for (const [notation, ...codes] of [
    [withComid(measured(`[{1: {2: [[1, "${abc.slice(2)}"]]}}]`)), "wrong-type"],
    [withComid(measured(`{1: {2: [[1, h'00']]}}`)), "digest-length"],
    [withComid(measured(`[{1: ${values}}]`, '{0: {0: "name"}}')), "wrong-type"],
    [withComid(`8: [[[${environment}, {1: ${values}}], [[{1: 552(1)}, 5]]]]`), "wrong-type"],
    [withTags("[<<{9: 9}>>]"), "wrong-type"],
    [withTags("[h'a201']"), "wrong-type", "cbor-truncated"],
    [withTags(`506([${coswid}])`), "wrong-kind"],
    [withTags("506([])"), "empty"],
  ]) {
    t.strictSame(await codesOf(validateCorim(cbor(notation))), codes, notation);
  }
});

t.test("the content type of drafts 00 to 06 verifies, for a CoRIM alone, and can be replaced", async (t) => {
  const header = usualHeader.replace("rim+cbor", "corim-unsigned+cbor");
  const signed = sign1(pair.privateKey, { header });
  t.strictSame(findingsOf(await verifyCorim(signed, { key })), ["warning deviation"]);
  t.strictSame(await codesOf(verifyCorim(sign1(pair.privateKey, { header, payload: coswid }), { key })), [
    "wrong-kind",
  ]);
  const again = await signCorim(signed, { key: text(pair.secret), meta, replace: true });
  t.strictSame(findingsOf(await verifyCorim(again.bytes, { key })), []);
});

t.test("a signed file with all the habits of DMTF's CoRimTool verifies, and migrates", async (t) => {
  const triples = measured(`{1: {2: [[1, "${abc}"]], 3: 8}}`, `{0: {0: "${uuid}", 1: "v"}}`);
  const payload = `500(${withTags(`506([${comidOf(triples, '2: {0: "e", 1: "https://e.example", 2: [0]},')}])`)})`;
  const header = `1: -7, 3: "application/rim+cbor", 4: h'01', 8: {0: [{0: "Maker", 2: 1}]}`;
  const signed = Buffer.concat([
    Buffer.from("d901f4d901f6", "hex"),
    sign1(pair.privateKey, { header, payload }),
  ]);
  await t.resolves(verifyCorim(signed, { key }));
  await t.resolves(validateCorim(signed));
  t.equal((await inspect(signed)).signer, "Maker");
  const usual = withComid(
    measured(`[{1: {2: [[1, h'${abc}']], 3: {3: true}}}]`, `{0: {0: 37(h'${uuid}'), 1: "v"}}`),
    '2: [{0: "e", 1: 32("https://e.example"), 2: [0]}],',
  );
  const { bytes } = await convert(signed, { to: "cbor", target: "ietf", allowLoss: true });
  t.equal(hex(bytes), hex(cbor(usual)));
});

t.test("the files that users reported", needs(`${vectors}/reported`), async (t) => {
  const at = (name) => `${vectors}/reported/${name}`;
  t.equal((await verifyCorim(at("11-esp384.cbor"), { key: at("11-key.pem") })).algorithm, "ESP384");
  for (const [name, warning] of [
    ["12-one-measurement.cbor", /one measurement without a list/],
    ["13-506-around-list.cbor", /around a list of tags/],
    ["14-506-around-map.cbor", /byte string missing/],
  ]) {
    const { bytes: table, findings } = await exportReferenceValues(at(name), { format: "csv" });
    const csv = Buffer.from(table).toString();
    t.equal(csv.trim().split("\n").length, 2, name);
    t.match(csv, /deb055d8[\da-f]{52}6750/);
    t.match(findings.findLast(({ severity }) => severity === "warning").message, warning);
    // The signed file holds the same CoRIM in its usual form.
    const { bytes } = await convert(at(name), { to: "cbor", target: "ietf" });
    t.ok(readFileSync(at("11-esp384.cbor")).includes(Buffer.from(`586e${hex(bytes)}`, "hex")));
  }
});
