import fc from "fast-check";
import t from "tap";
import { parse, stringify } from "yaml";
import { printYaml } from "../../src/schema/syntax/print-yaml.js";

const texts = [
  "",
  "a",
  "a b",
  "a: b",
  "- a",
  "no",
  "1.0",
  "0o7",
  "~",
  "#",
  "[]",
  "{}",
  "'",
  "a\nb",
  "a\n- b\n",
  "%",
  "é",
];
const awkward = ["---", "...", "<<", "=", " a\n", "\u001b", "\u2028", "\ufeff", "k".repeat(1100)];

function documents(strings) {
  const text = fc.constantFrom(...strings);
  const { collection } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 4 }, fc.constantFrom(0, -1, 1.5, true, null), text, tie("collection")),
    collection: fc.oneof(
      fc.array(tie("value"), { maxLength: 3 }),
      fc.dictionary(text, tie("value"), { maxKeys: 3, noNullPrototype: true }),
    ),
  }));
  return fc.sample(collection, { seed: 9512, numRuns: 400 });
}

t.test("YAML is laid out as the library lays it out", async (t) => {
  const options = {
    compat: "yaml-1.1",
    aliasDuplicateObjects: false,
    lineWidth: 0,
    doubleQuotedAsJSON: true,
  };
  const values = documents(texts.filter((text) => /^[ -~]*$/.test(text)));
  t.strictSame(
    values.map(printYaml),
    values.map((value) => stringify(value, options)),
  );
});

t.test("readers of YAML 1.1 and 1.2 get the value back", async (t) => {
  const values = documents([...texts, ...awkward]);
  for (const version of ["1.1", "1.2"]) {
    t.strictSame(
      values.map((value) => parse(printYaml(value), { version })),
      values,
      version,
    );
  }
});
