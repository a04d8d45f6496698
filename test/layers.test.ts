import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize, sep } from "node:path";
import t from "tap";
import ts from "typescript";
import { root } from "./support/needs.js";

const layers = [
  "index.ts",
  "cli",
  "release",
  "provisioning",
  "audit",
  "inventory",
  "signing",
  "fingerprint",
  "formats",
  "schema",
  "cbor",
  "core",
];
const layerOf = (file) => file.split(sep)[0].replace(".js", ".ts");

const sources = readdirSync(join(root, "src"), { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => {
    const code = readFileSync(join(root, "src", file), "utf8");
    const imports = ts
      .preProcessFile(code)
      .importedFiles.map(({ fileName }) =>
        fileName.startsWith(".") ? normalize(join(dirname(file), fileName)) : `package:${fileName}`,
      );
    return { file, layer: layerOf(file), code, imports };
  });
const where = (test) => sources.filter(test).map(({ file }) => file);

t.test("every source file is in a layer", async (t) => {
  t.ok(sources.length > 50);
  t.same(
    where(({ layer }) => !layers.includes(layer)),
    [],
  );
});

t.test("imports point down only", async (t) => {
  const upward = ({ layer, imports }) =>
    imports.some(
      (path) => !path.startsWith("package:") && layers.indexOf(layerOf(path)) < layers.indexOf(layer),
    );
  t.same(where(upward), []);
  t.ok(upward({ layer: "cbor", imports: [join("schema", "map.js")] }), "the check sees an upward import");
});

t.test("cbor-x is imported in one place", async (t) => {
  t.same(
    where(({ imports }) => imports.includes("package:cbor-x")),
    [join("cbor", "encode.ts")],
  );
});

t.test("formats, schema and cbor do no I/O and never ask the time", async (t) => {
  const impure =
    /"node:(?!buffer|zlib)|\b(?:readInput|writeFiles|fetch)\(|Date\.now|new Date\(\)|\bprocess\./;
  t.same(
    where(({ layer, code }) => ["formats", "schema", "cbor"].includes(layer) && impure.test(code)),
    [],
  );
});

t.test("output and exit codes belong to cli", async (t) => {
  t.same(
    where(({ layer, code }) => layer !== "cli" && /\bconsole\.|process\.(?:stdout|stderr|exit)/.test(code)),
    [],
  );
});
