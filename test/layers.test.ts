import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix } from "node:path";
import t from "tap";
import ts from "typescript";
import { root } from "./support/needs.js";

const aboveTheLine =
  "index.ts web.ts cli viewer library release provisioning inventory check launch fingerprint node web";
const belowTheLine = "review appraise evidence manifest containers signing formats schema cbor core".split(
  " ",
);
const layers = [...aboveTheLine.split(" "), ...belowTheLine];
const layerOf = (file) => file.split("/")[0];

function nodeGlobalsIn(file, code) {
  const found = [];
  const visit = (node) => {
    const { name, propertyName, expression, parent } = node.parent ?? {};
    const owner = expression ?? parent?.parent?.initializer;
    const isProperty = [name, propertyName].includes(node) && owner?.text !== "globalThis";
    if (ts.isIdentifier(node) && ["Buffer", "process"].includes(node.text) && !isProperty)
      found.push(node.text);
    ts.forEachChild(node, visit);
  };
  if (/\b(?:Buffer|process)\b/.test(code))
    visit(ts.createSourceFile(file, code, ts.ScriptTarget.Latest, true));
  return found;
}

function sourceOf(file, code) {
  const names = ts.preProcessFile(code).importedFiles.map(({ fileName }) => fileName);
  const packages = names.filter((name) => !name.startsWith("."));
  const imports = names
    .filter((name) => name.startsWith("."))
    .map((name) => posix.join(posix.dirname(file), name).replace(/js$/, "ts"));
  const usesNode = packages.some(isBuiltin) || nodeGlobalsIn(file, code).length > 0;
  return { file, layer: layerOf(file), code, imports, packages, usesNode };
}

const sources = readdirSync(join(root, "src"), { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => sourceOf(file.replaceAll("\\", "/"), readFileSync(join(root, "src", file), "utf8")));
const where = (test) => sources.filter(test).map(({ file }) => file);

/** These files, and all that they import, however indirectly. Imports of types count. */
function reachedFrom(starts, all = sources) {
  const byFile = new Map(all.map((source) => [source.file, source]));
  const reached = new Set(starts);
  for (const file of reached) for (const next of byFile.get(file)?.imports ?? []) reached.add(next);
  return reached;
}

/** Each cycle, as the files on it. */
function cyclesIn(all) {
  const byFile = new Map(all.map((source) => [source.file, source]));
  const [done, cycles] = [new Set(), []];
  const visit = (file, path) => {
    if (path.includes(file)) return cycles.push(path.slice(path.indexOf(file)).join(" > "));
    if (done.has(file)) return;
    for (const next of new Set(byFile.get(file)?.imports)) visit(next, [...path, file]);
    done.add(file);
  };
  for (const { file } of all) visit(file, []);
  return cycles;
}

t.test("every source file is in a layer", async (t) => {
  t.ok(sources.length > 50);
  t.strictSame(
    where(({ layer }) => !layers.includes(layer)),
    [],
  );
});

t.test("imports point down only", async (t) => {
  const upward = ({ layer, imports }) =>
    imports.some((path) => layers.indexOf(layerOf(path)) < layers.indexOf(layer));
  t.strictSame(where(upward), []);
  t.ok(upward(sourceOf("cbor/a.ts", 'import "../schema/map.js";')), "the check sees an upward import");
});

t.test("no imports form a cycle", async (t) => {
  t.strictSame(cyclesIn(sources), []);
  const pair = [sourceOf("a.ts", 'import type { B } from "./b.js";'), sourceOf("b.ts", 'import("./a.js");')];
  t.strictSame(cyclesIn(pair), ["a.ts > b.ts"], "the check sees one");
});

t.test("nothing below the line, and nothing in corimkit/web, reaches Node", async (t) => {
  const reached = reachedFrom([
    "web.ts",
    "viewer/worker/main.ts",
    "viewer/window/main.ts",
    ...where(({ layer }) => belowTheLine.includes(layer)),
  ]);
  t.strictSame(
    where(({ file, usesNode }) => usesNode && reached.has(file)),
    [],
  );
  for (const code of ['import "node:fs";', "let a: Buffer;", "process.env;", "globalThis.process;"]) {
    const chain = [sourceOf("a.ts", 'import "./b.js";'), sourceOf("b.ts", code)];
    t.ok(reachedFrom(["a.ts"], chain).has("b.ts") && chain[1].usesNode, `the check sees ${code}`);
  }
});

t.test("cbor-x is imported in one place", async (t) => {
  t.strictSame(
    where(({ packages }) => packages.includes("cbor-x")),
    ["cbor/encode.ts"],
  );
});

t.test("formats, schema and cbor do no I/O and never ask the time", async (t) => {
  const impure = /\b(?:readInput|fetch)\(|host\.files|Date\.now|new Date\(\)/;
  t.strictSame(
    where(({ layer, code }) => ["formats", "schema", "cbor"].includes(layer) && impure.test(code)),
    [],
  );
});

t.test("output and exit codes belong to cli", async (t) => {
  // An example in a comment may print.
  const prints = /^(?! *\*).*(?:\bconsole\.|process\.(?:stdout|stderr|exit))/m;
  t.strictSame(
    where(({ layer, code }) => layer !== "cli" && prints.test(code)),
    [],
  );
});
