// The quick reader against the full one, which is the yaml package.
import fc from "fast-check";
import t from "tap";
import { limits } from "../../src/core/limits.js";
import { positionsIn } from "../../src/core/text.js";
import { isMapping, PlainScalar } from "../../src/schema/syntax/node.js";
import { readFully } from "../../src/schema/syntax/yaml/full-reader.js";
import { parseYaml, readQuickly } from "../../src/schema/syntax/yaml/parse.js";
import { errorsOf } from "../support/samples.js";
import { yamlTexts } from "./yaml-texts.js";

/** Each value with its kind, its path and its place, in order. */
function listed({ root: node, indexOf }, path = []) {
  const steps = Array.isArray(node) ? [...node.keys()] : isMapping(node) ? Object.keys(node) : undefined;
  const value = steps ? Array.isArray(node) : node instanceof PlainScalar ? [node.text] : node;
  return [
    JSON.stringify({ path, value, at: indexOf(path), below: indexOf([...path, 0, "missing"]) }),
    ...(steps ?? []).flatMap((step) => listed({ root: node[step], indexOf }, [...path, step])),
  ];
}

function fullReading(text) {
  try {
    return listed(readFully(text, "file", (fault) => fault));
  } catch (fault) {
    return fault;
  }
}

/** The package refuses a line with only a tab after an empty value, and a comment in column 1 inside brackets. Both are valid. */
const wronglyRefused = /Tabs are not allowed|Comments must be separated/;

function seededTexts(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 20_011 });
  let next = 0;
  return yamlTexts((bound) => (numbers[next++ % numbers.length] + Math.floor(next / numbers.length)) % bound);
}

t.test("what the quick reader takes, it reads and places as the yaml package does", async (t) => {
  const { written, printed, damaged } = seededTexts(21);
  const kinds = { written, printed, damaged: () => damaged(written()) };
  for (const [kind, make] of Object.entries(kinds)) {
    const differences = [];
    let taken = 0;
    for (let run = 0; run < 300; run++) {
      const text = make();
      const { document, fault } = readQuickly(text, "file");
      if (!document && !fault) continue;
      taken++;
      const [quick, full] = [fault ?? listed(document), fullReading(text)];
      if (JSON.stringify(quick) !== JSON.stringify(full) && !wronglyRefused.test(full.message))
        differences.push({ text, quick, full });
    }
    t.strictSame(differences.slice(0, 1), [], kind);
    t.ok(taken > (kind === "damaged" ? 75 : 270), `${kind}: it took ${taken} of 300`);
  }
});

const entries = {
  block: (at) =>
    `  - key: {type: uint, value: ${at}}\n    value:\n      name: n ${at} # why\n      digests:\n      - d\n`,
  flow: (at) =>
    `  {"key": {"type": "uint", "value": ${at}},\n   "value": {"name": "n", "digests": ["d"]}},\n`,
};

/** A text past the size for which an excerpt is made. `change` is applied to its entry number 40. */
function large(style, change) {
  const items = Array.from({ length: 300 }, (_, at) => (at === 40 ? change : String)(entries[style](at)));
  const text =
    style === "block" ? `id: x\nlist:\n${items.join("")}last: 1\n` : `{"list": [\n${items.join("")}]}\n`;
  return `${text}#${" ".repeat(limits.small)}\n`;
}

t.test("an error in a large file is the package's, and is found without reading it all", async (t) => {
  const slips = [
    ["block", "    value:", "   value:"],
    ["block", "    value:", "\tvalue:"],
    ["block", "name: n", 'name: "n'],
    ["block", "name: n", "name: a: n"],
    ["block", "name: n", "name: !!int n"],
    ["block", "name: n", "name: *n\n      b:"],
    ["block", "name: n", "name: {{n}}\n      b:"],
    ["block", "digests:", "name:"],
    ["block", "}", ""],
    ["block", "  - key", "---\n  - key"],
    ["flow", "}},", "}}"],
    ["flow", "}},", "},"],
    ["flow", '"n"', '"\\q"'],
  ];
  for (const [style, from, to] of slips) {
    const text = large(style, (entry) => entry.replace(from, to));
    const { fault, excerpt } = readQuickly(text, "file");
    t.ok(text.length > limits.small && (fault || excerpt.doubtAt < 1000), `${style}: ${to}`);
    const { code, message, index } = fullReading(text);
    t.match(await errorsOf(parseYaml(text, "file")), [{ code, message, ...positionsIn(text)(index) }]);
  }
});

t.test("rare syntax in a large file is left to the package", async (t) => {
  const text = large("block", (entry) => entry.replace("name: n", "? name\n      : rare"));
  const { root, locate } = await parseYaml(text, "file");
  t.strictSame([root.list.length, root.list[40].value.name], [300, new PlainScalar("rare 40")]);
  t.strictSame(locate(["last"]), { line: 1504, column: 1 });
});

t.test("an alias is a copy, so that a variable in it is replaced only once", async (t) => {
  const { root } = await parseYaml("a: &a {b: [c]}\nd: *a\ne: {<<: *a}\n", "file");
  t.equal(new Set([root.a.b, root.d.b, root.e.b]).size, 3);
});
