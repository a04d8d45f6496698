import t from "tap";
import { createComid } from "../../dist/index.js";
import { abc, cbor, codesOf, comidNotation, errorsOf, hex, text } from "../support/samples.js";

const json = `{
  "tag-identity": {"id": "x"},
  "triples": {"reference-values": [{
    "environment": {"class": {"vendor": "Zoë"}},
    "measurements": [{"key": {"type": "uint", "value": 9007199254740993}, "value": {"version": {"value": "1.10"}}}]
  }]}
}
`;
const yaml = `tag-identity: {id: x}
triples:
  reference-values:
    - environment:
        class: {vendor: Zoë}
      measurements:
        - key: {type: uint, value: 9007199254740993}
          value:
            version: {value: 1.10}
`;
const expected = hex(cbor(comidNotation('{0: 9007199254740993, 1: {0: {0: "1.10"}}}', '{0: {1: "Zoë"}}')));

const savedAs = {
  "UTF-8": (source) => Buffer.from(source),
  "UTF-8 with a BOM": (source) => Buffer.from(`\ufeff${source}`),
  CRLF: (source) => Buffer.from(source.replaceAll("\n", "\r\n")),
  CR: (source) => Buffer.from(source.replaceAll("\n", "\r")),
  "UTF-16LE with a BOM": (source) => Buffer.from(`\ufeff${source}`, "utf16le"),
  "UTF-16LE": (source) => Buffer.from(source, "utf16le"),
  "UTF-16BE with a BOM": (source) => Buffer.from(`\ufeff${source}`, "utf16le").swap16(),
  "UTF-16BE": (source) => Buffer.from(source, "utf16le").swap16(),
};

t.test("a template gives the same bytes however it was saved", async (t) => {
  const commented = `// a comment: "quoted\n${json.replace('"x"}', '"x",} /* another */')}`;
  for (const [syntax, source] of Object.entries({ json, yaml, commented })) {
    for (const [how, save] of Object.entries(savedAs)) {
      t.equal(hex((await createComid(save(source))).bytes), expected, `${syntax} as ${how}`);
    }
  }
});

t.test("a legacy code page is named, not guessed", async (t) => {
  t.match(await errorsOf(createComid(Buffer.from(yaml, "latin1"))), [
    { code: "text-encoding", line: 5, column: 27, message: /Windows-1252/ },
  ]);
});

t.test("a duplicate key is an error at its second place", async (t) => {
  const twice = (source, from, to) =>
    errorsOf(createComid(text(source.replace(from, to).replace("9007199254740993", "1"))));
  t.match(await twice(json, '"id": "x"', '"id": "x", "\\u0069d": "y"'), [
    { code: "duplicate-key", line: 2, column: 31 },
  ]);
  t.match(await twice(yaml, "id: x", "id: x, id: y"), [{ code: "duplicate-key", line: 1, column: 23 }]);
});

t.test("every fault is reported with its line, column and path", async (t) => {
  const spoil = (source) => source.replace("vendor", "vendr").replace("uint", "unit");
  const faults = [
    {
      code: "unknown-key",
      path: "triples.reference-values[0].environment.class.vendr",
      message: /did you mean "vendor"/,
    },
    {
      code: "unknown-type",
      path: "triples.reference-values[0].measurements[0].key.type",
      message: /did you mean "uint"/,
    },
  ];
  t.match(await errorsOf(createComid(text(spoil(json)))), [
    { ...faults[0], line: 4, column: 31 },
    { ...faults[1], line: 5, column: 31 },
  ]);
  t.match(await errorsOf(createComid(text(spoil(yaml)))), [
    { ...faults[0], line: 5, column: 17 },
    { ...faults[1], line: 7, column: 17 },
  ]);
});

t.test("a YAML key whose value was left out is an error", async (t) => {
  t.match(await errorsOf(createComid(text(`${yaml}            digests:\n            # - {file: a}\n`))), [
    { code: "empty", line: 10, path: /digests$/ },
  ]);
});

t.test("broken syntax is placed", async (t) => {
  t.match(await errorsOf(createComid(text(json.slice(0, 60), "a.json"))), [
    { code: "syntax", line: 3, message: /cut short/ },
  ]);
  t.match(await errorsOf(createComid(text(`${yaml}---\n${yaml}`))), [{ code: "syntax", line: 10 }]);
  t.strictSame(await codesOf(createComid(text(""))), ["wrong-kind"]);
});

t.test("YAML anchors and merge keys are followed", async (t) => {
  const merged = `tag-identity: {id: x}
triples:
  reference-values:
    - environment: {class: {<<: {vendor: w, model: &name m}, vendor: v}}
      measurements: [{value: {name: *name, digests: ["sha256:${abc}"]}}]`;
  t.equal(
    hex((await createComid(text(merged))).bytes),
    hex(cbor(comidNotation(`{1: {2: [[1, h'${abc}']], 11: "m"}}`, '{0: {1: "v", 2: "m"}}'))),
  );
});

t.test("a YAML tag does not turn a value into another", async (t) => {
  const tagged = (value) => createComid(text(yaml.replace("1.10", value)));
  t.strictSame((await tagged("!!timestamp 2030-01-01")).bytes, (await tagged('"2030-01-01"')).bytes);
  t.strictSame((await tagged("!!binary MS4xMA==")).bytes, (await tagged("1.10")).bytes);
  // The bytes "abcd", which would be decoded again as base64, and a byte that is not UTF-8.
  for (const binary of ["YWJjZA==", "/w=="])
    t.match(await errorsOf(tagged(`!!binary ${binary}`)), [
      { code: "syntax", line: 9, message: /remove the tag/ },
    ]);
});
